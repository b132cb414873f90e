"""What the two PORT-MOp papers share: their estimators, and the reading of their tables."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from evtcore import asymptotics, datasets
from evtcore._checks import Floats
from evtcore.estimators.interface import Estimator
from evtcore.estimators.moments import hill, mop
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.second_order import SecondOrderRule
from evtcore.models import Model, Student
from evtcore.papers._compare import agrees, judged, label

RUNS, REPLICATES = 5000, 20
SIDE_THINNING = 10
FIGURE_SIZES = (100, 200, 300, 400, *range(500, 5001, 500))
_CUT = "a generator that misses the far tail; cutting draws at 200, a fitted value,"
LEADS = {
    "from k=2": "our best level is k=1; a search from k=2",
    "k up to n/2": "our best level is a second minimum at large k; a search up to n/2",
    "q=0.25": "the row is labelled q=0.1; q=0.25",
    "q=0.25, k up to n/2": "the row is labelled q=0.1; q=0.25 with a search up to n/2",
    "cut at 200": f"probably {_CUT}",
    "q=0.25, cut at 200": f"probably q=0.25 and {_CUT}",
}


class CutStudent(Student):
    """Student's t with no draw beyond ``cut`` in size, judged against the uncut law's parameters.

    It tests the guess that the papers' generator did not reach the far tail. The default cut was
    chosen to fit printed cells, so it serves the notes only, never a status.
    """

    def __init__(self, nu: float, cut: float = 200) -> None:
        super().__init__(nu)
        self.cut = cut

    def __repr__(self) -> str:
        return repr(Student(self.nu))  # its rows are filed under the model that it stands in for

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        values = super()._draw(shape, rng)
        while (beyond := np.abs(values) > self.cut).any():
            values[beyond] = super()._draw((int(beyond.sum()),), rng)
        return values


def common_level(model: Model, n: int) -> SecondOrderRule:
    """One level k1 for all runs, from the fewest positive values among a replicate's samples.

    The median of that minimum stands for it, so the rule is fixed before any sample is drawn.
    """
    positive = optimize.brentq(lambda prob: float(model.isf(prob)), 0.01, 0.99)
    return SecondOrderRule(max_size=int(stats.binom.ppf(1 - 0.5 ** (1 / RUNS), n, positive)))


def oracle_orders(model: Model) -> dict[str, float]:
    """The orders p of the tables. They need the true xi, and that of H* the true rho too."""
    best = float(asymptotics.optimal_p(model.xi, model.rho))
    return {"H*": best, "Hp1": 0.4 / model.xi, "Hp2": 0.8 / model.xi}


def family(
    orders: dict[str, float], q: float, level: SecondOrderRule | None
) -> dict[str, Estimator]:
    """Hill, corrected Hill and the means of these orders, without and with PORT."""
    plain: dict[str, Estimator] = {"H": hill, "CH": corrected_hill}
    plain |= {name: partial(mop, p=p) for name, p in orders.items()}
    port = {label(name, q): partial(estimator, q=q) for name, estimator in plain.items()}
    return plain | {"CH": partial(corrected_hill, second_order=level)} | port


def compare(paper: str, optimal: pd.DataFrame, leads: Callable[[Any], list[str]]) -> pd.DataFrame:
    """Set the main study beside the printed cells.

    For a cell that differs, ``leads`` lists the variants that could explain it, simplest first.
    The note reports the first that comes within 3%, or else all that were tried.
    """
    results = optimal.set_index(["variant", "model", "n", "estimator"]).sort_index()
    printed = datasets.published(paper)

    def value(cell: Any, variant: str, suffix: str = "") -> float:
        key = variant, cell.model, cell.n, label(cell.estimator, cell.q)
        return float(results.at[key, cell.statistic + suffix])

    def note(cell: Any) -> str:
        if agrees(cell.value, value(cell, "main")):
            return ""
        tried = {variant: value(cell, variant) for variant in leads(cell)}
        for variant, ours in tried.items():
            if variant in LEADS and agrees(cell.value, ours):
                return f"{LEADS[variant]} gives {ours:.3f}"
        return "unexplained; tried " + "; ".join(f"{v}: {ours:.3f}" for v, ours in tried.items())

    cells = printed.itertuples()
    return judged(
        printed, [(value(c, "main"), value(c, "main", "_half_width"), note(c)) for c in cells]
    )
