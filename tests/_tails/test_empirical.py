import numpy as np
import pytest
from scipy import stats

from evtcore._observed.base import Complete
from evtcore._tails.base import normal_z
from evtcore._tails.empirical import EmpiricalDistribution
from evtcore.sample import Sample

X = np.random.default_rng(1).exponential(size=200)
DATA = Complete(Sample(X))


@pytest.mark.parametrize("inflation", [1, 4])
def test_the_limits_of_an_exceedance_are_wilsons_for_the_effective_size(inflation):
    law, value = EmpiricalDistribution(DATA, inflation), DATA.values[40]
    wilson = stats.binomtest(40 // inflation, 200 // inflation).proportion_ci(0.9, "wilson")
    assert [law.exceedance(value, z * normal_z(0.9)) for z in (-1, 1)] == pytest.approx(wilson)


def test_the_excess_over_all_probabilities_is_the_mean_of_a_layer():
    excess = EmpiricalDistribution(DATA, 1).excess(0.5, 2, (0, 1), 0)
    assert excess == pytest.approx(np.mean(np.clip(X, 0.5, 2) - 0.5))
