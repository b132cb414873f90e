import numpy as np
import pytest
from hypothesis import given, strategies as st

from evtcore._observed import ties

ORDERED = st.lists(st.integers(0, 12), min_size=2, max_size=80).map(
    lambda values: np.sort(np.array(values, float) ** 2)[::-1]
)


def test_ties_are_spread_over_their_rounding_interval():
    spread = ties.spread_ties(np.array([9.0, 5, 5, 4, 4, 4, 4]))
    assert spread.tolist() == [9, 5.25, 4.75, 4.375, 4.125, 3.875, 3.625]


@given(ORDERED.filter(lambda x: x[0] > x[-1]))
def test_spreading_parts_all_values_and_keeps_the_mean_of_each_tie(x):
    spread = ties.spread_ties(x)
    assert np.all(np.diff(spread) < 0)
    for value in set(x):
        assert spread[x == value].mean() == pytest.approx(value, abs=1e-9)


@given(st.integers(60, 200), st.floats(0, 1), st.floats(0.02, 0.6))
def test_a_large_mass_is_found_wherever_it_lies(n, place, share):
    x, count = np.arange(n, 0.0, -1), max(int(share * n), 1)
    start = round(20 + place * (n - count - 20))
    x[start : start + count] = x[start]
    dropped = count * (10 if start + count == n else 3) >= n
    assert len(ties.usable(x)) == (start if dropped else n)


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([3, 1, 1, 1], False),
        ([4, 1, 1, 1], True),
        ([4, 1, 3, 9], False),
        ([110, 100, 100, 100], False),
        ([140, 100, 100, 100], True),
    ],
)
def test_a_heap_is_judged_against_the_values_below(counts, expected):
    assert ties.is_point_mass(np.repeat([9.0, 8, 7, 6], counts), 0) == expected
