"""The fast paths against the formulas as written, one level at a time."""

import numpy as np
import oracles
import pytest
from oracles import T4

import evtcore as ev

LEVELS = [12, 100, 333, 530]
pytestmark = pytest.mark.parametrize("q", [None, 0, 0.25])


def agree(path, formula, q, rel=1e-8):
    y = oracles.top(T4, q)
    assert path[LEVELS].tolist() == pytest.approx([formula(y, k) for k in LEVELS], rel=rel)


def mop(y, k, p):
    return (1 - 1 / np.mean((y[:k] / y[k]) ** p)) / p


@pytest.mark.parametrize("digits", [2, 12])
def test_hill_on_a_long_sample(q, digits):
    x = ev.models.Student(3).sample(200_000, rng=1).round(digits)
    y, path = oracles.top(x, q), ev.hill(x, q=q)
    levels = [1, 50, 32_768, 32_769, 65_538, 70_000, len(y) - 1]
    assert len(path) == len(y) - 1
    expected = [oracles.log_moment(y, k, 1) for k in levels]
    assert path[levels].tolist() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("p", [-40, -1, 1e-3, 1.5, 30])
def test_mop(q, p):
    agree(ev.mop(T4, p, q=q), lambda y, k: mop(y, k, p), q)


@pytest.mark.parametrize("p", [1e-9, -1e-14, 1e-200])
def test_mop_near_zero_follows_its_series(q, p):
    def series(y, k):
        m1, m2 = (oracles.log_moment(y, k, j) for j in (1, 2))
        return m1 + p * (m2 / 2 - m1**2)

    agree(ev.mop(T4, p, q=q), series, q, rel=1e-12)


@pytest.mark.parametrize("tau", [-1, 0, 0.5, 2])
@pytest.mark.parametrize("method", ["fagh", "cg"])
def test_rho(q, method, tau):
    formula = getattr(oracles, method)
    agree(ev.rho(T4, method=method, tau=tau, q=q), lambda y, k: formula(y, k, tau), q)


def test_beta_from_spacings(q):
    agree(ev.beta(T4, rho=-0.7, q=q), lambda y, k: oracles.beta_spacings(y, k, -0.7), q)


@pytest.mark.parametrize("eta", [0, -1.2, 0.7])
def test_beta_from_excesses(q, eta):
    path = ev.beta(T4, method="excesses", rho=-0.7, eta=eta, q=q)
    agree(path, lambda y, k: oracles.beta_excesses(y, k, -0.7, eta), q)


@pytest.mark.parametrize("method", ["fagh", "cg", "fh"])
@pytest.mark.parametrize("beta_method", ["spacings", "excesses"])
def test_one_level_equals_the_paths(q, method, beta_method):
    x = ev.models.Burr(0.5, -1).sample(1000, rng=3)
    found = ev.second_order(x, q=q, method=method, beta_method=beta_method, k1=700)
    assert found.rho == pytest.approx(ev.rho(x, method=method, q=q, k=700).item())
    assert found.beta == pytest.approx(ev.beta(x, method=beta_method, rho=found.rho, q=q)[700])


def test_estimators_that_use_rho_and_beta(q):
    y = oracles.top(T4, q)
    m, k1 = len(y), int(len(y) ** 0.999)
    rho = oracles.fagh(y, k1, 0)
    beta = oracles.beta_spacings(y, k1, rho)
    k0 = int(((1 - rho) * m**-rho / (abs(beta) * np.sqrt(-2 * rho))) ** (2 / (1 - 2 * rho)))
    p = (1 - rho / 2 - np.sqrt(rho**2 - 4 * rho + 2) / 2) / oracles.log_moment(y, k0, 1)

    def corrected(y, k):
        return oracles.log_moment(y, k, 1) * (1 - beta * (m / k) ** rho / (1 - rho))

    def weighted(y, k):
        return np.mean(oracles.weights(m, k, rho, beta) * np.log(y[:k] / y[k]))

    agree(ev.corrected_hill(T4, q=q), corrected, q)
    agree(ev.weighted_hill(T4, q=q), weighted, q)
    agree(ev.optimal_mop(T4, q=q), lambda y, k: mop(y, k, p), q)


@pytest.mark.parametrize(
    ("convention", "rank", "ratio"),
    [("weissman", 50, 50 / 1000), ("kth", 49, 50 / 1000), ("plotting", 50, 51 / 1001)],
)
def test_var_conventions(q, convention, rank, ratio):
    y = oracles.top(T4, q)
    expected = y[rank] * (ratio / 0.001) ** oracles.log_moment(y, 50, 1) + T4.max() - y[0]
    assert ev.value_at_risk(T4, 0.001, q=q, convention=convention)[50] == pytest.approx(expected)


def test_var_on_a_plain_function(q):
    own = ev.value_at_risk(T4, 0.001, estimator=lambda x: ev.moment(x), q=q, k=LEVELS)
    assert own.tolist() == pytest.approx(
        ev.value_at_risk(T4, 0.001, estimator=ev.moment, q=q)[LEVELS].tolist()
    )
