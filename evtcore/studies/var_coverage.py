"""The coverage of the intervals of :mod:`evtcore.estimators.corrected_quantile`.

``DESIGN`` holds the pairs of a law and a q on which their k and exponent were chosen.
``RELATIVES`` were tried next, but belong to the same families. ``UNSEEN`` shares no family with
either, and is used only to report: do not tune on it.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from evtcore.estimators.corrected_quantile import corrected_var, same_level_var
from evtcore.models import EV, GP, Burr, Frechet, Model, Seed, Student
from evtcore.sample import Sample
from evtcore.studies import ml_bias_laws
from evtcore.studies.laws import Law


def _pairs(q: float, *models: Model) -> tuple[tuple[Law, float], ...]:
    return tuple((Law.from_model(model), q) for model in models)


DESIGN = (
    *_pairs(0.25, Frechet(0.25), Frechet(0.75), Frechet(1), EV(0.1), EV(0.25), GP(0.5)),
    *_pairs(0.25, Burr(0.5, -0.25), Burr(0.5, -2), Burr(0.75, -0.5), Student(4)),
    *_pairs(0.5, Student(2), Student(4)),
)
RELATIVES = (
    *_pairs(0.1, Student(3), Burr(0.25, -1)),
    *_pairs(0.25, Frechet(2), Burr(1, -0.25), GP(0.15)),
    *_pairs(0.5, Student(8)),
)
UNSEEN = tuple((law, 0.25) for law in ml_bias_laws.HELD_OUT)


def scores(pairs: Iterable[tuple[Law, float]], n: int, runs: int, rng: Seed) -> pd.DataFrame:
    """Score three 95% intervals for the VaR at prob = 1/(10 n), on fresh samples of each law.

    Returns
    -------
    DataFrame
        A row for each law, q and interval. The columns are the coverage, the median of the upper
        limit over the lower, and the root mean squared error of the estimate's logarithm.
    """
    rng, prob, rows = np.random.default_rng(rng), 0.1 / n, {}
    for law, q in pairs:
        if law.isf is None:
            raise ValueError(f"{law.name} has no known VaR to cover")
        batch, truth = Sample.batch(law.draw(runs * n, rng).reshape(runs, n)), law.isf(prob)
        intervals = {
            "plain": corrected_var(batch, prob, q=q, correction="index"),
            "factor": corrected_var(batch, prob, q=q),
            "one level": same_level_var(batch, prob, q=q),
        }
        for name, var in intervals.items():
            rows[law.name, q, name] = {
                "coverage": np.mean((var.lower < truth) & (truth < var.upper)),
                "width": np.median(var.upper / var.lower),
                "rmse": np.sqrt(np.mean(np.log(var.estimate / truth) ** 2)),
            }
    return pd.DataFrame(rows).T.rename_axis(["law", "q", "interval"])
