"""Turn what a backtest is given into values, and their forecasts, in time order."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._observed.alignment import aligned, index_of
from evtcore._time import time_order
from evtcore.sample import as_column


def _column(name: str, x: ArrayLike) -> pd.Series:
    """One column of floats, with the index that it had."""
    labelled = pd.Series(x) if isinstance(x, Mapping) else x
    index = index_of(labelled)
    try:
        marks = np.asarray(labelled).dtype == bool  # a backtest can be given its exceedances
        return pd.Series(as_column(np.asarray(labelled, float) if marks else labelled), index)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _require_finite(name: str, values: Floats, way_out: str) -> None:
    for bad, fault in [(np.isnan(values), "missing (NaN)"), (np.isinf(values), "infinite")]:
        if bad.any():
            raise ValueError(f"{name} holds {bad.sum()} {fault} value(s); {way_out}")


def paired(
    x: ArrayLike, value_at_risk: ArrayLike, expected_shortfall: ArrayLike | None = None
) -> list[Floats]:
    """The values, their VaRs and any shortfalls, in time order. Only a shortfall may be +inf.

    The days are those of the first forecast that has an index.
    """
    if isinstance(value_at_risk, pd.Series) and value_at_risk.index.name == "k":
        raise ValueError(
            "value_at_risk is a path over k, not a VaR for each day; pass its value at "
            "one k, as in path.loc[k]"
        )
    forecasts = {"value_at_risk": value_at_risk}
    if expected_shortfall is not None:
        forecasts["expected_shortfall"] = expected_shortfall
    given = {"x": x, **forecasts}
    columns = {name: _column(name, each) for name, each in given.items()}
    labelled = [name for name, each in given.items() if index_of(each) is not None]
    lead = next((name for name in labelled if name != "x"), "x")
    days = columns[lead].index
    try:
        columns |= {name: aligned(name, columns[name], lead, days) for name in labelled}
    except pd.errors.OutOfBoundsDatetime:
        raise ValueError(
            "one index is in nanoseconds, which cannot hold the other's dates outside 1677 to "
            "2262; give both a DatetimeIndex of one unit, as with index.as_unit('s')"
        ) from None
    n = len(columns["x"])
    for name, each in forecasts.items():
        single = np.isscalar(each) or getattr(each, "ndim", None) == 0
        if n < 2 or not (single or len(columns[name]) == n):
            raise ValueError(
                f"x must be one column of two or more values, with one {name} or one for each; got "
                f"{n} value(s) and {len(columns[name])} forecast(s)"
            )
    for name, column in columns.items():
        checked = column[column != np.inf] if name == "expected_shortfall" else column
        _require_finite(name, checked.to_numpy(), "drop those days from x and its forecasts")
    order = time_order(days)
    return [np.broadcast_to(column, n)[order] for column in columns.values()]


def in_time_order(x: ArrayLike) -> pd.Series:
    """One column of finite numbers, oldest first, with its index."""
    series = _column("x", x)
    _require_finite("x", series.to_numpy(), "drop those days first")
    return series.iloc[time_order(series.index)]
