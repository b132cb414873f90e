"""A few order statistics, evenly spaced in depth, that stand for the top third of a sample.

The *depth* of a value is minus the logarithm of the probability of exceeding it. By Rényi's
representation, the rise in depth from the (i+1)-th largest value to the i-th is a standard
exponential over i. A rise over several ranks is a sum of such terms, so nearly a gamma variable.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import digamma, polygamma

from evtcore._checks import Floats, Ints
from evtcore._compat import Stored
from evtcore._observed import ties
from evtcore._observed.runs import Ordered

SHARE = 1 / 3  # of the sample is used: well clear of the median, which is one of the shifts
CELL = 0.4  # the depth between the order statistics used; pooling them loses 1% of the information


def geometric_ranks(size: int) -> Ints:
    """Ranks in geometric steps, from a third of the sample down to 1."""
    steps = np.arange(0, math.log(size) + 1, CELL)
    return np.unique(np.round(SHARE * size * np.exp(-steps)).astype(int))[::-1] + 1


def in_point_mass(ordered: Ordered, ranks: Ints) -> np.ndarray:
    """Whether each rank lies in a point mass that fills a whole step, such as a cap."""
    start, stop = ties.block(ordered, ranks - 1)
    return np.asarray(ties.is_point_mass(ordered, ranks - 1) & (stop > math.exp(CELL) * start))


def ranks_used(ordered: Ordered) -> Ints:
    """The geometric ranks, less those in a point mass, which would pass for an index of zero."""
    ranks = geometric_ranks(len(ordered))
    ranks = ranks[~in_point_mass(ordered, ranks)]
    if len(ranks) < 2:
        raise ValueError(
            f"ties hide the tail: most of the top third equal {ordered[len(ordered) // 6]:g}; "
            "if that is a cap, too few values are left below it"
        )
    return ranks


@dataclass(frozen=True, kw_only=True)
class RankGrid(Stored):
    """Where some order statistics lie. Their ranks fall, and count only uncensored values."""

    size: int
    ranks: Ints
    full_ranks: Ints  # what they would be with no censoring
    depth: Floats  # its expected value at each rank
    gamma_shape: Floats  # of the rise in depth from each rank to the next
    precision: Floats  # one over the variance of each depth
    rank_sd: Floats  # the standard deviation of each depth, in ranks

    def discounted(self, inflation: float) -> "RankGrid":
        """The same, if it takes ``inflation`` values to tell what one should."""
        return replace(
            self, gamma_shape=self.gamma_shape / inflation, precision=self.precision / inflation
        )


def cells(size: int, ranks: Ints) -> tuple[Floats, Floats]:
    """The expected depth at each rank of a complete sample, and the gamma shape of each rise."""
    depth = digamma(size + 1) - digamma(ranks)
    return depth, np.diff(depth) ** 2 / np.diff(polygamma(1, ranks))


def complete_grid(size: int, ranks: Ints) -> RankGrid:
    """The grid of a sample with no censoring."""
    depth, gamma_shape = cells(size, ranks)
    return RankGrid(
        size=size,
        ranks=ranks,
        full_ranks=ranks,
        depth=depth,
        gamma_shape=gamma_shape,
        precision=ranks.astype(float),
        rank_sd=np.sqrt(ranks),
    )
