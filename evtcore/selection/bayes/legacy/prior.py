"""The prior of the earlier default, which had no bounded tails."""

import numpy as np

from evtcore._checks import Floats
from evtcore.selection.bayes.prior import (
    DEPARTURE as DEPARTURE,
    FROM_ABOVE as FROM_ABOVE,
    MOST_DEPARTURE as MOST_DEPARTURE,
    RHOS as RHOS,
    departure,
)

XI, XI_SPREAD = 0.4, 0.6  # the median of xi, and the spread of its log
MEMORY = 1.5
LIGHT = 1 / 6  # the prior probability that the tail has no power law
LIGHT_SCALE, POWER_SPREAD = 1.5, 0.4  # its local index is about 1.5 / d, to an uncertain power


def prior(depth: Floats, begins: Floats, rho: Floats, light: np.ndarray) -> tuple[Floats, Floats]:
    """The mean and the covariance of the log local index at each depth, and then of ln(xi)."""
    mean, covariance = departure(depth, begins, rho, MEMORY)
    depth = np.append(depth, depth[-1])
    power = POWER_SPREAD * np.log(depth / 3)
    covariance += XI_SPREAD**2 + light[:, None, None] * np.outer(power, power)
    return mean + np.where(light[:, None], np.log(LIGHT_SCALE / depth), np.log(XI)), covariance
