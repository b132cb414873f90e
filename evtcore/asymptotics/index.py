"""Limits of the estimators of the index: error = sigma Z / sqrt(k) + bias A."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore.asymptotics._grid import Limit, ThirdOrder, below_zero, grid, tail_parameters


@shared
def mop(xi: ArrayLike, rho: ArrayLike, p: ArrayLike) -> Limit:
    """The mean of order p, from Brilhante et al. (2013).

    Sigma is NaN unless p xi < 1/2, and the bias unless p xi < 1.

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.p

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.mop : The estimator itself.

    References
    ----------
    $[brilhante]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.mop(0.5, -1, p=0.5)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    0.530 0.429
    """
    xi, rho = tail_parameters(xi, rho)
    f = grid(p) * xi
    rest = np.where(f < 1, 1 - f, np.nan)
    return Limit(xi * rest / np.sqrt(np.where(f < 0.5, 1 - 2 * f, np.nan)), rest / (rest - rho))


@shared
def hill(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """Hill's estimator, from de Haan and Peng (1998): sigma = xi, bias = 1/(1 - rho).

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.hill : The estimator itself.

    References
    ----------
    $[de-haan-peng]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.hill(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    0.500 0.500
    """
    return mop(xi, rho, 0)


@shared
def optimal_p(xi: ArrayLike, rho: ArrayLike) -> Floats:
    """The most efficient order p at optimal k: (2.7) of Gomes et al. (2016), over xi.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    float or ndarray
        The order p, for which p xi lies between 0 and 0.293.

    References
    ----------
    Brilhante et al. (2014). The mean-of-order p extreme value index estimator revisited. *New
    Advances in Statistical Modeling and Application*, 163-175.

    $[port-mop-evi]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.asymptotics.optimal_p([0.25, 0.5], -1).round(3).tolist()
    [0.708, 0.354]
    """
    xi, rho = tail_parameters(xi, rho)
    return 1 / (xi * (2 - rho + np.sqrt(rho**2 - 4 * rho + 2)))  # rationalised: nothing cancels


@shared
def corrected_hill(xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike) -> ThirdOrder:
    """Corrected Hill with known (rho, beta), from Caeiro et al. (2009).

    The bias that remains is A (u A + v B).

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.rho_prime

    Returns
    -------
    ThirdOrder
        ``sigma``, which is xi as for Hill's estimator, and the coefficients ``u`` and ``v``.

    References
    ----------
    Caeiro et al. (2009). Reduced-bias tail index estimators under a third order framework.
    *Communications in Statistics: Theory and Methods* 38, 1019-1040.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, u, v = ev.asymptotics.corrected_hill(0.5, -1, -1)
    >>> print(f"{sigma:.3f} {u:.3f} {v:.3f}")
    0.500 -0.500 0.333
    """
    xi, rho = tail_parameters(xi, rho)
    return ThirdOrder(xi, -1 / (xi * (1 - rho) ** 2), 1 / (1 - rho - below_zero("rho'", rho_prime)))


@shared
def ml(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """ML: (3.7) of Gomes and Henriques-Rodrigues (2008). The bias vanishes where xi + rho = 0.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.port_ml : The estimator itself.

    References
    ----------
    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.ml(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.500 -0.300
    """
    xi, rho = tail_parameters(xi, rho)
    return Limit(1 + xi, (1 + xi) * (xi + rho) / (xi * (1 - rho) * (1 + xi - rho)))


@shared
def mp(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """MP: (3.6) of Gomes and Henriques-Rodrigues (2008). The bias is always negative.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.port_mp : The estimator itself.

    References
    ----------
    $[port-mp]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.mp(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.500 -0.424
    """
    xi, rho = tail_parameters(xi, rho)
    x = -xi * rho / (1 + xi - rho)
    series = x**2 * np.polynomial.polynomial.polyval(-x, [-1 / j for j in range(2, 10)])
    delta = np.where(x < 0.01, series, np.log1p(x) - x) / -rho
    return Limit(1 + xi, (1 + xi) * (1 + 2 * xi) * delta / xi**3)
