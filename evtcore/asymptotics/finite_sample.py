"""The mean and the error of PORT-MOp in a sample of any size, by quadrature.

Given the PORT threshold and the value of rank k + 1, the k ratios are independent. The first two
moments of 1/T, for their mean power T, are then integrals of the k-th power of a Laplace
transform. No tail is expanded, so this referees the closed forms where k is small.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from evtcore._checks import Floats, floor_nq, integer, probability, real
from evtcore.asymptotics._grid import grid

# Trapezoidal rules, after changes of variable that make each integrand vanish fast at both ends.
_SHARES = special.expit(-np.arange(-21, 45, 0.75))  # a value's tail probability over the anchor's
_MASSES = _SHARES * (1 - _SHARES) / (_SHARES @ (1 - _SHARES))
_STEP = 0.25
_NODES = np.arange(-3.25, 4, _STEP)
_ARGUMENTS = np.exp(_NODES - np.exp(-_NODES))  # of the Laplace transform
_WIDTHS = _STEP * _ARGUMENTS * (1 + np.exp(-_NODES))
_LEAST_ORDER = 1e-2  # of p times a mean log-excess: below it, rounding hides the variance
_HIGHEST_LEVEL = 10**6  # and so it does above this k


class Moments(NamedTuple):
    """An estimator's mean and variance at each k."""

    mean: Floats
    variance: Floats

    def rmse(self, xi: float) -> Floats:
        """The root mean squared error against the true index."""
        return np.sqrt(self.variance + (self.mean - xi) ** 2)

    def times(self, factor: ArrayLike) -> "Moments":
        """Those of the estimator multiplied by a constant, as Hill's is by a fixed correction."""
        return Moments(self.mean * grid(factor), self.variance * grid(factor) ** 2)


def _beta_rule(a: ArrayLike, b: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """Nodes, along a new last axis, and weights for the mean over a beta law."""
    scores, weights = special.roots_hermitenorm(count)
    nodes = special.betaincinv(grid(a)[..., None], grid(b)[..., None], special.ndtr(scores))
    return nodes, weights / weights.sum()


class FiniteSample:
    """The law of the top PORT log-excesses of n independent values.

    Parameters
    ----------
    isf : callable
        The continuous law's value at each exceedance probability, for arrays.
    n : int
        The size of the sample.
    k : array_like
        Numbers of order statistics, from 1 to one less than that of excesses, and at most 1e6.
    q : float, optional
        PORT quantile, 0 <= q < 1. By default nothing is subtracted, and the law must be positive.

    Examples
    --------
    >>> from evtcore.asymptotics.finite_sample import FiniteSample
    >>> from evtcore.models import Pareto
    >>> FiniteSample(Pareto(0.5).isf, 1000, [25, 100]).mop(0).rmse(0.5).round(4).tolist()
    [0.1, 0.05]
    """

    def __init__(
        self, isf: Callable[[Floats], Floats], n: int, k: ArrayLike, q: float | None = None
    ) -> None:
        n = integer("n", n, 2)
        m = n if q is None else n - 1 - (0 if q == 0 else floor_nq(n, probability("q", q)))
        self._k = np.atleast_1d(grid(k))
        top = min(m - 1, _HIGHEST_LEVEL)
        if self._k.ndim > 1 or not np.all((self._k >= 1) & (self._k <= top)):
            raise ValueError(f"k must be a list of integers from 1 to {top}, got {k!r}")
        if q is None:
            beyond, outer, origin = np.ones(1), np.ones(1), np.zeros(1)
        else:
            beyond, outer = _beta_rule(m + 1, n - m, 3)
            origin = isf(beyond)
        anchor, inner = _beta_rule(self._k + 1, m - self._k, 5)
        # The axes are the level, the anchor X(k + 1), the PORT threshold and a value above both.
        probs = (anchor[..., None] * beyond)[..., None] * np.r_[1, _SHARES]
        excesses = isf(probs) - origin[:, None]
        if not np.all(np.isfinite(excesses) & (excesses > 0)):
            raise ValueError("the law's top values are not all positive and finite; pass q")
        self._logs = np.log(excesses[..., 1:] / excesses[..., :1])
        self._weights = np.outer(inner, outer)

    def mop(self, p: float) -> Moments:
        """The moments of the mean of a fixed order p >= 0; the order 0 is Hill's estimator."""
        p, k = real("p", p), self._k[:, None, None]
        mean = self._logs @ _MASSES
        if p == 0:
            variance = (self._logs**2 @ _MASSES - mean**2) / k
        elif p * mean.max() < _LEAST_ORDER:
            raise ValueError(f"p must be 0, or positive and not tiny, got {p:g}")
        else:
            powers = np.exp(np.minimum(p * self._logs, 600)) / k[..., None]
            lost = -np.expm1(-_ARGUMENTS[:, None] * powers[..., None, :]) @ _MASSES
            transform = np.exp(k[..., None] * np.log1p(-np.minimum(lost, 1 - 1e-16)))
            first, second = transform @ _WIDTHS, transform @ (_WIDTHS * _ARGUMENTS)
            mean, variance = (1 - first) / p, (second - first**2) / p**2
        overall = np.tensordot(mean, self._weights)
        spread = variance + (mean - overall[:, None, None]) ** 2
        return Moments(overall, np.tensordot(spread, self._weights))
