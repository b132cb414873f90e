"""``port-mvrb``: the application to the euro's rates against the dollar and the pound."""

import math
from collections.abc import Iterator

import pandas as pd

from evtcore import datasets
from evtcore.fit._tails import WeissmanTail
from evtcore.papers._compare import judged, status
from evtcore.papers._experiment import Experiment
from evtcore.sample import Sample
from evtcore.selection.stability import stability

RUNS, REPLICATES = 0, 0  # nothing is simulated
SERIES = {"EUSD": "USD", "EGBP": "GBP"}
START, END = "1999-01-04", "2005-11-16"  # the paper says 17 November, which is one return too many
NOTE = (
    "unexplained: the paper's copy of the rates is not available; leaving out the first day of "
    "its period, in place of the last, matches fewer numbers"
)


def returns(series: str) -> pd.Series:
    """The 1,762 log-returns of "EUSD" or "EGBP"."""
    return datasets.log_returns(SERIES[series], start=START, end=END)


def experiments() -> Iterator[Experiment]:
    """There are none."""
    return iter(())


def recompute(printed: pd.DataFrame, data: dict[str, pd.Series]) -> list[float]:
    """Our value of each printed number, from the given returns."""
    samples = {name: Sample(x) for name, x in data.items()}
    choices = {name: stability(sample) for name, sample in samples.items()}
    values = []
    for cell in printed.itertuples():
        choice = choices[cell.model]
        if cell.estimator == "second_order":
            source = vars(choice.second_order[None if math.isnan(cell.q) else cell.q])
        else:
            run = choice.runs.loc[choice.runs["length"].idxmax()]
            source = vars(choice) | {"run_length": run["length"], "run_value": run["value"]}
            tail = WeissmanTail(samples[cell.model], choice)
            source["ci99_low"], source["ci99_high"] = tail.interval(0.99)
        values.append(math.nan if source[cell.statistic] is None else float(source[cell.statistic]))
    return values


def exact_without(day: pd.Timestamp) -> int:
    """How many printed numbers come out when this day is left out of the stated period."""
    rates = datasets.exchange_rates(start=START, end="2005-11-17").drop(day)
    ratios = (rates / rates.shift()).iloc[1:]
    printed = datasets.published("port-mvrb")
    ours = recompute(printed, {name: ratios[code].map(math.log) for name, code in SERIES.items()})
    return sum(status(*pair) == "exact" for pair in zip(printed["value"], ours, strict=True))


def compare(optimal: pd.DataFrame | None = None) -> pd.DataFrame:
    """The 58 printed numbers beside ours."""
    printed = datasets.published("port-mvrb")
    ours = recompute(printed, {name: returns(name) for name in SERIES})
    notes = [
        "" if status(*pair) == "exact" else NOTE
        for pair in zip(printed["value"], ours, strict=True)
    ]
    return judged(printed, [(v, math.nan, note) for v, note in zip(ours, notes, strict=True)])
