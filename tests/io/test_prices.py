"""Prices go into date order, however the dates are written."""

import numpy as np
import pandas as pd
import pytest
from files import DAYS, PRICES, N, lines, reading, values, workbook

RETURNS = pytest.approx(np.diff(np.log(PRICES)))
PERIOD = (f"{DAYS[0]:%F}", f"{DAYS[-1]:%F}")
HOURS = pd.date_range("2021-12-30 20:00", periods=N, freq="h")
MONTHS = pd.date_range("2015-03", periods=N, freq="MS")


def table(header, keys, order=slice(None, None, -1)):
    rows = np.array([f"{key},{price}" for key, price in zip(keys, PRICES, strict=True)])
    return "\n".join([f"{header},close", *rows[order]])


SECONDS = DAYS.as_unit("s").asi8
DAILY = {
    "Unix seconds": ("time", SECONDS),
    "Unix milliseconds, any name": ("a", 1000 * SECONDS),
    "Unix nanoseconds": ("open_time", 10**9 * SECONDS),
    "serial days": ("Day", (DAYS - pd.Timestamp("1899-12-30")).days),
    "serial days, any name": ("a", (DAYS - pd.Timestamp("1899-12-30")).days),
    "three columns": ("Year,Month,Day", DAYS.strftime("%Y,%m,%d")),
    "three columns, day first": ("day,month,year", DAYS.strftime("%d,%m,%Y")),
    "an expiry first": ("Expiry,Date", DAYS.strftime("2023-12-15,%F")),
    "a settlement after": ("Trade,Settle", [f"{d:%F},{d + pd.Timedelta(days=2):%F}" for d in DAYS]),
    **{
        form: ("when", DAYS.strftime(form))
        for form in (
            *("%Y%m%d", "%Y/%m/%d", "%d.%m.%y", "%y-%m-%d", "%m/%d/%Y 0:00", "%d%b%Y"),
            *('"%A, %d %B %Y"', "%a %b %d 10:00:00 UTC %Y", "%FT10:00:00.000Z"),
        )
    },
}
OTHERS = {
    "date and time": ("Date,Time", HOURS.strftime("%F,%T")),
    "time and date": ("Clock,Date", HOURS.strftime("%I:%M %p,%m/%d/%Y")),
    "date and hour": ("date,hour", HOURS.strftime("%F,%H")),
    "compact with time": ("<DATE>,<TIME>", HOURS.strftime("%Y%m%d,%H%M%S")),
    "zones": ("t", [f"{h.tz_localize('UTC').tz_convert(f'Etc/GMT+{h.hour % 5}')}" for h in HOURS]),
    "year and month name": ("year,month", MONTHS.strftime("%Y,%b")),
    "a count of days": ("day", range(1, N + 1)),
    "years": ("Year", range(1950, 1950 + N)),
    "quarters": ("q", pd.period_range("2000Q1", periods=N, freq="Q")),
    **{form: ("m", MONTHS.strftime(form)) for form in ("%Y%m", "%b-%y", "%YM%m", "%m/%Y", "%B %Y")},
}


@pytest.mark.parametrize("name", DAILY | OTHERS)
@pytest.mark.parametrize(("step", "order"), [(1, "oldest first"), (-1, "newest first")])
def test_either_order_gives_the_same_returns(name, step, order):
    found, said = reading(table(*(DAILY | OTHERS)[name], slice(None, None, step)), prices=True)
    assert (found.values.tolist(), found.order, said) == (RETURNS, order, "")


@pytest.mark.parametrize("name", DAILY)
@pytest.mark.parametrize("prices", [False, True])
def test_the_period(name, prices):
    assert reading(table(*DAILY[name]), prices=prices)[0].period == PERIOD


def test_shuffled_rows_are_sorted_with_a_word():
    shuffle = np.random.default_rng(1).permutation(N)
    found, said = reading(table("time", SECONDS, shuffle), prices=True)
    assert (found.values.tolist(), found.order) == (RETURNS, "unordered")
    assert "sorted by 'time'" in said


