import numpy as np
import pytest
from scipy import stats

from evtcore.models import EV, GP, Burr, Frechet, Pareto, Student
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
