"""An estimate that was asked for, and is not a number, says why."""

from functools import partial

import numpy as np
import pytest

import evtcore as ev

pytestmark = pytest.mark.filterwarnings("error::evtcore.EvtWarning")
MODEL = ev.models.Frechet(0.5)
X = MODEL.sample(400, rng=1)
CAPPED = np.minimum(X, np.sort(X)[-80])
GP_VAR = partial(ev.gp_value_at_risk, prob=0.001)


def message(call, *args, **kwargs):
    with pytest.warns(ev.EvtWarning) as caught:
        result = call(*args, **kwargs)
    (only,) = caught
    assert only.filename == __file__
    assert f" at {np.sum(~np.isfinite(result))} of {len(result)} " in str(only.message)
    return str(only.message)


@pytest.mark.parametrize(
    "estimator",
    [GP_VAR, ev.port_ml, partial(ev.value_at_risk, prob=0.001, estimator=ev.port_ml)],
    ids=["gp_value_at_risk", "port_ml", "nested"],
)
def test_each_reason_of_gp_fit_is_given_with_its_levels(estimator):
    reasons = ev.gp_fit(CAPPED, k=[10, 20, 90]).reason
    assert reasons[10] == reasons[20] != reasons[90] != ""
    text = message(estimator, CAPPED, k=[10, 20, 90])
    assert f"At k=10, 20: {reasons[10]}" in text
    assert f"At k=90: {reasons[90]}" in text


@pytest.mark.parametrize(
    ("estimator", "k", "cause"),
    [
        (ev.moment, 1, "too few distinct"),
        (ev.beta, 1, "too few distinct"),
        (partial(ev.rho, method="cg"), 1, "too few distinct"),
        (partial(ev.rho, method="fh"), 3, "too few distinct"),
        (partial(ev.port_mp, second_order=ev.SecondOrder(rho=-1, beta=1e4)), 200, "overflow"),
        (partial(ev.value_at_risk, prob=1e-300, estimator=lambda x: 3 + 0 * x[1:]), 9, "infinite"),
    ],
)
def test_other_estimators_say_why(estimator, k, cause):
    assert cause in message(estimator, X, k=k)


def test_a_whole_path_warns_only_of_more_than_its_first_levels():
    for estimator in (GP_VAR, ev.port_ml, ev.moment, ev.beta):
        assert np.isnan(estimator(X)[1])
    assert "no interior maximum" in message(GP_VAR, CAPPED)
    assert "no interior maximum" in message(GP_VAR, np.arange(1, 30))


def test_batches_and_simulations_stay_silent():
    assert np.isnan(ev.gp_value_at_risk.batch(ev.Sample(CAPPED), 0.001, k=90)).all()
    estimators = {"batched": ev.port_ml, "one by one": lambda x: ev.port_ml(x, k=[1, 90])}
    ev.simulate(MODEL, 100, estimators, runs=3, replicates=2, seed=1, k=[1, 90])


def test_an_error_does_not_silence_later_calls():
    with pytest.raises(ValueError, match="out of range"):
        ev.moment(X, k=400)
    message(ev.moment, X, k=1)
