"""Turn MyST into the Markdown that Jupyter and Colab render, in prose and in the strings of code.

Only the markup is rewritten, so the rest stays as its author typed it.
"""

import ast
import re
import textwrap
from collections.abc import Iterator

from cross_references import CrossReferences, anchor
from docutils.nodes import make_id
from docutils.parsers.rst.directives.admonitions import Admonition
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.directives import parse_directive_text
from myst_parser.parsers.mdit import create_md_parser

PARSER = create_md_parser(
    MdParserConfig(enable_extensions={"colon_fence", "dollarmath"}), RendererHTML
)
# A role, whose braces an f-string doubles; a link within the book; or code, which may show either.
INLINE = re.compile(
    r"\{\{?(?P<role>[\w:]+)\}\}?`(?P<content>[^`]+)`"
    r"|\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"\((?P<target>#[^\s()]+|[\w./{}-]+\.(?:ipynb|md)(?:#[^\s()]+)?)\)"
    r"|(?P<ticks>`+).+?(?P=ticks)"
)
LINKING_CALL = re.compile(r"book\.claims\([^()]*\)")  # the library writes links into its text
BOXES = {"admonition", "grid-item-card", "important", "note", "seealso", "tip", "warning"}
EXPLORABLE = (
    "At this place the published book has the interactive figure \u201c{}\u201d, with controls to "
    "move. It works only on the book's own page."
)
COMPUTED_LINKS = '''\
def with_addresses(text):
    """Give the links that this cell computes their addresses."""
    links = {{
{}
    }}
    for label, link in links.items():
        text = text.replace(label, link)
    return text


'''


class AnyDirective(Admonition):
    required_arguments, optional_arguments = 0, 1


def inline(text: str, references: CrossReferences) -> str:
    def plain(found: re.Match[str]) -> str:
        if found["role"]:
            return references.role(f"{{{found['role']}}}`{found['content']}`")
        if found["target"] and "{" not in found["target"]:
            return references.link(inline(found["text"], references), found["target"])
        return found[0]

    return INLINE.sub(plain, text)


def directive(info: str, content: str, references: CrossReferences) -> str:
    name, _, title = info.removeprefix("{").partition("}")
    parts = parse_directive_text(AnyDirective, "", content, validate_options=False)
    title, body = inline(title.strip(), references), prose("\n".join(parts.body), references)
    place = ""
    if name == "grid":
        return body
    if name == "dropdown":
        return f"<details>\n<summary><b>{title}</b></summary>\n\n{body}\n\n</details>"
    if name == "explorable":
        title, body = "A figure to play with", EXPLORABLE.format(title)
    elif name.startswith("prf:"):
        kind = name.removeprefix("prf:").title()
        if label := parts.options.get("label"):
            place, kind = references.label("prf:ref", label)
        title = f"{kind} ({title})" if title else kind
    elif name not in BOXES:
        raise ValueError(f"The directive {name} has no plain form; add one to {__name__}.py.")
    # With ">" before each line, Jupyter would take that sign into the formulas.
    return f"<blockquote>\n\n{place}**{title or name.title()}**\n\n{body}\n\n</blockquote>"


def block(token: Token, source: str, references: CrossReferences) -> str | None:
    """The plain form of a block, or None if only its roles and links need one."""
    match token.type:
        case "fence" | "colon_fence" if token.info.startswith("{"):
            return directive(token.info, token.content, references) + "\n"
        case "fence" | "code_block" | "math_block":
            return source
        case "math_block_label":
            place, number = references.label("eq", token.info)
            return f"{place}\n\n$${token.content.strip()} \\tag{{{number.strip('()')}}}$$"
        case "myst_target":
            return anchor(make_id(token.content)) + "\n"
        case "myst_line_comment":
            return ""
    return None


def prose(text: str, references: CrossReferences) -> str:
    lines, pieces, done = text.split("\n"), [], 0
    for token in PARSER.parse(text):
        start, end = token.map or (0, 0)
        source = "\n".join(lines[start:end])
        if (plain := block(token, textwrap.dedent(source), references)) is not None:
            if start > done:
                pieces.append(inline("\n".join(lines[done:start]), references))
            pieces.append(textwrap.indent(plain, " " * (len(source) - len(source.lstrip(" ")))))
            done = end
    return "\n".join([*pieces, inline("\n".join(lines[done:]), references)]).strip("\n")


def strings(node: ast.AST) -> Iterator[ast.expr]:
    match node:
        case ast.JoinedStr() | ast.Constant(value=str()):
            yield node
        case _:
            for child in ast.iter_child_nodes(node):
                yield from strings(child)


def code(source: str, shown: str, references: CrossReferences) -> str:
    """Code that shows plain Markdown when it is rerun. ``shown`` is the MyST that it showed."""
    lines, computes = source.encode().splitlines(keepends=True), False
    text = source.encode()  # the positions count bytes
    for node in sorted(strings(ast.parse(source)), key=lambda n: (-n.lineno, -n.col_offset)):
        start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
        end = start + len((ast.get_source_segment(source, node) or "").encode())
        literal = inline(text[start:end].decode(), references)
        if any("{" in (found["target"] or "") for found in INLINE.finditer(literal)):
            literal, computes = f"with_addresses({literal})", True
        text = text[:start] + literal.encode() + text[end:]
    plain, calls = LINKING_CALL.subn(r"with_addresses(\g<0>)", text.decode())
    if not (computes or calls):
        return plain
    links = {found[0] for found in INLINE.finditer(shown) if found["target"]}
    rows = (f"        {link!r}: {inline(link, references)!r}," for link in sorted(links))
    return COMPUTED_LINKS.format("\n".join(rows)) + plain
