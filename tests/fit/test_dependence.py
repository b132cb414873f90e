"""The option ``dependence``, and storms that hold all the largest values."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import evtcore as ev
from evtcore.models import Pareto

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
N = 2500
CLAIMS = Pareto(0.3).sample(N, rng=1)
RIVER = signal.lfilter([1], [1, -0.98], CLAIMS * (np.random.default_rng(2).random(N) < 0.015))


def dated(x):
    return pd.Series(x, pd.date_range("2000", periods=len(x)))


def of_order(found):
    return [text for category, text in found.diagnostics if category is ev.ClusteringWarning]


def test_a_river_that_is_taken_for_sorted_names_the_way_out():
    with pytest.warns(ev.ClusteringWarning, match="dependence='series'"):
        guessed = ev.fit(RIVER)
    told = ev.fit(RIVER, dependence="series")
    assert guessed.inflation == 1
    assert told.inflation == ev.fit(dated(RIVER)).inflation > 10
    assert np.ptp(told.value_at_risk_ci(0.01)) > 2 * np.ptp(guessed.value_at_risk_ci(0.01))


def test_dated_rows_that_are_set_aside_for_a_trend_are_told():
    x = dated(CLAIMS * np.linspace(1, 4, N))
    guessed = ev.fit(x, k=100)
    assert guessed.inflation == 1
    assert "dependence='series'" in of_order(guessed)[0]
    assert ev.fit(x, k=100, dependence="series").inflation > 2


def test_wholly_sorted_rows_are_silent_unless_said_to_be_a_series():
    assert not of_order(ev.fit(np.sort(CLAIMS), k=100))
    assert ev.fit(np.sort(CLAIMS), k=100, dependence="series").inflation > 20


def test_a_series_with_no_clusters_is_not_widened():
    for seed in range(10):
        assert ev.fit(Pareto(0.3).sample(500, rng=seed), k=50, dependence="series").inflation == 1


def test_independent_ignores_the_order_but_not_the_calendar():
    prices = dated(100 * np.exp(np.random.default_rng(1).normal(0, 0.01, N).cumsum()))
    assert ev.InputWarning in dict(ev.fit(prices, k=100).diagnostics)
    for x in (prices, dated(RIVER)):
        found, plain = ev.fit(x, k=100, dependence="independent"), ev.fit(ev.Sample(x), k=100)
        assert found.diagnostics == plain.diagnostics
        assert found.to_frame([0.01]).equals(plain.to_frame([0.01]))
        assert found.per_year == pytest.approx(365.25)


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (CLAIMS, {"dependence": "serial"}, "dependence must be one of 'auto', 'series'"),
        (CLAIMS, {"dependence": True}, "dependence must be one of"),
        (CLAIMS, {"dependence": "series", "counts": np.ones(N)}, "table has no time order"),
        (ev.Sample(CLAIMS), {"dependence": "series"}, "Sample, which has no time order"),
    ],
)
def test_refusals(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        ev.fit(x, **options)


@pytest.mark.parametrize("share", [1, 0.4])  # of a storm's rows that are high
@pytest.mark.parametrize("places", [[0], [0.5], [1], [0, 1], [0.85, 1], [0.1, 0.5, 0.9]], ids=str)
def test_a_few_storms_that_hold_all_the_top_values_are_clusters(places, share):
    x, rng = CLAIMS.copy(), np.random.default_rng(1)
    length = int(180 / len(places) / share)
    for place in places:
        x[int(place * (N - length)) :][:length] *= np.where(rng.random(length) < share, 50, 1)
    assert ev.extremal_index(x, k=100).item() < 0.1
    for found in (ev.fit(dated(x), k=100), ev.fit(x, k=100, dependence="series")):
        assert found.extremal_index < 0.1
        assert found.inflation > 10
