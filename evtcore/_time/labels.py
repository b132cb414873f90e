"""The dates in a pandas index."""

import contextlib
import re

import numpy as np
import pandas as pd

from evtcore._checks import Floats
from evtcore._time import numbers, text
from evtcore._time.order import in_order

# Keys to sort by, for each way to read the labels; and seconds since 1970, if those are known.
Times = tuple[list[np.ndarray], Floats | None]
_NO_TIMES: Times = ([], None)
_PROBED = 20  # labels, to tell whether text is worth parsing


def _plain(labels: pd.Index) -> pd.Index:
    """Labels by what they are, and not by how they are stored: as categories, objects or digits."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex | pd.RangeIndex):
        return labels
    labels = pd.Index(np.asarray(labels)).infer_objects()
    kind = pd.api.types.infer_dtype(labels.dropna())
    labels = labels.str.strip() if kind == "string" else labels
    if kind in ("string", "integer", "floating"):
        with contextlib.suppress(ValueError):
            return pd.Index(pd.to_numeric(labels))
    return labels


def _stamps(labels: pd.Index, kind: str) -> np.ndarray:
    """Dates in UTC, or durations. pandas 2 converts to nanoseconds, which span just 584 years."""
    if isinstance(labels, pd.PeriodIndex):
        unit = "ns" if labels.freqstr.endswith("ns") else "us"
        return labels.asfreq(unit, how="start").asi8.view(f"datetime64[{unit}]")
    if kind.startswith("timedelta"):
        if labels.dtype != object:
            return labels.to_numpy()
        return np.array(labels.where(labels.notna(), None), "timedelta64[us]")
    try:
        return pd.to_datetime(labels, utc=True, cache=False).tz_localize(None).to_numpy()
    except pd.errors.OutOfBoundsDatetime:
        return np.array([pd.Timestamp(each).asm8.astype("datetime64[us]") for each in labels])


def _from_stamps(stamps: np.ndarray) -> Times:
    unit, _ = np.datetime_data(stamps.dtype)
    return [stamps], stamps.view(np.int64) / {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}[unit]


def _from_text(labels: pd.Index) -> Times:
    if np.mean([*map(text.is_date, labels.dropna()[:_PROBED])]) <= 0.5:
        return _NO_TIMES
    places, days, times = text.days_and_times(labels.to_numpy(object), with_times=True)
    readings = [each[places] + times for each in text.likeliest(days, places)]
    if any(map(text.needs_year, readings)):
        return _NO_TIMES
    return readings, None if len(readings) > 1 or text.lacks_year(readings[0]) else readings[0]


def _format(labels: pd.Index) -> str | None:
    return numbers.find_format(
        labels, serials=False, first_year=1500, first_unix=numbers.FIRST_UNIX
    )


def _from_numbers(labels: pd.Index) -> Times:
    """With no name to go by, only digits such as 20240131 are surely dates.

    Years and serial days may be row numbers. Unix times may be IDs, so they give a direction at
    most, and no rate.
    """
    form = _format(labels)
    if form in numbers.DIGITS and numbers.are_dates(labels, form):
        return [labels.to_numpy()], numbers.to_seconds(labels.to_numpy(np.float64), form)
    if form in numbers.UNIX and numbers.are_dates(labels, form) and in_order(labels.to_numpy()):
        return [labels.to_numpy()], None
    return _NO_TIMES


def _times(labels: pd.Index) -> Times:
    kind = pd.api.types.infer_dtype(labels.dropna())
    if kind.startswith(("date", "timedelta")) or isinstance(labels, pd.PeriodIndex):
        return _from_stamps(_stamps(labels, kind))
    if kind == "string":
        return _from_text(labels)
    return _from_numbers(labels) if kind in ("integer", "floating") else _NO_TIMES


def read_times(index: pd.Index) -> Times:
    """Those of the first level that has dates, or else of the first that gives an order."""
    levels = (_times(_plain(index.get_level_values(j))) for j in range(index.nlevels))
    return max(levels, key=lambda times: (times[1] is not None, bool(times[0])))


def may_be_times(index: pd.Index) -> bool:
    """Whether labels with no reading as times may yet be times that do not rise.

    Reversing or sorting a newest-first file leaves its row numbers falling, or in any order.
    """
    labels = _plain(index.get_level_values(0))
    if labels.is_monotonic_increasing:
        return False
    if not pd.api.types.is_any_real_numeric_dtype(labels):  # such as Jan-05 or 2020H1
        return all(
            text.is_date(x) or re.match(r"(1[5-9]|2[01])\d\d\D", x) for x in map(str, labels)
        )
    if numbers.are_dates(labels, _format(labels)):
        return True
    are_rows = isinstance(labels, pd.RangeIndex) or labels.min() < len(labels)
    return labels.is_monotonic_decreasing and not are_rows
