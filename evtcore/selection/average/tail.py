"""The quantiles of the weighted average of the tail models."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import roots_laguerre

from evtcore._observed.base import Observed
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z
from evtcore._tails.monotone import MonotoneLimits
from evtcore.estimators.baselines import root_k
from evtcore.selection.average.models import MIN_W

# A steep model, followed back from its anchor into the data, can sink to the base, where the error
# of ln(quantile - base) has no bound. So the error is worked out as if no model fell below this
# share of the lowest anchor's excess over the base.
FLOOR = 0.25


class AveragedTail(FittedTail):
    """It averages ln(quantile - base) over the models. ``Average`` defines the keywords."""

    intervals = "xi and VaR: the spread of the models, scaled to cover on textbook laws"
    allows_for_bias = True

    def __init__(
        self,
        data: Observed,
        choice: IndexEstimate,
        inflation: float,
        *,
        models: pd.DataFrame,
        base: float,
        unit: float,
        standard_error: float,
        calibration: float,
    ) -> None:
        super().__init__(data, choice, inflation)
        self._models, self._base, self._unit = models, base, unit
        self._standard_error, self._calibration = standard_error, calibration
        self._columns = models.to_numpy().T
        self._log_floor = np.log(FLOOR * (models["anchor"].min() - base) / unit)
        self._recent = lru_cache(self._log_excess)  # both limits ask at the same probabilities
        self._monotone = MonotoneLimits(self._moved_quantile)

    def interval(self, level: float) -> tuple[float, float]:
        margin = normal_z(level) * self._standard_error * math.sqrt(self.inflation)
        return max(self.choice.xi - margin, 0.0), self.choice.xi + margin

    @property
    def reach(self) -> float:
        return min(self.choice.k, root_k(self.choice.size)) / self.data.n

    def _log_excess(self, log_prob: float) -> tuple[float, float]:
        """The mean and the standard error of ln(quantile - base), in the working unit.

        In the mean, a model that has sunk counts with a thousandth of its excess over its shift,
        or with the floor if that is less, as it is for a shift far below the data.
        """
        weight, xi, k, shift, size, rho, beta, rank, anchor = self._columns
        log_rank = log_prob + math.log(self.data.n)
        distance = np.log(rank) - log_rank
        here, there = (
            1 - beta * np.exp(rho * (np.log(size) - r)) for r in (np.log(rank), log_rank)
        )
        bend = np.log(np.maximum(there, MIN_W) / here) / -rho
        own = np.log((anchor - shift) / self._unit) + xi * (distance + bend)
        offset = (shift - self._base) / self._unit
        logs = own + np.log(np.maximum(1 + offset * np.exp(-own), 0))
        mean = weight @ np.maximum(logs, np.minimum(own + math.log(1e-3), self._log_floor))
        held = np.maximum(logs, self._log_floor)
        # The models' disagreement is scaled as it is for the index; sampling noise is not.
        between = weight @ (held - weight @ held) ** 2
        slope = xi * (1 - offset * np.exp(-held))
        noise = weight @ (slope**2 * (distance**2 / k + 1 / (here**2 * rank)))
        return float(mean), math.sqrt(self._calibration**2 * between + noise)

    def _moved_quantile(self, distance: float, z: float) -> float:
        """The quantile at the distance ln(reach / prob), moved by z standard errors."""
        mean, error = self._recent(math.log(self.reach) - distance)
        return float(self._base + self._unit * np.exp(mean + z * math.sqrt(self.inflation) * error))

    def _far_quantile(self, prob: float, z: float) -> float:
        return self._monotone(math.log(self.reach) - math.log(prob), z)

    def _far_shortfall(self, prob: float) -> float:
        """Integrate the quantile over ln(prob), by Gauss-Laguerre against its known decay."""
        decay = 1 - self.choice.xi
        depths, weights = roots_laguerre(48)
        logs = np.array([self._log_excess(math.log(prob) - depth / decay)[0] for depth in depths])
        slope = self._models["weight"] @ self._models["xi"]
        terms = np.exp(logs - slope * depths / decay)
        return float(self._base + self._unit * weights @ terms / decay)
