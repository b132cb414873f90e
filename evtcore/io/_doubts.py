"""Signs that a column is not the plain sample that was meant."""

import re

import numpy as np
import pandas as pd

from evtcore._checks import Floats, Ints
from evtcore._time.order import rows_per_date
from evtcore.io._body import Body
from evtcore.io._layout import Layout
from evtcore.io._numbers import CURRENCY_CODE, is_missing

_SERIES = (
    r"(.* )?(ticker|symbol|isin|cusip|permno|series|variable|element|parameter|currency|ccy|units?)"
    r"( code)?"
)
_UNIT = rf"{CURRENCY_CODE}|[$\u00a3\u00a5\u20a0-\u20bf]|[KMB]"
_LIKE_A_NUMBER = r"\W*\d[\d.,]*([dD][+-]\d+)?\W*"


def labels(layout: Layout, value: int, body: Body) -> str | None:
    """Why the values may be row numbers, IDs or dates."""
    values, kind = body.values, layout.kinds[value]
    if len(values) < 20 or body.counts is not None:
        return None
    ends = np.abs(values[[0, -1]] - values[len(values) // 2])
    if ends.max() < 1.5 * ends.min() and not np.any(values[:1000] % 1):  # evenly spread
        steps = np.diff(values)
        kind = "id" if kind != "date" and (np.all(steps > 0) or np.all(steps < 0)) else kind
    if kind not in ("id", "date"):
        return None
    what = "dates" if kind == "date" else "row numbers or IDs"
    return f"{layout.names[value]!r} seems to hold {what}, not measurements; see --column"


def passed_over(layout: Layout, value: int, body: Body) -> str | None:
    """Which other column might have been meant, when none was named."""
    for j in layout.of("text", "empty", "amount"):
        cells = [cell for cell in layout.samples[j] if not is_missing(cell)]
        like = sum(bool(re.fullmatch(_LIKE_A_NUMBER, cell)) for cell in cells)
        some = layout.kinds[j] == "amount" or j in body.late or like > max(5, len(cells) / 5)
        if some and j != value:
            return (
                f"read {layout.names[value]!r}, though {layout.names[j]!r} holds some numbers too; "
                "choose with --column"
            )
    return None


def unnamed(layout: Layout, body: Body) -> str | None:
    """Whether the first value may be the name that pandas writes above a column that has none."""
    is_first = layout.aliases == [[]] and layout.samples[0][0].strip() == "0"
    if not is_first or body.values[0] != 0 or np.count_nonzero(body.values == 0) > 1:
        return None
    return (
        f"row {layout.first} holds the only 0, which was kept; if it is the header that pandas "
        "writes for a column with no name, pass --missing 0"
    )


def spilt(layout: Layout, value: int) -> str | None:
    """Whether values such as 1,036.67 were cut at a comma that had no quotes around it."""
    if value + 1 == len(layout.names):
        return None
    pairs = zip(*layout.samples[value : value + 2], strict=True)
    joined = [f"{whole},{rest}" for whole, rest in pairs if rest]
    if all(re.fullmatch(r"-?[1-9]\d{0,2},\d{3}(\.\d+)?", cell) for cell in joined) and (
        odd := [cell for cell in joined if ",0" in cell]
    ):
        return (
            f"{layout.names[value]!r} and the next column read together as {odd[0]!r}; if that is "
            "one number, save the file without thousands separators"
        )
    return None


def jumbled(prices: pd.Series, places: Ints) -> str | None:
    """Why the dates may be at fault, if prices move far more in their order than in the file's."""
    logs = np.log(prices.to_numpy())
    before, after = (np.sum(np.diff(each) ** 2) for each in (logs, logs[places]))
    if not after > 1.3 * before:
        return None
    row = prices.index[places[np.abs(np.diff(places)).argmax() :][:2]]
    return (
        f"sorted by date, the prices jump more than they did in the file, as from row {row[0]} to "
        f"row {row[1]}; check the dates for a mistyped year, a swapped day and month, or a lost PM"
    )


def _is_panel(days: Floats | None, series: int) -> bool:
    """Whether most dates occur about once for each of so many series, and none more often."""
    if days is None or rows_per_date(np.nan_to_num(days[:10_000])).max() > series:
        return False
    times = rows_per_date(np.nan_to_num(days))
    return bool(len(times) >= 10 and series / 2 < np.median(times) and times.max() <= series)


def stacked(layout: Layout, body: Body, *, prices: bool) -> str | None:
    """Which column tells apart several series or currencies among the rows, if one does."""
    named, rows = layout.named(_SERIES), len(body.rows)
    totals, days = set(body.labels), body.keys
    if body.dates and days is not None and not prices:
        days = body.dates.without_times(days)
    for j, cells in sorted(body.groups.items(), key=lambda pair: pair[0] not in named):
        found = sorted({str(cell).strip().removesuffix(".0") for cell in cells - totals})
        if not 1 < len(found) <= rows / 2:
            continue
        currencies = all(re.fullmatch(_UNIT, cell) for cell in found)
        undated = prices and body.keys is None and len(found) < 5
        if j in named or currencies or undated or _is_panel(days, len(found)):
            listed = ", ".join(cell[:20] for cell in found[:6]) + ", ..." * (len(found) > 6)
            return (
                f"the rows belong to {len(found)} groups by the column {layout.names[j]!r} "
                f"({listed}); if those are different series, currencies or units, keep the rows "
                "of one"
            )
    return None
