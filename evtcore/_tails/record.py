"""What the counts in a dependent series say of its quantiles, whatever tail is fitted to it."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammainc, ndtr, pdtrik

from evtcore._observed.base import Observed


class RecordBounds:
    """One-sided Poisson limits for a quantile, from how often the record passed each value.

    A widened interval rests on a few effective values, and may reach to quantiles that these
    counts refute. ``peaks`` are those of practically independent clusters, largest first.
    """

    def __init__(self, data: Observed, peaks: Sequence[float], inflation: float) -> None:
        self._data, self._peaks, self._inflation = data, peaks, inflation
        self._counts = np.arange(1, len(peaks) + 1)

    def floor(self, prob: float, risk: float) -> float:
        """The highest peak that too many clusters reached, but for a chance of ``risk``.

        Each cluster has an exceedance, so at most n prob clusters are due above the quantile.
        """
        plausible = np.count_nonzero(gammainc(self._counts, self._data.n * prob) >= risk)
        return self._peaks[plausible] if plausible < len(self._peaks) else -math.inf

    def ceiling(self, prob: float, risk: float) -> float:
        """The lowest value that too few others exceed, but for a chance of ``risk``.

        The exceedances count in groups as large as the inflation. Censoring may hide some.
        """
        data = self._data
        due = data.n * prob / self._inflation
        if len(data.bounds) or math.exp(-due) >= risk:
            return math.inf
        too_few = int(self._inflation * pdtrik(risk, due))
        return float(data.values[min(too_few, data.n - 1)])

    def narrowed(self, limit: float, prob: float, z: float) -> float:
        """A quantile's limit at z standard errors, moved in as far as the counts demand."""
        risk = float(ndtr(-abs(z)))
        return max(limit, self.floor(prob, risk)) if z < 0 else min(limit, self.ceiling(prob, risk))
