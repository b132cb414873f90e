"""The k that minimises the asymptotic mean squared error, with estimates plugged in."""

from dataclasses import dataclass

import numpy as np

from evtcore import asymptotics
from evtcore._docstrings import shared
from evtcore._observed.base import Observed
from evtcore.estimators.reduced_bias import best_order, pilot_index
from evtcore.estimators.second_order import SecondOrder, as_level, second_order
from evtcore.sample import Sample
from evtcore.selection.candidates import NAMES, Candidate
from evtcore.selection.choice import Choice
from evtcore.selection.options import Options


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class PlugIn(Choice):
    """The outcome of ``select="plugin"``.

    Its k minimises the asymptotic mean squared error, with estimates in place of xi, rho and beta.

    Attributes
    ----------
    $choice
    second_order : SecondOrder
        The estimates of rho and beta that set k.

    References
    ----------
    $[hall]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="plugin").details
    >>> details.k, round(details.second_order.rho, 1)
    (141, -1.0)
    """

    second_order: SecondOrder


def plugin(x: Sample, estimator: str, p: float | None, q: float | None) -> PlugIn:
    """Corrected Hill has no such k without third-order parameters, and takes Hill's."""
    parameters, tail = second_order(x, q=q), x.tail(q)
    pilot = pilot_index(tail, parameters).item()
    if p is None:
        p = best_order(tail, parameters).item() if estimator == "mop" else 0.0
    if p * pilot >= 0.5:
        raise ValueError(f"p={p:g} has no optimal k: it must be below 1/(2 xi) = {0.5 / pilot:.3g}")
    limit = asymptotics.mop(pilot, parameters.rho, p)
    best = asymptotics.optimal_level(limit, tail.width, pilot, parameters.beta, parameters.rho)
    k = as_level(tail, np.atleast_1d(best)).item()
    return PlugIn(
        method=f"{NAMES[estimator]}, k by plug-in",
        second_order=parameters,
        **Candidate(estimator, p, q, parameters).at(x, k, "plugin"),
    )


def choose(data: Observed, options: Options) -> PlugIn:
    """The rule, as ``fit`` calls it."""
    estimator = options.estimator or "corrected_hill"
    return plugin(data.as_sample(), estimator, options.p, options.one_q())
