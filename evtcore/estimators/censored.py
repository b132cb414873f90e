"""Hill's estimator for data in which some values are only lower bounds."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import Floats
from evtcore._docstrings import shared
from evtcore._observed.base import Observed
from evtcore._observed.censored import Censored, flagged
from evtcore.estimators._undefined import as_explained_path
from evtcore.estimators.moments import hill_path


def censored_path(data: Observed, q: float | None) -> Floats:
    """The estimate at every k; with nothing censored, exactly Hill's."""
    tail = data.as_sample().tail(q)
    known = data.uncensored(tail.levels(None))
    return hill_path(tail) * (tail.ranks / np.where(known > 0, known, np.nan))


@shared
def censored_hill(
    x: ArrayLike, censored: ArrayLike, *, q: float | None = None, k: ArrayLike | None = None
) -> pd.Series:
    r"""Hill's estimator, divided by the uncensored share of the k largest values.

    It is due to Beirlant et al. (2007). With that share :math:`p`, its variance is about
    :math:`\xi^2/(pk)`. It is NaN where all k are censored. It assumes that where a value is cut
    off says nothing more about its true size. A bound ranks above a known value that ties with it,
    as in the Kaplan-Meier estimate, so the order of the rows does not matter. Bounds that tie with
    the threshold, as at a policy limit, change nothing. Known values that tie with it count as
    excesses of zero, as in :func:`hill`.

    Parameters
    ----------
    x : array_like
        The values as recorded.
    censored : array_like of bool
        True where the true value is only known to be at least the recorded one.
    $q
        The PORT threshold is a quantile of the recorded values.
    $k

    Returns
    -------
    pandas.Series
        The estimates, indexed by k.

    References
    ----------
    $[beirlant-2007]

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as ev
    >>> claims = ev.models.Pareto(0.5).sample(20_000, rng=1)
    >>> paid = np.minimum(claims, 10)
    >>> print(f"{ev.hill(paid)[1000]:.1f} {ev.censored_hill(paid, claims > 10)[1000]:.1f}")
    0.4 0.5
    """
    data = Censored(*flagged(x, censored))
    path = data.recorded.tail(q).select(censored_path(data, q), k)
    return as_explained_path("censored_hill", path, k, "no uncensored value")
