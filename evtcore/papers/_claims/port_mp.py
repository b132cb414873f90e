"""The claims of ``port-mp``, on the weighted likelihood estimator MP against plain ML."""

import math

import numpy as np
import pandas as pd

from evtcore import asymptotics
from evtcore._checks import Floats
from evtcore.estimators.likelihood import port_ml, port_mp
from evtcore.estimators.second_order import SecondOrder
from evtcore.models import Burr
from evtcore.papers._claims.base import Claim, confirmed, span, tally, verdict
from evtcore.papers._claims.studies import (
    at_every_level,
    by_rmse,
    less_biased_at_every_level,
    readings,
)
from evtcore.papers._results import Folder, load
from evtcore.papers.population import FarTail, from_spacings
from evtcore.papers.port_mp import MODELS, PAPER_RUNS

PAPER = "port-mp"
LIGHT, GP, HEAVY = MODELS
RHOS = np.linspace(-3, -0.05, 60)
RATIOS = np.geomspace(0.01, 100, 2001)  # xi / |rho|


def _of(table: pd.DataFrame, law: Burr) -> pd.DataFrame:
    return table[table["model"].str.replace(";", ", ") == repr(law)]


def _biases(law: Burr) -> tuple[float, float]:
    """The errors of ML and of MP with the true weights, over A, on exact quantiles."""
    tail = FarTail(law, 1e7, 20_000)
    top, flat = from_spacings(tail.spacings), from_spacings(np.full(tail.k, law.xi))
    known = SecondOrder(rho=law.rho, beta=law.beta, size=round(tail.k * tail.t))
    unbiased = port_ml(flat, k=tail.k).item()
    ml, mp = port_ml(top, k=tail.k).item(), port_mp(top, k=tail.k, second_order=known).item()
    return (ml - unbiased) / tail.a, (mp - unbiased) / tail.a


def biases() -> Claim:
    ml, mp = np.transpose([_biases(law) for law in MODELS])
    xi, rho = np.transpose([(law.xi, law.rho) for law in MODELS])
    stated_ml, stated_mp = asymptotics.ml(xi, rho).bias, asymptotics.mp(xi, rho).bias
    # Where ML's constant is 0, MP's gives the scale on which to judge it.
    scale = np.where(stated_ml == 0, stated_mp, stated_ml)
    held = confirmed(np.r_[1 + (ml - stated_ml) / scale, mp / stated_mp])

    def listed(values: Floats) -> str:
        *others, last = (f"${value:z.2f}$" for value in values)
        return f"{', '.join(others)} and {last}"

    return Claim(
        r"Once $\alpha$ is fitted, the weights of MP change the bias of order $A$ but do not "
        r"remove it. ML has no such bias where $\xi + \rho = 0$.",
        "Section 3.1, Theorem 3.1 and Remark 3.1",
        verdict(held),
        rf"We take exact quantiles of the paper's Burr laws, whose $\xi$ is {listed(xi)}, and the "
        f"true weights. The bias of MP over $A$ is {listed(mp)}, where the theorem has "
        f"{listed(stated_mp)}. That of ML is {listed(ml)}, where it has {listed(stated_ml)}.",
    )


def two_regions() -> Claim:
    rho = RHOS[:, None]
    xi = -rho * RATIOS
    ml_wins = asymptotics.areff(asymptotics.mp(xi, rho), asymptotics.ml(xi, rho), rho) < 1
    crossings = np.sum(ml_wins[:, 1:] != ml_wins[:, :-1], axis=1)
    low, high = RATIOS[ml_wins.argmax(axis=1)], RATIOS[::-1][ml_wins[:, ::-1].argmax(axis=1)]
    held = tally(np.where((crossings == 2) & (low < 1) & (high > 1), 1, -1))
    return Claim(
        r"In the limit, with each at its best $k$, MP beats ML in two regions, one on each side of "
        r"a wedge around $\xi + \rho = 0$.",
        "Section 3.2, Proposition 3.1",
        verdict(held),
        rf"The theorem's constants give that pattern for {held.held} of {held.total} values of "
        rf"$\rho$ from ${RHOS[0]:g}$ to ${RHOS[-1]:g}$. The wedge starts at a ratio $\xi/|\rho|$ "
        f"of {span(low)}, where the paper says below 1/2. It ends at {span(high)}, where "
        "[the paper says 2 or more](#erratum-o9).",
    )


