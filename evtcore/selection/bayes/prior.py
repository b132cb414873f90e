"""The prior of the local index.

The *depth* of the value at rank i of m is d = ln(m / i), and the *local index* is the slope of
ln(value - shift) against the depth. Its logarithm is a trend, plus a departure from it:

- the trend of a heavy tail is the constant ln(xi); that of a lighter one falls with ln(d);
- the departure is a smooth Gaussian process, whose size falls like (i / k)^-rho towards the top.

So k is where the tail begins.
"""

import numpy as np

from evtcore._checks import Floats

XI, XI_SPREAD = 0.4, 0.6  # the median of xi, and the spread of its log: 95% in 0.12 to 1.3
RHOS = (-0.25, -0.5, -1.0)  # slow, middling and fast convergence
DEPARTURE = 0.25  # its standard deviation at rank k: this is what "begins" means
MOST_DEPARTURE = 3.0  # far below k, where the tail has no bearing on the data
FROM_ABOVE = 0.5  # its mean, in standard deviations: seven indices in ten fall to their limit
MEMORY = 1.5  # of its drifting half, in depth: a correlation of 0.55 over a tenfold rank
LIGHT = 1 / 6  # the prior probability that the tail has no power law
# Such a tail has a local index of 1.5 / d, give or take XI_SPREAD, and the power of d is
# uncertain by this much. It is 1 for an exponential or Weibull tail, and 1/2 for a lognormal one.
LIGHT_SCALE, POWER_SPREAD = 1.5, 0.4


def prior(depth: Floats, begins: Floats, rho: Floats, light: np.ndarray) -> tuple[Floats, Floats]:
    """The mean and the covariance of the log local index at each depth, and then of ln(xi).

    The tail of each model ``begins`` at a depth. Models are along the first axis.
    """
    size = DEPARTURE * np.exp(rho[:, None] * (depth - begins[:, None]))
    size = np.pad(size / np.hypot(1, size / MOST_DEPARTURE), ((0, 0), (0, 1)))
    depth = np.append(depth, depth[-1])
    apart = np.abs(depth[:, None] - depth) / MEMORY
    correlation = (1 + (1 + apart) * np.exp(-apart)) / 2  # half is fixed, and half is Matern 3/2
    covariance = size[:, :, None] * size[:, None] * correlation
    power = POWER_SPREAD * np.log(depth / 3)  # it varies least at depth 3, the top 5%
    covariance += XI_SPREAD**2 + light[:, None, None] * np.outer(power, power)
    trend = np.where(light[:, None], np.log(LIGHT_SCALE / depth), np.log(XI))
    return trend + FROM_ABOVE * size, covariance
