from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import evtcore as ev
from evtcore._observed.base import Complete
from evtcore._observed.censored import Censored
from evtcore._tails.record import RecordBounds
from evtcore.fit._clusters import block_peaks

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
VALUES = np.arange(1000.0)
LOSSES = -100 * ev.datasets.log_returns("USD")
PROBS, PERIODS = np.geomspace(0.2, 1e-6, 25), np.geomspace(0.5, 5000, 25)


def limits(found, level=0.95):
    """By question, end and rarity."""
    return np.array([found.value_at_risk_ci(PROBS, level), found.return_level_ci(PERIODS, level)])


@pytest.mark.parametrize("prob", [1e-6, 1e-3, 0.01, 0.03])
def test_the_floor_is_the_highest_peak_that_a_binomial_test_refutes(prob):
    peaks = VALUES[::-50]
    floor = RecordBounds(Complete(ev.Sample(VALUES)), peaks, 1).floor(prob, 0.025)
    reached, blocks = np.sum(peaks >= floor), stats.binom(20, 1 - np.exp(-50 * prob))
    assert blocks.sf(reached - 1) < 0.025 <= blocks.sf(reached - 2)


@pytest.mark.parametrize("prob", [0.004, 0.02, 0.3])
def test_the_ceiling_is_the_lowest_value_that_a_poisson_test_refutes(prob):
    ceiling = RecordBounds(Complete(ev.Sample(VALUES)), [999], 1).ceiling(prob, 0.025)
    above, due = np.sum(ceiling < VALUES), stats.poisson(1000 * prob)
    assert due.cdf(above) < 0.025 <= due.cdf(above + 1)


def test_long_clusters_and_censoring_leave_no_ceiling():
    assert RecordBounds(Complete(ev.Sample(VALUES)), [999], 10).ceiling(0.02, 0.025) == np.inf
    assert RecordBounds(Censored(VALUES, VALUES > 900), [999], 1).ceiling(0.3, 0.025) == np.inf


def test_a_storm_across_two_blocks_counts_once_even_if_it_is_capped():
    storm = 100.0 - np.abs(np.arange(200) - 99.5)
    assert block_peaks(storm, 100).tolist() == [99.5, -np.inf]
    assert block_peaks(np.minimum(storm, 50), 100).tolist() == [50, -np.inf]


@pytest.mark.parametrize("options", [{}, {"k": 30}, {"select": "plugin"}], ids=str)
def test_the_euros_years_do_not_refute_a_return_levels_lower_limit(options):
    found, maxima = ev.fit(LOSSES, **options), LOSSES.groupby(LOSSES.index.year).max()
    for period in (20, 100, 1000):
        passed = np.sum(maxima > found.return_level_ci(period)[0])
        assert stats.binom.sf(passed - 1, len(maxima), -np.expm1(-1 / period)) > 0.01


def test_bounded_limits_keep_their_order_and_move_with_the_data():
    found = ev.fit(LOSSES, k=30, q=0.5)
    free = replace(found, _clusters=replace(found._clusters, peaks=()))
    wide, narrow, unbounded = limits(found), limits(found, 0.6), limits(free)
    estimate = np.array([found.value_at_risk(PROBS), found.return_level(PERIODS)])
    assert np.all(np.any(wide[:, 0] > unbounded[:, 0], axis=1))
    assert np.all(
        np.diff([wide[:, 0], narrow[:, 0], estimate, narrow[:, 1], wide[:, 1]], 1, 0) >= 0
    )
    assert np.all(np.diff(wide) >= 0)
    assert limits(ev.fit(3 * LOSSES + 7, k=30, q=0.5)) == pytest.approx(3 * wide + 7)


def test_an_upper_limit_comes_down_into_the_data_but_not_below_its_estimate():
    found = ev.fit(np.repeat(ev.models.Pareto(1).sample(200, rng=1), 10), k=400, estimator="gp")
    tail = found._tail
    assert tail.unrefuted(np.inf, 0.1, 2, lambda: 0) < found._data.values[0]
    assert tail.unrefuted(np.inf, 0.1, 2, lambda: 1e9) == 1e9


def test_independent_values_keep_their_limits():
    assert ev.fit(ev.models.Pareto(0.5).sample(500, rng=1), k=20)._tail.record is None
