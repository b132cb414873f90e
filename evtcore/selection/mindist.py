"""The k whose Pareto quantiles lie nearest to the largest values: Danielsson et al. (2016)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from evtcore._checks import Floats, Ints
from evtcore._docstrings import shared
from evtcore._messages import option
from evtcore._observed.base import Observed
from evtcore.estimators.moments import hill_path
from evtcore.sample import Tail
from evtcore.selection.choice import NO_PRECISION, Choice
from evtcore.selection.criterion import FEWEST, TIE, hill_at, least, require_spread, shown
from evtcore.selection.options import Options

IN_FULL = 1500  # values of k: up to so many, all are measured
GRID = 300  # values of k, evenly spaced in their logarithm, that are measured in any case
GROWTH = 1.01  # of the rank within a group, in the lower bounds
SLACK = 1e-12  # of the values: far more than the rounding error of a bound
BLOCK = 50_000


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class MinDist(Choice):
    r"""The outcome of ``select="mindist"``, the rule of Danielsson et al. (2016).

    Of m positive values or excesses, each k predicts the (j+1)-th largest with the error

    .. math:: d(k, j) = \left|X_{(k)}\,(k/j)^{H(k)} - X_{(j+1)}\right|,

    for :math:`k, j = 1, \dots, \lfloor 0.15\,m \rfloor - 1`.

    The rule takes the k with the least mean over j, as the R package tea does by default. The paper
    proposes the maximum over j, which tends to pick a very small k. For that fit, call
    ``fit(x, k=details.k_ks)``, with the same ``q`` if there is one.

    The criterion starts from :math:`X_{(k)}`, which tea reports as the threshold. The fitted tail
    starts from :math:`X_{(k+1)}`, as for every rule here. A tie goes to the smallest k.

    Attributes
    ----------
    $choice
    mad, ks : pandas.Series
        The mean and the maximum of d, in the unit of the data, indexed by k. Beyond m = 10,000 they
        have only a grid of k, and those that a lower bound could not rule out.
    k_ks : int
        The k at which ``ks`` is least.

    References
    ----------
    $[danielsson-2016]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="mindist").details
    >>> details.k, details.k_ks
    (16, 25)
    """

    mad: pd.Series
    ks: pd.Series
    k_ks: int


class _Distances:
    """The errors d(k, j), in a unit that keeps their sums in range. Row k - 1 is for k."""

    def __init__(self, tail: Tail, count: int) -> None:
        self.tail, self.count = tail, count
        self.unit = math.ldexp(0.5, math.frexp(tail.values[1])[1])  # a power of 2 adds no error
        values = tail.values[: count + 1] / self.unit
        self.anchors, self.targets = values[:-1], values[1:]
        self.hill, self.log_ranks = hill_path(tail)[:count], np.log(tail.ranks[:count])

    def _predicted(self, rows: Ints, log_ranks: Floats) -> Floats:
        powers = self.log_ranks[rows, None] - log_ranks
        powers *= self.hill[rows, None]
        np.exp(powers, out=powers)
        powers *= self.anchors[rows, None]
        return powers

    def measure(self, rows: Ints) -> Floats:
        """The mean and the maximum of d, as two rows."""
        errors = self._predicted(rows, self.log_ranks)
        errors -= self.targets
        np.abs(errors, out=errors)
        both = np.array([errors.mean(axis=1), errors.max(axis=1)])
        return np.where(np.isnan(both), np.inf, both)  # from a prediction that overflows

    def bounds(self) -> Floats:
        """Lower bounds of :meth:`measure` at every k, from groups of neighbouring ranks.

        In a group, the mean error is at least the gap between the mean prediction and the mean
        value. Predictions are convex in the rank, so their mean is at least that at the middle, and
        at most the mean of those at the two ends. The maximum is at least the error at an end.
        """
        steps = math.ceil(math.log(self.count) / math.log(GROWTH))
        first = np.unique(np.geomspace(1, self.count, steps).astype(int))
        last = np.r_[first[1:] - 1, self.count]
        sizes = last - first + 1
        means = np.add.reduceat(self.targets, first - 1) / sizes
        log_ranks = np.log(np.r_[first, (first + last) / 2, last])

        def bound(rows: Ints) -> Floats:
            start, middle, end = np.split(self._predicted(rows, log_ranks), 3, axis=1)
            gaps = np.maximum(middle - means, means - (start + end) / 2).clip(0)
            worst = np.abs(start - self.targets[first - 1]).max(axis=1)
            return np.array([gaps @ sizes / self.count, worst])

        found = self.in_blocks(bound, np.arange(self.count), len(log_ranks))
        slack = SLACK * np.array([[self.targets.mean()], [self.targets[0]]])
        return np.where(np.isnan(found), np.inf, found) - slack

    def in_blocks(self, compute: Callable[[Ints], Floats], rows: Ints, width: int) -> Floats:
        """Compute for a few rows at a time, which bounds the memory."""
        blocks = np.array_split(rows, min(math.ceil(len(rows) * width / BLOCK), len(rows)))
        return np.hstack([compute(block) for block in shown(blocks, self.tail, "mindist")])


def _search(distances: _Distances) -> list[pd.Series]:
    """Both criteria, at enough values of k to be sure of their least values."""
    count = distances.count
    grid = np.arange(count)
    if count > IN_FULL:
        grid = np.unique(np.geomspace(1, count, GRID).astype(int)) - 1
    found = np.full((2, count), np.nan)
    found[:, grid] = distances.in_blocks(distances.measure, grid, count)
    if count > IN_FULL:
        for values, bounds in zip(found, distances.bounds(), strict=True):
            best = np.nanmin(values)
            hopeful = np.flatnonzero(np.isnan(values) & (bounds <= best * TIE))
            for row in shown(sorted(hopeful, key=bounds.item), distances.tail, "mindist"):
                if bounds[row] > best * TIE:
                    break
                found[:, [row]] = distances.measure(np.array([row]))
                best = min(best, values[row])
    rows = np.flatnonzero(~np.isnan(found[0]))
    series = partial(pd.Series, index=pd.Index(rows + 1, name="k"))
    return [series(found[0, rows], name="mad"), series(found[1, rows], name="ks")]


def mindist(tail: Tail) -> MinDist:
    """Apply the rule. The bounds cost m log m, and each k that they let through costs m."""
    tail.require(FEWEST, option("select", "mindist"))
    count = 3 * tail.width // 20 - 1
    require_spread(tail, count + 1, "mindist")
    distances = _Distances(tail, count)
    mad, ks = _search(distances)
    if mad.min() == math.inf:
        raise ValueError(
            f"{option('select', 'mindist')} cannot measure its distances: {NO_PRECISION}"
        )
    return MinDist(
        method="Hill, k by minimum distance",
        mad=mad * distances.unit,
        ks=ks * distances.unit,
        k_ks=least(ks),
        **hill_at(tail, least(mad), "mindist"),
    )


def choose(data: Observed, options: Options) -> MinDist:
    """The rule, as ``fit`` calls it."""
    return mindist(data.as_sample().tail(options.one_q()))
