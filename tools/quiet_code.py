"""Sphinx extension: code that the text does not discuss keeps out of the text's way.

MyST-NB would put a bar above each such cell. Here the code of a figure or a solution is folded
below its result, and one switch under the page's title shows the set-up and the checks.
"""

from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

SWITCH = (
    '<label class="code-switch"><input type="checkbox" autocomplete="off">'
    " Show the set-up and checking code</label>"
)


def raw(html: str) -> nodes.raw:
    return nodes.raw("", html, format="html")


def folded(content: list[nodes.Node], summary: str, kind: str) -> list[nodes.Node]:
    return [
        raw(f'<details class="{kind}"><summary>{summary}</summary>'),
        *content,
        raw("</details>"),
    ]


class QuietCode(SphinxPostTransform):
    default_priority = 198  # just before MyST-NB makes its bars
    formats = ("html",)

    def run(self, **options: Any) -> None:
        needs_switch = False
        for cell in list(self.document.findall(nodes.container)):
            mode = cell.attributes.pop("hide_mode", None)
            if not (mode and cell.children):
                continue
            code = [each for each in cell.children if each["nb_element"] == "cell_code_source"]
            result = cell.children[len(code) :]
            if mode != "input":  # a solution, or a long table
                content = [*result, *(code and folded(code, "Code", "code"))]
                cell[:] = folded(content, escape(cell["prompt_show"]), "result")
            elif cell.next_node(nodes.figure):
                cell[:] = [*result, *folded(code, "Code of this figure", "code")]
            else:
                cell["classes"].append("set-up")
                needs_switch = True
        if needs_switch:
            title = self.document.next_node(nodes.title)
            title.parent.insert(title.parent.index(title) + 1, raw(SWITCH))


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_post_transform(QuietCode)
    return {"parallel_read_safe": True}
