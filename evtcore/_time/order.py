"""The order of rows in time. Their *keys* are one number each, or several: year, month, day."""

import numpy as np

from evtcore._checks import Ints

AS_GIVEN, REVERSED = slice(None), slice(None, None, -1)


def in_order(values: np.ndarray) -> bool:
    """Tell whether the values only rise or only fall."""
    return bool(np.all(values[1:] >= values[:-1]) or np.all(values[1:] <= values[:-1]))


def _last_first(keys: np.ndarray) -> np.ndarray:
    """The columns of the keys, from the finest to the coarsest, as ``lexsort`` takes them."""
    return np.atleast_2d(keys.T)[::-1]


def steps(keys: np.ndarray) -> np.ndarray:
    """From each row to the next: 1 if that is later, -1 if it is earlier, and else 0."""
    signs = np.zeros(len(keys[1:]), np.int8)
    for column in _last_first(keys):
        signs[column[1:] > column[:-1]] = 1
        signs[column[1:] < column[:-1]] = -1
    return signs


def chronological(keys: np.ndarray) -> Ints | slice:
    """The positions that put the rows oldest first: a slice, if they only rise or only fall.

    Rows of one date keep their order, unless the whole is newest first, which it then is within
    a date too. It counts as such if over three quarters of its steps go back in time.
    """
    signs = steps(keys)
    forward, back = np.count_nonzero(signs > 0), np.count_nonzero(signs < 0)
    if not (forward and back):
        return REVERSED if back else AS_GIVEN
    if back > 3 * forward:
        return len(keys) - 1 - np.lexsort(_last_first(keys[::-1]))
    return np.lexsort(_last_first(keys))


def rows_per_date(keys: np.ndarray) -> Ints:
    """How many rows each date has, from the first to the last."""
    return np.diff(np.flatnonzero(np.r_[True, steps(keys[chronological(keys)]) != 0, True]))
