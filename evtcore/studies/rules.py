"""The experiment that compares rules for choosing k."""

import math
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from evtcore._checks import EvtWarning, Floats
from evtcore.fit import fit
from evtcore.studies._plan import stored_table
from evtcore.studies.laws import Law

RUNS, PROB = 100, 0.001
PEER = "tailestim"
# From data and a seed to: xi, its 95% interval, the VaR, its 95% interval.
Rule = Callable[[Floats, int], tuple[float, ...]]


def top_tenth(x: Floats) -> int:
    """The k of the textbook fit: how many values exceed the 90% quantile."""
    return int(np.count_nonzero(x > np.quantile(x, 0.9)))


def own_rule(select: str) -> Rule:
    """One of the rules of ``fit``, with its defaults."""

    def apply(x: Floats, seed: int) -> tuple[float, ...]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EvtWarning)
            fitted = fit(x, select=select, rng=seed)
        return fitted.xi, *fitted.ci(), fitted.value_at_risk(PROB), *fitted.value_at_risk_ci(PROB)

    return apply


def answers(scenario: Law, rule: Rule, runs: int) -> Floats:
    """A row for each run in which the rule gives an answer."""
    rows = []
    for run in range(runs):
        try:
            rows.append(rule(scenario.sample(run), run))
        except (ValueError, RuntimeError):
            continue
    return np.reshape(rows, (-1, 6))


def score(scenario: Law, rule: Rule, runs: int = RUNS) -> dict[str, float]:
    """Error and coverage over the runs in which the rule gives an answer."""
    rows = answers(scenario, rule, runs)
    xi, low, high, var, var_low, var_high = rows.T if len(rows) else np.full((6, 1), math.nan)
    truth = scenario.var(PROB)
    known = not math.isnan(truth + var[0])
    return {
        "answered": len(rows) / runs,
        "bias": np.mean(xi - scenario.xi),
        "rmse": np.mean((xi - scenario.xi) ** 2) ** 0.5,
        "coverage": np.mean((low <= scenario.xi) & (scenario.xi <= high)),
        "half_width": np.median(high - low) / 2,
        "var_error": np.median(np.abs(var / truth - 1)),
        "var_coverage": np.mean((var_low <= truth) & (truth <= var_high)) if known else math.nan,
    }


def stored() -> pd.DataFrame:
    """The stored scores, with each RMSE also as a ``ratio`` to the peer's."""
    return against_peer(stored_table("compare-rules", "selection.csv", RUNS))


def against_peer(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores with that ``ratio``, which is NaN if they lack the peer."""
    peer = scores[scores["rule"] == PEER].set_index("scenario")["rmse"]
    return scores.assign(ratio=scores["rmse"] / scores["scenario"].map(peer))


def overview(scores: pd.DataFrame) -> pd.DataFrame:
    """By set and rule: the geometric mean of the ratios, and how the intervals behave."""
    scores = scores.assign(
        width=scores["half_width"] / scores["rmse"], good=scores["coverage"] >= 0.85
    )
    return scores.groupby(["set", "rule"], sort=False).agg(
        ratio=("ratio", lambda ratios: np.exp(np.log(ratios).mean())),
        coverage=("coverage", "median"),
        covered=("good", "sum"),
        models=("good", "size"),
        width=("width", "median"),
        narrow=("width", lambda widths: (widths <= 3).sum()),
        var_error=("var_error", "median"),
        var_coverage=("var_coverage", "median"),
        answered=("answered", "mean"),
    )
