"""The results as tables of Markdown text, for the book's pages."""

import math
import re
from typing import Any

import pandas as pd

from evtcore.datasets import label
from evtcore.papers import scoring
from evtcore.papers._compare import decimals
from evtcore.plots.notation import symbol

ROLES = ["chosen on", "confirms", "still off"]
FORMS = {"as_written": "{}", "identified": "*{}*", "reconstructed": "<small>({})</small>"}
CITATIONS = {
    "port-mvrb": "Gomes et al. (n.d.)",
    "port-mop-evi": "Gomes et al. (2016)",
    "port-mop-var": "Figueiredo et al. (2017)",
    "rho-comparison": "Caeiro and Gomes (2013)",
    "port-mp": "Gomes and Henriques-Rodrigues (2008)",
}


def _prose(text: str) -> str:
    """A departure's description, with the book's citations and symbols for the code's names."""
    text = re.sub(r"`([\w.-]+)`", lambda name: CITATIONS.get(name[1]) or symbol(name[1]), text)
    return re.sub(r"\b(H\\\*|Hp[12]|CH\b)", lambda name: symbol(name[1].replace("\\", "")), text)


def _estimators(cells: pd.DataFrame) -> list[str]:
    pairs = zip(cells["estimator"], cells["q"], strict=True)
    return [symbol(label(*pair)) for pair in pairs]


def _rounded(cell: Any, column: str) -> str:
    return f"{getattr(cell, column):.{decimals(cell.value)}f}"


def where(cells: pd.DataFrame) -> list[str]:
    """Name each cell."""
    return [
        f"{symbol(cell.model)}, $n$ = {cell.n}, {estimator}, {symbol(cell.statistic)}"
        for cell, estimator in zip(cells.itertuples(), _estimators(cells), strict=True)
    ]


def laid_out(cells: pd.DataFrame, text: list[str], rows: list[str], columns: str) -> pd.DataFrame:
    """Arrange a text for each cell as the paper arranges its numbers."""
    named = cells.assign(
        estimator=_estimators(cells),
        q=["none" if math.isnan(q) else f"{q:g}" for q in cells["q"]],
        n=[f"$n$ = {n}" for n in cells["n"]],
        text=text,
    )
    return named.pivot_table("text", rows, columns, aggfunc="first", sort=False)


def with_status(cell: Any) -> str:
    """``reproduced`` and its ``status``, over the printed number."""
    ours = _rounded(cell, "reproduced")
    marked = {
        "exact": ours,
        "close": f"{ours} \u2248",
        "different": f"<mark>**{ours} \u2260**</mark>",
    }
    return f"{marked[cell.status]}<br><small>({cell.value})</small>"


def with_scores(cell: Any) -> str:
    """The printed number, ours as written, and each later score's where it shows otherwise."""
    lines, previous = [f"**{cell.value}**"], ""
    for score, form in FORMS.items():
        if not hasattr(cell, score):  # older results have no score "identified"
            continue
        mark = "" if getattr(cell, f"{score}_agrees") else "\u00a0\u2260"
        if score == "as_written" and getattr(cell, "unspecified", False):
            mark = "\u00a0?"
        if (text := _rounded(cell, score) + mark) != previous:
            lines.append(form.format(text))
        previous = text
    if not cell.reconstructed_agrees:
        lines[-1] = f"<mark>{lines[-1]}</mark>"
    return "<br>".join(lines)


def key(text: list[str]) -> str:
    """What the lines and the marks of these cells mean."""
    every = " ".join(text)
    lines = ["**the printed number**", "ours, by the method as written"]
    if "<br>*" in every or "<mark>*" in every:
        lines.append("*ours with the steps that we identified, if it differs*")
    if "<small>" in every:
        lines.append("(ours reconstructed with fitted constants too, if it differs)")
    marks = {
        "\u2260": "\u2260 marks a value that disagrees with the printed one.",
        "?": "? marks one that agrees only if the paper's text is read another way.",
        "<mark>": "A <mark>highlight</mark> marks a number that we could not match in any way.",
    }
    meanings = [meaning for mark, meaning in marks.items() if mark in every]
    words = " ".join([f"Key. Each cell has, from the top: {'; '.join(lines)}.", *meanings])
    return f"<small>{words}</small>"


def with_one_label(frame: pd.DataFrame) -> pd.DataFrame:
    """Stack the labels of each row in one column, which a narrow screen can keep in view."""
    if frame.index.nlevels == 1:
        return frame
    name = "<br>".join(map(str, frame.index.names))
    return frame.set_axis(pd.Index(["<br>".join(map(str, row)) for row in frame.index], name=name))


def _span(tables: tuple[str, ...], every: set[str]) -> str:
    return "all" if set(tables) == every else ", ".join(tables)


def departures(paper: str) -> pd.DataFrame:
    """Each departure, the cells that it bears on by their role, and the score after it."""
    steps, cells = scoring.departures(paper), scoring.evidence(paper)
    every = set().union(*steps["tables"])
    rows: dict[str, list[Any]] = {}
    for name, step in steps.iterrows():
        if not step["tables"]:
            rows["None: the paper as written"] = ["", "", "", "", step["score"]]
            continue
        own = cells[cells["departure"] == name]
        chosen, confirm, off = (own[own["role"] == role] for role in ROLES)
        missed = (~chosen["reconstructed_agrees"]).sum()
        counts = f"{len(chosen)}" + f" ({missed}\u00a0off)" * bool(missed), len(confirm), len(off)
        kind = "fitted" if step["is_fitted"] else "identified"
        what = _prose(f"**`{name}`**, {kind}: {step['change']}")
        what += _prose(f"<br>*Chosen on: {step['chosen_on']}.*")
        rows[what] = [_span(step["tables"], every), *counts, step["score"]]
    columns = ["tables", "chosen on", "confirm", "still off", "score"]
    return pd.DataFrame(rows.values(), list(rows), columns, object).rename_axis("departure")


def evidence(paper: str) -> pd.DataFrame:
    """The cells behind those counts: for each row of a printed table, its sample sizes."""
    cells = scoring.evidence(paper)
    cells = cells.assign(
        departure=cells["departure"].map(symbol),
        row=[
            f"{cell.table}: {symbol(cell.model)}, {estimator}, {symbol(cell.statistic)}"
            for cell, estimator in zip(cells.itertuples(), _estimators(cells), strict=True)
        ],
        n=cells["n"].astype(str),
    )
    sizes = cells.pivot_table("n", ["departure", "row"], "role", ", ".join, sort=False)
    return sizes.reindex(columns=ROLES).fillna("").rename_axis(["departure", "table and row"])


def disagreements(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells with which the reconstruction disagrees, and why."""
    cells = cells[~cells["reconstructed_agrees"]]
    columns = {
        "cell": where(cells),
        "printed": cells["value"],
        "ours": cells["reconstructed"],
        "tolerance": cells["reconstructed_tolerance"],
        # The stored causes use the papers' word for k.
        "cause": cells["cause"].str.replace(r"\blevels?\b", "$k$", regex=True),
    }
    return pd.DataFrame(columns).set_index(cells["table"])
