"""The estimators from outside the five papers: peers, formulas as written, and odd data."""

from functools import partial

import numpy as np
import oracles
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from oracles import REFERENCE, T4
from scipy import stats

import evtcore as ev

PEERS = pd.concat(
    pd.read_csv(REFERENCE / f"{name}_peer_values.csv", dtype={"k": "Int64"})
    for name in ("more", "tied")
)
DATA = {"student_t4": T4, "student_t4_rounded": T4.round(1)}
CASES = [
    ("generalized_hill", ()),
    ("pickands", ()),
    ("mixed_moment", ()),
    ("pwm", ()),
    ("kernel", ("biweight",)),
    ("kernel", ("triweight",)),
    ("epd", (-1,)),
    ("epd", (-0.3,)),
    ("trimmed_hill", (1,)),
    ("trimmed_hill", (3,)),
    ("truncated_hill", ()),
]
every = pytest.mark.parametrize(("name", "options"), CASES)
quiet = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def textbook(name, options, y, levels):
    with np.errstate(all="ignore"):
        path = np.array([getattr(oracles, name)(y, k, *options) for k in levels], float)
    return np.where(np.isfinite(path), path, np.nan)


@pytest.mark.parametrize("name", sorted({name for name, _ in CASES} - {"mixed_moment"}))
def test_agreement_with_the_peers(name):
    rows = PEERS[PEERS.what == name]
    assert set(rows.dataset) == set(DATA)
    convert = {"kernel": str, "epd": float, "trimmed_hill": int}.get(name)
    for row in rows.itertuples():
        options = [convert(row.param)] if convert else []
        ours = getattr(ev, name)(DATA[row.dataset], *options, k=row.k).item()
        assert ours == pytest.approx(row.value, rel=1e-7 if name == "truncated_hill" else 1e-9)


@every
@pytest.mark.parametrize("q", [None, 0.25])
def test_whole_paths_against_the_textbook(name, options, q):
    y = oracles.top(T4[:400], q)
    expected = textbook(name, options, y, range(1, len(y)))
    assert np.isfinite(expected).mean() > 0.9
    np.testing.assert_allclose(getattr(ev, name)(T4[:400], *options, q=q), expected, rtol=1e-9)


@quiet
@every
@given(x=st.lists(st.integers(1, 16), min_size=6, max_size=30).filter(lambda x: len({*x}) > 1))
def test_whole_paths_against_the_textbook_with_ties(name, options, x):
    y = oracles.top(np.array(x, float))
    expected = textbook(name, options, y, range(1, len(y)))
    np.testing.assert_allclose(getattr(ev, name)(x, *options), expected, rtol=1e-8, atol=1e-10)


@quiet
@every
@pytest.mark.parametrize("kind", ["plain", "capped", "top nearly tied", "far from 0"])
def test_running_sums_keep_their_digits_on_a_long_sample(name, options, kind):
    x = np.sort(ev.models.Burr(0.5, -1).sample(60_000, rng=1))
    if kind == "capped":
        x = np.minimum(x, x[-30_000])
    elif kind == "far from 0":
        x += 1e4
    elif kind != "plain":
        x[-1] = x[-2] * (1 + 2.0**-28)
    levels = [7, 500, 30_000, 30_001, 45_000, 59_998]
    expected = textbook(name, options, x[::-1], levels)
    path = getattr(ev, name)(x, *options)[levels]
    np.testing.assert_allclose(path, expected, rtol=1e-9 if kind == "plain" else 1e-5)


@quiet
@every
def test_data_that_span_more_than_a_ratio_can_hold(name, options):
    x = np.r_[abs(T4) * 1e200, 1e-200]
    estimator = getattr(ev, name)
    np.testing.assert_allclose(estimator(x, *options, k=100), estimator(abs(T4), *options, k=100))


@quiet
@pytest.mark.parametrize(
    ("name", "options"), [*CASES, ("moment", ()), ("gp_value_at_risk", (0.01,))]
)
@given(
    x=st.lists(st.integers(1, 9), min_size=6, max_size=30).filter(lambda x: len({*x}) > 1),
    seed=st.integers(0, 99),
)
def test_values_that_tie_but_for_rounding_count_as_tied(name, options, x, seed):
    estimator = getattr(ev, name)
    if name == "gp_value_at_risk":
        estimator = partial(estimator, method="pwm")
    x = np.array(x) / 10
    prices = np.random.default_rng(seed).uniform(1, 100, len(x))
    expected = estimator(x, *options)
    np.testing.assert_allclose(estimator(prices + x - prices, *options), expected, 1e-6, 1e-8)


@every
def test_a_level_does_not_depend_on_those_asked_for_with_it(name, options):
    estimator = partial(getattr(ev, name), T4, *options)
    whole = estimator()
    for k in (50, [300, 20, 20]):
        np.testing.assert_allclose(estimator(k=k), whole[np.atleast_1d(k)], rtol=1e-11)


@pytest.mark.parametrize("estimator", [ev.pickands, ev.pwm])
@given(shift=st.floats(0, 1e3))
def test_those_on_the_excesses_ignore_a_shift_without_port(estimator, shift):
    np.testing.assert_allclose(estimator(T4 + shift, k=[40, 100]), estimator(T4, k=[40, 100]))


@pytest.mark.parametrize("estimator", [ev.epd, ev.trimmed_hill, ev.truncated_hill])
@given(power=st.floats(0.01, 30))
def test_a_power_of_the_data_multiplies_those_on_the_logarithms(estimator, power):
    x, k = abs(T4), [40, 100]
    np.testing.assert_allclose(estimator(x**power, k=k), power * estimator(x, k=k))


