"""Tell rows that were sorted, or grouped by size, from a series whose extremes cluster.

Both have their large values close together. But sorting takes no information from a sample.
"""

import math

import numpy as np
from scipy.optimize import isotonic_regression

from evtcore._checks import Floats, Ints
from evtcore._guards.random_walk import is_random_walk

STRETCH = 50  # values: no cluster is expected to hold so many of the largest
MOST = 200_000  # rows judged, evenly spaced, where the measure allows it
PARTS = 20  # of a record, in which a trend is looked for
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fall evenly between whole numbers


def _spaced(series: Floats) -> Floats:
    return series[:: math.ceil(len(series) / MOST)]


def _sorted_in_groups(series: Floats) -> bool:
    """Whether the values move one way, but for rare steps back, or ones across the median."""
    series = series[np.r_[True, series[1:] != series[:-1]]]
    rises, high = series[1:] > series[:-1], series > np.median(series)
    back = rises if rises.mean() < 0.5 else ~rises
    return bool(back.mean() < 0.02 or (back.mean() < 0.3 and np.diff(high)[back].mean() > 0.75))


def _has_a_class_boundary(series: Floats) -> bool:
    """Whether the values above some threshold fill a few long stretches, or ones with sharp edges.

    In a series, a higher one has fewer stretches above it. Within a class, it breaks them up.
    """
    n, rising = len(series), np.sort(series)
    thresholds = rising[::-1][: n // 2]
    above = n - rising.searchsorted(thresholds, "right")
    joined = n - 1 - np.sort(np.minimum(series[1:], series[:-1])).searchsorted(thresholds, "right")
    stretches = above - joined
    if np.any((above >= n // 20) & (stretches <= np.minimum(above // STRETCH, 3))):
        return True
    broken_up = (stretches[above // 2] - 10) / np.maximum(stretches, 1) * (thresholds > rising[0])
    best = broken_up.argmax()
    high = np.r_[False, series > thresholds[best], False]
    strays = np.sum(high[1:-1] & ~high[:-2] & ~high[2:])  # regimes overlap, and classes do not
    return bool(broken_up[best] > 2.5 and strays <= stretches[best] / 10)


def _largest_at_an_end(series: Floats) -> bool:
    """Whether the first rows or the last, from five up to half of them, exceed all the others."""
    for rows in (series, series[::-1]):
        least, most = np.minimum.accumulate(rows), np.maximum.accumulate(rows[::-1])[::-1]
        if np.any(least[4 : len(rows) // 2] > most[5 : len(rows) // 2 + 1]):
            return True
    return False


def _rows_by_rank(series: Floats) -> Ints:
    """The rows from the smallest value to the largest, with ties in an order that tells nothing."""
    return np.lexsort([np.arange(len(series)) * GOLDEN % 1, series])


def _size_tells_the_row(series: Floats) -> bool:
    """Whether values of like size lie in like rows. In a series they are 0.29 n apart."""
    n, rows = len(series), _rows_by_rank(series)
    lag = max(n // 200, 5)  # in ranks: further than a value and its repeats
    return bool(np.median(np.abs(rows[lag:] - rows[:-lag])) < n / 10)


def looks_sorted(series: Floats) -> bool:
    """Whether the rows seem sorted, wholly or within groups, or put in classes by size."""
    if _sorted_in_groups(series):
        return True
    if is_random_walk(series):  # a random walk has all the marks below
        return False
    spaced = _spaced(series)
    return (
        _largest_at_an_end(series) or _has_a_class_boundary(spaced) or _size_tells_the_row(spaced)
    )


def has_steady_trend(series: Floats) -> bool:
    """Whether the upper quartile rises or falls through the record, by Spearman's test.

    A storm lifts it in only a few parts, and dependence within a part does not count.
    """
    quartiles = np.array([np.quantile(part, 0.75) for part in np.array_split(series, PARTS)])
    spearman = np.corrcoef(_rows_by_rank(quartiles), np.arange(PARTS))[0, 1]
    return bool(abs(spearman) * math.sqrt(PARTS - 1) > 3)


def rate_near_exceedances(series: Floats, times: Ints) -> float:
    """The mean rate of exceedance around these times, if the values plainly rise or fall.

    Rows in the order of the firm's size, or of years with inflation, have such a trend. Without
    one, this is the overall rate.
    """
    n, rows = len(series), _rows_by_rank(_spaced(series))
    gaps = np.diff(np.r_[-1, times, n]).astype(float)
    rate = max(np.mean(1 / isotonic_regression(gaps, increasing=way).x) for way in (True, False))
    spearman = np.corrcoef(rows, np.arange(len(rows)))[0, 1]
    has_trend = abs(spearman) * len(rows) ** 0.5 > 3 or rate > 3 * len(times) / n
    return float(rate) if has_trend else len(times) / n
