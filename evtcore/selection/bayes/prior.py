"""The prior of the local index.

The *depth* of the value at rank i of m is d = ln(m / i), and the *local index* is the slope of
ln(value - origin) against the depth. Its logarithm is a trend, plus a departure from it:

- the trend is constant for a heavy tail, falls with ln(d) for a light one, and with d itself for a
  bounded one, whose quantiles then converge;
- the departure is a smooth Gaussian process, whose size falls like (i / k)^-rho towards the top.

So k is where the tail begins.
"""

from typing import NamedTuple

import numpy as np

from evtcore._checks import Floats, Ints


class Trend(NamedTuple):
    """A local index of ``median`` (d / PIVOT)^-power exp(-decay (d - PIVOT)) at the depth d."""

    shape: str
    probability: float
    median: float  # at the depth PIVOT
    spread: float  # the standard deviation of its logarithm
    power: float = 0.0
    decay: float = 0.0


PIVOT = 3.0  # the depth of the top 5%
TRENDS = (
    Trend("heavy", 0.45, 0.45, 0.5),  # returns, claims, cities, words: 95% have xi in 0.17 to 1.2
    Trend("heavy", 0.05, 2.0, 0.8),  # the few with no mean
    Trend("light", 0.35, 0.45, 0.8, power=1),  # exponential, normal, gamma, Weibull
    Trend("bounded", 0.10, 0.2, 0.8, decay=0.5),  # an extreme value index of about -1/2
    Trend("bounded", 0.05, 0.2, 0.8, decay=1),  # and of -1, as the uniform law has
)
RHOS = (-0.25, -0.5, -1.0)  # slow, middling and fast convergence
DEPARTURE = 0.25  # its standard deviation at rank k: this is what "begins" means
MOST_DEPARTURE = 3.0  # far below k, where the tail has no bearing on the data
FROM_ABOVE = 0.5  # its mean, in standard deviations: seven indices in ten fall to their trend
MEMORY = 2.0  # of its drifting half, in depth: a correlation of 0.68 over a tenfold rank

SHAPE, PROBABILITY, _MEDIAN, _SPREAD, _POWER, _DECAY = map(np.array, zip(*TRENDS, strict=True))


def departure(depth: Floats, begins: Floats, rho: Floats, memory: float) -> tuple[Floats, Floats]:
    """The mean and the covariance of the departure at each depth, and then in the limit.

    The tail of each model ``begins`` at a depth. Models are along the first axis.
    """
    size = DEPARTURE * np.exp(rho[:, None] * (depth - begins[:, None]))
    size = np.pad(size / np.hypot(1, size / MOST_DEPARTURE), ((0, 0), (0, 1)))
    depth = np.append(depth, depth[-1])
    apart = np.abs(depth[:, None] - depth) / memory
    correlation = (1 + (1 + apart) * np.exp(-apart)) / 2  # half is fixed, and half is Matern 3/2
    return FROM_ABOVE * size, size[:, :, None] * size[:, None] * correlation


def prior(depth: Floats, begins: Floats, rho: Floats, trend: Ints) -> tuple[Floats, Floats]:
    """The mean and the covariance of the log local index at each depth, and then of ln(xi).

    ``trend`` is each model's place in ``TRENDS``. Only a heavy tail has a use for the last entry.
    """
    mean, covariance = departure(depth, begins, rho, MEMORY)
    depth = np.append(depth, PIVOT)
    fall = np.outer(_POWER, np.log(depth / PIVOT)) + np.outer(_DECAY, depth - PIVOT)
    covariance += _SPREAD[trend, None, None] ** 2
    return mean + (np.log(_MEDIAN)[:, None] - fall)[trend], covariance
