"""From a model's local index to its quantiles, and their standard errors.

A quantile is held as its *rise*: how far ln(quantile - origin) lies above that of the first order
statistic used. Models are along the first axis, and cells or their edges along the last.
"""

import numpy as np

from evtcore._checks import Floats
from evtcore.selection.bayes.laplace import Laplace

STRETCH = 2.0  # of depth: about as far as the top values lie from their expected depths
CALIBRATION = 1.1  # of standard errors: real tails have lumps, which no smooth curve foresees


def growth(rise: Floats, share: Floats) -> Floats:
    """The log of a quantile's excess over the median, in multiples of the first value's.

    ``rise`` is the same from a model's origin, and ``share`` the first value's excess over the
    median as a share of that over the origin.
    """
    return rise + np.log(np.maximum(np.exp(-rise) - np.expm1(-rise) / share, 1e-300))


def quantile_curves(
    fitted: Laplace, slopes: Floats, edges: Floats, precision: float
) -> tuple[Floats, Floats]:
    """The rise at each of the ``edges``, and its standard error.

    The rise across a cell of the data is known. What the local index tells is the depth that it
    takes: the rise over the index. So the curve passes through the observed values, as it must
    where a bounded tail crowds them together. Beyond them the depth is given, and the rise is the
    index times the depth. ``precision`` is that of the depth of the first edge.
    """
    seen, covariance = slopes.shape[1], fitted.covariance[:, :-1, :-1]
    index = np.exp(fitted.mean[:, :-1])
    index[:, seen:] *= np.exp(covariance.diagonal(axis1=1, axis2=2)[:, seen:] / 2)  # its mean
    width = np.tile(np.diff(edges), (len(index), 1))
    width[:, :seen] *= slopes / index[:, :seen]
    starts = (width.cumsum(axis=1) - width)[:, None]
    width[:, -1] = np.inf

    def crossed(depth: Floats) -> Floats:
        """How much of each cell lies before each depth."""
        return np.clip(depth[:, None] - starts, 0, width[:, None])

    depth = edges - edges[0]
    before, earlier = crossed(depth), np.maximum(depth - STRETCH, 0)
    rise, earlier_rise = (np.einsum("mec,mc->me", x, index) for x in (before, crossed(earlier)))
    # An error in the depth moves a quantile along the curve, whose slope is taken over a stretch.
    slope = np.c_[index[:, 0], (rise - earlier_rise)[:, 1:] / (depth - earlier)[1:]]
    gradient = before  # of the rise, in the log local index of each cell
    gradient[:, :, :seen] *= slope[:, :, None]
    gradient[:, :, seen:] *= index[:, None, seen:]
    variance = np.einsum("mec,mec->me", gradient @ covariance, gradient) + slope**2 / precision
    return rise, CALIBRATION * np.sqrt(variance)
