import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import evtcore as ev

HEAVY = ev.models.Frechet(0.5).sample(2000, rng=1)
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def test_backtest_against_scipys_likelihood_ratio_tests():
    hits = np.repeat(np.random.default_rng(1).random(600) < 0.03, 2)
    result = ev.backtest(hits * 1.0, 0.5, 0.02)
    coverage = stats.power_divergence([hits.sum(), 1200 - hits.sum()], [24, 1176], lambda_=0)
    independence = stats.chi2_contingency(
        pd.crosstab(hits[:-1], hits[1:]), correction=False, lambda_=0
    )
    assert result.coverage_pvalue == pytest.approx(coverage.pvalue)
    assert np.log(result.independence_pvalue) == pytest.approx(np.log(independence.pvalue))


def test_a_rolling_var_sees_only_the_past():
    limits = ev.rolling_value_at_risk(HEAVY[:700], 0.01, window=500, step=150)
    assert list(limits.index) == list(range(500, 700))
    assert limits[649] == ev.fit(HEAVY[:500]).value_at_risk(0.01)
    assert limits[650] == ev.fit(HEAVY[150:650]).value_at_risk(0.01)


DAYS = pd.bdate_range("2019-01-01", periods=400)
LOSSES = pd.Series(ev.models.Student(3).sample(400, rng=1) / 100, DAYS)
SHUFFLE = np.random.default_rng(1).permutation(400)
TIMES = {
    "timestamps": DAYS,
    "zoned": DAYS.tz_localize("Asia/Tokyo"),
    "periods": DAYS.to_period("D"),
    "durations": DAYS - DAYS[0],
    "dates": pd.Index(DAYS.date),
    "categories": pd.CategoricalIndex(DAYS.strftime("%Y-%m-%d")),
    "yyyymmdd": DAYS.strftime("%Y%m%d").astype(int),
    "two levels": pd.MultiIndex.from_arrays([["a"] * 400, DAYS]),
    "months": pd.date_range("1990", periods=400, freq="MS").strftime("%b-%y"),
    "weeks": pd.date_range("2010", periods=400, freq="W").strftime("%G-W%V"),
    "short years": pd.date_range("1930", periods=400, freq="80D").strftime("%d.%m.%y"),
    "hours": pd.date_range("2019-01-12", periods=400, freq="h").strftime("%m/%d/%Y %I:%M %p"),
    **{
        form: DAYS.strftime(form)
        for form in ("%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y")
    },
}


def rolling(x):
    return ev.rolling_value_at_risk(x, 0.05, window=200, step=100)


