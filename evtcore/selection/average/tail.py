"""The quantiles of the weighted average of the tail models."""

import math

import numpy as np
import pandas as pd
from scipy.special import roots_laguerre

from evtcore._observed.base import Observed
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z
from evtcore.estimators.baselines import root_k
from evtcore.selection.average.models import MIN_W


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

    def interval(self, level: float) -> tuple[float, float]:
        margin = normal_z(level) * self._standard_error * math.sqrt(self.inflation)
        return max(self.choice.xi - margin, 0.0), self.choice.xi + margin

    @property
    def reach(self) -> float:
        return min(self.choice.k, root_k(self.choice.size)) / self.data.n

    def _log_excess(self, log_prob: float) -> tuple[float, float]:
        """The mean and the standard error of ln(quantile - base), in the working unit."""
        weight, xi, k, shift, size, rho, beta, rank, anchor = self._models.to_numpy().T
        log_rank = log_prob + math.log(self.data.n)
        distance = np.log(rank) - log_rank
        here, there = (
            1 - beta * np.exp(rho * (np.log(size) - r)) for r in (np.log(rank), log_rank)
        )
        bend = np.log(np.maximum(there, MIN_W) / here) / -rho
        own = np.log((anchor - shift) / self._unit) + xi * (distance + bend)
        rebased = np.maximum(1 + (shift - self._base) / self._unit * np.exp(-own), 1e-3)
        logs = own + np.log(rebased)
        mean = weight @ logs
        # The models' disagreement is scaled as it is for the index; sampling noise is not.
        between = weight @ (logs - mean) ** 2
        noise = weight @ ((xi / rebased) ** 2 * (distance**2 / k + 1 / (here**2 * rank)))
        return float(mean), math.sqrt(self._calibration**2 * between + noise)

    def _far_quantile(self, prob: float, z: float) -> float:
        mean, error = self._log_excess(math.log(prob))
        return float(self._base + self._unit * np.exp(mean + z * math.sqrt(self.inflation) * error))

    def _far_shortfall(self, prob: float) -> float:
        """Integrate the quantile over ln(prob), by Gauss-Laguerre against its known decay."""
        decay = 1 - self.choice.xi
        depths, weights = roots_laguerre(48)
        logs = np.array([self._log_excess(math.log(prob) - depth / decay)[0] for depth in depths])
        slope = self._models["weight"] @ self._models["xi"]
        terms = np.exp(logs - slope * depths / decay)
        return float(self._base + self._unit * weights @ terms / decay)
