"""The papers' estimators at one k, which the default fit is shown and judged beside."""

import math
from functools import partial

from evtcore.estimators.interface import Estimator
from evtcore.estimators.moments import hill
from evtcore.estimators.reduced_bias import corrected_hill, optimal_mop

ESTIMATORS: dict[str, Estimator] = {
    "Hill": hill,
    "optimal mean of order p": optimal_mop,
    "corrected Hill": corrected_hill,
    "PORT corrected Hill": partial(corrected_hill, q=0.25),
}


def root_k(size: int) -> int:
    """2 sqrt(size): far enough out to skip the body of a law, with enough values beyond."""
    return min(round(2 * math.sqrt(size)), size // 4)
