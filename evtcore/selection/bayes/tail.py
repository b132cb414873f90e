"""Quantiles, and their intervals, from the mixture of models."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from scipy.special import log_ndtr, logsumexp

from evtcore._checks import Floats
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.ranks import RankGrid, geometric_ranks
from evtcore._observed.runs import Ordered
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z
from evtcore._tails.checks import Shapes
from evtcore.selection.bayes.models import Models, fit_models, midpoints

MOST_BEYOND = 500  # where more values than this lie beyond a quantile, the sample's own is as good
MISFIT = 2.0  # in standard deviations of a count: how far the fit may stray from its sample
SLACK = 0.5  # beyond z: to take the nearer of two limits at z itself would cover too seldom
Fitted = TypeVar("Fitted")


class MixtureTail(FittedTail, Generic[Fitted]):
    """A tail whose quantiles are the median plus an excess, which grows with the depth.

    The *growth* is the logarithm of that excess, in multiples of the first value's. That keeps it
    from overflowing. If extremes cluster, the limits reach to those of a fit to fewer values:
    dividing the log-likelihood leaves the prior its say, whereas to multiply z would also multiply
    the allowance for bias, which clusters do not change.
    """

    intervals = "xi and VaR: posterior quantiles, which allow for bias and for the choice of k"
    allows_for_bias = shows_baselines = True
    effect_of_cap = (
        "xi describes the values below it, and the VaR and expected shortfall stop at it. "
        "An interval may reach above it if the event is too rare for the sample to rule that out"
    )

    def __init__(
        self,
        data: Observed,
        choice: IndexEstimate,
        inflation: float,
        *,
        mixture: Fitted,
        median: float,
        unit: float,
        cap: float,
    ) -> None:
        super().__init__(data, choice, inflation)
        self._mixture, self._median, self._unit, self.cap = mixture, median, unit, cap

    @property
    @abstractmethod
    def _first_depth(self) -> float:
        """The depth at the reach."""

    @property
    @abstractmethod
    def _excess(self) -> float:
        """The first value's excess over the median, in the unit."""

    @property
    @abstractmethod
    def _floor(self) -> float:
        """The value at the reach, below which no estimate lies."""

    @property
    @abstractmethod
    def _discounted(self) -> Fitted:
        """The models, fitted with the likelihood that clusters leave."""

    @abstractmethod
    def _xi_limit(self, mixture: Fitted, z: float) -> float:
        """The posterior quantile of xi at the probability of a normal z."""

    @abstractmethod
    def _growth(self, mixture: Fitted, depth: Floats, z: float) -> Floats:
        """The growth at each depth: its estimate if z is 0, and otherwise its limit."""

    @property
    def _for_limits(self) -> list[Fitted]:
        return [self._mixture, self._discounted] if self.inflation > 1 else [self._mixture]

    def interval(self, level: float) -> tuple[float, float]:
        z = normal_z(level)
        ends = [self._xi_limit(each, end) for each in self._for_limits for end in (-z, z)]
        return min(*ends, self.choice.xi), max(*ends, self.choice.xi)

    @property
    def reach(self) -> float:
        return self.choice.size / self.data.n * math.exp(-self._first_depth)

    def _depth_of(self, prob: float) -> float:
        return max(math.log(self.choice.size / self.data.n) - math.log(prob), self._first_depth)

    @cached_property
    def _log_excess(self) -> float:
        return math.log(self._unit) + math.log(self._excess)

    def _value(self, mixture: Fitted, prob: float, z: float) -> float:
        grown = self._growth(mixture, np.array([self._depth_of(prob)]), z)
        return float(self._median + np.exp(self._log_excess + grown.item()))

    def _far_quantile(self, prob: float, z: float) -> float:
        estimate = min(max(self._value(self._mixture, prob, 0), self._floor), self.cap)
        if not z:
            return estimate
        outermost = max if z > 0 else min
        limit = outermost(self._value(each, prob, z) for each in self._for_limits)
        # A cap may have rare exceptions. It bounds the limit only if one would have been seen.
        if self.data.n * prob > -log_ndtr(-z):
            limit = min(limit, self.cap)
        # The true quantile of rounded data is a rounded value: reach out to the one it stands for.
        values = self.data.values
        place = len(values) - values[::-1].searchsorted(limit)
        near = np.clip([place - 1, place], 0, len(values) - 1)
        rounded = values[near][np.abs(values[near] - limit) < ties.step(values, near) / 2]
        return float(outermost(limit, estimate, *rounded))

    def _far_shortfall(self, prob: float) -> float:
        """Integrate the quantile over the depth, and add the power law beyond in closed form."""
        further = np.linspace(0, 40, 4001)
        depth = self._depth_of(prob) + midpoints(further)
        log_excess = self._log_excess + self._growth(self._mixture, depth, 0)
        bounds = np.maximum(np.array([self._floor, self.cap]) - self._median, 0)
        log_excess = np.clip(log_excess, *np.log(bounds))
        log_mass = np.log(-np.diff(np.exp(-further)))
        # The last step stands for all that follow it, as a geometric series.
        slope = 0.0 if self.cap < math.inf else self.far_index
        log_mass[-1] -= math.log(-math.expm1((slope - 1) * further[1]))
        mean = self._median + np.exp(logsumexp(log_excess + log_mass))
        return float(np.clip(mean, self._far_quantile(prob, 0), self.cap))


