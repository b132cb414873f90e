"""Mean squared error, optimal k and efficiency, once for each rate of convergence.

An estimator of the index has the error sigma Z / sqrt(k) + bias A. One of rho has
sigma Z / (sqrt(k) A) + bias A, and its functions here begin with ``rho_``. A bias of zero gives
an infinite optimal k or efficiency: the next order of the expansion would be needed.
"""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore.asymptotics._grid import Limit, above_zero, below_zero, grid, tail_parameters
from evtcore.asymptotics.index import hill


def _a(k: ArrayLike, n: ArrayLike, xi: ArrayLike, beta: ArrayLike, rho: ArrayLike) -> Floats:
    xi, rho = tail_parameters(xi, rho)
    return xi * grid(beta) * (above_zero("n", n) / above_zero("k", k)) ** rho


@shared
def amse(
    limit: Limit, k: ArrayLike, n: ArrayLike, xi: ArrayLike, beta: ArrayLike, rho: ArrayLike
) -> Floats:
    """Asymptotic mean squared error of an estimator of the index at k.

    Parameters
    ----------
    $array.limit
    $array.k
    $array.n
    $array.xi
    $array.beta
    $array.rho

    Returns
    -------
    float or ndarray
        sigma^2 / k + (bias A)^2.

    Examples
    --------
    >>> import evtcore as ev
    >>> hill = ev.asymptotics.hill(0.5, -1)
    >>> ev.asymptotics.amse(hill, [25, 125, 500], 1000, 0.5, 1, -1).round(4).tolist()
    [0.01, 0.003, 0.0161]
    """
    return (limit.bias * _a(k, n, xi, beta, rho)) ** 2 + limit.sigma**2 / grid(k)


@shared
def optimal_level(
    limit: Limit, n: ArrayLike, xi: ArrayLike, beta: ArrayLike, rho: ArrayLike
) -> Floats:
    """The real k that minimises :func:`amse`.

    Parameters
    ----------
    $array.limit
    $array.n
    $array.xi
    $array.beta
    $array.rho

    Returns
    -------
    float or ndarray
        The number of top order statistics, neither rounded nor kept below n. It is infinite where
        the bias or beta is 0.

    Examples
    --------
    >>> import evtcore as ev
    >>> moment = ev.asymptotics.moment(0.5, -0.5)
    >>> print(f"{ev.asymptotics.optimal_level(moment, 1000, 0.5, 1, -0.5):.0f}")
    318
    """
    xi, rho = tail_parameters(xi, rho)
    with np.errstate(divide="ignore"):
        ratio = limit.sigma / (np.sqrt(-2 * rho) * xi * np.abs(limit.bias * grid(beta)))
    return ratio ** (2 / (1 - 2 * rho)) * grid(n) ** (-2 * rho / (1 - 2 * rho))


@shared
def hall_level(n: ArrayLike, beta: ArrayLike, rho: ArrayLike) -> Floats:
    """The :func:`optimal_level` of Hill's estimator, from Hall (1982). It does not depend on xi.

    Parameters
    ----------
    $array.n
    $array.beta
    $array.rho

    Returns
    -------
    float or ndarray
        The number of top order statistics, neither rounded nor kept below n.

    See Also
    --------
    evtcore.hall_k0 : The same, estimated from a sample.

    References
    ----------
    $[hall]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.asymptotics.hall_level([1000, 8000], 1, -1).round().tolist()
    [126.0, 504.0]
    """
    return optimal_level(hill(1, rho), n, 1, beta, rho)


@shared
def lmse(limit: Limit, rho: ArrayLike) -> Floats:
    """The limiting mean squared error at the optimal k.

    This is (3.9) of Gomes and Henriques-Rodrigues (2008).

    Parameters
    ----------
    $array.limit
    $array.rho

    Returns
    -------
    float or ndarray
        The least :func:`amse`, up to a factor that is the same for every estimator.

    References
    ----------
    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> print(f"{ev.asymptotics.lmse(ev.asymptotics.hill(0.5, -1), -1):.3f}")
    0.375
    """
    rho = below_zero("rho", rho)
    power = 2 / (1 - 2 * rho)
    return (1 - 0.5 / rho) * limit.sigma ** (2 - power) * np.abs(limit.bias) ** power


