"""Fit every model of the local index to a few order statistics."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import softmax

from evtcore._checks import Floats, Ints
from evtcore._compat import Stored
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.ranks import CELL, RankGrid, ranks_used
from evtcore._observed.runs import Ordered, count_above
from evtcore._tails.checks import Shapes
from evtcore.selection.bayes.curves import growth, quantile_curves
from evtcore.selection.bayes.laplace import posterior
from evtcore.selection.bayes.limits import growth_limit, xi_limit
from evtcore.selection.bayes.prior import PROBABILITY, RHOS, SHAPE, TRENDS, prior
from evtcore.selection.choice import NO_PRECISION

BELOW = 3.0  # the lower origin is so many times as far below the median as the lower quartile is
HALVING = 0.01  # for xi, its odds halve with each such share of the data that lies below it
HORIZON = 7.0  # the depth beyond the sample, a thousandfold, up to which the index may still bend
BLOCK = 1_000_000  # covariances held at once: those of all the models, up to about 1e5 values
CAUTION = 1.3  # of the inflation: a record that missed the great storms also understates that
NEGLIGIBLE = 1e-12  # a model that is less probable has no say in the quantiles


@dataclass(frozen=True, kw_only=True)
class Readings(Stored):
    """All that the models are told of the data, in the rule's unit and from their median."""

    grid: RankGrid
    top: Floats  # the values at its ranks, which rise strictly from 0
    bounds: Floats  # the censored values beyond the last of them
    origins: Floats  # 0, and a lower one
    below: float  # the share of the data below that

    def slopes(self) -> Floats:
        """Those of ln(value - origin) against the depth, in a row for each origin."""
        top, ranks, excess = self.top, self.grid.ranks, self.top - self.origins[:, None]
        slopes = np.log1p(np.diff(top) / excess[:, :-1]) / np.diff(self.grid.depth)
        # A bound beyond the last value lengthens its rise, and ends none.
        beyond = np.log1p((self.bounds - top[-1]) / excess[:, -1:]).sum(axis=1)
        slopes[:, -1] += beyond / (ranks[-2] - ranks[-1])
        return np.asarray(slopes)

    def discounted(self, inflation: float) -> "Readings":
        """The same, if it takes ``inflation`` values to tell what one should."""
        return (
            replace(self, grid=self.grid.discounted(CAUTION * inflation)) if inflation > 1 else self
        )


