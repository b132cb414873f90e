import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import evtcore as ev
from evtcore.studies import families, intervals, laws, series

CASES = [*series.DESIGN, *series.UNTOUCHED]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_series_has_about_the_index_that_it_states(case):
    x = case.draw(1_000_000, np.random.default_rng(5))
    assert ev.hill(x, k=400).item() == pytest.approx(case.xi, rel=0.35)


def test_the_index_of_garch_at_a_known_point():
    """With alpha^2 = 1 / 3, the mean of (alpha Z^2)^2 is 1: the fourth moment is on the edge."""
    assert series._garch_index(math.sqrt(1 / 3), 0, math.inf) == pytest.approx(0.25, rel=1e-4)


def test_armax_is_its_recursion_and_keeps_the_frechet_law():
    shocks, expected = 1 / np.random.default_rng(1).standard_exponential(500), []
    for shock in shocks:
        expected.append(max(0.7 * expected[-1], 0.3 * shock) if expected else shock)
    assert series.armax(0.3, 0.5, 500, np.random.default_rng(1)) ** 2 == pytest.approx(expected)
    apart = series.armax(0.3, 0.5, 200_000, np.random.default_rng(1))[::50]
    assert stats.kstest(apart, stats.invweibull(2).cdf).pvalue > 0.01


def test_the_true_layer_and_shortfall_of_a_pareto_law():
    case = laws.Law.from_isf("Pareto", 0.5, lambda prob: prob**-0.5)
    assert case.mean_between(1e-4, 0.01) == pytest.approx(2 * (0.1 - 0.01))
    assert case.shortfall(0.01) == pytest.approx(20)


def same(fresh, stored):
    fresh = pd.DataFrame(fresh)
    stored = stored.merge(fresh[fresh.columns.intersection(["case", "cut"])].drop_duplicates())
    pd.testing.assert_frame_equal(fresh, stored[fresh.columns], rtol=1e-4, check_dtype=False)


def test_the_stored_clusters_are_current():
    same(intervals.clusters(series.DESIGN[0]), intervals.stored("clusters"))


def test_the_stored_censoring_is_current(monkeypatch):
    monkeypatch.setattr(intervals, "CUTS", {"30% open": intervals.CUTS["30% open"]})
    case = families.UNTOUCHED[5].scenario(intervals.N)
    same(intervals.censoring(case), intervals.stored("censoring"))


def test_the_stored_questions_are_current():
    case = families.UNTOUCHED[5].scenario(intervals.N)
    same(intervals.questions(case), intervals.stored("questions"))
