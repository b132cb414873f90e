"""How deep in the tail each order statistic lies, and how much it tells, for ``select="auto"``."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import digamma, polygamma

from evtcore._checks import Floats, Ints
from evtcore._observed.censored import Censored


def cells(size: int, ranks: Ints) -> tuple[Floats, Floats]:
    """The expected depth at each rank, and how many exponentials each rise between is worth."""
    depth = digamma(size + 1) - digamma(ranks)
    return depth, np.diff(depth) ** 2 / np.diff(polygamma(1, ranks))


@dataclass(frozen=True, kw_only=True)
class Rungs:
    """Where some order statistics lie. Their ranks fall, and count only uncensored values."""

    size: int
    ranks: Ints
    full_ranks: Ints  # what they would be with no censoring
    depth: Floats
    counts: Floats  # how many exponentials each rise to the next is worth
    worth: Floats  # one over the variance of each depth
    scatter: Floats  # the standard deviation of the depth, in ranks

    def discounted(self, inflation: float) -> "Rungs":
        """The same, if it takes ``inflation`` values to tell what one should."""
        return replace(self, counts=self.counts / inflation, worth=self.worth / inflation)


def complete(size: int, ranks: Ints) -> Rungs:
    """The rungs of a sample with no censoring."""
    depth, counts = cells(size, ranks)
    return Rungs(
        size=size,
        ranks=ranks,
        full_ranks=ranks,
        depth=depth,
        counts=counts,
        worth=ranks.astype(float),
        scatter=np.sqrt(ranks),
    )


def _mean_at_risk(data: Censored, used: int) -> Floats:
    """How many are at risk during the step up to each uncensored value, on a logarithmic scale.

    Those that are censored on the way count for their part of it. Without them, the few long steps
    at the top would seem too short.
    """
    values = data.values[:used]
    bounds = data.bounds[(data.bounds < values[0]) & (data.bounds > values[-1])]
    step = (-values).searchsorted(-bounds) - 1
    with np.errstate(all="ignore"):
        low, bound, high = np.log(
            np.array([values[step + 1], bounds, values[step]]) - values[used // 2]
        )
        parts = np.nan_to_num((bound - low) / (high - low), nan=0.5)  # below the median
    parts[bounds == values[step + 1]] = 0
    return data.at_risk[:used].astype(float) + np.bincount(step, parts, used)


def censored(data: Censored, used: int, ranks: Ints) -> Rungs:
    """The rungs among the ``used`` largest uncensored values.

    A step up to the next of them is an exponential over the number still at risk. With no
    censoring that number is the rank, and the sums below are those of :func:`cells`.
    """
    size, at_risk = round(data.n * data.survival[used]), _mean_at_risk(data, used)
    depth, variance = (np.cumsum(at_risk[::-1] ** -power)[::-1][ranks - 1] for power in (1, 2))
    worth = 1 / (variance + 1 / size)
    return Rungs(
        size=size,
        ranks=ranks,
        full_ranks=np.ceil(size * np.exp(-depth)).astype(int),
        depth=depth,
        counts=np.diff(depth) ** 2 / np.diff(variance),
        worth=worth,
        scatter=at_risk[ranks - 1] / np.sqrt(worth),
    )
