"""The league of the methods that a user could run, by kind of data."""

from functools import cache

import numpy as np
import pandas as pd

from evtcore.studies import contenders, league
from explorables import drawing
from explorables.drawing import BLUE, DOTTED, GRID, MUTED, TEXT, Plane, axis, name_of, only, rounded
from explorables.model import Control, Explorable, Key, Panel, lookup

GROUPS = {
    "textbook laws": "textbook laws",
    "untouched laws": "untouched laws",
    "large samples": "untouched laws, n = 20,000",
    "harder laws": "harder laws",
    "untouched data": "untouched real data",
    "design data": "real data of the design",
}
TARGETS = {"xi": "the index ξ", "var": "the VaR at 0.001"}
DEFAULT = Key("the default", drawing.colour_of("auto"), glyph="◆")
PAPERS = Key("from the five papers", BLUE, glyph="●")
OTHERS = Key("the others", MUTED, glyph="■")
SHAPES = {"◆": "diamond", "●": "circle", "■": "square"}
ENDS = 0.7, 9  # of the axis
UNKNOWN = "The true index of real data is unknown."

stored = cache(league.stored)


@cache
def ranking(group: str, target: str) -> pd.DataFrame:
    """The estimators at their fixed k and the rules, the best first."""
    scores = stored()
    table = league.standings(
        scores[(scores["group"] == group) & (scores["level"] != "best")], target
    )
    return table.droplevel(0).sort_values("ratio", kind="stable")


def kind(method: str) -> Key:
    if method == "auto":
        return DEFAULT
    in_papers = method.partition("|")[0] in (*contenders.PAPERS, "stability", "bootstrap")
    return PAPERS if in_papers else OTHERS


def columns(group: str, target: str, first: int, count: int) -> dict[str, list]:
    table = ranking(group, target).iloc[first : first + count]
    ratio, margin = table["ratio"], np.exp(1.96 * table["noise"])
    if not ratio.between(*ENDS).all():
        raise ValueError(f"the league's errors on the {group} need a longer axis than {ENDS}")
    kinds = list(map(kind, table.index))
    return {
        "place": list(range(len(table))),
        "rank": list(range(first + 1, first + count + 1)),
        "name": [name_of(name) + "†" * (share < 0.99) for name, share in table["answered"].items()],
        "value": [f"{each:.2f}" for each in ratio],
        "ratio": rounded(ratio),
        "yardstick": [1] * len(table),
        "low": rounded((ratio / margin).clip(*ENDS)),
        "high": rounded((ratio * margin).clip(*ENDS)),
        "colour": [each.colour for each in kinds],
        "shape": [SHAPES[each.glyph] for each in kinds],
        "default": [int(each is DEFAULT) for each in kinds],
    }


def summary(group: str, target: str) -> str:
    ratios = ranking(group, target)["ratio"]
    if ratios.empty:
        return f"{UNKNOWN} Choose the VaR."
    rank = list(ratios.index).index("auto") + 1
    winner = f"First place: {name_of(ratios.index[0])}, with {ratios.iloc[0]:.2f}. " * (rank > 1)
    caveat = " These cases helped to design the default, and so flatter it." * (
        group in league.DESIGN
    )
    return (
        f"{winner}The default is number {rank} of {len(ratios)}, with {ratios['auto']:.2f}. "
        f"Hill's estimator has {ratios['H']:.2f}.{caveat}"
    )


def panel(title: str, table: str, count: int) -> Panel:
    errors = axis(ENDS, (1, 2, 4, 8), "error, relative to Hill's best", type="log")
    errors["axis"]["grid"] = True
    plane = Plane(errors, axis((count - 0.5, -0.5)))
    row, coloured = {"y": "place"}, {"y": "place", "color": "colour"}
    bar = {"x": "ratio", "x2": "yardstick"}
    ends = {"x": -156, "x2": {"expr": "width + 42"}}
    beyond = {"x": {"expr": "width + 40"}, "align": "right"}
    return Panel(
        title,
        f"{title} of the methods, ranked by their error, with a mark and a number for each.",
        [
            only("default", plane.layer(table, "rule", row, color=GRID, strokeWidth=17, **ends)),
            plane.layer(table, "rule", coloured | bar, strokeWidth=9, opacity=0.25),
            plane.rule("yardstick", Key("", MUTED, DOTTED), x="ratio"),
            plane.layer(table, "text", row | {"text": "rank"}, x=-140, align="right", color=MUTED),
            plane.layer(table, "text", coloured | {"text": "name"}, x=-134, align="left"),
            plane.layer(table, "rule", coloured | {"x": "low", "x2": "high"}),
            plane.layer(table, "point", coloured | {"x": "ratio", "shape": "shape"}, size=60),
            plane.layer(table, "text", row | {"text": "value"}, color=TEXT, **beyond),
        ],
        height=17 * count + 44,
        margins=(4, 42, 40, 156),
    )


def build() -> Explorable:
    group = Control("group", "Kind of data", GROUPS, "textbook laws", "select")
    target = Control("target", "What is estimated", TARGETS, "var", "radio")
    half = -(-stored()["method"].nunique() // 2)
    return Explorable(
        title="Who wins on your kind of data?",
        caption="The stored league, with each estimator at its fixed k and each rule at its own; "
        "|0.25 marks a PORT version. The error is the RMSE over that of Hill's estimator at its "
        "best k, as a geometric mean over the cases, with a 95% Monte Carlo interval. Go from "
        "laws to real data, and see who keeps a place near the top.",
        controls=[group, target],
        panels=[panel("The better half", "upper", half), panel("The other half", "lower", half)],
        keys=[
            DEFAULT,
            PAPERS,
            OTHERS,
            Key("no answer for over 1% of the samples", MUTED, glyph="†"),
        ],
        tables={
            "upper": lookup(lambda g, t: columns(g, t, 0, half), group, target),
            "lower": lookup(lambda g, t: columns(g, t, half, half), group, target),
            "yardstick": {"ratio": [1]},
        },
        readout="{summary}",
        slots={"summary": lookup(summary, group, target)},
    )
