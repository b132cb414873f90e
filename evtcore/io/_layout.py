"""Which of the first rows is the header, and which columns hold numbers and dates."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from evtcore.io._dates import COMPACT, is_date
from evtcore.io._formats import Row
from evtcore.io._numbers import is_missing, is_number

_DATE_NAME = re.compile(r"(.*[ _])?(date|datum|fecha|year|datetime|timestamp)")
_FORMULA_ERROR = re.compile(r"\s*#[A-Z/0]+[!?]\s*")


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _kind(cells: list[str]) -> str:
    """The kind of most of a column's cells: "date", "counter", "number", "text" or "empty"."""
    present = [cell.strip() for cell in cells if not is_missing(cell)]
    if not present:
        return "empty"
    if all(map(COMPACT.fullmatch, present)) or sum(map(is_date, present)) > len(present) / 2:
        return "date"
    if sum(map(is_number, present)) < len(present) / 2:
        return "text"
    if len(present) > 2 and all(cell.isdecimal() and len(cell) < 12 for cell in present):
        steps = {int(b) - int(a) for a, b in pairwise(present)}
        if steps in ({1}, {-1}):
            return "counter"
    return "number"


@dataclass(frozen=True)
class Layout:
    """The names and kinds of the columns, and the position of the first row of data."""

    names: list[str]
    kinds: list[str]
    start: int

    def find(self, column: str | None) -> int:
        """The column with this name or number; by default the only one that holds data."""
        listed = ", ".join(repr(name[:30]) for name in self.names[:45])
        if column is None:
            found = self._of("number") or self._of("counter") or self._of("empty")[:1]
            if len(found) == 1:
                return found[0]
            if not found:
                raise ValueError(f"no column holds numbers; the columns are {listed}")
            listed = ", ".join(repr(self.names[j][:30]) for j in found[:45])
            raise ValueError(f"several columns hold numbers ({listed}); choose one with --column")
        found = [j for j, name in enumerate(self.names) if name == column]
        found = found or [j for j, name in enumerate(self.names) if _fold(name) == _fold(column)]
        if len(found) > 1:
            raise ValueError(f"{len(found)} columns are called {column!r}; give --column a number")
        if not found and column.isdecimal() and 1 <= int(column) <= len(self.names):
            return int(column) - 1
        if not found:
            hint = "" if listed.isascii() else " (if these look garbled, set --encoding)"
            raise ValueError(
                f"no column is called {column!r}; --column takes one of {listed}{hint}"
            )
        return found[0]

    def _of(self, kind: str) -> list[int]:
        return [j for j, each in enumerate(self.kinds) if each == kind]

    def dates(self, besides: int) -> int | None:
        """The first column of dates, if there is one."""
        return next((j for j in self._of("date") if j != besides), None)


def _is_data(cells: list[str], kinds: list[str]) -> bool:
    """Tell a row of data from a title or a header."""
    pairs = list(zip(cells, kinds, strict=True))
    if dates := [cell.strip() for cell, kind in pairs if kind == "date"]:
        if not (is_date(dates[0]) or COMPACT.fullmatch(dates[0])):
            return not dates[0] and any(is_number(c) and c != "0" for c in cells)
        return True
    if any(kind == "counter" and not is_number(cell) for cell, kind in pairs):
        return False
    numeric = [cell for cell, kind in pairs if kind in ("number", "counter")]
    if any(_FORMULA_ERROR.fullmatch(cell) for cell in numeric):
        return True
    return any(map(is_number, numeric)) or (any(numeric) and all(map(is_missing, numeric)))


def find_layout(head: list[Row]) -> Layout:
    """Learn the columns from the later rows, then look for where such rows begin."""
    if not head:
        raise ValueError("the file is empty")
    body = [cells for _, cells in head[len(head) // 2 :]]
    width = Counter(map(len, body)).most_common(1)[0][0]
    if width > 10_000:
        raise ValueError(f"the rows have {width:,} columns; put each observation on its own row")

    def padded(cells: list[str]) -> list[str]:
        return (cells + [""] * width)[:width]

    kinds = [_kind(list(column)) for column in zip(*map(padded, body), strict=True)]
    rows = [padded(cells) for _, cells in head]
    start = next((j for j, cells in enumerate(rows) if _is_data(cells, kinds)), 1)
    # Titles are narrower than the header, and a row of units is no wider.
    above = [cells for _, cells in head[:start]]
    nearest_first = above[::-1] if width == 1 else above
    header = max(
        nearest_first, key=lambda cells: sum(bool(c.strip()) for c in cells[:width]), default=[]
    )
    if len(header) == width - 1 and kinds[0] in ("counter", "text") and kinds[-1] != "empty":
        header = ["", *header]  # R leaves out the name of its row labels
    width = max(width, len(header))
    names = [name.strip() or f"column {j}" for j, name in enumerate(padded(header), 1)]
    kinds += ["empty"] * (width - len(kinds))
    for j, name in enumerate(names):
        if width > 1 and kinds[j] != "empty" and _DATE_NAME.fullmatch(_fold(name)):
            kinds[j] = "date"
    return Layout(names, kinds, start)
