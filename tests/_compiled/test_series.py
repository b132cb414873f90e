import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st

from evtcore._compiled import NUMPY, vectorised

EDGES = [0, 1, 5e-324, 1e-310, 1e-300, 1e-17, 0.3466, 40, 708.9, 709.7, 709.8, 745, 746, 1.7e308]


def assert_as_numpy(name, x):
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(x)
    found = getattr(vectorised(), name)(x.copy())
    np.testing.assert_allclose(found, expected, rtol=7e-16, atol=5e-324)


@pytest.mark.parametrize("name", ["exp", "expm1", "log"])
def test_kernels_agree_with_numpy(name):
    rng = np.random.default_rng(1)
    sizes = np.r_[EDGES, np.inf, np.nan, 10 ** rng.uniform(-320, 308, 50_000)]
    sizes = np.r_[sizes, rng.uniform(0, 750, 50_000), rng.uniform(0, 2, 50_000)]
    assert_as_numpy(name, np.array([sizes, -sizes]).T)
    assert_as_numpy(name, np.r_[np.nan, -700, 700, rng.uniform(-700, 700, 50_000)])


@given(st.sampled_from(["exp", "expm1", "log"]), st.lists(st.floats(), min_size=1, max_size=40))
def test_kernels_take_any_float(name, values):
    assert_as_numpy(name, np.array(values))


@pytest.mark.parametrize("forms", [lambda: NUMPY, vectorised])
def test_cospi(forms):
    u = np.r_[0, 0.5, 1, np.random.default_rng(1).random(500)]
    expected = [float(mpmath.cospi(each)) for each in u]
    np.testing.assert_allclose(forms().cospi(u), expected, rtol=0, atol=6e-16)
