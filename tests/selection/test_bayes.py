import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from oracles import T4
from scipy import special, stats

import evtcore as ev
from evtcore._observed.ranks import cells, ranks_used
from evtcore.fit import _diagnostics
from evtcore.models import Burr, Frechet, Pareto, Student
from evtcore.selection.bayes import curves
from evtcore.selection.bayes.laplace import Laplace, posterior
from evtcore.selection.bayes.prior import prior

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def test_laplace_against_weighted_draws_from_the_prior():
    depth, counts, slopes = np.array([2.0, 3, 4, 6]), np.array([60.0, 25, 9]), [0.7, 0.5, 0.55]
    mean, covariance = prior(depth, np.full(2, 3.0), np.full(2, -0.5), np.array([0, 2]))
    found = posterior(mean, covariance, np.array([slopes] * 2), counts)
    for j in range(2):
        draws = np.random.default_rng(1).multivariate_normal(mean[j], covariance[j], 400_000)
        density = stats.gamma.pdf(slopes, counts, scale=np.exp(draws[:, :3]) / counts).prod(axis=1)
        constant = np.sum(counts * np.log(counts) - special.gammaln(counts))
        assert found.evidence[j] + constant == pytest.approx(np.log(density.mean()), abs=0.05)
        assert found.mean[j] == pytest.approx(np.average(draws, 0, density), abs=0.02)
        covariances = np.cov(draws.T, aweights=density)
        assert found.covariance[j] == pytest.approx(covariances, rel=0.15, abs=0.002)


def test_the_mode_is_found_from_far_away():
    counts, slopes = np.array([1e5, 30, 1]), np.array([1e-7, 2e-6, 40])
    mean, covariance = np.zeros(3), np.eye(3) + 0.5

    mode = posterior(mean[None], covariance[None], slopes[None], counts).mean[0]
    assert counts * (slopes * np.exp(-mode) - 1) == pytest.approx(np.linalg.solve(covariance, mode))


def test_a_rise_has_the_mean_and_the_variance_of_its_cell():
    ranks = ranks_used(np.arange(200.0, 0, -1))
    depth, counts = cells(200, ranks)
    ordered = -np.sort(-np.random.default_rng(1).exponential(size=(20_000, 200)))
    slopes = np.diff(ordered[:, ranks - 1]) / np.diff(depth)
    assert ranks[-1] == 1
    assert slopes.mean(axis=0) == pytest.approx(1, abs=0.025)
    assert slopes.var(axis=0) == pytest.approx(1 / counts, rel=0.07)


def test_the_details_mean_what_they_say():
    result = ev.fit(T4)
    models, rng = result.details.models, np.random.default_rng(1)
    assert models[["weight", "probability"]].sum().tolist() == pytest.approx([1, 1])
    assert models.weight @ models.xi == pytest.approx(result.xi)
    assert models.k.min() < result.k < models.k.max()
    assert models["size"].tolist() == [np.sum(shift < T4) for shift in models["shift"]]
    assert models.anchor.to_numpy() == pytest.approx(np.sort(T4)[::-1][models["rank"]])
    chosen, every = rng.choice(len(models), 400_000, p=models.probability), result.details._mixture
    draws = rng.lognormal(np.log(models.xi[chosen]), every.log_xi_error[every.heavy][chosen])
    assert result.ci(0.9) == pytest.approx(np.quantile(draws, [0.05, 0.95]), rel=0.01)
    error = np.mean((draws - result.xi) ** 2) ** 0.5
    assert result.details.standard_error == pytest.approx(error, rel=0.01)


def test_beta_and_rho_give_the_local_index_of_a_known_law():
    law = Burr(0.5, -0.5)
    models = ev.fit(law.sample(10**6, rng=1)).details.models.query(
        "shift == shift.min() and k > 20_000"
    )
    prob, shift = models.k.to_numpy() / 10**6, models["shift"].to_numpy()
    truth = np.log((law.isf(prob / 1.01) - shift) / (law.isf(prob) - shift)) / math.log(1.01)
    fitted = models.xi / (1 - models.beta * (models.k / models["size"]) ** -models.rho)
    assert fitted.to_numpy() == pytest.approx(truth, rel=0.05)


