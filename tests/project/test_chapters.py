"""The conventions of the chapters and the research notes, read from the stored notebooks."""

import colorsys
import itertools
import re
from pathlib import Path

import interface
import nbformat
import pytest
from matplotlib.colors import to_rgb

from evtcore import papers
from evtcore.plots import notation

CHAPTERS = Path(__file__).parents[2] / "chapters"
BOOK = {
    page: nbformat.read(path, 4).cells
    for page, path in interface.notebooks(CHAPTERS).items()
    if not page.startswith("labs/")
}
NOTES = [page for page in BOOK if page.startswith("notes/")]
REPORTS = ["scorecard", "errata", *(page for page in BOOK if page.startswith("report/"))]
LESSONS = sorted(set(BOOK) - {"index", *REPORTS, *NOTES})
STATUS = """```{admonition} Status of this note
:class: note
This note is our own work. It has not been peer reviewed, and we have not established that its \
results are new.
```"""
# The labels of Fit.plot, which is read without the book's symbols.
IN_WORDS = {"Hill": "H", "corrected Hill": "CH"}


def shown(cell, kind="text/markdown"):
    """What a cell shows as text of this kind."""
    if cell.cell_type == "markdown":
        return cell.source
    return "\n\n".join(output.get("data", {}).get(kind, "") for output in cell.outputs).strip()


def figure_of(cell):
    return cell.metadata.get("mystnb", {}).get("figure")


def prose(name):
    captions = [figure_of(cell)["caption"] for cell in BOOK[name] if figure_of(cell)]
    return "\n\n".join([*map(shown, BOOK[name]), *captions])


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_says_what_it_teaches_and_what_to_remember(name):
    assert "What you will learn" in BOOK[name][0].source
    assert "## What to remember" in BOOK[name][-1].source


@pytest.mark.parametrize("name", NOTES)
def test_a_note_gives_its_status_before_its_first_section(name):
    assert STATUS in BOOK[name][0].source.split("\n## ")[0]


@pytest.mark.parametrize("name", BOOK)
def test_no_cell_escapes_nbval(name):
    """nbval takes its orders from a cell's comments and tags."""
    assert not any(re.search("nbval", f"{c.source} {c.metadata}", re.I) for c in BOOK[name])


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_has_a_solution_that_nbval_compares(name):
    cells = list(itertools.dropwhile(lambda cell: "## Exercises" not in cell.source, BOOK[name]))
    steps = ""
    for cell in cells:
        if cell.cell_type == "markdown":
            steps += "?" * len(re.findall(r"^\*\*\d+\.\*\*", cell.source, re.M))
        elif "hide-cell" in cell.metadata.get("tags", []):
            printed = "".join(output.get("text", "") for output in cell.outputs)
            steps += "!" * bool(re.search(r"\d", shown(cell) + printed))
    assert re.fullmatch(r"(\?!+){2,}", steps)


@pytest.mark.parametrize("name", BOOK)
def test_each_figure_has_one_number_and_a_paragraph_that_reads_it(name):
    paragraphs = [each for cell in BOOK[name] for each in shown(cell).split("\n\n")]
    for figure in filter(None, map(figure_of, BOOK[name])):
        assert not re.search(r"\bFig(ure|\.) ?\d", figure["caption"]), figure["name"]
        about = [each for each in paragraphs if f"{{numref}}`{figure['name']}`" in each]
        assert max(map(len, map(str.split, about)), default=0) >= 30, figure["name"]


@pytest.mark.parametrize("name", BOOK)
def test_an_estimator_keeps_its_colour(name):
    colours = {look.symbol: look.colour for look in notation._ESTIMATORS.values()}
    colours |= {word: notation.look(short)["color"] for word, short in IN_WORDS.items()}
    outputs = (output for cell in BOOK[name] for output in cell.get("outputs", []))
    for output in (each for each in outputs if "image/png" in each.get("data", {})):
        for colour, label in (entry.split(" ", 1) for entry in output.metadata["colours"]):
            head = re.split(r"[|(,]", label)[0].strip()
            assert head in colours or notation.symbol(head) not in colours, f"{label} is code"
            if head in colours:
                found, due = (colorsys.rgb_to_hsv(*to_rgb(c)) for c in (colour, colours[head]))
                assert found[0] == pytest.approx(due[0], abs=0.01), label
                assert (found[1] == 0) == (due[1] == 0), label


@pytest.mark.parametrize("name", BOOK)
def test_papers_are_cited_by_author_and_year(name):
    text = re.sub(r"\{[\w:]+\}`.*?`|\]\(.*?\)|^\(.*\)=$|^:\w+:.*", "", prose(name), flags=re.M)
    text = re.sub(r"evtcore reproduce.*", "", text)
    assert re.findall("|".join(papers.PAPERS), text) == []
    assert "{cite}" not in prose(name)  # which would not say how the citation fits the sentence


@pytest.mark.parametrize("name", BOOK)
def test_tables_use_the_books_symbols(name):
    rows = [line for line in prose(name).splitlines() if line.startswith("|")]
    text = re.sub(r"\$.*?\$|\]\(.*?\)|\{[\w:]+\}`.*?`", "", "\n".join(rows))
    code = r"\b(?:[a-z]+_\w+|xi|rho|beta|zeta|tau|eta|k1|Hp[12]|reff|r?mse|Frechet)\b"
    assert re.findall(code, text) == []


@pytest.mark.parametrize("name", BOOK)
def test_a_level_is_always_a_return_level(name):
    text = re.sub(
        r"(\{[\w:]+\})?`.*?`|\]\(.*?\)|^\(.*\)=$|^:\w+:.*|\$\$ \(.*", "", prose(name), flags=re.M
    )
    assert re.findall(r".{0,30}(?<!return.)(?<!year.)\blevels?\b", text, re.I | re.S) == []


@pytest.mark.parametrize("name", BOOK)
def test_no_heading_has_tex_which_a_search_would_show(name):
    assert re.findall(r"^#+ .*\\.*", prose(name), re.M) == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_leads_to_the_glossary_and_shows_no_check(name):
    assert prose(name).count("{term}") >= 4
    assert re.findall(r"^#+ A check.*", prose(name), re.M) == []
    on_show = [c.source for c in BOOK[name] if c.cell_type == "code" and not c.metadata.get("tags")]
    assert [source for source in on_show if re.search(r"^ *assert ", source, re.M)] == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_solution_begins_with_words(name):
    for before, cell in itertools.pairwise(BOOK[name]):
        if "solution" in str(cell.metadata) and before.cell_type == "markdown":
            first = cell.outputs[0].get("data", {}).get("text/markdown", "|")
            assert not first.startswith("|"), before.source
            assert "{dropdown}" not in re.split(r"\*\*\d+\.\*\*", before.source)[-1]


@pytest.mark.parametrize("name", [*papers.PAPERS, "exchange-rates"])
def test_a_papers_chapter_is_read_in_a_sitting_and_leads_to_its_report(name):
    text = re.sub(r"\$\$.*?\$\$|^\|.*?$|\]\(.*?\)", " ", prose(name), flags=re.M | re.S)
    assert len(re.findall(r"\S*\w\S*", re.sub(r"\$.*?\$", "x", text))) < 4400
    assert f"](report/{name}.ipynb)" in prose(name)
