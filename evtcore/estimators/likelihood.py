"""Likelihood estimators on the excesses over the (k+1)-th largest value: ML, MP, weighted Hill."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel

from evtcore._checks import Floats, Ints, choice, tail_probability
from evtcore._docstrings import shared
from evtcore._observed.ties import resolution
from evtcore.estimators._progress import with_progress
from evtcore.estimators._undefined import record
from evtcore.estimators.excesses import pwm_tail
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.second_order import Parameters, SecondOrderLike, parameters
from evtcore.sample import Sample, Tail, as_sample

REASONS = ("", "too few distinct values", "no interior maximum", "weights overflow")
ORDERS = ("defined", "reversed")
UNIT_TOP = "reversed, largest 1"


def mp_weights(tail: Tail, pair: Parameters, k: int | Ints, order: str = "defined") -> Floats:
    """The weights exp(-beta (size/k)^rho psi_i) of each sample, largest excess first.

    ``k`` is one number, or one for each sample; entries past a sample's k are padding.
    ``order`` is one of ORDERS, or UNIT_TOP: reversed, with the weight 1 for the largest excess.
    """
    rank = np.minimum(np.arange(1, np.max(k) + 1), k)
    log_fraction = np.log((rank if order == "defined" else k + 1 - rank) / k)
    z = -pair.rho * np.minimum(log_fraction, -1e-200)  # psi = (e^z - 1)/z, and 1 at i = k
    psi = tail.math.expm1(z.copy())
    psi /= z
    if order == UNIT_TOP:
        psi[..., 0] = 0
    psi *= -pair.beta * (pair.size / k) ** pair.rho
    return tail.math.exp(psi)


def solve_levels(
    tail: Tail,
    ks: Ints,
    pair: Parameters | None,
    order: str = "defined",
    *,
    follow_from: float = math.inf,
) -> tuple[Floats, Ints]:
    """Return (xi, alpha, scale) along a new last axis, and each k's index into REASONS.

    ``ks`` is shared by the samples (1-D) or has a row for each. No ``pair`` means ML.

    From k = ``follow_from`` on, the maximum of the k before is followed, and the full
    search is kept for when that fails. It takes a third of the time, but can miss a second
    maximum, so it is only for laws on which the two have been compared.
    """
    from evtcore._compiled import grimshaw

    values = np.ascontiguousarray(np.atleast_2d(tail.values))
    size = tail.size.ravel()
    estimates = np.empty((len(values), ks.shape[-1], 3))
    reasons = np.empty(estimates.shape[:2], dtype=np.int64)
    weights = np.empty((len(values), 0))
    alpha = np.full(len(values), np.nan)
    for j in with_progress(tail, ks, "MP" if pair else "ML"):
        k = ks[..., j, None]
        if pair is not None:
            weights = np.atleast_2d(mp_weights(tail, pair, np.minimum(k, tail.width), order))
        usable = np.where(k.ravel() < size, k.ravel(), 0)
        near = np.where(usable >= follow_from, alpha, np.nan)
        estimates[:, j], reasons[:, j] = grimshaw.solve(values, usable, weights, near)
        alpha = estimates[:, j, 1]
    record(tail, ks, reasons[0], REASONS)
    return (estimates, reasons) if tail.is_batch else (estimates[0], reasons[0])


@path_estimator
@shared
def port_ml(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The maximum likelihood estimator of a generalised Pareto law for the top k excesses.

    :math:`\hat\xi = \frac1k \sum \ln(1 + \hat\alpha W_i)` with :math:`W_i = X_{(i)} - X_{(k+1)}`:
    equation (1.4) of Gomes and Henriques-Rodrigues (2008). Smith (1987) and Drees et al. (2004)
    give its theory, and the search follows Grimshaw (1993).

    It is taken at the highest interior maximum. It may be negative, and is NaN where there is no
    such maximum, with a warning as in :func:`gp_value_at_risk`. :func:`gp_fit` gives alpha too. The
    excesses ignore any shift, so ``q`` only decides how far k can go.

    Each k costs O(k), so the whole path is quadratic: seconds for 10,000 values, minutes for
    100,000 and hours for a million. Give the values of k that you need instead, as with
    ``k=range(100, 5000, 50)``. After two seconds, a call shows its progress on standard error.

    Parameters
    ----------
    $x
    $q
    $k

    Returns
    -------
    $path

    References
    ----------
    $[port-mp]

    Smith (1987). Estimating tails of probability distributions. *Annals of Statistics* 15,
    1174-1207.

    Drees et al. (2004). On maximum likelihood estimation of the extreme value index. *Annals of
    Applied Probability* 14, 1179-1201.

    Grimshaw (1993). Computing maximum likelihood estimates for the generalized Pareto distribution.
    *Technometrics* 35, 185-191.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.port_ml(ev.models.GP(0.5).sample(5000, rng=1), k=4000).round(1).tolist()
    [0.5]
    """
    tail = x.tail(q)
    return solve_levels(tail, tail.levels(k), None)[0][..., 0]


