"""Quantiles, and their intervals, from the mixture of models."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, logsumexp, ndtr

from evtcore._checks import BendWarning, Floats
from evtcore._messages import Diagnostic
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z
from evtcore.selection.bayes.mixture import Mixture, fit_mixture, growth, midpoints

MOSTLY_LIGHT = 0.8  # a larger posterior probability of no power law is a bend


class PosteriorTail(FittedTail):
    """Each model's quantile is the anchor, raised by the integral of its local index.

    Quantiles are worked out as the logarithm of their excess over the median, in the rule's unit,
    which keeps them from overflowing.
    """

    intervals = "xi and VaR: posterior quantiles, which allow for bias and for the choice of k"
    allows_for_bias = shows_baselines = True
    effect_of_cap = (
        "xi describes the values below it, and the VaR and expected shortfall stop at it. "
        "An upper limit passes it where an exception would be too rare to have been seen"
    )

    def __init__(
        self,
        data: Observed,
        choice: IndexEstimate,
        inflation: float,
        *,
        mixture: Mixture,
        unit: float,
        cap: float,
    ) -> None:
        super().__init__(data, choice, inflation)
        self._mixture, self._unit, self.cap = mixture, unit, cap
        self._median = float(mixture.points.median * unit)
        probability = mixture.probabilities()
        kept = probability > 1e-12
        self._probability = probability[kept] / probability[kept].sum()
        self._depth = mixture.depth[mixture.start :]
        self._index, self._error = mixture.index[kept, mixture.start :], mixture.error[kept]
        self._rise = mixture.rises()[kept]
        # The anchor's excess over the median, and as a share of that over each model's shift.
        excess = mixture.anchor - self._median / unit
        self._log_excess = math.log(unit) + math.log(excess)
        self._share = excess / (mixture.anchor - mixture.shift[kept])
        self._floor = float(data.values[mixture.rank - 1])

    def interval(self, level: float) -> tuple[float, float]:
        mixture, z = self._mixture, normal_z(level)
        mean, error = mixture.log_xi[~mixture.light], mixture.log_xi_error[~mixture.light]
        weight = mixture.probabilities(~mixture.light)
        low, high = (
            math.exp(
                _mixture_quantile(weight, mean + end * error, lambda x: (x - mean) / error, end)
            )
            for end in (-z, z)
        )
        return min(low, self.choice.xi), max(high, self.choice.xi)

    @property
    def reach(self) -> float:
        return self.choice.size / self.data.n * math.exp(-self._depth[0])

    def _depth_of(self, prob: float) -> float:
        return max(math.log(self.choice.size / self.data.n) - math.log(prob), self._depth[0])

    def _at(self, table: Floats, depth: Floats) -> Floats:
        """Interpolate each model's row, which has an entry at each edge; the last cell runs on."""
        cell = np.clip(self._depth.searchsorted(depth) - 1, 0, len(self._depth) - 2)
        part = (depth - self._depth[cell]) / np.diff(self._depth)[cell]
        return np.asarray(table[:, cell] + part * (table[:, cell + 1] - table[:, cell])).T

    def _mean_growth(self, depth: Floats) -> Floats:
        """The posterior mean of the growth, continued beyond the horizon with the index xi."""
        within = np.minimum(depth, self._depth[-1])
        mean = growth(self._at(self._rise, within), self._share) @ self._probability
        return np.asarray(mean + self.choice.xi * (depth - within))

    def _growth_limit(self, depth: float, z: float) -> float:
        """The posterior quantile of the growth at the probability of a normal z.

        A rise is a sum of lognormal terms, so it is taken as lognormal. It is counted from one
        unit of depth below the anchor, to leave room for the anchor's own error.
        """
        pivot = self._index[:, 0]
        rise = self._at(self._rise, np.array(depth)) + pivot
        spread = self._at(self._error, np.array(depth)) / rise

        def score(grown: float) -> Floats:
            own = growth(np.array(grown), 1 / self._share) + pivot  # the inverse: each model's rise
            return np.log(np.maximum(own, 1e-300) / rise) / spread

        own_limits = growth(rise * np.exp(z * spread) - pivot, self._share)
        return _mixture_quantile(self._probability, own_limits, score, z)

    def _value(self, grown: Floats | float) -> Floats:
        return np.asarray(self._median + np.exp(self._log_excess + grown))

    def _far_quantile(self, prob: float, z: float) -> float:
        depth = self._depth_of(prob)
        fitted = self._value(self._mean_growth(np.array(depth)))
        estimate = float(np.clip(fitted, self._floor, self.cap))
        if not z:
            return estimate
        limit = float(self._value(self._growth_limit(depth, z)))
        # A cap may have rare exceptions. It bounds the limit only if one would have been seen.
        if self.data.n * prob > -log_ndtr(-z):
            limit = min(limit, self.cap)
        # The true quantile of rounded data is a rounded value: reach out to the one it stands for.
        values = self.data.values
        place = len(values) - values[::-1].searchsorted(limit)
        near = np.clip([place - 1, place], 0, len(values) - 1)
        rounded = values[near][np.abs(values[near] - limit) < ties.step(values, near) / 2]
        return float((max if z > 0 else min)(limit, estimate, *rounded))

    def _far_shortfall(self, prob: float) -> float:
        """Integrate the quantile over the depth, and add the power law beyond in closed form."""
        first = self._depth_of(prob)
        further = np.linspace(0, 40, 4001)
        depth = first + midpoints(further)
        log_excess = self._log_excess + self._mean_growth(depth)
        bounds = np.maximum(np.array([self._floor, self.cap]) - self._median, 0)
        log_excess = np.clip(log_excess, *np.log(bounds))
        log_mass = np.log(-np.diff(np.exp(-further)))
        # The last step stands for all that follow it, as a geometric series.
        slope = 0.0 if self.cap < math.inf else self.choice.xi
        log_mass[-1] -= math.log(-math.expm1((slope - 1) * further[1]))
        mean = self._median + np.exp(logsumexp(log_excess + log_mass))
        return float(np.clip(mean, self._far_quantile(prob, 0), self.cap))

    def _shifts(self) -> Floats:
        return np.unique(self._mixture.shift) * self._unit

    def _check_shape(self) -> Diagnostic | None:
        if (diagnostic := super()._check_shape()) or self._mixture.light_share() <= MOSTLY_LIGHT:
            return diagnostic
        return Diagnostic(
            BendWarning,
            "the tail bends away from any power law: it keeps getting lighter up to the largest "
            "values. The VaR allows for that, but xi describes only the range of the data",
        )


