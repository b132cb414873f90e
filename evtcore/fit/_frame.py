"""A fit's answers as a table, from which the summary and the command's output are made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import positive, real, var_probability
from evtcore.fit import _arguments as check
from evtcore.fit._risk import Estimate


class Question(NamedTuple):
    """The name of a method of ``Fit``, and the arguments of one call."""

    method: str
    terms: tuple[float, ...]

    def __str__(self) -> str:
        return f"{self.method}({', '.join(f'{each:.12g}' for each in self.terms)})"


def questions(
    probs: ArrayLike,
    exceed: ArrayLike,
    return_periods: ArrayLike,
    layers: Sequence[tuple[float, float]],
) -> list[Question]:
    """What the options of ``Fit.to_frame`` ask, checked, in the order of its rows."""
    pairs = np.array(layers, dtype=object)
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError("layers must be pairs of a retention and a limit, as in [(10, 40)]")
    checked = [(var_probability(each),) for each in check.listed(probs)]
    asked: dict[str, Sequence[tuple[float, ...]]] = {
        "value_at_risk": checked,
        "expected_shortfall": checked,
        "exceedance": [(check.exceeded(each),) for each in check.listed(exceed)],
        "return_level": [(positive("period", each),) for each in check.listed(return_periods)],
        "layer": [(real("retention", retention), check.limit(limit)) for retention, limit in pairs],
    }
    return [Question(method, terms) for method, calls in asked.items() for terms in calls]


def as_frame(xi: Estimate, answers: Sequence[tuple[Question, Estimate]]) -> pd.DataFrame:
    """The index in the first row, and then a row for each answer."""
    labels = pd.Index(["xi", *(str(question) for question, _ in answers)], name="quantity")
    return pd.DataFrame([xi, *(answer for _, answer in answers)], labels, dtype=float)


def rows_of(frame: pd.DataFrame, method: str) -> list[Estimate]:
    """The rows of one quantity, in the order in which they were asked for."""
    rows = zip(frame.index, frame.to_numpy().tolist(), strict=True)
    return [Estimate(*row) for label, row in rows if label.partition("(")[0] == method]
