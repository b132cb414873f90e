r"""PORT-MOp one order beyond its normal limit, with the order p known and with it estimated.

As in :mod:`evtcore.asymptotics.port`, ``rho``, ``rho_prime``, ``a`` and ``b`` belong to the
unshifted law, and ``d`` is chi / U(n/k). Here f is p xi. A formula gives NaN for an f outside its
range. The research note on the third-order bias of PORT-MOp has the derivations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from evtcore._checks import Floats
from evtcore.asymptotics._grid import above_zero, below_zero, grid, tail_parameters
from evtcore.asymptotics.port import port_mop_bias


class BiasCoefficients(NamedTuple):
    """The coefficients of A, D, A^2, AB, AD and D^2 in a bias."""

    a: Floats
    d: Floats
    aa: Floats
    ab: Floats
    ad: Floats
    dd: Floats

    def at(self, a: ArrayLike, b: ArrayLike, d: ArrayLike) -> Floats:
        """The bias for these values of A, B and D."""
        a, b, d = grid(a), grid(b), grid(d)
        return a * (self.a + self.aa * a + self.ab * b + self.ad * d) + d * (self.d + self.dd * d)


def _share(xi: Floats, p: ArrayLike, low: float, high: float) -> Floats:
    """f = p xi where it lies strictly between the bounds, and NaN elsewhere."""
    f = grid(p) * xi
    return np.where((low < f) & (f < high), f, np.nan)


def bias_coefficients(
    xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike, p: ArrayLike
) -> BiasCoefficients:
    """The bias of PORT-MOp to the third order, without noise, for p xi < 1 and in every region.

    Examples
    --------
    >>> from evtcore.asymptotics.third_order import bias_coefficients
    >>> print(f"{bias_coefficients(0.5, -1, -1, p=0.5).at(a=0.02, b=0.04, d=0.1):.4f}")
    0.0410
    """
    xi, rho = tail_parameters(xi, rho)
    f = _share(xi, p, -np.inf, 1)
    r, p = 1 - f, np.where(np.isnan(f), np.nan, grid(p))
    return BiasCoefficients(
        a=port_mop_bias(xi, rho, p, a=1, d=0),
        d=port_mop_bias(xi, rho, p, a=0, d=1),
        aa=f * r * rho / (xi * (r - rho) ** 2 * (r - 2 * rho)),
        ab=r / (r - rho - below_zero("rho'", rho_prime)),
        ad=r * (r + f * (rho - xi) / (r - rho)) / ((r + xi) * (r + xi - rho)),
        dd=xi * r * (1 - f * xi / (r + xi) ** 2) / (r + 2 * xi),
    )


def curvature_bias(xi: ArrayLike, p: ArrayLike, k: ArrayLike) -> Floats:
    """The bias of order 1/k, which MOp has even for a Pareto law; for p xi < 1/2."""
    xi = above_zero("xi", xi)
    f = _share(xi, p, -np.inf, 0.5)
    return -xi * f * (1 - f) / ((1 - 2 * f) * above_zero("k", k))


def spread_coefficient(xi: ArrayLike, exponent: ArrayLike, p: ArrayLike) -> Floats:
    """The w by which a term g t^exponent of the local index moves sigma, for p xi < 1/2.

    Sigma is multiplied by 1 + w g / xi, with g taken at the threshold.
    """
    xi, c = tail_parameters(xi, exponent)
    f = _share(xi, p, -np.inf, 0.5)
    return (1 - 3 * f + 3 * f**2 + c * f) / ((1 - f - c) * (1 - 2 * f - c))


def ceiling_term(xi: ArrayLike, p: ArrayLike, k: ArrayLike) -> Floats:
    """The term in k^(1 - 1/f) of the mean squared error of MOp for a Pareto law.

    For 1/3 < f < 1/2 it is negative, and follows sigma^2/k. For 1/2 < f < 1 it leads.
    """
    xi = above_zero("xi", xi)
    f = _share(xi, p, 1 / 3, 1)
    alpha = 1 / np.where(f == 0.5, np.nan, f)
    gammas = special.gamma(1 + alpha) * special.gamma(2 - alpha)
    return (xi * alpha) ** 2 * (1 - f) ** (2 + alpha) * gammas * above_zero("k", k) ** (1 - alpha)


def pilot_bias(
    xi: ArrayLike,
    rho: ArrayLike,
    p: ArrayLike,
    a: ArrayLike,
    d: ArrayLike,
    *,
    k: ArrayLike,
    pilot_k: ArrayLike,
    pilot_error: ArrayLike,
) -> Floats:
    """What is added to the bias if the order is p xi over a pilot estimate; for p xi < 1/2.

    The pilot is PORT-Hill at a fixed k, ``pilot_k``, and ``pilot_error`` is its bias over xi.
    """
    xi, rho = tail_parameters(xi, rho)
    f, k = _share(xi, p, -np.inf, 0.5), above_zero("k", k)
    r, ratio = 1 - f, np.maximum(k / above_zero("pilot_k", pilot_k), 1)
    slope = rho * grid(a) / (r - rho) ** 2 - xi**2 * grid(d) / (r + xi) ** 2
    return -f * (grid(pilot_error) * slope + xi * ratio**f * np.log(ratio) / k)
