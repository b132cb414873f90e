"""Tied values: those that come from rounding, and masses that do not. Values are largest first."""

from typing import TypeVar, cast

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._observed.runs import Ordered
from evtcore.sample import Tail

Values = TypeVar("Values", bound=Ordered)
MIN_USED = 20  # values: the fewest that a fit takes
NOISE = 1e-9  # of the distance from the median: differences of prices are equal only up to it


def block(ordered: Ordered, index: Ints | int) -> tuple[Ints, Ints]:
    """The slice of the values that equal the one at each index, found without a pass over all."""
    rising, value = ordered[::-1], ordered[index]
    median, quartile = ordered[len(ordered) // 2] / 2, ordered[3 * len(ordered) // 4] / 2
    # Near the median, its distance from the lower quartile stands in.
    noise = 2 * NOISE * np.maximum(np.abs(value / 2 - median), median - quartile)
    start = len(ordered) - rising.searchsorted(value + noise, "right")
    stop = len(ordered) - rising.searchsorted(value - noise, "left")
    return np.asarray(start), np.asarray(stop)


def distinct(ordered: Ordered, enough: int) -> int:
    """The number of different values, counted only up to ``enough``."""
    count = start = 0
    while start < len(ordered) and count < enough:
        count, start = count + 1, int(block(ordered, start)[1])
    return count


def usable(ordered: Values) -> Values:
    """Drop a value that holds a third of the sample, as zeros often do, with all below it.

    A tenth is enough at the minimum. Such a mass says nothing about the tail above it.
    """
    n = len(ordered)
    start, stop = block(ordered, np.arange(1, 5) * n // 4 - 1)
    atoms = start[(stop - start) * np.where(stop == n, 10, 3) >= n]
    above = ordered[: atoms[0]] if atoms.size else ordered
    if not len(above):
        raise ValueError(f"ties hide the tail: much of the sample is at its cap, {ordered[0]:g}")
    if len(above) < MIN_USED or above[0] == above[-1]:
        raise ValueError(
            f"ties hide the tail: {ordered[len(above)]:g} takes up much of the sample, and the "
            f"{len(above)} values above it are too few or all equal; a fit needs {MIN_USED}"
        )
    return cast(Values, above)


def step(ordered: Ordered, index: Ints) -> Floats:
    """The step of the rounding at each index: 0 if untied, else the gap to the nearer value."""
    start, stop = block(ordered, index)
    up = np.where(start > 0, ordered[start - 1] - ordered[index], np.inf)
    down = np.where(stop < len(ordered), ordered[index] - ordered[stop % len(ordered)], np.inf)
    return np.where(stop - start > 1, np.minimum(up, down), 0.0)


def unrounded(ordered: Ordered, index: Ints) -> Floats:
    """The values at these indices, with tied ones spaced evenly over their step of rounding."""
    start, stop = block(ordered, index)
    return ordered[index] + step(ordered, index) * (0.5 - (index - start + 0.5) / (stop - start))


def spread_ties(ordered: Floats) -> Floats:
    """Every value, :func:`unrounded`."""
    if np.all(ordered[1:] != ordered[:-1]):
        return ordered
    return unrounded(ordered, np.arange(len(ordered)))


def is_point_mass(ordered: Ordered, index: Ints | int) -> np.ndarray:
    """Whether the value at each index is far more frequent than rounding would make it.

    In a tail, a value should be no more frequent than the three below it. A point mass has
    three Poisson standard deviations more than their mean count: four copies, if they are untied.
    """
    start, stop = block(ordered, index)
    below = stop
    for _ in range(3):
        below = block(ordered, np.minimum(below, len(ordered) - 1))[1]
    usual = (below - stop) / 3
    return np.asarray((usual >= 1) & (stop - start >= usual + 3 * np.sqrt(usual)))


def resolution(tail: Tail) -> Floats:
    """The gap between two logarithms that is mere rounding, as in equal differences of prices.

    It is far finer than ``NOISE``. An estimator's path must be the textbook's wherever that is
    defined, so it takes as tied only what floating point cannot tell apart.
    """
    return 1e-15 - 1e-11 * tail.logs[..., -1:]


def ties_with_top(tail: Tail) -> np.ndarray:
    """Which values equal the largest, up to rounding."""
    return tail.logs >= -resolution(tail)
