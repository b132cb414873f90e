"""From the data to the mixture of models, and what it reports."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from evtcore._docstrings import shared
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.ranks import geometric_ranks, ranks_used
from evtcore._observed.runs import Ordered, count_above, half_range
from evtcore._tails.base import FittedTail
from evtcore.selection.average.rule import Average, q_of_whole
from evtcore.selection.bayes.mixture import Mixture, Points, fit_mixture, growth, midpoints
from evtcore.selection.bayes.tail import ClusteredTail, PosteriorTail
from evtcore.selection.choice import NO_PRECISION
from evtcore.selection.options import Options

MISFIT = 3.0  # in standard deviations of a count: beyond it, the fit contradicts its sample


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Posterior(Average):
    """The outcome of ``select="auto"``, the default rule.

    Each of its models describes the local index, the slope of the Pareto quantile plot, as a smooth
    curve that settles on xi from some rank k on. They are averaged by their posterior probability.

    Attributes
    ----------
    $choice
    standard_error : float
        The root mean squared error of xi under the posterior, given that the tail is heavy.
    models : pandas.DataFrame
        One row for each model of a heavy tail. The tail begins at rank ``k``, and its local index
        tends to ``xi`` at the rate ``rho``, once ``shift`` is subtracted; ``size`` values exceed
        that. At rank k the fitted local index is xi / (1 - ``beta`` (k / size)^-rho). Quantiles
        are extrapolated from the value ``anchor`` at ``rank``. ``probability`` is the model's
        posterior one, given a heavy tail, and with each rate kept at its prior probability.
        ``weight``, its share in the estimate of xi, is that times its precision.
    base, unit : float
        The median and half the range: the origin and the unit in which quantiles are worked out.
    calibration : float
        Always 1: the posterior's spread is taken as it is.
    light : float
        The posterior probability of the models with no power law, which the VaR includes. It is
        a weak test: in a sample of 1,000, a Student(4) law gets about a half.
    cap : float
        The largest value, if values pile up there; otherwise infinite. No VaR exceeds it.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x).details
    >>> round(details.xi, 2), round(details.standard_error, 2), details.cap
    (0.41, 0.08, inf)
    """

    light: float
    cap: float
    _mixture: Mixture = field(repr=False)

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """The tail of the mixture.

        :meta private:
        """
        kind = ClusteredTail if inflation > 1 else PosteriorTail
        return kind(data, self, inflation, mixture=self._mixture, unit=self.unit, cap=self.cap)

    def summary_lines(self) -> dict[str, str]:
        """How far the data speak for a power law.

        :meta private:
        """
        return {
            "Shape": f"{self.light:.0%} of the VaR's weight is on tails lighter than a power law"
        }


def _contradicts(mixture: Mixture, data: Observed, ordered: Ordered, unit: float) -> bool:
    """Whether far too many values, or far too few, lie beyond one of the fitted quantiles."""
    ranks = geometric_ranks(len(ordered))
    ranks = ranks[(ranks < mixture.rank) & (ranks > ties.block(ordered, 0)[1])]
    grid, median = data.rank_grid(len(ordered), ranks), mixture.points.median
    excess = mixture.anchor - median
    grown = growth(mixture.rises(), excess / (mixture.anchor - mixture.shift[:, None]))
    mean = np.interp(grid.depth, mixture.depth[mixture.start :], mixture.probabilities() @ grown)
    fitted = median + excess * np.exp(mean)
    margin = np.ceil(MISFIT * grid.rank_sd).astype(int) + 1
    low, high = (
        ties.unrounded(ordered, np.clip(ranks - 1 + each, 0, len(ordered) - 1)) / unit
        for each in (margin, -margin)
    )
    return bool(np.any((fitted < low) | ((fitted > high) & (ranks > margin))))


def _fit(data: Observed, ordered: Ordered, unit: float) -> Mixture:
    """Fit the top third of the values used, or as much of it as a smooth curve can describe."""
    used, ranks = len(ordered), ranks_used(ordered)
    values = ties.unrounded(ordered, np.r_[used // 2, ranks - 1]) / unit
    if not np.all(np.diff(values) > 0):
        raise ValueError(NO_PRECISION)
    median, top = values[0], values[1:]
    # Within a step of rounding, a value may have been taken for the bound that it fell short of.
    beyond = (data.bounds - ties.step(ordered, np.array(0))) / unit
    beyond = beyond[(beyond > top[-1]) & (ranks[-1] == 1)]
    points = Points(grid=data.rank_grid(used, ranks), median=median, top=top, bounds=beyond)
    mixture = fit_mixture(points)
    while mixture.rank > ranks[-3:][0] and _contradicts(mixture, data, ordered, unit):
        above = ranks < mixture.rank  # a gap or a lump lies beyond the anchor: start higher up
        grid = data.rank_grid(used, ranks[above])
        mixture = fit_mixture(replace(points, grid=grid, top=top[above]))
    return mixture


def _models(mixture: Mixture, ordered: Ordered, unit: float) -> pd.DataFrame:
    """The table of the models with a heavy tail."""
    size, heavy = mixture.points.grid.size, ~mixture.light
    k, rho, shift, xi = (
        each[heavy] for each in (mixture.k, mixture.rho, mixture.shift, mixture.log_xi)
    )
    middles = midpoints(mixture.depth)
    at_k = make_interp_spline(middles, mixture.log_index[heavy].T, 1)(np.log(size / k)).diagonal()
    above = np.where(shift == 0, size - len(ordered) + count_above(ordered, 0), size // 2)
    probability = mixture.probabilities(heavy)
    # A model that knows little about xi widens the interval, but hardly moves the estimate.
    weight = probability / mixture.log_xi_error[heavy] ** 2
    columns = {"weight": weight / weight.sum(), "xi": np.exp(xi), "k": k, "shift": shift * unit}
    columns |= {"size": above, "rho": rho, "beta": -np.expm1(xi - at_k) * (k / above) ** rho}
    anchor = {"rank": mixture.rank - 1, "anchor": mixture.anchor * unit}
    return pd.DataFrame(columns | anchor | {"probability": probability})


def choose(data: Observed, options: Options | None = None) -> Posterior:
    """Apply the rule, which has no options.

    It reads only a few order statistics, so a frequency table need not be written out.
    """
    values = ties.usable(data.values)
    unit = half_range(values)
    mixture = _fit(data, values, unit)
    is_capped = ties.is_point_mass(values, 0) and not np.any(data.bounds > values[0])

    models = _models(mixture, values, unit)
    weight, variance = models["weight"], mixture.log_xi_error[~mixture.light] ** 2
    xi, means = float(weight @ models["xi"]), models["xi"] * np.exp(variance / 2)
    squares = (means - xi) ** 2 + means**2 * np.expm1(variance)
    is_unshifted = weight @ (models["shift"] == 0) >= 0.5
    return Posterior(
        method="Bayesian local index, averaged over thresholds",
        xi=xi,
        k=round(math.exp(weight @ np.log(models["k"]))),
        q=None if is_unshifted else q_of_whole(0.5, len(values), len(data.values)),
        size=mixture.points.grid.size,
        standard_error=math.sqrt(models["probability"] @ squares),
        models=models,
        base=float(mixture.points.median * unit),
        unit=unit,
        calibration=1.0,
        light=mixture.light_share(),
        cap=float(values[0]) if is_capped else math.inf,
        _mixture=mixture,
    )
