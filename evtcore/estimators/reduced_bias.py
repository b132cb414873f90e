"""Estimators that use (rho, beta) to cut the bias of Hill's estimator."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore import asymptotics
from evtcore._checks import Floats, real
from evtcore._docstrings import shared
from evtcore._messages import either
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.moments import hill_path, last_level, mop_path
from evtcore.estimators.second_order import SecondOrderLike, hall_level, parameters
from evtcore.sample import Sample, Tail


def pilot_index(tail: Tail, second_order: SecondOrderLike) -> Floats:
    """Hill's estimate at Hall's k, from which the papers set the order p."""
    pilot = tail.at(hill_path(tail), hall_level(tail, parameters(tail, second_order)) - 1)
    if not tail.is_batch and not pilot.item() > 0:
        cause = either(
            "p cannot be estimated; use mop with a p", "this rule fails; try the default"
        )
        raise ValueError(f"the largest values are tied, so {cause}")
    return np.where(pilot > 0, pilot, np.nan)


def best_order(tail: Tail, second_order: SecondOrderLike) -> Floats:
    """The most efficient order p, from the pilot estimate and rho."""
    pilot = pilot_index(tail, second_order)
    return asymptotics.optimal_p(pilot, parameters(tail, second_order).rho)


def corrected_mop_path(tail: Tail, p: float | Floats, second_order: SecondOrderLike) -> Floats:
    """The corrected mean of order p at every k; p is a number, or one for each sample."""
    pair, path = parameters(tail, second_order), mop_path(tail, p)
    rest = 1 - p * path
    return path * (1 - pair.beta * pair.powers * rest / (rest - pair.rho))


@path_estimator
@shared
def corrected_hill(
    x: Sample,
    *,
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> Floats:
    r"""The corrected Hill estimator of Caeiro et al. (2005).

    :math:`CH(k) = H(k)\,(1 - \beta (m/k)^\rho / (1-\rho))`, for m positive values or excesses:
    equations (1.15) and (1.21) of Gomes et al. (n.d.). It is called minimum-variance reduced-bias
    (MVRB), since it loses Hill's leading bias and keeps its variance.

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
    $[caeiro-2005]

    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.datasets.log_returns("USD", start="1999-01-04", end="2005-11-16")
    >>> ev.corrected_hill(x, q=0.1, k=746).round(2).tolist()
    [0.25]
    """
    tail = x.tail(q)
    pair = parameters(tail, second_order)
    path = tail.select(pair.powers, k) * (pair.beta / (pair.rho - 1))
    path += 1
    path *= tail.select(hill_path(tail), k)
    return path


@path_estimator
@shared
def reduced_bias_mop(
    x: Sample,
    p: float,
    *,
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> Floats:
    r"""The corrected, or reduced-bias, mean of order p.

    .. math:: CH_p(k) = H_p(k) \left(1 - \frac{\beta\,(1 - pH_p(k))}{1 - \rho - pH_p(k)}
        \left(\frac mk\right)^\rho\right),

    with :math:`H_p` from :func:`mop`, for m positive values or excesses: Remark 2.1 of Gomes et al.
    (n.d.). For p = 0 it is :func:`corrected_hill`.

    Parameters
    ----------
    $x
    p : float
        Order of the mean.
    $q
    $k
    $second_order

    Returns
    -------
    $path

    References
    ----------
    $[port-mvrb]

    Caeiro et al. (2016). Mean-of-order p reduced-bias extreme value index estimation under a
    third-order framework. *Extremes* 19, 561-589.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(5000, rng=1)
    >>> ev.reduced_bias_mop(x, p=0.5, k=1000).round(1).tolist()
    [0.5]
    """
    tail = x.tail(q)
    return tail.select(corrected_mop_path(tail, real("p", p), second_order), k)


@path_estimator
@shared
def optimal_mop(
    x: Sample,
    *,
    q: float | None = None,
    k: ArrayLike | None = None,
    second_order: SecondOrderLike = None,
) -> Floats:
    r"""The mean of order p with the most efficient p of Brilhante et al. (2014), estimated.

    :math:`H^\ast = H_p` for :math:`p = \varphi/H(k_0)`, with :math:`k_0` from :func:`hall_k0` and
    :math:`\varphi = 1 - \rho/2 - \frac12 \sqrt{\rho^2 - 4\rho + 2}`, equation (2.7) of Gomes et al.
    (2016). This follows their text; their tables appear to use the true :math:`(\xi, \rho)`.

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
    Brilhante et al. (2014). The mean-of-order p extreme value index estimator revisited. *New
    Advances in Statistical Modeling and Application*, 163-175.

    $[port-mop-evi]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.optimal_mop(ev.models.Frechet(0.5).sample(5000, rng=1), k=500).round(1).tolist()
    [0.5]
    """
    tail = x.tail(q)
    return tail.select(mop_path(tail, best_order(tail, second_order), last_level(tail, k)), k)
