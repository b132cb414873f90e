"""From a file to one column: its rows, then their layout, then the cells as numbers."""

import os
import re
from array import array
from collections.abc import Iterable
from itertools import chain, islice
from typing import IO

import numpy as np
import pandas as pd

from evtcore._checks import EvtWarning, MissingValueWarning, choice, integer, warn
from evtcore.io._dates import chronological
from evtcore.io._formats import HEAD, Row, read_rows
from evtcore.io._formats.packed import check_size, read_limited
from evtcore.io._layout import find_layout
from evtcore.io._numbers import decimal_mark, to_numbers

_SUMMARY = re.compile(r"\s*((grand |sub)?totals?|sum|summe|mean|average)\W*", re.IGNORECASE)


def _collect(
    rows: Iterable[Row], width: int, value: int, date: int | None
) -> tuple["array[int]", list[str], list[str]]:
    """Keep the row numbers, the values and the dates, and nothing of the other columns."""
    numbers, values, dates = array("q"), [], []
    cells: list[str] = []
    for number, cells in rows:
        if len(cells) > width and "".join(cells[width:]).strip():
            raise ValueError(
                f"row {number} has {len(cells)} fields where the others have {width}; quote "
                "numbers that hold the separator, or set --delimiter"
            )
        numbers.append(number)
        values.append(cells[value] if value < len(cells) else "")
        if date is not None:
            dates.append(cells[date] if date < len(cells) else "")
    if any(map(_SUMMARY.fullmatch, cells)):  # a total would pass for the largest observation
        warn(f"left out row {numbers.pop()}, which sums up the others", EvtWarning)
        del values[-1:], dates[-1:]
    return numbers, values, dates


def _doubt_heading(last: Row, value: int, names: list[str]) -> None:
    """A mistyped first value looks like one more row of the heading."""
    number, cells = last
    cell = "".join(cells[value : value + 1]).strip()
    if re.search(r"\d", cell) and (len(names) == 1 or cell != names[value]):
        warn(f"took row {number} ({cell[:40]!r}) for a heading, not for a value", EvtWarning)


def read_column(
    source: str | os.PathLike[str] | IO[bytes],
    *,
    column: str | None = None,
    prices: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    skip: int = 0,
) -> pd.Series:
    """Read a column from delimited text (also zipped or gzipped) or an xlsx workbook.

    The keywords are the flags of ``evtcore estimate``, and the messages name them as flags.
    Missing values are dropped with a warning. Files may have up to 1 GiB and 30 million rows.

    Parameters
    ----------
    source : path or binary stream
    column : str, optional
        Its name, or its number from 1; needed if several columns hold numbers.
    prices : bool
        Put the rows in date order, and return the log-returns.
    delimiter, decimal, encoding, sheet, date_order : str, optional
        Each is detected, and needed only where the file is ambiguous. ``decimal`` is "." or ",",
        and ``date_order`` is "dmy" or "mdy".
    skip : int
        Rows to ignore at the top.

    Returns
    -------
    pandas.Series
        Named after the column, and indexed by the row of the file.

    Examples
    --------
    >>> from io import BytesIO
    >>> read_column(BytesIO(b"Claims\\n\\nid;paid\\na;1.250,5\\nb;7,25\\n")).to_dict()
    {4: 1250.5, 5: 7.25}
    """
    if decimal is not None:
        choice("decimal", decimal, (".", ","))
    if date_order is not None:
        choice("date_order", date_order, ("dmy", "mdy"))
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"the delimiter must be one character, and no quote; got {delimiter!r}")
    if isinstance(source, str | os.PathLike):
        check_size(os.path.getsize(source))
        with open(source, "rb") as stream:
            data = read_limited(stream)
    else:
        data = read_limited(source)
    skip = integer("skip", skip, 0)
    rows, delimiter = read_rows(
        data, delimiter=delimiter, decimal=decimal, encoding=encoding, sheet=sheet, skip=skip
    )
    head = list(islice(rows, HEAD))
    layout = find_layout(head)
    value = layout.find(None if column is None else str(column))
    date = layout.dates(besides=value) if prices else None
    if layout.start > 1:
        _doubt_heading(head[layout.start - 1], value, layout.names)
    body = chain(head[layout.start :], rows)
    numbers, cells, dates = _collect(body, len(layout.names), value, date)
    values = to_numbers(cells, numbers, decimal or decimal_mark(cells, numbers, delimiter))
    series = pd.Series(values, pd.Index(np.asarray(numbers), name="row"), name=layout.names[value])
    present = np.flatnonzero(~np.isnan(values))
    if not present.size:
        raise ValueError(f"the column {series.name!r} holds no numbers")
    if missing := len(values) - present.size:
        warn(f"dropped {missing} missing of {len(values)} values", MissingValueWarning)
    series = series.iloc[present]
    return (
        _log_returns(series, [dates[j] for j in present] if dates else None, date_order)
        if prices
        else series
    )


def _log_returns(prices: pd.Series, dates: list[str] | None, date_order: str | None) -> pd.Series:
    if (bad := prices[prices <= 0]).size:
        raise ValueError(
            f"row {bad.index[0]}: the price {bad.iloc[0]:g} is not positive; correct it, or "
            "leave out --prices if the column holds returns"
        )
    if dates is None:
        warn("found no column of dates, so the prices are taken to be oldest first", EvtWarning)
    else:
        prices = prices.iloc[chronological(dates, prices.index, date_order)]
    return np.log(prices / prices.shift()).iloc[1:]
