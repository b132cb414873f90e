import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from oracles import T4

import evtcore as ev
from evtcore.sample import floor_nq


@given(st.integers(3, 10**7), st.integers(0, 999))
def test_floor_nq_is_that_of_the_decimal_q(n, thousandths):
    assert floor_nq(n, thousandths / 1000) == math.floor(n * Fraction(thousandths, 1000))


@pytest.mark.parametrize("q", [0.29, np.float32(0.29)])
def test_threshold_where_floating_point_errs(q):
    tail = ev.Sample(np.arange(100)).tail(q)
    assert (tail.shift.item(), tail.width) == (29, 70)


def test_values_tied_with_the_threshold_are_left_out():
    assert ev.Sample([1, 2, 2, 2, 2, 3, 5, 9]).tail(0.2).values.tolist() == [7, 3, 1]


def test_nan_is_dropped_with_a_count():
    with pytest.warns(ev.MissingValueWarning, match="dropped 2 "):
        path = ev.hill(np.r_[np.nan, T4, np.nan])
    assert path.equals(ev.hill(T4))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([1, 2, 3, np.inf], "infinite"),
        (["1", "2", "3"], "text"),
        (pd.Series([1.0, "a", 3.0]), "text"),
        (np.ones((5, 2)), "several columns"),
        (pd.DataFrame({"a": T4, "b": T4}), "2 columns"),
        ([], "empty"),
        ([np.nan] * 4, "empty"),
        ([1, 2], "too small"),
        ([-1, -2, -3, 4], "positive values"),
        ([3] * 10, "constant"),
        ([1j, 2, 3], "real numbers"),
        (pd.date_range("2020-01-01", periods=5).to_numpy(), "real numbers"),
    ],
)
def test_bad_data_name_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        ev.hill(data)


@pytest.mark.parametrize(
    ("name", "value"),
    [("k", 0), ("k", 543), ("k", 2.5), ("k", []), ("q", 1), ("q", -0.1), ("q", np.nan), ("q", "a")],
)
def test_bad_options_are_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}"):
        ev.hill(T4, **{name: value})


@pytest.mark.parametrize("prob", [0, 1, -1, np.nan, "0.1"])
def test_bad_probability(prob):
    with pytest.raises(ValueError, match=r"^prob"):
        ev.value_at_risk(T4, prob)


def test_a_misspelt_option_fails():
    with pytest.raises(TypeError):
        ev.hill(T4, qq=0.1)


def test_neither_the_data_nor_a_cached_path_can_be_changed():
    data = T4.copy()
    sample = ev.Sample(data)
    first = ev.hill(sample)
    first.iloc[:] = 0
    ev.fit(data, select="bootstrap", resamples=5, rng=0)
    assert np.array_equal(data, T4)
    assert ev.hill(sample).equals(ev.hill(T4))
