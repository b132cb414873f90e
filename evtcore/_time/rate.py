"""From an index of dates: the order of the rows, and how many there are in a year."""

import numpy as np
import pandas as pd

from evtcore._checks import Floats, Ints
from evtcore._time import parsing
from evtcore._time.index import read_times

YEAR = 365.25 * 86400
BREAK = 30  # mean gaps: a longer one, if it is also over a year, is a break in the record


def _from_numbers(numbers: pd.Index) -> pd.Index:
    """Dates such as 202401, 20240131 or 202401310930. Other numbers give no date."""
    digits = [f"{number:.0f}" for number in numbers]
    stamps = [each + "01000000"[len(each) - 6 :] for each in digits]
    return pd.to_datetime(stamps, format="%Y%m%d%H%M%S", errors="coerce")


def seconds(x: object) -> Floats | None:
    """The time of each row of x, if its index dates them all, and in one way only."""
    if not isinstance(x, pd.Series | pd.DataFrame):
        return None
    labels, readings = read_times(x.index)
    if len(readings) != 1 or readings[0].hasnans:
        return None
    (times,) = readings
    if pd.api.types.is_any_real_numeric_dtype(labels):
        times = _from_numbers(times)
    elif isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    if isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex):
        ticks = np.timedelta64(1, "s") / np.timedelta64(1, times.unit)
        return None if times.hasnans else np.asarray(times.array.view("i8") / ticks)
    is_text = pd.api.types.is_float_dtype(times)
    return times.to_numpy() if is_text and times.min() > parsing.NO_YEAR_BEFORE else None


def by_date(times: Floats | None) -> Ints | slice:
    """The positions that put the rows oldest first."""
    if times is None or np.all(times[1:] >= times[:-1]):
        return slice(None)
    return slice(None, None, -1) if parsing.in_order(times) else np.argsort(times, kind="stable")


def _gaps(times: Floats) -> Floats:
    """The time from each date to the next."""
    steps = np.diff(times[by_date(times)])
    return steps[steps > 0]


def one_by_one(times: Floats | None) -> bool:
    """Whether most rows have a date of their own."""
    return times is not None and 2 * len(_gaps(times)) >= len(times)


def per_year(times: Floats | None) -> float | None:
    """The rows in a year of the record. Its last date lasts as long as the others do on average.

    Years with no row are left out if they cannot be chance: the record is frequent, or yearly.
    Shorter gaps, such as weekends or a
    closed season, count as time in which nothing happened.
    """
    if times is None or not len(gaps := _gaps(times)):
        return None
    dates = len(gaps) + 1
    short, yearly = gaps[gaps <= YEAR], np.abs(gaps / YEAR - 1) < 0.01
    if yearly.mean() > 0.75:
        gaps = gaps[yearly]
    elif len(short) > len(gaps) / 2:
        gaps = gaps[gaps <= max(YEAR, BREAK * short.mean())]
    return float(len(times) * YEAR / (gaps.mean() * dates))


class TimeIndex:
    """What the index of some data says about time."""

    def __init__(self, times: Floats | None) -> None:
        self.order, self.per_year = by_date(times), per_year(times)
        self.dates_each_row = one_by_one(times)

    @classmethod
    def of(cls, x: object) -> "TimeIndex":
        """That of a Series or a DataFrame. Other data have no dates, and keep their order."""
        return cls(seconds(x))
