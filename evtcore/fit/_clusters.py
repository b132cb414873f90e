"""Whether the extremes of a series cluster, and what that costs a fit.

The chapter "When extremes come in clusters" derives the inflation, and measures how well it works.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from evtcore._checks import Floats, Ints
from evtcore._guards.sorted_rows import is_arranged, rate_near_exceedances
from evtcore._time import in_order
from evtcore.estimators.baselines import root_k
from evtcore.estimators.extremal import intervals_path

LAGS, FALSE_ALARM = (1, 5, 25), 0.001  # of the test for clusters, and its size at each lag
LEAST = 1.2  # a smaller inflation widens an interval by under a tenth, and is ignored


@dataclass(frozen=True, kw_only=True)
class Clusters:
    """What the order of the values shows. The defaults are those of independent ones."""

    inflation: float = 1.0  # of the variance of an estimate from the tail
    extremal_index: float = 1.0
    error: float = 0.0  # the standard error of its logarithm
    arranged: bool = False  # the large values lie together, but not as those of a series do


def _close_pairs(times: Ints, lag: int) -> int:
    return int(np.sum(times.searchsorted(times + lag, "right") - np.arange(len(times)) - 1))


def _too_close(times: Ints, n: int, rate: float) -> bool:
    """Whether exceedances follow each other more often than at this rate, by a Poisson test."""
    lags = [lag for lag in LAGS if lag == 1 or 20 * lag <= n]
    found = np.array([_close_pairs(times, lag) for lag in lags])
    due = rate * len(times) * np.array(lags)
    return bool(np.any((found > due) & (gammainc(found, due) < FALSE_ALARM)))


def dispersion(times: Ints, n: int, block: int) -> float:
    """The variance of the count of exceedances in ``block`` rows, over that of independent ones.

    Two exceedances d rows apart share a fraction 1 - d / block of the blocks that hold either.
    """
    k, sums = len(times), np.r_[0, np.cumsum(times)]
    first, last = np.arange(1, k + 1), times.searchsorted(times + block)
    shared = np.sum((last - first) * (1 + times / block) - (sums[last] - sums[first]) / block)
    by_chance = (block - 1) * (n - (block + 1) / 3) / (n * (n - 1))
    surplus = shared - by_chance * k * (k - 1) / 2
    return float(1 + 2 * surplus / (k * (1 - k / n) * (1 - by_chance)))


def inflation(times: Ints, n: int) -> float:
    """The dispersion in long blocks: the largest, that no longer block contradicts.

    A block must outlast the clusters, but the longer it is the fewer there are, and the noisier
    the estimate. A wet season raises it in blocks of some months, and not in those of years.
    """
    blocks = np.unique(np.geomspace(2, max(n // 10, 2), 12).round().astype(int))
    found = np.array([dispersion(times, n, block) for block in blocks.tolist()])
    upper = found * np.exp(2 * np.sqrt(4 * blocks / (3 * n)))  # two standard errors up
    return float(np.minimum(found, np.minimum.accumulate(upper[::-1])[::-1]).max())


def exceedances(series: Floats, k: int) -> Ints:
    """When the values above the (k+1)-th largest come; with its ties, if those are many."""
    threshold = np.partition(series, -k - 1)[-k - 1]
    above = np.flatnonzero(series > threshold)
    return above if 2 * len(above) >= k else np.flatnonzero(series >= threshold)


def find_clusters(series: Floats, k: int | None = None, *, dated: bool = False) -> Clusters:
    """Judge a series by when its 3 sqrt(n) largest values come.

    Clusters often thin out higher up, so a fit at one level has its inflation measured at that k.
    Rows that are ``dated`` one by one cannot have been sorted by size, though they may trend.
    """
    n = len(series)
    times = exceedances(series, min(round(3 * math.sqrt(n)), n // 5))
    if 2 * len(times) > n or not _too_close(times, n, len(times) / n):
        return Clusters()
    if in_order(series):  # plainly no series, which needs no telling
        return Clusters()
    arranged = not dated and is_arranged(series)
    if arranged or not _too_close(times, n, rate_near_exceedances(series, times)):
        return Clusters(arranged=True)
    if k is not None:
        own = exceedances(series, min(max(k, math.isqrt(n)), n // 3))
        times = own if 2 * len(own) <= n else times
    if (factor := inflation(times, n)) < LEAST:
        return Clusters()
    level = root_k(n)
    # The mean size of a cluster cannot exceed the size of the one around a typical exceedance.
    theta = float(np.fmax(intervals_path(series, np.array([level]))[0], 1 / factor))
    return Clusters(inflation=factor, extremal_index=theta, error=math.sqrt(1.5 / (level * theta)))
