"""The k from the flattest path of trimmed Hill estimators: Bladt et al. (2020)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import digamma

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._messages import option
from evtcore._observed.base import Observed
from evtcore.sample import Tail
from evtcore.selection.choice import Choice
from evtcore.selection.criterion import FEWEST, curve, hill_at, require_spread, settle, shown
from evtcore.selection.options import Options

RATIO = 2.62421  # of k* to Hill's best k, for rho = -1
TERMS = 90  # of a series whose ratio is below 0.63: the rest is less than rounding error


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Bab(Choice):
    r"""The outcome of ``select="bab"``, the rule of Bladt et al. (2020), for rho = -1.

    Of the k log-excesses, keep only the b largest. On a Pareto tail,

    .. math:: T(b, k) = \frac{\frac1b \sum_{i \le b} \ln (X_{(i)} / X_{(k+1)})}
        {1 + \sum_{j = b+1}^k 1/j}

    is unbiased for every b. Of m positive values or excesses, :math:`k^*` is the k from
    :math:`\lfloor m/5 \rfloor` to m - 1 at which :math:`T(1, k), \dots, T(k, k)` have the least
    variance; the smallest, on a tie. Then :math:`k = \lfloor k^*/2.62421 \rfloor`. So k lies
    between about 8% and 38% of m, however large the sample.

    The range, and the divisor k - 1 of the variance, are those of the R package mev. That needs
    m >= 50, where 20 will do here, and reports :math:`X_{(k)}` as the threshold, where the fitted
    tail starts from :math:`X_{(k+1)}`.

    Attributes
    ----------
    $choice
    variance : pandas.Series
        The variance of T over b, indexed by k.
    k_star : int
        :math:`k^*`, at which it is least.

    References
    ----------
    $[bladt]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="bab").details
    >>> details.k_star, details.k
    (253, 96)
    """

    variance: pd.Series
    k_star: int


def _variances(tail: Tail, means: Floats, drops: Floats, depths: Floats, first: int) -> Floats:
    """The variance at every k from ``first``, by running sums.

    T(b, k) is (means[b] + drops[k]) / (1 + depths[b] - depths[k]), with the depths measured from
    the last k. For w = 1/(1 + depths[b]), the division is a geometric series in w depths[k].
    Each of its terms is a function of b times one of k, and its ratio is at most about
    ln 5/(1 + ln 5).
    """
    k, drop, depth = tail.ranks[first - 1 :], drops[first - 1 :], depths[first - 1 :]
    w = 1 / (1 + depths)
    weights, power = w.copy(), np.ones(len(k))
    total, squares = np.zeros(len(k)), np.zeros(len(k))

    def running(terms: Floats) -> Floats:
        sums = np.cumsum(terms[first - 1 :])
        sums += terms[: first - 1].sum()
        return sums

    for p in shown(range(TERMS), tail, "bab"):
        weighted = weights * means
        once = running(weighted)
        linear = once + drop * running(weights)
        if p:  # the series of T^2 has the next power of w
            squares += p * power * (running(weighted * means) + drop * (once + linear))
            power *= depth
        total += power * linear
        weights *= w
    return (squares - total**2 / k).clip(0) / (k - 1)


def bab(tail: Tail) -> Bab:
    """Apply the rule, at a cost in proportion to m."""
    tail.require(FEWEST, option("select", "bab"))
    first = tail.width // 5
    require_spread(tail, first + 1, "bab")  # the first variance would be 0
    logs = tail.logs - tail.logs[first]  # so that means and drops seldom differ in sign
    means, drops = np.cumsum(logs[:-1]) / tail.ranks, -logs[1:]
    depths = digamma(tail.width) - digamma(tail.ranks + 1)  # sums of 1/j up to m - 1

    def exact(k: int) -> float:
        return float(np.var((means[:k] + drops[k - 1]) / (1 + depths[:k] - depths[k - 1]), ddof=1))

    variance = curve(_variances(tail, means, drops, depths, first), first, "variance")
    k_star = settle(variance, exact)
    return Bab(
        method="Hill, k by the variance of trimmed estimators",
        variance=variance,
        k_star=k_star,
        **hill_at(tail, math.floor(k_star / RATIO), "bab"),
    )


def choose(data: Observed, options: Options) -> Bab:
    """The rule, as ``fit`` calls it."""
    return bab(data.as_sample().tail(options.one_q()))