def _ratios(cells: pd.DataFrame, statistic: str) -> str:
    rows = cells[cells["statistic"] == statistic]
    return f"{span(rows['as_written'])} as written, and {span(rows['printed'])} in print"


def mp_wins(cells: pd.DataFrame, law: Burr, tail: str) -> Claim:
    own = _of(cells, law)
    contest = by_rmse(own, [(["MP"], ["ML"])], yardstick="ML")
    return Claim(
        rf"For a {tail} tail, $\xi = {law.xi:g}$, MP beats ML with each at its best $k$.",
        "Section 4, Table 2",
        contest.verdict(every=True),
        f"{contest.sentence()} At the paper's estimates of the best $k$, the ratio is "
        f"{_ratios(own, 'reff_estimated_0')}.",
    )


def mp_less_biased(paths: pd.DataFrame) -> Claim:
    heavy, light = (
        less_biased_at_every_level(_of(paths, law), "MP", "ML", law.xi, PAPER_RUNS)
        for law in (HEAVY, LIGHT)
    )
    return Claim(
        "For both of those tails, MP has a smaller bias than ML at every $k$.",
        "Section 4, Figures 2 and 3",
        verdict(min(heavy, light, key=lambda each: each.held / each.total)),
        rf"For $n = {paths['n'].max()}$, as written, that holds at {heavy.held} of our "
        rf"{heavy.total} values of $k$ for $\xi = {HEAVY.xi:g}$, and at {light.held} of "
        rf"{light.total} for $\xi = {LIGHT.xi:g}$. Of these, {heavy.ties + light.ties} are within "
        "Monte Carlo error.",
    )


def ml_wins(cells: pd.DataFrame, paths: pd.DataFrame) -> Claim:
    own = _of(cells, GP)
    contest = by_rmse(own, [(["ML"], ["MP"])], yardstick="ML")
    ahead = at_every_level(_of(paths, GP), "ML", "MP")
    return Claim(
        r"Where $\xi + \rho = 0$, ML beats MP.",
        "Section 4, Figure 4 and Table 2",
        contest.verdict(every=True),
        f"{contest.sentence()} The paper has ML ahead at every $k$, and as written it is ahead "
        f"at {ahead.held} of our {ahead.total} values of $k$ for "
        f"$n = {paths['n'].max()}$. With both at the $k$ estimated for MP, ML's RMSE over MP's "
        f"is {_ratios(own, 'reff_estimated_1')}.",
    )


def hill_wins(optimal: pd.DataFrame) -> Claim:
    rows = _of(optimal[optimal["variant"] == "main"], LIGHT)
    n = rows["n"].max()  # the size of the paper's figure
    best = rows[rows["n"] == n].set_index("estimator")
    rmse, error = best["rmse"], best["rmse_half_width"] / best["rmse"]
    pairs = [("H", "ML"), ("H", "MP"), ("WH", "H")]
    held = tally(
        [math.log(rmse[rival] / rmse[own]) for own, rival in pairs],
        [math.hypot(error[rival], error[own]) for own, rival in pairs],
    )
    return Claim(
        rf"For $\xi = {LIGHT.xi:g}$, both ML and MP are far behind Hill's estimator, and weighted "
        "Hill is the best of the four.",
        "Section 4, Figure 3",
        verdict(held),
        f"With each at its best $k$ for $n = {n}$, the RMSE is {rmse['ML']:.3f} for ML, "
        f"{rmse['MP']:.3f} for MP, {rmse['H']:.3f} for $H$ and {rmse['WH']:.3f} for WH. The paper "
        "shows this in a figure, and prints no numbers for $H$ or WH.",
    )


def claims(folder: Folder) -> list[Claim]:
    cells, paths = readings(PAPER, folder), load(PAPER, "paths", folder=folder)
    return [
        biases(),
        two_regions(),
        mp_wins(cells, HEAVY, "very heavy"),
        mp_wins(cells, LIGHT, "mildly heavy"),
        mp_less_biased(paths),
        ml_wins(cells, paths),
        hill_wins(load(PAPER, "optimal", folder=folder)),
    ]
