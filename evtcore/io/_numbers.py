"""Numbers as people write them, with one decimal mark for a whole column."""

import re
from collections.abc import Sequence

import numpy as np

from evtcore._checks import Floats

MISSING = {"", "-", "--", ".", "..", "?", "\u2013", "\u2014", "\\n", "nan", "-nan", "null", "none"}
MISSING |= {"na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nil", "missing", "nd"}
_PLAIN = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'"}
    | dict.fromkeys("\xa0\u202f\u2009", " ")
    | {chr(ord(plain) + 0xFEE0): plain for plain in "0123456789.,+-%"}  # their full-width forms
)
_CURRENCY = re.compile(r"[$\u20ac\u00a3\u00a5\u20b9]|\b(?:USD|EUR|GBP|CHF|JPY)\b")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{2}})*(?:[{groups}]\d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}
_DIGITS = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def is_missing(cell: str) -> bool:
    """Tell whether the cell marks a missing value."""
    return cell.strip().lower() in MISSING


def _bare(cell: str) -> tuple[str, bool]:
    """Strip currency and accounting marks; also tell whether there was a per cent sign."""
    text = _CURRENCY.sub("", cell.translate(_PLAIN)).strip().removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return text.removesuffix("%").rstrip().replace("- ", "-"), text.endswith("%")


def marks(cell: str) -> set[str]:
    """The decimal marks with which the cell is a number."""
    text = _bare(cell)[0]
    return {mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)}


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number, possibly infinite, with either decimal mark."""
    return bool(marks(cell)) or cell.strip().lower().lstrip("+-") in ("inf", "infinity")


def decimal_mark(cells: Sequence[str], rows: Sequence[int], delimiter: str | None) -> str:
    """Find the column's decimal mark, from the first cell that only one mark can explain."""
    doubtful, whole = None, False
    for cell, row in zip(cells, rows, strict=True):
        if cell.isdigit():
            whole = True
        elif len(possible := marks(cell)) == 1:
            return possible.pop()
        elif doubtful is None and _GROUPED.fullmatch(text := _bare(cell)[0]):
            doubtful = text, row
    if doubtful is None:
        return "."
    # Only cells like 1,234 or 1.234 are left. Beside whole numbers they look like thousands.
    text, row = doubtful
    if "," in text and delimiter == ";" and not whole:
        return ","
    if ("," in text and delimiter == "," and whole) or (
        "." in text and delimiter != ";" and not whole
    ):
        return "."
    raise ValueError(
        f"row {row}: {text!r} may have a decimal mark or a thousands separator; "
        "say which mark is decimal with --decimal . or --decimal ,"
    )


def _number(cell: str, row: int, decimal: str) -> float:
    if is_missing(cell):
        return np.nan
    text, percent = _bare(cell)
    if _NUMBER[decimal].fullmatch(text):
        return float(text.translate(_DIGITS[decimal])) / (100 if percent else 1)
    if marks(cell):
        raise ValueError(
            f"row {row}: {cell[:40]!r} does not fit the decimal mark {decimal!r} of the column; "
            "correct it, or set --decimal"
        )
    if is_number(cell):
        return np.inf
    raise ValueError(
        f"row {row}: {cell[:40]!r} is not a number; correct or empty the cell, "
        "or leave out leading rows with --skip"
    )


def to_numbers(cells: Sequence[str], rows: Sequence[int], decimal: str) -> Floats:
    """Convert a column, with NaN for missing values; ``rows`` numbers the cells for messages."""
    values = np.empty(len(cells))
    foreign = "." if decimal == "," else ","
    for j, cell in enumerate(cells):
        try:  # most cells are plain, and float is many times faster than the patterns
            plain = foreign not in cell and "_" not in cell
            values[j] = float(cell.replace(",", ".") if plain else "")
        except ValueError:
            values[j] = _number(cell, rows[j], decimal)
    if (infinite := np.flatnonzero(np.isinf(values))).size:
        raise ValueError(f"row {rows[infinite[0]]}: the value is infinite; correct or remove it")
    return values
