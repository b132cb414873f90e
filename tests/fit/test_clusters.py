import numpy as np
import pandas as pd
import pytest
from scipy import signal

import evtcore as ev
from evtcore.fit import RULES, _clusters
from evtcore.models import Pareto
from evtcore.studies import series

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
ARMAX = series.armax(0.25, 0.5, 2500, np.random.default_rng(1))
WIDENED = [rule for rule in RULES if rule != "stability"]


def intervals(found):
    return np.array(
        [
            found.ci(),
            found.value_at_risk_ci(0.001),
            found.value_at_risk_ci(0.4),
            found.expected_shortfall_ci(0.01),
            found.exceedance_ci(20),
            found.layer_ci(5, 10),
        ]
    )


def test_the_dispersion_is_the_variance_of_counts_in_sliding_blocks():
    n, block = 200_000, 40
    times = _clusters.exceedances(series.armax(0.25, 1, n, np.random.default_rng(1)), 5000)
    counts = np.convolve(np.isin(np.arange(n), times), np.ones(block), "valid")
    expected = counts.var() / (block * 0.025 * 0.975)
    assert _clusters.dispersion(times, n, block) == pytest.approx(expected, rel=0.005)


def test_the_dispersion_of_random_times_averages_one():
    rng = np.random.default_rng(1)
    draws = (np.sort(rng.choice(300, 60, replace=False)) for _ in range(2000))
    found = [_clusters.dispersion(times, 300, 30) for times in draws]
    assert np.mean(found) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("theta", [0.2, 0.5])
def test_armax_has_its_known_inflation_and_extremal_index(theta):
    draws = (series.armax(theta, 1, 20_000, np.random.default_rng(run)) for run in range(30))
    found = [*map(_clusters.find_clusters, draws)]
    assert np.median([c.inflation for c in found]) == pytest.approx((2 - theta) / theta, rel=0.2)
    assert np.median([c.extremal_index for c in found]) == pytest.approx(theta, rel=0.1)


@pytest.mark.parametrize(
    "options", [*({"select": rule} for rule in WIDENED), {"k": 200}, {"k": 200, "estimator": "gp"}]
)
def test_clusters_widen_every_interval_and_move_no_estimate(options):
    options |= {"resamples": 20} if options.get("select") == "bootstrap" else {}
    with pytest.warns(ev.ClusteringWarning, match="widened"):
        found = ev.fit(ARMAX, rng=1, **options)
    plain = ev.fit(ev.Sample(ARMAX), rng=1, **options)
    assert (found.xi, found.value_at_risk(0.001)) == (plain.xi, plain.value_at_risk(0.001))
    assert (plain.extremal_index, plain.inflation) == (1, 1)
    assert found.extremal_index == pytest.approx(0.25, abs=0.1)
    (low, high), (plain_low, plain_high) = intervals(found).T, intervals(plain).T
    assert np.all((low <= plain_low) & (high >= plain_high) & (high - low > plain_high - plain_low))
    assert f"extremal index {found.extremal_index:.2f}" in found.summary()


def test_the_stability_rule_keeps_the_interval_of_its_paper_and_says_so():
    with pytest.warns(ev.ClusteringWarning, match="too narrow"):
        found = ev.fit(ARMAX, select="stability")
    assert found.inflation > 3
    assert found.ci() == ev.fit(ev.Sample(ARMAX), select="stability").ci()


def test_each_value_four_times_is_worth_no_more_than_once():
    x = Pareto(0.5).sample(5000, rng=1)
    once, repeated = ev.fit(x, k=200), ev.fit(np.repeat(x, 4), k=800)
    assert repeated.xi == pytest.approx(once.xi)
    assert np.ptp(repeated.ci()) == pytest.approx(np.ptp(once.ci()), rel=0.2)


def test_the_intervals_of_a_strongly_clustered_series_hold():
    case = series.DESIGN[1]
    held = []
    for x in (case.sample(run) for run in range(1000, 1040)):
        ends = [ev.fit(data).value_at_risk_ci(0.001) for data in (x, ev.Sample(x))]
        held.append([low < case.isf(0.001) < high for low, high in ends])
    allowed, ignored = np.mean(held, axis=0)
    assert ignored < 0.7
    assert allowed >= 0.85


@pytest.mark.parametrize("n", [50, 500, 5000])
def test_independent_values_are_hardly_ever_taken_for_clustered(n):
    rng = np.random.default_rng(1)
    found = [_clusters.find_clusters(rng.random(n)).inflation > 1 for _ in range(500)]
    assert np.mean(found) <= 0.01


