"""``port-mop-evi``: eight tables and two figures on means of order p as estimators of xi."""

from collections.abc import Iterator

import pandas as pd

from evtcore import datasets
from evtcore.models import EV, Model, Student
from evtcore.papers import _mop
from evtcore.papers._compare import Size, Values, judged
from evtcore.papers._departures import OTHER_READING, Departure, cumulative_options, numbered
from evtcore.papers._experiment import Experiment, Variant
from evtcore.papers._generators import CutStudent

PAPER = "port-mop-evi"
RUNS, REPLICATES, PAPER_RUNS = _mop.RUNS, _mop.REPLICATES, _mop.PAPER_RUNS
SIZES = (100, 200, 500, 1000, 2000, 5000)
# Each law's PORT quantile and its table of means. Its table of REFF comes from the same runs.
MODELS = {
    EV(0.25): (0.0, "1"),
    EV(0.1): (0.0, "3"),
    Student(4): (0.25, "5"),
    Student(2): (0.25, "7"),
}
MAIN = frozenset({"true-order", "common-k1"})
DEPARTURES = (
    Departure(
        name="true-order",
        change=r"H\* takes its order from the true $(\xi, \rho)$, not from estimates.",
        tables=numbered(1, 8),
        chosen_on="not recorded; Tables 1 and 2 suffice",
        chosen_query="table in ('1', '2')",
    ),
    Departure(
        name="common-k1",
        change=_mop.COMMON_K1,
        tables=numbered(1, 8),
        chosen_on="every row of CH",
        chosen_query="estimator == 'CH'",
    ),
    Departure(
        name="from-k2",
        change="The search for the best $k$ starts at $k = 2$.",
        tables=numbered(1, 8),
        chosen_on="the cells of EV(0.1) that were over 3% off",
        chosen_query="model == 'EV(0.1)' and status == 'different'",
        lead="our best level is k=1; a search from k=2",
    ),
    Departure(
        name="cut-200",
        change=_mop.CUT_200,
        tables=numbered(7, 8),
        chosen_on="the cells of Student(2) that were over 3% off",
        chosen_query="model == 'Student(2)' and status == 'different'",
        lead=_mop.CUT_LEAD,
        is_fitted=True,
    ),
)


def reading(model: Model, n: int, options: frozenset[str]) -> Variant:
    """The study of one law and size, with these departures."""
    q = MODELS[model][0]
    estimators = _mop.family(model, n, q, options)
    return Variant(
        CutStudent(1 / model.xi) if "cut-200" in options else model,
        estimators,
        k_min=2 if "from-k2" in options else 1,
        k_max=_mop.three_quarters(model, n, q, estimators) if "three-quarters" in options else None,
    )


def experiments() -> Iterator[Experiment]:
    """Each step from the text to the reconstruction, and a reading that knows no parameter."""
    for model, (_, table) in MODELS.items():
        drawn = model == EV(0.25)
        for n in _mop.FIGURE_SIZES if drawn else SIZES:
            variants = {"main": MAIN, **dict(cumulative_options(DEPARTURES, table))}
            variants[OTHER_READING] = frozenset({"common-k1"})
            # The companion paper's search, to see whether it carries over. It is in no score.
            variants["k up to 3m/4"] = variants[DEPARTURES[-1].variant] | {"three-quarters"}
            readings = {name: reading(model, n, options) for name, options in variants.items()}
            own = {"from data": reading(model, n, frozenset({"from-data"}))}
            yield from _mop.for_size(n, readings, own, "xi", printed=n in SIZES, drawn=drawn)


def steps(optimal: pd.DataFrame) -> list[Values]:
    """Our values as written, and then with one more departure at a time."""
    return _mop.steps(PAPER, optimal, DEPARTURES)


def compare(optimal: pd.DataFrame, effort: float = 1, replicates: int = REPLICATES) -> pd.DataFrame:
    """The 480 printed cells beside ours."""
    main, other = (_mop.values(PAPER, optimal, variant) for variant in ("main", OTHER_READING))
    printed, size = datasets.published(PAPER), Size(effort, replicates)
    return judged(printed, main, steps(optimal), DEPARTURES, size, other_reading=other)