@pytest.mark.parametrize("law", [Frechet(0.5), Student(3), Burr(1, -1)], ids=repr)
def test_the_error_falls_with_n_and_the_intervals_keep_covering(law):
    errors = []
    for n in (500, 50_000):
        fits = [ev.fit(law.sample(n, rng=seed)) for seed in range(30)]
        var, limits = law.isf(1e-4), np.array([[f.ci(), f.value_at_risk_ci(1e-4)] for f in fits])
        truth = np.array([law.xi, var])
        assert np.all(np.mean((limits[..., 0] < truth) & (truth < limits[..., 1]), axis=0) >= 0.85)
        ratios = np.array([[f.xi, f.value_at_risk(1e-4)] for f in fits]) / truth
        errors.append(np.mean(np.log(ratios) ** 2, axis=0) ** 0.5)
    assert np.all(errors[1] < errors[0] * [2 / 3, 1 / 2])


def test_a_light_tail_is_recognised_and_its_var_is_right():
    result = ev.fit(np.random.default_rng(1).exponential(size=50_000))
    assert result.details.light > 0.9
    assert result.value_at_risk(1e-5) == pytest.approx(math.log(1e5), rel=0.1)
    assert ev.fit(Pareto(0.5).sample(50_000, rng=1)).details.light < 0.1


@pytest.mark.parametrize(("step", "errors"), [(0.25, 0.5), (1, 1)])
def test_rounding_hardly_moves_the_answer(step, errors):
    """A step of 1 hides the lower quartile, and so moves the origin."""
    x = Frechet(0.5).sample(5000, rng=1)
    exact, rounded = ev.fit(x), ev.fit(step * np.round(x / step))
    assert rounded.xi == pytest.approx(exact.xi, abs=errors * exact.details.standard_error)
    assert rounded.value_at_risk(0.001) == pytest.approx(
        exact.value_at_risk(0.001), rel=errors / 10
    )


@pytest.mark.parametrize("prob", [0.05, 0.01, 0.002])
def test_the_interval_covers_the_whole_number_that_is_the_var_of_counts(prob):
    law, rng = stats.zipf(3.5), np.random.default_rng(1)
    fits = (ev.fit(rng.zipf(3.5, 30_000)) for _ in range(20))
    low, high = np.array([each.value_at_risk_ci(prob) for each in fits]).T
    assert np.mean((low <= law.isf(prob)) & (law.isf(prob) <= high)) >= 0.9


def test_a_cap_bounds_the_var_and_does_not_lower_the_index():
    law = Pareto(1.2)
    x, cap = law.sample(50_000, rng=1), float(law.isf(0.01))
    result = ev.fit(np.minimum(x, cap))
    assert result.xi == pytest.approx(1.2, rel=0.1)
    assert result.value_at_risk(1e-6) == result.expected_shortfall(1e-6) == cap
    assert result.value_at_risk_ci(0.001) == (cap, cap)
    assert result.value_at_risk_ci(1e-6)[1] > cap  # an exception this rare would not have shown
    paid = np.sort(np.minimum(x, cap))[-2500:].mean()
    assert result.expected_shortfall(0.05) == pytest.approx(paid, rel=0.02)


@pytest.mark.parametrize("xi", [0.3, 0.9])
def test_far_beyond_the_data_the_tail_is_the_power_law(xi):
    result = ev.fit(Pareto(xi).sample(5000, rng=1))
    var = result.value_at_risk(1e-40)
    assert result.value_at_risk(1e-41) / var == pytest.approx(10**result.xi)
    assert result.expected_shortfall(1e-40) / var == pytest.approx(1 / (1 - result.xi), rel=1e-4)


@given(seed=st.integers(0, 10**6), digits=st.integers(0, 2), unit=st.floats(1e-6, 1e6))
def test_neither_the_unit_nor_the_order_nor_the_seed_matters(seed, digits, unit):
    x = np.round(3 * Student(2).sample(300, rng=seed), digits)
    plain, other = ev.fit(x, rng=0), ev.fit(unit * x[::-1], rng=1)
    assert (other.xi, *other.ci()) == pytest.approx((plain.xi, *plain.ci()))
    for prob in (0.05, 0.001):
        assert other.value_at_risk(prob) / unit == pytest.approx(plain.value_at_risk(prob))
        limits = np.divide(other.value_at_risk_ci(prob), unit)
        assert limits == pytest.approx(plain.value_at_risk_ci(prob))


