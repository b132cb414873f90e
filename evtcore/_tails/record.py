"""What the counts in a dependent series say of its quantiles, whatever tail is fitted to it."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import bdtrc, ndtr, pdtrik

from evtcore._observed.base import Observed


class RecordBounds:
    """One-sided confidence limits for a quantile, from how often the record passed each value.

    A widened interval rests on a few effective values, and may reach to quantiles that these
    counts refute. ``peaks`` has the highest cluster of each of some equal, practically independent
    blocks of the series, largest first; minus infinity stands for none.
    """

    def __init__(self, data: Observed, peaks: Sequence[float], inflation: float) -> None:
        self._data, self._peaks, self._inflation = data, peaks, inflation

    def floor(self, prob: float, risk: float) -> float:
        """The highest peak that too many blocks reached, but for a chance of ``risk``.

        Each cluster has an exceedance, so a block of b rows expects at most b prob clusters above
        the quantile. The number of blocks that have one is binomial.
        """
        blocks = len(self._peaks)
        chance = -math.expm1(-prob * self._data.n / blocks)
        plausible = int(np.count_nonzero(bdtrc(np.arange(blocks), blocks, chance) >= risk))
        return self._peaks[plausible] if plausible < blocks else -math.inf

    def ceiling(self, prob: float, risk: float) -> float:
        """The lowest value that too few others exceed, but for a chance of ``risk``.

        The exceedances count in groups as large as the inflation, and their number is Poisson.
        Censoring may hide some.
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
