"""Limits of the estimators of rho and beta: error = sigma Z / (sqrt(k) A) + u A + v B."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, choice
from evtcore._docstrings import shared
from evtcore.asymptotics._grid import Limit, ThirdOrder, below_zero, grid, tail_parameters


@shared
def rho_expansion(
    method: str, xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike, *, tau: ArrayLike = 0
) -> ThirdOrder:
    """The constants of an estimator of rho, for any rho'.

    Parameters
    ----------
    method : {"fagh", "cg", "fh"}
        The estimator, as in :func:`evtcore.rho`.
    $array.xi
    $array.rho
    $array.rho_prime
    tau : array_like, default 0
        Its tuning value. FH has none.

    Returns
    -------
    ThirdOrder
        The constants of the error, which is about sigma Z / (sqrt(k) A) + u A + v B for a standard
        normal Z.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, u, v = ev.asymptotics.rho_expansion("fagh", 0.5, -1, -0.5)
    >>> print(f"{sigma:.2f} {u:.2f} {v:.2f}")
    8.94 1.31 -0.38
    """
    choice("method", method, ("fagh", "cg", "fh"))
    xi, r = tail_parameters(xi, rho)
    tau, s = grid(tau), r + below_zero("rho'", rho_prime)
    if method == "fagh":
        sigma = (1 - r) ** 3 * np.sqrt(2 * r**2 - 2 * r + 1)
        cubic = 4 * r**3 - 16 * r**2 + 20 * r - 7
        u = (
            r
            * (tau * (3 - r) * (3 - 2 * r) - 6 * r * cubic / (1 - 2 * r) ** 2)
            / (12 * (1 - r) ** 2)
        )
        v = ((1 - r) / (1 - s)) ** 3
    elif method == "cg":
        sigma = (1 - r) * (2 - r) * (3 - 2 * r) * np.sqrt((4 * r**2 - 4 * r + 7) / 120)
        u = (tau - 1) * r / 2
        v = (1 - r) * (2 - r) * (3 - 2 * r) / ((1 - s) * (2 - s) * (3 - 2 * s))
    else:
        sigma = (1 - r) * (1 - 2 * r) ** 1.5
        u = -r * (1 - r) * (1 - 2 * r) / (1 - 3 * r) ** 2
        v = (1 - r) * (1 - 2 * r) ** 2 / ((1 - s) * (1 - r - s) ** 2)
    return ThirdOrder(xi * sigma / -r, u / xi, v * (s - r) * s / r)


@shared
def rho_limit(
    method: str, xi: ArrayLike, rho: ArrayLike, zeta: ArrayLike, *, tau: ArrayLike = 0
) -> Limit:
    """The constants of an estimator of rho when rho' = rho.

    These are (11) to (16) of Caeiro and Gomes (2013), with (14) corrected.

    Parameters
    ----------
    method : {"fagh", "cg", "fh"}
        The estimator, as in :func:`evtcore.rho`.
    $array.xi
    $array.rho
    $array.zeta
    tau : array_like, default 0
        Its tuning value. FH has none.

    Returns
    -------
    Limit
        The constants of the error, which is about sigma Z / (sqrt(k) A) + bias A for a standard
        normal Z.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.rho_limit("cg", 0.5, -1, zeta=1)
    >>> print(f"{sigma:.2f} {bias:.2f}")
    5.30 -0.43
    """
    sigma, u, v = rho_expansion(method, xi, rho, rho, tau=tau)
    return Limit(sigma, u + grid(zeta) * v / grid(xi))


def _bias_line(method: str, rho: ArrayLike, zeta: ArrayLike) -> tuple[Floats, Floats]:
    """The bias is linear in tau: its value at 0, and its slope."""
    choice("method", method, ("fagh", "cg"))
    at_zero = rho_limit(method, 1, rho, zeta).bias
    return at_zero, rho_limit(method, 1, rho, zeta, tau=1).bias - at_zero


@shared
def tau0(method: str, rho: ArrayLike, zeta: ArrayLike) -> Floats:
    """The tau at which the bias of "fagh" or "cg" vanishes.

    These are (18) and (19) of Caeiro and Gomes (2013).

    Parameters
    ----------
    method : {"fagh", "cg"}
        The estimator, as in :func:`evtcore.rho`.
    $array.rho
    $array.zeta

    Returns
    -------
    float or ndarray
        The tuning value, which does not depend on xi.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> print(f"{ev.asymptotics.tau0('cg', -1, zeta=1):.2f}")
    -0.43
    """
    at_zero, slope = _bias_line(method, rho, zeta)
    return -at_zero / slope


@shared
def a0(method: str, rho: ArrayLike, zeta: ArrayLike) -> Floats:
    """The distance from :func:`tau0` within which a tau makes "fagh" or "cg" beat FH.

    These are (21) and (22) of Caeiro and Gomes (2013), corrected.

    Parameters
    ----------
    method : {"fagh", "cg"}
        The estimator, as in :func:`evtcore.rho`.
    $array.rho
    $array.zeta

    Returns
    -------
    float or ndarray
        The half-width of the range of tau in which its :func:`rho_areff` against FH is above 1.

    References
    ----------
    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> print(f"{ev.asymptotics.a0('cg', -1, zeta=1):.2f}")
    0.74
    """
    slope, r = _bias_line(method, rho, zeta)[1], grid(rho)
    own, fh = rho_limit(method, 1, r, zeta), rho_limit("fh", 1, r, zeta)
    return np.abs(fh.bias / slope) * (fh.sigma / own.sigma) ** (-2 * r / (1 - 2 * r))


@shared
def beta_expansion(
    xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike, *, eta: ArrayLike = 0
) -> ThirdOrder:
    """The constants for the relative error of the beta from log-excesses, with rho known.

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.rho_prime
    eta : array_like, default 0
        The tuning value, as in :func:`evtcore.beta`.

    Returns
    -------
    ThirdOrder
        The constants of the relative error, which is about sigma Z / (sqrt(k) A) + u A + v B for a
        standard normal Z.

    References
    ----------
    Caeiro and Gomes (2006). A new class of estimators of a “scale” second order parameter.
    *Extremes* 9, 193-211.

    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, u, v = ev.asymptotics.beta_expansion(0.5, -1, -1)
    >>> print(f"{sigma:.2f} {u:.2f} {v:.2f}")
    3.69 -1.52 1.08
    """
    xi, r = tail_parameters(xi, rho)
    s = r + below_zero("rho'", rho_prime)
    sigma = xi * ((1 - r) / (2 - r)) ** 2 * np.sqrt(np.polyval([21, -68, 86, -68, 33], r)) / -r
    octic = np.polyval([32, -256, 856, -1551, 1652, -1054, 398, -84, 8], r)
    u = grid(eta) * r * (3 * r**2 - 8 * r + 6) / 4 + octic / (2 * (2 - r) ** 2 * (1 - 2 * r) ** 3)
    ratio = (1 - r) / (1 - s)
    v = s / r * (2 * ratio**2 - ratio**4 * ((2 - s) / (2 - r)) ** 2)
    return ThirdOrder(sigma, -u / (xi * (1 - r) ** 4), v)
