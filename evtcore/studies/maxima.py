"""The yardstick for return levels: the EV law, also called the GEV, fitted to yearly maxima.

``prob`` is the chance that a year's maximum exceeds the return level.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox, gamma, lambertw

from evtcore._checks import Floats
from evtcore._tails.base import normal_z

INDICES = (-0.99, 1.5)  # searched: beyond either end, a small sample's likelihood has no maximum
SCALES = (-4.0, 3.0)  # their logarithms, in units of the interquartile range
GRID = 150


def by_moments(maxima: ArrayLike, prob: ArrayLike) -> Floats:
    """The return level by probability-weighted moments, or L-moments (Hosking et al., 1985)."""
    x = np.sort(np.asarray(maxima, float))
    below, n = np.arange(len(x)), len(x)
    b0, b1 = x.mean(), np.mean(x * below / (n - 1))
    b2 = np.mean(x * below * (below - 1) / ((n - 1) * (n - 2)))
    c = (2 * b1 - b0) / (3 * b2 - b0) - math.log(2) / math.log(3)
    xi = -7.8590 * c - 2.9554 * c**2
    scale = (2 * b1 - b0) / (gamma(1 - xi) * boxcox(2, xi))
    location = b0 - scale * (gamma(1 - xi) - 1) / xi
    return np.asarray(location + scale * boxcox(-1 / np.log1p(-np.asarray(prob)), xi))


def _profile(x: Floats, xi: Floats, log_scale: Floats) -> tuple[Floats, Floats]:
    """The log-likelihood at its best rate, and that rate; -inf where a value is out of range.

    The law is exp(-rate t(x)), with t(x) = (1 + xi x / scale)^(-1 / xi).
    """
    with np.errstate(all="ignore"):
        log_t = -np.log1p(xi[:, None] * x / np.exp(log_scale)[:, None]) / xi[:, None]
        rate = 1 / np.exp(log_t).mean(axis=1)
        likelihood = len(x) * (np.log(rate) - log_scale - 1) + (1 + xi) * log_t.sum(axis=1)
    return np.where(np.isfinite(likelihood), likelihood, -np.inf), rate


def by_likelihood(
    maxima: ArrayLike, prob: float, level: float = 0.95
) -> tuple[float, float, float]:
    """The return level by maximum likelihood, and its limits by the profile likelihood.

    The limits are the least and the greatest level of all the laws whose log-likelihood is within
    z^2 / 2 of the best. Those laws are sought on a grid of the index and the scale, which is then
    drawn in around them. The range of the third parameter is known in closed form.
    """
    low, median, high = np.quantile(np.asarray(maxima, float), [0.25, 0.5, 0.75])
    x, ranges = (np.asarray(maxima) - median) / (high - low), np.array([INDICES, SCALES])
    for _ in range(2):
        axes = np.linspace(ranges[:, 0], ranges[:, 1], GRID).T
        grid = np.array(np.meshgrid(*axes)).reshape(2, -1)
        likelihood, rate = _profile(x, *grid)
        slack = likelihood - likelihood.max() + normal_z(level) ** 2 / 2
        grid, rate, slack = grid[:, slack > 0], rate[slack > 0], slack[slack > 0]
        step = axes[:, 1] - axes[:, 0]
        near = np.c_[grid.min(axis=1) - step, grid.max(axis=1) + step]
        ranges = np.clip(near, ranges[:, :1], ranges[:, 1:])

    def levels(factor: Floats | float) -> Floats:
        growth = boxcox(factor * rate / -math.log1p(-prob), grid[0])
        return np.asarray(median + (high - low) * np.exp(grid[1]) * growth)

    # A factor f on the best rate costs n (f - 1 - ln f), which Lambert's function inverts.
    down, up = (-lambertw(-np.exp(-1 - slack / len(x)), branch).real for branch in (0, -1))
    return float(levels(1)[slack.argmax()]), float(levels(down).min()), float(levels(up).max())
