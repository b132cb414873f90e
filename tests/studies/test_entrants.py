from functools import partial

import numpy as np
import pandas as pd
import pytest

import evtcore as ev
from evtcore.studies import league

TEXTBOOK = league.GROUPS["textbook laws"]


def same(table, level, ours, theirs):
    np.testing.assert_allclose(table.loc[level, ours], table.loc[level, theirs], 1e-3, 1e-12)


@pytest.fixture
def two_cases(monkeypatch):
    """A league of two laws, which also stand for the design."""
    scores = league.stored().query("group == 'textbook laws'")
    scores = scores[scores.case.isin([TEXTBOOK[0].name, TEXTBOOK[7].name])]
    groups = {name: (TEXTBOOK[0], TEXTBOOK[7]) for name in ("textbook laws", *league.DESIGN)}
    monkeypatch.setattr(league, "GROUPS", groups)
    monkeypatch.setattr(league, "stored", lambda: scores)


def test_a_contender_under_another_name_gets_its_stored_scores():
    table = league.enter({"mine": partial(ev.moment, q=0.25)}, groups=["textbook laws"])
    for level in ("best", "fixed"):
        same(table, level, "mine", "moment|0.25")
    others = league.standings(league.stored().query("group == 'textbook laws'"), "xi")
    pd.testing.assert_frame_equal(table.loc[others.index], others)
    assert len(table) == len(others) + 2
    assert table.ratio.is_monotonic_increasing


@pytest.mark.parametrize("target", league.TARGETS)
def test_each_form_of_estimator_and_rule_scores_as_the_leagues_own(two_cases, target):
    def plugin(x):
        fitted = ev.fit(x, select="plugin")
        return pd.Series([fitted.xi], index=[fitted.k])

    methods = {
        "plain function": lambda x: ev.hill(x).to_numpy(),
        "batch": ev.corrected_hill,
        "fit": partial(ev.fit, select="stability"),
        "bound k": partial(ev.hill, k=40),
        "series": lambda x: ev.hill(x, k=40),
    }
    if target == "var":
        methods["own VaR"] = partial(ev.gp_value_at_risk, method="pwm")
    else:
        methods |= {"chosen k": plugin, "number": lambda x: ev.hill(x, k=40).item()}
    table = league.enter(methods, target=target)
    same(table, "best", "plain function", "H")
    same(table, "best", "batch", "CH")
    same(table, "own", "fit", "stability")
    same(table, "own", "bound k", "series")
    if target == "var":
        same(table, "best", "own VaR", "PWM")
    else:
        same(table, "own", "chosen k", "plugin")
        same(table, "own", "number", "series")


def test_refused_samples_are_counted_and_a_random_rule_is_seeded(two_cases):
    def choosy(x, rng):
        if rng % 4 == 0:
            raise ValueError("not this one")
        return ev.hill(x, k=40)

    assert league.enter({"T": choosy}).loc[("own", "T"), "answered"] == 0.75


def refuses(x):
    raise ValueError("too few values")


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        ([ev.hill], {}, "must map"),
        ({"H": ev.hill}, {}, "not yet in the league"),
        ({"T": "hill"}, {}, "not a function"),
        ({"T": refuses}, {}, "'T'.*refuses every sample.*too few values"),
        ({"T": lambda x: (0.5, 40)}, {}, r"looks like \(xi, k\)"),
        ({"T": lambda x: None}, {}, "must return"),
        ({"T": lambda x: np.nan}, {}, "no finite estimate"),
        ({"T": lambda x: np.full(50, np.nan)}, {}, "no finite estimate"),
        ({"T": lambda x: 0.5}, {"target": "var"}, "needs the k"),
        ({"T": ev.value_at_risk}, {}, "target='var'"),
        ({"T": partial(ev.value_at_risk, prob=0.01)}, {"target": "var"}, "another prob"),
        ({"T": partial(ev.hill, k=[10, 20])}, {}, "several k"),
        ({"T": ev.hill}, {"groups": ["textbook"]}, "a group must be one of"),
        ({"T": ev.hill}, {"groups": []}, "a group must be one of"),
        ({"T": ev.hill}, {"target": "rho"}, "target must be"),
    ],
)
def test_what_cannot_be_scored_is_refused(two_cases, methods, options, message):
    with pytest.raises(ValueError, match=message):
        league.enter(methods, **options)


def test_real_data_have_no_true_index():
    with pytest.raises(ValueError, match="true index of the untouched data is unknown"):
        league.enter({"T": ev.hill}, groups=["textbook laws", "untouched data"])


def test_a_fault_in_the_function_is_not_taken_for_a_refusal(two_cases):
    with pytest.raises(ZeroDivisionError):
        league.enter({"T": lambda x: 1 // (len(x) == TEXTBOOK[0].n)})


@pytest.mark.parametrize(("method", "message"), [(ev.hill, "enter"), ("hil", "must be one of")])
def test_score_refuses_what_is_not_in_the_league(method, message):
    with pytest.raises(ValueError, match=message):
        league.score(TEXTBOOK[0], (method,))
