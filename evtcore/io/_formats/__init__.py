"""One module for each file format, and the choice among them by a file's first bytes."""

from collections.abc import Iterator

from evtcore.io._formats import packed, text, workbook
from evtcore.io._formats.row import HEAD, Row

__all__ = ["HEAD", "Row", "read_rows"]


def read_rows(
    data: bytes,
    *,
    delimiter: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    skip: int,
) -> tuple[Iterator[Row], str | None]:
    """Return the rows that are not empty, numbered as an editor shows them, and the delimiter."""
    data, is_workbook = packed.unpack(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or password-protected Excel file; save it as xlsx or CSV")
    if is_workbook:
        rows = workbook.read(data, sheet, skip)
    elif sheet is not None:
        raise ValueError("--sheet is for xlsx workbooks, and this is a text file")
    else:
        rows, delimiter = text.read(data, delimiter, decimal, encoding, skip)
    return (row for row in rows if "".join(row[1]).strip()), delimiter
