"""Score every rule for choosing k, and tailestim, into data/results/selection.csv.

Run ``python -m evtcore.studies.compare_rules``, and name rules to redo only their rows. The peer
needs the package tailestim.
"""

import logging
import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from evtcore._checks import Floats
from evtcore.datasets import data_path
from evtcore.fit import RULES
from evtcore.io._writing import write_atomically
from evtcore.studies import rules
from evtcore.studies.laws import DEVELOPMENT, HELD_OUT

_SETS = {"development": DEVELOPMENT, "held-out": HELD_OUT}


def _peer(x: Floats, seed: int) -> tuple[float, ...]:
    """tailestim's double-bootstrap Hill on the positive values, with xi (1 +- 1.96 / sqrt(k))."""
    from tailestim import HillEstimator

    estimator = HillEstimator(base_seed=seed, max_resample=10)
    logging.disable(logging.WARNING)  # it logs every retry
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        estimator.fit(x[x > 0])
    result = estimator.get_result()
    xi, margin = float(result.xi_star_), 1.96 / math.sqrt(result.k_star_)
    return xi, xi * (1 - margin), xi * (1 + margin), math.nan, math.nan, math.nan


def _row(rule: str, name: str, number: int) -> dict[str, object]:
    scenario = _SETS[name][number]
    scores = rules.score(scenario, _peer if rule == rules.PEER else rules.own_rule(rule))
    return {
        "set": name,
        "scenario": scenario.name,
        "n": scenario.n,
        "xi": scenario.xi,
        "rule": rule,
        **scores,
    }


if __name__ == "__main__":
    path = data_path("results") / "selection.csv"
    for rule in sys.argv[1:] or [*RULES, rules.PEER]:
        jobs = [(rule, name, j) for name, scenarios in _SETS.items() for j in range(len(scenarios))]
        with ProcessPoolExecutor() as pool:
            fresh = pd.DataFrame(pool.map(_row, *zip(*jobs, strict=True)))
        kept = [pd.read_csv(path).query("rule != @rule")] if path.exists() else []
        table = pd.concat([*kept, fresh])
        write_atomically(path, table.to_csv(index=False, float_format="%.6g", lineterminator="\n"))
    print(rules.overview(rules.stored()).round(2).to_string())
