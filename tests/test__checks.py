"""A probability or a level in another convention is named as such, wherever it is taken."""

import warnings

import numpy as np
import pytest

import evtcore as ev

MODEL = ev.models.Frechet(0.5)
X = MODEL.sample(600, rng=1)
FIT = ev.fit(X)
TAKES_PROB = {
    "Fit.value_at_risk": FIT.value_at_risk,
    "value_at_risk_ci": FIT.value_at_risk_ci,
    "expected_shortfall": FIT.expected_shortfall,
    "summary": lambda prob: FIT.summary([0.001, prob]),
    "value_at_risk": lambda prob: ev.value_at_risk(X, prob),
    "gp_value_at_risk": lambda prob: ev.gp_value_at_risk(X, prob=prob, k=100),
    "backtest": lambda prob: ev.backtest(X, MODEL.isf(0.01), prob),
    "rolling": lambda prob: ev.rolling_value_at_risk(X, prob, window=500),
    "simulate": lambda prob: ev.simulate(
        MODEL, 50, {"H": ev.hill}, runs=5, replicates=2, seed=1, target="var", prob=prob
    ),
}
TAKES_LEVEL = {
    "ci": FIT.ci,
    "value_at_risk_ci": lambda level: FIT.value_at_risk_ci(0.01, level),
    "summary": lambda level: FIT.summary(level=level),
}


def doubts(call, value):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(value)
    assert all((each.category, each.filename) == (ev.InputWarning, __file__) for each in caught)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("call", TAKES_PROB.values(), ids=TAKES_PROB)
def test_a_confidence_level_as_prob_draws_the_same_warning_once(call):
    assert doubts(call, 0.01) == []
    (message,) = doubts(call, 0.99)
    assert message.endswith("for a 99% VaR, pass 0.01")
    assert [message] == doubts(FIT.value_at_risk, 0.99)


@pytest.mark.parametrize(
    ("prob", "complement"), [(0.9999999, "1e-07"), (1 - 0.07, "0.07"), (np.float32(0.975), "0.025")]
)
def test_the_complement_has_no_rounding_noise(prob, complement):
    assert doubts(FIT.value_at_risk, prob)[0].endswith(f"pass {complement}")


def test_the_warning_leaves_the_answer_as_asked():
    assert doubts(FIT.value_at_risk, 0.5) == []
    with pytest.warns(ev.InputWarning):
        assert FIT.value_at_risk(0.99) == np.sort(X)[5]


@pytest.mark.parametrize("call", TAKES_PROB.values(), ids=TAKES_PROB)
@pytest.mark.parametrize(("prob", "meant"), [(99.9, 0.001), (5, 0.05), (1, 0.01), (200, 0.005)])
def test_a_percentage_or_period_as_prob_is_refused_with_the_intent(call, prob, meant):
    with pytest.raises(ValueError, match=f"between 0 and 1.*percentage.*pass {meant}$"):
        call(prob)


@pytest.mark.parametrize("call", TAKES_LEVEL.values(), ids=TAKES_LEVEL)
def test_a_significance_level_or_percentage_as_level(call):
    assert doubts(call, 0.5) == []
    (message,) = doubts(call, 0.05)
    assert message.endswith("for a 95% interval, pass 0.95")
    for percentage in (95, 5):
        with pytest.raises(ValueError, match=r"percentage.*pass 0\.95$"):
            call(percentage)
