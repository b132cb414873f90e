"""From the numbers that date the rows to seconds since 1970. NaN stands for no date."""

import numpy as np

from evtcore._checks import Floats

_DAY = 86400.0
_SERIAL_ZERO = np.datetime64("1899-12-30", "s").astype(np.float64)


def _start(year: Floats, month: Floats | float) -> Floats:
    """Of a month, counted from 1."""
    months = np.nan_to_num(12 * (year - 1970) + month - 1).clip(-1e6, 1e6).astype(np.int64)
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.float64)


def _within(part: Floats | float, last: Floats | float) -> np.ndarray:
    return np.asarray((part >= 1) & (part <= last) & (part % 1 == 0))


def _civil(year: Floats, month: Floats | float, day: Floats | float, months: int = 1) -> Floats:
    """A day of the ``months`` months that begin with this one."""
    start = _start(year, month)
    is_date = _within(month, 12) & _within(day, (_start(year, month + months) - start) / _DAY)
    return np.where(is_date & (year >= 1000) & (year < 2200), start + (day - 1) * _DAY, np.nan)


def from_years(years: Floats, parts: dict[str, Floats]) -> Floats:
    """Years such as 2024 or 2024.04, with any of a quarter, a month, a week and a day."""
    whole, day = np.floor(years), parts.get("day")
    if day is not None and np.any(day > 31):
        return _civil(whole, 1, day, months=12)
    if "month" in parts:
        return _civil(whole, parts["month"], 1 if day is None else day)
    if "week" in parts:
        return _civil(whole, 1, 7 * parts["week"] - 6 - 2 * (parts["week"] == 53), months=12)
    if "quarter" in parts:
        return _civil(whole, 3 * parts["quarter"] - 2, 1)
    if day is not None:  # of a month that is not known
        return np.full(len(years), np.nan)
    start = _civil(whole, 1, 1)
    return start + (years - whole) * (_start(whole, 13) - start)


def _from_digits(numbers: Floats, pairs: int) -> Floats:
    """A year, followed by so many pairs of digits for the month, the day and the time."""
    year, *given = (numbers // 100.0**j % (100 if j < pairs else 1e4) for j in range(pairs, -1, -1))
    month, day, hour, minute, second = given + [np.array(x) for x in (1, 1, 0, 0, 0)[pairs:]]
    is_time = (hour <= 24) & (minute < 60) & (second <= 60) & (numbers % 1 == 0)
    is_time &= (year >= 1800) & (numbers < 100.0 ** (pairs + 2))
    return np.where(is_time, _civil(year, month, day) + 3600 * hour + 60 * minute + second, np.nan)


def from_numbers(numbers: Floats, *, serials: bool) -> Floats:
    """Numbers such as 202401 and 20240131, serials or Unix times: whichever most of them are."""
    probe = np.sort(numbers[:: 1 + len(numbers) // 1000])
    usual = np.nan_to_num(probe[np.count_nonzero(~np.isnan(probe)) // 2])
    pairs = (len(f"{usual:.0f}") - 4) // 2
    if 1 <= pairs <= 5 and np.mean(np.isnan(_from_digits(probe, pairs))) < 0.1:
        return _from_digits(numbers, pairs)
    if usual < 8e4:
        is_serial = (numbers >= 1) & (numbers < 8e4) & (serials and usual >= 1e4)
        return np.where(is_serial, _SERIAL_ZERO + numbers * _DAY, np.nan)
    unit = next((1000.0**j for j in range(4) if 3e8 <= usual / 1000**j < 4.2e9), np.nan)
    seconds = numbers / unit
    return np.where((seconds != 0) & (np.abs(seconds) < 4.2e9), seconds, np.nan)
