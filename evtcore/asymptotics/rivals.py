"""Limits of the estimators from outside the five papers, on a heavy tail.

To first order each is a weighted mean of the scaled log-spacings, with the weight w(i/k) for the
i-th. Then sigma^2 is xi^2 times the integral of w^2 over (0, 1), and the bias that of w(u) u^-rho.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from evtcore._checks import choice
from evtcore._docstrings import shared
from evtcore.asymptotics._grid import Limit, above_zero, below_zero, grid, tail_parameters
from evtcore.asymptotics.index import hill, ml

KERNEL_ALPHA = 0.6
_KERNELS = {"biweight": (2, 15 / 8), "triweight": (3, 35 / 16)}


def kernel_shape(name: str) -> tuple[int, float]:
    """The power and the height of K(u) = height (1 - u^2)^power."""
    choice("kernel", name, _KERNELS)
    return _KERNELS[name]


@shared
def moment(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """The moment estimator of Dekkers et al. (1989): sigma^2 = 1 + xi^2.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.moment : The estimator itself.

    References
    ----------
    $[dekkers-1989]

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.moment(0.5, -0.5)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.118 0.222
    """
    xi, rho = tail_parameters(xi, rho)
    return Limit(np.hypot(1, xi), (xi * (1 - rho) + rho) / (xi * (1 - rho) ** 2))


@shared
def generalized_hill(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """The generalised Hill estimator, which has the limit of :func:`moment`.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.generalized_hill : The estimator itself.

    References
    ----------
    Beirlant et al. (1996). Excess functions and estimation of the extreme-value index. *Bernoulli*
    2, 293-318.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.generalized_hill(0.5, -0.5)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.118 0.222
    """
    return moment(xi, rho)


@shared
def mixed_moment(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """The mixed moment estimator, which has the limit of :func:`ml`.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.mixed_moment : The estimator itself.

    References
    ----------
    Fraga Alves et al. (2009). The mixed moment estimator and location invariant alternatives.
    *Extremes* 12, 149-185.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.mixed_moment(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.500 -0.300
    """
    return ml(xi, rho)


@shared
def pickands(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """Pickands's estimator, where k is the rank of the lowest of its three values.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.pickands : The estimator itself.

    References
    ----------
    Pickands (1975). Statistical inference using extreme order statistics. *Annals of Statistics* 3,
    119-131.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.pickands(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    3.894 -0.510
    """
    xi, rho = tail_parameters(xi, rho)
    ln2 = math.log(2)
    rest = -np.expm1(-xi * ln2)  # 1 - 2^-xi
    sigma = xi * np.sqrt(2 + 4.0**-xi) / (rest * ln2)
    return Limit(sigma, (2**rho - 2**-xi) * exprel(rho * ln2) / rest)


@shared
def pwm(xi: ArrayLike, rho: ArrayLike) -> Limit:
    """Probability-weighted moments. Sigma is NaN unless xi < 1/2, and the bias unless xi < 1.

    Parameters
    ----------
    $array.xi
    $array.rho

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.pwm : The estimator itself.

    References
    ----------
    Hosking and Wallis (1987). Parameter and quantile estimation for the generalized Pareto
    distribution. *Technometrics* 29, 339-349.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.pwm(0.25, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.268 -0.818
    """
    xi, rho = tail_parameters(xi, rho)
    x = np.where(xi < 0.5, xi, np.nan)
    variance = (1 - x) * (2 - x) ** 2 * (1 - x + 2 * x**2) / ((1 - 2 * x) * (3 - 2 * x))
    x = np.where(xi < 1, xi, np.nan)
    return Limit(
        np.sqrt(variance), (1 - x) * (2 - x) * (x + rho) / (x * (1 - x - rho) * (2 - x - rho))
    )


@shared
def kernel(xi: ArrayLike, rho: ArrayLike, kernel: str = "biweight") -> Limit:
    """The kernel estimator, with alpha = 0.6.

    Much of this variance belongs to the first few spacings, so a sample nears it very slowly, from
    below: the shortfall is of the order k^-0.2.

    Parameters
    ----------
    $array.xi
    $array.rho
    kernel : {"biweight", "triweight"}, default "biweight"
        The kernel, as in :func:`evtcore.kernel`.

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.kernel : The estimator itself.

    References
    ----------
    Groeneboom et al. (2003). Kernel-type estimators for the extreme value index. *Annals of
    Statistics* 31, 1956-1995.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.kernel(0.5, -1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.451 -0.132
    """
    xi, rho = tail_parameters(xi, rho)
    power, height = kernel_shape(kernel)
    terms = [(height * math.comb(power, j) * (-1) ** j, 2 * j) for j in range(power + 1)]
    scale = xi * sum(c / (KERNEL_ALPHA + p) for c, p in terms)
    # w = K + (u^alpha K)' / scale, as a sum of terms c u^p
    w = [*terms, *((c * (KERNEL_ALPHA + p) / scale, KERNEL_ALPHA + p - 1) for c, p in terms)]
    square = sum(c * d / (1 + p + r) for c, p in w for d, r in w)
    return Limit(xi * np.sqrt(square), grid(sum(c / (1 + p - rho) for c, p in w))[()])


@shared
def epd(xi: ArrayLike, rho: ArrayLike, assumed: ArrayLike = -1) -> Limit:
    """The extended Pareto estimator, run with ``assumed`` for rho.

    Sigma is xi (1 - 1/assumed). The bias vanishes where the assumption is right.

    Parameters
    ----------
    $array.xi
    $array.rho
    assumed : array_like, default -1
        The rho that is given to :func:`evtcore.epd`, below 0.

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.epd : The estimator itself.

    References
    ----------
    Beirlant et al. (2009). Second-order refined peaks-over-threshold modelling for heavy-tailed
    distributions. *Journal of Statistical Planning and Inference* 139, 2800-2815.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.epd(0.5, -0.5, assumed=-1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    1.000 0.267
    """
    xi, rho, r = np.broadcast_arrays(*tail_parameters(xi, rho), below_zero("assumed", assumed))
    return Limit(xi * (1 - r) / -r, (1 - r) * (r - rho) / (r * (1 - rho) * (1 - r - rho)))


@shared
def trimmed_hill(xi: ArrayLike, rho: ArrayLike, share: ArrayLike = 0) -> Limit:
    """The trimmed Hill estimator, with r = ``share`` times k. A fixed r has the share 0.

    Parameters
    ----------
    $array.xi
    $array.rho
    share : array_like, default 0
        The share r/k of the top values that is trimmed, 0 <= share < 1.

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.trimmed_hill : The estimator itself.

    References
    ----------
    Bhattacharya et al. (2019). Data-adaptive trimming of the Hill estimator and detection of
    outliers in the extremes of heavy-tailed data. *Electronic Journal of Statistics* 13, 1872-1925.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.trimmed_hill(0.5, -1, share=0.1)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    0.527 0.550
    """
    xi, rho, share = np.broadcast_arrays(*tail_parameters(xi, rho), grid(share))
    if np.any((share < 0) | (share >= 1)):
        raise ValueError("share is r/k, and must satisfy 0 <= share < 1")
    return Limit(xi / np.sqrt(1 - share), (1 - share ** (1 - rho)) / ((1 - rho) * (1 - share)))


@shared
def truncated_hill(xi: ArrayLike, rho: ArrayLike, span: ArrayLike = math.inf) -> Limit:
    """The truncated Hill estimator; ``span`` is ln(end of the tail / threshold).

    With no end it has Hill's limit. With one, sigma is that of the likelihood of an exponential
    law cut off at ``span``, and the bias is NaN: we have not derived it.

    Parameters
    ----------
    $array.xi
    $array.rho
    span : array_like, default inf
        The logarithm of the end of the tail over the threshold, above 0.

    Returns
    -------
    $array.limit

    See Also
    --------
    evtcore.truncated_hill : The estimator itself.

    References
    ----------
    Aban et al. (2006). Parameter estimation for the truncated Pareto distribution. *Journal of the
    American Statistical Association* 101, 270-277.

    Beirlant et al. (2016). Tail fitting for truncated and non-truncated Pareto-type distributions.
    *Extremes* 19, 429-462.

    Examples
    --------
    >>> import evtcore as ev
    >>> sigma, bias = ev.asymptotics.truncated_hill(0.5, -1, span=2)
    >>> print(f"{sigma:.3f} {bias:.3f}")
    0.599 nan
    """
    xi, rho, span = np.broadcast_arrays(*tail_parameters(xi, rho), above_zero("span", span))
    half = np.minimum(span / (2 * xi), 100)
    information = np.where(half < 1e-3, half**2 / 3, 1 - (half / np.sinh(half)) ** 2)
    return Limit(xi / np.sqrt(information), hill(xi, rho).bias + np.where(span < np.inf, np.nan, 0))
