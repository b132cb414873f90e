"""The law below a fitted tail, which is read off the data."""

import math

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._observed.censored import Censored
from evtcore._observed.counted import Table
from evtcore._observed.runs import steps
from evtcore.sample import Sample, floor_nq

Data = Sample | Table | Censored


class Body:
    """The sample's own law. A limit lies z binomial standard errors from the estimate."""

    def __init__(self, data: Data, inflation: float) -> None:
        self._values, self._n, self._inflation = data.values, data.n, inflation

    def share(self, position: Ints) -> Floats:
        """The probability of exceeding the value at each position, from 0 for the largest."""
        return position / self._n

    def position(self, prob: float) -> int:
        """That of the value exceeded with this probability."""
        return floor_nq(self._n, prob)

    def size(self, position: Ints) -> Floats | float:
        """How many independent values would give the share there as precisely."""
        return self._n / self._inflation

    def quantile(self, prob: float, z: float) -> float:
        """The value exceeded with probability ``prob``."""
        error = math.sqrt(prob * (1 - prob) / self.size(np.array(self.position(prob))))
        return float(self._values[self.position(min(max(prob - z * error, 0), 1))])

    def _moved(self, position: Ints, z: float) -> Floats:
        """The inverse of :meth:`quantile`: the limit of Wilson's interval."""
        share, pull = self.share(position), z / self.size(position)
        root = np.sqrt(share * (1 - share) / self.size(position) + pull**2 / 4)
        return np.asarray(np.clip((share + z * (pull / 2 + root)) / (1 + z * pull), 0, 1))

    def _above(self, value: float) -> int:
        return len(self._values) - int(self._values[::-1].searchsorted(value, "right"))

    def exceedance(self, value: float, z: float) -> float:
        """The probability of exceeding a value."""
        return float(self._moved(np.array(self._above(value)), z))

    def excess(self, floor: float, ceiling: float, probs: tuple[float, float], z: float) -> float:
        """The integral between two probabilities of the quantile's part from floor to ceiling."""
        if floor >= ceiling or not (count := self._above(floor)):
            return 0.0
        values, edges = steps(self._values[:count])
        widths = np.diff(np.clip(np.r_[0, self._moved(edges[1:], z)], *probs))
        return float((np.minimum(values, ceiling) - floor) @ widths)


class KaplanMeier(Body):
    """The same for censored data, with Greenwood's variance."""

    def __init__(self, data: Censored, inflation: float) -> None:
        super().__init__(data, inflation)
        self._survival = data.survival
        at_risk = data.at_risk.astype(float)
        with np.errstate(all="ignore"):
            variance = np.cumsum(1 / (at_risk * (at_risk - 1))[::-1])[::-1]
            sizes = (1 / data.survival[:-1] - 1) / variance
        self._sizes = np.r_[np.where(np.isfinite(sizes), sizes, data.n), data.n] / inflation

    def share(self, position: Ints) -> Floats:
        return self._survival[position]

    def position(self, prob: float) -> int:
        found = self._survival.searchsorted(prob * (1 + 1e-12), "right") - 1
        return int(np.clip(found, 0, len(self._values) - 1))

    def size(self, position: Ints) -> Floats:
        return self._sizes[position]


def body_of(data: Data, inflation: float) -> Body:
    """The body that suits the data."""
    return KaplanMeier(data, inflation) if isinstance(data, Censored) else Body(data, inflation)
