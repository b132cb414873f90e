"""Signs that a column is not one plain sample: labels, or several series in one."""

import re

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore.io._body import Body
from evtcore.io._layout import Layout
from evtcore.io._numbers import CURRENCY_CODE

_SERIES = r"(.* )?(ticker|symbol|isin|cusip|permno|series|variable|currency|ccy|units?)( code)?"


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


def _repeats(keys: Floats) -> Ints:
    """How often each date occurs."""
    days = np.nan_to_num(keys)
    days = days[np.lexsort(days.T[::-1])]
    return np.diff(np.flatnonzero(np.r_[True, np.diff(days, axis=0).any(axis=1), True]))


def _is_panel(body: Body, series: int) -> bool:
    """Whether most dates occur about once for each of so many series, and none more often."""
    if body.keys is None or _repeats(body.keys[:10_000]).max() > series:
        return False
    times = _repeats(body.keys)
    return len(times) >= 10 and series / 2 < np.median(times) and times.max() <= series


def stacked(layout: Layout, body: Body, *, prices: bool) -> str | None:
    """Which column tells apart several series or currencies among the rows, if one does."""
    named, rows = layout.named(_SERIES), len(body.rows)
    totals = set(body.labels)
    for j, cells in sorted(body.groups.items(), key=lambda pair: pair[0] not in named):
        found = sorted({str(cell).strip().removesuffix(".0") for cell in cells - totals})
        if not 1 < len(found) <= rows / 2:
            continue
        currencies = all(re.fullmatch(CURRENCY_CODE, cell) for cell in found)
        undated = prices and body.keys is None and len(found) < 5
        if j in named or currencies or undated or _is_panel(body, len(found)):
            listed = ", ".join(cell[:20] for cell in found[:6]) + ", ..." * (len(found) > 6)
            return (
                f"the rows belong to {len(found)} groups by the column {layout.names[j]!r} "
                f"({listed}); if those are different series, currencies or units, keep the rows "
                "of one"
            )
    return None
