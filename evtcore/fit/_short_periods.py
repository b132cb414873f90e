"""The limits of a return level so low that it is read off the data.

A sample's quantiles move in steps, so errors that are added on their scale give a limit that rises
and falls with the period. Here the errors are added on the scale of the probability.
"""

import math

from evtcore._tails.base import FittedTail
from evtcore.fit._clusters import Clusters


def shortest_fitted(tail: FittedTail, clusters: Clusters, z: float) -> float:
    """The period, in values, from which the level and this limit of it lie in the fitted tail."""
    return math.exp(-min(z, 0) * clusters.error) / (tail.reach * clusters.extremal_index)


def short_period_limit(tail: FittedTail, clusters: Clusters, values: float, z: float) -> float:
    """The quantile's own limit, at a probability moved by what the extremal index's error adds."""
    theta = clusters.extremal_index
    prob = 1 / (values * theta)
    of_count = math.sqrt(tail.inflation / (tail.data.n * prob))  # both are errors of a logarithm
    of_theta = min(clusters.error, -math.log(theta) / z) if z > 0 else clusters.error
    added = math.hypot(of_count, of_theta) - of_count
    return tail.quantile(min(prob * math.exp(-z * added), 1), z)
