"""Lay out facts, tables and notes, as text and as HTML."""

import html
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

Cells = Sequence[Sequence[str]]  # a table's rows, with its headings first
WIDTH = 88  # of a line of text


class Section(NamedTuple):
    """A title, which may be empty; then facts by their headings, tables, and notes."""

    title: str
    facts: Mapping[str, str]
    tables: Sequence[Cells] = ()
    notes: Sequence[str] = ()


class Summary(str):
    """Text that shows itself without quotes at a prompt, and as a table in a notebook."""

    _html: str

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


def printable(name: str) -> str:
    """A name with its line breaks and control characters turned into spaces."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def number(value: float, spread: float) -> str:
    """Four digits, or more where the data's location would hide their spread."""
    if not math.isfinite(value):
        return "infinite" if math.isinf(value) else "-"
    extra = math.log10(abs(value) / spread) if value and 0 < spread < math.inf else 0
    text = f"{value:.{min(4 + max(int(extra) - 1, 0), 15)}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(value) < 1e12 else text


def with_interval(estimate: float, lower: float, upper: float, spread: float) -> list[str]:
    """The two cells of an answer, with the digits that this spread calls for."""
    return [number(estimate, spread), f"({number(lower, spread)}, {number(upper, spread)})"]


def aligned(table: Cells) -> list[str]:
    """The lines of a table, with each column set to the right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in table]


def _wrapped(text: str, heading: str = "") -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=heading,
        subsequent_indent=" " * len(heading),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _as_text(section: Section) -> str:
    head = [section.title, "-" * len(section.title)] if section.title else []
    head += [_wrapped(text, f"{name:7} ") for name, text in section.facts.items()]
    blocks = [head, *map(aligned, section.tables), *([_wrapped(x)] for x in section.notes)]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _tag(name: str, *texts: str, style: str = "") -> str:
    start = f'{name} style="{style}"' if style else name
    return "".join(f"<{start}>{html.escape(text)}</{name}>" for text in texts)


def _html_rows(table: Cells) -> Iterator[str]:
    """Each interval goes under its estimate, so that a table fits on a phone."""
    are_intervals = [heading.endswith(" interval") for heading in table[0]]
    for place, row in enumerate(table):
        cells: list[str] = []
        for text, is_interval in zip(row, are_intervals, strict=True):
            if is_interval:
                cells[-1] += "<br>" + _tag("small", text if place else f"({text})")
            else:
                cells.append(html.escape(text))
        name = "td" if place else "th"
        yield "".join(f"<{name}>{cell}</{name}>" for cell in cells)


def _as_html(section: Section) -> str:
    left = "text-align: left; vertical-align: top"  # a notebook would set prose to the right
    facts = [
        _tag("th", name, style=left) + _tag("td", text, style=left)
        for name, text in section.facts.items()
    ]
    tables = [facts, *([*_html_rows(each)] for each in section.tables)]
    return (
        (f"<p>{_tag('strong', section.title)}</p>" if section.title else "")
        + "".join(f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>" for rows in tables if rows)
        + _tag("p", *section.notes)
    )


def laid_out(sections: Sequence[Section]) -> Summary:
    """The sections in turn, as text that has its HTML with it."""
    summary = Summary("\n\n".join(map(_as_text, sections)))
    summary._html = (  # the classes keep MathJax from reading dollar signs in a name
        '<div class="evtcore-summary tex2jax_ignore mathjax_ignore">'
        f"{''.join(map(_as_html, sections))}</div>"
    )
    return summary
