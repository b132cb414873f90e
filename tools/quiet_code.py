"""Sphinx extension: code that the text does not discuss keeps out of the text's way.

MyST-NB would put a bar above each such cell. Here the code of a figure or a solution is folded
below its result, and one switch under the page's title shows the set-up and the checks.
"""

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
            is_solution = "solution" in cell.get("prompt_show", "")
            if not (is_solution or cell.get("hide_mode") == "input"):
                continue
            del cell["hide_mode"]
            code, *result = cell.children
            if is_solution:
                answer_first = [*result, *folded([code], "Code", "code")]
                cell[:] = folded(answer_first, "Solution", "solution")
            elif cell.next_node(nodes.figure):
                cell[:] = [*result, *folded([code], "Code of this figure", "code")]
            else:
                cell["classes"].append("set-up")
                needs_switch = True
        if needs_switch:
            title = self.document.next_node(nodes.title)
            title.parent.insert(title.parent.index(title) + 1, raw(SWITCH))


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_post_transform(QuietCode)
    return {"parallel_read_safe": True}
