"""The numbers behind ``Fit.summary``."""

import contextlib
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from evtcore._observed.censored import Censored
from evtcore._observed.counted import MOST_WRITTEN_OUT, in_full
from evtcore.estimators._undefined import collecting
from evtcore.estimators.baselines import ESTIMATORS, root_k
from evtcore.estimators.quantiles import value_at_risk
from evtcore.fit import _arguments as check, _questions as ask
from evtcore.fit._clusters import Clusters
from evtcore.fit._summary import Answers, Estimate, Rival, Row, Summary, summarise
from evtcore.fit._tails import FittedTail
from evtcore.sample import Sample
from evtcore.selection import Fixed, Posterior

Ask = Callable[..., ask.Question]
Asked = tuple[str, str, list[tuple[str, ask.Question]]]  # two headings, and each row's question


def _plain(number: float) -> str:
    return f"{float(number):.12g}"


def exceedances(question: Ask, levels: ArrayLike) -> Asked:
    """The table of the probabilities of exceeding some levels."""
    rows = [(level, question(level)) for level in check.listed(levels)]
    return "Level", "Probability of exceeding", [(_plain(level), each) for level, each in rows]


def return_levels(
    question: Ask, periods: ArrayLike, per_year: float | None, from_dates: float | None
) -> Asked:
    """The table of the return levels."""
    rows = [(years, question(per_year, years)) for years in check.listed(periods)]
    rate = f" of {check.rate(per_year, from_dates):.5g} values" if rows else ""
    return f"Years{rate}", "Return level", [(_plain(years), each) for years, each in rows]


def layers(question: Ask, terms: Sequence[tuple[float, float]]) -> Asked:
    """The table of the expected losses to layers."""
    pairs = np.array(terms, dtype=object)
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError("layers must be pairs of a retention and a limit, as in [(10, 40)]")
    rows = [(retention, limit, question(retention, limit)) for retention, limit in pairs]
    named = [(f"{_plain(limit)} xs {_plain(retention)}", each) for retention, limit, each in rows]
    return "Layer", "Expected loss per value", named


def _rivals(sample: Sample, used: int, probs: Sequence[float]) -> list[Rival]:
    """The papers' estimators, if they have an answer. They speak only beyond their level."""
    k, rivals = root_k(used), []
    for name, estimator in ESTIMATORS.items():
        with contextlib.suppress(ValueError), collecting():
            xi = estimator(sample, k=k).item()
            var = [
                value_at_risk(sample, prob, estimator=estimator, k=k).item()
                if prob <= k / sample.n
                else math.nan
                for prob in probs
            ]
            rivals.append(Rival(name, xi, var))
    return rivals


def _circumstances(tail: FittedTail, clusters: Clusters) -> dict[str, str]:
    """The lines that only some fits have."""
    data, found, lines = tail.sample, tail.found, {}
    if isinstance(found, Fixed):
        scale = "" if found.scale is None else f", scale {found.scale:.4g}"
        lines["Tail"] = f"above the threshold {found.threshold:.10g}{scale}"
    if isinstance(data, Censored):
        lines["Bounds"] = (
            f"{len(data.bounds)} values ({len(data.bounds) / data.n:.1%}) are censored; the "
            "answers are for their full size"
        )
    if clusters.inflation > 1:
        lines["Order"] = (
            f"extremes cluster: extremal index {clusters.extremal_index:.2f}, "
            f"variance inflated {clusters.inflation:.1f} times"
        )
    elif clusters.arranged:
        lines["Order"] = "the rows look sorted, grouped by size or trending; taken as independent"
    return lines


def report(
    tail: FittedTail,
    clusters: Clusters,
    probs: Sequence[float],
    level: float,
    asked: Sequence[Asked],
    *,
    name: str | None,
    select: str,
    warnings: Sequence[str],
) -> Summary:
    """Answer every question, and have the answers laid out."""

    def estimate(question: ask.Question) -> Estimate:
        return Estimate(question(0), *ask.limits(question, level))

    data, found = tail.sample, tail.found
    rows = [
        Row(p, estimate(partial(tail.quantile, p)), estimate(partial(ask.shortfall, tail, p)))
        for p in probs
    ]
    rivals, too_large = [], False
    if isinstance(found, Posterior) and not isinstance(data, Censored):
        too_large = data.n > MOST_WRITTEN_OUT
        rivals = [] if too_large else _rivals(in_full(data), found.size, probs)
    return summarise(
        found,
        rows,
        [
            Answers(what, answer, [(label, estimate(question)) for label, question in questions])
            for what, answer, questions in asked
            if questions
        ],
        name=name,
        n=data.n,
        select=select,
        interval=tail.interval(level),
        intervals=tail.intervals,
        level=level,
        circumstances=_circumstances(tail, clusters),
        warnings=warnings,
        rivals=rivals,
        too_large=too_large,
    )
