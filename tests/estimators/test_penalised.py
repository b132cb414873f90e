import math

import numpy as np
import pytest
from scipy import optimize, stats

import evtcore as ev
from evtcore.estimators._penalised import penalised_fit
from evtcore.studies import contenders, default_fit, league


def slow_fit(excesses):
    """SciPy's density times the penalty, maximised over xi with the best scale for each."""

    def best_scale(xi):
        least = math.log(max(-xi * excesses.max(), 1e-3 * excesses.min()))
        return optimize.minimize_scalar(
            lambda log: -stats.genpareto.logpdf(excesses, xi, scale=math.exp(log)).sum(),
            bounds=(least, math.log(10 * excesses.max())),
            options={"xatol": 1e-7},
        )

    xi = optimize.minimize_scalar(
        lambda xi: best_scale(xi).fun + (1 / (1 - xi) - 1 if xi > 0 else 0), bounds=(-0.8, 1)
    ).x
    return xi, math.exp(best_scale(xi).x)


def quantiles(xi, n):
    return 1 + stats.genpareto(xi).isf(np.arange(1, n + 1) / (n + 1))


def test_it_maximises_the_penalised_likelihood():
    batch = ev.Sample.batch([quantiles(xi, 200) for xi in (-0.2, 0.25, 0.5, 1, 4)])
    ks = np.array([25, 150])
    xi, scale = penalised_fit(batch.tail(None), ks)
    for row, values in enumerate(batch.values):
        for j, k in enumerate(ks):
            expected = slow_fit(values[:k] - values[k])
            assert (xi[row, j], scale[row, j]) == pytest.approx(expected, rel=1e-4, abs=1e-4)
    assert set(np.sign(xi).flat) == {-1, 0, 1}  # 0 is the corner of the penalty


def test_the_rule_fits_the_values_above_the_90_per_cent_quantile_and_not_those_that_tie():
    x = quantiles(0.4, 1000).round()
    threshold = np.quantile(x, 0.9)
    excesses = x[x > threshold] - threshold
    assert len(excesses) < 100
    xi, scale = slow_fit(excesses)
    var = stats.genpareto(xi, threshold, scale).isf(1 / len(excesses))
    assert league._answer("penalised", x, 0) == pytest.approx((xi, var, len(excesses)), rel=1e-3)


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
@pytest.mark.parametrize("x", [quantiles(-2, 200), np.minimum(quantiles(0.5, 200), 2)])
def test_like_the_textbook_fit_it_has_no_answer_for_an_abrupt_end_or_a_cap(x):
    for rule in league.TOP_TENTH:
        with pytest.raises(ValueError, match=r"no answer|k must be at least 1"):
            default_fit.METHODS[rule](x, 0)
    found = contenders.estimates("penalised ML", ev.Sample.batch([x]), np.array([20]), 0.001)
    assert np.isnan(found).all()
