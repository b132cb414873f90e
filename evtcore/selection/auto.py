"""``select="auto"``: fit the local index, and average over where the tail begins."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from evtcore._checks import Ints
from evtcore._observed import ties
from evtcore._observed.censored import Censored
from evtcore._observed.runs import Ordered
from evtcore.selection import depths
from evtcore.selection.average import Average as Average, port_level  # pickles name it here
from evtcore.selection.choice import NO_PRECISION
from evtcore.selection.depths import Rungs
from evtcore.selection.mixture import CELL, Mixture, Points, fit_mixture

SHARE = 1 / 3  # of the sample is used: well clear of the median, which is one of the shifts
MISFIT = 3.0  # in standard deviations of a count: beyond it, the fit contradicts its sample


@dataclass(frozen=True, kw_only=True, eq=False)
class Posterior(Average):
    """The outcome of ``select="auto"``.

    Attributes
    ----------
    standard_error : float
        The root mean squared error of xi under the posterior, given that the tail is heavy.
    models : pandas.DataFrame
        One row for each model of a heavy tail. The tail begins at rank ``k``, and its local index
        tends to ``xi`` at the rate ``rho``, once ``shift`` is subtracted; ``size`` values exceed
        that. At rank k the fitted local index is xi / (1 - ``beta`` (k / size)^-rho). Quantiles
        are extrapolated from the value ``anchor`` at ``rank``. ``probability`` is the model's
        posterior one. ``weight``, its share in the estimate of xi, is that times its precision.
    light : float
        The posterior probability of the models with no power law, which the VaR includes. It is
        a weak test: in a sample of 1,000, a Student(4) law gets about a half.
    cap : float
        The largest value, if values pile up there; otherwise infinite. No VaR exceeds it.
    """

    light: float
    cap: float
    _mixture: Mixture = field(repr=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)


def ladder(size: int) -> Ints:
    """Ranks in geometric steps, from a third of the sample down to 1."""
    steps = np.arange(0, math.log(size) + 1, CELL)
    return np.unique(np.round(SHARE * size * np.exp(-steps)).astype(int))[::-1] + 1


def in_heap(ordered: Ordered, ranks: Ints) -> np.ndarray:
    """Whether each rank lies in a heap that fills a whole step, such as a cap or a top code."""
    start, stop = ties.block(ordered, ranks - 1)
    return np.asarray(ties.is_heap(ordered, ranks - 1) & (stop > math.exp(CELL) * start))


def ranks_used(ordered: Ordered) -> Ints:
    """The ladder, less the ranks in a heap, whose values would pass for a local index of zero."""
    ranks = ladder(len(ordered))
    ranks = ranks[~in_heap(ordered, ranks)]
    if len(ranks) < 2:
        raise ValueError(
            f"ties hide the tail: most of the top third equal {ordered[len(ordered) // 6]:g}; "
            "if that is a cap, too few values are left below it"
        )
    return ranks


def _contradicts(
    found: Mixture, ordered: Ordered, unit: float, locate: Callable[[Ints], Rungs]
) -> bool:
    """Whether far too many values, or far too few, lie beyond one of the fitted quantiles."""
    ranks = ladder(len(ordered))
    ranks = ranks[(ranks < found.rank) & (ranks > ties.block(ordered, 0)[1])]
    shift, median, rungs = found.shift[:, None], found.points.median, locate(ranks)
    own = np.log(shift - median + (found.anchor - shift) * np.exp(np.minimum(found.rises(), 700)))
    fitted = median + np.exp(
        np.interp(rungs.depth, found.depth[found.start :], found.probabilities() @ own)
    )
    margin = np.ceil(MISFIT * rungs.scatter).astype(int) + 1
    low, high = (
        ties.unrounded(ordered, np.clip(ranks - 1 + each, 0, len(ordered) - 1)) / unit
        for each in (margin, -margin)
    )
    return bool(np.any((fitted < low) | ((fitted > high) & (ranks > margin))))


def _models(found: Mixture, ordered: Ordered, unit: float) -> pd.DataFrame:
    """The table of the models with a heavy tail."""
    size, heavy = found.points.rungs.size, ~found.light
    k, rho, shift, xi = (each[heavy] for each in (found.k, found.rho, found.shift, found.log_xi))
    middles = (found.depth[1:] + found.depth[:-1]) / 2
    at_k = make_interp_spline(middles, found.log_index[heavy].T, 1)(np.log(size / k)).diagonal()
    above = np.where(shift == 0, size - ordered[::-1].searchsorted(0, "right"), size // 2)
    probability = found.probabilities(heavy)
    # A model that knows little about xi widens the interval, but hardly moves the estimate.
    weight = probability / found.log_xi_error[heavy] ** 2
    columns = {"weight": weight / weight.sum(), "xi": np.exp(xi), "k": k, "shift": shift * unit}
    columns |= {"size": above, "rho": rho, "beta": -np.expm1(xi - at_k) * (k / above) ** rho}
    anchor = {"rank": found.rank - 1, "anchor": found.anchor * unit}
    return pd.DataFrame(columns | anchor | {"probability": probability})


def auto(ordered: Ordered, censored: Censored | None = None) -> Posterior:
    """Fit the mixture to the top third, or to as much of it as a smooth curve can describe.

    It reads only a few order statistics, so a frequency table need not be written out. If the
    sample is ``censored``, ``ordered`` holds its uncensored values.
    """
    values = ties.usable(ordered)
    used, ranks = len(values), ranks_used(values)
    unit = float(values[0] / 2 - values[-1] / 2)
    points = ties.unrounded(values, np.r_[used // 2, ranks - 1]) / unit
    if not np.all(np.diff(points) > 0):
        raise ValueError(NO_PRECISION)
    median, top = points[0], points[1:]
    locate, bounds = partial(depths.complete, used), np.empty(0)
    if censored is not None:
        locate, bounds = partial(depths.censored, censored, used), censored.bounds
    is_capped = ties.is_heap(values, 0) and not np.any(bounds > values[0])
    # Within a step of rounding, a value may have been taken for the bound that it fell short of.
    beyond = (bounds - ties.step(values, np.array(0))) / unit
    beyond = beyond[(beyond > top[-1]) & (ranks[-1] == 1)]
    seen = Points(rungs=locate(ranks), median=median, top=top, bounds=beyond)
    found, size = fit_mixture(seen), seen.rungs.size
    while found.rank > ranks[-3:][0] and _contradicts(found, values, unit, locate):
        above = ranks < found.rank  # a gap or a lump lies beyond the anchor: start higher up
        found = fit_mixture(replace(seen, rungs=locate(ranks[above]), top=top[above]))

    models = _models(found, values, unit)
    weight, variance = models["weight"], found.log_xi_error[~found.light] ** 2
    xi, means = float(weight @ models["xi"]), models["xi"] * np.exp(variance / 2)
    squares = (means - xi) ** 2 + means**2 * np.expm1(variance)
    return Posterior(
        method="Bayesian local index, averaged over thresholds",
        xi=xi,
        k=round(math.exp(weight @ np.log(models["k"]))),
        q=None if weight @ (models["shift"] == 0) >= 0.5 else port_level(0.5, used, len(ordered)),
        size=size,
        standard_error=math.sqrt(models["probability"] @ squares),
        models=models,
        base=float(median * unit),
        unit=unit,
        calibration=1.0,
        light=float(found.probabilities() @ found.light),
        cap=float(values[0]) if is_capped else math.inf,
        _mixture=found,
    )