def test_the_tail_by_weighted_moments_has_the_moments_of_the_excesses():
    y, found = oracles.top(T4), ev.gp_fit(T4, method="pwm", k=100).iloc[0]
    law, w = stats.genpareto(found.xi, scale=found.scale), y[:100] - y[100]
    assert law.mean() == pytest.approx(w.mean())
    assert law.expect(lambda v: v * law.sf(v)) == pytest.approx(np.mean(w * np.arange(100) / 99))
    assert found.alpha == pytest.approx(found.xi / found.scale)
    var = ev.gp_value_at_risk(T4, 0.001, method="pwm", k=100).item()
    assert var == pytest.approx(y[100] + law.isf(0.01))


def test_one_excess_among_ties_gives_no_tail_by_weighted_moments():
    found = ev.gp_fit([9, 2, 2, 2, 1], method="pwm")
    assert found.reason.tolist() == [*["too few distinct values"] * 3, ""]
    assert found[["xi", "alpha", "scale"]].iloc[:3].isna().all(axis=None)


def test_trimming_ignores_the_top_values_and_trimming_none_is_hill():
    x = np.sort(T4)
    x[-3:] *= 1e6
    np.testing.assert_allclose(ev.trimmed_hill(x, 3), ev.trimmed_hill(T4, 3), rtol=1e-10)
    np.testing.assert_allclose(ev.trimmed_hill(T4, 0), ev.hill(T4), rtol=1e-10)


@pytest.mark.parametrize("middle", [1e-9, 0.1, 0.45, 0.485, 0.4851, 0.499, 0.49999])
def test_the_truncated_root_from_one_end_of_its_range_to_the_other(middle):
    y = np.exp([1, middle, 0, 0])
    expected = oracles.truncated_hill(y, 3)
    assert ev.truncated_hill(y, k=3).item() == pytest.approx(expected, rel=1e-9 / (0.5 - middle))


@pytest.mark.parametrize(
    "estimator", [ev.generalized_hill, ev.pickands, ev.mixed_moment, ev.pwm, ev.kernel]
)
@pytest.mark.parametrize("xi", [-0.5, 0.0])
def test_those_for_any_sign_find_a_light_tail(estimator, xi):
    e = np.random.default_rng(1).standard_exponential(200_000)
    x = 100 + (np.expm1(xi * e) / xi if xi else e)
    assert estimator(x, k=100_000).item() == pytest.approx(xi, abs=0.04)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: ev.generalized_hill([9, 9, 5, 3, 2, 1]), "two largest values are equal"),
        (lambda: ev.generalized_hill([9, 8, 5, 3], k=3), "not defined at this k"),
        (lambda: ev.pickands(T4, k=3), "not defined at this k"),
        (lambda: ev.pickands([9, 5, 5, 2, 1], k=4), "two of its three"),
        (lambda: ev.pwm([9, 9, 9, 2, 1], k=3), "too few distinct"),
        (lambda: ev.kernel([9, 9, 9, 2, 1], k=2), "too few distinct"),
        (lambda: ev.epd([9, 9, 9, 2, 1], k=2), "too few distinct"),
        (lambda: ev.mixed_moment([9, 9, 9, 2, 1], k=2), "too few distinct"),
        (lambda: ev.trimmed_hill(T4, 5, k=5), "not defined at this k"),
        (lambda: ev.truncated_hill([9, 8, 7, 1], k=3), "no positive root"),
        (lambda: ev.value_at_risk([9, 8, 7, 1], 0.1, estimator=ev.truncated_hill), "no positive"),
    ],
)
def test_a_missing_estimate_is_explained(call, reason):
    with pytest.warns(ev.EvtWarning, match=reason):
        assert call().isna().all()


@pytest.mark.filterwarnings("error")
def test_gaps_in_a_whole_path_draw_no_warning():
    assert ev.trimmed_hill(T4, 100).isna().sum() == 100
    assert ev.generalized_hill(T4).isna().sum() == 1
    assert ev.truncated_hill(T4).iloc[100:].isna().any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ev.kernel(T4, "gaussian"), "'biweight', 'triweight'"),
        (lambda: ev.epd(T4, 1), "rho must be negative"),
        (lambda: ev.epd(T4, -1e-9), "rho must lie between"),
        (lambda: ev.trimmed_hill(T4, -1), "r must be an integer"),
        (lambda: ev.trimmed_hill(T4, 0.1), "r must be an integer"),
        (lambda: ev.trimmed_hill(T4, 600), "trimming r=600 values needs at least 602"),
        (lambda: ev.gp_fit(T4, method="pwm", second_order=ev.SecondOrderRule()), "does not use"),
        (lambda: ev.pickands([1, 2, 3, 4]), "needs at least 5"),
        (lambda: ev.truncated_hill([1, 2, 3]), "needs at least 4"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@every
def test_a_batch_of_rows_with_hardly_a_tail_is_nan(name, options):
    rows = ev.Sample.batch([[-1, -2, -3, -4, 1], [-1, -2, -3, -4, -5]])
    assert np.isnan(getattr(ev, name).batch(rows, *options)).all()
    assert np.isnan(getattr(ev, name).batch(rows, *options, k=[1, 4])).all()


@pytest.mark.parametrize("target", ["xi", "var"])
def test_in_a_study_the_errors_of_each_port_version_ignore_a_shift(target):
    estimators = {name: partial(getattr(ev, name), q=0.1) for name, _ in CASES}
    options = {"runs": 20, "replicates": 2, "seed": 1, "target": target, "k": [100]}
    errors = []
    for shift in (0, 50):
        study = ev.simulate(ev.models.GP(0.4, shift=shift), 1000, estimators, **options)
        errors.append(study.paths["rmse"].to_numpy() * (study.truth if target == "var" else 1))
    assert len(errors[0]) == len(estimators)
    np.testing.assert_allclose(*errors, rtol=1e-6, equal_nan=False)
