"""Score every rule for choosing k, and tailestim, into selection.csv.

Run ``evtcore study compare-rules``. ``python -m evtcore.studies.compare_rules`` does the same, by
default into data/results; name rules to redo only their rows. The peer needs the extra ``studies``.
"""

import logging
import math
import warnings
from collections.abc import Iterator
from functools import partial

from evtcore._checks import Floats
from evtcore.fit import RULES
from evtcore.studies import rules
from evtcore.studies._main import main
from evtcore.studies._plan import Job, Row, StudyPlan, stored_table
from evtcore.studies.laws import DEVELOPMENT, HELD_OUT

TABLE = "selection.csv"
SLOW = ("bootstrap", "average", rules.PEER)
_SETS = {"development": DEVELOPMENT, "held-out": HELD_OUT}


def _peer(x: Floats, seed: int) -> tuple[float, ...]:
    """tailestim's double-bootstrap Hill on the positive values, with xi (1 +- 1.96 / sqrt(k))."""
    from tailestim import HillEstimator

    estimator = HillEstimator(base_seed=seed, max_resample=10)
    level = logging.root.manager.disable
    logging.disable(logging.WARNING)  # it logs every retry
    try:
        with warnings.catch_warnings(action="ignore"):
            estimator.fit(x[x > 0])
    finally:
        logging.disable(level)
    result = estimator.get_result()
    xi, margin = float(result.xi_star_), 1.96 / math.sqrt(result.k_star_)
    return xi, xi * (1 - margin), xi * (1 + margin), math.nan, math.nan, math.nan


def _rows(rule: str, name: str, number: int, runs: int) -> list[Row]:
    law = _SETS[name][number]
    scores = rules.score(law, _peer if rule == rules.PEER else rules.own_rule(rule), runs)
    return [{"set": name, "scenario": law.name, "n": law.n, "xi": law.xi, "rule": rule} | scores]


class Plan(StudyPlan):
    """A job for each rule and law. A quick check gives each fast rule another law of each set."""

    name, full_runs = "compare-rules", rules.RUNS
    keys = {TABLE: ("scenario", "rule")}  # noqa: RUF012
    methods, column = (*RULES, rules.PEER), "rule"

    def all_jobs(self) -> Iterator[Job]:
        """By rule, and then by law."""
        for rule in self.only:
            package = rules.PEER if rule == rules.PEER else None
            is_quick = rule not in SLOW or {*self.only} <= {*SLOW}
            for name, laws in _SETS.items():
                for j in range(len(laws)):
                    is_sampled = is_quick and j == 2 * self.methods.index(rule)
                    yield Job(TABLE, partial(_rows, rule, name, j, self.runs), is_sampled, package)


if __name__ == "__main__":
    table = stored_table(Plan.name, TABLE, rules.RUNS, main(Plan, __doc__))
    print(rules.overview(rules.against_peer(table)).round(2).to_string())
