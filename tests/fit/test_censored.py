import warnings

import numpy as np
import pytest
from scipy import special, stats

import evtcore as ev
from evtcore._observed.censored import Censored
from evtcore._observed.ranks import complete_grid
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
    for seed in range(30):
        rng = np.random.default_rng(seed)
        claims, cuts = (Pareto(xi).sample(5000, rng=rng) for xi in (0.5, 0.5 * 7 / 3))
        fits = [ev.fit(np.minimum(claims, cuts), censored=flags) for flags in (None, claims > cuts)]
        rows.append([[each.xi / 0.5, each.value_at_risk(0.001) / 1000**0.5] for each in fits])
    ignored, flagged = np.median(rows, axis=0)
    assert np.all(ignored < [0.75, 0.4])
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