class ClusteredTail(PosteriorTail):
    """The same estimates, with limits that reach to those of a fit to fewer independent values.

    Dividing the log-likelihood by the inflation leaves the prior its say. To multiply z instead
    would also multiply the allowance for bias, which clusters do not change.
    """

    @cached_property
    def _discounted(self) -> PosteriorTail:
        points = self._mixture.points
        with np.errstate(all="ignore"):
            mixture = fit_mixture(replace(points, grid=points.grid.discounted(self.inflation)))
        return PosteriorTail(
            self.data, self.choice, 1.0, mixture=mixture, unit=self._unit, cap=self.cap
        )

    def interval(self, level: float) -> tuple[float, float]:
        ends = [*super().interval(level), *self._discounted.interval(level)]
        return min(ends), max(ends)

    def _far_quantile(self, prob: float, z: float) -> float:
        own = super()._far_quantile(prob, z)
        return (max if z > 0 else min)(own, self._discounted._far_quantile(prob, z)) if z else own


def _mixture_quantile(
    weight: Floats, own: Floats, score: Callable[[float], Floats], z: float
) -> float:
    """Solve weight @ Phi(score(x)) = Phi(z). The root lies among the components' ``own`` ones."""
    side = -1.0 if z > 0 else 1.0  # work in the nearer tail, where Phi keeps its digits

    def gap(x: float) -> float:
        return float(side * (weight @ ndtr(side * score(x)) - ndtr(side * z)))

    low, high = np.clip([own.min(), own.max()], -700, 1e4)  # beyond these, exp is 0 or infinite
    if gap(low) >= 0:
        return float(low)
    return float(high if gap(high) <= 0 else brentq(gap, low, high, xtol=1e-13))
