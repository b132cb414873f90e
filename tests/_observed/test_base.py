"""Every kind of data gives the same answers, where the kinds describe one sample."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from evtcore._observed.base import Complete
from evtcore._observed.censored import Censored
from evtcore._observed.counted import Counted
from evtcore.sample import Sample


@given(st.lists(st.integers(-5, 30), min_size=12, max_size=80), st.floats(0, 0.99))
def test_the_kinds_agree(numbers, share):
    x = np.array(numbers, float)
    complete, positions = Complete(Sample(x)), np.arange(1, len(x) - 1)
    for data in Counted(*np.unique(x, return_counts=True)), Censored(x, np.zeros(len(x), bool)):
        assert data.n == complete.n
        assert data.as_sample().values.tolist() == sorted(numbers, reverse=True)
        assert data.shift(share) == complete.shift(share)
        assert data.uncensored(positions).tolist() == positions.tolist()
        assert data.survival(positions) == pytest.approx(positions / len(x))
        assert data.position(3.5 / len(x)) == 3
        assert data.effective_size(np.array(3)) == pytest.approx(len(x))  # Greenwood's is binomial
