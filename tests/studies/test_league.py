import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import evtcore as ev
from evtcore.simulation import _executors
from evtcore.studies import contenders, default_fit, league, rules

SCORES = league.stored()
X = ev.models.Student(3).sample(2000, rng=1)


def estimate(name, x, k, prob):
    found = contenders.estimates(name, ev.Sample.batch([x]), np.array([k]), prob)
    return [each.item() for each in found]


def quantiles(isf, n=200_000):
    return isf((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize(
    ("name", "estimator"),
    [("H", ev.hill), ("H*", ev.optimal_mop), ("CH", ev.corrected_hill), ("WH", ev.weighted_hill)],
)
@pytest.mark.parametrize("q", [None, contenders.PORT])
def test_the_papers_contenders_are_the_public_estimators(name, estimator, q):
    var = ev.value_at_risk(X, 0.001, estimator=estimator, q=q, k=90).item()
    expected = [estimator(X, q=q, k=90).item(), var]
    assert estimate(f"{name}|{q}" if q else name, X, 90, 0.001) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["ml", "mp", "pwm"])
def test_so_are_the_generalised_pareto_fits(method):
    expected = ev.gp_value_at_risk(X, 0.001, method=method, k=90).item()
    assert estimate(method.upper(), X, 90, 0.001)[1] == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
def test_pwm_has_no_answer_for_one_excess_among_ties():
    x = np.array([9, *[4] * 20, 3, 2, 1.0])
    assert np.isnan(ev.gp_value_at_risk(x, 0.001, method="pwm", k=10).item())
    assert np.isnan(estimate("PWM", x, 10, 0.001)).all()
    assert np.isfinite(estimate("PWM", x, 22, 0.001)).all()


@pytest.mark.parametrize("name", contenders.RIVALS)
def test_a_rival_extrapolates_a_pareto_tail(name):
    x = quantiles(lambda prob: prob**-0.25)
    assert estimate(name, x, 100_000, 0.001) == pytest.approx([0.25, 0.001**-0.25], rel=0.03)


@pytest.mark.parametrize("name", list(contenders.RIVALS)[:8])
def test_a_rival_for_any_sign_extrapolates_a_tail_with_an_end(name):
    law = stats.genpareto(-0.3, loc=100)
    var = estimate(name, quantiles(law.isf), 100_000, 0.001)[1]
    assert var - 100 == pytest.approx(law.isf(0.001) - 100, rel=0.02)


def test_the_truncated_and_extended_tails_extrapolate_their_own_laws():
    cut = stats.truncpareto(2, 10)
    var = estimate("truncated Hill", quantiles(cut.isf), 100_000, 1e-4)[1]
    assert var == pytest.approx(cut.isf(1e-4), rel=0.002)

    def extended(prob):  # the survival function is (y (1.1 - 0.1 y^-2))^-2
        y = optimize.newton(lambda y: y * 1.1 - 0.1 / y - prob**-0.5, prob**-0.5)
        return np.asarray(y)

    x, truth = quantiles(extended), extended(np.array([1e-4, 1e-4]))[0]
    ours, hills = (estimate(name, x, 199_000, 1e-4)[1] / truth for name in ("EPD", "H"))
    assert abs(ours - 1) < 0.03 < 0.15 < abs(hills - 1)


@pytest.mark.parametrize(
    "name", [*contenders.IGNORE_SHIFTS, *contenders.NAMES[len(contenders.PLAIN) :]]
)
def test_port_versions_and_those_that_need_none_follow_a_shift(name):
    xi, var = estimate(name, X, 90, 0.001)
    assert estimate(name, X + 7, 90, 0.001) == pytest.approx([xi, var + 7], rel=1e-6)


def test_the_noise_of_a_ratio_is_its_spread_over_repeated_studies():
    shared, own = np.random.default_rng(1).standard_normal((2, 600, 100))
    found = pd.DataFrame(map(league.compare, 1.2 * shared + 1.6 * own, shared))
    assert stats.gmean(found.ratio) == pytest.approx(2, rel=0.01)
    assert found.noise.mean() == pytest.approx(np.log(found.ratio).std(), rel=0.1)


def test_runs_without_an_answer_are_counted_and_left_out_on_both_sides():
    found = league.compare(np.array([2e200, -2e200, np.nan, np.nan]), np.array([1, 1, 9, 9.0]))
    assert (found["answered"], found["ratio"]) == pytest.approx((0.5, 2e200))
    assert league.compare(np.full(4, np.nan), np.ones(4)) == {"answered": 0}
    assert league.compare(np.full(4, np.nan), np.full(4, np.nan)) == {}


def test_a_level_that_seldom_answers_is_not_the_best():
    errors = np.tile([0.1, 2, 1, np.nan], (20, 1))
    errors[2:, 0] = np.nan
    assert league.best_level(errors, np.array([5, 10, 20, 40])) == 20


def test_the_yardstick_on_a_pareto_law_has_its_exact_error():
    row = SCORES.query("case == 'Pareto(1)' and method == 'H' and level == 'best'").iloc[0]
    assert row.xi_k > 2500
    assert row.xi_rmse == pytest.approx(1 / math.sqrt(row.xi_k), rel=0.2)


def test_every_method_is_stored_for_every_case():
    cases = sum(map(len, league.GROUPS.values())) - len(league.GROUPS["development laws"])
    expected = {name: cases * (1 + (name in contenders.NAMES)) for name in league.METHODS}
    expected["bootstrap"] -= len(league.GROUPS["large samples"])
    assert SCORES.method.value_counts().to_dict() == expected


@pytest.mark.parametrize(
    ("group", "methods"),
    [("textbook laws", (*contenders.NAMES, "samsee")), ("untouched data", ("EPD", "mindist"))],
)
def test_the_stored_scores_are_current(group, methods):
    scenario = league.GROUPS[group][0]
    fresh = pd.DataFrame(league.score(scenario, methods)).set_index(["method", "level"])
    stored = SCORES.query("group == @group and case == @scenario.name and method in @methods")
    for target in ["var"] if group.endswith("data") else league.TARGETS:
        levels = (
            stored[f"{target}_multiple"]
            .map("{:g}".format)
            .where(stored.level == "fixed", stored.level)
        )
        found = fresh.filter(like=f"{target}_").loc[list(zip(stored.method, levels, strict=True))]
        assert len(found) >= len(methods)
        np.testing.assert_allclose(found, stored[found.columns], rtol=1e-3, atol=1e-9)


def test_a_fixed_level_is_chosen_on_the_design_alone_and_for_each_target():
    rows = [
        # group, level, the index's ratio, the VaR's, and the share answered
        ("harder laws", "1", 2.0, 1.0, 1.0),
        ("harder laws", "2", 1.5, 3.0, 1.0),
        ("harder laws", "4", 0.1, 0.1, 0.9),
        ("untouched laws", "1", 0.01, 7.0, 1.0),
        ("untouched laws", "2", 9.0, 0.01, 1.0),
    ]
    table = pd.DataFrame(rows, columns=["group", "level", "xi_ratio", "var_ratio", "xi_answered"])
    table = table.assign(case="c", n=9, method="H", xi_noise=0.1, var_noise=0.1)
    found = league.with_fixed_levels(table.assign(var_answered=table.xi_answered))
    columns = ["level", "xi_multiple", "var_multiple", "xi_ratio", "var_ratio"]
    assert found[columns].to_numpy().tolist() == [["fixed", 2, 1, 1.5, 1], ["fixed", 2, 1, 9, 7]]


@pytest.mark.parametrize("method", ["auto", "average", "plugin"])
def test_the_rules_have_the_errors_that_the_other_studies_found(method):
    ours = SCORES[SCORES.method == method].set_index(["case", "n"])
    for column, theirs in [
        (
            "var_rmse",
            default_fit.stored().query("method == @method").set_index(["case", "n"]).var_rmse,
        ),
        ("xi_rmse", rules.stored().query("rule == @method").set_index(["scenario", "n"]).rmse),
    ]:
        both = ours.index.intersection(theirs.index[np.isfinite(theirs)])
        assert len(both) >= 20
        np.testing.assert_allclose(ours.loc[both, column], theirs[both], rtol=1e-3)


@pytest.mark.filterwarnings("ignore:.*they are now in")
def test_a_rerun_of_one_method_keeps_the_rows_of_the_others(tmp_path, monkeypatch):
    small = dataclasses.replace(league.GROUPS["textbook laws"][0], n=100)
    monkeypatch.setattr(league, "GROUPS", {"harder laws": (small,)})
    monkeypatch.setattr(_executors, "pool_size", lambda workers: 1)
    league.run(tmp_path / "together", ("PWM", "moment"))
    for name in ("PWM", "moment", "PWM"):
        league.run(tmp_path / "apart", (name,))
    pd.testing.assert_frame_equal(*(league.stored(tmp_path / d) for d in ("together", "apart")))
    with pytest.raises(ValueError, match="a method must be one of"):
        league.run(tmp_path, ("pwm",))
