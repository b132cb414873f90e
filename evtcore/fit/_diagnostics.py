"""Gather the reasons for caution about a fit: in its data, its tail, their order and its rule."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from evtcore._checks import Floats, InputWarning
from evtcore._guards.random_walk import PRICES, like_prices
from evtcore._guards.sentinels import find_codes
from evtcore._messages import Diagnostic
from evtcore._observed.base import Observed
from evtcore._observed.runs import tabulated
from evtcore._tails.base import FittedTail
from evtcore.fit._clusters import Clusters
from evtcore.selection.bayes import weigh_shapes
from evtcore.selection.choice import Choice


def _slips(x: object, data: Observed, series: Floats | None) -> Iterator[str]:
    """Signs that the data are not what their user meant to pass."""
    # The value_counts() of names or IDs may well be the data; those of real numbers hardly are.
    if isinstance(x, pd.Series) and x.name == "count" and x.index.dtype.kind == "f":
        yield (
            "x looks like the result of value_counts(), so it is the counts that were fitted; to "
            "fit the values that they count, pass fit(x.index, counts=x)"
        )
    if series is not None and like_prices(series):
        yield PRICES
    for code in find_codes(*tabulated(data.values)):
        if code.sure:
            yield (
                f"{code.value:.10g} looks like a code for a missing value, and was fitted as "
                "data; if it is one, replace it with NaN"
            )


def diagnose(
    x: object, series: Floats | None, choice: Choice, tail: FittedTail, clusters: Clusters
) -> tuple[Diagnostic, ...]:
    """Every diagnostic of a fit to x. ``series`` is x in time order, if it has one."""
    outcomes = [
        *(Diagnostic(InputWarning, message) for message in _slips(x, tail.data, series)),
        *tail.diagnostics(partial(weigh_shapes, tail.data, clusters.inflation)),
        clusters.diagnostic(tail.inflation),
        *choice.diagnostics(),
    ]
    return tuple(each for each in outcomes if each is not None)
