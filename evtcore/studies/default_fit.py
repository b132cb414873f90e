"""The default fit against its rivals, on real data and on unfamiliar laws.

``evtcore study default-fit`` writes default-fit.csv, risk-measures.csv and whole-sets.csv. So does
``python -m evtcore.studies.default_fit [FOLDER]``, by default into data/results. The real data need
the extra ``studies``.
"""

import math
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from evtcore._checks import EvtWarning, Floats
from evtcore.estimators.baselines import ESTIMATORS, root_k
from evtcore.estimators.interface import Estimator
from evtcore.estimators.likelihood import gp_fit, gp_value_at_risk
from evtcore.estimators.quantiles import value_at_risk
from evtcore.fit import fit
from evtcore.sample import Sample
from evtcore.studies import contenders, families, real_data, risk_measures
from evtcore.studies._main import main
from evtcore.studies._plan import Job, Row, StudyPlan, stored_table
from evtcore.studies.laws import Law
from evtcore.studies.rules import PROB, RUNS, Rule, answers, own_rule, top_tenth

# Released notebooks pool the groups whose names end in "data", and those that end in "laws".
REAL = {
    "main data": real_data.MAIN,
    "further data": real_data.FURTHER,
    "untouched data": real_data.UNTOUCHED,
    "sealed sets": real_data.SEALED,
    "varied sets": real_data.VARIED,
}
LAWS = {
    "harder laws": families.HARDER,
    "untouched laws": families.UNTOUCHED,
    "light families": families.LIGHT,
    "untouched light families": families.UNTOUCHED_LIGHT,
}
# The groups that played no part in the design.
OUTSIDE = ("untouched data", "sealed sets", "untouched laws", "untouched light families")
# The last size of each shows how the error falls, and is run for the BASELINES alone.
REAL_SIZES, LAW_SIZES = (1000, 5000), (1000, 20_000, 200_000)
BASELINES = ("auto", "textbook", "Hill", "penalised")
# So are these groups, and at the first size only.
BRIEF = ("varied sets", "light families", "untouched light families")
MEASURED = (*OUTSIDE, "main data", "further data")  # also by risk_measures
SCORES, MEASURES, WHOLE_SETS = "default-fit.csv", "risk-measures.csv", "whole-sets.csv"


def _without_intervals(xi: float, var: float) -> tuple[float, ...]:
    if math.isnan(var):
        raise ValueError("the estimator has no answer")
    return xi, math.nan, math.nan, var, math.nan, math.nan


def _top_tenth(method: str, x: Floats, seed: int) -> tuple[float, ...]:
    """A generalised Pareto law, fitted to the excesses over the 90% quantile."""
    sample, k = Sample(x), top_tenth(x)
    var = gp_value_at_risk.batch(sample, PROB, method=method, k=k).item()
    return _without_intervals(gp_fit(sample, method=method, k=k)["xi"].item(), var)


def _penalised(x: Floats, seed: int) -> tuple[float, ...]:
    """The fit of Coles and Dixon to the same excesses."""
    xi, var = contenders.estimates("penalised ML", Sample(x), np.array([top_tenth(x)]), PROB)
    return _without_intervals(xi.item(), var.item())


def _at_root_k(estimator: Estimator, x: Floats, seed: int) -> tuple[float, ...]:
    sample, k = Sample(x), root_k(len(x))
    var = value_at_risk.batch(sample, PROB, estimator=estimator, k=k).item()
    return _without_intervals(estimator(sample, k=k).item(), var)


METHODS: dict[str, Rule] = {
    **{select: own_rule(select) for select in ("auto", "average", "stability", "plugin")},
    **{name: partial(_at_root_k, estimator) for name, estimator in ESTIMATORS.items()},
    "PORT-MP": partial(_top_tenth, "mp"),
    "textbook": partial(_top_tenth, "ml"),
    "penalised": _penalised,
    "sample quantile": lambda x, seed: _without_intervals(math.nan, np.quantile(x, 1 - PROB)),
}


def interval_score(low: Floats, high: Floats, truth: float) -> Floats:
    """Of 95% intervals: the width plus 40 times the miss, in logarithms. Lower is better."""
    low, high = np.log(low / truth), np.log(high / truth)
    return np.asarray(high - low + 40 * (np.maximum(low, 0) + np.maximum(-high, 0)))


def _coverage(low: Floats, high: Floats, truth: float) -> float:
    known = not math.isnan(low[0] + truth)
    return float(np.mean((low <= truth) & (truth <= high))) if known else math.nan


def score(scenario: Law, method: str) -> dict[str, float]:
    """Errors and coverages over the runs with an answer. The VaR's error is that of its log."""
    return _score(scenario, method, RUNS)


def _score(scenario: Law, method: str, runs: int) -> dict[str, float]:
    truth = scenario.var(PROB)
    with np.errstate(all="ignore"):
        rows = answers(scenario, METHODS[method], runs)
        if not len(rows):
            return {"answered": 0.0}
        xi, low, high, var, var_low, var_high = rows.T
        return {
            "answered": len(rows) / runs,
            "xi_bias": np.mean(xi - scenario.xi),
            "xi_rmse": np.mean((xi - scenario.xi) ** 2) ** 0.5,
            "xi_coverage": _coverage(low, high, scenario.xi),
            "xi_half_width": np.median(high - low) / 2,
            "var_bias": np.mean(np.log(var / truth)),
            "var_rmse": np.mean(np.log(var / truth) ** 2) ** 0.5,
            "var_coverage": _coverage(var_low, var_high, truth),
            "interval_score": np.mean(interval_score(var_low, var_high, truth)),
        }


