"""What subtracting a PORT threshold chi does to the second order, and to each bias.

``rho``, ``rho_prime``, ``a`` and ``b`` belong to the unshifted model, and ``d`` is chi / U(n/k).
PORT leaves the standard deviation of an index estimator as it is. That of an estimator of rho or
beta is the usual one at (xi, rho_q).

Here chi is a constant. The model's q-quantile may stand for the random threshold if 0 < q < 1 and
the density there is positive. The lower endpoint need not stand for the minimum, which is q = 0.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints
from evtcore._docstrings import shared
from evtcore.asymptotics._grid import ThirdOrder, above_zero, grid, tail_parameters
from evtcore.asymptotics.index import corrected_hill, mop


@shared
def region(xi: ArrayLike, rho: ArrayLike, chi: ArrayLike) -> Ints:
    """Which term of the second order prevails after a PORT shift.

    Parameters
    ----------
    $array.xi
    $array.rho
    chi : array_like
        The PORT threshold that is subtracted. Only whether it is 0 matters.

    Returns
    -------
    ndarray of int
        1 where the shift dominates (xi + rho < 0), 2 where it does not or chi = 0, and 3 at a tie.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.asymptotics.region([0.5, 1, 2], -1, chi=1).tolist()
    [1, 3, 2]
    """
    xi, rho = tail_parameters(xi, rho)
    tie = np.isclose(xi, -rho, rtol=1e-12, atol=0)
    return np.select([grid(chi) == 0, tie, xi + rho < 0], [2, 3, 1], 2)


@shared
def shifted_parameters(
    xi: ArrayLike, beta: ArrayLike, rho: ArrayLike, chi: ArrayLike, scale: ArrayLike
) -> tuple[Floats, Floats]:
    r"""The (beta, rho) of a law less its PORT threshold, as in (1.20) of Gomes et al. (n.d.).

    In :func:`region` 3 the two terms can cancel. Then beta_q is 0 and the true rho lies further
    down, where :meth:`~evtcore.models.Model.port` finds it.

    Parameters
    ----------
    $array.xi
    $array.beta
    $array.rho
    chi : array_like
        The PORT threshold that is subtracted.
    scale : array_like
        The constant C of :math:`U(t) \sim C t^\xi`, above 0.

    Returns
    -------
    beta_q, rho_q : ndarray
        The parameters after the shift. beta_q refers to n/k.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> beta_q, rho_q = ev.asymptotics.shifted_parameters(0.25, 0.5, -1, chi=2, scale=1)
    >>> print(beta_q, rho_q)
    2.0 -0.25
    """
    where, added = region(xi, rho, chi), grid(chi) / above_zero("scale", scale)
    beta_q = np.where(where == 1, 0, grid(beta)) + np.where(where == 2, 0, added)
    return beta_q, np.where(where == 1, -grid(xi), grid(rho))


@shared
def port_mop_bias(
    xi: ArrayLike, rho: ArrayLike, p: ArrayLike, a: ArrayLike, d: ArrayLike
) -> Floats:
    """First-order bias of PORT-MOp in every region: the shift acts as a term with rho = -xi.

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.p
    $array.a
    $array.d

    Returns
    -------
    float or ndarray
        The bias itself, not a coefficient. It is NaN unless p xi < 1.

    References
    ----------
    $[port-mop-evi]

    Examples
    --------
    >>> import evtcore as ev
    >>> print(f"{ev.asymptotics.port_mop_bias(0.5, -1, p=0.5, a=0.02, d=0.1):.4f}")
    0.0386
    """
    return mop(xi, rho, p).bias * grid(a) + mop(xi, -grid(xi), p).bias * grid(xi) * grid(d)


@shared
def port_hill_bias(
    xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike, a: ArrayLike, b: ArrayLike, d: ArrayLike
) -> Floats:
    """Bias of PORT-Hill to second order.

    This is (2.11) of Gomes et al. (n.d.), with both first-order terms.

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.rho_prime
    $array.a
    $array.b
    $array.d

    Returns
    -------
    float or ndarray
        The bias itself, not a coefficient.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> print(f"{ev.asymptotics.port_hill_bias(0.5, -1, -1, a=0.02, b=0.04, d=0.1):.4f}")
    0.0466
    """
    xi, rho = tail_parameters(xi, rho)
    a, b, d = grid(a), grid(b), grid(d)
    second = a * b / (1 - rho - grid(rho_prime)) + a * d / ((1 + xi) * (1 + xi - rho))
    return port_mop_bias(xi, rho, 0, a, d) + second + xi * d**2 / (1 + 2 * xi)


@shared
def port_corrected_hill_bias(
    xi: ArrayLike, rho: ArrayLike, rho_prime: ArrayLike, a: ArrayLike, b: ArrayLike, d: ArrayLike
) -> Floats:
    """Bias of PORT corrected Hill with the constants (beta_q, rho_q) known.

    In regions 1 and 2 this includes the first-order term that the correction does not target,
    which Theorem 4.1 of Gomes et al. (n.d.) leaves out.

    Parameters
    ----------
    $array.xi
    $array.rho
    $array.rho_prime
    $array.a
    $array.b
    $array.d

    Returns
    -------
    float or ndarray
        The bias itself, not a coefficient.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> import evtcore as ev
    >>> bias = ev.asymptotics.port_corrected_hill_bias(0.5, -1, -1, a=0.02, b=0.04, d=0.1)
    >>> print(f"{bias:.4f}")
    0.0103
    """
    xi, rho = tail_parameters(xi, rho)
    a, b, d = grid(a), grid(b), grid(d)
    _, u, v = corrected_hill(xi, rho, rho_prime)
    own, unit = a * (u * a + v * b), xi**2 / ((1 + 2 * xi) * (1 + xi) ** 2)
    by_region = [
        unit * xi * d**2 + a / (1 - rho),
        own + xi * d / (1 + xi),
        own + unit * d * (2 * a + xi * d),
    ]
    return np.choose(region(xi, rho, d) - 1, by_region)


@shared
def port_second_order_bias(
    expansion: Callable[[Floats, Floats, Floats], ThirdOrder],
    xi: ArrayLike,
    rho: ArrayLike,
    rho_prime: ArrayLike,
    a: ArrayLike,
    b: ArrayLike,
    d: ArrayLike,
) -> Floats:
    """Bias of a PORT estimator of rho or beta: Section 7 of Gomes et al. (n.d.), derived afresh.

    Parameters
    ----------
    expansion : callable
        ``expansion(xi, rho, rho_prime)`` gives the estimator's constants without a shift: it is
        :func:`beta_expansion`, or a partial of :func:`rho_expansion`.
    $array.xi
    $array.rho
    $array.rho_prime
    $array.a
    $array.b
    $array.d

    Returns
    -------
    float or ndarray
        The bias against the parameter of the shifted law; for beta it is relative.

    References
    ----------
    $[port-mvrb]

    Examples
    --------
    >>> from functools import partial
    >>> from evtcore.asymptotics import port_second_order_bias, rho_expansion
    >>> fagh = partial(rho_expansion, "fagh")
    >>> print(f"{port_second_order_bias(fagh, 0.5, -1, -1, a=0.02, b=0.04, d=0.1):.3f}")
    -0.181
    """
    xi, rho = tail_parameters(xi, rho)
    a, b, d = grid(a), grid(b), grid(d)
    _, u, v = expansion(xi, rho, grid(rho_prime))
    _, u_shift, v_shift = expansion(xi, -xi, -xi)
    y, own = xi * u_shift + v_shift, u * a + v * b
    gap = np.minimum(-np.abs(xi + rho), -1e-300)  # rho' of the weaker term against the stronger
    with np.errstate(divide="ignore", invalid="ignore"):
        by_region = [
            y * d + expansion(xi, -xi, gap).v * a / (xi * d),
            own + expansion(xi, rho, gap).v * xi * d / a,
            (a * own + y * d * (2 * a + xi * d)) / (a + xi * d),
        ]
    return np.choose(region(xi, rho, d) - 1, by_region)
