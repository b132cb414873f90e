"""A fit's answers and diagnostics as data."""

import dataclasses
import math
import pickle
import warnings

import numpy as np
import pytest

import evtcore as ev

X = ev.models.Pareto(0.5).sample(1000, rng=1)
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


@pytest.mark.parametrize("options", [{}, {"k": 100}, {"select": "average"}, {"censored": X > 8}])
def test_each_row_is_the_call_that_it_is_named_after(options):
    fit = ev.fit(X, **options)
    frame = fit.to_frame(
        [0.01], 0.9, exceed=5, return_periods=[10, 2.5], per_year=12, layers=[(3, math.inf)]
    )
    assert frame.columns.tolist() == ["estimate", "lower", "upper"]
    assert dict(zip(frame.index, frame.to_numpy().tolist(), strict=True)) == {
        "xi": [fit.xi, *fit.ci(0.9)],
        "value_at_risk(0.01)": [fit.value_at_risk(0.01), *fit.value_at_risk_ci(0.01, 0.9)],
        "expected_shortfall(0.01)": [
            fit.expected_shortfall(0.01),
            *fit.expected_shortfall_ci(0.01, 0.9),
        ],
        "exceedance(5)": [fit.exceedance(5), *fit.exceedance_ci(5, 0.9)],
        "layer(3, inf)": [fit.layer(3, math.inf), *fit.layer_ci(3, math.inf, 0.9)],
    } | {
        f"return_level({years})": [
            fit.return_level(years, per_year=12),
            *fit.return_level_ci(years, 0.9, per_year=12),
        ]
        for years in (10, 2.5)
    }


def test_with_no_question_there_is_the_index():
    assert ev.fit(X, k=100).to_frame([]).index.tolist() == ["xi"]


@pytest.mark.parametrize("method", ["to_frame", "summary"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"probs": [99]}, "for a 99% VaR, pass 0.01"),
        ({"level": 95}, "pass 0.95"),
        ({"exceed": [math.nan]}, "must be a finite number"),
        ({"return_periods": [10]}, "pass per_year"),
        ({"return_periods": [-1], "per_year": 1}, "period must be positive"),
        ({"layers": [10, 40]}, "must be pairs"),
        ({"layers": [(10, 0)]}, "limit must be positive"),
    ],
)
def test_refusals(method, options, cause):
    with pytest.raises(ValueError, match=cause):
        getattr(ev.fit(X, k=100), method)(**options)


def test_a_frame_warns_of_an_infinite_mean_where_a_summary_notes_it():
    fit = ev.fit(X**3, k=200)
    with pytest.warns(ev.EvtWarning, match="expected shortfall is infinite"):
        assert fit.to_frame().loc["expected_shortfall(0.01)", "estimate"] == math.inf
    with warnings.catch_warnings(action="error"):
        assert "no mean" in fit.summary()
        fit.to_frame([], layers=[(10, 40)])


def test_the_diagnostics_are_the_warnings_that_were_issued():
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = ev.fit(np.r_[np.minimum(X, 6), -9999, -9999])
    assert fit.diagnostics == tuple((each.category, str(each.message)) for each in caught)
    assert [each.category for each in fit.diagnostics] == [ev.InputWarning, ev.TiesWarning]
    assert isinstance(fit.diagnostics[0], ev.Diagnostic)
    assert pickle.loads(pickle.dumps(fit)).diagnostics == fit.diagnostics


def test_the_diagnostics_follow_the_warnings_of_a_changed_copy():
    fit = dataclasses.replace(ev.fit(np.minimum(X, 6)), warnings=("mine",))
    assert fit.diagnostics == ((ev.EvtWarning, "mine"),)
    assert ("Warning: mine." in fit.summary(), "tied" in fit.summary()) == (True, False)


def test_the_value_to_exceed_has_two_names():
    fit = ev.fit(X, k=100)
    assert fit.exceedance(value=5) == fit.exceedance(level=5) == fit.exceedance(5) > 0
    for given in {}, {"level": 5, "value": 5}:
        with pytest.raises(ValueError, match="just once"):
            fit.exceedance(**given)


@pytest.mark.parametrize("options", [{}, {"k": 100, "estimator": "gp"}, {"censored": X > 8}])
def test_a_pickle_does_not_grow_with_the_questions_asked(options):
    fit = ev.fit(X, **options)
    fresh = len(pickle.dumps(fit))
    summary = fit.summary([0.3, 0.01])
    assert len(pickle.dumps(fit)) == fresh
    assert pickle.loads(pickle.dumps(fit)).summary([0.3, 0.01]) == summary
