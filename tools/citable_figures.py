"""Sphinx extension: each figure's full-size copy, downloads and citation, and the ``gallery``."""

import html
import os
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.parsers.rst import Directive
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

from evtcore import __version__

FORMATS = {"pdf": "PDF", "png": "PNG", "csv": "data (CSV)"}
THUMBNAILS, THUMBNAIL_SIZE = "_static/thumbnails", (520, 340)


class GalleryNode(nodes.General, nodes.Element):
    pass


class Gallery(Directive):
    def run(self) -> list[nodes.Node]:
        return [GalleryNode()]


def folder(app: Sphinx) -> Path:
    return Path(app.doctreedir).parent / "figures"


def prepare(app: Sphinx) -> None:
    os.environ["EVTCORE_FIGURES"] = str(folder(app))  # the notebooks' kernels inherit it


def url(app: Sphinx, page: str, name: str, extension: str) -> str:
    return relative_uri(app.builder.get_target_uri(page), f"figures/{name}.{extension}")


def figures(tree: nodes.document) -> list[tuple[str, nodes.figure]]:
    return [
        (figure["names"][0], figure) for figure in tree.findall(nodes.figure) if figure["names"]
    ]


def add_downloads(app: Sphinx, tree: nodes.document, page: str) -> None:
    for name, figure in figures(tree):
        links = nodes.paragraph()
        for extension, text in FORMATS.items():
            if not (folder(app) / f"{name}.{extension}").is_file():
                logging.getLogger(__name__).warning(f"no {text} for {name}; pass that name to show")
            links += nodes.reference("", text, refuri=url(app, page, name, extension))
            links += nodes.Text(" \u00b7 ")
        links += nodes.Text(
            f"Cite as: The evtcore developers, evtcore {__version__}, figure \u201c{name}\u201d, "
            f"in \u201c{app.env.titles[page].astext()}\u201d."
        )
        figure += nodes.legend("", links)
        image, full_size = figure.next_node(nodes.image), url(app, page, name, "png")
        link = nodes.reference(refuri=full_size, reftitle="Open at full size", classes=["enlarge"])
        image.parent.replace(image, link)
        link += image


def first_sentence(caption: nodes.caption) -> str:
    """As HTML. MathJax is loaded only if the gallery's own text has a formula too."""
    pieces = [
        ('<span class="math">\\({}\\)</span>' if isinstance(part, nodes.math) else "{}").format(
            html.escape(part.astext())
        )
        for part in caption.children
    ]
    return "".join(pieces).partition(". ")[0].removesuffix(".")


def fill_gallery(app: Sphinx, tree: nodes.document, page: str) -> None:
    for placeholder in list(tree.findall(GalleryNode)):
        content: list[nodes.Node] = []
        for chapter in app.env.collect_relations():
            cards = nodes.container(classes=["gallery"])
            for name, figure in figures(app.env.get_doctree(chapter)):
                target = f"{app.builder.get_relative_uri(page, chapter)}#{name}"
                alt = html.escape(next(figure.findall(nodes.image))["alt"])
                caption = first_sentence(next(figure.findall(nodes.caption)))
                source = relative_uri(app.builder.get_target_uri(page), f"{THUMBNAILS}/{name}.webp")
                image = f'<img loading="lazy" src="{source}" alt="{alt}">'
                cards += nodes.raw("", f'<a href="{target}">{image}{caption}</a>', format="html")
            if cards.children:
                content += [nodes.rubric("", app.env.titles[chapter].astext()), cards]
        placeholder.replace_self(content)


def publish(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    shutil.copytree(folder(app), app.outdir / "figures", dirs_exist_ok=True)
    (app.outdir / THUMBNAILS).mkdir(exist_ok=True)
    for file in folder(app).glob("*.png"):
        with Image.open(file) as image:
            image.thumbnail(THUMBNAIL_SIZE)
            image.convert("RGB").save(app.outdir / THUMBNAILS / f"{file.stem}.webp", quality=70)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("gallery", Gallery)
    app.connect("builder-inited", prepare)
    app.connect("doctree-resolved", add_downloads)
    app.connect("doctree-resolved", fill_gallery)
    app.connect("build-finished", publish)
    return {"parallel_read_safe": True}
