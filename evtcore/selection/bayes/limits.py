"""Quantiles of a mixture of the models' posteriors, each at the probability of a normal z.

Models are along the first axis, and have the probabilities ``weight``.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from evtcore._checks import Floats
from evtcore.selection.bayes.curves import growth

HALVINGS = 22  # of the bracket of a root; interpolation then doubles the digits


def xi_limit(weight: Floats, log_xi: Floats, error: Floats, z: float) -> float:
    """In each model ln(xi) is normal."""
    mean, error = log_xi[:, None], error[:, None]
    return math.exp(_solve(weight, mean + z * error, lambda x: (x - mean) / error, z).item())


def growth_limit(
    weight: Floats, rise: Floats, error: Floats, lead: Floats, share: Floats, z: float
) -> Floats:
    """That of the :func:`~.curves.growth`, for each column of ``rise`` and its ``error``.

    A rise is a sum of lognormal terms, so it is taken as lognormal. It is lengthened by ``lead``,
    the rise over one more unit of depth, to leave room for the error where it starts.
    """
    whole = rise + lead
    spread = error / whole

    def score(grown: Floats) -> Floats:
        own = growth(grown, 1 / share) + lead  # the inverse: each model's rise
        return np.log(np.maximum(own, 1e-300) / whole) / spread

    return _solve(weight, growth(whole * np.exp(z * spread) - lead, share), score, z)


def _solve(weight: Floats, own: Floats, score: Callable[[Floats], Floats], z: float) -> Floats:
    """Solve weight @ Phi(score(x)) = Phi(z) in each column, among the models' ``own`` roots."""
    side = -1.0 if z > 0 else 1.0  # work in the nearer tail, where Phi keeps its digits

    def gap(x: Floats) -> Floats:
        return np.asarray(side * (weight @ ndtr(side * score(np.sinh(x))) - ndtr(side * z)))

    # Beyond these, exp is 0 or infinite. On the scale of asinh, one wild model does no harm.
    low, high = np.arcsinh(np.clip([own.min(axis=0), own.max(axis=0)], -700, 1e4))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = np.where(gap(middle) < 0, (middle, high), (low, middle))
    below, above = gap(low), gap(high)
    part = np.divide(below, below - above, out=np.zeros_like(low), where=below < above)
    return np.asarray(np.sinh(low + np.clip(part, 0, 1) * (high - low)))
