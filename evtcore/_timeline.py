"""Read the times in a pandas index, and put its rows in their order."""

import contextlib
import re
import warnings

import numpy as np
import pandas as pd

from evtcore._checks import InputWarning, Ints, warn

TIME_TYPES = ("datetime64", "datetime", "date", "period", "timedelta64", "timedelta")
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
SHORT_DATE = r"^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d{2})(?:[ ,T]+(.*))?$"  # day or month first
FULL_YEAR = r"(?<!\d)[12]\d{3}(?!\d)|^\d{8}[ T]\d"
OTHER_DATE = rf"{FULL_YEAR}|\d.?(?:{MONTHS})|(?:{MONTHS})\w*\W*\d"
YEARS = (1500, 2200)
SECONDS = (1e8, 5e9)  # since 1970: from 1973 to 2128
PROBED = 20  # labels, to tell whether text is worth parsing
SORTED = "so they were put in time order, oldest first; sort them by date to silence this"


def _parse(text: pd.Index | pd.Series, form: str) -> pd.DatetimeIndex:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of time zones that pandas knows only by name
        return pd.DatetimeIndex(pd.to_datetime(text, format=form, errors="coerce", utc=True))


def _is_within(numbers: pd.Index, bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] <= numbers.min() and numbers.max() <= bounds[1])


def _is_epoch(numbers: pd.Index) -> bool:
    return any(_is_within(numbers / unit, SECONDS) for unit in (1, 1e3, 1e6, 1e9))


def _from_numbers(numbers: pd.Index) -> list[pd.Index]:
    """Dates written as yyyymmdd and the like, or a time since 1970 that only falls."""
    for digits, form in [(6, "%Y%m"), (8, "%Y%m%d"), (12, "%Y%m%d%H%M"), (14, "%Y%m%d%H%M%S")]:
        if _is_within(numbers / 10.0 ** (digits - 4), YEARS):
            text = numbers.dropna().astype(np.int64).astype(str)
            if not _parse(text, form).hasnans:
                return [numbers]
    return [numbers] if numbers.is_monotonic_decreasing and _is_epoch(numbers) else []


def _one_century(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Years of two digits run on from the longest gap among them, and not from a fixed 1969."""
    years = np.unique(times.dropna().year)
    last = years[np.diff(years, append=years[0] + 100).argmax()]
    return times.where(times.year <= last, times - pd.DateOffset(years=100))


def _from_text(text: pd.Index) -> list[pd.Index]:
    """The readings that make dates of the most labels, if that is more than half of them."""
    probe = pd.Series(text.dropna()[:PROBED])
    if probe.str.match(SHORT_DATE).mean() > 0.5:
        first, second, third, clock = (part for _, part in text.str.extract(SHORT_DATE).items())
        time = _parse("2000-01-01 " + clock.fillna(""), "mixed") - pd.Timestamp(
            2000, 1, 1, tz="UTC"
        )
        date = first + " " + second + " " + third
        forms = ("%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d")
        readings = [_parse(date, form) + time for form in forms]
    elif probe.str.contains(OTHER_DATE, flags=re.IGNORECASE).mean() > 0.5:
        readings = [_parse(text, "ISO8601")]
        if readings[0].hasnans and _parse(probe, "mixed").notna().any():
            loose = _parse(text, "mixed")
            readings.append(loose.where(loose.year > 1))  # the year 1 stands for none
        months = _parse(text.str.replace(" ", "-"), "%b-%y")
        if np.sum(np.diff(months.month) == 0) < len(text) / 3:  # or else Jan-05 is a day
            readings.append(months)
    else:
        return []
    most = max(each.notna().sum() for each in readings)
    best = [each for each in readings if each.notna().sum() == most > len(text) / 2]
    return best if probe.str.contains(FULL_YEAR).any() else [_one_century(each) for each in best]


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
    if not pd.api.types.is_any_real_numeric_dtype(labels):  # such as 2020-W05 or 2020M01
        return bool(labels.astype(str).str.match(r"(?:1[5-9]|2[01])\d\d\D").all())
    if _is_within(labels, YEARS) or _is_epoch(labels):
        return True
    are_rows = isinstance(labels, pd.RangeIndex) or labels.min() < len(labels)
    return labels.is_monotonic_decreasing and not are_rows


def time_order(index: pd.Index) -> Ints | slice:
    """The positions that put the rows oldest first. It warns if they move, or may have to."""
    levels = [_plain(index.get_level_values(j)) for j in range(index.nlevels)]
    readings = next(filter(None, map(_readings, levels)), [])
    if not readings:
        if _may_be_times(levels[0]):
            warn(
                f"the index runs from {levels[0][0]} to {levels[0][-1]}, and the rows are taken as "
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
