"""The function ``fit``: check its options, run a rule, and raise the doubts."""

from collections.abc import Sequence
from typing import Literal, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints, choice, integer, real, warn
from evtcore._observed.censored import Censored, flagged
from evtcore._observed.counted import Table, in_full, tallied
from evtcore._time import TimeIndex
from evtcore.fit import _diagnostics
from evtcore.fit._body import Data
from evtcore.fit._clusters import Clusters, find_clusters
from evtcore.fit._result import Fit
from evtcore.models import Seed
from evtcore.sample import Sample, as_column, as_sample, as_series
from evtcore.selection import bootstrap, fixed, stability
from evtcore.selection.auto import auto
from evtcore.selection.average import Average, average
from evtcore.selection.bab import bab
from evtcore.selection.choice import Choice
from evtcore.selection.mindist import mindist
from evtcore.selection.plugin import plugin
from evtcore.selection.samsee import samsee

RULES = ("auto", "stability", "plugin", "bootstrap", "average", "mindist", "samsee", "bab")
_FOR_HILL = {"mindist": mindist, "samsee": samsee, "bab": bab}
Levels = float | Sequence[float | None] | Literal["auto"] | None


def _grid(q: Levels, default: tuple[float | None, ...]) -> tuple[float | None, ...]:
    if isinstance(q, str):
        choice("q, if not a number,", q, ["auto"])
        return default
    grid = tuple(
        None if each is None else real("q", each) for each in np.ravel(np.array(q, object))
    )
    if not grid or any(each is not None and not 0 <= each < 1 for each in grid):
        raise ValueError(f"q must satisfy 0 <= q < 1, or be None for no PORT, got {q!r}")
    return grid


def _one_level(q: Levels, who: str) -> float | None:
    first, *others = _grid(q, (None,))
    if others:
        raise ValueError(f"{who} does not choose q; give it one")
    return first


def _check_options(
    select: str,
    estimator: str | None,
    q: Levels,
    p: float | None,
    resamples: int | None,
    counts: object,
    censored: object,
) -> None:
    """Refuse the options that cannot be combined."""
    if estimator == "gp" and select != "fixed":
        raise ValueError("estimator='gp' needs a threshold; pass k too")
    if estimator is not None:
        choice("estimator", estimator, fixed.ESTIMATORS)
    has_q = not (isinstance(q, str) and q == "auto")
    for name, given, rules in [
        ("estimator", estimator is not None, ("plugin", "bootstrap", "fixed")),
        ("q", has_q, ("stability", "plugin", "bootstrap", *_FOR_HILL, "fixed")),
        ("resamples", resamples is not None, ("bootstrap",)),
        ("censored", censored is not None, ("auto", "fixed")),
    ]:
        if given and select not in rules:
            who = "a given k" if select == "fixed" else f"select={select!r}"
            those = ", ".join(rules).replace("fixed", "or a given k")
            raise ValueError(f"{who} does not take {name}; that is for {those}")
    if p is not None and estimator != "mop":
        raise ValueError("p is the order of a mean; pass estimator='mop' too")
    if estimator == "gp" and has_q and q is not None:
        raise ValueError("estimator='gp' does not take q: no shift changes it")
    if censored is not None and counts is not None:
        raise ValueError("censored cannot go with counts; np.repeat the values and their flags")
    if censored is not None and estimator not in (None, "hill"):
        raise ValueError(f"censored cannot go with estimator={estimator!r}; only 'hill' has it")


def _data(
    x: ArrayLike | Sample, counts: ArrayLike | None, censored: ArrayLike | None, order: Ints | slice
) -> tuple[Data, Floats | None]:
    """The data as the rules take them, and in time order if they have one."""
    if counts is not None:
        return Table(x, counts), None
    if censored is not None:
        values, flags = flagged(x, censored)
        data: Data = Censored(values, flags) if flags.any() else Sample(values)
    elif isinstance(x, Sample):
        return as_sample(x), None
    else:
        data = Sample(values := as_series(x))
    if isinstance(order, slice):
        return data, values[order]
    series = as_column(cast(ArrayLike, x))[order]
    return data, series[~np.isnan(series)]


def _run(
    data: Data,
    select: str,
    k: int | None,
    estimator: str | None,
    q: Levels,
    p: float | None,
    resamples: int | None,
    rng: Seed,
) -> Choice:
    if select == "auto":
        return auto(data.values, data if isinstance(data, Censored) else None)
    assert not isinstance(data, Table)
    if k is not None:
        return fixed.fixed(data, k, estimator or "hill", p, _one_level(q, "a given k"))
    assert isinstance(data, Sample)
    if select == "average":
        return average(data)
    if select == "stability":
        return stability.stability(data, _grid(q, stability.Q_GRID))
    if select == "plugin":
        return plugin(data, estimator or "corrected_hill", p, _one_level(q, "select='plugin'"))
    if select in _FOR_HILL:
        return _FOR_HILL[select](data.tail(_one_level(q, f"select={select!r}")))
    count = 500 if resamples is None else integer("resamples", resamples, 1)
    qs, generator = _grid(q, bootstrap.Q_GRID), np.random.default_rng(rng)
    return bootstrap.bootstrap(data, estimator, p, qs, count, generator)


