"""Closed forms in the excesses over the threshold, which no shift of the data changes."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._observed.ties import resolution, ties_with_top
from evtcore.estimators._undefined import TIED, defined
from evtcore.estimators.interface import path_estimator
from evtcore.sample import Sample, Tail


@path_estimator
@shared
def pickands(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The estimator of Pickands (1975), from three order statistics, for an index of any sign.

    :math:`\log_2 \bigl((X_{(a)} - X_{(b)})/(X_{(b)} - X_{(k+1)})\bigr)` for :math:`k \ge 4`, with
    :math:`a = \lfloor k/4 \rfloor + 1` and :math:`b = \lfloor k/2 \rfloor + 1`. It is NaN where two
    of the three are equal. The paper has the ranks M, 2M and 4M. Ours are each one more at
    k = 4M, as in the R package mev, so that the threshold is that of the other estimators.

    It ignores any shift, so ``q`` only decides how far k can go.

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
    Pickands (1975). Statistical inference using extreme order statistics. *Annals of Statistics* 3,
    119-131.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.pickands([1, 3, 4, 12, 20], k=4).round(4).tolist()
    [1.415]
    """
    tail = x.tail(q)
    tail.require(5, "Pickands's estimator")
    ks = np.arange(1, tail.width)
    high, middle = (tail.values.take(ks // part, axis=-1) for part in (4, 2))
    path = np.log2((high - middle) / (middle - tail.values[..., 1:]))
    near = resolution(tail) * middle
    path[(high - middle <= near) | (middle - tail.values[..., 1:] <= near)] = np.nan
    return defined(tail, path, k, "two of its three order statistics are equal", first=4)


def pwm_tail(tail: Tail, k: ArrayLike | None) -> tuple[Floats, Floats]:
    """The index and the scale that probability-weighted moments give at the given ``k``."""
    top = tail.values[..., :1]
    gaps = (tail.values[..., :-1] - tail.values[..., 1:]) / top
    total = np.cumsum(gaps * tail.ranks, axis=-1)  # k a_0
    spread = np.cumsum(total[..., :-1], axis=-1)  # k (k-1) (a_0 - 2 a_1), with no subtraction
    path = np.empty_like(total)
    path[..., 1:] = 2 - tail.ranks[:-1] * total[..., 1:] / spread
    path[ties_with_top(tail)[..., :-1]] = np.nan
    xi = defined(tail, path, k, TIED, first=2)
    return xi, (1 - xi) * tail.select(total / tail.ranks, k) * top


@path_estimator
@shared
def pwm(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The generalised Pareto index by probability-weighted moments, of Hosking and Wallis (1987).

    With the excesses :math:`W_i = X_{(i)} - X_{(k+1)}`, let :math:`a_0` be the mean of :math:`W_i`
    and :math:`a_1` that of :math:`W_i (i-1)/(k-1)`. The estimate is :math:`2 - a_0/(a_0 - 2a_1)`,
    for :math:`k \ge 2`. These are the unbiased weights, as in the R package mev; the paper prefers
    a plotting position, (i - 0.65)/k.

    It never exceeds 1, so it is consistent only for :math:`\xi < 1`, and it is asymptotically
    normal only for :math:`\xi < 1/2`. It is NaN where the top k values are equal. It ignores any
    shift, so ``q`` only decides how far k can go. Its VaR is :func:`gp_value_at_risk` with
    ``method="pwm"``.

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
    Hosking and Wallis (1987). Parameter and quantile estimation for the generalized Pareto
    distribution. *Technometrics* 29, 339-349.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.pwm([1, 2, 4, 8], k=3).round(4).tolist()
    [0.1667]
    """
    return pwm_tail(x.tail(q), k)[0]
