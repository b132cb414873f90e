"""What the record itself says of a layer: its burning cost, and whether it misses claims."""

from collections.abc import Iterable

import numpy as np

from evtcore._checks import InputWarning
from evtcore._messages import Diagnostic
from evtcore._observed.base import Observed
from evtcore._observed.runs import count_above, steps

LOWEST = 10  # so many of the smallest values show how densely the record begins


def burning_cost(data: Observed, retention: float, limit: float) -> float:
    """The mean loss to the layer over the recorded values, with censored ones at their bounds."""
    if not (count := count_above(data.recorded_values, retention)):
        return 0.0
    values, edges = steps(data.recorded_values[:count])
    return float(np.minimum(values - retention, limit) @ (np.diff(edges) / data.n))


def may_grow(data: Observed, retention: float, limit: float) -> bool:
    """Whether a censored value has yet to fill the layer, so that its cost is a lower bound."""
    return bool(np.any(data.bounds < retention + limit))


def missing_claims(data: Observed, retentions: Iterable[float]) -> Diagnostic | None:
    """A retention below the smallest claim, which suggests one below the reporting threshold.

    A record with zeros or negative values has no such threshold. And the smallest claim lies a
    little above the threshold by chance, so a gap that is narrower than the span of the next few
    claims passes. That spares a retention at the threshold itself.
    """
    values, retention = data.recorded_values, min(retentions, default=np.inf)
    smallest = values[-1]
    span = values[-1 - min(LOWEST, data.n // 10)] - smallest
    if smallest <= 0 or smallest - retention <= span:
        return None
    return Diagnostic(
        InputWarning,
        f"the retention {retention:.10g} is below the smallest value, {smallest:.10g}. If claims "
        "are recorded only above a threshold, the layer also pays for some that are missing from "
        "the record, and its loss in a year is understated",
    )
