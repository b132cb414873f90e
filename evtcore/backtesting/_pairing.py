"""Turn what a backtest is given into values, and their forecasts, in time order."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._time.index import time_order
from evtcore.sample import as_column


def _column(name: str, x: ArrayLike) -> pd.Series:
    """One column of floats, with the index that it had."""
    labelled = pd.Series(x) if isinstance(x, Mapping) else x
    index = labelled.index if isinstance(labelled, pd.Series | pd.DataFrame) else None
    try:
        marks = np.asarray(labelled).dtype == bool  # a backtest can be given its exceedances
        return pd.Series(as_column(np.asarray(labelled, float) if marks else labelled), index)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _require_finite(name: str, values: Floats, way_out: str) -> None:
    for bad, fault in [(np.isnan(values), "missing (NaN)"), (np.isinf(values), "infinite")]:
        if bad.any():
            raise ValueError(f"{name} holds {bad.sum()} {fault} value(s); {way_out}")


def _aligned(name: str, column: pd.Series, lead: str, days: pd.Index) -> pd.Series:
    """The column on the days of the forecast that is named ``lead``."""
    if column.index.equals(days):
        return column
    for owner, index in [(name, column.index), (lead, days)]:
        if index.has_duplicates:
            raise ValueError(
                f"the index of {owner} has duplicate timestamps or labels, such as "
                f"{index[index.duplicated()][0]}, so values cannot be matched to their VaR. Keep "
                "one row for each, or give both the same index: after rolling_value_at_risk on "
                "data in time order, pass x.iloc[window:]"
            )
    both = (column.index, days)
    zones = [getattr(index, "tz", None) for index in both]
    zone = f"{name} has the time zone {zones[0]} and {lead} has {zones[1]}"
    if zones.count(None) == 1 and all(isinstance(index, pd.DatetimeIndex) for index in both):
        raise ValueError(f"{zone}; give both the same one, with tz_localize")
    places = pd.Series(np.arange(len(column)), column.index).reindex(days)
    if (absent := places.isna().to_numpy()).any():
        if absent.all():
            own, other = (f"{i[0]} to {i[-1]} ({i.dtype})" for i in both)
            fault = (
                f"the indexes do not overlap: that of {name} runs from {own}, and that of {lead} "
                f"from {other}. Give both the same labels, or pass arrays to pair them by position"
            )
        else:
            fault = (
                f"{name} is missing on {absent.sum()} of the {len(days)} days in the index of "
                f"{lead}, such as {days[absent][0]}; drop those days from {lead}"
            )
        raise ValueError(fault if str(zones[0]) == str(zones[1]) else f"{fault}. Note that {zone}")
    return pd.Series(column.to_numpy()[places.to_numpy()], days)


def paired(
    x: ArrayLike, value_at_risk: ArrayLike, expected_shortfall: ArrayLike | None = None
) -> list[Floats]:
    """The values, their VaRs and any shortfalls, in time order. Only a shortfall may be +inf.

    The days are those of the first forecast that has an index.
    """
    if isinstance(value_at_risk, pd.Series) and value_at_risk.index.name == "k":
        raise ValueError(
            "value_at_risk is a path over the level k, not a VaR for each day; pass its value at "
            "one level, as in path.loc[k]"
        )
    forecasts = {"value_at_risk": value_at_risk}
    if expected_shortfall is not None:
        forecasts["expected_shortfall"] = expected_shortfall
    given = {"x": x, **forecasts}
    columns = {name: _column(name, each) for name, each in given.items()}
    labelled = [name for name, each in given.items() if isinstance(each, pd.Series | pd.DataFrame)]
    lead = next((name for name in labelled if name != "x"), "x")
    days = columns[lead].index
    columns |= {name: _aligned(name, columns[name], lead, days) for name in labelled}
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
