import dataclasses
import math
import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import evtcore as ev
from evtcore.models import EV, GP, Burr, Frechet, Pareto, Student, from_scipy
from evtcore.papers.population import FarTail

PAIRS = [
    (Frechet(0.5), stats.invweibull(2)),
    (EV(0.25, shift=3), stats.genextreme(-0.25, loc=3)),
    (GP(0.4), stats.genpareto(0.4)),
    (Pareto(0.5), stats.pareto(2)),
    (Burr(0.5, -2), stats.burr12(4, 0.5)),
    (Student(4), stats.t(4)),
    (Student(1.3, shift=-2), stats.t(1.3, loc=-2)),
]


@pytest.mark.parametrize(("model", "peer"), PAIRS, ids=[repr(model) for model, _ in PAIRS])
class TestAgainstScipy:
    def test_quantiles(self, model, peer):
        probs = np.array([1e-6, 0.01, 0.3, 0.6, 0.99])
        assert model.quantile(probs) == pytest.approx(peer.ppf(probs), rel=1e-8)
        assert model.isf(probs) == pytest.approx(peer.isf(probs), rel=1e-8)

    def test_both_samplers(self, model, peer):
        rows = model._for_simulation()._sorted(400, 250, np.random.default_rng(1))
        assert (np.diff(rows) <= 0).all()
        assert stats.kstest(rows.ravel(), peer.cdf).pvalue > 1e-3
        assert stats.kstest(peer.cdf(rows[:, 0]) ** 250, "uniform").pvalue > 1e-3
        assert stats.kstest(model.sample(100_000, rng=1), peer.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    "model",
    [
        Frechet(0.5, shift=2),
        Frechet(2, shift=1),
        EV(0.25).port(0),
        Student(4).port(0.1),
        GP(0.3),
        EV(1),
    ],
    ids=repr,
)
def test_second_order_parameters_describe_the_quantile_function(model):
    tail = FarTail(model, 1e-4 ** (1 / model.rho), 1)
    assert tail.spacings[0] - model.xi == pytest.approx(tail.a, rel=0.01)


@pytest.mark.parametrize("build", [lambda: EV(0), lambda: Burr(1, 1), lambda: Student(4).port(0)])
def test_impossible_models_are_refused(build):
    with pytest.raises(ValueError, match=r"must be|no finite"):
        build()


def test_student_with_very_many_degrees_of_freedom_is_normal():
    assert stats.kstest(Student(1e18).sample(5000, rng=1), "norm").pvalue > 0.01


def test_a_users_own_subclass_can_be_simulated():
    @dataclasses.dataclass(frozen=True)
    class Own(ev.models.Model):
        xi: float = 0.5
        shift: float = 0.0

        def _from_exponential(self, e):
            return e**-self.xi

        def _expansion(self):
            return 1.0, []

    own, ours = (ev.simulate(m, 30, {"H": ev.hill}, runs=5, seed=1) for m in (Own(), Frechet(0.5)))
    assert own.paths.equals(ours.paths)


NewerPareto = stats.make_distribution(stats.pareto) if hasattr(stats, "make_distribution") else None
NEEDS_NEWER = pytest.mark.skipif(not NewerPareto, reason="SciPy has these laws from version 1.15")
PARETOS = {
    "frozen": stats.pareto(2),
    "newer": pytest.param(NewerPareto and NewerPareto(b=2), marks=NEEDS_NEWER),
    "quantiles only": SimpleNamespace(ppf=lambda p: (1 - p) ** -0.5, isf=lambda p: p**-0.5),
}


@pytest.mark.parametrize("law", PARETOS.values(), ids=PARETOS)
class TestFromScipy:
    def test_it_is_the_same_law(self, law):
        model, probs = from_scipy(law, xi=0.5), np.array([1e-12, 0.3, 0.99])
        assert model.isf(probs) == pytest.approx(Pareto(0.5).isf(probs))
        assert model.port(0.75).quantile(probs) == pytest.approx(Pareto(0.5).quantile(probs) - 2)
        assert stats.kstest(model.sample(20_000, rng=1), stats.pareto(2).cdf).pvalue > 1e-3
        assert np.array_equal(model.sample((2, 3), rng=1), model.sample((2, 3), rng=1))

    def test_hill_has_its_exact_moments(self, law):
        study = ev.simulate(from_scipy(law, xi=0.5), 50, {"H": ev.hill}, runs=4000, seed=1)
        paths = study.paths.loc["H"]
        assert paths["mean"].to_numpy() == pytest.approx(0.5, rel=0.02)
        assert paths["rmse"].to_numpy() == pytest.approx(0.5 / np.sqrt(paths.index), rel=0.03)

    def test_the_exponent_in_place_of_the_index_is_doubted(self, law):
        with pytest.warns(ev.EvtWarning, match="as if xi were 0.5;"):
            from_scipy(law, xi=2)


