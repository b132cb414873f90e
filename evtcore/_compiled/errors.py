"""The last steps of a simulated run in one loop: correct the index, extrapolate, and total."""

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._compiled.jit import kernel
from evtcore._compiled.series import exp


@kernel()
def add(
    totals: Floats,
    truth: float,
    ks: Ints,
    size: Ints,
    paths: Floats,
    correction: tuple[Floats, Floats],
    extrapolation: tuple[Floats, Floats, int, Floats],
) -> None:
    """Add each run's count, error and squared error at the ascending ``ks``; NaN is passed over.

    ``paths`` start at k = 1. The correction (powers, slope) multiplies them by 1 + slope powers.
    The extrapolation (distance, values, first, shift) then turns an index xi into
    values[k - 1 + first] exp(xi distance) + shift. Either is left out if its first array is empty.
    """
    (powers, slope), (distance, values, first, shift) = correction, extrapolation
    count, once, twice = totals[0], totals[1], totals[2]
    columns, scratch = (ks - 1).astype(np.uint64), np.empty(len(ks))
    for run in range(len(paths)):
        row, path = scratch[: np.searchsorted(ks, size[run, 0])], paths[run]
        for j in range(len(row)):
            row[j] = path[columns[j]]
        if len(powers):
            power, rate = powers[run], slope[run, 0]
            for j in range(len(row)):
                row[j] *= power[columns[j]] * rate + 1
        if len(distance):
            anchors, back = values[run, first:], shift[run, 0]
            for j in range(len(row)):
                row[j] *= distance[j]
            exp(row)
            for j in range(len(row)):
                row[j] = row[j] * anchors[columns[j]] + back
        for j in range(len(row)):
            present = row[j] == row[j]
            error = row[j] - truth if present else 0.0
            count[j] += 1.0 if present else 0.0
            once[j] += error
            twice[j] += error * error
