import itertools

import numpy as np
import oracles
import pytest
from oracles import T4
from scipy import integrate

import evtcore as ev
from evtcore.models import Burr, Frechet, Pareto
from evtcore.selection import bootstrap, resampling
from evtcore.selection.average.models import BETA, RHO, fit_models
from evtcore.selection.candidates import Candidate
from evtcore.selection.stability import longest_run

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def test_longest_run_against_groupby():
    values = np.random.default_rng(1).integers(2, size=200).astype(float)
    first, last = longest_run(values)
    assert last - first + 1 == max(len(list(run)) for _, run in itertools.groupby(values))
    assert len(set(values[first - 1 : last])) == 1


def test_stability_shows_its_steps():
    result = ev.fit(T4, select="stability")
    steps = result.details
    run = steps.runs.loc[steps.runs.length.idxmax()]
    stretch = steps.paths[result.q].loc[run.k_first : run.k_last]
    assert set(stretch.round(steps.decimals)) == {run.value}
    assert result.k == stretch.index[stretch.round(steps.decimals + 1) == steps.mode].max()
    margin = 2.5758293 / result.k**0.5
    assert result.ci(0.99) == pytest.approx((result.xi / (1 + margin), result.xi / (1 - margin)))


def test_plugin_is_corrected_hill_at_the_level_that_tea_finds():
    result = ev.fit(T4, select="plugin")
    assert (result.k, result.xi) == (55, ev.corrected_hill(T4)[55])
    assert result.value_at_risk(0.001) == pytest.approx(
        ev.value_at_risk(T4, 0.001, estimator=ev.corrected_hill)[55]
    )


def test_bootstrap_against_a_plain_loop():
    result = ev.fit(T4, select="bootstrap", estimator="hill", q=None, resamples=40, rng=5)
    y, rng = oracles.top(T4), np.random.default_rng(5)
    n1 = int(len(y) ** 0.955)
    paths = {n1: [], n1**2 // len(y) + 1: []}
    for size in [*paths] * result.details.attempts:
        paths[size] += [
            ev.hill(y[ranks]) for ranks in rng.integers(len(y), size=(40, size), dtype=np.int32)
        ]
    k1, k2 = (
        min(
            range(int(np.ceil(np.log(size))), size),
            key=lambda k: sum((h[k // 2] - h[k]) ** 2 for h in each),
        )
        for size, each in paths.items()
    )
    rho = oracles.fagh(y, int(len(y) ** 0.999), 0)
    assert result.k == int((1 - 2**rho) ** (2 / (1 - 2 * rho)) * k1**2 / k2) + 1


@pytest.mark.parametrize(("resamples", "block"), [(1, 1000), (7, 1), (7, 400), (10, 400)])
@pytest.mark.parametrize("x", [T4, np.round(T4, 1), np.r_[T4, 1e200]], ids=["t", "ties", "outlier"])
def test_the_bootstraps_own_paths_are_the_estimators(x, resamples, block, monkeypatch):
    monkeypatch.setattr(resampling, "BLOCK", block)
    tail, size, k = ev.Sample(x).tail(), 91, np.arange(2, 91)
    known = ev.SecondOrder(rho=-0.7, beta=0.9, size=size)
    orders = [0, 1e-9, 0.8, -1, 200]
    group = [Candidate("mop", p, None, known) for p in orders]
    group.append(Candidate("corrected_hill", 0, None, known))
    found = resampling.squared_errors(tail, group, size, resamples, np.random.default_rng(1))
    ranks = np.random.default_rng(1).integers(tail.width, size=(resamples, size), dtype=np.int32)
    batch = ev.Sample.batch(tail.values[ranks])
    paths = [ev.mop.batch(batch, p) for p in orders]
    paths.append(ev.corrected_hill.batch(batch, second_order=known))
    expected = [np.sum((h[:, k // 2 - 1] - h[:, k - 1]) ** 2, axis=0) for h in paths]
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-16)


def test_bootstrap_finds_about_the_optimal_level():
    options = {"select": "bootstrap", "estimator": "hill", "q": None, "resamples": 100, "rng": 0}
    levels = [ev.fit(Burr(0.5, -1).sample(3000, rng=seed), **options).k for seed in range(25)]
    assert np.median(levels) == pytest.approx(ev.asymptotics.hall_level(3000, 1, -1), rel=0.35)


def test_the_joint_bootstrap_takes_the_least_error():
    result = ev.fit(T4, select="bootstrap", resamples=100, rng=1)
    table = result.details.candidates
    assert len(table) == 12
    best = table.loc[table.relative_rmse[table.regular].idxmin()]
    assert (result.k, result.p, result.xi) == (best.k, best.p, best.xi)


def test_the_bootstrap_over_port_levels_ignores_a_shift():
    x = Frechet(0.5).sample(2000, rng=1)
    plain, moved = (
        ev.fit(y, select="bootstrap", q=[0, 0.1], resamples=100, rng=1) for y in (x, x + 100)
    )
    assert (moved.k, moved.q, moved.xi) == pytest.approx((plain.k, plain.q, plain.xi))
    assert moved.xi == pytest.approx(0.5, abs=0.15)


def test_bootstrap_retries_are_bounded(monkeypatch):
    monkeypatch.setattr(bootstrap, "_least", lambda errors: (100_000 // len(errors), 1.0))
    with pytest.warns(ev.SelectionWarning):
        result = ev.fit(T4, select="bootstrap", resamples=5, rng=1)
    assert result.details.attempts == 3


def test_a_tail_model_is_a_weighted_mean_of_log_spacings():
    y = oracles.top(Burr(0.5, -1).sample(2000, rng=1))
    with np.errstate(all="ignore"):
        grid = fit_models(y)
    k, shape = grid.k[25], 96
    w = 1 - BETA[shape] * (np.arange(1, k + 1) / 2001) ** -RHO[shape]
    assert grid.xi[0, 0, 25] == pytest.approx(oracles.log_moment(y, k, 1))
    assert grid.xi[0, shape, 25] == pytest.approx(np.mean(w * oracles.spacings(y, k)), rel=2e-3)


def test_the_average_does_not_explode_on_pareto_data():
    samples = (Pareto(0.5).sample(1000, rng=seed) for seed in range(100))
    errors = [ev.fit(x, select="average").xi - 0.5 for x in samples]
    assert np.abs(errors).max() < 0.15


@pytest.mark.parametrize("select", ["auto", "average", "plugin"])
@pytest.mark.parametrize("prob", [0.001, 0.4])
def test_expected_shortfall_is_the_mean_of_the_quantiles_beyond(select, prob):
    result = ev.fit(T4, select=select)
    depth = np.linspace(0, 8, 1500) ** 2
    terms = [result.value_at_risk(prob * np.exp(-d)) * np.exp(-d) for d in depth]
    assert result.expected_shortfall(prob) == pytest.approx(
        integrate.simpson(terms, x=depth), rel=2e-3
    )
