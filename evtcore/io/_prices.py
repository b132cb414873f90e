"""From prices to log-returns, in time order."""

import numpy as np
import pandas as pd

from evtcore._checks import InputWarning, Ints, warn


def require_positive(prices: pd.Series) -> None:
    """Refuse a price that has no logarithm."""
    if (bad := prices[prices <= 0]).size:
        raise ValueError(
            f"row {bad.index[0]}: the price {bad.iloc[0]:g} is not positive; correct it, name it "
            "with --missing, or leave out --prices if the column holds returns"
        )


def _check_jumps(prices: pd.Series, places: Ints) -> None:
    """The dates may be at fault, if prices move far more in their order than in the file's."""
    logs = np.log(prices.to_numpy())
    before, after = (np.sum(np.diff(each) ** 2) for each in (logs, logs[places]))
    if after > 1.3 * before:
        first, second = prices.index[places[np.abs(np.diff(places)).argmax() :][:2]]
        warn(
            f"sorted by date, the prices jump more than they did in the file, as from row {first} "
            f"to row {second}; check the dates for a mistyped year, a swapped day and month, or a "
            "lost PM",
            InputWarning,
        )


def log_returns(prices: pd.Series, places: Ints | None) -> tuple[pd.Series, str]:
    """The returns, and the order that the prices came in. ``places`` sorts them by date."""
    if places is None:
        order = "assumed oldest first"
        warn(
            "found no column of dates, so the prices are taken to be oldest first; if they are "
            "newest first the tails are swapped, so name a column to sort by with --date-column",
            InputWarning,
        )
    else:
        rising = places[1:] > places[:-1]
        order = "oldest first" if rising.all() else "unordered" if rising.any() else "newest first"
        if order == "unordered":
            _check_jumps(prices, places)
        prices = prices.iloc[places]
    return np.log(prices / prices.shift()).iloc[1:], order
