"""The models of the earlier default, measured from 0 or from the median."""

import math
from dataclasses import dataclass

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._compat import Stored
from evtcore._observed.ranks import CELL, RankGrid
from evtcore.selection.bayes.curves import growth as growth
from evtcore.selection.bayes.laplace import posterior
from evtcore.selection.bayes.legacy.prior import LIGHT, RHOS, prior
from evtcore.selection.bayes.models import BLOCK, HORIZON, midpoints, with_equal_rates

ANCHOR = 500  # where more values than this lie beyond a quantile, the sample's own is as good


@dataclass(frozen=True, kw_only=True)
class Points(Stored):
    """All that the models are told of the data, in the rule's unit."""

    grid: RankGrid
    median: float
    top: Floats  # the values at its ranks, which must rise strictly from the median
    bounds: Floats  # the censored values beyond the last of them


@dataclass(frozen=True, kw_only=True)
class Mixture:
    """What each model assumes and finds, along the first axis."""

    points: Points
    shift: Floats
    rho: Floats
    k: Ints
    light: np.ndarray
    log_odds: Floats  # the log posterior probability, but for a constant
    log_xi: Floats
    log_xi_error: Floats
    depth: Floats  # the edges of the cells, from the deepest order statistic to the horizon
    log_index: Floats  # the mode of the log local index in each cell
    index: Floats  # the mean of the local index there
    start: int  # the edge from which quantiles are extrapolated
    rank: int  # that of the value there, from 1
    anchor: float  # the value
    error: Floats  # of ln(quantile - shift), at that edge and each later one

    def probabilities(self, among: np.ndarray | slice = slice(None)) -> Floats:
        """The posterior probabilities of some models, but with each rate at its prior one."""
        return with_equal_rates(self.log_odds[among], self.rho[among])

    def light_share(self) -> float:
        """The posterior probability that the tail has no power law."""
        return float(self.probabilities() @ self.light)

    def rises(self) -> Floats:
        """How far ln(quantile - shift) rises from the anchor to its own edge and each later one."""
        steps = (self.index * np.diff(self.depth))[:, self.start :]
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))


def _errors(
    index: Floats, covariance: Floats, depth: Floats, start: int, precision: float
) -> Floats:
    """The standard error of ln(quantile - shift), at the anchor and at each later edge.

    The anchor errs, and so does the rise beyond it. They err together, because wide spacings
    below the anchor lift both it and the fitted index.
    """
    rises = index * np.diff(depth)
    shared = covariance * rises[:, None] * rises[:, :, None]
    own = np.einsum("mii->mi", shared[:, start:, start:].cumsum(axis=1).cumsum(axis=2))
    together = shared[:, :start, start:].sum(axis=1).cumsum(axis=1)
    beyond = np.pad(own + 2 * np.maximum(together, 0), ((0, 0), (1, 0)))
    return np.asarray(np.sqrt(index[:, [start]] ** 2 / precision + beyond))


def fit_mixture(points: Points) -> Mixture:
    """Fit a model for every shift, rate and start of the tail."""
    grid, median, top = points.grid, points.median, points.top
    size, ranks, seen = grid.size, grid.ranks, grid.depth
    ks = np.unique(np.maximum((grid.full_ranks[0] - 1) >> np.arange(size.bit_length()), 1))
    shifts = [median, 0.0] if top[0] > 0 else [median]
    combinations = np.meshgrid([False, True], shifts, RHOS, ks, indexing="ij")
    light, shift, rho, k = (each.ravel() for each in combinations)

    excess = top - shift[:, None]
    slopes = np.log1p(np.diff(top) / excess[:, :-1]) / np.diff(seen)
    for each in shifts:  # a bound beyond the last value lengthens its rise, and ends none
        beyond = np.log1p((points.bounds - top[-1]) / (top[-1] - each)).sum()
        slopes[shift == each, -1] += beyond / (ranks[-2] - ranks[-1])
    depth = np.r_[seen, np.arange(seen[-1] + CELL, math.log(size) + HORIZON, CELL)]
    middles, begins = midpoints(depth), np.log(size / k)
    start = min(int(np.count_nonzero(ranks > ANCHOR)), len(ranks) - 1)

    def fit_block(models: Ints) -> tuple[Floats, ...]:
        belief = prior(middles, begins[models], rho[models], light[models])
        fitted = posterior(*belief, slopes[models], grid.gamma_shape)
        variance = fitted.covariance.diagonal(axis1=1, axis2=2).copy()
        index = np.exp(fitted.mean + variance / 2)[:, :-1]
        error = _errors(index, fitted.covariance[:, :-1, :-1], depth, start, grid.precision[start])
        return fitted.evidence, fitted.mean, variance, index, error

    blocks = np.array_split(np.arange(len(k)), math.ceil(len(k) * len(depth) ** 2 / BLOCK))
    evidence, mean, variance, index, error = map(
        np.concatenate, zip(*map(fit_block, blocks), strict=True)
    )
    jacobian = -np.log(excess[:, 1:]).sum(axis=1)  # shifts compete as densities of the values
    log_prior = np.log(np.where(light, LIGHT, 1 - LIGHT))
    return Mixture(
        points=points,
        shift=shift,
        rho=rho,
        k=k,
        light=light,
        log_odds=evidence + jacobian + log_prior,
        log_xi=mean[:, -1],
        log_xi_error=np.sqrt(variance[:, -1]),
        depth=depth,
        log_index=mean[:, :-1],
        index=index,
        start=start,
        rank=int(ranks[start]),
        anchor=top[start],
        error=error,
    )
