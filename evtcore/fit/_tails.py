"""From a rule's choice to a law for the whole sample: a fitted tail, and the data below it."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.special import roots_laguerre

from evtcore import asymptotics
from evtcore._observed.censored import Censored
from evtcore.estimators.baselines import root_k
from evtcore.fit._body import Data, body_of
from evtcore.sample import Sample
from evtcore.selection.average import Average
from evtcore.selection.choice import Choice, normal_z
from evtcore.selection.tail_models import MIN_W


class FittedTail(ABC):
    """A subclass speaks for the probabilities up to ``reach``, and the sample for the others.

    Clusters multiply the variance of whatever is estimated by ``inflation``.
    """

    intervals: str  # how those of xi and of the VaR are made, for the summary
    cap = math.inf  # no estimate exceeds it

    def __init__(self, sample: Data, found: Choice, inflation: float = 1.0) -> None:
        self.sample, self.found, self.inflation = sample, found, inflation
        self.body = body_of(sample, inflation)

    @abstractmethod
    def interval(self, level: float) -> tuple[float, float]:
        """The confidence interval for xi."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """The largest exceedance probability that the fitted tail speaks for."""

    @abstractmethod
    def _far_quantile(self, prob: float, z: float) -> float:
        """:meth:`quantile`, within the reach."""

    @abstractmethod
    def _far_shortfall(self, prob: float) -> float:
        """:meth:`shortfall`, within the reach."""

    @property
    def has_mean(self) -> bool:
        """Whether the expected shortfall is finite."""
        return self.found.xi < 1 or self.cap < math.inf

    def quantile(self, prob: float, z: float = 0.0) -> float:
        """The value exceeded with probability ``prob``, moved by z standard errors."""
        with np.errstate(all="ignore"):
            fitted = self._far_quantile(min(prob, self.reach), z)
        return fitted if prob <= self.reach else min(self.body.quantile(prob, z), fitted)

    def quantile_interval(self, prob: float, level: float) -> tuple[float, float]:
        """The confidence interval for :meth:`quantile`."""
        z = normal_z(level)
        return self.quantile(prob, -z), self.quantile(prob, z)

    def shortfall(self, prob: float) -> float:
        """The mean beyond :meth:`quantile`, if there is one."""
        reach = self.reach
        with np.errstate(all="ignore"):
            beyond = self._far_shortfall(min(prob, reach))
        if prob <= reach:
            return beyond
        floor = self.quantile(prob)
        inside = self.body.excess(floor, self.quantile(reach), (reach, prob), 0)
        return floor + (reach * (beyond - floor) + inside) / prob


class WeissmanTail(FittedTail):
    """A Pareto tail beyond the (k+1)-th largest value, for every rule that picks one level."""

    intervals = "xi and VaR: the normal limit at the chosen k"

    def __init__(self, sample: Sample | Censored, found: Choice, inflation: float = 1.0) -> None:
        super().__init__(sample, found, inflation)
        tail = (sample.recorded if isinstance(sample, Censored) else sample).tail(found.q)
        self._shift, self._anchor = tail.shift.item(), tail.values[found.k]
        with np.errstate(all="ignore"):
            sigma = float(asymptotics.mop(found.xi, -1, found.p).sigma) / found.xi
        # The asymptotic standard deviation over xi. There is none from p xi = 1/2 on.
        self._sigma = math.inf if math.isnan(sigma) else sigma
        self._reach, self._worth = found.k / sample.n, found.k / inflation
        if isinstance(sample, Censored):
            above = np.array(np.count_nonzero(sample.values > sample.recorded.values[found.k]))
            self._reach = float(self.body.share(above))
            self._worth = self._reach * float(self.body.size(above))
            self._sigma = math.sqrt(self._worth * inflation / sample.known[: found.k].sum())

    def interval(self, level: float) -> tuple[float, float]:
        """Equation (5.1) of Gomes et al. (n.d.). It takes k as given, and the bias as zero."""
        xi, margin = self.found.xi, normal_z(level) * self._sigma / math.sqrt(self._worth)
        return xi / (1 + margin), xi / (1 - margin) if margin < 1 else math.inf

    @property
    def reach(self) -> float:
        return self._reach

    def _far_quantile(self, prob: float, z: float) -> float:
        distance = math.log(self.reach) - math.log(prob)
        from_index = self._sigma * distance if z and distance else 0.0  # sigma may be infinite
        spread = math.hypot(1, from_index) / math.sqrt(self._worth)
        log_excess = np.log(self._anchor) + self.found.xi * (distance + z * spread)
        return float(self._shift + np.exp(log_excess))

    def _far_shortfall(self, prob: float) -> float:
        return self._shift + (self._far_quantile(prob, 0) - self._shift) / (1 - self.found.xi)


class AveragedTail(FittedTail):
    """The weighted average of the tail models of ``select="average"``."""

    found: Average
    intervals = "xi and VaR: the spread of the models, scaled to cover on textbook laws"

    def interval(self, level: float) -> tuple[float, float]:
        margin = normal_z(level) * self.found.standard_error * math.sqrt(self.inflation)
        return max(self.found.xi - margin, 0.0), self.found.xi + margin

    @property
    def reach(self) -> float:
        return min(self.found.k, root_k(self.found.size)) / self.sample.n

    def _log_excess(self, log_prob: float) -> tuple[float, float]:
        """The mean and the standard error of ln(quantile - base), in the working unit."""
        weight, xi, k, shift, size, rho, beta, rank, anchor = self.found.models.to_numpy().T
        log_rank = log_prob + math.log(self.sample.n)
        distance = np.log(rank) - log_rank
        here, there = (
            1 - beta * np.exp(rho * (np.log(size) - r)) for r in (np.log(rank), log_rank)
        )
        bend = np.log(np.maximum(there, MIN_W) / here) / -rho
        own = np.log((anchor - shift) / self.found.unit) + xi * (distance + bend)
        rebased = np.maximum(1 + (shift - self.found.base) / self.found.unit * np.exp(-own), 1e-3)
        logs = own + np.log(rebased)
        mean = weight @ logs
        # The models' disagreement is scaled as it is for the index; sampling noise is not.
        between = weight @ (logs - mean) ** 2
        noise = weight @ ((xi / rebased) ** 2 * (distance**2 / k + 1 / (here**2 * rank)))
        return float(mean), math.sqrt(self.found.calibration**2 * between + noise)

    def _far_quantile(self, prob: float, z: float) -> float:
        mean, error = self._log_excess(math.log(prob))
        return float(
            self.found.base + self.found.unit * np.exp(mean + z * math.sqrt(self.inflation) * error)
        )

    def _far_shortfall(self, prob: float) -> float:
        """Integrate the quantile over ln(prob), by Gauss-Laguerre against its known decay."""
        decay = 1 - self.found.xi
        depths, weights = roots_laguerre(48)
        logs = np.array([self._log_excess(math.log(prob) - depth / decay)[0] for depth in depths])
        slope = self.found.models["weight"] @ self.found.models["xi"]
        terms = np.exp(logs - slope * depths / decay)
        return float(self.found.base + self.found.unit * weights @ terms / decay)
