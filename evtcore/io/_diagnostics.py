"""Signs that a column is not the plain sample that was meant."""

import re

import numpy as np

from evtcore._checks import Floats
from evtcore._time.order import rows_per_date
from evtcore.io._columns.layout import Layout
from evtcore.io._numbers import CURRENCY_CODE, is_missing
from evtcore.io._rows.data import DataRows

_SERIES = (
    r"(.* )?(ticker|symbol|isin|cusip|permno|series|variable|element|parameter|currency|ccy|units?)"
    r"( code)?"
)
_UNIT = rf"{CURRENCY_CODE}|[$\u00a3\u00a5\u20a0-\u20bf]|[KMB]"
_LIKE_A_NUMBER = r"\W*\d[\d.,]*([dD][+-]\d+)?\W*"


def _labels(layout: Layout, value: int, data: DataRows) -> str | None:
    """Why the values may be row numbers, IDs or dates."""
    values, kind = data.values, layout.kinds[value]
    if len(values) < 20 or data.counts is not None:
        return None
    ends = np.abs(values[[0, -1]] - values[len(values) // 2])
    if ends.max() < 1.5 * ends.min() and not np.any(values[:1000] % 1):  # evenly spread
        steps = np.diff(values)
        kind = "id" if kind != "date" and (np.all(steps > 0) or np.all(steps < 0)) else kind
    if kind not in ("id", "date"):
        return None
    what = "dates" if kind == "date" else "row numbers or IDs"
    return f"{layout.names[value]!r} seems to hold {what}, not measurements; see --column"


def _passed_over(layout: Layout, value: int, data: DataRows) -> str | None:
    """Which other column might have been meant, when none was named."""
    for j in layout.of("text", "empty", "amount"):
        cells = [cell for cell in layout.samples[j] if not is_missing(cell)]
        like = sum(bool(re.fullmatch(_LIKE_A_NUMBER, cell)) for cell in cells)
        some = layout.kinds[j] == "amount" or j in data.late or like > max(5, len(cells) / 5)
        if some and j != value:
            return (
                f"read {layout.names[value]!r}, though {layout.names[j]!r} holds some numbers too; "
                "choose with --column"
            )
    return None


def _unnamed(layout: Layout, data: DataRows) -> str | None:
    """Whether the first value may be the name that pandas writes above a column that has none."""
    is_first = layout.aliases == [[]] and layout.samples[0][0].strip() == "0"
    if not is_first or data.values[0] != 0 or np.count_nonzero(data.values == 0) > 1:
        return None
    return (
        f"row {layout.first} holds the only 0, which was kept; if it is the header that pandas "
        "writes for a column with no name, pass --missing 0"
    )


def _cut_at_comma(layout: Layout, value: int) -> str | None:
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


def misreadings(
    layout: Layout, value: int, data: DataRows, *, delimiter: str | None, is_named: bool
) -> list[str]:
    """A message for each sign that the wrong cells were read."""
    messages = [_labels(layout, value, data), _unnamed(layout, data)]
    messages += [_cut_at_comma(layout, value)] if delimiter == "," else []
    messages += [] if is_named else [_passed_over(layout, value, data)]
    return [*filter(None, messages)]


def _is_panel(days: Floats | None, series: int) -> bool:
    """Whether most dates occur about once for each of so many series, and none more often."""
    if days is None or rows_per_date(np.nan_to_num(days[:10_000])).max() > series:
        return False
    times = rows_per_date(np.nan_to_num(days))
    return bool(len(times) >= 10 and series / 2 < np.median(times) and times.max() <= series)


def stacked(layout: Layout, data: DataRows, *, prices: bool) -> str | None:
    """Which column tells apart several series or currencies among the rows, if one does."""
    named, rows = layout.named(_SERIES), len(data.rows)
    totals, days = set(data.labels), data.keys
    if data.dates and days is not None and not prices:
        days = data.dates.without_times(days)
    for j, cells in sorted(data.groups.items(), key=lambda pair: pair[0] not in named):
        groups = sorted({str(cell).strip().removesuffix(".0") for cell in cells - totals})
        if not 1 < len(groups) <= rows / 2:
            continue
        currencies = all(re.fullmatch(_UNIT, cell) for cell in groups)
        undated = prices and data.keys is None and len(groups) < 5
        if j in named or currencies or undated or _is_panel(days, len(groups)):
            listed = ", ".join(cell[:20] for cell in groups[:6]) + ", ..." * (len(groups) > 6)
            return (
                f"the rows belong to {len(groups)} groups by the column {layout.names[j]!r} "
                f"({listed}); if those are different series, currencies or units, keep the rows "
                "of one"
            )
    return None
