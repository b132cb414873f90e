"""Sphinx extension: the ``explorable`` directive, which draws a figure to play with.

Each name in ``NAMES`` has a module here, whose ``build()`` returns a ``model.Explorable``. Its data
and its still pictures are written beside the page, and chapters/_static/explorable.js shows them.
"""

import json
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

import vl_convert
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from explorables import drawing, markup
from explorables.model import Explorable, Lookup, Panel, at

NAMES = (
    "heavy-tail",
    "choose-k",
    "shift",
    "order-and-origin",
    "areff",
    "stability",
    "scorecard",
    "league",
)
HERE = Path(__file__).parent
MOST_BYTES = 1_000_000  # of data and pictures, for one page
VEGA_LITE = "6.4"
COLUMN, PHONE = 720, 340  # widths in pixels, for the still pictures


class ExplorableNode(nodes.General, nodes.Element):
    pass


class ExplorableDirective(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in NAMES:
            raise ExtensionError(
                f"{self.env.docname}: there is no explorable {name!r}; "
                f"choose from {', '.join(NAMES)}"
            )
        for source in HERE.glob("*.py"):
            self.env.note_dependency(str(source))
        return [ExplorableNode(name=name)]


@cache
def build(name: str) -> Explorable:
    return import_module(f"explorables.{name.replace('-', '_')}").build()


def picture(figure: Explorable, panel: Panel, width: int) -> str:
    """The starting state as SVG, from the specification that the browser gets."""
    spec = drawing.view(panel)
    spec["width"] = width - spec["padding"]["left"] - spec["padding"]["right"]
    spec["datasets"] = {
        name: figure.rows(name, figure.start()) for name in drawing.tables_of(panel)
    }
    return vl_convert.vegalite_to_svg(drawing.in_the_light(json.dumps(spec)), VEGA_LITE)


def script(figure: Explorable, prefix: str, links: Lookup | None) -> str:
    """The data. They are a script, since a page that is opened from a disk may fetch nothing."""
    panels = [
        {
            "spec": drawing.view(panel),
            "tables": drawing.tables_of(panel),
            "picks": panel.picks,
            "followsMouse": panel.follows_mouse,
        }
        for panel in figure.panels
    ]
    data = {
        "start": figure.start(),
        "options": {control.name: control.texts() for control in figure.controls},
        "panels": panels,
        "tables": figure.tables,
        "slots": figure.slots,
        "links": links,
    }
    text = json.dumps(data, default=vars, allow_nan=False, separators=(",", ":"))
    return f'document.getElementById("{prefix}").explorable = {text};\n'


def mapped(function: Callable[[str], str], values: Any) -> Any:
    return function(values) if isinstance(values, str) else [mapped(function, v) for v in values]


def addresses(app: Sphinx, page: str, labels: Lookup) -> Lookup:
    known = app.env.domaindata["std"]["anonlabels"]

    def address(label: str) -> str:
        if label not in known:
            logging.getLogger(__name__).warning(f"undefined label: {label!r}", location=page)
            return ""
        target, anchor = known[label]
        return f"{app.builder.get_relative_uri(page, target)}#{anchor}"

    return Lookup(labels.by, mapped(address, labels.values))


def draw(app: Sphinx, tree: nodes.document, page: str) -> None:
    files: dict[str, str] = {}
    for node in list(tree.findall(ExplorableNode)):
        figure, prefix = build(node["name"]), f"play-{node['name']}"
        count = len(figure.panels)
        widths = [PHONE, COLUMN] if count == 1 else [COLUMN // count]
        pictures = [
            {f"{prefix}-{number}-{width}.svg": picture(figure, panel, width) for width in widths}
            for number, panel in enumerate(figure.panels)
        ]
        links = addresses(app, page, figure.link[1]) if figure.link else None
        files[f"{prefix}.js"] = script(figure, prefix, links)
        for each in pictures:
            files |= each
        text = markup.html(figure, prefix, list(map(list, pictures)), at(links, figure.start()))
        node.replace_self(nodes.raw("", text, format="html"))
    if (size := sum(len(text.encode()) for text in files.values())) > MOST_BYTES:
        raise ExtensionError(
            f"{page}: its explorables take {size:,} bytes, and may take {MOST_BYTES:,}; "
            "give their controls fewer states"
        )
    folder = (app.outdir / page).parent
    for name, text in files.items():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def add_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    if 'class="explorable"' in context.get("body", ""):
        app.add_css_file("explorable.css", priority=900)
        app.add_js_file("explorable.js", loading_method="defer")


def write_vega(app: Sphinx, error: Exception | None) -> None:
    """The bundle comes without its authors' notices, so we put them at its head."""
    if error:
        return
    notices = (HERE / "vega-licences.txt").read_text(encoding="utf-8")
    head = f"/*! Bundled by vl-convert {version('vl-convert-python')}.\n\n{notices}*/\n"
    file = app.outdir / "_static" / "vega.js"
    if not (file.is_file() and file.read_text(encoding="utf-8").startswith(head)):
        bundle = vl_convert.javascript_bundle(vl_version=VEGA_LITE)  # type: ignore[call-arg]
        file.write_text(f'{head}(() => {{"use strict";\n{bundle}\n}})();\n', encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("explorable", ExplorableDirective)
    app.connect("doctree-resolved", draw)
    app.connect("html-page-context", add_assets)
    app.connect("build-finished", write_vega)
    return {"parallel_read_safe": True}