@given(
    seed=st.integers(0, 10**6),
    law=st.sampled_from([stats.t(3), stats.pareto(2), stats.norm(), stats.uniform()]),
    digits=st.sampled_from([1, 9]),
    shift=st.floats(-1e4, 1e4),
    kind=st.sampled_from(["complete", "censored", "counted", "clustered"]),
)
@settings(max_examples=25)
def test_a_shift_moves_the_quantiles_and_nothing_else(seed, law, digits, shift, kind):
    rng = np.random.default_rng(seed)
    x = 10 * law.rvs(200, random_state=rng)
    x = np.round(np.maximum(x, np.roll(x, 1) - 0.1) if kind == "clustered" else x, digits)
    options = {
        "censored": {"censored": rng.random(200) < 0.2},
        "counted": {"counts": rng.integers(1, 4, 200)},
    }.get(kind, {})
    plain, moved = ev.fit(x, **options), ev.fit(x + shift, **options)
    expected, found = plain.to_frame(), moved.to_frame()
    found.iloc[1:] -= shift
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)
    assert (moved.k, moved.q) == (plain.k, plain.q)
    assert moved.details.light == pytest.approx(plain.details.light, abs=1e-6)
    assert [x.category for x in moved.diagnostics] == [x.category for x in plain.diagnostics]


def test_the_index_of_two_sided_data_is_not_flattened_by_the_lower_origin():
    xi = [ev.fit(Student(3).sample(1000, rng=seed)).xi for seed in range(20)]
    assert np.median(xi) == pytest.approx(1 / 3, rel=0.1)


def test_a_curve_has_the_rise_and_the_error_of_draws_from_its_posterior():
    edges, index = np.array([1.0, 1.5, 2.5, 3, 4, 5]), np.array([0.5, 0.5, 0.5, 0.5, 0.5, 0.5])
    slopes, covariance = np.array([0.4, 0.6, 0.45]), 0.002 * (np.eye(6) + 1)
    fitted = Laplace(np.log(index)[None], covariance[None], np.zeros(1))
    (rise,), (error,) = curves.quantile_curves(fitted, slopes[None], edges, 400)
    rng, drawn = np.random.default_rng(1), []
    for each in np.exp(rng.multivariate_normal(np.log(index), covariance, 4000)):
        rises = np.r_[slopes, each[3:5]] * np.diff(edges) * [1, 1, 1, 1, 9]
        depths = 1 + rng.normal(0, 400**-0.5) + np.cumsum(np.r_[0, rises / each[:5]])
        drawn.append(np.interp(edges[1:], depths, np.cumsum(np.r_[0, rises])))
    assert rise[1:] == pytest.approx(np.mean(drawn, axis=0), rel=0.01)
    assert error[1:] / curves.CALIBRATION == pytest.approx(np.std(drawn, axis=0), rel=0.05)


def test_a_bounded_tail_is_named_and_ends_where_it_should():
    fits = [ev.fit(np.random.default_rng(seed).random(1000)) for seed in range(20)]
    assert min(each.details.bounded for each in fits) > 0.95
    assert "probably bounded" in fits[0].summary()
    var, (low, high) = (
        np.transpose([each.value_at_risk(0.001) for each in fits]),
        np.transpose([each.value_at_risk_ci(0.001) for each in fits]),
    )
    assert np.mean((var - 0.999) ** 2) ** 0.5 < 0.0015  # the largest value errs by 0.001
    assert np.mean((low < 0.999) & (high > 0.999)) >= 0.9
    assert [each.expected_shortfall(1e-5) for each in fits] == pytest.approx([1] * 20, abs=0.005)


