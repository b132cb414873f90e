"""Which columns date the rows, by their names and their first cells."""

import numpy as np

from evtcore._checks import Ints
from evtcore._time.column import DateColumn
from evtcore._time.order import chronological
from evtcore._time.text import is_date
from evtcore.io._columns.layout import Layout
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


def _date_column(
    layout: Layout, first: int, value: int | None, date_order: str | None, prices: bool
) -> DateColumn:
    """The column ``first``, with as many finer ones as it takes to tell the rows apart."""
    cells = [cell for cell in layout.samples[first] if not is_missing(cell)]
    is_text, columns = sum(map(is_date, cells)) > len(cells) / 2, [first]
    within = _WITHIN_YEAR if first in layout.named(_YEAR) else {}
    patterns = (*within.values(), *_WITHIN_DAY)
    for j in [*(j for each in patterns for j in layout.named(each)), *layout.of("time")]:
        so_far = list(zip(*(layout.samples[each] for each in columns), strict=True))
        is_part = j not in (value, *columns) and len(layout.numbers(j)) > len(cells) / 2
        if is_part and len(set(so_far)) < len(so_far):
            columns.append(j)
    named = ((part, j) for part, pattern in within.items() for j in layout.named(pattern))
    return DateColumn(
        columns=columns,
        names=[layout.names[j] for j in columns],
        parts={part: columns.index(j) for part, j in named if j in columns[1:]},
        is_text=is_text,
        has_times=prices or any(":" in cell for cell in cells),
        is_time_of_day=layout.kinds[first] == "time",
        # Numbers under a name such as "time" may well repeat, where a date may not.
        may_repeat=not (is_text or first in layout.named(f".*date.*|{_YEAR}")),
        # Steps of time that are numbered from 1000 are no years, unless their name says so.
        first_year=1000 if first in layout.named(f".*(date|year).*|{_YEAR}") else 1800,
        # Nor are seconds after midnight, or the numbers of policies, a spreadsheet's serials.
        has_serials=first in layout.named(_DAYS) or not layout.aliases[first],
        date_order=date_order,
    )


def _ranks(layout: Layout, column: DateColumn, prices: bool) -> Ints:
    """The place in time of each of the first rows. Only prices need more than the day."""
    keys = column.keys([np.array(cells, dtype=object) for cells in layout.samples])[0]
    dates = np.nan_to_num(column.readings(keys if prices else column.without_times(keys))[0])
    return np.unique(dates, axis=0, return_inverse=True)[1].ravel()


def date_parts(layout: Layout) -> list[int]:
    """The columns that hold a year, a month, an hour or the like, by their name and range."""
    patterns = (_YEAR, *_WITHIN_YEAR.values(), *_WITHIN_DAY, "weekday|day of (the )?week|dow")
    parts = []
    for pattern, last in zip(patterns, (2200, 4, 12, 53, 366, 24, 59, 60, 7), strict=True):
        for j in layout.named(pattern):
            numbers = layout.numbers(j)
            if numbers.size and np.all((numbers >= 0) & (numbers <= last) & (numbers % 1 == 0)):
                parts.append(j)
    return parts


def find_dates(
    layout: Layout, value: int | None, date: int | None, date_order: str | None, *, prices: bool
) -> DateColumn | None:
    """The given column of dates, or else the one that best tells the first rows apart."""
    years = [j for j in layout.named(_YEAR) if layout.numbers(j).size]
    firsts = [j for j in layout.of("date") or years or layout.of("time") if j != value]
    firsts = firsts if date is None else [date]
    candidates = [_date_column(layout, j, value, date_order, prices) for j in firsts]
    if len(candidates) < 2:
        return next(iter(candidates), None)
    ranks = {each: _ranks(layout, each, prices) for each in candidates}
    best = max(candidates, key=lambda each: ranks[each].max())
    close = [each for each in candidates if ranks[each].max() >= 0.9 * ranks[best].max()]
    pairs = (np.column_stack([ranks[best], ranks[each]]) for each in close)
    if any(np.any(np.diff(pair[chronological(pair), 1]) < 0) for pair in pairs):
        best.rivals = ", ".join(repr(each.names[0]) for each in close)
    return best
