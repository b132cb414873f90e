"""Excel's xlsx workbooks."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from evtcore.io._formats.row import HEAD, Row
from evtcore.io._numbers import is_number


def _cell_text(value: Any) -> str:
    """A workbook's own numbers are written so that no mark can be taken for a separator."""
    return "" if value is None else f"{value:.17e}" if isinstance(value, float) else str(value)


def read(data: bytes, sheet: str | None, skip: int) -> Iterator[Row]:
    """Yield the rows of the named sheet, or of the only one that holds numbers."""
    import openpyxl

    def rows(page: Any) -> Iterator[Row]:
        page.reset_dimensions()  # some programs declare a smaller range than they fill
        for number, values in enumerate(page.iter_rows(values_only=True), 1):
            if number > skip:
                yield number, [_cell_text(value) for value in values]

    def has_numbers(page: Any) -> bool:
        return sum(any(map(is_number, cells)) for _, cells in islice(rows(page), HEAD)) > 4

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used
            pages = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True
            ).worksheets
        wanted = [p for p in pages if (has_numbers(p) if sheet is None else p.title == sheet)]
        if sheet is None and not wanted:
            wanted = pages[:1]
        if len(wanted) == 1:
            yield from rows(wanted[0])
            return
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise ValueError(f"the workbook is damaged ({error}); save it again") from None
    raise ValueError(f"choose a sheet with --sheet: there are {[page.title for page in pages]}")
