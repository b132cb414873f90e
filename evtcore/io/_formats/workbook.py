"""Workbooks: xlsx, xlsb, xls and ods."""

import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import IO, Any
from xml.etree import ElementTree

from evtcore.io._formats.table import HEAD, Chunk, TextRow, check_rows, chunk_of, is_blank
from evtcore.io._numbers import form_of

NO_VALUE = "#FORMULA!"  # stands for a formula whose result the file does not hold
_FAULTY = (
    rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>/]*>[^#]*(#[^<]*)'
    rb'|(?![^>]* t="str")[^>/]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>)(?!<(?:\w+:)?v>%s[^<]))'
)


def _cell_text(value: Any) -> str:
    """A workbook's own numbers are written so that no mark can be taken for a separator."""
    if not isinstance(value, float):
        return str(value)
    text = repr(value).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." else text


def _faults(file: IO[bytes], sheet: str) -> dict[int, dict[int, str]]:
    """The errors and the formulas without a value in an xlsx sheet, which calamine leaves empty."""
    if not zipfile.is_zipfile(file):
        return {}
    archive = zipfile.ZipFile(file)
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    entry = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    faults: dict[int, dict[int, str]] = {}
    # A program that cannot calculate stores 0, and asks for a calculation on opening.
    stale = any(each.get("fullCalcOnLoad") == "1" for each in book.iterfind("{*}calcPr"))
    faulty = re.compile(_FAULTY % (b"(?!0<)" * stale))
    for cell in faulty.finditer(archive.read(target[1:] if target[0] == "/" else f"xl/{target}")):
        column = sum((letter - 64) * 26**j for j, letter in enumerate(cell[1][::-1])) - 1
        faults.setdefault(int(cell[2]), {})[column] = cell[3].decode() if cell[3] else NO_VALUE
    return faults


class Workbook:
    """The named sheet, or the only one that holds numbers."""

    delimiter: str | None = None
    sheet: str | None
    quotes_labels = False

    def __init__(self, file: IO[bytes], sheet: str | None, skip: int) -> None:
        import python_calamine as calamine

        self.comments: list[TextRow] = []
        self._faults: dict[int, dict[int, str]] = {}
        try:
            book = calamine.CalamineWorkbook.from_filelike(file)
            kind = calamine.SheetTypeEnum.WorkSheet
            names = [each.name for each in book.sheets_metadata if each.typ == kind]
            wanted = [name for name in names if sheet in (None, name)]
            if len(wanted) > 1:
                sizes = {
                    name: self._count_rows(book.get_sheet_by_name(name), skip) for name in wanted
                }
                wanted = [name for name in wanted if sizes[name] > 4] or [
                    max(wanted, key=sizes.__getitem__)
                ]
            if len(wanted) != 1:
                raise ValueError(f"choose a sheet with --sheet: there are {names}")
            self.sheet, self._page = wanted[0], book.get_sheet_by_name(wanted[0])
            self._faults = _faults(file, wanted[0])
        except (
            calamine.CalamineError,
            zipfile.BadZipFile,
            ElementTree.ParseError,
            KeyError,
        ) as error:
            if "limit" in str(error):
                raise ValueError(
                    f"a sheet passes the size limit ({error}); delete any stray cells far from "
                    "the table, or save it as CSV"
                ) from None
            raise ValueError(
                f"the workbook is damaged or password-protected ({error}); save it again"
            ) from None
        check_rows(self._page.end[0] + 1 if self._page.end else 0)
        rows = self._rows(self._page, skip + 1)
        self.head = list(islice((row for row in rows if not is_blank(row[1])), HEAD))

    def _count_rows(self, page: Any, skip: int) -> int:
        """How many of the first rows hold a number."""
        rows = islice(self._rows(page, skip + 1), HEAD)
        return sum(any(map(form_of, cells)) for _, cells in rows)

    def _rows(self, page: Any, first: int) -> Iterator[TextRow]:
        """calamine starts at the first row, but at the first column that has a value."""
        (_, left), (last, right) = page.start or (0, 0), page.end or (-1, -1)
        width = max([right, *(j for row in self._faults.values() for j in row)]) + 1
        values = page.iter_rows() if page.end else iter(())
        for number in range(1, max([last + 1, *self._faults]) + 1):
            cells = [""] * left + [_cell_text(value) for value in next(values, ())]
            cells += [""] * (width - len(cells))
            for j, text in self._faults.get(number, {}).items():
                cells[j] = text
            if number >= first:
                yield number, cells

    def body(
        self, first: int, width: int, mark: Callable[[], str], missing: Collection[str]
    ) -> Iterator[Chunk]:
        rows = self._rows(self._page, first)
        while some := list(islice(rows, 1 + 500_000 // width)):
            yield chunk_of(some, width)
