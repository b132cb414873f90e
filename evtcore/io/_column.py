"""From a file to one column: its layout, its body, what is left out of it, and its order."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
import pandas as pd

from evtcore._checks import InputWarning, Ints, MissingValueWarning, choice, integer, warn
from evtcore._guards.sentinels import find_codes
from evtcore._time import in_order
from evtcore._time.column import DateColumn, DatedRows
from evtcore.io import _doubts
from evtcore.io._body import Body
from evtcore.io._choice import all_data, choose, find_beside
from evtcore.io._date_columns import find_dates
from evtcore.io._formats import open_table
from evtcore.io._formats.packed import Source
from evtcore.io._formats.row import Chunk, Held
from evtcore.io._layout import find_layout
from evtcore.io._numbers import Numbers
from evtcore.io._reading import Reading
from evtcore.io._totals import doubtful_total, find_totals

Codes = str | float | Iterable[str | float] | None
_MOST_HELD = 10_000_000  # cells


def _split_codes(missing: Codes) -> tuple[list[float], set[str]]:
    """The codes that are numbers, and those that are text."""
    if isinstance(missing, Iterable) and not isinstance(missing, str | np.ndarray):
        missing = list(missing)
    given = [] if missing is None else np.ravel(np.array(missing, dtype=object)).tolist()
    texts = pd.Series([str(code).strip() for code in given], dtype=object)
    pointed = texts.str.replace(",", ".")
    is_number = pd.to_numeric(pointed, errors="coerce").notna()
    return [*map(float, pointed[is_number])], {*texts[~is_number]}


def _drop_totals(body: Body) -> None:
    found = find_totals(body.values, body.rows, body.labels, add_up=body.counts is None)
    if found.size:
        rows = [
            f"{row} ({body.labels[row][:20]!r})" if row in body.labels else str(row)
            for row in body.rows[found[:5]]
        ]
        more = f" and {len(found) - 5} more" if len(found) > 5 else ""
        warn(
            f"left out row {', '.join(rows)}{more}: a total or mean sums up the others",
            InputWarning,
        )
        body.drop(found, "total")


def _drop_codes(body: Body) -> bool:
    codes = list(find_codes(body.values, body.counts))
    for code in codes:
        what = f"{code.value:.10g} ({code.times} value(s)) looks like a code for a missing value"
        if code.sure:
            warn(f"{what}, and was left out; --missing none keeps it", MissingValueWarning)
            body.drop(np.flatnonzero(body.values == code.value), "code")
        else:
            warn(f"{what}, but was kept; --missing {code.value:.10g} leaves it out", InputWarning)
    return any(code.sure for code in codes)


def _tidy(body: Body, name: str, codes: list[float], *, detect: bool) -> None:
    """Leave out what is no observation."""
    if codes:
        body.drop(np.flatnonzero(np.isin(body.values, codes)), "code")
    if not len(body.values):
        raise ValueError(f"the column {name!r} holds no numbers")
    _drop_totals(body)
    if detect and _drop_codes(body):
        _drop_totals(body)  # a total may or may not include them
    if missing := body.left_out["missing"]:
        warn(
            f"dropped {missing} missing of {missing + len(body.values)} values", MissingValueWarning
        )
    if body.counts is None and (why := doubtful_total(body.values, body.rows, body.labels)):
        warn(f"{why}; it was kept, so remove it if it is a total", InputWarning)


def _counts(body: Body, name: str) -> pd.Series | None:
    if body.counts is None:
        return None
    if (
        bad := body.rows[~((body.counts >= 0) & (body.counts % 1 == 0) & (body.counts < 2**53))]
    ).size:
        raise ValueError(f"row {bad[0]}: the count in {name!r} must be a whole number of 0 or more")
    return pd.Series(body.counts.astype(np.int64), body.rows.rename("row"), name=name)


def _log_returns(
    prices: pd.Series, body: Body, dates: DateColumn | None, stacked: str | None
) -> tuple[pd.Series, str, Ints | None]:
    """The returns, the order that the prices came in, and the positions that sort them."""
    if (bad := prices[prices <= 0]).size:
        raise ValueError(
            f"row {bad.index[0]}: the price {bad.iloc[0]:g} is not positive; correct it, name it "
            "with --missing, or leave out --prices if the column holds returns"
        )
    if dates is None or body.keys is None:
        order, places = "assumed oldest first", None
        warn(
            "found no column of dates, so the prices are taken to be oldest first; if they are "
            "newest first the tails are swapped, so name a column to sort by with --date-column",
            InputWarning,
        )
    else:
        places = dates.order_of_prices(body.keys, body.rows, body.unread, stacked)
        rising = places[1:] > places[:-1]
        order = "oldest first" if rising.all() else "unordered" if rising.any() else "newest first"
        if order == "unordered" and (doubt := _doubts.jumbled(prices, places)):
            warn(doubt, InputWarning)
        prices = prices.iloc[places]
    return np.log(prices / prices.shift()).iloc[1:], order, places


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError as error:
        raise ValueError(f"the file is not valid {error.encoding}; set --encoding") from None


class File:
    """A file and its layout, whose columns can be read until ``files`` closes.

    The keywords are those of :func:`read`.
    """

    @_decoding()
    def __init__(
        self,
        source: Source,
        files: ExitStack,
        *,
        prices: bool,
        counts: str | None,
        censored: str | None,
        missing: Codes,
        date_column: str | None,
        delimiter: str | None,
        decimal: str | None,
        encoding: str | None,
        sheet: str | None,
        date_order: str | None,
        skip: int,
    ) -> None:
        if decimal is not None:
            choice("decimal", decimal, (".", ","))
        if date_order is not None:
            choice("date_order", date_order, ("dmy", "mdy"))
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
            raise ValueError(
                f"the delimiter must be one character, and no quote; got {delimiter!r}"
            )
        if prices and counts is not None:
            raise ValueError(
                "--counts cannot go with --prices: a frequency table has no time order"
            )
        if censored is not None and (prices or counts is not None):
            other = "--prices" if prices else "--counts"
            raise ValueError(f"--censored cannot go with {other}: it needs one row for each value")
        self._prices, self._decimal, self._date_order = prices, decimal, date_order
        self._codes, self._marks = _split_codes(missing)
        self._table = open_table(
            source,
            files,
            delimiter=delimiter,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            skip=integer("skip", skip, 0),
        )
        self._layout = find_layout(self._table, self._marks)
        self._beside = find_beside(self._layout, counts, censored, date_column)
        self.names = self._layout.names

    def _chunks(self) -> Iterator[Chunk]:
        mark = Numbers(self._decimal, self._table.delimiter, self._marks).mark
        return self._table.body(self._layout.first, len(self.names), lambda: mark, self._marks)

    @_decoding()
    def hold(self) -> None:
        """Parse the rows once for all the columns to come, unless they are too many to keep."""
        chunks, cells = [], 0
        for chunk in self._chunks():
            if (cells := cells + len(chunk.rows) * len(self.names)) > _MOST_HELD:
                return
            chunks.append(chunk)
        self._table = Held(self._table, chunks)

    @_decoding()
    def columns(self) -> list[int]:
        """The places of the columns of data."""
        return all_data(self._layout, self._beside, self._chunks())

    def place(self, column: str | int | None) -> int:
        """Of the column with this name or number as text, or else of the only one with data."""
        return choose(self._layout, column, self._beside, prices=self._prices)

    @_decoding()
    def read(self, column: str | int | None) -> Reading:
        """The column at this place, or that which :meth:`place` finds."""
        table, layout, beside, prices = self._table, self._layout, self._beside, self._prices
        value = self.place(column)
        dates = find_dates(layout, value, beside.date, self._date_order, prices=prices)
        body = Body(table, layout, value, beside, dates, decimal=self._decimal, missing=self._marks)
        _tidy(body, self.names[value], self._codes, detect="none" not in self._marks)
        is_time_of_day = dates is not None and dates.is_time_of_day and beside.date is None
        if is_time_of_day and body.keys is not None and not in_order(body.keys[:, 0]):
            dates = None  # times of day that begin again tell no order
        values = pd.Series(body.values, body.rows.rename("row"), name=self.names[value], copy=False)
        stacked, order, places = _doubts.stacked(layout, body, prices=prices), None, None
        if prices:
            values, order, places = _log_returns(values, body, dates, stacked)
        doubts = [stacked, _doubts.labels(layout, value, body), _doubts.unnamed(layout, body)]
        doubts += [_doubts.spilt(layout, value)] if table.delimiter == "," else []
        doubts += [_doubts.passed_over(layout, value, body)] if column is None else []
        for doubt in filter(None, doubts):
            warn(doubt, InputWarning)
        flags, censored_by = body.censored()
        dating = None
        if dates and body.keys is not None:
            dating = DatedRows(dates, body.keys, body.rows, body.gaps, places)
        return Reading(
            values=values,
            counts=None if beside.tally is None else _counts(body, self.names[beside.tally]),
            censored=flags,
            rows=len(body.rows),
            left_out=dict(+body.left_out),
            sheet=table.sheet,
            unit=body.unit or None,
            date_columns=tuple(dates.names) if dates else (),
            period=dates.period(body.keys) if dates and body.keys is not None else None,
            order=order,
            _censored_by=censored_by,
            _dating=dating,
        )


def read(
    source: Source,
    *,
    column: str | None = None,
    prices: bool = False,
    counts: str | None = None,
    censored: str | None = None,
    missing: Codes = None,
    date_column: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    skip: int = 0,
) -> Reading:
    """Read a column from text (also zipped or gzipped) or a workbook, and say what was read.

    The keywords are the flags of ``evtcore estimate``, and the messages name them as flags.
    Missing values, their codes, totals and notes are left out, each with a warning. Files may have
    up to 1 GiB and 30 million rows.

    Parameters
    ----------
    source : path, or binary or text stream
    column : str, optional
        Its name, or its number from 1; needed if several columns hold numbers.
    prices : bool
        Put the rows in date order, and return the log-returns.
    counts : str, optional
        The column that says how often each value occurred.
    censored : str, optional
        The column that is 1, true, yes or open where the value is only a lower bound, and 0,
        false, no or closed where it is exact.
    missing : str, float or a list of them, optional
        Further codes for a missing value. ``"none"`` keeps the numbers that only look like codes.
    date_column, delimiter, decimal, encoding, sheet, date_order : str, optional
        Each is detected, and needed only where the file is ambiguous. ``decimal`` is "." or ",",
        and ``date_order`` is "dmy" or "mdy".
    skip : int
        Rows to ignore at the top.

    Examples
    --------
    >>> from io import StringIO
    >>> print(read(StringIO("date,paid\\n2024-01-31,5 kr\\n2024-02-29,7.5 kr\\n")))
    Read 'paid' in kr: 2 rows used; none left out; 2024-01-31 to 2024-02-29 by 'date'.
    """
    with ExitStack() as files:
        file = File(
            source,
            files,
            prices=prices,
            counts=counts,
            censored=censored,
            missing=missing,
            date_column=date_column,
            delimiter=delimiter,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            date_order=date_order,
            skip=skip,
        )
        return file.read(None if column is None else str(column))


def read_column(
    source: Source,
    *,
    column: str | None = None,
    prices: bool = False,
    missing: Codes = None,
    date_column: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    skip: int = 0,
) -> pd.Series:
    """The values of :func:`read`: a Series named after the column, and indexed by the row.

    Examples
    --------
    >>> from io import BytesIO
    >>> read_column(BytesIO(b"Claims\\n\\nid;paid\\na;1.250,5\\nb;7,25\\n")).to_dict()
    {4: 1250.5, 5: 7.25}
    """
    return read(
        source,
        column=column,
        prices=prices,
        missing=missing,
        date_column=date_column,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        date_order=date_order,
        skip=skip,
    ).values
