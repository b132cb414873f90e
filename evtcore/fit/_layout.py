"""Lay out facts, tables and notes, as text and as HTML."""

import html
import math
import textwrap
from collections.abc import Mapping, Sequence

Cells = Sequence[Sequence[str]]  # a table's rows, with its headings first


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


def _tag(name: str, *texts: str) -> str:
    return "".join(f"<{name}>{html.escape(text)}</{name}>" for text in texts)


def laid_out(facts: Mapping[str, str], tables: Sequence[Cells], notes: Sequence[str]) -> Summary:
    """The facts under their headings, then the tables, then the notes."""
    lines = [f"{name:8}{text}" for name, text in facts.items()]
    for each in tables:
        widths = [max(map(len, column)) for column in zip(*each, strict=True)]
        lines += ["", *("  ".join(map(str.rjust, row, widths)) for row in each)]
    summary = Summary("\n".join(lines + ["\n" + textwrap.fill(note, 88) for note in notes]))

    head = "".join(f"<tr>{_tag('th', name)}{_tag('td', text)}</tr>" for name, text in facts.items())
    bodies = (
        "".join(f"<tr>{_tag('td' if j else 'th', *row)}</tr>" for j, row in enumerate(each))
        for each in tables
    )
    summary._html = (  # the classes keep MathJax from reading dollar signs in a name
        '<div class="evtcore-summary tex2jax_ignore mathjax_ignore">'
        + "".join(f"<table>{each}</table>" for each in (head, *bodies))
        + f"{_tag('p', *notes)}</div>"
    )
    return summary
