"""``fit(x, k=...)``: an estimate at the level that the user chose."""

from dataclasses import dataclass

import numpy as np

from evtcore._observed.censored import Censored
from evtcore.estimators.censored import censored_path
from evtcore.estimators.likelihood import gp_fit
from evtcore.estimators.moments import mop
from evtcore.estimators.reduced_bias import best_order, corrected_hill
from evtcore.estimators.second_order import second_order
from evtcore.sample import Sample
from evtcore.selection.candidates import NAMES
from evtcore.selection.choice import Choice

ESTIMATORS = (*NAMES, "gp")
FEWEST_GP = 10  # excesses: two parameters need some, and their likelihood's region a boundary


@dataclass(frozen=True, kw_only=True, eq=False)
class Fixed(Choice):
    """The outcome of ``fit(x, k=...)``.

    Attributes
    ----------
    threshold : float
        The (k+1)-th largest value.
    scale : float or None
        That of the generalised Pareto law of the excesses, for ``estimator="gp"``.
    """

    threshold: float
    scale: float | None = None


def _generalised_pareto(x: Sample, k: int) -> Fixed:
    k = int(np.count_nonzero(x.values[:k] > x.values[k]))  # excesses of 0 would raise the index
    if k < FEWEST_GP:
        raise ValueError(
            f"estimator='gp' needs at least {FEWEST_GP} values above the threshold, and there are "
            f"{k}; take a larger k"
        )
    excesses = x.values[: k + 1] - x.values[k]
    found = gp_fit(1 + excesses / excesses[0], k=k).iloc[0]
    if found["reason"]:
        raise ValueError(
            f"the generalised Pareto likelihood has no maximum at k={k}: the excesses are too few "
            "or tied, or end abruptly as at a cap; try another k, or leave k out"
        )
    return Fixed(
        method="generalised Pareto, k as given",
        xi=float(found["xi"]),
        k=k,
        q=None,
        size=x.n,
        threshold=float(x.values[k]),
        scale=float(found["scale"] * excesses[0]),
    )


def fixed(x: Sample | Censored, k: int, estimator: str, p: float | None, q: float | None) -> Fixed:
    """Estimate from the k largest values. Censored ones take only Hill's estimator."""
    sample = x.recorded if isinstance(x, Censored) else x
    if k >= sample.n:
        raise ValueError(
            f"k={k} is out of range: it counts the values above the threshold, so it runs up to "
            f"{sample.n - 1}. For a threshold u, pass k=(x > u).sum()"
        )
    threshold = float(sample.values[k])
    if threshold == sample.values[0]:
        raise ValueError(f"the {k + 1} largest values are all {threshold:g}; take a larger k")
    if estimator == "gp":
        return _generalised_pareto(sample, k)
    if q is None and threshold <= 0:
        raise ValueError(
            f"the threshold at k={k} is {threshold:g}, and {NAMES[estimator]} needs a positive "
            "one; take a smaller k, a PORT level q, or estimator='gp'"
        )
    tail = sample.tail(q)
    tail.levels(k)
    if isinstance(x, Censored):
        if not x.known[:k].any():
            raise ValueError(f"the {k} largest values are all censored; take a larger k")
        name, xi = "censored Hill", censored_path(x, q)[k - 1]
    elif estimator == "corrected_hill":
        name, xi = NAMES[estimator], corrected_hill.batch(x, q=q, k=k).item()
    else:
        if estimator == "mop" and p is None:
            p = best_order(tail, second_order(x, q=q)).item()
        name, xi = NAMES[estimator], mop.batch(x, p or 0.0, q=q, k=k).item()
    if not 0 < xi < np.inf:
        raise ValueError(f"{name} at k={k} is {xi:.3g}, which no heavy tail has; try another k")
    return Fixed(
        method=f"{name}, k as given",
        xi=float(xi),
        k=k,
        q=q,
        p=p or 0.0,
        size=tail.width,
        threshold=threshold,
    )
