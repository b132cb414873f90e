"""A frequency table as the data of a fit: check the counts, and pair them with the values."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints
from evtcore._messages import either, option
from evtcore._observed.alignment import index_of, require_same_rows
from evtcore._observed.base import Complete, Observed
from evtcore._observed.runs import Runs, written_out
from evtcore.sample import Sample, as_column, present

MOST_WRITTEN_OUT = 1_000_000  # 8 MB, and about ten times that while the estimators work on it
MOST_COUNTED = 10**15  # floating point holds every rank, and every half, up to 4.5e15


def _as_counts(counts: ArrayLike, length: int) -> Ints:
    if isinstance(counts, str):
        raise ValueError(f"counts must be the numbers themselves, as in frame[{counts!r}]")
    if isinstance(counts, list | tuple):  # NumPy would turn a True among integers into 1
        counts = np.array(counts, dtype=object)
    try:
        numbers = as_column(counts)
    except ValueError as error:
        raise ValueError(f"counts must be one column of whole numbers: {error}") from None
    if len(numbers) != length:
        raise ValueError(
            f"there are {length} values and {len(numbers)} counts; give one count for each value"
        )
    for bad, fault in [
        (np.isnan(numbers), "missing (NaN); drop those rows, or write 0 if the value was not seen"),
        (np.isinf(numbers), "infinite; correct them"),
        (numbers < 0, "negative; a count is how many times its value was seen"),
        (
            numbers != np.floor(numbers),
            "not whole numbers; weights and shares are not counts, as they do not say how much "
            "data there is. Give the number of times that each value was seen",
        ),
    ]:
        if bad.any():
            raise ValueError(f"{bad.sum()} of the counts, such as {numbers[bad][0]}, are {fault}")
    if numbers.max() > MOST_COUNTED or numbers.sum() > MOST_COUNTED:
        raise ValueError(
            f"the total of the counts is too large: above {MOST_COUNTED:.0e}, ranks overflow "
            "floating point. Check that they are counts, and not amounts or codes"
        )
    if not numbers.any():
        raise ValueError("the sample is empty: all the counts are 0")
    return numbers.astype(np.int64)


def _require_paired(x: ArrayLike, values: Floats, counts: ArrayLike) -> None:
    """Refuse counts whose labels contradict their pairing with the values by position."""
    own, labels = index_of(x), index_of(counts)
    if labels is None:
        return
    same_rows = own is not None and labels.isin(own).all()
    if not same_rows and pd.api.types.is_any_real_numeric_dtype(labels):  # as from value_counts()
        keys = labels.to_numpy(float, na_value=np.nan)
        if np.array_equal(keys, values, equal_nan=True):
            return
        are_rows = labels.equals(pd.RangeIndex(len(labels)))
        if not are_rows and np.array_equal(np.sort(keys), np.sort(values), equal_nan=True):
            raise ValueError(
                "the index of counts holds the values, but in another order than x; pass "
                "fit(counts.index, counts=counts), or counts.to_numpy() to pair them by position"
            )
    require_same_rows(x, counts, "counts", "count")


class Counted(Observed):
    """The sample in which each value of x is repeated ``counts`` times, held as a table."""

    def __init__(self, x: ArrayLike | Sample, counts: ArrayLike) -> None:
        if isinstance(x, Sample):
            raise ValueError(
                "counts cannot go with a Sample, which has sorted its values; pass the values"
            )
        values = as_column(x)
        times = _as_counts(counts, len(values))
        _require_paired(x, values, counts)
        values, times = values[times > 0], times[times > 0]
        kept = present(values, times)
        distinct, run = np.unique(values[kept], return_inverse=True)
        totals = np.bincount(run, weights=times[kept]).astype(np.int64)
        self.values = Runs(distinct[::-1], totals[::-1])
        self.n = len(self.values)

    @property
    def why_incomplete(self) -> str:
        return "the table is too large to write out" if self.n > MOST_WRITTEN_OUT else ""

    @property
    def hill_name(self) -> str:
        return "Hill (only: a large table)" if self.why_incomplete else "Hill"

    def as_sample(self) -> Sample:
        if self.n > MOST_WRITTEN_OUT:
            repeat = either(", or pass np.repeat(x, counts) if memory allows", "")
            raise ValueError(
                "this rule needs every value written out, which is done for counts up to a total "
                f"of {MOST_WRITTEN_OUT:,}, and these total {self.n:,}; use "
                f"{option('select', 'auto')}, which has no such limit{repeat}"
            )
        return Sample._from_sorted(written_out(self.values))

    def expanded(self) -> Complete:
        return Complete(self.as_sample())
