"""How many rows a record has in a year."""

import numpy as np
import pandas as pd

from evtcore._checks import Floats, InputWarning, warn
from evtcore._time.numbers import DAY
from evtcore._time.order import rows_per_date

YEAR = 365.25 * DAY
BREAK = 30  # mean gaps: a longer one, if it is also over a year, is a break in the record


def yearly_rate(rows: int, gaps: Floats) -> float:
    """The rows in a year, given the seconds from each date to the next.

    The last date lasts as long as the others do on average. Years with no row are left out if
    they cannot be chance: the record is frequent, or yearly. Shorter gaps, such as weekends or a
    closed season, count as time in which nothing happened.
    """
    dates = len(gaps) + 1
    short, yearly = gaps[gaps <= YEAR], np.abs(gaps / YEAR - 1) < 0.01
    if yearly.mean() > 0.75:
        gaps = gaps[yearly]
    elif len(short) > len(gaps) / 2:
        gaps = gaps[gaps <= max(YEAR, BREAK * short.mean())]
    return float(rows * YEAR / (gaps.mean() * dates))


def check_coverage(dates: pd.Index) -> None:
    """Warn if coarse dates, such as years, hide that the record began late or ended early."""
    rows = rows_per_date(dates.to_numpy())
    usual = np.median(rows[1:-1]) if len(rows) > 2 else rows.max()
    if np.maximum(usual - rows[[0, -1]], 0).sum() > len(dates) / 20:
        warn(
            f"the first date has {rows[0]} rows and the last {rows[-1]}, where {usual:.0f} is "
            "usual; if the record covers only a part of them, the values in a year are "
            "undercounted, so give --per-year",
            InputWarning,
        )
