"""The numbers behind ``Fit.plot``. Importing this module loads Matplotlib."""

import contextlib

import numpy as np
from matplotlib.figure import Figure

from evtcore._checks import Floats, Ints
from evtcore._runs import Ordered, Runs, steps
from evtcore.estimators.moments import hill
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.fit._table import in_full, is_too_large
from evtcore.fit._tails import FittedTail
from evtcore.plots._tail_checks import TailChecks, draw
from evtcore.sample import Sample, floor_nq
from evtcore.selection.average import Average

Paths = tuple[Ordered, Ints, dict[str, Floats]]  # the excesses, the levels, the estimates there


def _ranks(size: int) -> Ints:
    return np.unique(np.geomspace(1, size - 1, 600).round().astype(int))


def _paths(sample: Sample, q: float | None) -> Paths:
    tail = sample.tail(q)
    ranks = _ranks(tail.width)
    paths = {"Hill": hill.batch(sample, q=q, k=ranks)}
    with contextlib.suppress(ValueError):  # (rho, beta) need not be estimable
        paths["corrected Hill"] = corrected_hill.batch(sample, q=q, k=ranks)
    return tail.values, ranks, paths


def _table_paths(ordered: Ordered, q: float | None) -> Paths:
    """Hill's path alone, which is exact: tied values have no spacing to add to its sum."""
    n = len(ordered)
    shift = 0.0 if q is None else ordered[n - 1 - floor_nq(n, q)]
    values, edges = steps(ordered[: n - ordered[::-1].searchsorted(shift, "right")])
    excesses, ranks = values - shift, _ranks(edges[-1])
    sums = np.r_[0, np.cumsum(edges[1:-1] * -np.diff(np.log(excesses)))]
    path = sums[edges.searchsorted(ranks, "right") - 1] / ranks
    return Runs(excesses, np.diff(edges)), ranks, {"Hill (only: a large table)": path}


def figure(fitted: FittedTail, name: str, *, pyplot: bool) -> Figure:
    """Compute the paths and the fitted quantiles, and have them drawn."""
    sample, found = fitted.sample, fitted.found
    if is_too_large(sample):
        excesses, ranks, paths = _table_paths(sample.values, found.q)
    else:
        excesses, ranks, paths = _paths(in_full(sample), found.q)
    shown = min(max(found.k, round(fitted.reach * sample.n)), len(excesses) - 1)
    probs = np.geomspace(0.2 / sample.n, shown / sample.n, 60)
    shares = found.models.groupby("k")["weight"].sum() if isinstance(found, Average) else {}
    checks = TailChecks(
        name=name,
        xi=found.xi,
        interval=fitted.interval(0.95),
        k=found.k,
        shares=dict(shares),
        shown=shown,
        q=found.q,
        values=sample.values,
        excesses=excesses,
        ranks=ranks,
        paths=paths,
        probs=probs,
        var=np.array([fitted.quantile(prob) for prob in probs]),
        band=np.array([fitted.quantile_interval(prob, 0.95) for prob in probs]).T,
    )
    return draw(checks, pyplot=pyplot)
