import math

import numpy as np
import pytest
from hypothesis import assume, example, given, settings, strategies as st

import evtcore as ev
from evtcore._tails.monotone import MonotoneLimits
from evtcore.fit import RULES

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
OPTIONS = {rule: {"select": rule} for rule in RULES} | {
    "bootstrap": {"select": "bootstrap", "resamples": 20, "rng": 1},
    "small k": {"k": 3},
    "mean of order p": {"k": 12, "estimator": "mop", "p": 1},
    "generalised Pareto": {"k": 15, "estimator": "gp"},
    "censored": {"censored": True},
    "censored, given k": {"censored": True, "k": 12},
}
PROBS = np.r_[np.geomspace(0.9, 1e-3, 27), 1e-4, 1e-6, 1e-12]


def sample(seed, n, xi, flaw):
    """A generalised Pareto sample from 1 on, with one thing that makes a fit hard."""
    x = 1 + np.expm1(xi * np.random.default_rng(seed).exponential(size=n)) / xi
    if flaw == "outlier":
        x[n // 2] = 1e4 * x.max()
    if flaw == "clusters":
        x = np.maximum.reduce([0.99**lag * np.roll(x, lag) for lag in range(4)])
    return x.round(1) if flaw == "ties" else x


def fitted(name, x):
    options = OPTIONS[name]
    flags = {"censored": np.arange(len(x)) % 3 == 0} if "censored" in options else {}
    return ev.fit(x, **options | flags)


def assert_rising(estimate, limits):
    table = np.array([limits[0], estimate, limits[1]])
    assert np.all(table[1:] >= table[:-1])
    earlier, later = table[:, :-1], table[:, 1:]
    assert np.all((later >= earlier) | np.isclose(later, earlier, rtol=1e-9, atol=0)), table.T


@pytest.mark.parametrize("name", OPTIONS)
@settings(max_examples=4)
@given(
    seed=st.integers(0, 999),
    n=st.sampled_from([25, 60, 300]),
    xi=st.sampled_from([0.5, -0.5, 0.05, 1.5]),
    flaw=st.sampled_from(["outlier", "ties", "clusters", "none"]),
    level=st.sampled_from([0.999, 0.95, 0.5]),
)
@example(seed=1, n=100, xi=-1, flaw="outlier", level=0.999)
@example(seed=0, n=60, xi=0.5, flaw="clusters", level=0.999)
@example(seed=109, n=300, xi=-0.5, flaw="outlier", level=0.999)
def test_estimates_and_limits_rise_as_the_probability_falls(name, seed, n, xi, flaw, level):
    try:
        found = fitted(name, sample(seed, n, xi, flaw))
    except ValueError:
        assume(False)
    assert_rising(found.value_at_risk(PROBS), found.value_at_risk_ci(PROBS, level))
    periods = 1 / PROBS[2::2] / found.extremal_index
    limits = found.return_level_ci(periods, per_year=1, level=level)
    assert_rising(found.return_level(periods, per_year=1), limits)
    if found.xi < 1:
        probs = [0.3, 1e-3]
        assert_rising(found.expected_shortfall(probs), found.expected_shortfall_ci(probs, level))


def test_a_limit_is_changed_only_where_it_falls():
    limits = MonotoneLimits(lambda distance, z: distance + 4 * z * math.exp(-z * distance))
    assert limits(3, 1) == 3 + 4 * math.exp(-3)
    assert limits(0, 1) == pytest.approx(1 + math.log(4), rel=0.01)  # its least value
    limits = MonotoneLimits(lambda distance, z: distance + z * distance**2 / 4)
    assert limits(1, -1) == 0.75
    assert limits(50, -1) == pytest.approx(1, rel=0.02)  # its greatest


def test_weissmans_lower_limit_stays_at_the_highest_that_it_reaches():
    found = ev.fit(ev.models.Pareto(0.5).sample(100, rng=1), k=3)
    distance = np.linspace(0, 20, 20_001)
    logs = found.xi * (distance - 1.959964 * np.sqrt((1 + distance**2) / 3))
    expected = found.details.threshold * np.exp(np.maximum.accumulate(logs))[::500]
    assert logs[-1] < logs.max() - 0.1
    assert found.value_at_risk_ci(0.03 * np.exp(-distance[::500]))[0] == pytest.approx(expected)


def test_one_outlier_leaves_the_averages_limits_near_the_data_where_there_are_data():
    x = sample(1, 100, -1, "outlier")
    low, high = ev.fit(x, select="average").value_at_risk_ci(0.1)
    assert low < np.quantile(x, 0.9) < high < 3 * np.quantile(x, 0.9)


def test_the_average_holds_when_a_models_origin_is_far_below_the_data():
    x = np.random.default_rng(1).exponential(size=1000)
    for data, shift in [(x + 1e6, 1e6), (np.r_[x, -1e6], 0)]:
        low, high = np.subtract(ev.fit(data, select="average").value_at_risk_ci(0.001), shift)
        assert math.log(1000) / 2 < low < math.log(1000) < high < 3 * math.log(1000)