def doubts(call, *args):
    """The result of a call, and the text of its warnings about the input."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*args)
    assert all(each.category is ev.InputWarning for each in caught)
    return result, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("index", TIMES.values(), ids=TIMES)
def test_rows_are_put_in_time_order(index):
    x, expected = LOSSES.set_axis(index), rolling(LOSSES.to_numpy())
    test = ev.backtest(LOSSES.to_numpy(), 0.02, 0.05)
    for rows, words in [(x, ""), (x[::-1], "newest first"), (x.iloc[SHUFFLE], "not in time order")]:
        limits, text = doubts(rolling, rows)
        pd.testing.assert_series_equal(limits, expected.set_axis(index[200:]), check_freq=False)
        assert words in text if words else not text
        assert doubts(ev.backtest, rows, 0.02, 0.05) == (test, text)
        assert ev.backtest(rows, limits, 0.05) == ev.backtest(LOSSES[200:], expected.values, 0.05)


def test_a_falling_time_since_1970_is_reversed():
    x = LOSSES.set_axis(DAYS.as_unit("ms").asi8)
    with pytest.warns(ev.InputWarning, match="newest first"):
        pd.testing.assert_series_equal(rolling(x[::-1]), rolling(x))


@pytest.mark.parametrize(
    ("index", "warns"),
    [
        (pd.RangeIndex(400)[::-1], False),
        (pd.RangeIndex(5000, 5400)[::-1], False),
        (pd.Index(np.delete(np.arange(403), [0, 7, 90])[::-1]), False),
        (pd.Index(SHUFFLE.astype("int16")), False),
        (DAYS.strftime("%b-%d"), True),
        (pd.Index([f"claim {each + 1800}" for each in SHUFFLE]), False),
        (pd.RangeIndex(2020, 1620, -1), True),
        (pd.Index(45_000 - (DAYS - DAYS[0]).days), True),
        (pd.Index([f"{2020 - j // 2}H{2 - j % 2}" for j in range(400)]), True),
    ],
    ids=[
        "reversed",
        "part",
        "gaps",
        "sorted by date",
        "no year",
        "names",
        "years",
        "serial days",
        "half years",
    ],
)
def test_labels_that_may_be_row_numbers_move_no_row(index, warns):
    limits, text = doubts(rolling, LOSSES.set_axis(index))
    assert limits.tolist() == rolling(LOSSES).tolist()
    assert "sort_index" in text if warns else not text


def test_ambiguous_dates_are_refused_only_if_the_order_depends_on_them():
    days = pd.date_range("2019-01-01", periods=1100)
    x = LOSSES.set_axis(days[days.day <= 12][:400].strftime("%d/%m/%Y"))
    assert doubts(rolling, x)[1] == ""
    pd.testing.assert_series_equal(rolling(x[::-1]), rolling(x))
    with pytest.raises(ValueError, match="ambiguous"):
        rolling(x.iloc[SHUFFLE])


@pytest.mark.parametrize("index", [DAYS, pd.Index(DAYS.date), DAYS.strftime("%d/%m/%Y")])
def test_a_row_with_no_date_cannot_be_sorted(index):
    x = LOSSES.set_axis(index.where(np.arange(400) != 9))
    limits, text = doubts(rolling, x)
    assert "no valid date" in text
    assert limits.tolist() == rolling(LOSSES).tolist()
    with pytest.raises(ValueError, match="no valid date"):
        rolling(x[::-1])


def test_repeated_timestamps():
    x = LOSSES.set_axis(DAYS.repeat(3)[:400])
    limits, text = doubts(rolling, x)
    assert (limits.tolist(), text) == (rolling(LOSSES).tolist(), "")
    pd.testing.assert_series_equal(rolling(x[::-1]), limits)
    assert ev.backtest(x.iloc[200:], limits, 0.05) == ev.backtest(LOSSES, rolling(LOSSES), 0.05)
    for values in (x, LOSSES):
        with pytest.raises(ValueError, match=r"duplicate timestamps.*iloc\[window:\]"):
            ev.backtest(values, limits, 0.05)


def test_one_column_in_any_form():
    limits = rolling(LOSSES)
    expected = ev.backtest(LOSSES.to_numpy()[200:], limits.to_numpy(), 0.05)
    pd.testing.assert_series_equal(rolling(LOSSES.to_frame()), limits)
    assert rolling(LOSSES.to_numpy()[:, None]).tolist() == limits.tolist()
    assert rolling(LOSSES.to_dict()).to_dict() == limits.to_dict()
    for x, var in [
        (LOSSES.to_frame(), limits.to_frame()),
        (LOSSES.to_frame()[::-1], limits),
        (LOSSES.to_numpy()[200:, None], limits.to_numpy()[:, None]),
        (LOSSES.to_numpy()[200:][SHUFFLE[SHUFFLE < 200]], limits.iloc[SHUFFLE[SHUFFLE < 200]]),
        (LOSSES.tz_localize("UTC"), limits.tz_localize("UTC").tz_convert("Asia/Tokyo")),
        (LOSSES[200:] > limits, 0.5),
    ]:
        assert ev.backtest(x, var, 0.05) == expected


@pytest.mark.parametrize(
    ("x", "var", "cause"),
    [
        (LOSSES[:200], LOSSES[200:], "do not overlap"),
        (LOSSES.reset_index(drop=True), LOSSES, "do not overlap"),
        (LOSSES[:300], LOSSES[200:], "missing on 100 of the 200 days"),
        (LOSSES, LOSSES.tz_localize("UTC"), "time zone"),
        (LOSSES.tz_localize("Asia/Tokyo"), LOSSES.tz_localize("UTC"), "time zone"),
        (LOSSES, np.ones(399), "one for each"),
        (LOSSES, np.nan, "value_at_risk holds 1 missing"),
        (LOSSES, np.inf, "value_at_risk holds 1 infinite"),
        (LOSSES, ["high"] * 400, "value_at_risk: .*text"),
        (pd.Series(HEAVY), ev.value_at_risk(HEAVY, 0.05), "path over k, not a VaR"),
    ],
)
def test_values_that_cannot_be_paired_with_their_var(x, var, cause):
    with pytest.raises(ValueError, match=cause):
        ev.backtest(x, var, 0.05)


@pytest.mark.parametrize("call", [rolling, lambda x: ev.backtest(x, 0.02, 0.05)])
@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (LOSSES.astype(str), "text"),
        (pd.Series([*LOSSES, np.inf]), "infinite"),
        (pd.Series([*LOSSES, None], dtype="Float64"), "missing"),
        (pd.DataFrame({"a": LOSSES, "b": LOSSES}), "2 columns"),
        (np.ones((400, 2)), "several columns"),
    ],
)
def test_bad_values(call, x, cause):
    with pytest.raises(ValueError, match=cause):
        call(x)


@pytest.mark.parametrize(
    ("factor", "words"),
    [(1, ""), (0.3, ""), (5, ""), (-1, "sign"), (-0.01, "sign"), (100, "unit"), (0.01, "unit")],
)
def test_a_var_with_the_wrong_sign_or_unit(factor, words):
    var = factor * ev.models.Student(3).isf(0.01) / 100
    result, text = doubts(ev.backtest, LOSSES, var, 0.01)
    assert words in text if words else not text
    assert result.exceedances == (var < LOSSES).sum()


def test_a_negative_var_is_right_for_negative_data_and_a_floor_is_not_a_var():
    assert doubts(ev.backtest, LOSSES - 1, LOSSES.quantile(0.99) - 1, 0.01)[1] == ""
    assert "sign" in doubts(ev.backtest, LOSSES + 1, LOSSES.quantile(0.01) + 1, 0.01)[1]


def test_prices_draw_one_warning():
    prices = 100 * np.exp(-LOSSES.cumsum())
    assert doubts(rolling, prices)[1].count("log-returns") == 1
    assert doubts(ev.backtest, prices, 0.03, 0.01)[1].count("log-returns") == 1
