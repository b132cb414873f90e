import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from scipy import special, stats

import evtcore as ev
from evtcore._observed.censored import Censored
from evtcore._observed.ranks import complete_grid
from evtcore.fit._figure import _paths
from evtcore.models import Pareto

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
CLAIMS, CUTS = Pareto(0.5).sample(3000, rng=1), Pareto(0.5 * 7 / 3).sample(3000, rng=2)
PAID, OPEN = np.minimum(CLAIMS, CUTS), CLAIMS > CUTS


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_below_the_tail_it_is_scipys_kaplan_meier_with_greenwoods_error():
    paid = PAID.round(2)
    found, law = (
        ev.fit(paid, censored=OPEN),
        stats.ecdf(stats.CensoredData.right_censored(paid, OPEN)),
    )
    levels = [1.05, 1.2, 1.333]
    assert found.exceedance(levels) == pytest.approx(law.sf.evaluate(levels))
    low, high = (end.evaluate(levels) for end in law.sf.confidence_interval())
    assert np.ptp(found.exceedance_ci(levels), axis=0) == pytest.approx(high - low, rel=0.01)
    var = found.value_at_risk(0.5)
    assert law.sf.evaluate(var) <= 0.5 < law.sf.evaluate(var - 1e-9)


def test_with_nothing_censored_the_depths_are_those_of_a_complete_sample():
    ranks = np.array([300, 40, 3, 1])
    own = Censored(CLAIMS, np.zeros(3000, bool)).rank_grid(3000, ranks)
    full = complete_grid(3000, ranks)
    for name in ("size", "full_ranks", "depth", "gamma_shape"):
        assert getattr(own, name) == pytest.approx(getattr(full, name))
    assert 1 / own.precision == pytest.approx(
        special.polygamma(1, ranks), rel=1e-4
    )  # about 1 / rank


