"""``fit(x, k=...)``: an estimate at the k that the user chose."""

from dataclasses import dataclass

import numpy as np

from evtcore._compat import old_names
from evtcore._docstrings import shared
from evtcore._messages import either, option
from evtcore._observed.base import Observed
from evtcore._observed.runs import count_above
from evtcore._tails.base import FittedTail
from evtcore._tails.gen_pareto import GenParetoTail
from evtcore.estimators.censored import censored_path
from evtcore.estimators.likelihood import gp_fit
from evtcore.estimators.moments import mop
from evtcore.estimators.reduced_bias import best_order, corrected_hill
from evtcore.estimators.second_order import second_order
from evtcore.sample import Sample
from evtcore.selection.choice import Choice
from evtcore.selection.options import Options
from evtcore.selection.rules import NAMES

__getattr__ = old_names(__name__)

FEWEST_GP = 10  # excesses: two parameters need some, and their likelihood's region a boundary


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Fixed(Choice):
    """The outcome of ``fit(x, k=...)``.

    Attributes
    ----------
    $choice
    threshold : float
        The (k+1)-th largest value.
    scale : float or None
        The scale of the generalised Pareto law of the excesses, for ``estimator="gp"``.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, k=100, estimator="gp").details
    >>> round(details.threshold, 1), round(details.scale, 1)
    (3.1, 1.6)
    """

    threshold: float
    scale: float | None = None

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """The generalised Pareto tail if that was fitted, and otherwise Weissman's.

        :meta private:
        """
        if self.scale is None:
            return super().tail(data, inflation)
        return GenParetoTail(data, self, inflation, scale=self.scale)

    def summary_lines(self) -> dict[str, str]:
        """The threshold, and the scale if there is one.

        :meta private:
        """
        scale = "" if self.scale is None else f", scale {self.scale:.4g}"
        return {"Tail": f"above the threshold {self.threshold:.10g}{scale}"}


def _generalised_pareto(x: Sample, k: int) -> Fixed:
    k = count_above(x.values, x.values[k])  # excesses of 0 would raise the index
    if k < FEWEST_GP:
        raise ValueError(
            f"{option('estimator', 'gp')} needs at least {FEWEST_GP} values above the threshold, "
            f"and there are {k}; take a larger {option('k')}"
        )
    excesses = x.values[: k + 1] - x.values[k]
    estimate = gp_fit(1 + excesses / excesses[0], k=k).iloc[0]
    if estimate["reason"]:
        raise ValueError(
            f"the generalised Pareto likelihood has no maximum at {option('k', k)}: the excesses "
            f"are too few or tied, or end abruptly as at a cap; try another {option('k')}, or "
            f"leave {option('k')} out"
        )
    return Fixed(
        method="generalised Pareto, k as given",
        xi=float(estimate["xi"]),
        k=k,
        q=None,
        size=x.n,
        threshold=float(x.values[k]),
        scale=float(estimate["scale"] * excesses[0]),
    )


def _threshold(x: Sample, k: int) -> float:
    if k >= x.n:
        raise ValueError(
            f"{option('k', k)} is out of range: it counts the values above the threshold, so it "
            f"runs up to {x.n - 1}{either('. For a threshold u, pass k=(x > u).sum()', '')}"
        )
    if x.values[k] == x.values[0]:
        raise ValueError(
            f"the {k + 1} largest values are all {x.values[k]:g}; take a larger {option('k')}"
        )
    return float(x.values[k])


def at_k(data: Observed, k: int, estimator: str, p: float | None, q: float | None) -> Fixed:
    """Estimate from the k largest values. Censored ones take only Hill's estimator."""
    x = data.as_sample()
    threshold = _threshold(x, k)
    if estimator == "gp":
        return _generalised_pareto(x, k)
    name = data.hill_name if estimator == "hill" else NAMES[estimator]
    if q is None and threshold <= 0:
        raise ValueError(
            f"the threshold at {option('k', k)} is {threshold:g}, and {name} needs a positive "
            f"one; take a smaller {option('k')}{either(', a PORT quantile q,', '')} or "
            f"{option('estimator', 'gp')}"
        )
    tail = x.tail(q)
    if not data.uncensored(tail.levels(k)).item():
        raise ValueError(f"the {k} largest values are all censored; take a larger {option('k')}")
    if estimator == "hill":
        xi = float(censored_path(data, q)[k - 1])
    elif estimator == "corrected_hill":
        xi = corrected_hill.batch(x, q=q, k=k).item()
    else:
        p = best_order(tail, second_order(x, q=q)).item() if p is None else p
        xi = mop.batch(x, p, q=q, k=k).item()
    if not 0 < xi < np.inf:
        raise ValueError(
            f"{name} at {option('k', k)} is {xi:.3g}, which no heavy tail has; try another "
            f"{option('k')}"
        )
    return Fixed(
        method=f"{name}, k as given",
        xi=xi,
        k=k,
        q=q,
        p=p or 0.0,
        size=tail.width,
        threshold=threshold,
    )


def choose(data: Observed, options: Options) -> Fixed:
    """The estimate, as ``fit`` calls for it."""
    assert options.k is not None
    return at_k(data, options.k, options.estimator or "hill", options.p, options.one_q())
