import io
import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from oracles import T4

import evtcore as ev
from evtcore.fit import RULES
from evtcore.models import Frechet, Pareto, Student

HEAVY = Frechet(0.5).sample(2000, rng=1)
U = 1 - np.random.default_rng(1).random(20_000)
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def quick(x, select):
    return ev.fit(x, select=select, rng=1, resamples=20 if select == "bootstrap" else None)


def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("select", RULES)
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.full(500, 3.0), "constant"),
        ([1, 2, 4, 9, 30], "too small: 5 values"),
        (np.resize([1, 2], 115), "2 distinct"),
        (np.resize([1, 2, 3], 115), "3 distinct"),
        (pd.DataFrame({"a": HEAVY, "b": HEAVY}), "2 columns"),
    ],
)
def test_refusals(select, data, cause):
    with pytest.raises(ValueError, match=cause):
        quick(data, select)


@pytest.mark.parametrize(
    ("data", "xi"),
    [
        (rng().zipf(3, 5000), 0.5),
        (np.floor(Frechet(0.5).sample(3000, rng=1) * 3).astype(int), 0.5),
        (rng().standard_cauchy(3000), 1),
        (-100 + rng().standard_cauchy(3000), 1),
        (HEAVY.astype(np.float32), 0.5),
        (pd.Series([*HEAVY, None], dtype="Float64"), 0.5),
        (pd.Series([*np.round(100 * HEAVY), None], dtype="Int64"), 0.5),
        (pd.DataFrame({"a": HEAVY}), 0.5),
    ],
    ids=["zipf", "counts", "cauchy", "negative", "float32", "Float64", "Int64", "frame"],
)
def test_awkward_data_get_an_answer(data, xi):
    result = ev.fit(data)
    assert result.xi == pytest.approx(xi, rel=0.2)
    assert result.ci(0.99)[0] < xi < result.ci(0.99)[1]


def test_mostly_zeros():
    result = ev.fit(rng().permutation(np.r_[np.zeros(9500), Pareto(0.5).sample(500, rng=1)]))
    assert (result.n, result.used) == (10_000, 500)
    assert "10000 values, 500 used" in result.summary()
    assert result.value_at_risk(0.001) == pytest.approx(Pareto(0.5).isf(0.02), rel=0.2)
    assert result.value_at_risk(0.2) == 0


@pytest.mark.parametrize("select", RULES)
@pytest.mark.parametrize("scale", [1e-300, 0.37, 1e300])
def test_the_unit_does_not_matter(select, scale):
    plain, scaled = quick(T4, select), quick(T4 * scale, select)
    assert (scaled.k, scaled.q) == (plain.k, plain.q)
    assert (scaled.xi, *scaled.ci()) == pytest.approx((plain.xi, *plain.ci()))
    assert np.divide(scaled.value_at_risk_ci(0.001), scale) == pytest.approx(
        plain.value_at_risk_ci(0.001)
    )
    assert scaled.expected_shortfall(0.001) / scale == pytest.approx(
        plain.expected_shortfall(0.001)
    )


@pytest.mark.parametrize("select", RULES)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(20, 300),
    digits=st.integers(0, 3),
    shift=st.sampled_from([-5, 0, 50]),
)
def test_any_sample_is_refused_or_gives_ordered_numbers(select, seed, n, digits, shift):
    x = np.round(Student(2, shift=shift).sample(n, rng=seed), digits)
    try:
        result = quick(x, select)
    except ValueError as error:
        assert any(
            cause in str(error)
            for cause in (
                "too small",
                "distinct",
                "tie",
                "constant",
                "not positive",
                "cannot be estimated",
            )
        )
        return
    assert 0 <= result.ci()[0] < result.xi < result.ci()[1]
    probs = [0.9, 0.3, 0.1, 0.01, 1e-3, 1e-6]
    var = [result.value_at_risk(prob) for prob in probs]
    assert var == sorted(var)
    for prob, value in zip(probs, var, strict=True):
        low, high = result.value_at_risk_ci(prob)
        assert low <= value <= high
        assert value <= result.expected_shortfall(prob) + 1e-9


@pytest.mark.parametrize("select", ["auto", "average", "stability", "bootstrap"])
def test_data_with_no_positive_value_are_fitted_wherever_they_lie(select):
    x = Student(3).sample(1000, rng=1)
    near, far = quick(x - 100, select), quick(x - 1000, select)
    assert near.xi == pytest.approx(far.xi, rel=1e-6)
    assert near.value_at_risk(0.001) == pytest.approx(far.value_at_risk(0.001) + 900)


def test_the_summary_writes_out_large_amounts():
    result = ev.fit(1e6 * Pareto(0.3).sample(500, rng=1))
    assert f" {float(f'{result.value_at_risk(0.01):.4g}'):.0f} " in result.summary()


