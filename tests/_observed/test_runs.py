import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from evtcore._observed.runs import Runs, steps, written_out

ENDS = st.none() | st.integers(-30, 30)
SLICES = st.builds(slice, ENDS, ENDS, st.sampled_from([None, -1]))


@settings(max_examples=300)
@given(
    counts=st.lists(st.integers(1, 5), min_size=1, max_size=8), cuts=st.lists(SLICES, max_size=3)
)
def test_runs_read_like_the_array_that_they_stand_for(counts, cuts):
    distinct = -np.arange(len(counts), dtype=float)
    runs, array, rises = Runs(distinct, np.array(counts)), np.repeat(distinct, counts), False
    for cut in cuts:
        runs, array, rises = runs[cut], array[cut], rises != (cut.step == -1)
    assert len(runs) == len(array)
    assert written_out(runs).tolist() == array.tolist()
    values, edges = steps(runs)
    assert np.repeat(values, np.diff(edges)).tolist() == array.tolist()
    if len(array):
        index = np.arange(-len(array), len(array))
        assert runs[index].tolist() == array[index].tolist()
        assert runs[-1] == array[-1]
    if not rises:
        runs, array = runs[::-1], array[::-1]
    probes = np.arange(-9, 2, 0.5)
    for side in ("left", "right"):
        assert runs.searchsorted(probes, side).tolist() == array.searchsorted(probes, side).tolist()


def test_runs_are_never_written_out_by_accident():
    runs = Runs(np.array([2.0, 1.0]), np.array([3, 4]))
    with pytest.raises(TypeError, match="memory"):
        np.log(runs)
    for index in (7, -8, slice(None, None, 2)):
        with pytest.raises(IndexError):
            runs[index]