class PosteriorTail(MixtureTail[Models]):
    """The growth is tabulated at each of the top ranks, and from there out to the horizon."""

    panels = (0, 1, 2, 3, 4, 6, 16, 40)  # the sample's own limits leave kinks near the top

    @cached_property
    def shapes(self) -> Shapes:
        return self._for_limits[-1].shapes()

    @cached_property
    def far_index(self) -> float:
        """A tail that is probably light goes on as it ends, and any other with the index xi."""
        if not self._mixture.shapes().is_light:
            return self.choice.xi
        return self._last_slope(self._table(self._mixture, 0))

    @cached_property
    def _ranks(self) -> RankGrid:
        """Every rank within the reach, which ends above any point mass that is not a cap."""
        used = self._mixture.readings.grid.ranks
        in_masses = np.setdiff1d(geometric_ranks(len(self._values)), used)
        last = in_masses[in_masses > used[-1]].min(initial=MOST_BEYOND)
        first = used[used <= max(last, used[-1])][0]
        # Below a cap that holds more than that many values, there is no need of them all.
        ranks = np.unique(np.linspace(1, first, MOST_BEYOND).round().astype(int))[::-1]
        return self.data.rank_grid(len(self._values), ranks)

    @cached_property
    def _values(self) -> Ordered:
        return ties.usable(self.data.values)

    @cached_property
    def _depths(self) -> Floats:
        edges, of_ranks = self._mixture.depth, self._ranks.depth
        return np.r_[of_ranks, edges[edges > of_ranks[-1] + 1e-6]]

    @property
    def _first_depth(self) -> float:
        return float(self._depths[0])

    @property
    def _excess(self) -> float:
        return float(self._mixture.readings.top[0])

    @cached_property
    def _floor(self) -> float:
        return float(self._values[int(self._ranks.ranks[0]) - 1])

    @cached_property
    def _discounted(self) -> Models:
        with np.errstate(all="ignore"):
            return fit_models(self._mixture.readings.discounted(self.inflation))

    def _xi_limit(self, mixture: Models, z: float) -> float:
        return mixture.xi_limit(z)

    def _of_sample(self, z: float, inflation: float, *, is_ceiling: bool) -> Floats:
        """At each rank, the growth of the sample's own limit at z, rounded outwards.

        The square root of a Poisson count is nearly normal, with the standard deviation 1/2.
        """
        ranks, sd = self._ranks.ranks, self._ranks.rank_sd * math.sqrt(inflation)
        count = ranks * np.maximum(1 - z * sd / (2 * ranks), 0) ** 2
        position = np.floor(count) - 1 if is_ceiling else np.ceil(count)
        within = np.clip(position, 0, len(self._values) - 1).astype(int)
        excess = ties.unrounded(self._values, within) / self._unit - self._median / self._unit
        return np.where(position < 0, np.inf, np.log(np.maximum(excess / self._excess, 1e-300)))

    @cached_property
    def _tables(self) -> dict[tuple[bool, float], Floats]:
        return {}

    def _table(self, mixture: Models, z: float) -> Floats:
        """The growth at each of the depths, which never falls, and which the sample bears out.

        A smooth curve cannot follow a gap or a lump in the data. So it is held within MISFIT
        standard deviations of the sample's own quantile, or of its limit at z. Nor does a limit go
        where the count of larger values refutes it.
        """
        key = mixture is self._mixture, z
        if key not in self._tables:
            table = np.interp(self._depths, mixture.depth, mixture.growth(z))
            inflation, outermost = 1 if key[0] else self.inflation, max(MISFIT, abs(z) + SLACK)
            below, above = np.clip([z - MISFIT, z + MISFIT], -outermost, outermost)
            low = self._of_sample(below, inflation, is_ceiling=False)
            high = self._of_sample(above, inflation, is_ceiling=True)
            table[: len(low)] = np.clip(table[: len(low)], low, high)
            self._tables[key] = np.maximum.accumulate(table)
        return self._tables[key]

    def _last_slope(self, table: Floats) -> float:
        return float((table[-1] - table[-2]) / (self._depths[-1] - self._depths[-2]))

    def _growth(self, mixture: Models, depth: Floats, z: float) -> Floats:
        table, beyond = self._table(mixture, z), np.maximum(depth - self._depths[-1], 0)
        slope = self._last_slope(table) if z else self.far_index
        return np.asarray(np.interp(depth, self._depths, table) + slope * beyond)

    def _shifts(self) -> Floats:
        return self._median + self._mixture.readings.origins * self._unit