@pytest.mark.parametrize("select", RULES)
def test_a_fit_survives_pickling(select):
    result = quick(Pareto(0.5).sample(500, rng=1), select)
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()


def test_an_order_with_no_variance_keeps_its_var_and_has_no_upper_limit():
    x = Pareto(0.5).sample(1000, rng=1)
    result = ev.fit(x, select="bootstrap", estimator="mop", p=1.8, q=None, resamples=50, rng=1)
    assert result.p * result.xi > 0.5
    weissman = np.sort(x)[-result.k - 1] * (result.k / 1000 / 1e-4) ** result.xi
    assert result.value_at_risk(1e-4) == pytest.approx(weissman)
    low, high = result.value_at_risk_ci(1e-4)
    assert (low, high) == (result.value_at_risk_ci(result.k / 1000)[0], np.inf)


def test_shortfall_without_a_mean_says_so():
    result = ev.fit(Pareto(1.5).sample(1000, rng=1))
    with pytest.warns(ev.EvtWarning, match="infinite"):
        assert result.expected_shortfall(0.01) == math.inf
    assert "no mean" in result.summary()


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (HEAVY, set()),
        (np.sort(HEAVY), set()),
        (rng().normal(size=2000), {ev.LightTailWarning}),
        (rng().exponential(size=2000), {ev.LightTailWarning}),
        (rng().uniform(size=2000), {ev.LightTailWarning}),
        (np.round(HEAVY), set()),
        (np.round(rng().standard_t(3, 2000) / 2), {ev.TiesWarning}),
        (rng().zipf(2.5, 2000), set()),
        (rng().choice(HEAVY, 500), set()),
        (rng().uniform(0.005, 1, 20_000) ** -0.7, {ev.LightTailWarning}),
        (np.maximum(U**-0.25, 0.05 / U), {ev.BendWarning}),
        (np.minimum(HEAVY, np.sort(HEAVY)[-5]), {ev.TiesWarning}),
        (HEAVY * np.repeat([1, 1, 1, 4, 1], 400), {ev.ClusteringWarning}),
    ],
    ids=[
        "clean",
        "sorted",
        "normal",
        "exponential",
        "uniform",
        "rounded",
        "coarse",
        "counts",
        "repeats",
        "truncated",
        "heavier",
        "cap",
        "clusters",
    ],
)
def test_warnings(data, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = ev.fit(data)
    assert {each.category for each in caught} == expected
    assert result.warnings == tuple(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"select": "best"}, "select must be"),
        ({"q": 0.1}, "does not take q"),
        ({"select": "plugin", "p": 1}, "estimator='mop'"),
        ({"select": "plugin", "estimator": "mop", "p": 5}, "no optimal k"),
        ({"select": "stability", "q": [0.1, 2]}, "q must"),
        ({"select": "bootstrap", "resamples": 0}, "resamples"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        ev.fit(HEAVY, **options)


@pytest.mark.parametrize("select", RULES)
def test_a_name_stays_plain_text(select):
    name = r"<b>$\bad{$ & co"
    result = quick(pd.Series(HEAVY, name=name), select)
    assert "&lt;b&gt;" in result.summary()._repr_html_()
    assert "<b>" not in result._repr_html_()
    figure = result.plot()
    figure.savefig(io.BytesIO())
    assert [axes.get_xlabel() for axes in figure.axes][2] == name


@pytest.mark.parametrize(
    ("select", "words"),
    [("auto", "posterior quantiles"), ("average", "spread of the models"), ("plugin", "normal")],
)
def test_the_summary_names_the_method_of_its_intervals(select, words):
    summary = ev.fit(HEAVY, select=select).summary()
    assert words in summary
    assert words in summary._repr_html_()


def test_the_summary_shows_the_papers_estimators_beside_the_default():
    rows = [line.split() for line in ev.fit(HEAVY).summary([0.3, 0.001]).splitlines()]
    var = ev.value_at_risk(HEAVY, 0.001, estimator=ev.corrected_hill)[89]
    assert ["corrected", "Hill", f"{ev.corrected_hill(HEAVY)[89]:.3f}", "-", f"{var:.4g}"] in rows


def test_the_figure_shows_the_weight_of_each_level():
    result = ev.fit(HEAVY)
    (bars,) = result.plot(pyplot=False).axes[0].collections
    levels, heights = np.array([top for _, top in bars.get_segments()]).T
    shares = result.details.models.groupby("k").weight.sum()
    assert heights / heights.sum() == pytest.approx(shares[levels.astype(int)].to_numpy())


def test_a_rule_that_picks_a_level_warns_of_a_tied_threshold_only_if_it_biases_the_index():
    coarse, fine = (ev.fit(np.round(HEAVY, digits), select="plugin") for digits in (0, 2))
    assert "threshold" in " ".join(coarse.warnings)
    assert fine.warnings == ()
