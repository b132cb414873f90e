"""The size and power of ``ml_bias_test``, and what choosing between ML and MP by it achieves.

``evtcore study ml-bias`` writes ml-bias.csv. So does
``python -m evtcore.studies.ml_bias [FOLDER]``, by default into data/results.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

from evtcore._checks import EvtWarning
from evtcore.estimators.likelihood import port_ml, port_mp
from evtcore.estimators.ml_bias import MLBiasResult, ml_bias_test
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.second_order import hall_level, parameters
from evtcore.sample import Sample
from evtcore.studies._main import main
from evtcore.studies._plan import Job, Row, StudyPlan, scaled, stored_table
from evtcore.studies.laws import Law
from evtcore.studies.league import compare
from evtcore.studies.ml_bias_laws import DEVELOPMENT, HELD_OUT

SIGNIFICANCE, RESAMPLES = 0.05, 50
# The number of runs at each sample size.
RUNS = {200: 1000, 1000: 1000, 3000: 1000, 10**4: 1000, 30_000: 400, 10**5: 400, 10**6: 100}
BOOTSTRAP_RUNS = {200: 200, 1000: 200, 3000: 100, 10**4: 100}
CHOICE_RUNS = {1000: 400, 10**4: 200, 10**5: 60}
GROUPS = {"held out": HELD_OUT, "development": DEVELOPMENT}
TABLE = "ml-bias.csv"


def _test(x: Sample, k: int | None = None) -> MLBiasResult | None:
    """The result, or None if the sample is refused."""
    with warnings.catch_warnings(action="ignore", category=EvtWarning):
        try:
            return ml_bias_test(x, k=k)
        except ValueError:
            return None


def _pvalue(result: MLBiasResult | None) -> float:
    return math.nan if result is None else result.pvalue


def bootstrap_pvalue(x: Sample, rng: np.random.Generator) -> float:
    """The obvious test: corrected Hill at Hall's k, plus rho, over its bootstrap error."""
    batch = Sample.batch(np.vstack([x.values, rng.choice(x.values, (RESAMPLES, x.n))]))
    tail = batch.tail()
    with np.errstate(all="ignore"):
        pair = parameters(tail, None)
        sums = tail.at(corrected_hill.batch(batch), hall_level(tail, pair) - 1) + pair.rho
    return float(2 * special.ndtr(-abs(sums[0, 0]) / np.nanstd(sums[1:], ddof=1)))


METHODS: dict[str, Callable[[Sample, int], float]] = {
    "default level": lambda x, _: _pvalue(_test(x)),
    "top quarter": lambda x, _: _pvalue(_test(x, x.n // 4)),
    "bootstrap": lambda x, run: bootstrap_pvalue(x, np.random.default_rng(run)),
}


def _row(law: Law, n: int, runs: int, measure: str, method: str) -> Row:
    labels = {"case": law.name, "side": law.side, "n": n, "runs": runs}
    return labels | {"measure": measure, "method": method}


def rejections(law: Law, n: int, runs: int, methods: list[str]) -> list[Row]:
    """The share of runs in which each method rejects. A refused sample is not a rejection."""
    samples = (Sample(law.independent_sample(n, run)) for run in range(runs))
    pvalues = [[METHODS[name](x, run) for name in methods] for run, x in enumerate(samples)]
    rows = []
    for name, own in zip(methods, np.transpose(pvalues), strict=True):
        share = np.mean(own < SIGNIFICANCE)
        scores = {"value": share, "error": math.sqrt(share * (1 - share) / runs)}
        refused = {"refused": np.isnan(own).mean()}
        rows.append(_row(law, n, runs, "rejected", name) | scores | refused)
    return rows


def choices(law: Law, n: int, runs: int) -> list[Row]:
    """The RMSE of MP, and of MP only after a rejection, over that of ML.

    The estimators stand each at the best k of a grid, which takes the true xi to find, and then
    both at the k of the test, which does not.
    """
    positive = n * np.mean(law.independent_sample(10**5, 0) > 0)
    grid = (0.85 * positive * 0.5 ** np.arange(0, 8, 0.5)).astype(int)
    grid = grid[grid >= 20]
    paths, rejected = [], []
    for run in range(runs):
        x = Sample(law.independent_sample(n, run))
        result = _test(x)
        ks = [*grid, result.k if result else n // 4]
        paths.append([port_ml.batch(x, k=ks), port_mp.batch(x, k=ks)])
        rejected.append(_pvalue(result) < SIGNIFICANCE)
    errors = np.array(paths) - law.xi  # run, estimator, k
    best = np.nanargmin((errors[..., :-1] ** 2).mean(axis=0), axis=1)  # where no run fails
    rows = []
    for measure, places in (("best levels", best), ("level of the test", [-1, -1])):
        ml, mp = errors[:, [0, 1], places].T
        both = np.isfinite(ml + mp)
        for method, own in (("MP", mp), ("by the test", np.where(rejected, mp, ml))):
            paired = compare(own[both], ml[both])
            ratio, noise = (paired.get(key, math.nan) for key in ("ratio", "noise"))
            scores = {"value": ratio, "error": ratio * noise}
            rows.append(_row(law, n, runs, measure, method) | scores | {"refused": 1 - both.mean()})
    return rows


def _rows(group: str, number: int, n: int, runs: int, methods: list[str]) -> list[Row]:
    """The rejections by these methods, or with none the choices."""
    law = GROUPS[group][number]
    rows = rejections(law, n, runs, methods) if methods else choices(law, n, runs)
    return [{"group": group} | row for row in rows]


class Plan(StudyPlan):
    """A job for each law, size and kind of test. A quick check takes two laws of each group."""

    name, full_runs = "ml-bias", max(RUNS.values())
    keys = {TABLE: ("case", "n", "measure", "method")}  # noqa: RUF012

    def all_jobs(self) -> Iterator[Job]:
        """By law, then by kind, then by size."""
        kinds = {
            "held out": [
                (RUNS, ["default level", "top quarter"]),
                (BOOTSTRAP_RUNS, ["bootstrap"]),
                (CHOICE_RUNS, []),
            ],
            "development": [({n: RUNS[n] for n in RUNS if n < 10**6}, ["default level"])],
        }
        for group, laws in GROUPS.items():
            for j in range(len(laws)):
                for sizes, methods in kinds[group]:
                    for n, runs in sizes.items():
                        rows = partial(_rows, group, j, n, scaled(runs, self.share), methods)
                        yield Job(TABLE, rows, j in (0, len(laws) - 1) and n == min(sizes))


def run(folder: Path) -> None:
    """Run the study, and write its table."""
    Plan().produce(Path(folder))


def stored() -> pd.DataFrame:
    """The table of the full-size run."""
    return stored_table(Plan.name, TABLE, Plan.full_runs)


if __name__ == "__main__":
    main(Plan, __doc__)
