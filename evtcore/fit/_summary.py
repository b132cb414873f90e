"""What ``Fit.summary`` says: its facts, its tables of answers, and its notes."""

import contextlib
import math
from collections.abc import Iterator, Sequence

import pandas as pd

from evtcore._messages import Diagnostic
from evtcore._observed.counted import MOST_WRITTEN_OUT
from evtcore._tails.base import FittedTail
from evtcore.estimators._undefined import collecting
from evtcore.estimators.baselines import ESTIMATORS, root_k
from evtcore.estimators.quantiles import value_at_risk
from evtcore.fit._frame import Question, rows_of
from evtcore.fit._layout import Cells, Summary, laid_out, number, printable
from evtcore.fit._risk import Estimate

NO_MEAN = "the {} is infinite: with xi >= 1 the tail has no mean"


def _cells(answer: Estimate, like: Estimate) -> list[str]:
    """An answer and its interval, with the digits that the interval of ``like`` calls for."""
    estimate, lower, upper = (number(each, like.upper - like.lower) for each in answer)
    return [estimate, f"({lower}, {upper})"]


class Report:
    """The frame of a fit's answers to some questions, put into words."""

    def __init__(
        self, tail: FittedTail, frame: pd.DataFrame, questions: Sequence[Question], level: float
    ) -> None:
        self._tail, self._frame, self._questions = tail, frame, questions
        self._interval = f"{100 * level:g}% interval"
        self._probs = [prob for (prob,) in self._terms("value_at_risk")]
        (self._xi,), self._var = rows_of(frame, "xi"), rows_of(frame, "value_at_risk")
        self._shortfalls = rows_of(frame, "expected_shortfall")
        self._wants_baselines = tail.shows_baselines and not len(tail.data.bounds)

    def _terms(self, method: str) -> list[tuple[float, ...]]:
        return [each.terms for each in self._questions if each.method == method]

    def _facts(self, name: str | None, select: str) -> dict[str, str]:
        choice, n, (xi, lower, upper) = self._tail.choice, self._tail.data.n, self._xi
        order = f", p = {choice.p:.3g}" if choice.p else ""
        return {
            "Data": f"{printable(name or 'unnamed')}: {n} values, {choice.size} used",
            "Method": f"{choice.method} (select={select})",
            "Level": f"k = {choice.k}, q = {choice.q}{order}",
            "Index": f"xi = {xi:.3f}, {self._interval} ({lower:.3f}, {upper:.3f})",
            "Limits": self._tail.intervals,
        }

    def _tables(self, per_year: float | None) -> Iterator[Cells]:
        rows = zip(self._probs, self._var, self._shortfalls, strict=True)
        yield [
            ["Probability", "VaR", self._interval, "Expected shortfall", self._interval],
            *([f"{prob:g}", *_cells(var, var), *_cells(mean, var)] for prob, var, mean in rows),
        ]
        years = f"Years of {per_year:.5g} values" if per_year else ""
        for method, asked, form, answer in [
            ("exceedance", "Level", "{:.12g}", "Probability of exceeding"),
            ("return_level", years, "{:.12g}", "Return level"),
            ("layer", "Layer", "{1:.12g} xs {0:.12g}", "Expected loss per value"),
        ]:
            answers = zip(self._terms(method), rows_of(self._frame, method), strict=True)
            if cells := [[form.format(*terms), *_cells(each, each)] for terms, each in answers]:
                yield [[asked, answer, self._interval], *cells]
        if self._wants_baselines and self._tail.data.n <= MOST_WRITTEN_OUT:
            k = root_k(self._tail.choice.size)
            if cells := self._baselines(k):
                yield [[f"Others, at k = {k}", "xi", *(f"VaR {x:g}" for x in self._probs)], *cells]

    def _baselines(self, k: int) -> list[list[str]]:
        """The papers' estimators that have an answer. They speak only beyond the k-th value."""
        sample, rows = self._tail.data.as_sample(), []
        for name, estimator in ESTIMATORS.items():
            with contextlib.suppress(ValueError), collecting():
                row = [name, f"{estimator(sample, k=k).item():.3f}"]
                for prob, ours in zip(self._probs, self._var, strict=True):
                    var = math.nan
                    if prob <= k / sample.n:
                        var = value_at_risk(sample, prob, estimator=estimator, k=k).item()
                    row.append(number(var, ours.upper - ours.lower))
                rows.append(row)
        return rows

    def _notes(self) -> Iterator[str]:
        tail = self._tail
        if any(math.isinf(each.estimate) for each in self._shortfalls) and tail.choice.xi >= 1:
            yield NO_MEAN.format("expected shortfall")
        elif self._xi.upper >= 1 and tail.cap == math.inf:
            yield "the interval reaches xi = 1, so the expected shortfall may be infinite"
        if any(prob > 0.5 for prob in self._probs):
            yield "a probability is the chance of exceeding the VaR; a 99% VaR is 0.01"
        if not tail.allows_for_bias:
            yield "these intervals allow neither for bias nor for the choice of k"
        if self._wants_baselines and tail.data.n > MOST_WRITTEN_OUT:
            yield (
                f"the papers' estimators are left out above {MOST_WRITTEN_OUT:,} values, where "
                "they take far more time and memory than the fit"
            )

    def summary(
        self,
        *,
        name: str | None,
        select: str,
        per_year: float | None,
        further_facts: dict[str, str],
        diagnostics: Sequence[Diagnostic],
    ) -> Summary:
        """The whole report."""
        notes = [f"Warning: {each.message}." for each in diagnostics]
        notes += [f"Note: {note}." for note in self._notes()]
        return laid_out(self._facts(name, select) | further_facts, [*self._tables(per_year)], notes)