def whole_set(data: Law) -> dict[str, object]:
    """Fit all of a set, in random order; count the values beyond the VaR, with 99.9% limits."""
    assert data.values is not None
    x = np.random.default_rng(0).permutation(data.values())
    low, high = stats.binom.interval(0.999, len(x), PROB)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EvtWarning)
        counts = {
            select: int(np.count_nonzero(x > fit(x, select=select).value_at_risk(PROB)))
            for select in ("auto", "average")
        }
    return {"case": data.name, "n": len(x), "low": int(low), "high": int(high), **counts}


def _rows(group: str, number: int, n: int, method: str, runs: int) -> list[Row]:
    law = (LAWS | REAL)[group][number].scenario(n).for_trial(runs / RUNS)
    labels: Row = {"group": group, "case": law.name, "n": n, "xi": law.xi, "method": method}
    return [labels | _score(law, method, runs)]


def _measure_rows(group: str, number: int, n: int, runs: int) -> list[Row]:
    law = (LAWS | REAL)[group][number].scenario(n)
    labels: Row = {"group": group, "case": law.name, "n": n}
    return [labels | row for row in risk_measures.score(law, runs)]


def _whole_set_rows(group: str, number: int) -> list[Row]:
    return [{"group": group} | whole_set(REAL[group][number])]


class Plan(StudyPlan):
    """A job for each case, size and method, for the further measures, and for each whole set.

    A quick check takes the first case of each group, and there some of the methods in turn.
    """

    name, full_runs = "default-fit", RUNS
    keys = {  # noqa: RUF012
        SCORES: ("case", "n", "method"),
        MEASURES: ("case", "n", "method", "measure"),
        WHOLE_SETS: ("case",),
    }

    def all_jobs(self) -> Iterator[Job]:
        """By case, then by size, then by method."""
        groups = LAWS | REAL
        full = [group for group in groups if group not in BRIEF]
        for group, cases in groups.items():
            sizes: tuple[int, ...] = REAL_SIZES if group in REAL else LAW_SIZES
            if group in BRIEF:
                sizes, sampled = sizes[:1], ["auto"]
            else:
                sampled = list(METHODS)[full.index(group) :: len(full)]
            for j, case in enumerate(cases):
                package = real_data.extra_package(case)
                for n in sizes:
                    for method in BASELINES if n == sizes[-1] else METHODS:
                        is_sampled = j == 0 and n == sizes[0] and method in sampled
                        rows = partial(_rows, group, j, n, method, self.runs)
                        yield Job(SCORES, rows, is_sampled, package)
                for n in risk_measures.SIZES if group in MEASURED else ():
                    is_sampled = (group, j, n) == ("untouched laws", 0, risk_measures.SIZES[0])
                    rows = partial(_measure_rows, group, j, n, self.runs)
                    yield Job(MEASURES, rows, is_sampled, package)
                if group in REAL:
                    yield Job(WHOLE_SETS, partial(_whole_set_rows, group, j), j % 4 == 0, package)


def run(folder: Path) -> None:
    """Run the whole study on all cores, and write its tables."""
    Plan().on_all_cores(folder)


def stored(folder: Path | None = None) -> pd.DataFrame:
    """The scores, with ``var_ratio`` to the textbook fit's RMSE and ``xi_ratio`` to Hill's."""
    scores = stored_table(Plan.name, SCORES, RUNS, folder)
    for name, baseline in (("var", "textbook"), ("xi", "Hill")):
        base = scores[f"{name}_rmse"].where(scores["method"] == baseline)
        base = base.groupby([scores["case"], scores["n"]]).transform("max")
        scores[f"{name}_ratio"] = scores[f"{name}_rmse"] / base
    return scores


def stored_whole_sets() -> pd.DataFrame:
    """The counts of :func:`whole_set`."""
    return stored_table(Plan.name, WHOLE_SETS, RUNS)


def stored_measures() -> pd.DataFrame:
    """The scores of :func:`evtcore.studies.risk_measures.score`."""
    return stored_table(Plan.name, MEASURES, RUNS)


def pooled(ratios: pd.Series) -> tuple[float, float, float]:
    """The geometric mean of one ratio for each case, and its 95% interval over such cases."""
    logs = np.log(ratios)
    low, high = stats.t.interval(0.95, len(logs) - 1, logs.mean(), logs.sem())
    return math.exp(logs.mean()), math.exp(low), math.exp(high)


def overview(scores: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Geometric means and worst cases over the rows, and how many coverages reach 85%."""

    def geometric(values: pd.Series) -> float:
        return float(np.exp(np.log(values).mean()))

    def covered(values: pd.Series) -> float:
        return float((values >= 0.85).sum()) if values.notna().any() else math.nan

    return scores.groupby(by, sort=False).agg(
        cases=("case", "size"),
        var_ratio=("var_ratio", geometric),
        var_worst=("var_ratio", "max"),
        var_bias=("var_bias", "mean"),
        var_covered=("var_coverage", covered),
        var_least=("var_coverage", "min"),
        interval_score=("interval_score", geometric),
        xi_ratio=("xi_ratio", geometric),
        xi_worst=("xi_ratio", "max"),
        xi_covered=("xi_coverage", covered),
        xi_least=("xi_coverage", "min"),
    )


if __name__ == "__main__":
    print(overview(stored(main(Plan, __doc__)), ["group", "n", "method"]).round(2).to_string())
