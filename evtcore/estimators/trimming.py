"""Hill's estimator for a tail whose very top is not Pareto: it has outliers, or is cut off."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, integer
from evtcore._docstrings import shared
from evtcore._observed.ties import ties_with_top
from evtcore.estimators._undefined import TIED, defined
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.moments import hill_path
from evtcore.sample import Sample

ROUNDING = 1e-10  # ties can put H exactly at half the range, and rounding then just below it


@path_estimator
@shared
def trimmed_hill(
    x: Sample, r: int = 1, *, q: float | None = None, k: ArrayLike | None = None
) -> Floats:
    r"""The trimmed Hill estimator of Bhattacharya et al. (2019), which ignores the top r values.

    :math:`\frac1{k-r} \sum_{r < i \le k} i \ln (X_{(i)}/X_{(i+1)})`, for k > r. It leaves out the
    first r scaled log-spacings, and so is unbiased on a Pareto tail, as Hill's estimator is not
    once those values are deleted.

    Parameters
    ----------
    $x
    r : int, default 1
        How many of the largest values to distrust; 0 gives :func:`hill`. The paper also chooses r
        from the data, and we do not.
    $q
    $k

    Returns
    -------
    $path

    References
    ----------
    Bhattacharya et al. (2019). Data-adaptive trimming of the Hill estimator and detection of
    outliers in the extremes of heavy-tailed data. *Electronic Journal of Statistics* 13, 1872-1925.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.trimmed_hill([1, 2, 4, 8000], k=3).round(4).tolist()
    [1.7329]
    """
    r = integer("r", r, 0)
    tail = x.tail(q)
    tail.require(r + 2, f"trimming r={r} values")
    path = np.empty_like(tail.spacings)
    kept = tail.spacings[..., r:]
    path[..., r:] = np.cumsum(kept, axis=-1) / tail.ranks[: kept.shape[-1]]
    return defined(tail, path, k, TIED, first=r + 1)


def _rate(mean: Floats) -> Floats:
    """The z > 0 at which an exponential law of rate z, cut off at 1, has this mean.

    The mean is 1/z - 1/(e^z - 1). Newton's method starts within 5%, so four steps settle it.
    Near a mean of 1/2 the two terms cancel, and the series of the root takes over.
    """
    y = 1 - 2 * mean
    z = y * (3 - y * y) / (2 * mean * (1 - mean))
    for _ in range(4):
        whole, cut = 1 / z, 1 / np.expm1(z)
        z += (whole - cut - mean) / (whole * whole - cut * (1 + cut))
    near = y < 0.01
    small = y[near]
    z[near] = np.where(small > ROUNDING, small, np.nan) * np.polyval([594 / 175, 3.6, 6], small**2)
    return z


@path_estimator
@shared
def truncated_hill(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The index of a Pareto tail that may be cut off at an unknown end, of Aban et al. (2006).

    With :math:`R = \ln (X_{(1)}/X_{(k+1)})`, it is the positive root of
    :math:`H(k) = \xi - R/(e^{R/\xi} - 1)`; Beirlant et al. (2016) give its theory. The root exists
    only if :math:`0 < H(k) < R/2`. Elsewhere, and so always at k = 1 and 2, the estimate is NaN.
    It grows without bound as H(k) nears R/2, which is common at a small k.

    The index is that of the tail before it was cut off. :func:`value_at_risk` knows of no end, and
    with this estimator it overstates a truncated tail.

    The roots at all k are found together, in four Newton steps, so a whole path takes linear time:
    about four times that of Hill's.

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
    Aban et al. (2006). Parameter estimation for the truncated Pareto distribution. *Journal of the
    American Statistical Association* 101, 270-277.

    Beirlant et al. (2016). Tail fitting for truncated and non-truncated Pareto-type distributions.
    *Extremes* 19, 429-462.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Pareto(1).sample(200_000, rng=1)
    >>> cut = x[x < 50]
    >>> ev.hill(cut, k=50_000).round(1).tolist()
    [0.8]
    >>> ev.truncated_hill(cut, k=50_000).round(1).tolist()
    [1.0]
    """
    tail = x.tail(q)
    tail.require(4, "the truncated Hill estimator")
    span = np.where(ties_with_top(tail), np.nan, -tail.logs)[..., 1:]
    return defined(tail, span / _rate(hill_path(tail) / span), k, "no positive root", first=3)
