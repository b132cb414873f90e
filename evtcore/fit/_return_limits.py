"""Limits of a return level that rise with the period, though the extremal index errs too."""

import math
from collections.abc import Callable

import numpy as np

from evtcore._tails.base import FittedTail
from evtcore._tails.monotone import MonotoneLimits
from evtcore.fit._clusters import Clusters

ReturnLevel = Callable[[FittedTail, Clusters, float, float], float]  # of the period in values, z
LONGEST = 690.0  # the logarithm of a period that floating point still holds


def _from_the_data(tail: FittedTail, clusters: Clusters, values: float, z: float) -> float:
    """A sample's quantiles move in steps, so the errors are added on the probability's scale."""
    theta = clusters.extremal_index
    prob = 1 / (values * theta)
    of_count = math.sqrt(tail.inflation / (tail.data.n * prob))  # both are errors of a logarithm
    of_theta = min(clusters.error, -math.log(theta) / z) if z > 0 else clusters.error
    added = math.hypot(of_count, of_theta) - of_count
    return tail.quantile(min(prob * math.exp(-z * added), 1), z)


def rising(
    fitted: ReturnLevel, tail: FittedTail, clusters: Clusters, values: float, z: float
) -> float:
    """The ``fitted`` limit, made monotone; for periods too short for it, one read off the data."""
    if not (z and clusters.error):
        return fitted(tail, clusters, values, z)
    # The logarithm of the period from which the level and its limit lie in the fitted tail.
    start = -math.log(tail.reach * clusters.extremal_index) - min(z, 0) * clusters.error

    def at(distance: float, z: float) -> float:
        with np.errstate(all="ignore"):
            return fitted(tail, clusters, math.exp(min(start + distance, LONGEST)), z)

    key = clusters.extremal_index, clusters.error, z
    limits = tail.return_limits.setdefault(key, MonotoneLimits(at))
    if (distance := math.log(values) - start) >= 0:
        return limits(min(distance, LONGEST), z)
    return min(_from_the_data(tail, clusters, values, z), limits(0, z))
