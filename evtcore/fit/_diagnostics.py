"""Reasons to refuse a sample, or to doubt the tail fitted to it."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from evtcore._checks import (
    BendWarning,
    CensoringWarning,
    ClusteringWarning,
    Floats,
    InputWarning,
    LightTailWarning,
    SelectionWarning,
    TiesWarning,
)
from evtcore._guards.random_walk import PRICES, like_prices
from evtcore._guards.sentinels import find_codes
from evtcore._observed import ties
from evtcore._observed.censored import Censored
from evtcore._observed.runs import Ordered, Runs, written_out
from evtcore.estimators.baselines import root_k
from evtcore.fit._body import Data
from evtcore.fit._clusters import Clusters
from evtcore.sample import floor_nq
from evtcore.selection.auto import Posterior, in_heap, ladder, ranks_used
from evtcore.selection.average import Average
from evtcore.selection.choice import Choice
from evtcore.selection.depths import cells
from evtcore.selection.stability import Stability

MIN_VALUES, MIN_DISTINCT = 20, 5
ENOUGH_DISTINCT = 8  # in the tail: with fewer, rounding moves xi by half a standard error or more
FEWEST_KNOWN = 0.2  # of the largest values: with fewer uncensored, the tail is hardly seen
MOST_TESTED = 100_000  # of the largest values: in a huge sample, a fifth is not the tail


def distinct(ordered: Ordered, enough: int) -> int:
    """The number of different values in a sorted array, counted only up to ``enough``."""
    count = start = 0
    while start < len(ordered) and count < enough:
        count, start = count + 1, int(ties.block(ordered, start)[1])
    return count


def require_variety(data: Data) -> None:
    """Refuse data too few or too uniform to have a tail."""
    ordered = data.values
    if isinstance(data, Censored) and len(ordered) < MIN_VALUES:
        raise ValueError(
            f"only {len(ordered)} of the {data.n} values are uncensored, and a fit needs "
            f"{MIN_VALUES}; censored must be True where a value is only a lower bound"
        )
    if len(ordered) < MIN_VALUES:
        raise ValueError(
            f"the sample is too small: {len(ordered)} values, and a fit needs {MIN_VALUES}"
        )
    if (count := distinct(ordered, MIN_DISTINCT)) == 1:
        raise ValueError(f"the data are constant (all {ordered[0]:g}): there is no tail")
    if count < MIN_DISTINCT:
        raise ValueError(
            f"the data take only {count} distinct values, so ties hide any tail; "
            f"a fit needs at least {MIN_DISTINCT}"
        )


def heaviness(ordered: Floats) -> float:
    """The best of three z scores against an exponential tail, over the top 5%, 10% and 20%.

    Exponential excesses have a squared coefficient of variation of 1 +- 2/sqrt(k); those of a
    heavy tail have more. Unlike Hill's estimator, this does not depend on the location.
    """
    scores = [-math.inf]
    for share in (0.05, 0.1, 0.2):
        k = max(int(share * len(ordered)), 10)
        excess = (ordered[:k] - ordered[k]) / (ordered[0] - ordered[k])
        score = (excess.var() / excess.mean() ** 2 - (k - 1) / (k + 1)) * math.sqrt(k) / 2
        scores.append(score)
    return float(np.nanmax(scores))


def _gp_scale(found: Choice) -> float | None:
    """That of a generalised Pareto fit; None for the others, which assume a heavy tail."""
    return getattr(found, "scale", None)


def _shift(ordered: Ordered, found: Choice) -> float:
    return 0.0 if found.q is None else ordered[len(ordered) - 1 - floor_nq(len(ordered), found.q)]


def bend(ordered: Ordered, found: Choice) -> tuple[int, float] | None:
    """How many of the largest values fit the index worst, and their own index as a multiple of it.

    Under the fitted power law that multiple is a mean of exponentials. It is a bend if it is off by
    a quarter or more, with a p-value below 0.001, from each shift that the rule uses. An index that
    is still on its way to xi is no bend, so ten times as many values must be less far off.
    """
    used = ordered[: found.size]
    try:
        ranks = ranks_used(used)
    except ValueError:  # too few distinct values, which has its own warning
        return None
    depth, counts = cells(found.size, ranks)
    if isinstance(found, Posterior):
        shifts = found.models["shift"].unique()
    else:
        shifts = np.array([_shift(ordered, found)])
    logs = np.log(ties.unrounded(used, ranks - 1) / 2 - shifts[:, None] / 2)
    spacings = (counts * np.diff(logs) / np.diff(depth))[:, ::-1] / found.xi
    count, top = np.cumsum(counts[::-1]), ranks[-2::-1] - 1
    ratio = np.cumsum(spacings, axis=1) / count
    wider = ratio[:, np.minimum(top.searchsorted(10 * top), len(top) - 1)]
    away = np.all((ratio - 1) * (ratio - wider) > 0, axis=0)
    ratio = np.clip(1, ratio.min(axis=0), ratio.max(axis=0))  # the one nearest to no bend
    away &= (top <= root_k(found.size)) & (np.abs(np.log(ratio)) > math.log(1.25))
    below = special.gammainc(count, count * ratio)
    chance = np.where(away, np.minimum(below, 1 - below), 1)
    worst = chance.argmin()
    return (int(top[worst]), float(ratio[worst])) if chance[worst] < 0.001 else None


def rounding(ordered: Ordered, found: Choice) -> str | None:
    """Why ties matter to this fit, if they do.

    The averaging rules undo the rounding, and need only a few distinct values in the tail. The
    others take a tied threshold as it stands, which matters if that costs a standard error.
    """
    top = max(root_k(found.size) if isinstance(found, Average) else found.k, 9) + 1
    enough = min(ENOUGH_DISTINCT, top // 2)
    if (count := distinct(ordered[:top], enough)) < enough:
        return f"the top {top} values take only {count} distinct values"
    if (scale := _gp_scale(found)) is not None:
        if ties.step(ordered, np.array(found.k)) / scale > 1 / math.sqrt(found.k):
            return f"the excesses over {ordered[found.k]:g} are coarse beside their scale"
    elif not isinstance(found, Average):
        threshold = ordered[found.k]
        moved = ties.unrounded(ordered, np.array(found.k)) - threshold
        if abs(moved) / (threshold - _shift(ordered, found)) > found.xi / math.sqrt(found.k):
            return f"many values equal the threshold {threshold:g} (select='auto' allows for that)"
    return None


def _passed_limit(ordered: Ordered) -> tuple[int, int] | None:
    """The slice of a heap of ten or more values that outnumbers those above it."""
    ranks = ladder(len(ordered))
    heaps = zip(*ties.block(ordered, ranks[in_heap(ordered, ranks)] - 1), strict=True)
    return next(((start, stop) for start, stop in heaps if stop - start >= max(start, 10)), None)


def _tail_doubts(ordered: Ordered, found: Choice) -> Iterator[tuple[str, type[Warning]]]:
    capped = int(ties.block(ordered, 0)[1]) if ties.is_heap(ordered, 0) else 0
    if capped:
        yield (
            f"{capped} values are tied at the maximum, {ordered[0]:g}, which looks like a cap; "
            + (
                "xi describes the values below it, and the VaR and expected shortfall stop at it. "
                "An upper limit passes it where an exception would be too rare to have been seen"
                if isinstance(found, Posterior)
                else "if it is one, xi is too low"
            ),
            TiesWarning,
        )
    elif limit := _passed_limit(ordered[: found.size]):
        yield (
            f"{limit[1] - limit[0]} values are tied at {ordered[limit[0]]:g}, with only {limit[0]} "
            "above: if that is a cap with exceptions, it distorts the index",
            TiesWarning,
        )
    elif cause := rounding(ordered, found):
        yield (
            f"ties dominate: {cause}, so the estimate depends on how the data were rounded",
            TiesWarning,
        )
    if _gp_scale(found) is not None:
        return
    tested = written_out(ordered[: max(min(found.size, MOST_TESTED), MIN_VALUES)])
    if heaviness(ties.spread_ties(tested)) < 1.645 and not capped:
        yield (
            "the tail does not look heavy: the largest values cannot be told from those of an "
            "exponential or lighter tail. The index assumes a power law, so it may mean little, "
            "and a VaR far beyond the data is in doubt",
            LightTailWarning,
        )
    elif not capped and (bent := bend(ordered, found)):
        count, ratio = bent
        yield (
            f"the tail bends away from the fitted power law: the top {count} value(s) have a "
            f"local index of {ratio * found.xi:.2g}, against xi = {found.xi:.2g}, so a VaR "
            f"beyond the data may be too {'low' if ratio > 1 else 'high'}",
            BendWarning,
        )
    elif isinstance(found, Posterior) and found.light > 0.8 and not capped:
        yield (
            "the tail bends away from any power law: it keeps getting lighter up to the largest "
            "values. The VaR allows for that, but xi describes only the range of the data",
            BendWarning,
        )


def _censored_doubts(data: Censored) -> Iterator[tuple[str, type[Warning]]]:
    """The tests of a tail's shape need all its values, so only these doubts can be raised."""
    largest, top = data.values[0], root_k(data.n)
    enough = min(ENOUGH_DISTINCT, top // 2)
    if ties.is_heap(data.values, 0):
        yield (
            f"{ties.block(data.values, 0)[1]} uncensored values are tied at {largest:g}, which "
            "looks like a limit; if it is one, mark them as censored too",
            TiesWarning,
        )
    elif distinct(data.values[:top], enough) < enough:
        yield "ties dominate: the estimate depends on how the data were rounded", TiesWarning
    if (known := int(data.known[:top].sum())) < FEWEST_KNOWN * top:
        yield (
            f"{top - known} of the {top} largest values are censored, and {data.survival[0]:.1%} "
            f"of the law lies beyond the largest known one, {largest:g}. Answers beyond it assume "
            "that the tail goes on as it does below, which the data cannot confirm",
            CensoringWarning,
        )


def doubts(
    data: Data, series: Floats | None, found: Choice, clusters: Clusters
) -> Iterator[tuple[str, type[Warning]]]:
    """Yield each warning that the fit deserves."""
    ordered = data.values
    if series is not None and like_prices(series):
        yield PRICES, InputWarning
    for code in find_codes(*ordered.table()) if isinstance(ordered, Runs) else find_codes(ordered):
        if code.sure:
            yield (
                f"{code.value:.10g} looks like a code for a missing value, and was fitted as "
                "data; if it is one, replace it with NaN",
                InputWarning,
            )
    if isinstance(data, Censored):
        yield from _censored_doubts(data)
    else:
        yield from _tail_doubts(ordered, found)
    if clusters.inflation > 1:
        smaller = f"those of a sample {clusters.inflation:.1f} times smaller"
        intervals = (
            f"are too narrow: this rule keeps its paper's, where {smaller} are due"
            if isinstance(found, Stability)
            else f"were widened to {smaller}"
        )
        yield (
            f"extremes cluster in time, so the VaR is a long-run one, and the intervals {intervals}"
            ". A return level counts a cluster once",
            ClusteringWarning,
        )
    if not getattr(found, "regular", True):
        yield (
            "the smaller resamples chose the larger level in every attempt, against the theory "
            "of the double bootstrap; k is unreliable",
            SelectionWarning,
        )