def test_a_sheets_own_dates_and_times():
    rows = [[h.date(), h.time(), price] for h, price in zip(HOURS, PRICES, strict=True)]
    assert values(workbook(a=[["d", "t", "x"], *rows[::-1]]), prices=True) == RETURNS


def test_without_dates_the_assumed_order_is_stated_and_a_column_can_set_it():
    text = lines("seq,close", "{j},{price}", reverse=True)
    found, said = reading(text, prices=True)
    assert "prices assumed oldest first" in str(found)
    assert "--date-column" in said
    assert values(text, prices=True, date_column="seq") == RETURNS


def test_two_columns_of_dates_that_disagree():
    text = table("a,b", [f"{x:%F},{y:%F}" for x, y in zip(DAYS[::-1], DAYS, strict=True)])
    with pytest.raises(ValueError, match=r"'a', 'b' hold dates.*--date-column"):
        values(text, prices=True)
    assert values(text, prices=True, date_column="b") == RETURNS


@pytest.mark.parametrize(("form", "cause"), [("%d%m%Y", "known kind"), ("%d-%b", "no year")])
def test_dates_that_cannot_be_sorted_are_refused(form, cause):
    with pytest.raises(ValueError, match=cause):
        values(table("date", DAYS.strftime(form)), prices=True)


def test_a_period_that_depends_on_the_convention_is_not_stated():
    text = "day,x\n01/02/2024,1.5\n03/04/2024,2.5\n"
    assert "unclear (see --date-order)" in str(reading(text)[0])
    assert reading(text, date_order="mdy")[0].period == ("2024-01-02", "2024-03-04")


def test_bad_dates_matter_only_to_prices():
    text = lines("day,x\n1897-00-00,5.5", "{day:%F},{price}")
    assert reading(text)[0].period == PERIOD
    with pytest.raises(ValueError, match="row 2: '1897-00-00' is not a date"):
        values(text, prices=True)


@pytest.mark.parametrize("name", ["time", "income per year", "day"])
def test_measurements_with_a_name_like_a_date_stay_data(name):
    assert len(values(lines(f"who,{name}", "a{j},{paid}"))) == N


@pytest.mark.parametrize("form", ["%Y %b", "%Y %B", "%B %Y", "%y-%b"])
def test_every_month_has_its_name(form):
    months = pd.date_range("2001-01-01", periods=len(PRICES), freq="MS").strftime(form)
    rows = [f"{month},{price}" for month, price in zip(months, PRICES, strict=True)]
    found = reading("\n".join(["date,close", *rows[::-1]]), prices=True)[0]
    assert found.values.tolist() == pytest.approx(np.diff(np.log(PRICES)))


def test_dates_that_make_the_prices_jump_are_doubted():
    def row(j, day, **_):
        return f"{day.replace(year=2012) if j == 50 else day:%F},{100 + 1.5 * j}"

    assert (
        "from row 51 to row 2; check the dates" in reading(lines("date,close", row), prices=True)[1]
    )


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("start", [2000, 1_600_000_000])
def test_numbers_that_repeat_in_order_give_the_direction(start, reverse):
    content = lines(
        "period,close", lambda j, price, **_: f"{start + j // 4},{price}", reverse=reverse
    )
    assert values(content, column="close", prices=True) == pytest.approx(np.diff(np.log(PRICES)))


@pytest.mark.parametrize(("cycle", "period"), [(60, ("09:01:00", "10:00:00")), (8, None)])
def test_times_of_day_order_the_rows_only_if_they_do_not_begin_again(cycle, period):
    def row(j, price, **_):
        minutes = 1 + (j - 1) % cycle
        return f"{9 + minutes // 60}:{minutes % 60:02},{price}"

    found = reading(lines("time,close", row), prices=True)[0]
    assert found.values.tolist() == pytest.approx(np.diff(np.log(PRICES)))
    assert (found.period, found.order) == (period, "assumed " * (not period) + "oldest first")
