"""A table in any supported dialect reads back equal or is refused, never different."""

import csv
import gzip
import io
from dataclasses import dataclass
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from files import PAID, lines, reading, values, workbook
from hypothesis import given, settings, strategies as st

from evtcore.io._formats import text

OTHERS = ("id", "date", "name", "fee", "note")


@dataclass(frozen=True)
class Dialect:
    layout: str
    decimal: str
    thousands: bool
    digits: int | None
    quoting: int
    newline: str
    encoding: str
    columns: tuple[str, ...]
    above: str
    below: str
    missing: str | None
    signed: bool
    block: int
    packed: bool
    n: int
    seed: int


CHOICES = {
    "layout": [",", ";", "\t", "|", " ", "right", "left", "R", "xlsx"],
    "decimal": ".,",
    "thousands": [False, True],
    "digits": [2, 0, 3, None],
    "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL],
    "newline": ["\n", "\r\n", "\r"],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "cp1252"],
    "above": ["", "Claims of the year\n\n", "# made by us\n# in 2024\n"],
    "below": ["", "total", "note"],
    "missing": [None, "", "NA", ".", "-9999999"],
    "signed": [False, True],
    "block": [2**21, 300],
    "packed": [False, True],
    "n": [25, 70, 400],
}
DIALECTS = st.builds(
    Dialect,
    columns=st.lists(st.sampled_from(OTHERS), unique=True).flatmap(
        lambda others: st.permutations([*others, "paid"]).map(tuple)
    ),
    seed=st.integers(0, 10**6),
    **{name: st.sampled_from(options) for name, options in CHOICES.items()},
)


def drawn(rng):
    columns = rng.permutation([*rng.choice(OTHERS, rng.integers(6), replace=False), "paid"])
    picked = {name: options[rng.integers(len(options))] for name, options in CHOICES.items()}
    return Dialect(columns=tuple(map(str, columns)), seed=rng.integers(10**6), **picked)


def table(d):
    """The rows of cells, and the values that the column "paid" holds."""
    rng = np.random.default_rng(d.seed)
    paid = rng.standard_t(3, d.n) * 10.0 ** rng.integers(1, 5)
    paid = (paid if d.signed else np.abs(paid)).tolist()
    paid = paid if d.digits is None else [round(x, d.digits) for x in paid]
    absent = rng.random(d.n) < (0.1 if d.missing is not None else 0)

    def number(x):
        if d.layout == "xlsx":
            return float(f"{x:.16g}")
        form = f"{',' * d.thousands}{'' if d.digits is None else f'.{d.digits}f'}"
        return format(x, form).translate(str.maketrans(".,", d.decimal + ",."[d.decimal == ","]))

    cells = {
        "id": [str(j + 1) for j in range(d.n)],
        "date": list(pd.bdate_range("2020-01-01", periods=d.n).strftime("%d/%m/%Y")),
        "name": rng.choice(["Zo\u00eb", "New York", "Smith, J.", "O'Neil"], d.n).tolist(),
        "fee": [number(x) if x > 2 else "" for x in rng.exponential(50, d.n).round(2).tolist()],
        "note": rng.choice(["", "", "late", 'a 5" pipe', "paid; closed"], d.n).tolist(),
        "paid": [d.missing if gone else number(x) for x, gone in zip(paid, absent, strict=True)],
    }
    kept = [x for x, gone in zip(paid, absent, strict=True) if not gone]
    rows = [list(d.columns), *map(list, zip(*(cells[name] for name in d.columns), strict=True))]
    if d.below == "total" and (d.columns[0] != "paid" or not d.signed):
        rows.append(["Total", *[""] * (len(d.columns) - 1)])
        rows[-1][d.columns.index("paid")] = number(sum(kept))
    return rows, [number(x) for x in kept] if d.layout == "xlsx" else kept


