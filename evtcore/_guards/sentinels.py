"""Numbers that stand for a missing value, such as -99.99, -9999 and 99999."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evtcore._checks import Floats

_NINES = [float(f"{'9' * a}.{'9' * b}") for a in range(2, 13) for b in range(5)]
_OTHERS = [10**a - b for a in range(3, 10) for b in (2, 3)]  # 9998, 9997: refused, not known
_OTHERS += [int(digit * a) for digit in "78" for a in range(3, 9)]
_OTHERS += [2**a - b for a in (15, 16, 31, 32) for b in (0, 1)]
_SMALL = [-1, -8, -9]  # suspect only if nothing else is negative
_CODES = [sign * code for code in _NINES + _OTHERS for sign in (1, -1)]
_CODES += [-9.99, -0.9999, -999.25, *_SMALL]
_FILL = 1e19  # from here on, any number may be one: 1e20, 9.97e36, the largest float


class Code(NamedTuple):
    """A value that may be a code, how often it occurs, and whether there is little doubt."""

    value: float
    times: int
    sure: bool


def _is_point_mass(values: Floats, code: float, times: int) -> bool:
    """Whether the code is far more frequent than any value near it."""
    near = values[(np.abs(values - code) < abs(code) / 5) & (values != code)]
    return times >= 5 * np.unique(near, return_counts=True)[1].max(initial=1)


def _is_odd(code: float | Floats) -> np.ndarray:
    """Whether a point mass at this value needs explaining; one at 99 or 9.99 does not."""
    return np.asarray((np.abs(code) > 900) | np.isin(code, (99.99, -99.99, -99.9)))


def _marked(values: Floats, fills: bool) -> np.ndarray:
    return np.isin(values, _CODES) | (fills & (np.abs(values) >= _FILL))


def find_codes(values: Floats, counts: np.ndarray | None = None) -> Iterator[Code]:
    """Yield each value that is written like a code, and stands apart from the others.

    ``counts`` are those of a frequency table.
    """
    probe = np.sort(values[:: 1 + len(values) // 20_000])
    fills = bool(np.abs(probe).min(initial=np.inf) < _FILL / 1e6)
    plain = probe[~_marked(probe, fills)]
    if len(values) < 10 or len(plain) < 5:
        return
    outer = values[(values < plain[0]) | (values > plain[-1])]
    marked = _marked(outer, fills)
    rest = np.r_[plain[[0, -1]], outer[~marked]]
    low, middle, high = map(float, (rest.min(), plain[len(plain) // 2], rest.max()))
    inner, seen = np.unique(probe[_marked(probe, False)], return_counts=True)
    codes = np.union1d(outer[marked], inner[(seen >= 5) & _is_odd(inner)])
    for code in codes.tolist() if len(codes) < 20 else ():
        times = int(
            np.count_nonzero(values == code) if counts is None else counts[values == code].sum()
        )
        reach = max(high - middle if code > middle else middle - low, 1e-300)
        apart = abs(code - middle) / reach  # 1 for the farthest of the other values
        if abs(code) >= _FILL:
            if apart > 1e6 and (times > 1 or max(high, -low) < 1e12):
                yield Code(code, times, True)
        elif code in _SMALL:
            if low >= 0 and times > 1:
                yield Code(code, times, False)
        elif code < 0 <= low or code > 0 >= high:
            yield Code(code, times, times > 1 or apart > 3)
        elif abs(code) == 99:  # a heavy tail of counts often reaches it
            if apart > 2 or (apart > 1 and times > 2):
                yield Code(code, times, apart > 2 and times > 2)
        elif apart > 1.2:
            yield Code(code, times, apart > (1.5 if times > 1 else 3))
        elif times >= 5 and _is_odd(code) and (apart > 1 or _is_point_mass(values, code, times)):
            yield Code(code, times, False)
