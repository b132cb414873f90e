"""The law below a fitted tail, which is read off the data."""

import math

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._observed.base import Observed
from evtcore._observed.runs import count_above, steps


class EmpiricalDistribution:
    """The sample's own law, which for censored data is the Kaplan-Meier estimate.

    A limit lies z binomial standard errors from the estimate.
    """

    def __init__(self, data: Observed, inflation: float) -> None:
        self._data, self._inflation = data, inflation

    def _size(self, position: Ints) -> Floats | float:
        return self._data.effective_size(position) / self._inflation

    def quantile(self, prob: float, z: float) -> float:
        """The value exceeded with probability ``prob``."""
        data = self._data
        error = math.sqrt(prob * (1 - prob) / self._size(np.array(data.position(prob))))
        return float(data.values[data.position(min(max(prob - z * error, 0), 1))])

    def _survival(self, position: Ints, z: float) -> Floats:
        """The inverse of :meth:`quantile`: the limit of Wilson's interval."""
        share, size = self._data.survival(position), self._size(position)
        pull = z / size
        root = np.sqrt(share * (1 - share) / size + pull**2 / 4)
        return np.asarray(np.clip((share + z * (pull / 2 + root)) / (1 + z * pull), 0, 1))

    def exceedance(self, value: float, z: float) -> float:
        """The probability of exceeding a value."""
        return float(self._survival(np.array(count_above(self._data.values, value)), z))

    def excess(self, floor: float, ceiling: float, probs: tuple[float, float], z: float) -> float:
        """The integral between two probabilities of the quantile's part from floor to ceiling."""
        if floor >= ceiling or not (count := count_above(self._data.values, floor)):
            return 0.0
        values, edges = steps(self._data.values[:count])
        widths = np.diff(np.clip(np.r_[0, self._survival(edges[1:], z)], *probs))
        return float((np.minimum(values, ceiling) - floor) @ widths)
