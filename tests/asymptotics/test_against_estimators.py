"""The closed forms against the estimators themselves, and against their own definitions."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, strategies as st

import evtcore as ev
from evtcore import asymptotics as th
from evtcore.models import Burr, Frechet
from evtcore.papers.population import FarTail, from_spacings

tuned = pytest.mark.parametrize("method", ["fagh", "cg"])
plane = given(rho=st.floats(-4, -0.05), zeta=st.floats(0.55, 3) | st.floats(-1, 0.45))


@tuned
@plane
def test_the_bias_vanishes_at_tau0(method, rho, zeta):
    assert th.rho_limit(
        method, 0.5, rho, zeta, tau=th.tau0(method, rho, zeta)
    ).bias == pytest.approx(0, abs=1e-11)


@tuned
@plane
def test_efficiency_against_fh_is_one_at_the_ends(method, rho, zeta):
    taus = th.tau0(method, rho, zeta) + th.a0(method, rho, zeta) * np.array([-1, 1])
    own, fh = th.rho_limit(method, 0.5, rho, zeta, tau=taus), th.rho_limit("fh", 0.5, rho, zeta)
    assert th.rho_areff(own, fh, rho) == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("method", "tau"), [("fagh", 0), ("fagh", 1), ("cg", 0), ("cg", 1), ("fh", 0)]
)
def test_bias_of_rho(method, tau):
    tail = FarTail(Frechet(0.5), 300)
    expected = th.rho_limit(method, 0.5, -1, 5 / 3, tau=tau).bias
    assert tail.rho_bias(method, tau) / tail.a == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("method", ["fagh", "cg", "fh"])
def test_sigma_of_rho(method):
    measured = FarTail(Frechet(0.5), 200, 4000).rho_sigma(method)
    assert measured == pytest.approx(th.rho_limit(method, 0.5, -1, 1).sigma, rel=0.03)


@pytest.mark.parametrize(("xi", "rho"), [(0.1, -0.5), (1.5, -0.5), (0.5, -2)])
@pytest.mark.parametrize("name", ["ml", "mp", "mop"])
def test_bias_of_the_index(name, xi, rho):
    """Against an exact Pareto tail on the same ranks, which takes out the error of a finite k."""
    tail = FarTail(Burr(xi, rho), 1e-3 ** (1 / rho))
    known = ev.SecondOrder(rho=rho, beta=1, size=int(tail.t * tail.k))
    estimator, baseline, limit = {
        "ml": (ev.port_ml, ev.port_ml, th.ml(xi, rho)),
        "mp": (partial(ev.port_mp, second_order=known), ev.port_ml, th.mp(xi, rho)),
        "mop": (*[partial(ev.mop, p=0.2 / xi)] * 2, th.mop(xi, rho, 0.2 / xi)),
    }[name]
    error = estimator(from_spacings(tail.spacings), k=tail.k) - baseline(
        from_spacings(np.full(tail.k, xi)), k=tail.k
    )
    assert error.item() / tail.a == pytest.approx(limit.bias, rel=0.02)


@pytest.mark.parametrize(("xi", "region"), [(0.5, 1), (2, 2), (1, 3)])
def test_shifted_parameters_agree_with_the_models_own_expansion(xi, region):
    moved = Frechet(xi, shift=-0.7)
    assert th.region(xi, -1, 0.7) == region
    assert th.shifted_parameters(xi, 0.5, -1, 0.7, 1) == pytest.approx((moved.beta, moved.rho))


def test_the_optimal_level_minimises_the_amse_on_a_grid():
    rho, k = np.array([[-0.3], [-1], [-2.5]]), np.arange(1, 10_000)
    limit = th.mop(0.5, rho, 0.4)
    best = th.amse(limit, k, 10_000, 0.5, -1.5, rho).argmin(axis=1) + 1
    assert best == pytest.approx(th.optimal_level(limit, 10_000, 0.5, -1.5, rho).ravel(), abs=1)
