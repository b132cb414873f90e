"""Files as people save them, made from known values, for the tests of the reader."""

import io
import warnings

import numpy as np
import openpyxl
import pandas as pd

import evtcore as ev
from evtcore.io import read

N = 60
PAID = np.round(1000 * ev.models.Pareto(0.4).sample(N, rng=1), 2)
FEE = np.round(50 * ev.models.Pareto(0.2).sample(N, rng=2), 2)
PRICES = np.round(100 * np.exp(np.cumsum(ev.models.Student(3).sample(N, rng=3) / 50)), 2)
DAYS = pd.bdate_range("2021-11-15", periods=N)
IDS = np.cumsum(np.random.default_rng(4).integers(1, 9, N))


def lines(header, row, *, below="", reverse=False):
    """A text whose rows follow a format with the fields j, id, day, paid, fee and price."""
    columns = zip(range(1, N + 1), IDS, DAYS, PAID, FEE, PRICES, strict=True)
    names = ("j", "id", "day", "paid", "fee", "price")
    fill = row if callable(row) else row.format
    rows = [fill(**dict(zip(names, each, strict=True))) for each in columns]
    return "\n".join([*filter(None, [header]), *(rows[::-1] if reverse else rows), below])


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(stream)
    return stream.getvalue()


def reading(content, **options):
    """What the reader finds, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = read(
            io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options
        )
    assert all(issubclass(each.category, ev.EvtWarning) for each in caught), caught[0].message
    return found, " ".join(str(each.message) for each in caught)


def values(content, **options):
    return reading(content, **options)[0].values.tolist()
