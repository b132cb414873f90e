"""Weissman's value-at-risk and its PORT version, on top of any estimator of the index."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import Floats, choice, tail_probability
from evtcore._docstrings import shared
from evtcore.estimators.interface import (
    Estimator,
    accepts,
    as_path,
    batch_form,
    bound,
    path_estimator,
)
from evtcore.estimators.moments import hill
from evtcore.sample import Sample, Tail

CONVENTIONS = ("weissman", "kth", "plotting")


def _own_index(estimator: Estimator, x: Sample, tail: Tail) -> Floats:
    """Call a user's function on each sample: with q if it takes q, else on the excesses."""
    rows = np.atleast_2d(x.values)
    paths = np.empty((len(rows), x.n - 1))
    for path, row, shift in zip(paths, rows, tail.shift.ravel(), strict=True):
        if tail.q is None:
            result = estimator(row.copy())
        elif accepts(estimator, "q"):
            result = estimator(row.copy(), q=tail.q)
        else:
            result = estimator(row[row > shift] - shift)
        path[:] = as_path(result, x.n - 1)
        if np.ndim(result) == 0:
            raise ValueError(
                "the estimator returned one number, but a VaR needs the k to extrapolate "
                "from; return a Series indexed by k, as pd.Series([xi], index=[k])"
            )
    return tail.masked(paths[:, : tail.width - 1].reshape(*tail.size.shape[:-1], -1))


@path_estimator
@shared
def value_at_risk(
    x: Sample,
    prob: float,
    *,
    estimator: Estimator = hill,
    q: float | None = None,
    k: ArrayLike | None = None,
    convention: str = "weissman",
) -> Floats:
    r"""The value exceeded with probability ``prob``, extrapolated from each k.

    :math:`(X_{(k+1)} - s)\, r^{\hat\xi(k)} + s`, where :math:`r = k/(n\,\text{prob})`, s is the
    PORT threshold or 0, and n is the size of the whole sample. It is due to Weissman (1978), and
    under PORT to Araújo Santos et al. (2006): equations (1.7) and (1.14) of Figueiredo et al.
    (2017).

    Whatever the estimator, the tail is a Pareto one. For an index that may be near 0 or negative,
    as that of :func:`moment` or :func:`pwm` often is, this VaR is too low: use
    :func:`gp_value_at_risk`.

    Parameters
    ----------
    $x
    $prob
    estimator : callable, default :func:`hill`
        Any estimator of the index, or a ``functools.partial`` of one; a q that the partial fixes
        also sets s. Your own function gets the sorted data, and ``q`` if it takes one (if not, it
        gets the excesses). It returns a Series indexed by k, or an array from k = 1. A q hidden
        inside a lambda cannot be seen, so give it here.
    $q
    $k
    convention : {"weissman", "kth", "plotting"}, default "weissman"
        "weissman" is the formula above. "kth" extrapolates from :math:`X_{(k)}` instead, which is
        what the tables of Figueiredo et al. (2017) fit. "plotting" puts (k+1)/(n+1) in place of
        k/n.

    Returns
    -------
    $path
        The VaR is in the unit of the data.

    See Also
    --------
    Fit.value_at_risk : One number, with k chosen for you.

    References
    ----------
    $[weissman]

    $[araujo-santos]

    $[port-mop-var]

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.value_at_risk([1, 2, 4, 8], 0.05, k=1).round(3).tolist()
    [12.205]
    """
    prob = tail_probability("prob", prob)
    choice("convention", convention, CONVENTIONS)
    if not callable(estimator) or accepts(estimator, "prob"):
        raise ValueError(f"estimator must estimate the index, as hill does; got {estimator!r}")
    if bound(estimator, "k") is not None:
        raise ValueError("give k to value_at_risk itself, not to its estimator")
    fixed = bound(estimator, "q")
    if fixed is not None and q is not None and fixed != q:
        raise ValueError(f"q={q} contradicts the estimator's q={fixed}; give q once")
    tail = x.tail(fixed if q is None else q)
    formula = batch_form(estimator)
    xi = formula(x, q=tail.q, k=k) if formula else tail.select(_own_index(estimator, x, tail), k)
    extra = int(convention == "plotting")
    log_share = tail.math.log((tail.levels(k) + extra) / (x.n + extra))
    distance, first = log_share - np.log(prob), int(convention != "kth")
    path = tail.math.exp(xi * distance)
    path *= tail.select(tail.values[..., first : first + tail.width - 1], k)
    if tail.q is not None:
        path += tail.shift
    return path
