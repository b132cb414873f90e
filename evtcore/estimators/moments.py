"""Estimators built on means of the log-excesses: Hill, moment and mean of order p."""

import math

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, real
from evtcore._docstrings import shared
from evtcore._observed.ties import ties_with_top
from evtcore.estimators.interface import path_estimator
from evtcore.sample import Sample, Tail


def mean_excess(tail: Tail, terms: Floats, a: float | Floats, b: float | Floats) -> Floats:
    """Return (m - next) / (a + b m) at each k: m averages the first k terms, next follows them.

    Hill and every mean of order p have this form.
    """
    if tail.compiled:
        from evtcore._compiled import sums

        zero = np.zeros(len(terms))
        return sums.mean_excess(terms, zero + np.ravel(a), zero + np.ravel(b), tail.size[:, 0])
    path = np.cumsum(terms[..., :-1], axis=-1)
    path /= tail.ranks[: path.shape[-1]]
    scale = a + b * path if np.any(b) else a
    path -= terms[..., 1:]
    path /= scale
    return tail.masked(path)


def hill_path(tail: Tail) -> Floats:
    """Hill's estimator at every k."""
    return tail.memo("hill", lambda: mean_excess(tail, tail.logs, 1.0, 0.0))


def power_sums(mass: Floats, gap: Floats, order: int) -> list[Floats]:
    """At every k, the weighted sums of the powers 1 to ``order`` of gap_i + ... + gap_k, i <= k.

    ``mass`` is the running sum of the weights. The step to k adds one gap to every term, so by the
    binomial theorem each sum grows by positive amounts only, and nothing cancels.
    """
    sums: list[Floats] = []
    for j in range(1, order + 1):
        growth = mass * gap
        for r, lower in enumerate(sums, 1):
            growth[..., 1:] += math.comb(j, r) * lower[..., :-1]
            growth *= gap
        sums.append(np.cumsum(growth, axis=-1, out=growth))
    return sums


def log_moment_paths(tail: Tail, order: int) -> list[Floats]:
    """The mean powers M_1, ..., M_order of the log-excesses, at every k."""
    sums = power_sums(tail.ranks, tail.spacings / tail.ranks, order)
    return [tail.masked(total / tail.ranks) for total in sums]


def mop_path(tail: Tail, p: float | Floats, last: int | None = None) -> Floats:
    """The mean of order p from k = 1, at least up to ``last``; by default at every k.

    p is a number, or one number for each sample.
    """
    if np.all(np.abs(p) < 1e-100):
        return hill_path(tail)
    span = p * tail.logs[..., -1:]  # exponent of the last term; that of the first is 0
    terms = p * tail.logs[..., : (last or tail.width) + 1]
    if np.any(span > 600):  # the powers would overflow: sum them as logarithms
        log_mean = np.logaddexp.accumulate(terms[..., :-1], axis=-1)
        log_mean -= np.log(tail.ranks[:last])
        return tail.masked(-np.expm1(terms[..., 1:] - log_mean) / p)
    if np.any(np.abs(span) < 0.01):  # the powers are all near 1: keep their distance from it
        return mean_excess(tail, tail.math.expm1(terms), p, p)
    return mean_excess(tail, tail.math.exp(terms), 0.0, p)


def mop_head(tail: Tail, p: float, last: int | None) -> Floats:
    """:func:`mop_path` for one order, which a tail keeps until more of it is needed."""
    known: dict[float, Floats] = tail.memo("mop", dict)
    if p not in known or known[p].shape[-1] < min(last or tail.width, tail.width - 1):
        known[p] = mop_path(tail, p, last)
    return known[p]


def last_level(tail: Tail, k: ArrayLike | None) -> int | None:
    """How far a path must go to hold the given ``k``; None for all."""
    return None if k is None else int(tail.levels(k).max())


@path_estimator
@shared
def hill(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The estimator of Hill (1975), for a positive extreme value index.

    With :math:`X_{(1)}` the largest value,
    :math:`H(k) = \frac1k \sum_{i \le k} \ln (X_{(i)} / X_{(k+1)})`:
    equation (1.10) of Gomes et al. (n.d.).

    Parameters
    ----------
    $x
    $q
    $k

    Returns
    -------
    $path
        A whole path runs from k = 1 to m - 1, for m positive values or excesses.

    See Also
    --------
    corrected_hill : The same, less its leading bias.
    fit : Chooses k for you, and gives an interval.

    References
    ----------
    $[hill]

    $[araujo-santos]

    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.hill([1, 2, 4, 8]).round(4).tolist()
    [0.6931, 1.0397, 1.3863]
    """
    tail = x.tail(q)
    return tail.select(hill_path(tail), k)


@path_estimator
@shared
def moment(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The moment estimator of Dekkers et al. (1989), for an index of any sign.

    It is :math:`M_1 + 1 - \frac12 (1 - M_1^2/M_2)^{-1}`, with :math:`M_j` the mean j-th power of
    the log-excesses, and NaN where the top k values are equal, as at k = 1.

    Parameters
    ----------
    $x
    $q
    $k

    Returns
    -------
    $path

    References
    ----------
    $[dekkers-1989]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.moment([1, 2, 4, 8], k=3).round(4).tolist()
    [-1.1137]
    """
    tail = x.tail(q)
    m1, m2 = log_moment_paths(tail, 2)
    path = m1 + 1 - 0.5 / (1 - m1**2 / m2)
    return tail.select(np.where(~ties_with_top(tail)[..., :-1] & (m1**2 < m2), path, np.nan), k)


@path_estimator
@shared
def mop(x: Sample, p: float, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The mean-of-order-p estimator of Brilhante et al. (2013).

    :math:`H_p(k) = \frac1p \bigl(1 - 1 \big/ \frac1k \sum_{i \le k} (X_{(i)}/X_{(k+1)})^p\bigr)`,
    equation (1.5) of Gomes et al. (2016); p = 0 is Hill's estimator. Any real p has a value, but
    the estimator is consistent only for :math:`p < 1/\xi` and asymptotically normal for
    :math:`p < 1/(2\xi)`.

    Parameters
    ----------
    $x
    $p
    $q
    $k

    Returns
    -------
    $path

    See Also
    --------
    optimal_mop : Estimates the most efficient p.

    References
    ----------
    $[brilhante]

    $[port-mop-evi]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.mop([1, 2, 4, 8], p=1).round(4).tolist()
    [0.5, 0.6667, 0.7857]
    """
    tail = x.tail(q)
    return tail.select(mop_head(tail, real("p", p), last_level(tail, k)), k)
