"""Two estimators that start from Hill's, and repair it for an index of any sign."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._observed.ties import ties_with_top
from evtcore.estimators._undefined import TIED, defined
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.moments import hill_path, mean_excess, mop_path
from evtcore.sample import Sample


@path_estimator
@shared
def generalized_hill(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The generalised Hill estimator of Beirlant et al. (1996), for an index of any sign.

    It is Hill's formula applied to :math:`UH_j = X_{(j+1)} H(j)` in place of the data:
    :math:`\frac1k \sum_{j \le k} \ln (UH_j / UH_{k+1})`, for k up to m - 2, with m the number of
    positive values or excesses. This is ``genHill`` of the R package ReIns; mev and evt0 have other
    variants. If the two largest values are equal, :math:`UH_1 = 0` and the whole path is NaN.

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
    Beirlant et al. (1996). Excess functions and estimation of the extreme-value index. *Bernoulli*
    2, 293-318.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.generalized_hill([1, 2, 4, 8]).round(4).tolist()
    [0.2877, 0.5493, nan]
    """
    tail = x.tail(q)
    logs = np.log(hill_path(tail))
    logs += tail.logs[..., 1:]
    logs[ties_with_top(tail)[..., 1:]] = np.nan
    path = np.cumsum(logs, axis=-1)
    path /= tail.ranks
    path[..., :-1] -= logs[..., 1:]
    path[..., -1] = np.nan
    return defined(tail, path, k, "the two largest values are equal", spare=1)


@path_estimator
@shared
def mixed_moment(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The mixed moment estimator of Fraga Alves et al. (2009), for an index of any sign.

    With :math:`L = 1 - \frac1k \sum_{i \le k} X_{(k+1)}/X_{(i)}` and
    :math:`\varphi = (H(k) - L)/L^2`, it is :math:`(\varphi - 1)/(1 + 2\min(\varphi - 1, 0))`. On a
    heavy tail it has the limit law of :func:`port_ml`, with no equation to solve. It is NaN where
    the top k + 1 values are equal.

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
    Fraga Alves et al. (2009). The mixed moment estimator and location invariant alternatives.
    *Extremes* 12, 149-185.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.mixed_moment([1, 2, 4, 8], k=3).round(4).tolist()
    [0.3512]
    """
    tail = x.tail(q)
    if tail.logs[..., -1].min() < -600:  # the ratios would overflow
        harmonic = mop_path(tail, -1.0)
    else:  # the same mean of order -1, with all its digits where the top values are close
        harmonic = mean_excess(tail, tail.math.expm1(-tail.logs), -1.0, -1.0)
    mean = 1 / (1 + 1 / harmonic)
    excess = (hill_path(tail) - mean) / mean**2 - 1
    # phi > 1/2 for any data, so a divisor that is not positive comes from rounding.
    divisor = np.clip(1 + 2 * excess, 0, 1)
    divisor[ties_with_top(tail)[..., 1:]] = np.nan
    return defined(tail, excess / divisor, k, TIED)
