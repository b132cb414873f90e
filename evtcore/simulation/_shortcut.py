"""A compiled way from a block of runs to its totals, for the estimators that most studies use.

They are Hill, corrected Hill and the mean of order p, and the VaR from each. In plain NumPy, the
checks and the passes over their paths cost more than the arithmetic. The tests hold both equal.
"""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore.estimators.interface import Estimator
from evtcore.estimators.moments import hill, mop, mop_head
from evtcore.estimators.quantiles import value_at_risk
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.second_order import SecondOrderLike, parameters
from evtcore.sample import Sample, as_levels

_NONE = np.empty((0, 0))
_ANCHORS = ("kth", "weissman")  # they extrapolate from X(k) and from X(k+1)


@dataclass(frozen=True, eq=False)
class Shortcut:
    """What one such estimator computes. An empty ``distance`` means the index, and not a VaR."""

    q: float | None
    p: float
    corrected: bool
    second_order: SecondOrderLike
    ks: Ints
    distance: Floats
    first: int

    def add(self, sample: Sample, truth: float, totals: Floats) -> None:
        """Add the block's count, errors and squared errors at each k."""
        from evtcore._compiled import errors

        tail = sample.tail(self.q)
        with np.errstate(all="ignore"):
            paths = mop_head(tail, self.p, self.ks[-1])
            correction = _NONE, _NONE
            if self.corrected:
                pair = parameters(tail, self.second_order)
                correction = pair.powers, pair.beta / (pair.rho - 1)
        extrapolation = self.distance, tail.values, self.first, np.ascontiguousarray(tail.shift)
        errors.add(totals, truth, self.ks, tail.size, paths, correction, extrapolation)


def _unwrap(estimator: Estimator) -> tuple[Estimator, dict[str, Any]]:
    if isinstance(estimator, functools.partial) and not estimator.args:
        return estimator.func, dict(estimator.keywords)
    return estimator, {}


def shortcut(estimator: Estimator, n: int) -> Shortcut | None:
    """None for any other estimator, and for odd arguments: the plain form names their fault."""
    function, given = _unwrap(estimator)
    k, q = given.pop("k", None), given.pop("q", None)
    ks = np.arange(1, n) if k is None else as_levels(k)
    distance, convention = np.empty(0), "weissman"
    if function is value_at_risk:
        distance = np.log(ks / n) - np.log(given.pop("prob"))
        convention = given.pop("convention", convention)
        function, inner = _unwrap(given.pop("estimator", hill))
        if given or inner.pop("k", None) is not None or (q is not None and "q" in inner):
            return None
        q, given = inner.pop("q", q), inner
    p = given.pop("p", None) if function is mop else 0.0
    second_order = given.pop("second_order", None) if function is corrected_hill else None
    if (
        function in (hill, corrected_hill, mop)
        and not given
        and convention in _ANCHORS
        and type(p) in (int, float, np.float64)
        and np.isfinite(p)
        and (np.diff(ks) > 0).all()
    ):
        corrected, first = function is corrected_hill, _ANCHORS.index(convention)
        return Shortcut(q, float(p), corrected, second_order, ks, distance, first)
    return None
