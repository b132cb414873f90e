"""The extremal index: how much the extremes of a series cluster."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints, port_quantile
from evtcore._docstrings import shared
from evtcore._time import TimeIndex
from evtcore.estimators._undefined import as_explained_path
from evtcore.sample import MIN_SIZE, Sample, as_column, as_levels, as_series

UNLIKELY = 0.001  # a smaller chance that clusters crowd as they do refutes their estimated number


def _neighbours(times: Ints) -> tuple[Ints, Ints]:
    """For each time, the nearest on either side among those listed before it; -1 if none."""
    order = np.argsort(times)
    before, after, waiting = [-1] * len(times), [-1] * len(times), list[int]()
    for place in order.tolist():
        while waiting and waiting[-1] > place:
            after[waiting.pop()] = place
        before[place] = waiting[-1] if waiting else -1
        waiting.append(place)
    padded = np.append(times, -1)
    return padded[before], padded[after]


def _from_gaps(count: Ints, total: Floats, squares: Floats) -> Floats:
    """The intervals estimator, from the number of gaps, their sum and that of their squares."""
    spread = squares - 3 * total + 2 * count  # the sum of (T - 1)(T - 2): 0 if no gap is above 2
    theta = np.where(spread > 0, (total - count) ** 2 / spread, total**2 / squares) * 2 / count
    return np.asarray(np.minimum(theta, 1))


def _are_crowded(clusters: Floats, span: Floats) -> Floats:
    """Whether so many independent times would hardly all lie within this share of a record."""
    chance = span ** (clusters - 1) * (clusters - (clusters - 1) * span)  # the law of their range
    return np.asarray((span < 0.5) & (clusters > 1) & (chance < UNLIKELY))


def intervals_path(series: Floats, ks: Ints) -> Floats:
    """The intervals estimator at each k given. Each new exceedance splits a gap, or adds one."""
    most = int(ks.max())
    times = np.argpartition(-series, most)[: most + 1]
    times = times[np.argsort(-series[times])]
    before, after = _neighbours(times)
    left, right = np.where(before < 0, 0, times - before), np.where(after < 0, 0, after - times)
    splits = (left > 0) & (right > 0)
    total = np.cumsum(np.where(splits, 0, left + right))
    squares = np.cumsum(np.where(splits, -2 * left * right, (left + right) ** 2))
    gaps = (-series[times]).searchsorted(-series[times[ks]]) - 1  # a tie is no exceedance
    total, squares = total[gaps].astype(float), squares[gaps]
    ends = len(series) - total  # the gap from the last exceedance round to the first
    with np.errstate(all="ignore"):
        theta = _from_gaps(gaps, total, squares)
        with_ends = _from_gaps(gaps + 1, total + ends, squares + ends**2)
        crowded = _are_crowded(theta * (gaps + 1), (total + 1) / len(series))
    return np.where(gaps > 0, np.where(crowded, np.minimum(theta, with_ends), theta), np.nan)


@shared
def extremal_index(
    x: ArrayLike, *, q: float | None = None, k: ArrayLike | None = None
) -> pd.Series:
    r"""The intervals estimator of the extremal index, of Ferro and Segers (2003).

    The index is 1 if extremes come one at a time, and 1/4 if they come in clusters of four on
    average. With :math:`T` the gaps between the values above the (k+1)-th largest, the estimate is

    .. math:: \min\left(1, \frac{2\,\overline{(T-1)}^{\,2}}{\overline{(T-1)(T-2)}}\right),

    or 1 if no gap is above 2. It is NaN with fewer than two such values.

    That formula ignores the quiet time before the first exceedance and after the last, so it takes
    a single storm for many independent values. We depart from it where the exceedances span under
    half of the series, and as many clusters as it finds would do so with a chance below 0.001. The
    two quiet ends then count as one more gap. One storm gives about 2 / k: a sign of strong
    clustering, but no precise estimate.

    Parameters
    ----------
    x : array_like
        The whole series, in time order or indexed by dates. The order is taken as it is: in
        sorted data the estimate means nothing. Gaps are counted in values, with NaN left out.
    q : float, optional
        Changes nothing, since a PORT shift leaves every exceedance where it is.
    k : int or sequence of int, optional
        The numbers of top order statistics, from 1 to n - 1; all by default.

    Returns
    -------
    pandas.Series
        The estimates, which are above 0 and at most 1, indexed by k.

    References
    ----------
    $[ferro-segers]

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as ev
    >>> twice = np.repeat(ev.models.Frechet(0.5).sample(20_000, rng=1), 2)
    >>> ev.extremal_index(twice, k=1000).round(1).tolist()
    [0.5]
    """
    if isinstance(x, Sample):
        raise ValueError("a Sample has sorted its values; pass the series in time order")
    port_quantile(q)
    series = as_series(as_column(x)[TimeIndex.of(x).order])
    n = len(series)
    if n < MIN_SIZE:
        raise ValueError(f"the sample is too small: {n} value(s), fewer than {MIN_SIZE}")
    if series.min() == series.max():
        raise ValueError(f"the data are constant (all {series[0]:g}): there are no extremes")
    ks = np.arange(1, n) if k is None else as_levels(k)
    if ks.max() >= n:
        raise ValueError(f"k={ks.max()} is out of range: with {n} values, k runs from 1 to {n - 1}")
    path = intervals_path(series, ks)
    return as_explained_path("extremal_index", path, k, "fewer than two values above the threshold")
