"""Which columns date the rows, and the order and the period that they give."""

import numpy as np
import pandas as pd

from evtcore._checks import Floats, InputWarning, Ints, warn
from evtcore._time import numbers as numeric_dates, parsing
from evtcore.io._layout import Layout
from evtcore.io._numbers import is_missing

_YEAR = "year|yr|yy|yyyy|jahr"
_DAYS = ".*(date|datum|fecha|day|month|period|serial).*|dt"
_WITHIN_YEAR = {
    "quarter": "quarter|qtr",
    "month": "month|mon|mo|mm|monat",
    "week": "week|wk",
    "day": "day|dy|da|dd|doy|tag",
}
_WITHIN_DAY = ("hour|hr|hh|time|hhmm", "minute|min|mn", "second|sec|ss")


def _sorting(keys: Floats) -> Ints:
    return np.lexsort(keys.T[::-1])


class Calendar:
    """A column of dates, with those that refine it: a time of day, or a year's month and day.

    A row's *keys* are numbers, one for each column. A written date has two: the place of its day
    among those seen, since its meaning is settled only at the end, and its time of day. That time
    is read only ``to_sort``.
    """

    def __init__(
        self, layout: Layout, first: int, besides: int | None, order: str | None, *, to_sort: bool
    ) -> None:
        cells = [cell for cell in layout.samples[first] if not is_missing(cell)]
        self._is_written = sum(map(parsing.is_date, cells)) > len(cells) / 2
        self._order, self._to_sort = order, to_sort
        self._days: dict[str, int] = {}
        self.columns, self.rivals = [first], ""
        self.is_clock = layout.kinds[first] == "clock"
        # Numbers under a name such as "time" may well repeat, where a date may not.
        self._may_repeat = not (self._is_written or first in layout.named(f".*date.*|{_YEAR}"))
        within = _WITHIN_YEAR if first in layout.named(_YEAR) else {}
        patterns = (*within.values(), *_WITHIN_DAY)
        for j in [*(j for each in patterns for j in layout.named(each)), *layout.of("clock")]:
            so_far = list(zip(*(layout.samples[each] for each in self.columns), strict=True))
            is_part = j not in (besides, *self.columns) and len(layout.numbers(j)) > len(cells) / 2
            if is_part and len(set(so_far)) < len(so_far):
                self.columns.append(j)
        self.names = [layout.names[j] for j in self.columns]
        self._parts = {
            part: self.columns.index(j)
            for part, pattern in within.items()
            for j in layout.named(pattern)
            if j in self.columns[1:]
        }
        # Steps of time that are numbered from 1000 are no years, unless their name says so.
        self._first_year = 1000 if first in layout.named(f".*(date|year).*|{_YEAR}") else 1800
        # Nor are seconds after midnight, or the numbers of policies, a spreadsheet's serials.
        self._has_serials = first in layout.named(_DAYS) or not layout.aliases[first]

    def keys(self, columns: list[np.ndarray]) -> tuple[Floats, np.ndarray]:
        """The keys of some rows, and which of them have no date."""
        first, *others = (columns[j] for j in self.columns)
        if not self._is_written:
            keys = np.column_stack([*map(parsing.counted, [first, *others])])
            return keys, np.isnan(keys[:, 0])
        places, days, clocks = parsing.days_and_clocks(first, clocks=self._to_sort)
        known = np.array([self._days.setdefault(day, len(self._days)) for day in days], float)
        unread = np.array([np.isnan(parsing.readings(day)).all() for day in days])
        finer = [clocks, *map(parsing.counted, others)] if self._to_sort else []
        return np.column_stack([known[places], *finer]), unread[places]

    def _readings(self, keys: Floats) -> list[Floats]:
        """What to sort by, under each convention that explains the most dates."""
        if not self._is_written:
            return [keys]
        days = parsing.likeliest(self._days, keys[:, 0].astype(np.int64), self._order)
        return [np.column_stack([each + keys[:, 1:2].sum(axis=1), keys[:, 2:]]) for each in days]

    def _describe(self, key: Floats) -> str:
        if self._is_written:
            return parsing.from_seconds(key[0])
        if self.is_clock:
            return str(np.datetime64(int(key[0]), "s"))[-8:]
        parts = [f"{part:02.0f}" for part in key[1:3] if key[0] < 2200 and part < 367]
        return "-".join([parsing.from_number(key[0]) or f"{key[0]:.15g}", *parts])

    def period(self, keys: Floats) -> tuple[str, str] | None:
        """The first date and the last, unless that depends on whether the day is written first."""
        if self._is_written:  # each day once, as they first come
            keys = pd.unique(keys[:, 0])[:, None]
        found = set()
        for each in self._readings(keys):
            if np.isnan(each[:, 0]).all():
                return None
            first, last = (each[each[:, 0] == end(each[:, 0])] for end in (np.nanmin, np.nanmax))
            ends = first[_sorting(first)[0]], last[_sorting(last)[-1]]
            found.add((self._describe(ends[0]), self._describe(ends[1])))
        return found.pop() if len(found) == 1 else None

    def seconds(self, keys: Floats, others: Floats) -> tuple[Floats, Floats]:
        """Since 1970, or NaN, for the keys and for ``others`` that are read in the same way."""
        name = self.names[0]
        if self.rivals:
            raise ValueError(
                f"the columns {self.rivals} hold different dates, and --date-column names none"
            )
        if self.is_clock:
            raise ValueError(f"{name!r} holds only times of day")
        both = np.concatenate([keys, others]) if len(others) else keys
        first = both[:, 0]
        if self._is_written:
            days = self._written_days(pd.unique(keys[:, 0]).astype(np.int64))
            found = days[first.astype(np.int64)] + both[:, 1:2].sum(axis=1)
        elif np.mean((keys[:, 0] >= self._first_year) & (keys[:, 0] < 2200)) > 0.9:
            parts = {part: both[:, j] for part, j in self._parts.items()}
            found = numeric_dates.from_years(first, parts)
        else:
            found = numeric_dates.from_numbers(first, serials=self._has_serials)
        return found[: len(keys)], found[len(keys) :]

    def _written_days(self, used: Ints) -> Floats:
        """The seconds of each day seen, by the one convention that the ``used`` ones leave."""
        name = self.names[0]
        best, *others = parsing.likeliest(self._days, used, self._order)
        if any(not np.array_equal(best, each, equal_nan=True) for each in others):
            raise ValueError(
                f"the dates in {name!r} may have the day or the month first, and --date-order "
                "does not say which"
            )
        if np.any(best < parsing.NO_YEAR_BEFORE):
            raise ValueError(f"the dates in {name!r} seem to have no year")
        ways = np.array([*map(parsing.readings, self._days)]).T
        return next(way for way in ways if np.array_equal(way[used], best, equal_nan=True))

    def ranks(self, layout: Layout) -> Ints:
        """The place in time of each of the first rows."""
        keys = self.keys([np.array(cells, dtype=object) for cells in layout.samples])[0]
        dates = np.nan_to_num(self._readings(keys)[0])
        return np.unique(dates, axis=0, return_inverse=True)[1].ravel()

    def chronological(self, keys: Floats, rows: pd.Index, unread: pd.Series, stacked: str) -> Ints:
        """The positions from the earliest to the latest. ``unread`` has the text of odd dates."""
        name, way_out = self.names[0], "as 2024-01-31, or set --date-column"
        if self.rivals:
            raise ValueError(
                f"the columns {self.rivals} hold dates, and put the rows in different orders; "
                "choose one with --date-column"
            )
        best, *others = self._readings(keys)
        if (bad := rows[np.isnan(best).any(axis=1)]).size:
            text = repr(unread[bad[0]][:40]) if bad[0] in unread.index else f"its {name!r}"
            raise ValueError(f"row {bad[0]}: {text} is not a date; write it {way_out}")
        if self._may_repeat and not stacked and best.shape[1] == 1 and parsing.in_order(best[:, 0]):
            return np.arange(len(rows))[:: -1 if best[0, 0] > best[-1, 0] else 1]
        order = _sorting(best)
        yearless = [each for each in (best, *others) if each[0, 0] < parsing.NO_YEAR_BEFORE]
        if not all(parsing.in_order(each[:, 0]) for each in yearless):
            raise ValueError(f"the dates in {name!r} seem to have no year; write them {way_out}")
        if others and not np.array_equal(order, _sorting(others[0])):
            raise ValueError(
                f"the dates in {name!r} may have the day or the month first, and the order of the "
                "rows depends on it; pass --date-order dmy or --date-order mdy"
            )
        if (twins := np.flatnonzero(~np.diff(best[order], axis=0).any(axis=1))).size:
            first, second = order[twins[0] : twins[0] + 2]
            raise ValueError(
                f"row {rows[second]}: duplicate date {self._describe(best[first])!r}, also in row "
                f"{rows[first]}; {stacked or 'keep one price for each date, or set --date-column'}"
            )
        if parsing.in_order(order):
            return order
        ends = best[order[[0, -1]], 0]  # 31012024 is a date, but does not sort as a number
        if not (
            self._is_written or all(map(parsing.from_number, ends)) or np.ptp(ends) < 5 * len(rows)
        ):
            raise ValueError(
                f"the numbers in {name!r} are no dates of a known kind; write them {way_out}"
            )
        warn(f"the rows were in no order, and are now sorted by {name!r}", InputWarning)
        return order