def fit(
    x: ArrayLike | Sample,
    *,
    counts: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    k: int | None = None,
    select: str = "auto",
    estimator: str | None = None,
    q: Levels = "auto",
    p: float | None = None,
    resamples: int | None = None,
    rng: Seed = None,
) -> Fit:
    """Fit the upper tail of the data. For losses from returns, pass minus the returns.

    Parameters
    ----------
    x : array-like
        At least 20 numbers, in time order or indexed by dates if they have such an order. NaN is
        dropped with a warning. If extremes cluster, the intervals are widened, but for those of
        "stability", and no estimate changes but the return level. Undated rows that look sorted or
        grouped by size count as independent, as do those of a ``Sample``, which has no order.
    counts : array-like of whole numbers, optional
        For a frequency table: ``x[i]`` was seen ``counts[i]`` times. The fit is that of
        ``np.repeat(x, counts)``, with no time order. The default rule never writes the values
        out, so the total may be up to 1e15. The other rules, the summary's other estimators and
        the figure's corrected Hill path need them all, and so a total of at most a million.
        Survey weights and scaled counts will not do: they pile up the top values, and the index
        comes out far too low.
    censored : array-like of bool, optional
        True where a value is only a lower bound, as an open claim is, or one at a policy limit.
        The answers are then for the full sizes. Where a value is cut off must say nothing more
        about its size. It goes with the default rule or with k, where it gives
        :func:`censored_hill`. There is no test of whether a censored tail is heavy, or bends.
    k : int, optional
        Fit the k largest values, and choose nothing. For a threshold u, pass ``(x > u).sum()``.
    select : {"auto", "stability", "plugin", "bootstrap", "average", "mindist", "samsee", "bab"}
        A Bayesian fit of the local index, averaged over where the tail begins; the six steps of
        Gomes et al. (n.d.); the level of Hall (1982), estimated; the double bootstrap of Danielsson
        et al. (2001) and Draisma et al. (1999); or an average of corrected Hill estimators, with
        weights tuned on textbook laws. The last three choose k for Hill's estimator: by the least
        distance between fitted and observed quantiles (Danielsson et al., 2016), by a smooth
        estimate of the mean squared error (Schneider et al., 2021), and by the least variance of
        trimmed estimators (Bladt et al., 2020). :class:`~evtcore.selection.MinDist`,
        :class:`~evtcore.selection.Samsee` and :class:`~evtcore.selection.Bab` define them.
    estimator : {"hill", "mop", "corrected_hill", "gp"}, optional
        For "plugin", which takes corrected Hill by default, "bootstrap", which chooses, and a
        given k, which takes Hill. Only a given k takes "gp", the generalised Pareto law by maximum
        likelihood, whose index may be zero or negative; it leaves out values that tie with the
        threshold, and lowers k to match.
    q : float, None or a sequence of them
        The PORT levels to choose from; None is no PORT. By default "stability" tries None and
        0.1 to 0.4, "bootstrap" None, 0.1 and 0.25. "plugin", "mindist", "samsee", "bab" and a
        given k take one level, None by default. The other rules take none.
    p : float, optional
        The order for ``estimator="mop"``; by default it comes from the data.
    resamples : int, optional
        For "bootstrap"; 500 by default.
    rng : int or numpy.random.Generator, optional
        The seed of "bootstrap". The other rules draw nothing.

    Warns
    -----
    LightTailWarning, TiesWarning, BendWarning, ClusteringWarning, SelectionWarning
    CensoringWarning
        If censoring hides most of the largest values.
    InputWarning
        If the values wander as prices do, where returns may have been meant, hold a code for
        a missing value, such as -9999, or are the ``value_counts()`` of real numbers.

    Examples
    --------
    >>> import evtcore as ev
    >>> result = fit(ev.models.Student(3, shift=10).sample(5000, rng=1))
    >>> low, high = result.ci()
    >>> low < 1 / 3 < high
    True
    >>> table = pd.Series(np.random.default_rng(1).zipf(3, 100_000)).value_counts()
    >>> round(fit(table.index, counts=table).xi, 1)
    0.5
    >>> claims = ev.models.Pareto(0.5).sample(5000, rng=1)
    >>> round(fit(np.minimum(claims, 10), censored=claims > 10, k=1000).xi, 1)
    0.5
    """
    choice("select", select, RULES)
    if k is not None:
        if select != "auto":
            raise ValueError(f"k cannot go with select={select!r}, which chooses k; leave one out")
        k, select = integer("k", k, 1), "fixed"
    p = None if p is None else real("p", p)
    _check_options(select, estimator, q, p, resamples, counts, censored)
    times = TimeIndex.of(x if counts is None else None)
    data, series = _data(x, counts, censored, times.order)
    _diagnostics.require_variety(data)
    if isinstance(data, Table) and select != "auto":
        data = in_full(data)
    with np.errstate(all="ignore"):
        found = _run(data, select, k, estimator, q, p, resamples, rng)
        level = None if isinstance(found, Average) else found.k
        dated = times.dates_each_row
        clusters = Clusters() if series is None else find_clusters(series, level, dated=dated)
        doubts = [*tallied(x), *_diagnostics.doubts(data, series, found, clusters)]
    for message, category in doubts:
        warn(message, category)
    label = x.columns[0] if isinstance(x, pd.DataFrame) else getattr(x, "name", None)
    return Fit(
        xi=found.xi,
        k=found.k,
        q=found.q,
        p=found.p,
        n=data.n,
        used=found.size,
        select=select,
        method=found.method,
        name=None if label is None else str(label),
        warnings=tuple(message for message, _ in doubts),
        details=found,
        censored=len(data.bounds) if isinstance(data, Censored) else 0,
        per_year=times.per_year,
        _sample=data,
        _clusters=clusters,
    )
