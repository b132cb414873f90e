"""Sphinx extension: each notebook as a reader gets it, for plain Jupyter, Colab and Binder.

The copy has no MyST and no checks, and its solutions are folded. The build never runs it.
"""

import ast
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import launch
import nbformat
import plain_markdown
from cross_references import CrossReferences, Resolver
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from without_checks import without_checks

from evtcore import __version__

HIDDEN_INPUT = {"hide-input", "remove-input", "hide-cell"}
HIDDEN_OUTPUT = {"hide-output", "hide-cell"}
BOOKS_TAGS = HIDDEN_INPUT | HIDDEN_OUTPUT
EXERCISE = re.compile(r"^\*\*(\d+)\.\*\* ", re.M)


class DownloadError(SphinxError):
    category = "A notebook cannot be made plain"


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def figure(cell: NotebookNode) -> dict[str, str]:
    return cell.metadata.get("mystnb", {}).get("figure", {})


def is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("mystnb", {}).get("code_prompt_show", "")


def only_says(cell: NotebookNode) -> bool:
    return all(ast.unparse(each).startswith("book.say(") for each in ast.parse(cell.source).body)


def fold(cell: NotebookNode, title: str) -> None:
    """JupyterLab shows the first line of a folded cell, and Colab the title on that line."""
    cell.source = f"# @title {title}\n{cell.source}"
    cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    cell.metadata["cellView"] = "form"


def may_lose_more(cell: NotebookNode) -> bool:
    """Whether the values that only a check uses may go too.

    Code on show and solutions teach them. Where a cell prints or draws, a call that gives such a
    value may be what does it, as in ``status = main(flags)``.
    """
    prints = any(each.output_type == "stream" for each in cell.outputs)
    return bool(tags(cell) & HIDDEN_INPUT) and not (is_solution(cell) or figure(cell) or prints)


def drop_checks(notebook: NotebookNode) -> None:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    sources = without_checks([cell.source for cell in cells], list(map(may_lose_more, cells)))
    for cell, source in zip(cells, sources, strict=True):
        cell.source = source
    notebook.cells = [cell for cell in notebook.cells if cell.source]


def plain_code(cell: NotebookNode, references: CrossReferences) -> None:
    texts = [each.data for each in cell.outputs if "text/markdown" in each.get("data", {})]
    shown = "\n".join(data["text/markdown"] for data in texts)
    cell.source = plain_markdown.code(cell.source, shown, references)
    for data in texts:
        data["text/markdown"] = plain_markdown.inline(data["text/markdown"], references)
    if tags(cell) & HIDDEN_INPUT or only_says(cell):
        fold(cell, "Code of the figure" if figure(cell) else "Code")
    if tags(cell) & HIDDEN_OUTPUT and not is_solution(cell):
        cell.metadata.setdefault("jupyter", {})["outputs_hidden"] = cell.metadata["collapsed"] = (
            True
        )


def plain_cells(cells: list[NotebookNode], references: CrossReferences) -> Iterator[NotebookNode]:
    """A solution goes under a folded heading, since a folded output opens when its cell is run."""
    in_exercises = in_solution = False
    for cell in cells:
        if cell.cell_type == "markdown":
            before, heading, after = cell.source.rpartition("## Exercises")
            if in_exercises := in_exercises or bool(heading):
                after, count = EXERCISE.subn(r"### Exercise \1\n\n", after)
                in_solution = in_solution and not count
            cell.source = plain_markdown.prose(before + heading + after, references)
        elif cell.cell_type == "code":
            plain_code(cell, references)
        if is_solution(cell) and not in_solution:
            in_solution = True
            yield new_markdown_cell("#### Solution", metadata={"jp-MarkdownHeadingCollapsed": True})
        if about := figure(cell):
            place, name = references.label("numref", about["name"])
            caption = plain_markdown.inline(about["caption"], references)
            yield new_markdown_cell(f"{place}**{name}.** {caption}")
        cell.metadata.pop("mystnb", None)
        if kept := [tag for tag in cell.metadata.pop("tags", []) if tag not in BOOKS_TAGS]:
            cell.metadata["tags"] = kept
        yield cell


def note(notebook: NotebookNode, archive: str, site: str) -> NotebookNode:
    extras = ",".join(launch.extras(notebook))
    extras = extras and f"[{extras}]"
    how = (
        f'If it is missing, the next cell runs `pip install "evtcore{extras} @ {archive}"`.'
        if archive
        else f'In a clone of its repository, run `pip install ".{extras}"`.'
    )
    links = (
        f"Links to other chapters lead to [the book]({site})."
        if site
        else "A link to another chapter opens its notebook, if you have downloaded that too."
    )
    return new_markdown_cell(
        f"> **To run this notebook** you need Python 3.11 or later and evtcore {__version__}, "
        f"which is not on PyPI. {how}\n>\n"
        "> Click a folded cell to see its code. The book's checks are left out, so if you change "
        f"the code, the text may no longer fit the numbers. {links}"
    )


def for_readers(path: Path, references: CrossReferences, archive: str) -> NotebookNode:
    notebook = nbformat.read(path, 4)
    drop_checks(notebook)
    cells = list(plain_cells(notebook.cells, references))
    if works := references.bibliography():
        cells.append(new_markdown_cell("## References\n\n- " + "\n- ".join(works)))
    if any(cell.cell_type == "code" for cell in cells):
        if archive:
            cells.insert(0, new_code_cell(launch.first_cell(notebook, archive)))
            fold(cells[0], "Install evtcore")
        cells.insert(0, note(notebook, archive, references.site))
    for number, cell in enumerate(cells):  # the same book gives the same file
        cell.id = f"cell-{number}"
    folded = [cell for cell in cells if "jp-MarkdownHeadingCollapsed" in cell.metadata]
    for cell in folded:
        cell.metadata["id"] = cell.id  # where Colab looks for it
    notebook.metadata["colab"] = {"collapsed_sections": [cell.id for cell in folded]}
    notebook.metadata.pop("jupytext", None)  # this copy has no text source to pair with
    notebook.cells, notebook.nbformat_minor = cells, max(notebook.nbformat_minor, 5)
    return notebook


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    repository, commit = app.config.launch_from
    archive = repository and f"{repository}/archive/{commit}.zip"
    site = app.config.html_baseurl or (repository and launch.pages_site(repository))
    site = site and site.rstrip("/") + "/"
    branch = app.outdir.parent / "notebooks"
    shutil.rmtree(branch, ignore_errors=True)
    resolver = Resolver(app)
    for page in sorted(app.env.found_docs):
        path = Path(app.env.doc2path(page))
        if path.suffix != ".ipynb":
            continue
        try:
            notebook = for_readers(path, CrossReferences(resolver, page, site), archive)
        except (SyntaxError, ValueError) as fault:
            raise DownloadError(f"{page}.ipynb: {fault}") from None
        for folder in app.outdir / "_sources", branch:
            (folder / page).parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, folder / f"{page}.ipynb")
    if archive:
        launch.write_binder_files(app.srcdir, branch, archive)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("launch")
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
