"""The extended Pareto estimator, and the interpolation that keeps its path from being quadratic."""

import math

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, Ints, negative
from evtcore._docstrings import shared
from evtcore._observed.ties import ties_with_top
from evtcore.estimators._undefined import TIED, defined
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.moments import hill_path, mop_path
from evtcore.sample import Sample, Tail

BAND = 2.0  # values of k share their nodes if their orders differ by less than this, in logarithms
TOLERANCE = 1e-14


def _interpolated(tail: Tail, places: tuple[Ints, ...], log_order: Floats) -> Floats:
    """The mean of (X(i)/X(k+1))^-s over i <= k, at these places of a path, each with its own ln s.

    For one s, a running sum gives every k. As a function of ln s the mean is analytic, and at
    most 1, within pi/2 of the real line. So whatever the data, Chebyshev interpolation over a range
    of width w gains a factor of exp(asinh(pi/w)) with each node.
    """
    low, width = log_order.min(), np.ptp(log_order)
    count = math.ceil(-math.log(TOLERANCE) / math.asinh(math.pi / max(width, 1e-100)))
    last = int(places[-1].max()) + 1
    above, below = np.zeros((2, len(log_order)))  # the two sums of the barycentric formula
    for j in range(count):
        angle = math.pi * (j + 0.5) / count
        node = low + width * (1 + math.cos(angle)) / 2
        order, distance = math.exp(node), log_order - node
        distance[distance == 0] = 1e-100
        weight = (-1) ** j * math.sin(angle) / distance
        above += weight / (1 + order * mop_path(tail, -order, last)[places])
        below += weight
    return np.asarray(above / below)


@path_estimator
@shared
def epd(
    x: Sample, rho: float = -1, *, q: float | None = None, k: ArrayLike | None = None
) -> Floats:
    r"""The extended Pareto estimator of Beirlant et al. (2009), which has a reduced bias.

    With :math:`E = \frac1k \sum_{i \le k} (X_{(i)}/X_{(k+1)})^{\rho/H(k)}`, it is

    .. math:: H(k) \left(1 - \frac{(1 - 2\rho)(1 - \rho)^2}{\rho^3}
        \Bigl(E - \frac1{1 - \rho}\Bigr)\right).

    Nothing is clipped, so it can be negative. It is NaN where the top k + 1 values are equal.

    The power changes with k, so no one running sum gives E. We interpolate it between some dozens
    of them, to about 13 digits. A whole path therefore takes linear time, but some 25 times that of
    Hill's.

    Parameters
    ----------
    $x
    rho : float, default -1
        The second-order parameter, below 0. Hill's leading bias goes only if it is the true one.
        The paper estimates it, and -1 is the default of the R package ReIns. For an estimate, pass
        ``second_order(x).rho``.
        It must lie between -1000 and -0.001.
    $q
    $k

    Returns
    -------
    $path

    References
    ----------
    Beirlant et al. (2009). Second-order refined peaks-over-threshold modelling for heavy-tailed
    distributions. *Journal of Statistical Planning and Inference* 139, 2800-2815.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.epd(ev.models.Frechet(0.5).sample(5000, rng=1), k=2000).round(1).tolist()
    [0.5]
    """
    rho = negative("rho", rho)
    if not -1e3 <= rho <= -1e-3:
        raise ValueError(
            f"rho must lie between -1000 and -0.001, or rounding swamps the formula; got {rho:g}"
        )
    tail = x.tail(q)
    hill = hill_path(tail)
    log_order = np.log(-rho / hill)
    band = np.floor(log_order / BAND)
    band[ties_with_top(tail)[..., 1:]] = np.nan
    if k is not None:
        band[..., ~np.isin(tail.ranks, tail.levels(k))] = np.nan
    mean = np.full_like(hill, np.nan)
    for each in np.unique(band[np.isfinite(band)]):
        places = np.nonzero(band == each)
        mean[places] = _interpolated(tail, places, log_order[places])
    factor = (1 - 2 * rho) * (1 - rho) ** 2 / rho**3
    return defined(tail, hill * (1 - factor * (mean - 1 / (1 - rho))), k, TIED)
