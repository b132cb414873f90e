"""The kernel estimator, whose polynomial kernels let running sums give every bandwidth."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._observed.ties import ties_with_top
from evtcore.asymptotics.rivals import KERNEL_ALPHA, kernel_shape
from evtcore.estimators._undefined import TIED, defined
from evtcore.estimators.interface import path_estimator
from evtcore.estimators.moments import power_sums
from evtcore.sample import Sample


@path_estimator
@shared
def kernel(
    x: Sample, kernel: str = "biweight", *, q: float | None = None, k: ArrayLike | None = None
) -> Floats:
    r"""The kernel estimator of Groeneboom et al. (2003), for an index of any sign.

    With :math:`D_i = \ln (X_{(i)}/X_{(i+1)})`, :math:`u_i = i/(k+1)` and sums over :math:`i \le k`,

    .. math:: \sum u_i K(u_i) D_i - 1
        + \frac{\sum \frac{d}{du}\bigl[u^{1+\alpha} K(u)\bigr]_{u_i} D_i}
        {\sum u_i^\alpha K(u_i) D_i}.

    The paper has a free bandwidth and any :math:`\alpha > 1/2`. Here the bandwidth is (k+1)/m, for
    m positive values or excesses, and :math:`\alpha = 0.6`, as in the package tailestim. The path
    is smooth, since a spacing enters with the weight 0. It is NaN where the top k + 1 values are
    equal.

    Parameters
    ----------
    $x
    kernel : {"biweight", "triweight"}, default "biweight"
        :math:`K(u) = \frac{15}{8} (1 - u^2)^2` or :math:`\frac{35}{16} (1 - u^2)^3`.
    $q
    $k

    Returns
    -------
    $path

    References
    ----------
    Groeneboom et al. (2003). Kernel-type estimators for the extreme value index. *Annals of
    Statistics* 31, 1956-1995.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.kernel(ev.models.GP(0.5).sample(5000, rng=1), k=2000).round(1).tolist()
    [0.5]
    """
    power, height = kernel_shape(kernel)
    tail = x.tail(q)
    # (k+1)^2 (1 - u_i^2) is the sum of the steps 2j + 1, for j from i to k.
    end = tail.ranks + 1
    steps = tail.ranks + end
    path = power_sums(np.cumsum(tail.spacings, axis=-1), steps, power)[-1]
    path *= height / end
    end *= end
    for _ in range(power):
        path /= end
    tilted = tail.spacings * tail.math.exp((KERNEL_ALPHA - 1) * np.log(tail.ranks))
    *_, lower, upper = power_sums(np.cumsum(tilted, axis=-1, out=tilted), steps, power)
    # The ratio follows from u K' = 2 power (K - K / (1 - u^2)).
    path += KERNEL_ALPHA + 2 * power * (1 - end * lower / upper)
    path[ties_with_top(tail)[..., 1:]] = np.nan
    return defined(tail, path, k, TIED)
