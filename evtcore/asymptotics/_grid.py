"""The result types of the closed forms, and the checks of their array arguments."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats


class Limit(NamedTuple):
    r"""An estimator's asymptotic standard deviation, and the coefficient of A in its bias.

    Parameters
    ----------
    sigma : float or ndarray
        The standard deviation. The error of an estimator of the index is about sigma Z / sqrt(k) +
        bias A, for a standard normal Z. For one of rho, the first term is divided by A.
    bias : float or ndarray
        The coefficient of :math:`A = \xi\beta (n/k)^\rho`.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.hill(0.25, -1)
    >>> print(sigma, bias)
    0.25 0.5
    """

    sigma: Floats
    bias: Floats


class ThirdOrder(NamedTuple):
    r"""An asymptotic standard deviation, and the coefficients of A and B in a bias u A + v B.

    Parameters
    ----------
    sigma : float or ndarray
        The standard deviation.
    u, v : float or ndarray
        The coefficients of :math:`A = \xi\beta (n/k)^\rho` and of :math:`B = \beta' (n/k)^{\rho'}`.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, u, v = ev.asymptotics.corrected_hill(0.25, -1, -1)
    >>> print(f"{sigma:.2f} {u:.2f} {v:.2f}")
    0.25 -1.00 0.33
    """

    sigma: Floats
    u: Floats
    v: Floats


def grid(value: ArrayLike) -> Floats:
    """Return the value as an array of floats."""
    return np.asarray(value, dtype=np.float64)


def above_zero(name: str, value: ArrayLike) -> Floats:
    """Return an array with no entry at or below 0; NaN passes through."""
    if np.any(grid(value) <= 0):
        raise ValueError(f"{name} must be positive, got {np.nanmin(grid(value))}")
    return grid(value)


def below_zero(name: str, value: ArrayLike) -> Floats:
    """Return an array with no entry at or above 0; NaN passes through."""
    if np.any(grid(value) >= 0):
        raise ValueError(f"{name} must be negative, got {np.nanmax(grid(value))}")
    return grid(value)


def tail_parameters(xi: ArrayLike, rho: ArrayLike) -> tuple[Floats, Floats]:
    """Return a checked (xi, rho), broadcast against each other."""
    xi, rho = np.broadcast_arrays(above_zero("xi", xi), below_zero("rho", rho))
    return xi + 0.0, rho + 0.0
