"""What a fit is given: the values of a reading, in time order and dated if the file allows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from evtcore._time.order import chronological
from evtcore.io import Reading


class Data(NamedTuple):
    """The values, their flags of censoring, and why they have no dates, if they have none."""

    values: pd.Series
    censored: np.ndarray | None
    undated: str | None


def dated(reading: Reading) -> Data:
    """A dated row with no value comes back as NaN, since a day with no reading is still a day."""
    flags = None if reading.censored is None else reading.censored.to_numpy()
    if reading.counts is not None:
        return Data(reading.values, flags, "a frequency table has no dates")
    if (rows := reading._dating) is None:
        return Data(reading.values, flags, "the file has no dates")
    order = rows.order()
    try:
        dates, gaps = (each.to_numpy() for each in rows.dates())
    except ValueError as error:
        return Data(reading.values.iloc[order], None if flags is None else flags[order], str(error))
    merged = chronological(np.r_[dates[order], gaps]) if len(gaps) else slice(None)

    def with_gaps(own: np.ndarray, filling: np.ndarray) -> np.ndarray:
        return np.r_[own[order], filling][merged] if len(gaps) else own[order]

    index = pd.DatetimeIndex(with_gaps(dates, gaps), copy=False)
    values = with_gaps(reading.values.to_numpy(), np.full(len(gaps), np.nan))
    flags = None if flags is None else with_gaps(flags, np.zeros(len(gaps), dtype=bool))
    return Data(pd.Series(values, index, name=reading.values.name, copy=False), flags, None)
