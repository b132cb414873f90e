"""Two PORT values-at-risk that allow for the bend of the tail, each with its interval."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from evtcore import asymptotics
from evtcore._checks import Floats, Ints, choice, confidence, integer, positive, tail_probability
from evtcore.asymptotics.port_quantile import bend
from evtcore.estimators.moments import hill_path
from evtcore.estimators.second_order import SecondOrderLike, as_level, parameters
from evtcore.sample import Sample, Tail

CORRECTIONS = ("none", "index", "both")


class QuantileInterval(NamedTuple):
    """A VaR, its confidence limits and the k behind them: numbers, or one for each sample."""

    estimate: Floats
    lower: Floats
    upper: Floats
    k: Ints


def _levels(tail: Tail, k: int | None, hall_share: float, second_order: SecondOrderLike) -> Ints:
    """Each sample's k: the one given, or else a multiple of its own Hall's k."""
    if k is not None:
        return np.full(tail.size.shape, tail.levels(integer("k", k, 1)))
    pair = parameters(tail, second_order)
    return as_level(tail, hall_share * asymptotics.hall_level(pair.size, pair.beta, pair.rho))


def _extrapolated(
    tail: Tail, ks: Ints, usable: NDArray[np.bool_], rises: list[Floats]
) -> QuantileInterval:
    """Go up from the anchor by the logarithmic rises of the estimate and of its two limits."""
    anchor = tail.at(tail.values, np.minimum(ks, tail.width - 1))
    anchor = np.where(usable & (ks < tail.size), anchor, np.nan)
    estimate, lower, upper = ((tail.shift + anchor * np.exp(rise))[..., 0][()] for rise in rises)
    return QuantileInterval(estimate, lower, upper, ks[..., 0][()])


def _distance_limits(distance: Floats, k: Ints, level: float) -> tuple[Floats, Floats]:
    """The roots c of k (c - distance)^2 = z^2 (1 + c^2); no limits unless k exceeds z^2."""
    share = ndtri((1 + level) / 2) ** 2 / k
    half = np.sqrt(share * (distance**2 + 1 - share))
    lower = np.where(share < 1, (distance - half) / (1 - share), -np.inf)
    return lower, np.where(share < 1, (distance + half) / (1 - share), np.inf)


def index_and_distance(
    hill: Floats, gap: Floats | float, rho: Floats | float, r: Floats | float, correction: str
) -> tuple[Floats, Floats]:
    """The two factors of the logarithmic rise from the anchor, for gap = beta (m/k)^rho."""
    index = hill if correction == "none" else hill * (1 - gap / (1 - rho))
    return index, np.log(r) + (gap * bend(rho, r) if correction == "both" else 0)


def corrected_var(
    x: ArrayLike | Sample,
    prob: float,
    *,
    q: float | None = None,
    k: int | None = None,
    hall_share: float = 0.5,
    correction: str = "both",
    second_order: SecondOrderLike = None,
    level: float = 0.95,
) -> QuantileInterval:
    r"""Weissman's VaR from the corrected Hill index and a corrected distance, with an interval.

    The estimate is :math:`s + (X_{(k+1)} - s) \exp(CH(k)\,\ell)`, where
    :math:`\ell = \ln r + \beta (m/k)^\rho (r^\rho - 1)/\rho` and :math:`r = k/(n\,\text{prob})`.
    The interval trusts (rho, beta), and covers far too seldom if the true rho is near 0; see
    :func:`same_level_var`. Its theory is for r of at least 1, that is, a VaR above the anchor.

    Parameters
    ----------
    x : array_like or Sample
        Independent values, or a batch of samples.
    prob : float
        Exceedance probability.
    q : float, optional
        PORT quantile. By default nothing is subtracted.
    k : int, optional
        The number of top order statistics; by default it is set by ``hall_share``.
    hall_share : float, default 0.5
        Without ``k``, each sample takes this multiple of its own Hall's k.
    correction : {"both", "index", "none"}, default "both"
        "index" puts ln r for the distance, and "none" also puts Hill's estimator for the index.
    second_order : SecondOrder or SecondOrderRule, optional
        (rho, beta), or how to estimate them.
    level : float, default 0.95
        The confidence of the interval.

    Returns
    -------
    QuantileInterval
        A sample of a batch gets NaN if it has no positive index at its k.

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.Frechet(0.5)
    >>> var = corrected_var(model.sample(5000, rng=1), 1e-4, q=0.25)
    >>> bool(var.lower < model.isf(1e-4) < var.upper)
    True
    """
    prob, level = tail_probability("prob", prob), confidence("level", level)
    hall_share = positive("hall_share", hall_share)
    choice("correction", correction, CORRECTIONS)
    tail = (x if isinstance(x, Sample) else Sample(x)).tail(q)
    with np.errstate(all="ignore"):
        pair, ks = parameters(tail, second_order), _levels(tail, k, hall_share, second_order)
        r, gap = ks / (tail.n * prob), pair.beta * (pair.size / ks) ** pair.rho
        hill = tail.at(hill_path(tail), np.minimum(ks, tail.width - 1) - 1)
        index, distance = index_and_distance(hill, gap, pair.rho, r, correction)
        if not tail.is_batch and not index.item() > 0:
            raise ValueError(
                f"the index at k={ks.item()} is {index.item():.3g}, and a VaR needs a positive "
                "one: the largest values are tied, or the correction is too large; try another k"
            )
        distances = distance, *_distance_limits(distance, ks, level)
        return _extrapolated(tail, ks, index > 0, [index * each for each in distances])


def same_level_var(
    x: ArrayLike | Sample,
    prob: float,
    *,
    q: float | None = None,
    k: int | None = None,
    level: float = 0.95,
) -> QuantileInterval:
    """The VaR with a bend that is fitted to the top k spacings, and an interval that allows for it.

    The scaled log-spacings are regressed on (i/(k+1))^H, for Hill's estimate H, since a shift adds
    to the local index a term with the exponent -xi. The interval is wider than that of
    :func:`corrected_var`, and uses an estimate of rho only to choose k. It is a heuristic, and
    covers too seldom if the local index settles much more slowly than t^(-xi).

    Parameters
    ----------
    x : array_like or Sample
        Independent values, or a batch of samples.
    prob : float
        Exceedance probability.
    q : float, optional
        PORT quantile. By default nothing is subtracted.
    k : int, optional
        The number of top order statistics; by default each sample's own Hall's k.
    level : float, default 0.95
        The confidence of the interval.

    Returns
    -------
    QuantileInterval
        A sample of a batch gets NaN if no line can be fitted at its k.

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.EV(0.1)
    >>> var = same_level_var(model.sample(5000, rng=1), 1e-4, q=0.25)
    >>> bool(var.lower < model.isf(1e-4) < var.upper)
    True
    """
    prob, z = tail_probability("prob", prob), ndtri((1 + confidence("level", level)) / 2)
    tail = (x if isinstance(x, Sample) else Sample(x)).tail(q)
    with np.errstate(all="ignore"):
        ks = _levels(tail, k, 1, None)
        last, r = np.minimum(ks, tail.width - 1), ks / (tail.n * prob)
        hill = tail.at(hill_path(tail), last - 1)
        usable = (hill > 0) & (ks > 1)
        if not tail.is_batch and not usable.item():
            raise ValueError(
                f"no line can be fitted at k={ks.item()}: it needs a k of at least 2, and largest "
                "values that are not all tied; try a higher k"
            )
        hill, ranks = np.where(usable, hill, np.nan), tail.ranks[: last.max()]
        shape = np.where(ranks <= ks, (ranks / (ks + 1)) ** hill, 0)
        mean = shape.sum(axis=-1, keepdims=True) / ks
        centred = np.where(ranks <= ks, shape - mean, 0)
        squares = np.vecdot(centred, centred)[..., None]
        slope = np.vecdot(centred, tail.spacings[..., : len(ranks)])[..., None] / squares
        lever = bend(-hill, r) - mean * np.log(r)
        rise = hill * np.log(r) + slope * lever
        margin = z * hill * np.sqrt((1 + np.log(r) ** 2) / ks + lever**2 / squares)
        return _extrapolated(tail, ks, usable, [rise, rise - margin, rise + margin])
