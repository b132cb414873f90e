"""The default fit and two generalised Pareto fits, on small samples and on further measures.

It is a part of the study ``default-fit``. An error is the logarithm of an estimate over the truth.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import exprel

from evtcore._checks import EvtWarning, Floats, Ints, LightTailWarning
from evtcore.estimators._penalised import penalised_fit
from evtcore.estimators.likelihood import _gp_tails
from evtcore.fit import fit
from evtcore.sample import Sample, Tail
from evtcore.studies._plan import Row
from evtcore.studies.laws import Law
from evtcore.studies.rules import top_tenth

SIZES = (100, 200, 1000)
PROBS, SHORTFALL = np.array([1e-3, 1e-4]), 0.01
MEASURES = (*(f"VaR {prob:g}" for prob in PROBS), f"shortfall {SHORTFALL:g}")
FEWEST_BEYOND = 2  # values of a data set: with fewer beyond it, its quantile is little but its end


def _default(x: Floats) -> Floats:
    """The measures, and then whether the tail was said to be light."""
    with warnings.catch_warnings(action="ignore", category=EvtWarning):
        fitted = fit(Sample(x))
        is_light = any(each.category is LightTailWarning for each in fitted.diagnostics)
        return np.r_[fitted.value_at_risk(PROBS), fitted.expected_shortfall(SHORTFALL), is_light]


def _likeliest(tail: Tail, k: Ints) -> tuple[Floats, Floats]:
    tails, _ = _gp_tails(tail, k, "ml", None)
    return tails[..., 0], tails[..., 2]


def _top_tenth(index_and_scale: Callable[[Tail, Ints], tuple[Floats, Floats]], x: Floats) -> Floats:
    """The same from a generalised Pareto law above the 90% quantile, which gives no warning."""
    sample, k = Sample(x), top_tenth(x)
    tail = sample.tail(0)  # so that the threshold need not be positive
    xi, scale = (each.item() for each in index_and_scale(tail, tail.levels(k)))
    depth = np.log(k / (len(x) * np.r_[PROBS, SHORTFALL]))
    excess = scale * depth * exprel(xi * depth)
    excess[-1] = math.inf if xi >= 1 else (excess[-1] + scale) / (1 - xi)
    return np.r_[sample.values[k] + excess, math.nan]


METHODS: dict[str, Callable[[Floats], Floats]] = {
    "auto": _default,
    "textbook": partial(_top_tenth, _likeliest),
    "penalised": partial(_top_tenth, penalised_fit),
}


def _truths(law: Law) -> Floats:
    truths = np.array([*map(law.var, PROBS), law.shortfall(SHORTFALL)])
    if law.values is not None:
        truths[:-1][PROBS * len(law.values()) < FEWEST_BEYOND] = math.nan
    return truths


def _answers(method: Callable[[Floats], Floats], law: Law, runs: int) -> Floats:
    answers = np.full((runs, len(MEASURES) + 1), math.nan)
    for run in range(runs):
        try:
            answers[run] = method(law.sample(run))
        except ValueError:
            continue
    return answers


def score(law: Law, runs: int) -> list[Row]:
    """A row for each method and each measure whose truth is known.

    ``finite`` is the share of runs with a finite, positive estimate, and ``bias`` and ``rmse`` are
    over those. ``ratio`` is the RMSE over the textbook fit's, in the runs where both have one.
    ``light`` is the share of the default's fits with a ``LightTailWarning``.
    """
    truths, rows = _truths(law), []
    with np.errstate(all="ignore"):
        answers = {name: _answers(method, law, runs) for name, method in METHODS.items()}
        errors = {name: np.log(each[:, :-1] / truths) for name, each in answers.items()}
    for name, each in answers.items():
        light = _mean(each[:, -1])
        for j in np.flatnonzero(np.isfinite(truths)):
            own, textbook = errors[name][:, j], errors["textbook"][:, j]
            both = np.isfinite(own) & np.isfinite(textbook)
            row: Row = {"method": name, "measure": MEASURES[j], "finite": np.isfinite(own).mean()}
            row |= {"bias": _mean(own), "rmse": _mean(own**2) ** 0.5}
            ratio = _mean(own[both] ** 2) / (_mean(textbook[both] ** 2) or math.nan)
            rows.append(row | {"ratio": ratio**0.5, "light": light})
    return rows


def _mean(values: Floats) -> float:
    """That of the finite ones; NaN if there are none."""
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if finite.size else math.nan
