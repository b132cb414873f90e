"""Read a stored table with the line of each row, and find where it differs from a fresh one."""

import csv
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

Cell = float | str
Key = tuple[Cell, ...]
LEAST_RTOL, ATOL = 1e-5, 1e-9


class Difference(NamedTuple):
    """A cell that differs, or with no ``column`` a whole row. A missing row has no ``line``."""

    line: int | None
    row: str
    column: str | None
    how: str


def _cell(value: Any) -> Cell:
    """A number if it reads as one, and NaN if it is empty. A spreadsheet writes True as TRUE."""
    if isinstance(value, float):
        return value
    text = "" if value is None or value is pd.NA else str(value)
    try:
        return float(text or "nan")
    except ValueError:
        return text.capitalize() if text in ("TRUE", "FALSE") else text


def _is_empty(cell: Cell) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def _shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return repr(cell)
    return "nothing" if _is_empty(cell) else f"{cell:.8g}"


def read(path: Path, key: Sequence[str]) -> pd.DataFrame:
    """The file's cells, indexed by their line. It must have the columns of the key."""
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            reader = csv.reader(file)
            rows = dict((reader.line_num, row) for row in reader if any(map(str.strip, row)))
    except FileNotFoundError:
        raise ValueError(f"{path.name} is missing") from None
    except (UnicodeDecodeError, csv.Error):
        raise ValueError(f"{path.name} is not a table in UTF-8, as evtcore writes it") from None
    header = rows.pop(min(rows)) if rows else []
    if not {*key} <= {*header} or len({*header}) < len(header):
        raise ValueError(
            f"{path.name} must begin with the names of its columns, once each and between commas, "
            f"and among them {', '.join(key)}"
        )
    for line, row in rows.items():
        if len(row) != len(header):
            raise ValueError(f"{path.name}, line {line}: {len(row)} cells, not {len(header)}")
    return pd.DataFrame([list(map(_cell, row)) for row in rows.values()], list(rows), header)


def numbers(name: str, table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """These columns of the file ``name``, which must be there and hold no text."""
    for column in columns:
        if column not in table:
            raise ValueError(f"{name} lacks the column {column}")
        for line, cell in table[column].items():
            if isinstance(cell, str):
                raise ValueError(f"{name}, line {line}: {column} is {cell!r}, which is no number")
    return table[list(columns)].astype(float)


def _rows(table: pd.DataFrame, key: Sequence[str]) -> Iterator[tuple[Any, Key, dict[str, Cell]]]:
    for line, values in zip(table.index, table.to_numpy(object), strict=True):
        row = dict(zip(table.columns, map(_cell, values), strict=True))
        yield line, tuple("" if _is_empty(row[name]) else row[name] for name in key), row


def _described(key: Sequence[str], values: Key) -> str:
    pairs = [(name, value) for name, value in zip(key, values, strict=True) if value != ""]
    return ", ".join(f"{name} {_shown(value)}" for name, value in pairs)


def _agree(stored: Cell, fresh: Cell, rtol: float) -> bool:
    if isinstance(stored, str) or isinstance(fresh, str):
        return stored == fresh
    if _is_empty(stored) and _is_empty(fresh):
        return True
    return math.isclose(stored, fresh, rel_tol=rtol, abs_tol=ATOL)


def differences(
    fresh: pd.DataFrame,
    stored: pd.DataFrame,
    key: Sequence[str],
    digits: int,
    *,
    is_whole: bool,
    source: str = "the code",
) -> list[Difference]:
    """Compare each fresh row with the stored one that has its key, in the fresh table's columns.

    Numbers may differ by the rounding to so many ``digits``, and always in the sixth digit, which
    leaves room for another processor's arithmetic. If the fresh table ``is_whole``, the stored one
    may have no other rows. ``source`` says what gave the fresh values.
    """
    rtol = max(10.0 ** (1 - digits), LEAST_RTOL)
    found, by_key = [], {}
    for line, values, row in _rows(stored, key):
        if values in by_key:
            found.append(Difference(line, _described(key, values), None, "repeats an earlier row"))
        else:
            by_key[values] = line, row
    for _, values, row in _rows(fresh, key):
        where = _described(key, values)
        if values not in by_key:
            found.append(Difference(None, where, None, "the row is missing"))
            continue
        line, old = by_key.pop(values)
        for column, cell in row.items():
            if not _agree(was := old.get(column, math.nan), cell, rtol):
                how = f"{column} is {_shown(was)}, but {source} gives {_shown(cell)}"
                found.append(Difference(line, where, column, how))
    for values, (line, _) in by_key.items() if is_whole else ():
        found.append(Difference(line, _described(key, values), None, "the code gives no such row"))
    return found


def report(name: str, found: Sequence[Difference], most: int = 5) -> list[str]:
    """A line for each of the first rows of the file ``name`` that differ, and one for the rest."""
    rows: dict[tuple[int | None, str], list[Difference]] = {}
    for each in found:
        rows.setdefault((each.line, each.row), []).append(each)
    lines = []
    for (line, row), (first, *others) in list(rows.items())[:most]:
        place = name if line is None else f"{name}, line {line}"
        also = ", ".join(each.column for each in others if each.column)
        lines.append(f"{place} ({row}): {first.how}" + (f"; also {also}" if also else ""))
    return lines + [f"{name}: {len(rows)} rows differ in all"] * (len(rows) > most)