@path_estimator
@shared
def port_mp(
    x: Sample,
    *,
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
    weights: str = "defined",
) -> Floats:
    r"""The modified Pareto estimator: :func:`port_ml` with weights that allow for bias.

    :math:`\hat\xi = \frac1k \sum \omega_i \ln(1 + \hat\alpha W_i)`, with the weights of
    :func:`weighted_hill`. It is due to Gomes and Henriques-Rodrigues (2008), equation (2.11). The
    whole path is quadratic in time, as for :func:`port_ml`, so give ``k`` for a long series.

    Parameters
    ----------
    $x
    $q
    $k
    $second_order
    weights : {"defined", "reversed"}, default "defined"
        "reversed" pairs the weights with the excesses in the opposite order. That is not the
        paper's estimator, and exists to examine its tables.

    Returns
    -------
    $path
        As for :func:`port_ml`, an estimate needs an interior maximum.

    References
    ----------
    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.port_mp(ev.models.Frechet(1).sample(5000, rng=1), k=1000).round(1).tolist()
    [0.9]
    """
    choice("weights", weights, ORDERS)
    tail = x.tail(q)
    return solve_levels(tail, tail.levels(k), parameters(tail, second_order), weights)[0][..., 0]


@path_estimator
@shared
def weighted_hill(
    x: Sample,
    *,
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> Floats:
    r"""The weighted Hill estimator of Gomes et al. (2008).

    :math:`\frac1k \sum_{i \le k} \omega_i \ln (X_{(i)}/X_{(k+1)})`, with the weights
    :math:`\omega_i = \exp(-\beta (m/k)^\rho \psi_i)`, where
    :math:`\psi_i = -((i/k)^{-\rho} - 1)/(\rho \ln(i/k))` and :math:`\psi_k = 1`: equation (2.12) of
    Gomes and Henriques-Rodrigues (2008). Each k costs O(k), so give ``k`` for a long series.

    Parameters
    ----------
    $x
    $q
    $k
    $second_order

    Returns
    -------
    $path

    References
    ----------
    $[gomes-2008]

    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.weighted_hill(ev.models.Frechet(0.5).sample(5000, rng=1), k=1000).round(1).tolist()
    [0.5]
    """
    tail = x.tail(q)
    pair, ks = parameters(tail, second_order), tail.levels(k)
    path = np.empty((*tail.size.shape[:-1], len(ks)))
    for j in with_progress(tail, ks, "weighted Hill"):
        count = min(ks[j], tail.width - 1)
        excess = tail.logs[..., :count] - tail.logs[..., count, None]
        path[..., j] = np.vecdot(mp_weights(tail, pair, count), excess) / count
    return np.where(ks < tail.size, path, np.nan)


def _weighting(tail: Tail, method: str, second_order: SecondOrderLike) -> Parameters | None:
    choice("method", method, ("ml", "mp"))
    if method == "ml" and second_order is not None:
        raise ValueError("method='ml' does not use second_order; pass method='mp'")
    return parameters(tail, second_order) if method == "mp" else None


def _gp_tails(
    tail: Tail, ks: Ints, method: str, second_order: SecondOrderLike
) -> tuple[Floats, Ints]:
    """Like :func:`solve_levels`, for any method of fitting the tail."""
    choice("method", method, ("ml", "mp", "pwm"))
    if method != "pwm":
        return solve_levels(tail, ks, _weighting(tail, method, second_order))
    if second_order is not None:
        raise ValueError("method='pwm' does not use second_order; pass method='mp'")
    xi, scale = pwm_tail(tail, ks)
    # A lone excess among ties would give the index 1 and the scale 0.
    lone = tail.logs[..., 1:2] - tail.select(tail.logs[..., 1:], ks) <= resolution(tail)
    estimates = np.where(lone[..., None], np.nan, np.stack([xi, xi / scale, scale], axis=-1))
    reasons = np.isnan(estimates[..., 0]).astype(np.int64)
    record(tail, ks, reasons, REASONS)
    return estimates, reasons


@shared
def gp_fit(
    x: ArrayLike | Sample,
    *,
    method: str = "ml",
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> pd.DataFrame:
    r"""The generalised Pareto tail :math:`(1 + \alpha w)^{-1/\xi}` of the top k excesses.

    Parameters
    ----------
    $x
    method : {"ml", "mp", "pwm"}, default "ml"
        The estimator: :func:`port_ml`, :func:`port_mp` or :func:`pwm`.
    $q
    k : int or sequence of int, optional
        The numbers of excesses to fit; all by default. With "ml" and "mp" each costs O(k), so give
        it for a long series.
    $second_order
        Only "mp" takes it.

    Returns
    -------
    pandas.DataFrame
        Indexed by k, with columns ``xi``, ``alpha``, ``scale`` (xi/alpha), ``threshold``, which is
        the (k+1)-th largest value, and ``reason``, which says why a row is NaN and is empty
        otherwise.

    References
    ----------
    $[port-mp]

    Grimshaw (1993). Computing maximum likelihood estimates for the generalized Pareto distribution.
    *Technometrics* 35, 185-191.

    Hosking and Wallis (1987). Parameter and quantile estimation for the generalized Pareto
    distribution. *Technometrics* 29, 339-349.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.GP(0.5).sample(5000, rng=1)
    >>> ev.gp_fit(x, k=2000).loc[2000, ["xi", "scale", "threshold"]].astype(float).round(1).tolist()
    [0.5, 1.6, 1.2]
    >>> ev.gp_fit([1, 2, 3, 4, 5, 6]).reason.tolist()[:2]
    ['too few distinct values', 'no interior maximum']
    """
    sample = as_sample(x)
    tail = sample.tail(q)
    ks = tail.levels(k)
    with np.errstate(all="ignore"):
        estimates, reasons = _gp_tails(tail, ks, method, second_order)
    table = pd.DataFrame(estimates, pd.Index(ks, name="k"), ["xi", "alpha", "scale"])
    return table.assign(threshold=sample.values[ks], reason=np.array(REASONS)[reasons])


@path_estimator
@shared
def gp_value_at_risk(
    x: Sample,
    prob: float,
    *,
    method: str = "ml",
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> Floats:
    r"""The value exceeded with probability ``prob`` under the tail that :func:`gp_fit` finds.

    :math:`X_{(k+1)} + (r^{\xi} - 1)/\alpha`, where :math:`r = k/(n\,\text{prob})`. For MP this
    takes the limiting index for every excess, which is exact only far in the tail.

    It is NaN where :func:`gp_fit` finds no tail, and a warning gives the reason. A whole path
    always lacks its first few k, so it warns only if it lacks them all, or one beyond 50.

    Parameters
    ----------
    $x
    $prob
    method : {"ml", "mp", "pwm"}, default "ml"
        The estimator of the tail, as in :func:`gp_fit`.
    $q
    $k
    $second_order
        Only "mp" takes it.

    Returns
    -------
    $path
        The VaR is in the unit of the data.

    References
    ----------
    Smith (1987). Estimating tails of probability distributions. *Annals of Statistics* 15,
    1174-1207.

    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> model = ev.models.GP(0.25)
    >>> var = ev.gp_value_at_risk(model.sample(50_000, rng=1), 0.001, k=20_000).item()
    >>> round(var, 1), round(float(model.isf(0.001)), 1)
    (18.7, 18.5)
    """
    prob = tail_probability("prob", prob)
    tail = x.tail(q)
    ks = tail.levels(k)
    estimates, _ = _gp_tails(tail, ks, method, second_order)
    reach = np.log(ks / x.n) - np.log(prob)
    excess = estimates[..., 2] * reach * exprel(estimates[..., 0] * reach)
    return tail.select(x.values[..., 1 : tail.width], k) + excess


@dataclass(frozen=True)
class Profile:
    """The profile likelihood of one k, for drawing what the solver searches.

    ``excesses`` are largest first; ``theta`` is minus alpha, as in Section 5.3 of Gomes and
    Henriques-Rodrigues (2008).
    """

    excesses: Floats
    weights: Floats

    @property
    def bounds(self) -> tuple[float, float]:
        """The bounds of Grimshaw (1993) on theta, the lower one with the weighted mean."""
        w = self.excesses
        return 2 * (w[-1] - np.average(w, weights=self.weights)) / w[-1] ** 2, 1 / w[0]

    def h1(self, theta: ArrayLike) -> Floats:
        """Their equation (5.19): its roots other than 0 are the stationary points."""
        y, p = -np.multiply.outer(theta, self.excesses), self.weights
        return np.mean(p * np.log1p(y), -1) * np.mean(1 / (1 + y), -1) - np.mean(
            p * y / (1 + y), -1
        )

    def log_likelihood(self, theta: ArrayLike) -> Floats:
        """The log-likelihood for each excess with xi profiled out, up to a constant."""
        logs = np.log1p(-np.multiply.outer(theta, self.excesses))
        return np.log(-np.asarray(theta) / np.mean(self.weights * logs, -1)) - np.mean(logs, -1)


def profile(x: ArrayLike | Sample, k: int, *, method: str = "ml") -> Profile:
    """Return the :class:`Profile` of ML or MP at k."""
    tail = as_sample(x).tail()
    k = tail.levels(k).item()
    pair = _weighting(tail, method, None)
    return Profile(
        tail.values[:k] - tail.values[k], mp_weights(tail, pair, k) if pair else np.ones(k)
    )