def test_the_steps_add_up_to_all_that_was_seen_above_a_value():
    data = Censored(PAID, OPEN)
    used = len(data.values)
    logs = np.log(data.values[:201] - data.values[used // 2])
    reached = np.log(PAID[data.values[200] < PAID] - data.values[used // 2])
    expected = np.sum(np.minimum(reached, logs[0]) - logs[-1])
    assert data._mean_at_risk(used)[:200] @ -np.diff(logs) == pytest.approx(expected)


def test_no_flag_is_no_censoring():
    found = ev.fit(CLAIMS, censored=np.zeros(3000, bool))
    assert (found.censored, found.summary()) == (0, ev.fit(CLAIMS).summary())


def test_one_small_bound_changes_next_to_nothing():
    found, plain = ev.fit(CLAIMS, censored=CLAIMS.min() == CLAIMS), ev.fit(CLAIMS)
    assert found.ci() == pytest.approx(plain.ci(), rel=0.03)
    assert found.value_at_risk_ci(0.001) == pytest.approx(plain.value_at_risk_ci(0.001), rel=0.03)


def test_ignoring_30_per_cent_of_censoring_biases_the_fit_and_flagging_it_does_not():
    rows = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        claims, cuts = (Pareto(xi).sample(5000, rng=rng) for xi in (0.5, 0.5 * 7 / 3))
        fits = [ev.fit(np.minimum(claims, cuts), censored=flags) for flags in (None, claims > cuts)]
        full = ev.fit(claims).xi  # which is not told the origin either, and so is a little high
        rows.append([[each.xi / full, each.value_at_risk(0.001) / 1000**0.5] for each in fits])
    ignored, flagged = np.median(rows, axis=0)
    assert np.all(ignored < [0.9, 0.4])  # the recorded values have 0.7 of the index
    assert flagged == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("k", [None, 1000])
@pytest.mark.parametrize("digits", [1, 9])
def test_the_answers_pass_a_policy_limit(k, digits):
    paid = np.minimum(Pareto(0.5).sample(20_000, rng=1).round(digits), 6)
    found = ev.fit(paid, censored=paid >= 6, k=k and int(np.sum(paid > 3)))
    low, high = found.value_at_risk_ci(0.001)
    assert low < 1000**0.5 < high
    assert found.xi == pytest.approx(0.5, abs=0.06)
    assert f"{np.sum(paid >= 6)} values" in found.summary()


def _answers(x, flags, k):
    """What follows from the values alone, and what also depends on their order in time."""
    found = ev.fit(x, censored=flags, k=k)
    probs = [0.5, 0.05, 0.001]
    path = _paths(found._data, None)[1]["censored Hill"]
    estimates = found.xi, found.value_at_risk(probs), path, ev.censored_hill(x, flags).to_numpy()
    return estimates, (found.ci(), found.value_at_risk_ci(probs), found.warnings)


@pytest.mark.parametrize("is_given", [False, True])
@settings(max_examples=8)
@given(seed=st.integers(0, 999), k=st.integers(30, 150), limit=st.sampled_from([4, 8, np.inf]))
def test_the_order_of_the_rows_does_not_matter_when_bounds_tie_with_values(
    is_given, seed, k, limit
):
    rng, k = np.random.default_rng(seed), k if is_given else None
    paid = np.minimum((2 * Pareto(0.5).sample(300, rng=rng)).round() / 2, limit)
    paid = pd.Series(paid, pd.date_range("2020", periods=300))
    flags = (paid == limit) | (rng.random(300) < 0.3)
    expected = _answers(paid, flags, k)
    for rows in (rng.permutation(300), np.argsort(flags.to_numpy())):
        x, moved = paid.iloc[rows], flags.iloc[rows]
        np.testing.assert_equal(_answers(x, moved, k), expected)
        np.testing.assert_equal(_answers(x.to_numpy(), moved.to_numpy(), k)[0], expected[0])


def test_a_k_among_the_claims_at_a_policy_limit_is_the_threshold_at_that_limit():
    limits = np.where(np.arange(3000) % 2, 4, np.inf)
    paid, flags = np.minimum(CLAIMS, limits), limits < CLAIMS
    above, within = (
        ev.fit(paid, censored=flags, k=int(np.sum(paid > 4)) + more) for more in (0, 50)
    )
    assert within.details.threshold == 4
    assert within.xi == pytest.approx(above.xi)
    assert within.value_at_risk(0.001) == pytest.approx(above.value_at_risk(0.001))


def test_known_values_that_tie_with_the_threshold_count_as_they_do_in_a_complete_sample():
    paid = CLAIMS.round()
    k, flags = int(np.sum(paid > 4)) + 50, np.arange(3000) == paid.argmin()
    found, plain = ev.fit(paid, censored=flags, k=k), ev.fit(paid, k=k)
    assert found.details.threshold == 4
    assert found.value_at_risk(0.001) == pytest.approx(plain.value_at_risk(0.001), rel=1e-3)


def test_large_open_claims_make_the_tail_heavier():
    flags = np.sort(CLAIMS)[-15] <= CLAIMS
    small, large = (
        ev.fit(np.where(flags, times * CLAIMS, CLAIMS), censored=flags) for times in (1, 3)
    )
    assert ev.fit(CLAIMS).value_at_risk(0.001) < small.value_at_risk(0.001)
    assert small.value_at_risk(0.001) < large.value_at_risk(0.001)


def test_zeros_are_set_aside_and_still_counted():
    found = ev.fit(np.r_[np.zeros(6000), PAID], censored=np.r_[np.zeros(6000, bool), OPEN])
    assert found.value_at_risk(0.001) == pytest.approx(
        ev.fit(PAID, censored=OPEN).value_at_risk(0.003)
    )


@pytest.mark.parametrize(
    ("x", "flags", "expected"),
    [
        (PAID, OPEN, set()),
        (np.minimum(CLAIMS, 30), CLAIMS > 30, set()),
        (np.minimum(CLAIMS, 4), CLAIMS > 4, {ev.CensoringWarning}),
        (np.minimum(PAID, 6), OPEN & (PAID < 6), {ev.TiesWarning}),
    ],
)
def test_warnings(x, flags, expected):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ev.fit(x, censored=flags)
    assert {each.category for each in caught} == expected


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"select": "plugin"}, "does not take censored"),
        ({"counts": np.ones(3000)}, "cannot go with counts"),
        ({"k": 100, "estimator": "gp"}, "only 'hill'"),
        ({"k": 5, "censored": PAID > 5}, "all censored"),
        ({"censored": np.arange(3000) > 9}, "only 10 of the 3000"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(ValueError, match=cause):
        ev.fit(PAID, **{"censored": OPEN} | options)


def test_an_older_pickle_keeps_its_probability_for_a_tied_threshold():
    x, flags = CLAIMS.round(0), np.arange(len(CLAIMS)) % 4 == 0
    found = ev.fit(x, censored=flags, k=300)
    del found._data._bounds_rank_first
    threshold = found.details.threshold
    at_risk = [(np.sum(x >= v), np.sum((x == v) & ~flags)) for v in np.unique(x[x <= threshold])]
    assert found._tail.reach == pytest.approx(np.prod([1 - ended / of for of, ended in at_risk]))