def date_parts(layout: Layout) -> list[int]:
    """The columns that hold a year, a month, an hour or the like, by their name and range."""
    patterns = (_YEAR, *_WITHIN_YEAR.values(), *_WITHIN_DAY, "weekday|day of (the )?week|dow")
    found = []
    for pattern, last in zip(patterns, (2200, 4, 12, 53, 366, 24, 59, 60, 7), strict=True):
        for j in layout.named(pattern):
            numbers = layout.numbers(j)
            if numbers.size and np.all((numbers >= 0) & (numbers <= last) & (numbers % 1 == 0)):
                found.append(j)
    return found


def find_calendar(
    layout: Layout, value: int | None, date: int | None, order: str | None, *, to_sort: bool
) -> Calendar | None:
    """The given column of dates, or else the one that best tells the first rows apart."""
    years = [j for j in layout.named(_YEAR) if layout.numbers(j).size]
    firsts = [j for j in layout.of("date") or years or layout.of("clock") if j != value]
    found = [
        Calendar(layout, j, value, order, to_sort=to_sort)
        for j in (firsts if date is None else [date])
    ]
    if len(found) < 2:
        return next(iter(found), None)
    ranks = {each: each.ranks(layout) for each in found}
    best = max(found, key=lambda each: ranks[each].max())
    close = [each for each in found if ranks[each].max() >= 0.9 * ranks[best].max()]
    if any(
        np.any(np.diff(ranks[each][np.lexsort([ranks[each], ranks[best]])]) < 0) for each in close
    ):
        best.rivals = ", ".join(repr(each.names[0]) for each in close)
    return best