def classes(x, rng, count):
    groups = np.array_split(np.sort(x), count)
    return np.concatenate([rng.permutation(groups[j]) for j in rng.permutation(count)])


ARRANGED = {
    "rising": lambda x, rng: np.sort(x),
    "falling and rounded": lambda x, rng: np.sort(x.round(1))[::-1],
    "sorted within years": lambda x, rng: np.sort(x.reshape(10, -1)).ravel(),
    "sorted within weeks": lambda x, rng: np.sort(x.reshape(-1, 10))[:, ::-1].ravel(),
    "two classes": lambda x, rng: classes(x, rng, 2),
    "four classes": lambda x, rng: classes(x, rng, 4),
    "twenty classes": lambda x, rng: classes(x, rng, 20),
    "rounded classes": lambda x, rng: classes(x.round(1), rng, 10),
    "by magnitude": lambda x, rng: x[np.argsort(np.floor(np.log10(x)), kind="stable")],
    "by year, then by band": lambda x, rng: x[
        np.lexsort([np.digitize(x, [2, 5, 10]), rng.integers(rng.choice([5, 10, 20]), size=len(x))])
    ],
    "by a related size": lambda x, rng: x[np.argsort(x * rng.lognormal(0, 0.5, len(x)))],
    "with late additions": lambda x, rng: np.r_[np.sort(x[:-200]), x[-200:]],
    "growing firms": lambda x, rng: x * np.repeat([1, 2, 4, 8, 16], len(x) // 5),
}


@pytest.mark.parametrize("arrange", ARRANGED.values(), ids=ARRANGED)
def test_sorting_and_grouping_are_no_dependence(arrange):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x = arrange(Pareto(0.5).sample(2500, rng=rng), rng)
        assert _clusters.find_clusters(x).inflation == 1
    found = ev.fit(x)
    assert found.extremal_index == 1
    assert found.ci() == ev.fit(ev.Sample(x)).ci()
    assert "extremes cluster" not in " ".join(found.warnings)
    assert ("dependence='series'" in " ".join(found.warnings)) == (
        len({*np.sign(np.diff(x))} - {0}) > 1
    )


def test_the_summary_says_when_an_order_was_set_aside():
    x = Pareto(0.5).sample(2500, rng=1)
    assert "grouped by size" in ev.fit(classes(x, np.random.default_rng(1), 5)).summary()
    assert "Order" not in ev.fit(x).summary()


def test_dates_restore_the_order_of_a_sorted_series():
    x = pd.Series(ARMAX, pd.date_range("2000", periods=len(ARMAX)), copy=True)
    x.iloc[::50] = np.nan
    expected = ev.fit(x.to_numpy())
    assert expected.inflation > 3
    for rows in (x, x[::-1], x.sort_values()):
        found = ev.fit(rows)
        assert (found.inflation, found.per_year) == (expected.inflation, pytest.approx(365.25))


def test_a_dry_start_hides_no_clusters():
    assert ev.fit(np.r_[np.zeros(20), np.repeat(Pareto(0.5).sample(800, rng=1), 3)]).inflation > 2


def test_a_dated_river_that_falls_for_weeks_is_not_taken_for_sorted():
    rng = np.random.default_rng(1)
    floods = Pareto(0.3).sample(4000, rng=rng) * (rng.random(4000) < 0.015)
    flow = pd.Series(signal.lfilter([1], [1, -0.98], floods), pd.date_range("2000", periods=4000))
    assert ev.fit(flow).inflation > 10


def test_regimes_that_overlap_are_no_classes():
    rng = np.random.default_rng(1)
    stormy = np.cumsum(rng.random(5000) < np.resize([0.02, 0], 5000)) % 4 == 1
    assert ev.fit(Pareto(0.5).sample(5000, rng=rng) * 6.0**stormy).inflation > 3


def test_a_capped_or_censored_series_shows_its_clusters():
    cap = np.quantile(ARMAX, 0.9)
    assert ev.fit(np.minimum(ARMAX, cap)).inflation > 3
    assert ev.fit(np.minimum(ARMAX, cap), censored=cap < ARMAX).inflation > 3


@pytest.mark.parametrize("storm", [np.ones(60), np.ones(150), np.hanning(200)], ids=len)
def test_one_storm_among_undated_rows_is_a_cluster_and_no_class(storm):
    for seed in range(5):
        x = Pareto(0.3).sample(1500, rng=seed)
        x[700 : 700 + len(storm)] += 100 * storm
        assert _clusters.find_clusters(x).extremal_index < 0.4