@pytest.mark.parametrize(
    ("law", "xi"),
    [
        (stats.t(3, loc=1e6), 1 / 3),
        (stats.t(20), 0.05),
        (stats.cauchy, 1),
        (stats.levy(), 2),
        (stats.burr12(0.4, 10), 0.25),
        (stats.genextreme(-0.1), 0.1),
        (stats.levy_stable(1.5, 0), 2 / 3),
        (stats.zipf(1.5), 2),
    ],
)
def test_a_true_index_is_not_doubted(law, xi):
    with warnings.catch_warnings(action="error", category=ev.EvtWarning):
        assert from_scipy(law, xi=xi).sample(5, rng=1).dtype == np.float64


def test_a_light_tail_is_doubted():
    with pytest.warns(ev.EvtWarning, match="does not fit"):
        from_scipy(stats.norm(), xi=0.25)


def test_only_stated_parameters_are_known():
    bare = from_scipy(stats.t(4), xi=0.25)
    assert np.isnan([bare.rho, bare.beta, bare.scale, bare.zeta, bare.rho_prime]).all()
    with pytest.raises(ValueError, match="give rho="):
        ev.simulate(bare, 100, {"rho": ev.rho}, target="rho")
    stated = from_scipy(stats.t(4), xi=0.25, rho=-0.5, beta=1.9)
    assert (stated.rho, stated.beta) == (-0.5, 1.9)
    assert ev.simulate(stated, 100, {"rho": ev.rho}, target="rho", runs=2, seed=1).truth == -0.5
    assert math.isnan(stated.port(0.1).rho)
    slow = from_scipy(stats.burr12(0.5, 2), xi=1, rho=-0.5, beta=1).port(0.1)
    assert (slow.rho, slow.beta) == pytest.approx((Burr(1, -0.5).port(0.1).rho, 1))
    assert from_scipy(stats.pareto(2), xi=0.5, rho=-math.inf).rho == Pareto(0.5).rho


def test_a_pool_gives_the_same_var_study_of_a_scipy_law():
    model = from_scipy(stats.invgamma(3), xi=1 / 3)
    options = {"runs": 20, "replicates": 2, "seed": 1, "target": "var", "prob": 0.001}
    alone = ev.simulate(model, 40, {"H": ev.hill}, **options)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pooled = ev.simulate(model, 40, {"H": ev.hill}, executor=pool, **options)
    assert pooled.paths.equals(alone.paths)
    assert stats.invgamma(3).sf(alone.truth) == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("law", "options", "cause"),
    [
        (np.ones(5), {}, "SciPy distribution"),
        (SimpleNamespace(ppf=math.exp, isf=math.exp), {}, "an array"),
        (stats.pareto, {}, "lacks its parameters"),
        pytest.param(NewerPareto, {}, "lacks its parameters", marks=NEEDS_NEWER),
        (stats.pareto([2, 3]), {}, "one law"),
        (stats.pareto(-2), {}, "check the law's parameters"),
        (stats.pareto(2), {"xi": 0}, "xi must be positive"),
        (stats.pareto(2), {"rho": 1}, "rho must"),
        (stats.pareto(2), {"rho": math.nan}, "rho must"),
        (stats.pareto(2), {"beta": 1}, "without rho"),
    ],
)
def test_what_is_not_one_law_is_refused(law, options, cause):
    with pytest.raises(ValueError, match=cause):
        from_scipy(law, **{"xi": 0.5} | options)


@pytest.mark.parametrize(("draws", "cause"), [(np.ones(3), "shape"), (np.full(4, np.nan), "NaN")])
def test_a_faulty_sampler_is_named(draws, cause):
    law = SimpleNamespace(**vars(PARETOS["quantiles only"]), rvs=lambda size, random_state: draws)
    with pytest.raises(ValueError, match=cause):
        from_scipy(law, xi=0.5).sample(4)


@pytest.mark.parametrize("n", [5, 50, 10**12])
def test_the_largest_values_have_the_laws_of_order_statistics(n):
    top = Pareto(0.5, shift=3).largest(n, 5, runs=4000, rng=1)
    assert top.shape == (4000, 5)
    assert (np.diff(top) < 0).all()
    for i in (1, 5):  # the probability beyond the i-th largest has a beta law
        law = stats.beta(i, n + 1 - i) if n < 1e6 else stats.gamma(i, scale=1 / n)
        assert stats.kstest((top[:, i - 1] - 3) ** -2, law.cdf).pvalue > 0.01


def test_more_largest_values_than_values_are_refused():
    with pytest.raises(ValueError, match="at most n = 3"):
        Pareto(1).largest(3, 4)
