"""The order of a summary, what it says of a light tail, and its layers."""

import dataclasses
import math
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import evtcore as ev

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
X = ev.models.Pareto(0.5).sample(1000, rng=1)
FLAT = np.random.default_rng(1).random(1000)


def words(text):
    return " ".join(text.split())


def test_the_answers_come_first_and_the_method_last():
    fit = ev.fit(pd.Series(np.minimum(X, 8), name="paid"))
    summary = fit.summary(exceed=5, return_periods=10, per_year=50, layers=[(3, 4)])
    asked = ["Probability of exceeding", "Return level", "loss per year", "VaR"]
    order = ["paid", *asked, "How far", "Shape", "Warning:", "Method", "Others"]
    for text in summary, summary._repr_html_():
        assert sorted(order, key=text.index) == order
    assert max(map(len, summary.splitlines())) <= 88
    assert "Level" not in summary


def test_html_puts_an_interval_under_its_estimate():
    fit = ev.fit(X, k=100)
    cell = "<td>{:.4g}<br><small>({:.4g}, {:.4g})</small></td>"
    assert cell.format(*fit.to_frame().loc["value_at_risk(0.01)"]) in fit._repr_html_()


@pytest.mark.parametrize("options", [{}, {"k": 100}])
def test_the_index_of_a_light_tail_goes_down_with_the_method(options):
    trust, method = ev.fit(FLAT, **options).summary().split("\nMethod\n")
    assert "Shape" in trust
    assert "xi =" not in trust
    assert "only if the tail were heavy: xi =" in method
    assert "corrected Hill" not in method
    trust, method = ev.fit(X, **options).summary().split("\nMethod\n")
    assert ("xi =" in trust, "xi =" in method) == (True, False)


def test_the_index_is_conditional_unless_the_tail_is_clearly_heavy():
    few, many = (ev.fit(ev.models.Pareto(0.5).sample(n, rng=1)).summary() for n in (40, 20_000))
    assert "Shape   unclear" in few and "Index   if the tail is heavy: xi =" in few
    assert "Shape   probably heavy" in many and "Index   xi =" in many


def test_a_rule_that_assumes_a_heavy_tail_says_so_of_a_light_one():
    assert "probably light or bounded, but this rule" in ev.fit(FLAT, k=100).summary()
    bounded = ev.fit(np.random.default_rng(1).beta(2, 2, 2000), k=300, estimator="gp")
    assert re.search(r"Shape +probably bounded.*\nIndex +xi = -", bounded.summary())


def test_a_light_tail_is_not_said_to_have_no_mean():
    heavy = ev.fit(X**2, k=20)
    light = dataclasses.replace(heavy, warnings=("a",), _categories={"a": ev.LightTailWarning})
    assert "xi = 1," in heavy.summary() or "no mean" in heavy.summary()
    assert not re.search("xi = 1,|no mean", light.summary())
    assert "limit of one, holds only if the tail were heavy" in words(light.summary())


@pytest.mark.parametrize("limit", [4, math.inf])
def test_a_layer_per_year_is_beside_the_records_average(limit):
    fit = ev.fit(pd.Series(X, pd.date_range("2001", periods=len(X), freq="7D")), k=100)
    losses = [fit.layer(3, limit), *fit.layer_ci(3, limit), np.clip(X - 3, 0, limit).mean()]
    for given, rate in (None, fit.per_year), (10, 10):
        row = "xs 3 {:.4g} ({:.4g}, {:.4g}) {:.4g} ".format(*rate * np.array(losses))
        assert row in words(fit.summary(layers=[(3, limit)], per_year=given))
    undated = ev.fit(X, k=100).summary(layers=[(3, limit)])
    assert "xs 3 {:.4g} ({:.4g}, {:.4g}) {:.4g} ".format(*losses) in words(undated)
    assert "year" not in undated


def test_the_records_average_of_counted_and_of_censored_values():
    x = X.round(1)
    values, counts = np.unique(x, return_counts=True)
    summary = ev.fit(values, counts=counts, k=100).summary([], layers=[(3, 4), (1e6, 1)])
    assert f") {np.clip(x - 3, 0, 4).mean():.4g} 1 xs" in words(summary)
    assert ") 0 How far" in words(summary)
    paid = np.minimum(X, 6)
    summary = ev.fit(paid, censored=X > 6, k=200).summary(layers=[(3, 4), (2, 4)])
    assert f") at least {np.clip(paid - 3, 0, 4).mean():.4g} " in words(summary)
    assert f") {np.clip(X - 2, 0, 4).mean():.4g} " in words(summary)  # the bounds fill this one


@pytest.mark.parametrize(
    "ask",
    [
        lambda fit: fit.layer([0.9, 0.5, 3], 4),
        lambda fit: fit.layer_ci([0.9, 0.5, 3], 4),
        lambda fit: fit.to_frame([], layers=[(0.9, 4), (0.5, 4)]),
        lambda fit: fit.summary([], layers=[(0.9, 4), (0.5, 4)]),
    ],
)
def test_a_retention_below_the_smallest_claim_is_warned_of_once(ask):
    fit = ev.fit(X, k=100)
    with pytest.warns(ev.InputWarning, match="retention 0.5 is below the smallest") as caught:
        ask(fit)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    ("x", "retention"),
    [(X, 1), (X, 2), (X - 1, 0), (np.r_[X, 0], 0.5), (np.r_[X, [0] * 50], -1), (X - 5, -10)],
    ids=["at the threshold", "above it", "all claims", "a zero", "zeros", "negative"],
)
def test_a_retention_that_misses_no_claims(x, retention):
    fit = ev.fit(x, k=100, q=0.1)
    with warnings.catch_warnings(action="error"):
        fit.layer(retention, 4)


def test_a_cap_does_not_hide_a_bounded_tail():
    found = ev.fit(np.minimum(np.random.default_rng(1).random(2000), 0.97))
    assert [each.category for each in found.diagnostics] == [ev.TiesWarning, ev.LightTailWarning]
    assert "only if the tail were heavy" in found.summary()
