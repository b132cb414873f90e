"""The mean excess, by which a threshold is chosen."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore.estimators.interface import path_estimator
from evtcore.sample import Sample


def mean_excess_path(ordered: Floats) -> Floats:
    """The mean excess at every k. Lowering the threshold adds one step to every excess."""
    ranks = np.arange(1, ordered.shape[-1])
    return np.cumsum((ordered[..., :-1] - ordered[..., 1:]) * ranks, axis=-1) / ranks


@path_estimator
@shared
def mean_excess(x: Sample, *, q: float | None = None, k: ArrayLike | None = None) -> Floats:
    r"""The mean amount by which the k largest values exceed the (k+1)-th, in the data's unit.

    Above a threshold from which the tail is generalised Pareto with :math:`\xi < 1`, it follows a
    line against the threshold, of slope :math:`\xi/(1 - \xi)`. :meth:`Fit.plot_mean_excess` draws
    it. ``q`` changes only how far k can go.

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
    $[coles]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.mean_excess([1, 2, 4, 8]).round(2).tolist()
    [4.0, 4.0, 3.67]
    """
    tail = x.tail(q)
    return tail.select(tail.masked(mean_excess_path(tail.values)), k)
