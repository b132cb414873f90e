"""Turn what a backtest is given into values, and their VaRs, in time order."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._timeline import time_order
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


def _aligned(x: pd.Series, days: pd.Index) -> pd.Series:
    """The values on the days that have a VaR."""
    if x.index.equals(days):
        return x
    for name, index in [("x", x.index), ("value_at_risk", days)]:
        if index.has_duplicates:
            raise ValueError(
                f"the index of {name} has duplicate timestamps or labels, such as "
                f"{index[index.duplicated()][0]}, so values cannot be matched to their VaR. Keep "
                "one row for each, or give both the same index: after rolling_value_at_risk on "
                "data in time order, pass x.iloc[window:]"
            )
    zones = [getattr(index, "tz", None) for index in (x.index, days)]
    zone = f"x has the time zone {zones[0]} and value_at_risk has {zones[1]}"
    if zones.count(None) == 1 and all(isinstance(i, pd.DatetimeIndex) for i in (x.index, days)):
        raise ValueError(f"{zone}; give both the same one, with tz_localize")
    places = pd.Series(np.arange(len(x)), x.index).reindex(days)
    if (absent := places.isna().to_numpy()).any():
        if absent.all():
            own, other = (f"{i[0]} to {i[-1]} ({i.dtype})" for i in (x.index, days))
            fault = (
                f"the indexes do not overlap: that of x runs from {own}, and that of value_at_risk "
                f"from {other}. Give both the same labels, or pass arrays to pair them by position"
            )
        else:
            fault = (
                f"x is missing on {absent.sum()} of the {len(days)} days in the index of "
                f"value_at_risk, such as {days[absent][0]}; drop those days from value_at_risk"
            )
        raise ValueError(fault if str(zones[0]) == str(zones[1]) else f"{fault}. Note that {zone}")
    return pd.Series(x.to_numpy()[places.to_numpy()], days)


def paired(x: ArrayLike, value_at_risk: ArrayLike) -> tuple[Floats, Floats]:
    """The values and their VaRs, in time order."""
    if isinstance(value_at_risk, pd.Series) and value_at_risk.index.name == "k":
        raise ValueError(
            "value_at_risk is a path over the level k, not a VaR for each day; pass its value at "
            "one level, as in path.loc[k]"
        )
    series, limits = _column("x", x), _column("value_at_risk", value_at_risk)
    labelled = [isinstance(each, pd.Series | pd.DataFrame) for each in (x, value_at_risk)]
    if all(labelled):
        series = _aligned(series, limits.index)
    single = np.isscalar(value_at_risk) or getattr(value_at_risk, "ndim", None) == 0
    if len(series) < 2 or not (single or len(limits) == len(series)):
        raise ValueError(
            "x must be one column of two or more values, with one VaR or one for each; got "
            f"{len(series)} value(s) and {len(limits)} VaR(s)"
        )
    for name, column in [("x", series), ("value_at_risk", limits)]:
        _require_finite(name, column.to_numpy(), "drop those days from both")
    order = time_order(limits.index if labelled[1] else series.index)
    return series.to_numpy()[order], np.broadcast_to(limits, len(series))[order]


def in_time_order(x: ArrayLike) -> pd.Series:
    """One column of finite numbers, oldest first, with its index."""
    series = _column("x", x)
    _require_finite("x", series.to_numpy(), "drop those days first")
    return series.iloc[time_order(series.index)]