def read(data: Observed, ordered: Ordered, unit: float) -> tuple[float, Readings]:
    """The median of the ``ordered`` values, in the unit, and the readings of their top third."""
    used, ranks = len(ordered), ranks_used(ordered)
    values = ties.unrounded(ordered, np.r_[used // 2, ranks - 1]) / unit
    if not np.all(np.diff(values) > 0):
        raise ValueError(NO_PRECISION)
    median, top = values[0], values[1:]
    # Within a step of rounding, a value may have been taken for the bound that it fell short of.
    beyond = (data.bounds - ties.step(ordered, np.array(0))) / unit
    # Censoring hides large values, so the median of the law may be above that of those known.
    quartile, centre = ties.unrounded(ordered, data.lower_quartile_and_median(used)) / unit
    lower = min(centre - median + BELOW * (quartile - centre), 0)
    # Whole numbers often put a value at that origin, where floating point must not decide.
    reaching = count_above(ordered, (median + lower * (1 + 1e-6)) * unit)
    return median, Readings(
        grid=data.rank_grid(used, ranks),
        top=top - median,
        bounds=beyond[(beyond > top[-1]) & (ranks[-1] == 1)] - median,
        origins=np.array([0, lower]),
        below=1 - reaching / used,
    )


@dataclass(frozen=True, kw_only=True)
class Models(Stored):
    """What each model assumes and finds, along the first axis."""

    readings: Readings
    trend: Ints  # its place in TRENDS
    origin: Floats
    rho: Floats
    k: Ints
    log_odds: Floats  # the log posterior probability, but for a constant
    log_xi: Floats
    log_xi_error: Floats
    log_index_at_k: Floats
    depth: Floats  # the edges of the cells, from the first order statistic used to the horizon
    rise: Floats  # of ln(quantile - origin) since the first edge, at each edge
    error: Floats  # its standard error

    @property
    def heavy(self) -> np.ndarray:
        """Which models have a power law."""
        return np.asarray(SHAPE[self.trend] == "heavy")

    def probabilities(self, among: np.ndarray | slice = slice(None)) -> Floats:
        """The posterior probabilities of some models, given that one of them holds."""
        return np.asarray(softmax(self.log_odds[among]))

    def probabilities_for_xi(self) -> Floats:
        """Those of the heavy models, with two changes that the quantiles have no need of.

        A model may describe the data well, and yet mislead as to their limit. An origin among the
        data can flatten their local index at too low a height, so it is made less likely. And the
        data would choose the rate by the body of the law, which in large samples makes the
        interval much too narrow, so each rate keeps its prior probability.
        """
        halvings = np.where(self.origin == 0, 0, self.readings.below / HALVING)
        log_odds = (self.log_odds - math.log(2) * halvings)[self.heavy]
        return with_equal_rates(log_odds, self.rho[self.heavy])

    def shapes(self) -> Shapes:
        """The posterior probability of each kind of tail."""
        probability, shape = self.probabilities(), SHAPE[self.trend]
        return Shapes(*(float(probability[shape == each].sum()) for each in Shapes._fields))

    def xi_limit(self, z: float) -> float:
        """The posterior quantile of xi at the probability of a normal z, given a heavy tail."""
        heavy = self.heavy
        return xi_limit(
            self.probabilities_for_xi(), self.log_xi[heavy], self.log_xi_error[heavy], z
        )

    def growth(self, z: float) -> Floats:
        """The posterior mean of the :func:`~.curves.growth` at each edge, or its quantile at z."""
        kept = self.probabilities() > NEGLIGIBLE
        weight, rise, first = self.probabilities(kept), self.rise[kept], self.readings.top[0]
        share = first / (first - self.origin[kept, None])
        if not z:
            return np.asarray(weight @ growth(rise, share))
        lead = rise[:, 1:2] / (self.depth[1] - self.depth[0])
        return growth_limit(weight, rise, self.error[kept], lead, share, z)


def with_equal_rates(log_odds: Floats, rho: Floats) -> Floats:
    """The probabilities of some models, if each value of rho keeps an equal share."""
    by_rate = np.where(rho == np.unique(rho)[:, None], log_odds, -np.inf)
    return np.asarray(softmax(by_rate, axis=1).mean(axis=0))


def midpoints(edges: Floats) -> Floats:
    """The middle of each cell."""
    return (edges[1:] + edges[:-1]) / 2


def fit_models(readings: Readings) -> Models:
    """Fit a model for every trend, origin, rate and start of the tail."""
    grid, seen = readings.grid, readings.grid.depth
    ks = np.unique(np.maximum((grid.full_ranks[0] - 1) // 3 ** np.arange(35), 1))
    combinations = np.meshgrid(np.arange(len(TRENDS)), [0, 1], RHOS, ks, indexing="ij")
    trend, origin, rho, k = (each.ravel() for each in combinations)
    depth = np.r_[seen, np.arange(seen[-1] + CELL, math.log(grid.size) + HORIZON, CELL)]
    middles, begins, slopes = midpoints(depth), np.log(grid.size / k), readings.slopes()[origin]

    def fit_block(models: Ints) -> tuple[Floats, ...]:
        belief = prior(middles, begins[models], rho[models], trend[models])
        fitted = posterior(*belief, slopes[models], grid.gamma_shape)
        curves = quantile_curves(fitted, slopes[models], depth, grid.precision[0])
        return fitted.evidence, fitted.mean, np.sqrt(fitted.covariance[:, -1, -1]), *curves

    blocks = np.array_split(np.arange(len(k)), math.ceil(len(k) * len(depth) ** 2 / BLOCK))
    evidence, log_index, log_xi_error, rise, error = map(
        np.concatenate, zip(*map(fit_block, blocks), strict=True)
    )
    # The origins compete as densities of the values themselves.
    jacobian = -np.log(readings.top[1:] - readings.origins[:, None]).sum(axis=1)
    at_k = make_interp_spline(middles, log_index[:, :-1].T, 1)(np.log(grid.size / ks))
    return Models(
        readings=readings,
        trend=trend,
        origin=readings.origins[origin],
        rho=rho,
        k=k,
        log_odds=evidence + jacobian[origin] + np.log(PROBABILITY[trend]),
        log_xi=log_index[:, -1].copy(),
        log_xi_error=log_xi_error,
        log_index_at_k=at_k[ks.searchsorted(k), np.arange(len(k))],
        depth=depth,
        rise=rise,
        error=error,
    )
