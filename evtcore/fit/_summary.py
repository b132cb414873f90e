"""The report on a fit, as text and as HTML."""

import html
import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from evtcore._observed.counted import MOST_WRITTEN_OUT
from evtcore.estimators.baselines import root_k
from evtcore.selection.auto import Posterior
from evtcore.selection.average import Average
from evtcore.selection.choice import Choice

NO_MEAN = "the expected shortfall is infinite: with xi >= 1 the tail has no mean"


class Estimate(NamedTuple):
    """An answer, and the ends of its interval."""

    value: float
    low: float
    high: float


class Row(NamedTuple):
    """The VaR and the expected shortfall at one probability."""

    prob: float
    var: Estimate
    shortfall: Estimate


class Answers(NamedTuple):
    """A table of a further question: the headings of what is asked and of the answer, and rows."""

    asked: str
    answer: str
    rows: Sequence[tuple[str, Estimate]]


class Rival(NamedTuple):
    """Another estimator's index, and its VaR at each probability of the report."""

    name: str
    xi: float
    var: Sequence[float]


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


def _number(value: float, spread: float) -> str:
    """Four digits, or more where the data's location would hide their spread."""
    if not math.isfinite(value):
        return "infinite" if math.isinf(value) else "-"
    extra = math.log10(abs(value) / spread) if value and 0 < spread < math.inf else 0
    text = f"{value:.{min(4 + max(int(extra) - 1, 0), 15)}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(value) < 1e12 else text


def _cells(estimate: Estimate, like: Estimate | None = None) -> list[str]:
    """An answer and its interval, with the digits that the interval of ``like`` calls for."""
    _, low, high = like or estimate
    value, first, last = (_number(each, high - low) for each in estimate)
    return [value, f"({first}, {last})"]


def summarise(
    found: Choice,
    rows: Sequence[Row],
    further: Sequence[Answers],
    *,
    name: str | None,
    n: int,
    select: str,
    interval: tuple[float, float],
    intervals: str,
    level: float,
    circumstances: dict[str, str],
    warnings: Sequence[str],
    rivals: Sequence[Rival],
    too_large: bool,
) -> Summary:
    """Report the index with its ``interval``, the answers to the questions, and the rivals."""
    low, high = interval
    heading = f"{100 * level:g}% interval"
    order = f", p = {found.p:.3g}" if found.p else ""
    facts = {
        "Data": f"{printable(name or 'unnamed')}: {n} values, {found.size} used",
        "Method": f"{found.method} (select={select})",
        "Level": f"k = {found.k}, q = {found.q}{order}",
        "Index": f"xi = {found.xi:.3f}, {heading} ({low:.3f}, {high:.3f})",
        "Limits": intervals,
    }
    if isinstance(found, Posterior):
        facts["Shape"] = (
            f"{found.light:.0%} of the VaR's weight is on tails lighter than a power law"
        )
    facts |= circumstances
    table = [["Probability", "VaR", heading, "Expected shortfall", heading]]
    table += [[f"{r.prob:g}", *_cells(r.var), *_cells(r.shortfall, r.var)] for r in rows]
    tables = [table]
    for asked, answer, answers in further:
        tables.append([[asked, answer, heading], *([key, *_cells(each)] for key, each in answers)])
    beside = [[f"Others, at k = {root_k(found.size)}", "xi", *(f"VaR {r.prob:g}" for r in rows)]]
    for rival in rivals:
        pairs = zip(rival.var, rows, strict=True)
        values = (_number(var, row.var.high - row.var.low) for var, row in pairs)
        beside.append([rival.name, f"{rival.xi:.3f}", *values])
    tables += [beside] if rivals else []
    notes = [f"Warning: {message}." for message in warnings]
    if any(math.isinf(row.shortfall.value) for row in rows) and found.xi >= 1:
        notes.append(f"Note: {NO_MEAN}.")
    elif high >= 1 and getattr(found, "cap", math.inf) == math.inf:
        notes.append(
            "Note: the interval reaches xi = 1, so the expected shortfall may be infinite."
        )
    if any(row.prob > 0.5 for row in rows):
        notes.append("Note: a probability is the chance of exceeding the VaR; a 99% VaR is 0.01.")
    if not isinstance(found, Average):
        notes.append("Note: these intervals allow neither for bias nor for the choice of k.")
    if too_large:
        notes.append(
            f"Note: the papers' estimators are left out above {MOST_WRITTEN_OUT:,} values, where "
            "they take far more time and memory than the fit."
        )

    lines = [f"{name:8}{text}" for name, text in facts.items()]
    for each in tables:
        widths = [max(map(len, column)) for column in zip(*each, strict=True)]
        lines += ["", *("  ".join(map(str.rjust, row, widths)) for row in each)]
    summary = Summary("\n".join(lines + ["\n" + textwrap.fill(note, 88) for note in notes]))

    def tag(name: str, *texts: str) -> str:
        return "".join(f"<{name}>{html.escape(text)}</{name}>" for text in texts)

    head = "".join(f"<tr>{tag('th', name)}{tag('td', text)}</tr>" for name, text in facts.items())
    bodies = (
        "".join(f"<tr>{tag('td' if j else 'th', *row)}</tr>" for j, row in enumerate(each))
        for each in tables
    )
    summary._html = (  # the classes keep MathJax from reading dollar signs in a name
        '<div class="evtcore-summary tex2jax_ignore mathjax_ignore">'
        + "".join(f"<table>{each}</table>" for each in (head, *bodies))
        + f"{tag('p', *notes)}</div>"
    )
    return summary
