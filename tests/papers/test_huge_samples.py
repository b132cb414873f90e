"""Thinned samples behave as whole ones do under the library's estimators."""

import math
from functools import partial

import numpy as np
import pytest

import evtcore as ev
from evtcore.estimators.rho import fagh
from evtcore.models import Burr, Frechet, Pareto, Student
from evtcore.papers.huge_samples import ThinnedSamples

N, LOW, HIGH, RUNS = 2000, 200, 1200, 2000


def assert_alike(thinned, whole):
    """The means agree within four standard errors, and the quartiles' distance within 15%."""
    assert abs(thinned.mean() - whole.mean()) < 4 * whole.std() * math.sqrt(2 / RUNS)
    spreads = [np.ptp(np.quantile(each, [0.25, 0.75])) for each in (thinned, whole)]
    assert spreads[0] == pytest.approx(spreads[1], rel=0.15)


@pytest.mark.parametrize(("model", "q"), [(Burr(0.5, -1), None), (Frechet(0.75), 0.25)], ids=repr)
def test_the_estimators_have_the_law_that_whole_samples_give(model, q):
    thinned = ThinnedSamples(model, N, [HIGH, LOW], q=q, runs=RUNS, rng=1)
    whole = ev.Sample.batch(model.sample((RUNS, N), rng=2))
    low, high = (ev.hill.batch(whole, q=q, k=k) for k in (LOW, HIGH))
    assert_alike(thinned.moment(LOW), low)
    assert_alike(thinned.moment(HIGH), high)
    assert_alike(thinned.moment(HIGH) - thinned.moment(LOW), high - low)  # the joint law

    rho = fagh([thinned.moment(HIGH, j) for j in (1, 2, 3)], 0)
    assert_alike(rho, ev.rho.batch(whole, q=q, k=HIGH))

    m = N if q is None else N - int(N * q) - 1
    v, gv, ggv = (thinned.spacings(HIGH, power) for power in (0, 1, 2))
    beta = m / HIGH * (gv - v / 2) / (ggv - gv / 2)
    assert_alike(beta, ev.beta.batch(whole, q=q, k=HIGH, rho=-1))


@pytest.mark.parametrize(("model", "q"), [(Burr(0.5, -1), None), (Student(3), 0.1)], ids=repr)
@pytest.mark.parametrize("p", [-2, 0.6])
def test_mop_and_its_var_have_the_law_that_whole_samples_give(model, q, p):
    n, k, prob = 400, 100, 0.01  # so near the anchor that PORT's threshold shows in the VaR
    thinned = ThinnedSamples(model, n, [k], q=q, runs=RUNS, rng=1)
    whole = ev.Sample.batch(model.sample((RUNS, n), rng=2))
    index = thinned.mop(k, p)
    assert_alike(index, ev.mop.batch(whole, p, q=q, k=k))
    var = ev.value_at_risk.batch(whole, prob, estimator=partial(ev.mop, p=p), q=q, k=k)
    assert_alike(thinned.value_at_risk(k, prob, index), var)


@pytest.mark.parametrize("f", [-1, 0.4])
def test_mop_of_a_pareto_law_has_no_bias_at_a_huge_level(f):
    k = 1e20
    errors = (ThinnedSamples(Pareto(1), 100 * k, [k], rng=1).mop(k, f) - 1) * math.sqrt(k)
    spread = (1 - f) / math.sqrt(1 - 2 * f)
    assert abs(errors.mean()) < 4 * spread / math.sqrt(len(errors))
    assert errors.std() == pytest.approx(spread, rel=0.07)


def test_the_threshold_is_the_samples_own_quantile():
    model, n, k = Student(3), 40, 18  # so near the threshold that its rank and its noise both show
    thinned = ThinnedSamples(model, n, [k], q=0.5, runs=RUNS, rng=1)
    whole = ev.Sample.batch(model.sample((RUNS, n), rng=2))
    assert_alike(thinned.moment(k), ev.hill.batch(whole, q=0.5, k=k))


@pytest.mark.parametrize("k", [100, 1e10, 1e24])
def test_a_pareto_law_gives_the_moments_of_the_exponential(k):
    samples = ThinnedSamples(Pareto(1), 100 * k, [k - 1, k], runs=RUNS, rng=1)  # close levels
    for j in (1, 2, 4):
        errors = (samples.moment(k, j) / math.factorial(j) - 1) * math.sqrt(k)
        spread = math.sqrt(math.comb(2 * j, j) - 1)
        assert abs(errors.mean()) < 4 * spread / math.sqrt(RUNS)
        if k > 100:  # or the fourth powers are too skewed for so few runs
            assert errors.std() == pytest.approx(spread, rel=0.07)


def test_a_denser_rule_nears_the_exact_bias():
    model, t, k = Burr(1, -1), 100, 1e22  # U(t) = t - 1, and the noise is 1e-11
    exact = -t * math.log1p(-1 / t)
    coarse, usual, fine = (
        abs(ThinnedSamples(model, t * k, [k], runs=1, rng=1, density=each).moment(k)[0] - exact)
        for each in (5, 25, 60)
    )
    assert fine < 1e-10
    assert usual < 1e-8 < coarse


def test_a_seed_fixes_the_draws_and_each_run_may_have_its_own_power():
    first, again, other = (
        ThinnedSamples(Frechet(1), 1e9, [1e6], runs=2, rng=rng)
        for rng in (1, np.random.default_rng(1), 2)
    )
    assert np.array_equal(first.moment(1e6), again.moment(10**6))
    assert not np.array_equal(first.moment(1e6), other.moment(1e6))
    apart = [first.moment(1e6)[0], first.spacings(1e6, 2)[1]]
    assert first.spacings(1e6, [0, 2]) == pytest.approx(apart, rel=1e-12)
    apart = [first.mop(1e6, -1)[0], first.mop(1e6, 0.3)[1]]
    assert first.mop(1e6, [-1, 0.3]) == pytest.approx(apart, rel=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 100.5}, "n must be a whole number"),
        ({"levels": []}, "at least one k"),
        ({"levels": [0]}, "each k in levels must be a whole number"),
        ({"levels": [100]}, "below the 100 values"),
        ({"levels": [49], "q": 0.5}, "below the 49 values"),
        ({"n": 1e30, "levels": [1e25]}, "rounding hides the noise"),
        ({"q": 0}, "q must lie strictly between"),
        ({"density": 0}, "density must be an integer"),
        ({"runs": 0}, "runs must be an integer"),
        ({"model": Student(3), "levels": [90]}, "not positive and finite"),
    ],
)
def test_bad_settings_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        ThinnedSamples(**{"model": Pareto(1), "n": 100, "levels": [10], "rng": 1} | change)


def test_bad_questions_are_refused():
    samples = ThinnedSamples(Pareto(1), 100, [10], runs=3, rng=1)
    with pytest.raises(ValueError, match="k must be one of"):
        samples.moment(11)
    with pytest.raises(ValueError, match="j must be an integer"):
        samples.moment(10, 0)
    for power in (-1, np.nan, [1, 2]):
        with pytest.raises(ValueError, match="one for each run"):
            samples.spacings(10, power)
    for p in (0, 1):
        with pytest.raises(ValueError, match="below 1/xi = 1, and not 0"):
            samples.mop(10, p)
    with pytest.raises(ValueError, match="prob must"):
        samples.value_at_risk(10, 0, 1)
    with pytest.raises(ValueError, match="xi must be finite"):
        samples.value_at_risk(10, 0.01, np.nan)
