"""The claims of ``port-mop-evi``, on means of order p as estimators of the index."""

import pandas as pd

from evtcore._checks import Floats
from evtcore.estimators.moments import mop
from evtcore.papers._claims import mop_limit
from evtcore.papers._claims.base import Claim, verdict
from evtcore.papers._claims.studies import (
    MOP,
    PORT_MOP,
    at_every_level,
    by_rmse,
    readings,
    without_xi,
)
from evtcore.papers._claims.theorems import invariance
from evtcore.papers._results import Folder, load

PAPER = "port-mop-evi"
EXCEPTION = "Student(2)"


def ignores_shift() -> Claim:
    def path(x: Floats, q: float | None) -> Floats:
        return mop(x, 1, q=q, k=[50, 100, 200]).to_numpy()

    held, evidence = invariance(path)
    return Claim(
        "With PORT, the mean of order $p$ ignores the origin of the data as well as their unit.",
        "Abstract and Section 2.3",
        verdict(held),
        evidence,
    )


def limit() -> Claim:
    held, evidence = mop_limit.check(of_var=False)
    return Claim(
        r"For $p\xi < 1/2$, PORT-MOp has a normal limit. PORT leaves its variance as it is, and "
        "changes only its bias.",
        "Section 3.2, Theorem 3.3",
        verdict(held),
        f"{evidence} This does not test $q = 0$, for which "
        "[the proof needs more care](#erratum-o6).",
    )


def port_gains(cells: pd.DataFrame) -> Claim:
    contest = by_rmse(cells, [([f"{name}|q"], [name]) for name in ("H", "CH", "H*", *MOP)])
    return Claim(
        "For laws with negative values, PORT makes each estimator clearly more efficient.",
        "Section 4, Remark 4.1",
        contest.verdict(every=True),
        contest.sentence(),
    )


def larger_order_wins(cells: pd.DataFrame, optimal: pd.DataFrame) -> Claim:
    pairs = [(["Hp1"], ["H", "H*"]), (["Hp1|q"], ["H|q", "H*|q"])]
    contest = by_rmse(cells, pairs)
    others = by_rmse(cells[cells["model"] != EXCEPTION], pairs).written
    return Claim(
        r"Of the orders with a normal limit, $p\xi = 0.4$ does best for every law, with or without "
        r"PORT. $H^\ast$, whose order is the best in the limit, cannot compete with it.",
        "Section 5.2",
        contest.verdict(every=True),
        f"{contest.sentence()} Without {EXCEPTION}, {others.held} of {others.total} hold as "
        "written." + without_xi(optimal, "from data", pairs),
    )


def beats_corrected_hill(cells: pd.DataFrame, optimal: pd.DataFrame) -> Claim:
    pair = (MOP, ["CH"])
    cells, optimal = (each[each["model"] != EXCEPTION] for each in (cells, optimal))
    contest, first = by_rmse(cells, [pair]), by_rmse(cells, [(["Hp1"], ["CH"])]).written
    return Claim(
        "With each at its best $k$, the better of $H_{p_1}$ and $H_{p_2}$ clearly beats corrected "
        f"Hill for every law but {EXCEPTION}.",
        "Section 5.2",
        contest.verdict(every=True),
        f"{contest.sentence()} For $H_{{p_1}}$ alone, which has a normal limit, {first.held} hold "
        f"as written, with a ratio of {contest.margin(first)}."
        + without_xi(optimal, "from data", [pair]),
    )


def wins_at_every_level(paths: pd.DataFrame) -> Claim:
    whole = paths[paths["share"] == 1]
    first, second = (at_every_level(whole, name, "CH") for name in ("Hp1|0", "Hp2|0"))
    return Claim(
        "With a suitable order and quantile, PORT-MOp beats corrected Hill at every $k$.",
        "Section 5.2",
        verdict(max(first, second, key=lambda each: each.held)),
        f"For the law and size of the paper's Figure 1, its RMSE is the smaller at {first.held} of "
        f"{first.total} values of $k$ with the order $p_1$, and at {second.held} with $p_2$. "
        "Corrected Hill has the common $k_1$ here, which the text allows, and which favours it.",
    )


def beats_port_mvrb(cells: pd.DataFrame, optimal: pd.DataFrame) -> Claim:
    pair = (PORT_MOP, ["CH|q"])
    contest, first = by_rmse(cells, [pair]), by_rmse(cells, [(["Hp1|q"], ["CH|q"])]).written
    return Claim(
        "With each at its best $k$, PORT-MOp with a suitable order often beats even PORT-MVRB.",
        "Remark 4.4 and Section 5.2",
        contest.verdict(every=False),
        f"{contest.sentence()} That takes the better of the two orders; for $p_1$ alone, "
        f"{first.held} hold as written, with a ratio of {contest.margin(first)}."
        + without_xi(optimal, "from data", [pair]),
    )


def claims(folder: Folder) -> list[Claim]:
    cells, optimal = readings(PAPER, folder), load(PAPER, "optimal", folder=folder)
    return [
        ignores_shift(),
        limit(),
        port_gains(cells),
        larger_order_wins(cells, optimal),
        beats_corrected_hill(cells, optimal),
        wins_at_every_level(load(PAPER, "paths", folder=folder)),
        beats_port_mvrb(cells, optimal),
    ]
