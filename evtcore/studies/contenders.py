"""The estimators of the league table, each with the VaR that goes with it.

Each extrapolates along its own kind of tail: Pareto, by Weissman's formula; generalised Pareto, for
an index of any sign; extended Pareto, to first order; or truncated Pareto. Those that fit no scale
borrow the moment estimator's.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import exprel

from evtcore._checks import Floats, Ints
from evtcore.estimators._penalised import penalised_fit
from evtcore.estimators.any_sign import generalized_hill, mixed_moment
from evtcore.estimators.excesses import pickands
from evtcore.estimators.extended_pareto import epd
from evtcore.estimators.kernels import kernel
from evtcore.estimators.likelihood import _gp_tails, weighted_hill
from evtcore.estimators.moments import hill, moment
from evtcore.estimators.reduced_bias import (
    best_order,
    corrected_hill,
    corrected_mop_path,
    optimal_mop,
)
from evtcore.estimators.trimming import trimmed_hill, truncated_hill
from evtcore.sample import Sample

PORT = 0.25
Found = tuple[Floats, Floats]  # the index, and the VaR's excess over the threshold
# From a batch, q, k and the logarithm of r = k / (n prob).
Contender = Callable[[Sample, float | None, Ints, Floats], Found]
Formula = Callable[..., Floats]


def _threshold(x: Sample, q: float | None, k: Ints) -> Floats:
    return x.tail(q).select(x.tail(q).values[..., 1:], k)


def _growth(xi: Floats, reach: Floats) -> Floats:
    """(r^xi - 1) / xi: the excess of a generalised Pareto tail with the scale 1."""
    return np.asarray(reach * exprel(xi * reach))


def _weissman(formula: Formula, x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    xi = formula(x, q=q, k=k)
    return xi, _threshold(x, q, k) * np.expm1(xi * reach)


def _extended(x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """For rho = -1, the local index at t times the threshold's period is xi + 2 (H - xi) / t."""
    xi = epd.batch(x, q=q, k=k)
    bend = 2 * (hill.batch(x, q=q, k=k) - xi) * -np.expm1(-reach)
    return xi, _threshold(x, q, k) * np.expm1(xi * reach + bend)


def _truncated(x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """With the odds of the part cut off, estimated as in ``trDT`` of the R package ReIns."""
    xi, threshold = truncated_hill.batch(x, q=q, k=k), _threshold(x, q, k)
    beyond = (threshold / x.tail(q).values[..., :1]) ** (1 / xi)
    odds = np.maximum((beyond - 1 / (k + 1)) / (1 - beyond), 0)
    return xi, threshold * (((odds + 1) / (odds + np.exp(-reach))) ** xi - 1)


def _by_moments(formula: Formula, x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """The scale is X(k+1) H (1 - d), with d what the moment estimator adds to Hill's."""
    xi, first = formula(x, q=q, k=k), hill.batch(x, q=q, k=k)
    scale = _threshold(x, q, k) * first * (1 + first - moment.batch(x, q=q, k=k))
    return xi, scale * _growth(xi, reach)


def _pickands(x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """The tail passes through the median of the excesses."""
    xi, median = pickands.batch(x, q=q, k=k), x.values[..., k // 2] - x.values[..., k]
    return xi, median * _growth(xi, reach) / _growth(xi, np.log(k / (k // 2)))


def _generalised(method: str, x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """The tail that ``gp_value_at_risk`` fits by this method."""
    tails, _ = _gp_tails(x.tail(q), k, method, None)
    return tails[..., 0], tails[..., 2] * _growth(tails[..., 0], reach)


def _penalised(x: Sample, q: float | None, k: Ints, reach: Floats) -> Found:
    """The generalised Pareto tail of Coles and Dixon (1999)."""
    xi, scale = penalised_fit(x.tail(q), x.tail(q).levels(k))
    return xi, scale * _growth(xi, reach)


def _corrected_mop(x: Sample, *, q: float | None, k: Ints) -> Floats:
    tail = x.tail(q)
    return tail.select(corrected_mop_path(tail, best_order(tail, None), None), k)


PAPERS: dict[str, Contender] = {
    "H": partial(_weissman, hill.batch),
    "H*": partial(_weissman, optimal_mop.batch),
    "CH": partial(_weissman, corrected_hill.batch),
    "CHp": partial(_weissman, _corrected_mop),
    "WH": partial(_weissman, weighted_hill.batch),
    "ML": partial(_generalised, "ml"),
    "MP": partial(_generalised, "mp"),
}
RIVALS: dict[str, Contender] = {
    "moment": partial(_by_moments, moment.batch),
    "generalised Hill": partial(_by_moments, generalized_hill.batch),
    "mixed moment": partial(_by_moments, mixed_moment.batch),
    "biweight": partial(_by_moments, kernel.batch),
    "triweight": partial(_by_moments, partial(kernel.batch, kernel="triweight")),
    "Pickands": _pickands,
    "PWM": partial(_generalised, "pwm"),
    "penalised ML": _penalised,
    "EPD": _extended,
    "trimmed Hill": partial(_weissman, trimmed_hill.batch),
    "truncated Hill": _truncated,
}
PLAIN = PAPERS | RIVALS
IGNORE_SHIFTS = ("ML", "Pickands", "PWM", "penalised ML")
NAMES = (*PLAIN, *(f"{name}|{PORT}" for name in PLAIN if name not in IGNORE_SHIFTS))


def estimates(name: str, x: Sample, k: Ints, prob: float) -> tuple[Floats, Floats]:
    """The index and the VaR by one of ``NAMES``, with a row for each sample of the batch."""
    plain, _, q = name.partition("|")
    with np.errstate(all="ignore"):
        xi, excess = PLAIN[plain](x, float(q) if q else None, k, np.log(k / (x.n * prob)))
    return xi, x.values[..., k] + excess
