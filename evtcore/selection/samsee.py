"""The smooth estimate of Hill's mean squared error (SAMSEE) of Schneider et al. (2021)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import fft

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._messages import option
from evtcore._observed.base import Observed
from evtcore.estimators.moments import log_moment_paths
from evtcore.sample import Tail
from evtcore.selection.choice import Choice
from evtcore.selection.criterion import FEWEST, curve, hill_at, least, require_spread, settle, shown
from evtcore.selection.options import Options

FIRST = 7  # the least K
NEAR = 64  # values of k below K, whose terms are added one by one


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Samsee(Choice):
    r"""The outcome of ``select="samsee"``, the rule of Schneider et al. (2021), for rho = -1.

    Let :math:`V(k) = M_2(k) / (2 H(k))`, with :math:`M_2` the mean squared log-excess. The bias
    :math:`b(k, K)` is the mean of :math:`H(k), \dots, H(K)` less that of :math:`H(1), \dots, H(K)`,
    and :math:`AD(K)` is the mean of :math:`(V(k) + b(k, K) - H(k))^2` over :math:`k \le K`. Of m
    positive values or excesses, :math:`K^*` is where AD is flattest, and the rule takes the k in
    :math:`1 < k < K^*` that minimises

    .. math:: (2 V(K^*) - H(K^*))^2 / k + 4\, b(k, K^*)^2.

    A tie goes to the smallest k. Where the k + 1 largest values are equal, V(k) is 0/0. We take
    0, its limit as those values draw together. If ten or more are equal, the rule has no answer.

    The R package mev has no V for such a tie. It also goes on with :math:`K^* - 1` in place of
    :math:`K^*`, so its k can differ.

    Attributes
    ----------
    $choice
    mse : pandas.Series
        The estimated mean squared error, indexed by k.
    roughness : pandas.Series
        The sum of :math:`|AD(K + j) - AD(K)| / |j|` over j = -2, -1, 1, 2, for K = 7, ..., m - 4.
    k_star : int
        :math:`K^*`, at which ``roughness`` is least.

    References
    ----------
    $[schneider]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="samsee").details
    >>> details.k_star, details.k
    (762, 92)
    """

    mse: pd.Series
    roughness: pd.Series
    k_star: int


def _bias(hill: Floats) -> Floats:
    """b(k, K) for k = 1, ..., K, where K is the length of the path."""
    means = np.cumsum(hill[::-1] - hill[-1]) / np.arange(1, len(hill) + 1)
    return means[::-1] - means[-1]


def _deviations(hill: Floats, gap: Floats) -> Floats:
    """AD at every K, from H and V - H. Its rounding error is that of the last K.

    With S the running sum of H, the term of k is gap(k) - S(K)/K + (S(K) - S(k - 1))/d, where
    d = K - k + 1. Multiplied out, the sum of its squares is made of convolutions with 1, 1/d and
    1/d^2. Their parts cancel most where d is small, and so those terms are added as they stand.
    """
    size = len(hill)
    d = np.arange(1.0, size + 1)
    sums = np.cumsum(hill - hill.mean())  # b ignores a constant, and the sums stay small
    before, mean = np.r_[0, sums[:-1]], sums / d
    total = np.zeros(size)
    for lag in range(min(NEAR, size)):
        stop = size - lag
        total[lag:] += (gap[:stop] - mean[lag:] + (sums[lag:] - before[:stop]) / (lag + 1)) ** 2
    if size > NEAR:
        far = size - NEAR
        gap, before, sums, mean = gap[:far], before[:far], sums[NEAR:], mean[NEAR:]
        length = fft.next_fast_len(2 * far, real=True)
        once, twice = (fft.rfft(d[NEAR:] ** -power, length) for power in (1, 2))

        def over(terms: Floats, kernel: Floats) -> Floats:
            return fft.irfft(fft.rfft(terms, length) * kernel, length)[:far]

        ones = np.ones(far)
        plain = np.cumsum(gap**2) - 2 * mean * np.cumsum(gap) + d[:far] * mean**2
        mixed = sums * over(gap, once) - over(gap * before, once)
        mixed -= mean * (sums * over(ones, once) - over(before, once))
        squares = sums * (sums * over(ones, twice) - 2 * over(before, twice))
        total[NEAR:] += plain + 2 * mixed + (squares + over(before**2, twice))
    return total / d


def _roughness(deviations: Floats) -> Floats:
    """How much AD changes around each K, but for two at either end."""
    size, middle = len(deviations), deviations[2:-2]
    changes = [np.abs(deviations[2 + j : size - 2 + j] - middle) / abs(j) for j in (-2, -1, 1, 2)]
    return np.sum(changes, axis=0)


def samsee(tail: Tail) -> Samsee:
    """Apply the rule, at a cost of m log m."""
    tail.require(FEWEST, option("select", "samsee"))
    require_spread(tail, FIRST + 3, "samsee")  # AD would be 0 around the first K
    hill, second = log_moment_paths(tail, 2)
    gap = np.divide(second, 2 * hill, out=np.zeros_like(hill), where=hill > 0) - hill

    @cache
    def deviation(top: int) -> float:
        return float(np.mean((gap[:top] + _bias(hill[:top])) ** 2))

    def exact(top: int) -> float:
        return _roughness(np.array([deviation(top + j) for j in range(-2, 3)])).item()

    # Each K comes from a path at most four times as long, lest the large sums drown the small.
    sizes = [tail.width - 2]
    while sizes[-1] > NEAR:
        sizes.append(sizes[-1] // 4)
    deviations = np.empty(sizes[0])
    for size in shown(sizes, tail, "samsee"):
        deviations[:size] = _deviations(hill[:size], gap[:size])
    roughness = curve(_roughness(deviations[FIRST - 3 :]), FIRST, "roughness", "K")
    top = settle(roughness, exact)
    jackknife = hill[top - 1] + 2 * gap[top - 1]
    errors = jackknife**2 / tail.ranks[:top] + 4 * _bias(hill[:top]) ** 2
    mse = curve(errors[1:-1], 2, "mse")
    return Samsee(
        method="Hill, k by SAMSEE",
        mse=mse,
        roughness=roughness,
        k_star=top,
        **hill_at(tail, least(mse), "samsee"),
    )


def choose(data: Observed, options: Options) -> Samsee:
    """The rule, as ``fit`` calls it."""
    return samsee(data.as_sample().tail(options.one_q()))
