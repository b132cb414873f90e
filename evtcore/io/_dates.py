"""Dates, as far as they are needed to put prices in order."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from evtcore._checks import Ints

_TIME = r"(?:[T ,]+\d{1,2}:\d\d.*)?"
_DAY_OR_MONTH_FIRST = re.compile(rf"\d{{1,2}}([./-])\d{{1,2}}\1(\d{{4}}|\d\d){_TIME}")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_OTHER = re.compile(
    rf"\d{{4}}([./-])\d{{1,2}}\1\d{{1,2}}{_TIME}|\d{{4}}-(?:\d\d|Q[1-4])"
    rf"|(?:[a-z]+,? )?(?:\d{{1,2}}[ .-]*)?{_MONTH}[ .,-]*\d[\w ,:+-]*",
    re.IGNORECASE,
)
COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_CLOCKS = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")


def is_date(cell: str) -> bool:
    """Tell whether the cell is written like a date."""
    return bool(_DAY_OR_MONTH_FIRST.fullmatch(cell.strip()) or _OTHER.fullmatch(cell.strip()))


def _parse(cells: pd.Series, formats: Sequence[str]) -> pd.Series:
    """Try the formats in turn on the cells that are still unread."""
    dates = pd.Series(pd.NaT, cells.index, "datetime64[us, UTC]")
    for form in formats:
        unread = cells[dates.isna() & (cells != "")]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parsed = pd.to_datetime(unread, format=form, errors="coerce", utc=True)
        dates[unread.index] = parsed.dt.as_unit("us")
    return dates


def _readings(cells: pd.Series, order: str | None) -> list[pd.Series]:
    """The dates under each convention that the cells might follow."""
    match = _DAY_OR_MONTH_FIRST.fullmatch(cells.iloc[0])
    if match is None:
        dates = _parse(cells, ["ISO8601"])
        named = cells.where(dates.isna() & cells.str.contains("[A-Za-z]"), "")
        readings, short_year = [dates.fillna(_parse(named, ["mixed"]))], (named != "").any()
    else:
        short_year = len(match[2]) == 2
        year = "%y" if short_year else "%Y"
        parts = {"dmy": ["%d", "%m", year], "mdy": ["%m", "%d", year]}
        forms = [match[1].join(parts[each]) for each in ([order] if order else parts)]
        readings = [_parse(cells, [form + clock for clock in _CLOCKS]) for form in forms]
    if short_year:  # prices do not come from the future: 01/02/65 is in 1965
        soon = pd.Timestamp.now("UTC") + pd.DateOffset(years=1)
        written = cells.str.contains(r"\d{4}")
        century = pd.DateOffset(years=100)
        readings = [each.where((each <= soon) | written, each - century) for each in readings]
    return readings


def chronological(cells: Sequence[str], rows: Sequence[int], order: str | None) -> Ints:
    """The positions of the cells from the earliest to the latest."""
    text = pd.Series(cells, dtype=object).str.strip()
    if is_date(text.iloc[0]):
        readings = _readings(text, order)
    else:  # years, 20240131, a spreadsheet's day numbers or Unix times: all sort as numbers
        readings = [pd.to_numeric(text, errors="coerce")]
    best = min(readings, key=lambda dates: dates.isna().sum())
    if best.isna().any():
        j = int(best.isna().argmax())
        raise ValueError(f"row {rows[j]}: {text[j][:40]!r} is not a date; write it as 2024-01-31")
    orders = [each.argsort(kind="stable").to_numpy() for each in readings if each.notna().all()]
    if not np.array_equal(orders[0], orders[-1]):
        raise ValueError(
            f"dates like {text[0]!r} may have the day or the month first, and the order of the "
            "rows depends on it; pass --date-order dmy or --date-order mdy"
        )
    if best.duplicated().any():
        j = int(best.duplicated().argmax())
        first = rows[int((best == best[j]).argmax())]
        raise ValueError(f"row {rows[j]}: duplicate date {text[j]!r}, also in row {first}")
    return orders[0]
