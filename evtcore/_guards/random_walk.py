"""Tell prices, and other random walks, from the returns that a VaR is usually meant for."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from evtcore._checks import Floats

FEWEST, MOST = 40, 20_000  # values judged: with fewer, noise can look like a walk
SMALL_STEP = 0.4  # of the interquartile range, for three steps in four; independent values take 1.2
TURNS = (0.2, 0.57)  # a walk turns at half its steps, noise at two thirds, sorted data at few
STRETCH, JUMP = 8, 6  # steps; and how many times their median one is, if it starts a new group
ADDS_UP = 0.25  # the median of (sum of steps)^2 / sum of squares is 0.5 in a walk, 0.07 in noise
LAGS, LASTS = (0.005, 0.01, 0.02), 0.5  # shares of a series, and a walk's least correlation at them
PRICES = (
    "the values look like prices or a running total: each is close to the one before, and they "
    "wander. If the risk is in their changes, pass minus the log-returns, -np.diff(np.log(prices)) "
    "(--prices on the command line), or the differences of a running total. If the values "
    "themselves matter, as with river flows, keep them, and expect wide intervals"
)


def _add_up(steps: Floats) -> bool:
    """Whether the steps of the stretches with no jump accumulate, where noise would cancel."""
    stretches = sliding_window_view(steps, STRETCH)
    sizes = np.sort(np.abs(stretches), axis=1)
    even = sizes[:, -1] / JUMP < sizes[:, STRETCH // 2]
    scaled = stretches[even] / sizes[even, -1:]
    ratios = scaled.sum(axis=1) ** 2 / (scaled**2).sum(axis=1)
    return bool(even.mean() > 1 / 3 and np.median(ratios) > ADDS_UP)


def is_random_walk(series: Floats) -> bool:
    """Whether the values move by small steps, up and down, that add up as a random walk's do.

    Sorted data also take small steps, but one way. Grouped data do, but theirs do not add up.
    Quantiles keep heavy tails and changes of volatility from mattering.
    """
    series = series[-MOST:] / 4  # no difference below can overflow
    series = series[np.r_[True, series[1:] != series[:-1]]]  # a price stands still on holidays
    if len(series) < FEWEST:
        return False
    steps, (low, high) = np.diff(series), np.quantile(series, [0.25, 0.75])
    return bool(
        np.quantile(np.abs(steps), 0.75) < SMALL_STEP * (high - low)
        and TURNS[0] < np.mean(np.diff(steps > 0)) < TURNS[1] + 0.5 / len(steps) ** 0.5
        and _add_up(steps)
    )


def _wanders(series: Floats) -> bool:
    """Whether a value is still much like one far before it. A river soon returns to its usual."""
    ranks = series.argsort().argsort()
    lags = [max(round(share * len(series)), 1) for share in LAGS]
    return all(np.corrcoef(ranks[lag:], ranks[:-lag])[0, 1] > LASTS for lag in lags)


def like_prices(series: Floats) -> bool:
    """Whether they walk at random both ways. A flow that jumps and then decays does not."""
    recent = series[-MOST:]
    rises, falls = np.sum(recent[1:] > recent[:-1]), np.sum(recent[1:] < recent[:-1])
    is_even = bool(2.5 * min(rises, falls) > max(rises, falls))
    return is_even and is_random_walk(series) and _wanders(recent)
