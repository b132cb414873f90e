"""What the order p and the PORT quantile q each do to the bias and the error."""

from functools import partial

import numpy as np
import pandas as pd

import evtcore as ev
from explorables import drawing
from explorables.drawing import DASHED, DOTTED, MUTED, Plane, axis, rounded
from explorables.model import Control, Explorable, Key, Panel, lookup

LAW, N, SEED, RUNS, MOST = ev.models.Student(4), 1000, 1, 500, 400
ORDERS = {i / 4: f"{i / 4:g}" for i in range(8)}  # below 1 / (2 xi), where the variance is finite
QUANTILES = {None: "no PORT", 0.05: "0.05", 0.1: "0.1", 0.25: "0.25", 0.4: "0.4"}


def build() -> Explorable:
    p = Control("p", "Order p", ORDERS, 1)
    q = Control("q", "PORT quantile q", QUANTILES, 0.1, "radio")
    ks = np.r_[2:60, 60 : MOST + 1 : 4]
    estimators = {f"{p}|{q}": partial(ev.mop, p=p, q=q) for p in ORDERS for q in QUANTILES}
    estimators["H"] = partial(ev.hill)
    study = ev.simulate(
        LAW, N, estimators, runs=RUNS, replicates=1, seed=SEED, k=ks, progress=False
    )
    results = study.paths

    def path(p: float, q: float | None) -> pd.DataFrame:
        return results.loc[f"{p}|{q}"]

    def columns(table: pd.DataFrame) -> dict[str, list]:
        return {"k": table.index.tolist()} | {n: rounded(table[n]) for n in ("mean", "rmse")}

    def best(table: pd.DataFrame) -> pd.DataFrame:
        return table.loc[[table["rmse"].idxmin()]]

    def least(table: pd.DataFrame) -> str:
        return f"{table['rmse'].min():.3f}"

    hill, truth = Key("Hill", drawing.colour_of("H")), Key("true ξ", MUTED, DOTTED)
    own = Key("Hₚ with your p and q", drawing.colour_of("Hp"), DASHED)
    along = axis((0, MOST), range(0, MOST + 1, 100), drawing.K_TITLE)
    means = Plane(along, axis((0, 0.75), (0, 0.25, 0.5, 0.75)))
    errors = Plane(along, axis((0, 0.3), (0, 0.1, 0.2, 0.3)))
    panels = [
        Panel(
            "The mean estimate",
            "Hill's mean path climbs steeply from the true index, and the PORT one stays near it.",
            [
                means.rule("truth", truth, y="xi"),
                means.curve("hill", "k", "mean", hill),
                means.curve("own", "k", "mean", own, strokeWidth=2.5),
            ],
            height=220,
        ),
        Panel(
            "The root mean squared error (RMSE)",
            "Two curves of error against k. The valley of the PORT estimator is lower and wider.",
            [
                errors.curve("hill", "k", "rmse", hill),
                errors.curve("own", "k", "rmse", own, strokeWidth=2.5),
                errors.dot("hill_best", "k", "rmse", hill.colour),
                errors.dot("own_best", "k", "rmse", own.colour),
            ],
            height=220,
        ),
    ]
    hills = results.loc["H"]
    return Explorable(
        title="Turn the order and the origin",
        caption=f"Averages over {RUNS} samples of {N:,} values from Student's law with 4 degrees "
        f"of freedom, whose ξ is {LAW.xi}. With p = 0 and no PORT, the estimator is Hill's. Raise "
        "p alone, and then change q alone: which does more for the error?",
        controls=[p, q],
        panels=panels,
        keys=[hill, own, truth, Key("least error", MUTED, glyph="●")],
        tables={
            "hill": columns(hills),
            "hill_best": columns(best(hills)),
            "own": lookup(lambda p, q: columns(path(p, q)), p, q),
            "own_best": lookup(lambda p, q: columns(best(path(p, q))), p, q),
            "truth": {"xi": [LAW.xi]},
        },
        readout="The least RMSE shown is <b>{rmse}</b>, at k = {k}. "
        f"Hill's is <b>{least(hills)}</b>, at k = {hills['rmse'].idxmin()}.",
        slots={
            "rmse": lookup(lambda p, q: least(path(p, q)), p, q),
            "k": lookup(lambda p, q: str(path(p, q)["rmse"].idxmin()), p, q),
        },
    )
