"""The stability rule on the euro: the longest plateau picks q, and then k."""

import warnings
from functools import cache

import evtcore as ev
from evtcore.papers.port_mvrb import END, START
from evtcore.selection.stability import Q_GRID, Stability
from explorables import drawing
from explorables.drawing import FAINT, ORANGE, Plane, axis, rounded
from explorables.model import Control, Explorable, Key, Lookup, Panel, lookup

CURRENCIES = {"USD": "dollar", "GBP": "pound", "JPY": "yen", "CHF": "franc"}
MOST = 1600


@cache
def rule(currency: str, **only_q: float | None) -> Stability:
    returns = ev.datasets.log_returns(currency, start=START, end=END)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ev.EvtWarning)  # the chapter discusses them
        details = ev.fit(returns, select="stability", **only_q).details  # type: ignore[arg-type]
    assert isinstance(details, Stability)
    return details


def named(q: float | None) -> str:
    return "no PORT" if q is None else f"q = {q}"


def choice(currency: str, q: float | None) -> dict[str, list]:
    """The longest plateau of this path, and what the rule would take from it."""
    found = rule(currency, q=q)
    (run,) = found.runs.to_dict("records")
    half = 0.5 / 10**found.decimals
    row = {name: run[name] for name in ("k_first", "k_last", "length")}
    row |= {"low": run["value"] - half, "high": run["value"] + half, "k": found.k, "xi": found.xi}
    return {name: [value] for name, value in row.items()}


def plateaus(currency: str, q: float | None) -> dict[str, list]:
    found = rule(currency)
    return {
        "place": list(range(len(found.paths))),
        "first": found.runs["k_first"].tolist(),
        "last": found.runs["k_last"].tolist(),
        "name": [named(each) for each in found.paths],
        "label": [
            f"{length}{', the longest' * (each == found.q)}"
            for each, length in zip(found.paths, found.runs["length"], strict=True)
        ],
        "colour": [ORANGE if each == q else FAINT for each in found.paths],
    }


def build() -> Explorable:
    currency = Control("currency", "The euro against the", CURRENCIES, "USD", "radio")
    options = {each: str(each or "no PORT") for each in Q_GRID}
    q = Control("q", "PORT quantile q", options, 0.1, "radio")

    own = Key("corrected Hill", drawing.colour_of("CH"))
    along = axis((0, MOST), range(0, MOST, 500), drawing.K_TITLE)
    paths = Plane(along, axis((0, 0.7), (0, 0.2, 0.4, 0.6)))
    bars = Plane(along, axis((len(Q_GRID) - 0.5, -0.7)))
    box = {"x": "k_first", "x2": "k_last", "y": "low", "y2": "high"}
    bar = {"x": "first", "y": "place"}
    panels = [
        Panel(
            "The estimate of ξ",
            "The corrected path climbs slowly through a box, and the chosen k is at its corner.",
            [
                paths.layer("choice", "rect", box, color=ORANGE, opacity=0.25, clip=True),
                paths.curve("path", "k", "xi", own, strokeWidth=1.5),
                paths.dot("choice", "k", "xi", ORANGE),
            ],
            [own, Key("plateau", ORANGE, glyph="▭"), Key("chosen k", ORANGE, glyph="●")],
            height=220,
        ),
        Panel(
            "The longest plateau of each path",
            "Five bars show where each path is flat. That for q of 0.1 is the longest.",
            [
                bars.layer("bars", "rule", bar | {"x2": "last", "color": "colour"}, strokeWidth=10),
                bars.layer("bars", "text", bar | {"text": "label"}, align="left", dy=-13),
                bars.layer("bars", "text", {"y": "place", "text": "name"}, x=-8, align="right"),
            ],
            height=220,
            margins=(8, 12, 40, 62),
        ),
    ]

    def slot(name: str, form: str = "") -> Lookup:
        return lookup(lambda c, q: format(choice(c, q)[name][0], form), currency, q)

    return Explorable(
        title="Look for the longest plateau",
        caption="The euro's daily log-returns in the paper's period, from 1999 to 2005; the paper "
        "studies the dollar and the pound. A plateau is a stretch of k on which the estimate "
        "rounds to the same first decimal. Try each q, and see how much the answer depends on "
        "which plateau wins.",
        controls=[currency, q],
        panels=panels,
        tables={
            "path": {
                "k": list(range(1, MOST + 1)),
                "xi": lookup(lambda c, q: rounded(rule(c).paths[q]), currency, q),
            },
            "choice": lookup(choice, currency, q),
            "bars": lookup(plateaus, currency, q),
        },
        readout="This path's plateau spans <b>{length}</b> values of k, and gives k = <b>{k}</b> "
        "and the estimate <b>{xi}</b>. For the {currency} the rule picks <b>{winner}</b>.",
        slots={
            "length": slot("length"),
            "k": slot("k"),
            "xi": slot("xi", ".3f"),
            "winner": lookup(lambda c: named(rule(c).q).replace(" ", "\u00a0"), currency),
        },
    )