def test_a_light_tail_does_not_go_on_with_the_index_of_a_heavy_one():
    law = stats.weibull_min(0.2)
    result = ev.fit(law.rvs(50_000, random_state=1))
    assert result.details.light > 0.9
    assert result.value_at_risk(1e-41) / result.value_at_risk(1e-40) < 10 ** (result.xi / 1.5)
    assert result.expected_shortfall(0.01) == pytest.approx(
        law.expect(lb=law.isf(0.01), conditional=True), rel=0.2
    )


def test_a_very_heavy_tail_overrules_the_prior():
    low, high = np.transpose([ev.fit(Pareto(4).sample(250, rng=seed)).ci() for seed in range(40)])
    assert np.mean((low < 4) & (high > 4)) >= 0.85


@pytest.mark.parametrize("options", [{}, {"k": 10}], ids=["default", "given k"])
def test_a_light_tail_is_warned_of_on_evidence_and_not_for_lack_of_it(options):
    def warned(samples):
        fits = [ev.fit(x, **options) for x in samples]
        return np.mean([ev.LightTailWarning in dict(each.diagnostics) for each in fits])

    assert warned(Pareto(0.5).sample((30, 50), rng=1)) <= 0.15
    assert warned(Student(3).sample((30, 250), rng=1)) <= 0.15
    assert warned(np.random.default_rng(1).normal(size=(10, 2000))) >= 0.8


def test_another_rule_asks_for_the_shapes_only_if_the_tail_is_not_plainly_heavy(monkeypatch):
    asked = []
    monkeypatch.setattr(_diagnostics, "weigh_shapes", lambda data, _: asked.append(data.n))
    ev.fit(Pareto(0.5).sample(2000, rng=1), k=100)
    ev.fit(np.random.default_rng(1).exponential(size=1000), k=100)
    assert asked == [1000]


def fees_and_claims(rng):
    return np.where(
        rng.random(1000) < 0.2, 1000 * rng.random(1000) ** -0.5, rng.uniform(1, 5, 1000)
    )


def returns_of_a_cheap_share(rng):
    return np.diff(np.log(np.round(10 + np.cumsum(0.015 * rng.standard_t(3, 5001)), 2)))


def limit_with_exceptions(rng):
    x = rng.random(5000) ** -0.5
    return np.where(rng.random(5000) < 0.05, x, np.minimum(x, 4))


@pytest.mark.parametrize("draw", [fees_and_claims, returns_of_a_cheap_share, limit_with_exceptions])
@pytest.mark.parametrize("seed", range(4))
def test_gaps_and_lumps_do_not_make_the_fit_contradict_its_sample(draw, seed):
    x = draw(np.random.default_rng(seed))
    result = ev.fit(x)
    for prob in (0.1, 0.03, 0.01, 0.003):
        var, (low, high) = result.value_at_risk(prob), stats.binom.interval(0.9999, len(x), prob)
        assert np.sum(x > var) <= high
        assert np.sum(x >= var) >= low


def test_a_limit_with_exceptions_is_named():
    result = ev.fit(limit_with_exceptions(np.random.default_rng(1)))
    assert "tied at 4, with only" in result.warnings[0]


def test_values_that_differ_by_floating_point_noise_are_tied():
    x = np.diff(np.round(100 + np.cumsum(0.01 * np.random.default_rng(1).standard_t(3, 1001)), 2))
    assert len(set(x)) > len(set(x.round(2)))
    noisy, clean = ev.fit(x), ev.fit(x.round(2))
    assert (noisy.xi, *noisy.value_at_risk_ci(0.01)) == pytest.approx(
        (clean.xi, *clean.value_at_risk_ci(0.01))
    )


def test_such_noise_is_a_tie_at_the_median_too():
    rng = np.random.default_rng(1)
    x = Pareto(0.5).sample(1000, rng=rng).round(1)
    noisy = x + 1e-15 * rng.integers(3, size=1000)
    assert len(set(noisy[x == np.median(x)])) > 1
    assert ev.fit(noisy).xi == pytest.approx(ev.fit(x).xi)


@pytest.mark.parametrize("share", [0.3, 0.5])
def test_a_cap_that_takes_the_whole_tail_is_refused(share):
    with pytest.raises(ValueError, match="cap"):
        ev.fit(np.minimum(T4, np.quantile(T4, 1 - share)))