def written(d, rows):
    note = "\nSource: our own ledger\n" * (d.below == "note")
    if d.layout == "xlsx":
        above, below = ([[line] for line in each.splitlines()] for each in (d.above, note))
        return workbook(a=above + rows + below)
    if d.layout in ("left", "right"):
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pad = str.ljust if d.layout == "left" else str.rjust
        body = "".join("  ".join(map(pad, row, widths)) + "\n" for row in rows)
    else:
        if d.layout == "R":
            rows = [rows[0], *([f"r{j}", *row] for j, row in enumerate(rows[1:]))]
        separator, stream = " " if d.layout == "R" else d.layout, io.StringIO()
        quoted = [[cell or ("NA" if separator == " " else "") for cell in row] for row in rows]
        csv.writer(stream, delimiter=separator, quoting=d.quoting, lineterminator="\n").writerows(
            quoted
        )
        body = stream.getvalue()
    data = (d.above + body + note).replace("\n", d.newline).encode(d.encoding)
    return gzip.compress(data) if d.packed else data


def attempt(content, **options):
    try:
        return reading(content, column="paid", **options)
    except ValueError as error:
        return None, str(error)


def is_read(d):
    """Fail if the table reads back different; else tell whether it is read at all."""
    rows, expected = table(d)
    with mock.patch.multiple(text, FIRST_BLOCK=min(d.block, text.FIRST_BLOCK), BLOCK=d.block):
        found, said = attempt(written(d, rows))
        if "--decimal" in said:  # the values are like 1.234, and the reader asks which is meant
            found, said = attempt(written(d, rows), decimal=d.decimal)
    if found is None:
        return False
    assert found.values.tolist() == expected, d
    return True


@settings(max_examples=300)
@given(DIALECTS)
def test_a_table_never_reads_back_different(dialect):
    is_read(dialect)


def test_nearly_all_tables_are_read():
    rng = np.random.default_rng(1)
    assert np.mean([is_read(drawn(rng)) for _ in range(200)]) > 0.97


@pytest.mark.parametrize("late", ["567", "1.234,5"])
def test_a_late_cell_that_contradicts_the_assumed_mark_is_noticed(monkeypatch, late):
    monkeypatch.setattr(text, "FIRST_BLOCK", 100)
    cells = [f"{1 + j % 9}.{100 + j}" for j in range(800)] + [late] * 50
    content = "\n".join(["id\tx", *(f"a\t{cell}" for cell in cells)])
    with pytest.raises(ValueError, match="--decimal"):
        reading(content)
    assert reading(content, decimal=",")[0].values.iloc[500] == 6600


def test_a_given_decimal_comma_holds_in_every_block_of_a_comma_separated_file(monkeypatch):
    monkeypatch.setattr(text, "FIRST_BLOCK", 40)
    content = "\n".join(["name,x", *["a,405", "b,1.387"] * 400])
    assert set(reading(content, decimal=",")[0].values) == {405, 1387}


def test_thousands_that_only_some_values_mark_are_doubted():
    found, said = reading("\n".join(["name,x", *['a,"4,050"', "b,1387"] * 9]))
    assert set(found.values) == {4050, 1387}
    assert "--decimal ," in said


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("paid", "r{j} {paid}"),
        ("Claims of the year\n\nfee paid", "r{j} {fee} {paid}"),
        ("tags,paid", 'open; late,"{paid}"'),
        ("tags,paid", 'a|b,"{paid}"'),
    ],
)
def test_a_separator_within_the_cells_or_the_title_misleads_nothing(header, row):
    content = lines(header, lambda **cells: row.format(**cells).replace(".", ","))
    assert values(content, column="paid") == PAID.tolist()


def test_rows_keep_their_numbers_across_blocks_blank_lines_and_quoted_breaks(monkeypatch):
    monkeypatch.setattr(text, "FIRST_BLOCK", 40)
    monkeypatch.setattr(text, "BLOCK", 40)
    rows = ["note,row"]
    while (number := len(rows) + 1) < 300:
        extra = {0: ['"two', f'lines",{number}.5'], 1: [""], 2: ["# a, b"]}
        rows += extra.get(number * 7 % 23, [f"a,{number}.5"])
    found = reading("\n".join(rows))[0].values
    assert len(found) > 250
    assert (found - 0.5).tolist() == found.index.tolist()
