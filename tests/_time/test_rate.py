import numpy as np
import pandas as pd
import pytest

from evtcore._time import TimeIndex

DAYS = pd.date_range("1990-01-01", "2009-12-31")


def rate(index):
    return TimeIndex.of(pd.Series(0.0, index)).per_year


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (DAYS, 365.25),
        (DAYS[::-1], 365.25),
        (DAYS.tz_localize("Europe/Oslo"), 365.25),
        (DAYS.as_unit("s"), 365.25),
        (DAYS.date, 365.25),
        (DAYS.strftime("%Y-%m-%d"), 365.25),
        (DAYS.strftime("%d/%m/%Y"), 365.25),
        (DAYS.strftime("%Y%m%d").astype(int), 365.25),
        (DAYS - DAYS[0], 365.25),
        (DAYS.repeat(3), 3 * 365.25),
        (pd.MultiIndex.from_product([["a"], DAYS]), 365.25),
        (DAYS[DAYS.day_of_week < 5], 365.25 * 5 / 7),
        (DAYS[(DAYS.year < 1995) | (DAYS.year > 2002)], 365.25),
        (pd.period_range("1950", periods=60, freq="Y"), 1),
        (pd.period_range("1950", periods=30, freq="Y").repeat(7), 7),
        (pd.period_range("1950", periods=600, freq="M").strftime("%Y%m").astype(int), 12),
        (pd.date_range("1700", periods=400, freq="YS", unit="ns"), 1),
        (pd.date_range("1900", periods=120, freq="YS").delete(range(30, 50)), 1),
        (pd.date_range("2020", periods=5000, freq="h"), 24 * 365.25),
    ],
)
def test_the_rate_of_a_year(index, expected):
    assert rate(index) == pytest.approx(expected, rel=2e-3)


def test_a_closed_season_is_part_of_the_year():
    assert rate(DAYS[DAYS.month.isin([6, 7, 8])]) == pytest.approx(92, rel=0.05)


def test_rare_events_keep_their_long_gaps():
    waits = np.random.default_rng(1).exponential(2 * 365.25, 100)
    index = pd.Timestamp("1750") + pd.to_timedelta(waits.cumsum().round(), "D")
    assert rate(index) == pytest.approx(365.25 / waits[1:].mean(), rel=0.02)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1950, 2000),
        pd.Index(list("abcde")),
        DAYS.insert(3, pd.NaT),
        DAYS[:1].repeat(5),
        pd.Index(["01/02/2020", "03/01/2020", "02/02/2020"]),
    ],
)
def test_what_dates_nothing_gives_no_rate(index):
    assert rate(index) is None


def test_rows_of_one_date_keep_their_order_in_time():
    assert np.arange(4)[TimeIndex([np.array([2.0, 2, 1, 1])]).order].tolist() == [3, 2, 1, 0]
    assert np.arange(4)[TimeIndex([np.array([2.0, 1, 2, 1])]).order].tolist() == [1, 3, 0, 2]
