"""The numbers behind the figures of a fit. Importing this module loads Matplotlib."""

import contextlib
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from evtcore._checks import Floats, Ints
from evtcore._observed.censored import Censored
from evtcore._observed.counted import in_full, is_too_large
from evtcore._observed.runs import Ordered, Runs, steps
from evtcore.estimators.censored import censored_path
from evtcore.estimators.mean_excess import mean_excess_path
from evtcore.estimators.moments import hill
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.fit import _questions as ask
from evtcore.fit._clusters import Clusters
from evtcore.fit._tails import FittedTail
from evtcore.plots._curves import draw_mean_excesses, draw_return_levels
from evtcore.plots._tail_checks import TailChecks, draw
from evtcore.sample import Sample, floor_nq
from evtcore.selection.average import Average
from evtcore.selection.choice import normal_z

Paths = tuple[Ordered, Ints, dict[str, Floats]]  # the excesses, the levels, the estimates there
FEWEST = 5  # values in a mean excess that is drawn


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


def _censored_paths(data: Censored, q: float | None) -> Paths:
    tail = data.recorded.tail(q)
    ranks, excesses = _ranks(tail.width), data.values - tail.shift
    return excesses[excesses > 0], ranks, {"censored Hill": censored_path(data, q)[ranks - 1]}


def _exceeding(fitted: FittedTail, ranks: Ints) -> Floats:
    """Where the values at these ranks are plotted: at rank / (n + 1), if none is censored."""
    return fitted.body.share(ranks) * (fitted.sample.n / (fitted.sample.n + 1))


def _fitted_share(fitted: FittedTail) -> float:
    """The share of the data that the fitted tail is drawn over."""
    return max(fitted.found.k / fitted.sample.n, fitted.reach)


def figure(fitted: FittedTail, name: str, *, pyplot: bool) -> Figure:
    """Compute the paths and the fitted quantiles, and have them drawn."""
    sample, found = fitted.sample, fitted.found
    # A generalised Pareto tail needs no positive values, but Hill's path does.
    q = 0.0 if found.q is None and getattr(found, "threshold", 1) <= 0 else found.q
    if isinstance(sample, Censored):
        excesses, ranks, paths = _censored_paths(sample, q)
    elif is_too_large(sample):
        excesses, ranks, paths = _table_paths(sample.values, q)
    else:
        excesses, ranks, paths = _paths(in_full(sample), q)
    drawn = _ranks(len(excesses))
    most = min(_fitted_share(fitted), float(fitted.body.share(drawn[-1])))
    probs = np.geomspace(0.2 / sample.n, most, 60)
    shares = found.models.groupby("k")["weight"].sum() if isinstance(found, Average) else {}
    checks = TailChecks(
        name=name,
        xi=found.xi,
        interval=fitted.interval(0.95),
        k=found.k,
        shares=dict(shares),
        q=q,
        values=sample.values[drawn - 1],
        excesses=excesses[drawn - 1],
        exceeding=_exceeding(fitted, drawn),
        ranks=ranks,
        paths=paths,
        probs=probs,
        var=np.array([fitted.quantile(prob) for prob in probs]),
        band=np.array([fitted.quantile_interval(prob, 0.95) for prob in probs]).T,
    )
    return draw(checks, pyplot=pyplot)


def return_levels(
    fitted: FittedTail, clusters: Clusters, per_year: float, name: str, *, pyplot: bool
) -> Figure:
    """From the start of the tail to twenty times the record, and a hundred years at least."""
    n, theta = fitted.sample.n, clusters.extremal_index
    longest = max(20 * n, 100 * per_year)
    shortest = np.clip(per_year / 10, 1 / (_fitted_share(fitted) * theta), n / 30 / theta)
    shortest = max(shortest, 2 / theta)
    lengths = np.geomspace(shortest, longest, 50)
    questions = [partial(ask.return_level, fitted, clusters, each) for each in lengths]
    curve = np.array([[each(0), *ask.limits(each, 0.95)] for each in questions]).T
    ranks = _ranks(len(fitted.sample.values))
    waits = 1 / (theta * _exceeding(fitted, ranks))
    data = np.array([waits / per_year, fitted.sample.values[ranks - 1]])[:, waits >= shortest]
    return draw_return_levels(name, data, np.vstack([lengths / per_year, curve]), pyplot=pyplot)


def mean_excesses(fitted: FittedTail, name: str, *, pyplot: bool) -> Figure:
    """Over the upper half of the data, or the fitted part if that is larger."""
    data, k = fitted.sample, fitted.found.k
    if isinstance(data, Censored):
        raise ValueError("censored values hide the mean excess; choose k from plot() instead")
    if is_too_large(data):
        raise ValueError("the table is too large to write out; choose k from plot() instead")
    sample = in_full(data)
    values = sample.values
    # Tied values do not exceed each other, so each level is moved up to the top of its tie.
    levels = (-values).searchsorted(-values[_ranks(max(sample.n // 2, k) + 1)])
    levels = np.unique(levels[(levels >= min(FEWEST, levels[-1])) & (levels > 0)])
    means, unit = mean_excess_path(values)[levels - 1], values[0] - values[levels[-1]]
    spreads = np.array([np.std(values[:level] / unit) for level in levels]) * unit
    margins = normal_z(0.95) * spreads * np.sqrt(fitted.inflation / levels)
    probs = np.geomspace(levels[0] / sample.n, _fitted_share(fitted), 30 * fitted.has_mean)
    curve = np.array([[fitted.quantile(p), fitted.shortfall(p)] for p in probs]).reshape(-1, 2).T
    curve[1] -= curve[0]
    shown = np.array([levels, values[levels], means, margins])
    return draw_mean_excesses(name, shown, curve, (k, float(values[k])), pyplot=pyplot)
