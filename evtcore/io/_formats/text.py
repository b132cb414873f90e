"""Delimited text: its encoding, its separator and its rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from evtcore.io._formats.row import HEAD, Row
from evtcore.io._numbers import is_missing, is_number

MAX_ROWS = 30_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _decode(data: bytes, encoding: str | None) -> str:
    """A byte-order mark decides, then the zero bytes of UTF-16, then UTF-8, then Windows-1252."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {encoding} is not a known text encoding") from None
    except UnicodeError:
        if encoding is not None:
            raise ValueError(f"the file is not valid {encoding}; set --encoding") from None
        text = data.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\x00")
    if re.search("[\x00-\x08]", text[:100_000]):
        raise ValueError("this is a binary file; save the data as CSV or xlsx")
    return text


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _find_delimiter(lines: list[str], decimal: str | None) -> str | None:
    """The separator that gives the later lines one width; None for a single column."""
    body = [line for line in lines[len(lines) // 2 :] if not is_missing(line)]
    for delimiter in "\t;|, ":
        widths = Counter(len(_split(line.strip(" "), delimiter)) for line in body)
        if not widths or sum(n for width, n in widths.items() if width > 1) <= len(body) / 2:
            continue
        if delimiter not in ", " or sum(
            is_number(line) and line[-1] != "," for line in body
        ) < 0.9 * len(body):
            return delimiter
        # Lines like 12,345 are one number or two. A header or an odd line can tell.
        start = next(j for j, line in enumerate(lines) if is_number(line))
        if start:
            return (
                delimiter if len(_split(lines[start - 1], delimiter)) in set(widths) - {1} else None
            )
        telling = any(re.search(r"^-0,|[, ]0\d", line) for line in body)
        if len(widths) > 1 or telling or decimal is not None:
            return None
        raise ValueError(
            f"{body[0]!r} may be one number or two; pass --decimal with the decimal mark if it "
            f"is one, or --delimiter {delimiter!r} if it is two"
        )
    return None


def _text_rows(text: str, delimiter: str | None, skip: int) -> Iterator[Row]:
    lines = islice(io.StringIO(text, newline=None), skip, None)
    content = ("" if line.startswith(("# ", "sep=")) else line.strip(" \n") for line in lines)
    reader = csv.reader(content, delimiter=delimiter or "\x1f", skipinitialspace=True, strict=True)
    last = skip
    try:
        for cells in reader:
            yield last + 1, cells
            last = reader.line_num + skip
    except csv.Error as error:
        raise ValueError(f"row {last + 1} cannot be read ({error}); check its quotes") from None


def read(
    data: bytes, delimiter: str | None, decimal: str | None, encoding: str | None, skip: int
) -> tuple[Iterator[Row], str | None]:
    """Return the rows, and the delimiter that was given or found."""
    text = _decode(data, encoding)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise ValueError(f"the data pass the size limit of {MAX_ROWS:,} rows")
    if delimiter is None:
        lines = (line.strip(" ") for line in text[:4_000_000].splitlines()[skip:])
        try:
            delimiter = _find_delimiter(list(islice(filter(str.strip, lines), HEAD)), decimal)
        except csv.Error:
            raise ValueError("a line is too long; put each observation on its own row") from None
    return _text_rows(text, delimiter, skip), delimiter
