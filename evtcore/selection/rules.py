"""The table of rules. It loads no NumPy, so that the command's help can list them.

A rule is a module with a function ``choose(data: Observed, options: Options) -> Choice``.
"""

from typing import NamedTuple


class Rule(NamedTuple):
    """Where a rule is, and what it can be given."""

    module: str  # within evtcore.selection
    takes: tuple[str, ...] = ()  # among the options estimator, q, resamples and censored
    reads_counts: bool = False  # otherwise a frequency table is written out for it


GIVEN_K = "fixed"  # no value of select: it is what the option k asks for
TABLE = {
    "auto": Rule("bayes", ("censored",), reads_counts=True),
    "stability": Rule("stability", ("q",)),
    "plugin": Rule("plugin", ("estimator", "q")),
    "bootstrap": Rule("bootstrap", ("estimator", "q", "resamples")),
    "average": Rule("average"),
    "mindist": Rule("mindist", ("q",)),
    "samsee": Rule("samsee", ("q",)),
    "bab": Rule("bab", ("q",)),
    GIVEN_K: Rule("fixed", ("estimator", "q", "censored")),
}
DEPENDENCE = ("auto", "series", "independent")  # what the order of the rows may be said to mean
RULES = tuple(name for name in TABLE if name != GIVEN_K)

NAMES = {"hill": "Hill", "mop": "mean of order p", "corrected_hill": "corrected Hill"}
ESTIMATORS = (*NAMES, "gp")  # the last needs a given k