@shared
def areff(first: Limit, second: Limit, rho: ArrayLike) -> Floats:
    """Root efficiency of one index estimator against another; above 1, the first is better.

    Parameters
    ----------
    first, second : Limit
        The limits of the two estimators, at the same (xi, rho).
    $array.rho

    Returns
    -------
    float or ndarray
        The second's root mean squared error over the first's, each at its own optimal k. It is
        infinite where only the first has no bias, and NaN where neither has any.

    Examples
    --------
    >>> import evtcore as ev
    >>> ml, hill = ev.asymptotics.ml(0.5, -1), ev.asymptotics.hill(0.5, -1)
    >>> print(f"{ev.asymptotics.areff(ml, hill, -1):.3f}")
    0.570
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(lmse(second, rho) / lmse(first, rho))


@shared
def rho_amse(
    limit: Limit, k: ArrayLike, n: ArrayLike, xi: ArrayLike, beta: ArrayLike, rho: ArrayLike
) -> Floats:
    r"""Asymptotic mean squared error of an estimator of rho at k.

    Parameters
    ----------
    limit : Limit
        The estimator's constants, from :func:`rho_limit`.
    $array.k
    $array.n
    $array.xi
    $array.beta
    $array.rho

    Returns
    -------
    float or ndarray
        sigma^2 / (k A^2) + (bias A)^2, with :math:`A = \xi\beta (n/k)^\rho`.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> cg = ev.asymptotics.rho_limit("cg", 0.5, -1, 1)
    >>> ev.asymptotics.rho_amse(cg, [2000, 4000], 10_000, 0.5, 1, -1).round(2).tolist()
    [1.41, 0.18]
    """
    a = _a(k, n, xi, beta, rho)
    return limit.sigma**2 / (grid(k) * a**2) + (limit.bias * a) ** 2


@shared
def rho_optimal_level(
    limit: Limit, n: ArrayLike, xi: ArrayLike, beta: ArrayLike, rho: ArrayLike
) -> Floats:
    """The real k that minimises :func:`rho_amse`, (20) of Caeiro and Gomes (2013).

    Parameters
    ----------
    limit : Limit
        The estimator's constants, from :func:`rho_limit`.
    $array.n
    $array.xi
    $array.beta
    $array.rho

    Returns
    -------
    float or ndarray
        The number of top order statistics, neither rounded nor kept below n. It is infinite where
        the bias or beta is 0.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> cg = ev.asymptotics.rho_limit("cg", 0.5, -1, 1)
    >>> print(f"{ev.asymptotics.rho_optimal_level(cg, 10_000, 0.5, 1, -1):.0f}")
    8186
    """
    xi, rho = tail_parameters(xi, rho)
    with np.errstate(divide="ignore"):
        ratio = limit.sigma**2 * (1 - 0.5 / rho) / (limit.bias**2 * (xi * grid(beta)) ** 4)
    return ratio ** (1 / (1 - 4 * rho)) * grid(n) ** (-4 * rho / (1 - 4 * rho))


@shared
def rho_lmse(limit: Limit, rho: ArrayLike) -> Floats:
    """The part of the least :func:`rho_amse` that depends on the estimator.

    Parameters
    ----------
    limit : Limit
        The estimator's constants, from :func:`rho_limit`.
    $array.rho

    Returns
    -------
    float or ndarray
        A measure of error that serves only to compare estimators on one law.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> cg = ev.asymptotics.rho_limit("cg", 0.5, -1, 1)
    >>> print(f"{ev.asymptotics.rho_lmse(cg, -1):.2f}")
    1.37
    """
    rho = below_zero("rho", rho)
    power = -4 * rho / (1 - 4 * rho)
    return limit.sigma**power * np.abs(limit.bias) ** (2 - power)


@shared
def rho_areff(first: Limit, second: Limit, rho: ArrayLike) -> Floats:
    """Root efficiency of one estimator of rho against another; above 1, the first is better.

    This follows Definition 1 of Caeiro and Gomes (2013), whose last member is the square of it.

    Parameters
    ----------
    first, second : Limit
        The constants of the two estimators, from :func:`rho_limit` for the same law.
    $array.rho

    Returns
    -------
    float or ndarray
        The second's root mean squared error over the first's, each at its own optimal k.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> cg, fh = (ev.asymptotics.rho_limit(name, 0.5, -1, 1) for name in ("cg", "fh"))
    >>> print(f"{ev.asymptotics.rho_areff(cg, fh, -1):.2f}")
    1.39
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(rho_lmse(second, rho) / rho_lmse(first, rho))
