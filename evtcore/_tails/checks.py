"""Checks of the data against a fitted tail. Each gives a diagnostic, or None if it passes."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from evtcore._checks import BendWarning, CensoringWarning, Floats, LightTailWarning, TiesWarning
from evtcore._messages import Diagnostic
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.ranks import cells, geometric_ranks, in_point_mass, ranks_used
from evtcore._observed.runs import Ordered, written_out
from evtcore.estimators.baselines import root_k

ENOUGH_DISTINCT = 8  # in the tail: with fewer, rounding moves xi by half a standard error or more
FEWEST_KNOWN = 0.2  # of the largest values: with fewer uncensored, the tail is hardly seen
MOST_TESTED = 100_000  # of the largest values: in a huge sample, a fifth is not the tail
LEAST_HEAVY = 0.15  # a power law with a smaller probability, from a half, is refuted


class Shapes(NamedTuple):
    """The probability of each kind of tail."""

    heavy: float
    light: float
    bounded: float

    @property
    def is_light(self) -> bool:
        """Whether the data speak clearly against a power law."""
        return self.heavy < LEAST_HEAVY

    @property
    def is_heavy(self) -> bool:
        """Whether they speak as clearly for one."""
        return self.heavy > 1 - LEAST_HEAVY

    def __str__(self) -> str:
        verdict = "bounded" if self.bounded > self.light else "light"
        verdict = "heavy" if self.heavy >= 0.5 else verdict
        return (
            f"{'probably' if self.is_light or self.is_heavy else 'unclear, but leaning to'} "
            f"{verdict}: {self.heavy:.0%} heavy, {self.light:.0%} light, {self.bounded:.0%} bounded"
        )


def cap(ordered: Ordered, effect: str) -> Diagnostic | None:
    """A point mass at the maximum."""
    if not ties.is_point_mass(ordered, 0):
        return None
    return Diagnostic(
        TiesWarning,
        f"{ties.block(ordered, 0)[1]} values are tied at the maximum, {ordered[0]:.10g}, which "
        f"looks like a cap; {effect}",
    )


def passed_cap(ordered: Ordered) -> Diagnostic | None:
    """A point mass of ten or more values that outnumbers those above it."""
    ranks = geometric_ranks(len(ordered))
    masses = ties.block(ordered, ranks[in_point_mass(ordered, ranks)] - 1)
    for start, stop in zip(*masses, strict=True):
        if stop - start >= max(start, 10):
            return Diagnostic(
                TiesWarning,
                f"{stop - start} values are tied at {ordered[start]:.10g}, with only {start} "
                "above: if that is a cap with exceptions, it distorts the index",
            )
    return None


def ties_dominate(cause: str) -> Diagnostic:
    """The diagnostic of rounding that matters to a fit."""
    return Diagnostic(
        TiesWarning,
        f"ties dominate: {cause}, so the estimate depends on how the data were rounded",
    )


def _too_few_distinct(ordered: Ordered, top: int) -> Diagnostic | None:
    enough, largest = min(ENOUGH_DISTINCT, top // 2), ordered[:top]
    if (count := ties.distinct(largest, enough)) >= enough:
        return None
    return ties_dominate(f"the top {len(largest)} values take only {count} distinct values")


def few_distinct(ordered: Ordered, k: int) -> Diagnostic | None:
    """Too few different values among the k largest and their threshold, or the ten largest."""
    return _too_few_distinct(ordered, max(k, 9) + 1)


def is_overdispersed(ordered: Ordered) -> bool:
    """Whether the excesses over the 95%, 90% or 80% quantile vary far more than exponential ones.

    Those have a squared coefficient of variation of 1 +- 2/sqrt(k), and a heavy tail's have more.
    """
    ordered = ties.spread_ties(written_out(ordered[:MOST_TESTED]))
    for share in (0.05, 0.1, 0.2):
        k = min(max(int(share * len(ordered)), 10), len(ordered) - 1)
        excess = (ordered[:k] - ordered[k]) / (ordered[0] - ordered[k])
        if (excess.var() / excess.mean() ** 2 - (k - 1) / (k + 1)) * math.sqrt(k) / 2 > 3:
            return True
    return False


def light_tail(shapes: Shapes | None) -> Diagnostic | None:
    """Evidence against a power law. A small sample, which has little either way, passes."""
    if shapes is None or not shapes.is_light:
        return None
    return Diagnostic(
        LightTailWarning,
        f"the tail does not look heavy: a power law has a probability below {LEAST_HEAVY:.0%}. The "
        "index assumes one, so it means little. The default rule's VaR allows for light and "
        "bounded tails; that of the other rules is likely to be too high beyond the data",
    )


def bend(used: Ordered, xi: float, shifts: Floats, inflation: float) -> Diagnostic | None:
    """Largest values whose own index is far from xi.

    Under the fitted power law, their index over xi is a mean of exponentials. It is a bend if it is
    off by a quarter or more, with a p-value below 0.001, from each of the shifts. An index that is
    still on its way to xi is no bend, so ten times as many values must be less far off.
    """
    try:
        ranks = ranks_used(used)
    except ValueError:  # too few distinct values, which has its own diagnostic
        return None
    depth, gamma_shape = cells(len(used), ranks)
    logs = np.log(ties.unrounded(used, ranks - 1) / 2 - shifts[:, None] / 2)
    spacings = (gamma_shape * np.diff(logs) / np.diff(depth))[:, ::-1] / xi
    count, top = np.cumsum(gamma_shape[::-1]), ranks[-2::-1] - 1
    ratio = np.cumsum(spacings, axis=1) / count
    wider = ratio[:, np.minimum(top.searchsorted(10 * top), len(top) - 1)]
    away = np.all((ratio - 1) * (ratio - wider) > 0, axis=0)
    ratio = np.clip(1, ratio.min(axis=0), ratio.max(axis=0))  # the one nearest to no bend
    away &= (top <= root_k(len(used))) & (np.abs(np.log(ratio)) > math.log(1.25))
    below = gammainc(count / inflation, count / inflation * ratio)
    p_values = np.where(away, np.minimum(below, 1 - below), 1)
    worst = p_values.argmin()
    if not p_values[worst] < 0.001:
        return None
    return Diagnostic(
        BendWarning,
        f"the tail bends away from the fitted power law: the top {top[worst]} value(s) have a "
        f"local index of {ratio[worst] * xi:.2g}, against xi = {xi:.2g}, so a VaR "
        f"beyond the data may be too {'low' if ratio[worst] > 1 else 'high'}",
    )


def censored_ties(data: Observed) -> Diagnostic | None:
    """A limit that was not marked as censoring, or too few different uncensored values."""
    if not ties.is_point_mass(data.values, 0):
        return _too_few_distinct(data.values, root_k(data.n))
    return Diagnostic(
        TiesWarning,
        f"{ties.block(data.values, 0)[1]} uncensored values are tied at {data.values[0]:.10g}, "
        "which looks like a limit; if it is one, mark them as censored too",
    )


def censoring(data: Observed) -> Diagnostic | None:
    """Censoring that hides most of the largest values."""
    top = root_k(data.n)
    if (known := int(data.uncensored(np.array(top)))) >= FEWEST_KNOWN * top:
        return None
    return Diagnostic(
        CensoringWarning,
        f"{top - known} of the {top} largest values are censored, and "
        f"{data.survival(np.array(0)):.1%} of the law lies beyond the largest known one, "
        f"{data.values[0]:.10g}. Answers beyond it assume that the tail goes on as it does below, "
        "which the data cannot confirm",
    )
