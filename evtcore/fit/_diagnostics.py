"""Reasons to refuse a sample, or to doubt the tail fitted to it."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from evtcore._checks import (
    ClusteringWarning,
    Floats,
    LightTailWarning,
    SelectionWarning,
    TiesWarning,
)
from evtcore.selection.choice import Choice
from evtcore.selection.tail_models import spread_ties

MIN_VALUES, MIN_DISTINCT = 20, 5
LAG = 5


def distinct(ordered: Floats) -> int:
    """The number of different values in a sorted array."""
    return int(np.count_nonzero(ordered[1:] != ordered[:-1])) + 1


def require_variety(ordered: Floats) -> None:
    """Refuse data too few or too uniform to have a tail."""
    if len(ordered) < MIN_VALUES:
        raise ValueError(
            f"the sample is too small: {len(ordered)} values, and a fit needs {MIN_VALUES}"
        )
    if (count := distinct(ordered)) == 1:
        raise ValueError(f"the data are constant (all {ordered[0]:g}): there is no tail")
    if count < MIN_DISTINCT:
        raise ValueError(
            f"the data take only {count} distinct values, so ties hide any tail; "
            f"a fit needs at least {MIN_DISTINCT}"
        )


def heaviness(ordered: Floats) -> float:
    """The best of three z scores against an exponential tail, over the top 5%, 10% and 20%.

    Exponential excesses have a squared coefficient of variation of 1 +- 2/sqrt(k); those of a
    heavy tail have more. Unlike Hill's estimator, this does not depend on the location.
    """
    scores = [-math.inf]
    for share in (0.05, 0.1, 0.2):
        k = max(int(share * len(ordered)), 10)
        excess = (ordered[:k] - ordered[k]) / (ordered[0] - ordered[k])
        score = (excess.var() / excess.mean() ** 2 - (k - 1) / (k + 1)) * math.sqrt(k) / 2
        scores.append(score)
    return float(np.nanmax(scores))


def clustering(series: Floats, ordered: Floats) -> tuple[float, float]:
    """How many times too often the top 5% fall within five rows of each other, and the p-value."""
    n = len(series)
    times = np.flatnonzero(series > ordered[n // 20])
    pairs = np.sum(np.searchsorted(times, times + LAG, side="right") - np.arange(len(times)) - 1)
    expected = LAG * len(times) * (len(times) - 1) / n
    if not pairs or np.array_equal(series, ordered) or np.array_equal(series[::-1], ordered):
        return 1.0, 1.0  # sorted data have no time order to judge
    return pairs / expected, float(special.gammainc(pairs, expected))  # a Poisson upper tail


def doubts(
    ordered: Floats, series: Floats | None, found: Choice
) -> Iterator[tuple[str, type[Warning]]]:
    """Yield each warning that the fit deserves."""
    if heaviness(spread_ties(ordered[: max(found.size, MIN_VALUES)])) < 1.645:
        yield (
            "the tail does not look heavy: the largest values cannot be told from those of an "
            "exponential or lighter tail. The fit assumes xi > 0, so it may overstate the risk",
            LightTailWarning,
        )
    if (count := distinct(ordered[: found.k + 1])) <= found.k / 2:
        yield (
            f"ties dominate: the top {found.k + 1} values take only {count} distinct values, "
            "so the estimate depends on how the data were rounded",
            TiesWarning,
        )
    elif (capped := np.count_nonzero(ordered == ordered[0])) > 2:
        yield (
            f"{capped} values are tied at the maximum; if that is a cap, xi is too low",
            TiesWarning,
        )
    ratio, chance = (1.0, 1.0) if series is None else clustering(series, ordered)
    if ratio > 1.25 and chance < 0.001:
        yield (
            f"extremes cluster in time: they follow each other {ratio:.1f} times as often as "
            "independent ones would, so the intervals are too narrow and the VaR is a long-run one",
            ClusteringWarning,
        )
    if not getattr(found, "regular", True):
        yield (
            "the smaller resamples chose the larger level in every attempt, against the theory "
            "of the double bootstrap; k is unreliable",
            SelectionWarning,
        )
