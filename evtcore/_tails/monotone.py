"""Confidence limits that never fall as the quantile lies further out."""

from collections.abc import Callable

import numpy as np

from evtcore._checks import Floats

# Each is ln(reach / prob). The last is beyond the least probability that floating point holds.
DISTANCES = np.r_[0, np.geomspace(0.1, 750, 32)]


class MonotoneLimits:
    """Tightens ``quantile(distance, z)`` so that it rises with the distance ln(reach / prob).

    The true quantile rises. So its lower limit (z < 0) holds for all quantiles further out too,
    and its upper limit for all nearer ones. That gives the limit at ``DISTANCES``, and between two
    of them it is kept between its values there. A limit that rises is left as it is.
    """

    def __init__(self, quantile: Callable[[float, float], float]) -> None:
        self._quantile = quantile
        self._tightened: dict[float, Floats] = {}

    def _at_distances(self, z: float) -> Floats:
        if z not in self._tightened:
            limits = np.array([self._quantile(distance, z) for distance in DISTANCES])
            self._tightened[z] = (
                np.fmax.accumulate(limits) if z < 0 else np.fmin.accumulate(limits[::-1])[::-1]
            )
        return self._tightened[z]

    def __call__(self, distance: float, z: float) -> float:
        """The limit, or for z = 0 the estimate."""
        own = self._quantile(distance, z)
        if not z:
            return own
        after = DISTANCES.searchsorted(distance, "right")
        least, most = self._at_distances(z)[after - 1 : after + 1]
        return float(np.fmin(np.fmax(own, least), most))
