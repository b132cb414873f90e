"""A sample in which some values are only lower bounds, and its Kaplan-Meier estimate."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._observed.alignment import require_same_rows
from evtcore.sample import Sample, as_column, present

MEANING = "True or 1 where the value is only a lower bound, and False or 0 elsewhere"


def _as_flags(x: ArrayLike, censored: ArrayLike, length: int) -> Floats:
    """One number for each value: 0, 1, or NaN if it is missing."""
    if isinstance(censored, str):
        raise ValueError(f"censored must be the flags themselves, as in frame[{censored!r}]")
    try:
        flags = np.asanyarray(censored)
        if flags.dtype.kind == "O":
            flags = np.frompyfunc(lambda flag: int(flag) if _is_bool(flag) else flag, 1, 1)(flags)
        numbers = as_column(flags + 0 if _is_bool(flags) else flags)
    except ValueError:
        raise ValueError(f"censored must be one column of flags: {MEANING}") from None
    if len(numbers) != length:
        raise ValueError(
            f"there are {length} values and {len(numbers)} flag(s) in censored; give one for each "
            "value. For a policy limit, pass censored=x >= limit"
        )
    require_same_rows(x, censored, "censored", "flag")
    if (odd := numbers[(numbers != 0) & (numbers != 1) & ~np.isnan(numbers)]).size:
        raise ValueError(f"censored holds {odd[0]:g}, but must be {MEANING}")
    return numbers


def _is_bool(flag: object) -> bool:
    return isinstance(flag, bool) or getattr(flag, "dtype", None) == np.bool_


def flagged(x: ArrayLike | Sample, censored: ArrayLike) -> tuple[Floats, np.ndarray]:
    """The values that are not missing, in the caller's order, and which of them are censored."""
    if isinstance(x, Sample):
        raise ValueError(
            "censored cannot go with a Sample, which has sorted its values; pass the values"
        )
    values = as_column(x)
    flags, kept = _as_flags(x, censored, len(values)), present(values)
    if unknown := np.isnan(flags[kept]).sum():
        raise ValueError(f"{unknown} value(s) have a missing flag in censored; give {MEANING}")
    if flags[kept].all():
        raise ValueError(f"every value is censored, so none is known; censored is {MEANING}")
    return values[kept], flags[kept] == 1


class Censored:
    """Stands in for a ``Sample`` of what the values would be if all were known.

    Attributes
    ----------
    values : ndarray
        The uncensored values, largest first.
    bounds : ndarray
        The censored ones, likewise.
    recorded : Sample
        Both kinds together.
    known : ndarray
        Which of ``recorded`` are uncensored. Of two tied values, the later one comes first.
    at_risk : ndarray
        For each of ``values``, how many are known to reach it. A bound that ties with it does.
    survival : ndarray
        The Kaplan-Meier estimate of exceeding each of ``values``, and then 1.
    """

    def __init__(self, values: Floats, censored: np.ndarray) -> None:
        order = np.argsort(values, kind="stable")[::-1]
        self.recorded, self.known = Sample._from_sorted(values[order]), ~censored[order]
        self.n = self.recorded.n
        self.values, self.bounds = (self.recorded.values[i] for i in (self.known, ~self.known))
        above = len(self.bounds) - self.bounds[::-1].searchsorted(self.values)
        self.at_risk = np.arange(1, len(self.values) + 1) + above
        self.survival = np.r_[np.cumprod(1 - 1 / self.at_risk[::-1])[::-1], 1.0]

    def exceeding(self, value: float) -> float:
        """The Kaplan-Meier estimate of the probability of exceeding a value."""
        return float(self.survival[np.count_nonzero(self.values > value)])
