"""Sorted values with repeats, read as if they were written out."""

import copy
from typing import Literal, NoReturn, overload

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints


class Runs:
    """``np.repeat(distinct, counts)`` for falling values and positive counts, without the memory.

    It has what it takes to read order statistics: a length, indexing, slices, and ``searchsorted``
    once it is reversed. A slice is a view.

    Examples
    --------
    >>> runs = Runs(np.array([7.0, 5.0, 1.0]), np.array([1, 2, 10**12]))
    >>> len(runs), runs[np.array([2, 3, -1])].tolist(), int(runs[:9][::-1].searchsorted(5))
    (1000000000003, [5.0, 1.0, 1.0], 6)
    """

    def __init__(self, distinct: Floats, counts: Ints) -> None:
        self._rising = np.ascontiguousarray(distinct[::-1])
        self._edges = np.r_[0, np.cumsum(counts[::-1])]  # how many values lie below each run
        self._places = range(self._edges[-1])[::-1]  # of this view, among the rising values

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: slice) -> "Runs": ...

    @overload
    def __getitem__(self, index: int) -> float: ...

    @overload
    def __getitem__(self, index: Ints) -> Floats: ...

    def __getitem__(self, index: slice | int | Ints) -> "Runs | float | Floats":
        if isinstance(index, slice):
            if index.step not in (None, 1, -1):
                raise IndexError("a slice of runs cannot skip values")
            view = copy.copy(self)
            view._places = self._places[index]
            return view
        if np.any((index < -len(self)) | (index >= len(self))):
            raise IndexError(f"an index is out of bounds for {len(self)} values")
        places = self._places.start + self._places.step * (index % len(self))
        return self._rising[self._edges.searchsorted(places, "right") - 1]

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        raise TypeError("runs may not fit in memory; use written_out on a short slice")

    def searchsorted(self, value: ArrayLike, side: Literal["left", "right"] = "left") -> Ints:
        """As for an array, which must rise."""
        below = self._edges[self._rising.searchsorted(value, side)]
        return np.clip(below - self._places.start, 0, len(self))

    def table(self) -> tuple[Floats, Ints]:
        """The distinct values of this view, in its order, and how often each occurs in it."""
        step = self._places.step
        rising = self._places[::step]
        counts = np.diff(np.clip(self._edges, rising.start, rising.start + len(rising)))
        return self._rising[counts > 0][::step], counts[counts > 0][::step]


Ordered = Floats | Runs  # largest first


def written_out(ordered: Ordered) -> Floats:
    """The values as an array."""
    return np.repeat(*ordered.table()) if isinstance(ordered, Runs) else ordered


def count_above(ordered: Ordered, value: float) -> int:
    """How many values exceed this one."""
    return len(ordered) - int(ordered[::-1].searchsorted(value, "right"))


def half_range(ordered: Ordered) -> float:
    """A unit for the values, which cannot overflow as their range can."""
    return float(ordered[0] / 2 - ordered[-1] / 2)


def tabulated(ordered: Ordered) -> tuple[Floats, Ints | None]:
    """The values as they are held, with their counts if they have any."""
    return ordered.table() if isinstance(ordered, Runs) else (ordered, None)


def steps(ordered: Ordered) -> tuple[Floats, Ints]:
    """The values as a staircase: the i-th holds from the position edges[i] up to edges[i + 1]."""
    if not isinstance(ordered, Runs):
        return ordered, np.arange(len(ordered) + 1)
    values, counts = ordered.table()
    return values, np.r_[0, np.cumsum(counts)]
