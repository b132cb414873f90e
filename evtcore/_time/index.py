"""Read the times in a pandas index, and put its rows in their order."""

import contextlib
import re

import numpy as np
import pandas as pd

from evtcore._checks import InputWarning, Ints, warn
from evtcore._time import parsing

TIME_TYPES = ("datetime64", "datetime", "date", "period", "timedelta64", "timedelta")
YEARS = (1500, 2200)
SECONDS = (1e8, 5e9)  # since 1970: from 1973 to 2128
PROBED = 20  # labels, to tell whether text is worth parsing
SORTED = "so they were put in time order, oldest first; sort them by date to silence this"


def _is_within(numbers: pd.Index, bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] <= numbers.min() and numbers.max() <= bounds[1])


def _is_epoch(numbers: pd.Index) -> bool:
    return any(_is_within(numbers / unit, SECONDS) for unit in (1, 1e3, 1e6, 1e9))


def _from_numbers(numbers: pd.Index) -> list[pd.Index]:
    """Dates written as yyyymmdd and the like, or a time since 1970 that only falls."""
    if all(map(parsing.is_compact, numbers.dropna())):
        return [numbers]
    return [numbers] if numbers.is_monotonic_decreasing and _is_epoch(numbers) else []


def _from_text(text: pd.Index) -> list[pd.Index]:
    """The readings that make dates of the most labels, if that is more than half of them."""
    if np.mean([*map(parsing.is_date, text.dropna()[:PROBED])]) <= 0.5:
        return []
    places, days, clocks = parsing.days_and_clocks(text.to_numpy(object), clocks=True)
    readings = [each + clocks for each in parsing.likeliest(days, places)]
    if any(each[0] < parsing.NO_YEAR_BEFORE and not parsing.in_order(each) for each in readings):
        return []  # days of no year cannot be sorted
    return [pd.Index(each) for each in readings]


def _plain(labels: pd.Index) -> pd.Index:
    """Labels by what they are, and not by how they are stored: as categories, objects or digits."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex | pd.RangeIndex):
        return labels
    labels = pd.Index(np.asarray(labels)).infer_objects()
    if pd.api.types.infer_dtype(labels.dropna()) == "string":
        labels = labels.str.strip()
        with contextlib.suppress(ValueError):
            return pd.Index(pd.to_numeric(labels))
    return labels


def _readings(labels: pd.Index) -> list[pd.Index]:
    """Each way to read the labels as times; none, if they are not times."""
    kind = pd.api.types.infer_dtype(labels.dropna())
    if kind in TIME_TYPES:
        return [pd.to_datetime(labels, utc=True) if kind in ("date", "datetime") else labels]
    if kind == "string":
        return _from_text(labels)
    return _from_numbers(labels) if kind in ("integer", "floating") else []


def _may_be_times(labels: pd.Index) -> bool:
    """Whether labels with no reading as times may yet be times that do not rise.

    Reversing or sorting a newest-first file leaves its row numbers falling, or in any order.
    """
    if labels.is_monotonic_increasing:
        return False
    if not pd.api.types.is_any_real_numeric_dtype(labels):  # such as Jan-05 or 2020H1
        return all(
            parsing.is_date(x) or re.match(r"(1[5-9]|2[01])\d\d\D", x) for x in map(str, labels)
        )
    if _is_within(labels, YEARS) or _is_epoch(labels):
        return True
    are_rows = isinstance(labels, pd.RangeIndex) or labels.min() < len(labels)
    return labels.is_monotonic_decreasing and not are_rows


def read_times(index: pd.Index) -> tuple[pd.Index, list[pd.Index]]:
    """The first level that holds times, and each way to read it; else the first, and no way."""
    levels = [_plain(index.get_level_values(j)) for j in range(index.nlevels)]
    found = ((labels, _readings(labels)) for labels in levels)
    return next((each for each in found if each[1]), (levels[0], []))


def time_order(index: pd.Index) -> Ints | slice:
    """The positions that put the rows oldest first. It warns if they move, or may have to."""
    labels, readings = read_times(index)
    if not readings:
        if _may_be_times(labels):
            warn(
                f"the index runs from {labels[0]} to {labels[-1]}, and the rows are taken as "
                "oldest first. If these are times, that looks into the future: call sort_index() "
                "first. If they are not, reset_index(drop=True) silences this",
                InputWarning,
            )
        return slice(None)
    in_order = any(times.dropna().is_monotonic_increasing for times in readings)
    if (undated := readings[0].isna()).any():
        fault = f"{undated.sum()} row(s) have no valid date, such as {index[undated][0]!r}"
        if not in_order:
            raise ValueError(
                f"{fault}, so the rows cannot be put in time order; date or drop those rows"
            )
        warn(f"{fault}; they stay where they are, as the others are in time order", InputWarning)
    if in_order:
        return slice(None)
    if any(times.is_monotonic_decreasing for times in readings):
        warn(f"the rows are newest first, {SORTED}", InputWarning)
        return slice(None, None, -1)  # such a file is newest first within one timestamp too
    order, *others = (np.argsort(pd.factorize(t, sort=True)[0], kind="stable") for t in readings)
    if any(not np.array_equal(order, other) for other in others):
        raise ValueError(
            f"the dates are out of order, and ones like {index[0]!r} are ambiguous: the day or the "
            "month may come first. Convert the index with pandas.to_datetime(index, format=...)"
        )
    tied = "" if readings[0].is_unique else ". Rows with one timestamp kept their order"
    warn(f"the rows are not in time order, {SORTED}{tied}", InputWarning)
    return order
