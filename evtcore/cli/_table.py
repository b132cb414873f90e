"""The results for several columns, as a table with a row for each."""

import math
import re
from collections.abc import Sequence
from typing import Any

from evtcore.fit._layout import number, printable

Record = dict[str, Any]
_QUESTIONS = {"exceedance": "P(> {})", "return_level": "{}-year level", "layer": "{}"}


def _real(value: float | None) -> float:
    return math.inf if value is None else value


def _answers(record: Record, key: str, heading: str, like: str) -> dict[str, str]:
    """With the digits that the intervals under the key ``like`` call for."""
    cells = {}
    for asked, answer in record.get(key, {}).items():
        low, high = map(_real, record[like][asked])
        cells[heading.format(re.sub(r"\.0\b", "", asked))] = number(_real(answer), high - low)
    return cells


def _cells(record: Record) -> dict[str, str]:
    """By their headings."""
    low, high = map(_real, record["ci"])
    cells = {"n": str(record["n"]), "xi": f"{record['xi']:.3f}"}
    cells["95% interval"] = f"({low:.3f}, {high:.3f})"
    cells |= _answers(record, "var", "VaR {}", "var_ci") | _answers(record, "es", "ES {}", "var_ci")
    cells["extremal index"] = f"{record['extremal_index']:.2f}"
    if "return_level" in record:
        cells["per year"] = f"{record['per_year']:.5g}"
    for key, heading in _QUESTIONS.items():
        cells |= _answers(record, key, heading, f"{key}_ci")
    return cells


def table(records: Sequence[Record]) -> str:
    """A column that failed has its error in place of the numbers."""
    rows = [{} if "error" in record else _cells(record) for record in records]
    widths = {key: max(len(key), *(len(r[key]) for r in rows if r)) for key in max(rows, key=len)}
    names = ["column", *(printable(record["column"]) for record in records)]
    lines = [
        "  ".join(cell.rjust(widths[key]) for key, cell in row.items())
        or f"error: {printable(record['error'])}"
        for row, record in zip(rows, records, strict=True)
    ]
    lines.insert(0, "  ".join(key.rjust(width) for key, width in widths.items()))
    width = max(map(len, names))
    return "\n".join(f"{name:{width}}  {x}".rstrip() for name, x in zip(names, lines, strict=True))
