"""The quadrature for a finite sample, and the contest that rests on it, against simulation."""

import numpy as np
import pytest

import evtcore as ev
from evtcore.asymptotics.finite_sample import FiniteSample
from evtcore.models import EV, Burr, Frechet, Pareto, Student
from evtcore.papers.mop_constants import simulated_constants
from evtcore.papers.mop_ratios import simulated_ratios
from evtcore.studies.mop_contest import Contest


@pytest.mark.parametrize("p", [0.3, 0.8, 3])
def test_one_pareto_ratio_has_its_closed_moments(p):
    # For k = 1, 1/T is Y^-f, whose j-th moment is 1 / (1 + j f).
    f, (mean, variance) = 0.5 * p, FiniteSample(Pareto(0.5).isf, 50, 1).mop(p)
    assert mean == pytest.approx((1 - 1 / (1 + f)) / p, rel=1e-6)
    assert variance == pytest.approx((1 / (1 + 2 * f) - 1 / (1 + f) ** 2) / p**2, rel=1e-6)


@pytest.mark.parametrize(("law", "q"), [(EV(0.25), 0), (Student(3), 0.25), (Burr(1, -0.5), None)])
def test_the_moments_are_those_of_the_estimator(law, q):
    n, k, runs = 40, [1, 4, 20], 40_000
    batch, exact = ev.Sample.batch(law.sample((runs, n), rng=1)), FiniteSample(law.isf, n, k, q)
    for f in (0, 0.4, 0.8):
        error = ev.mop.batch(batch, f / law.xi, q=q, k=k) - law.xi
        moments = exact.mop(f / law.xi)
        for draws, due in [(error, moments.mean - law.xi), (error**2, moments.rmse(law.xi) ** 2)]:
            assert np.all(np.abs(draws.mean(axis=0) - due) < 4 * draws.std(axis=0) / runs**0.5)


def test_a_fixed_correction_has_the_least_error_of_the_estimator():
    law, n, q = Frechet(0.5), 200, 0.25
    contest, batch = Contest(law, n, q), ev.Sample.batch(law.sample((10_000, n), rng=1))
    for pair in (contest.true_pair, ev.SecondOrder(rho=-0.7, beta=1, size=149)):
        paths = ev.corrected_hill.batch(batch, q=q, second_order=pair, k=np.arange(1, 135))
        least = np.sqrt(np.mean((paths - law.xi) ** 2, axis=0)).min()
        assert contest.exact_corrected(pair) == pytest.approx(least, rel=0.025)


def test_the_spline_finds_a_best_level_near_the_whole_sample():
    law, n, q, k = Student(2), 1000, 0.25, np.arange(500, 650, 3)
    factor = 1 - (749 / k) ** -0.74 / 1.74
    least = FiniteSample(law.isf, n, k, q).mop(0).times(factor).rmse(law.xi).min()
    pair = ev.SecondOrder(rho=-0.74, beta=1, size=749)
    assert Contest(law, n, q).exact_corrected(pair) == pytest.approx(least, rel=0.001)


def test_the_expansion_meets_the_quadrature_in_a_large_sample():
    contest = Contest(Burr(0.5, -0.5), 10**6, 0.25)
    assert contest.expanded_mop(0.4, 0.1) == pytest.approx(contest.exact_mop(0.4), rel=0.02)


def test_the_typical_pair_is_near_the_median_estimate():
    law, n, q = Student(4), 2000, 0.25
    pairs = [ev.second_order(x, q=q) for x in law.sample((60, n), rng=1)]
    typical = Contest(law, n, q).typical_pair
    assert typical.rho == pytest.approx(np.median([pair.rho for pair in pairs]), abs=0.01)
    assert typical.beta == pytest.approx(np.median([pair.beta for pair in pairs]), abs=0.01)


def test_the_parts_of_the_error_are_those_of_the_estimators():
    law, n, q, p, k = EV(0.25), 200, 0, 1.6, np.arange(1, 61)
    contest, batch = Contest(law, n, q), ev.Sample.batch(law.sample((10_000, n), rng=1))
    pair = ev.SecondOrder(rho=-0.7, beta=1, size=199)
    mop = ev.mop.batch(batch, p, q=q, k=k) - law.xi
    corrected = ev.corrected_hill.batch(batch, q=q, second_order=pair, k=k) - law.xi
    level, bias, variance = contest.at_best_level(p, pair)
    assert abs(level - k[np.mean(mop**2, axis=0).argmin()]) <= 2
    assert bias == pytest.approx(mop[:, level - 1].mean() / corrected[:, level - 1].mean(), 0.03)
    assert variance == pytest.approx(mop[:, level - 1].var() / corrected[:, level - 1].var(), 0.03)

    one, other = (
        np.min(errors.mean(axis=0) ** 2 + factor * law.xi**2 / k)
        for errors, factor in [(mop, 0.6**2 / 0.2), (corrected, 1)]
    )
    limiting = contest.ratio_with_limiting_variances(p, pair)
    assert limiting == pytest.approx(np.sqrt(one / other), rel=0.01)

    shrunk = np.mean((0.8 * ev.hill.batch(batch, q=q, k=k) - law.xi) ** 2, axis=0)
    assert contest.exact_shrunk(0.8) == pytest.approx(np.sqrt(shrunk.min()), rel=0.025)


def test_the_simulated_ratios_meet_the_quadrature_and_a_plain_simulation():
    law, n, q, k = EV(0.25), 200, 0, np.arange(1, 61)
    ratios, contest = simulated_ratios(law, n, q, replicates=10, seed=1).ratio, Contest(law, n, q)
    yardstick = contest.exact_corrected(contest.typical_pair)
    assert ratios["known p1"] == pytest.approx(contest.exact_mop(1.6) / yardstick, rel=0.02)

    def estimated_p2(x):
        pair = ev.second_order(x, q=q)
        level = int(ev.asymptotics.hall_level(n - 1, pair.beta, pair.rho))
        return ev.mop(x, 0.8 / ev.hill(x, q=q)[level], q=q, k=k)

    errors = np.array([estimated_p2(x) for x in law.sample((600, n), rng=2)]) - law.xi
    least = np.sqrt(np.mean(errors**2, axis=0).min())
    assert ratios["estimated p2"] == pytest.approx(least / yardstick, rel=0.1)


def test_the_constants_are_in_simulated_samples():
    formula, simulated, error = simulated_constants(seed=2).to_numpy().T
    allowed = 4 * error + 0.002 * np.abs(formula)
    assert np.all(np.abs(simulated - formula) < allowed)
    assert np.all(np.abs(simulated - 1.3 * formula) > allowed)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FiniteSample(Pareto(1).isf, 100, 74, 0.25), "integers from 1 to 73"),
        (lambda: FiniteSample(Student(4).isf, 100, 60), "pass q"),
        (lambda: FiniteSample(Pareto(1).isf, 100, 10).mop(-1), "p must be 0, or positive"),
        (lambda: Contest(Pareto(1), 10**7, 0.1), "n must be at most"),
        (lambda: Contest(Burr(1, -1), 100, 0.1).expanded_mop(0.2, 0.001), "share must be"),
        (lambda: Contest(Student(4), 100, 0.1).expanded_mop(0.2, 0.6), "a positive value"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
