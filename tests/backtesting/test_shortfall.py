"""Forecasts of the expected shortfall, and their test."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import evtcore as ev

pytestmark = pytest.mark.filterwarnings("error::evtcore.EvtWarning")
LAW = stats.t(3)
DAYS = pd.bdate_range("2010-01-01", periods=1500)
SCALE = pd.Series(np.exp(np.sin(np.arange(1500) / 50)), DAYS)
X = SCALE * LAW.rvs(1500, random_state=1)
VAR, ES = SCALE * LAW.isf(0.02), SCALE * LAW.expect(lb=LAW.isf(0.02), conditional=True)
LOW = VAR + (ES - VAR) / 4


def of_ratios(ratios):
    """The test of a VaR of 1 and a shortfall of 2, whose exceedances have these ratios."""
    x = np.zeros(10 * len(ratios))
    x[::10] = 1 + np.asarray(ratios)
    return ev.backtest_shortfall(x, 1, 2, 0.1)


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")  # an older SciPy's SLSQP
@pytest.mark.parametrize("floor", [0, 0.9, 1.1], ids=["spread", "few below 1", "none below 1"])
def test_against_a_direct_search_for_the_likeliest_weights(floor):
    ratios = floor + np.random.default_rng(3).exponential(1.5, 12)
    # The 13th weight is what the others leave, and sits on 0.
    best = optimize.minimize(
        lambda weights: -np.log(12 * weights).sum(),
        np.full(12, 1 / ratios.sum()),
        method="SLSQP",
        bounds=[(1e-6, 1)] * 12,
        constraints=optimize.LinearConstraint([ratios, np.ones(12)], [0, 0], [1, 1]),
        tol=1e-12,
    )
    result = of_ratios(ratios)
    assert result.pvalue == pytest.approx(stats.chi2(1).sf(2 * best.fun) / 2, rel=1e-4)
    assert result.excess_ratio == pytest.approx(ratios.mean())
    assert (result.n, result.exceedances, result.expected) == (120, 12, 12)


@pytest.mark.parametrize(
    ("xi", "hits", "power"), [(0.2, 10, 0.5), (1 / 3, 50, 0.9), (0.6, 50, 0.6)]
)
def test_size_and_power_on_pareto_excesses(xi, hits, power):
    samples = stats.genpareto(xi, scale=1 - xi).rvs((500, hits), random_state=1)  # of mean 1
    assert 0.015 < np.mean([of_ratios(each).pvalue < 0.05 for each in samples]) < 0.07
    assert np.mean([of_ratios(2 * each).pvalue < 0.05 for each in samples[:200]]) > power


def test_a_larger_loss_is_never_less_evidence():
    others = np.random.default_rng(1).exponential(0.7, 30)
    pvalues = [of_ratios([*others, worst]).pvalue for worst in np.logspace(-14, 14, 57)]
    assert pvalues == sorted(pvalues, reverse=True)
    assert pvalues[0] == 1
    assert pvalues[-1] < 1e-6


def test_it_ignores_a_unit_and_an_origin_that_change_daily():
    result = ev.backtest_shortfall(X, VAR, LOW, 0.02)
    moved = ev.backtest_shortfall(*(1e6 * (each / SCALE + SCALE) for each in (X, VAR, LOW)), 0.02)
    assert vars(moved) == pytest.approx(vars(result))
    assert result.pvalue < 0.05 < ev.backtest_shortfall(X, VAR, ES, 0.02).pvalue
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 1


def test_the_three_columns_are_matched_over_the_days_of_the_var():
    x, var, low = (each.to_numpy()[500:] for each in (X, VAR, LOW))
    expected = ev.backtest_shortfall(x, var, low, 0.02)
    for columns in [
        (X, VAR[500:], LOW),
        (X[::-1], VAR[500:].to_frame(), LOW.sample(frac=1, random_state=1)),
        (x, VAR[500:], LOW[::-1]),
        (X, var, LOW[500:]),
        (X, VAR[500:], low),
    ]:
        assert ev.backtest_shortfall(*columns, 0.02) == expected
    with pytest.warns(ev.InputWarning, match="newest first"):
        assert ev.backtest_shortfall(X, VAR[500:][::-1], low[::-1], 0.02) == expected


@pytest.mark.parametrize(
    ("var", "shortfall", "cause"),
    [
        (ES, VAR, "below value_at_risk for 1500 of"),
        (-VAR, -ES, "as losses"),
        (VAR, ES.mask(DAYS[7] == DAYS, 0), "for 1 of"),
        (VAR, np.inf, "infinite on every day"),
        (VAR, -np.inf, "expected_shortfall holds 1 infinite"),
        (np.inf, np.inf, "value_at_risk holds 1 infinite"),
        (VAR, ES.shift(), "expected_shortfall holds 1 missing"),
        (VAR, ES[100:], "expected_shortfall is missing on 100"),
        (VAR, ES.tz_localize("UTC"), "expected_shortfall has the time zone"),
        (VAR, ES.to_numpy()[1:], "one expected_shortfall or one for each"),
        (VAR, None, "call backtest"),
    ],
)
def test_bad_forecasts(var, shortfall, cause):
    with pytest.raises(ValueError, match=cause):
        ev.backtest_shortfall(X, var, shortfall, 0.02)


@pytest.mark.parametrize(("x", "shortfall"), [(100 * X, ES), (X, 100 * ES)])
def test_a_column_in_another_unit(x, shortfall):
    with pytest.warns(ev.InputWarning, match="different units"):
        ev.backtest_shortfall(x, VAR, shortfall, 0.02)


def test_days_with_an_infinite_shortfall_are_left_out():
    with pytest.warns(ev.EvtWarning, match="infinite for 300 of the 1500"):
        result = ev.backtest_shortfall(X, VAR, LOW.mask(DAYS[300] > DAYS, np.inf), 0.02)
    assert result == ev.backtest_shortfall(X, VAR[300:], LOW, 0.02)


def test_a_shortfall_equal_to_the_var_is_a_cap_that_one_exceedance_refutes():
    quiet, first = X <= VAR, X.index == (X > VAR).idxmax()
    result = ev.backtest_shortfall(X, VAR, ES.mask(quiet, VAR), 0.02)
    assert result == ev.backtest_shortfall(X, VAR, ES, 0.02)
    with pytest.warns(ev.InputWarning, match="equals value_at_risk at 1 of"):
        result = ev.backtest_shortfall(X, VAR, ES.mask(first, VAR), 0.02)
    assert (result.excess_ratio, result.pvalue) == (math.inf, 0)


def test_no_exceedance_and_one():
    with pytest.warns(ev.EvtWarning, match="nothing to test"):
        result = ev.backtest_shortfall(X.clip(upper=3), 3, 3, 0.02)
    assert result.exceedances == 0
    assert math.isnan(result.excess_ratio) and math.isnan(result.pvalue)
    with pytest.warns(ev.EvtWarning, match="says little"):
        result = of_ratios([5])
    # The likeliest law with the mean 1 gives 5 the chance 1/5, and 0 the rest.
    assert result.pvalue == pytest.approx(stats.chi2(1).sf(2 * math.log(5)) / 2)


@pytest.mark.parametrize("select", ["auto", "plugin"])
def test_a_rolling_shortfall_is_that_of_the_window_before(select):
    found = ev.rolling_expected_shortfall(X, 0.02, window=1000, step=300, select=select)
    with pytest.warns(ev.EvtWarning):
        fits = [ev.fit(X[start : start + 1000], select=select) for start in (0, 300)]
    assert found.index.equals(DAYS[1000:])
    assert (
        found.tolist() == np.repeat([f.expected_shortfall(0.02) for f in fits], [300, 200]).tolist()
    )


def test_the_filtered_shortfall_is_the_mean_of_the_filtered_vars_beyond_it():
    options = {"window": 1000, "step": 500, "volatility": "garch"}
    found = ev.rolling_expected_shortfall(X, 0.01, **options)
    depths, weights = np.polynomial.laguerre.laggauss(6)
    beyond = [ev.rolling_value_at_risk(X, 0.01 * math.exp(-depth), **options) for depth in depths]
    np.testing.assert_allclose(found, weights @ np.array(beyond), rtol=0.01)
    changed = ev.rolling_expected_shortfall(X.mask(DAYS[1200] <= DAYS, 1e9 * X), 0.01, **options)
    assert changed[:201].tolist() == found[:201].tolist()


def test_a_tail_with_no_mean_gives_infinite_forecasts_and_one_warning():
    x = ev.models.Frechet(2).sample(700, rng=1)
    with pytest.warns(ev.EvtWarning, match="200 of the 200 forecasts are infinite") as caught:
        found = ev.rolling_expected_shortfall(x, 0.01, window=500, step=100)
    assert len(caught) == 1
    assert (found == np.inf).all()
