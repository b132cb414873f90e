"""The extremal index, the censored Hill estimator and the mean excess."""

import numpy as np
import oracles
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from oracles import REFERENCE, T4

import evtcore as ev
from evtcore.models import Pareto
from evtcore.studies.series import armax

PEERS = pd.read_csv(REFERENCE / "more_peer_values.csv", dtype={"k": "Int64"})
EVERY_FOURTH = (T4 > 0) & (np.cumsum(T4 > 0) % 4 == 0)
tied_series = st.lists(st.integers(1, 12), min_size=4, max_size=60).filter(lambda x: len({*x}) > 1)


def censored_quantile(k):
    kept = T4 > 0
    return ev.fit(T4[kept], censored=EVERY_FOURTH[kept], k=k).value_at_risk(0.001)


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
@pytest.mark.parametrize(
    ("what", "ours"),
    [
        ("censored_hill", lambda k: ev.censored_hill(T4, EVERY_FOURTH, k=k).item()),
        ("censored_quantile", censored_quantile),
        ("extremal_index", lambda k: ev.extremal_index(T4)[k]),
    ],
)
def test_agreement_with_reins_and_mev(what, ours):
    rows = PEERS[PEERS.what == what]
    assert len(rows) == 5
    assert [*map(ours, rows.k)] == pytest.approx(list(rows.value), rel=1e-9)


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
@given(x=tied_series, seed=st.integers(0, 99))
def test_whole_paths_against_the_textbook_with_ties(x, seed):
    x, levels = np.array(x, float), range(1, len(x))
    flags = np.r_[False, np.random.default_rng(seed).random(len(x) - 1) < 0.4]
    expected = [oracles.extremal_index(x, k) for k in levels]
    np.testing.assert_allclose(ev.extremal_index(x), expected)
    np.testing.assert_allclose(ev.extremal_index(x, k=2), expected[1])
    expected = [oracles.censored_hill(x, flags, k) for k in levels]
    np.testing.assert_allclose(ev.censored_hill(x, flags), expected, atol=1e-12)
    top = oracles.top(x)
    np.testing.assert_allclose(ev.mean_excess(x), [np.mean(top[:k] - top[k]) for k in levels])


@pytest.mark.parametrize("theta", [0.2, 0.5, 0.9])
def test_the_extremal_index_of_armax(theta):
    x = armax(theta, 0.5, 200_000, np.random.default_rng(1))
    assert ev.extremal_index(x, k=4000).item() == pytest.approx(theta, rel=0.1)


def test_only_a_lone_storm_departs_from_the_published_estimator():
    x, ks = armax(0.3, 1, 1000, np.random.default_rng(1)), range(20, 200)
    gaps = (np.diff(np.flatnonzero(x > np.sort(x)[-k - 1])) for k in ks)
    np.testing.assert_allclose(ev.extremal_index(x, k=ks), [*map(oracles.ferro_segers, gaps)])
    x[400:450] += x.max()
    found = ev.extremal_index(x, k=ks)
    np.testing.assert_allclose(found, [oracles.extremal_index(x, k) for k in ks])
    assert found[50] == pytest.approx(2 / 50, rel=0.01)


def test_dates_give_the_order():
    x = pd.Series(
        armax(0.3, 1, 2000, np.random.default_rng(1)), pd.date_range("2000", periods=2000)
    )
    pd.testing.assert_series_equal(ev.extremal_index(x.sort_values()), ev.extremal_index(x.array))


def test_censored_hill_has_no_bias_and_the_stated_variance():
    rng = np.random.default_rng(1)
    claims, cuts = (Pareto(xi).sample((600, 1000), rng=rng) for xi in (0.5, 0.5 * 7 / 3))
    paid, flags = np.minimum(claims, cuts), claims > cuts
    found = np.array(
        [ev.censored_hill(x, c, k=300).item() for x, c in zip(paid, flags, strict=True)]
    )
    assert flags.mean() == pytest.approx(0.3, abs=0.005)
    assert ev.hill.batch(ev.Sample.batch(paid), k=300).mean() == pytest.approx(0.35, abs=0.005)
    assert found.mean() == pytest.approx(0.5, abs=0.005)
    assert found.std() == pytest.approx(0.5 / (0.7 * 300) ** 0.5, rel=0.1)


@pytest.mark.parametrize(
    "flags",
    [
        EVERY_FOURTH.tolist(),
        EVERY_FOURTH.astype(int),
        EVERY_FOURTH.astype(float),
        pd.Series(EVERY_FOURTH, dtype="boolean"),
        pd.Series(EVERY_FOURTH, dtype=object),
        pd.DataFrame({"open": EVERY_FOURTH}),
    ],
)
def test_flags_of_any_kind(flags):
    assert ev.censored_hill(T4, flags).equals(ev.censored_hill(T4, EVERY_FOURTH))


def test_a_missing_value_takes_its_flag_along():
    with pytest.warns(ev.MissingValueWarning):
        found = ev.censored_hill([np.nan, np.nan, *T4], [True, None, *EVERY_FOURTH])
    assert found.equals(ev.censored_hill(T4, EVERY_FOURTH))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ev.censored_hill(T4, EVERY_FOURTH[1:]), "1000 values and 999 flag"),
        (lambda: ev.censored_hill(T4, True), "1 flag"),
        (lambda: ev.censored_hill(T4, "open"), r"frame\['open'\]"),
        (lambda: ev.censored_hill(T4, np.arange(1000)), "holds 2"),
        (lambda: ev.censored_hill(T4, ["no"] * 1000), "one column of flags"),
        (lambda: ev.censored_hill(T4, [None] + [False] * 999), "missing flag"),
        (lambda: ev.censored_hill(T4, np.ones(1000)), "every value is censored"),
        (lambda: ev.censored_hill(ev.Sample(T4), EVERY_FOURTH), "has sorted"),
        (lambda: ev.censored_hill(pd.Series(T4), pd.Series(EVERY_FOURTH)[::-1]), "indexes"),
        (lambda: ev.extremal_index(ev.Sample(T4)), "time order"),
        (lambda: ev.extremal_index(T4, k=1000), "from 1 to 999"),
        (lambda: ev.extremal_index(T4, q=1), "q must"),
        (lambda: ev.extremal_index([2, 2, 2]), "constant"),
        (lambda: ev.extremal_index([1, 2]), "too small"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_level_with_no_estimate_says_why():
    with pytest.warns(ev.EvtWarning, match="k=1: fewer than two"):
        assert ev.extremal_index(T4, k=[1, 50]).isna().tolist() == [True, False]
    with pytest.warns(ev.EvtWarning, match="k=3: no uncensored"):
        assert ev.censored_hill(T4, T4 > 3, k=3).isna().all()
