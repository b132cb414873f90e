import numpy as np
import pandas as pd
import pytest

from evtcore.studies import ml_bias
from evtcore.studies.ml_bias_laws import HELD_OUT

LAW = next(law for law in HELD_OUT if law.name == "Davies(1.5, 3)")


@pytest.mark.parametrize("law", HELD_OUT, ids=lambda law: law.name)
def test_a_law_has_the_xi_and_rho_that_it_states(law):
    """From one decade to the next, the local index closes on xi by the factor 10^rho."""
    quantiles = law.isf(10.0 ** -(np.arange(3) + (3 if law.rho < -0.9 else 8)))
    gaps = np.diff(np.log10(quantiles)) - law.xi
    assert np.log10(gaps[1] / gaps[0]) == pytest.approx(law.rho, abs=0.05)
    assert np.mean(law.independent_sample(10_000, 0) > law.isf(0.1)) == pytest.approx(
        0.1, abs=0.012
    )


def test_the_error_of_a_ratio_is_its_spread_over_repeated_studies():
    common, own = np.random.default_rng(1).normal(size=(2, 300, 200))
    rows = pd.DataFrame(map(ml_bias.compare, common + own, common))
    rows = rows.assign(value=rows.ratio, error=rows.ratio * rows.noise)
    assert rows.value.mean() == pytest.approx(2**0.5, rel=0.02)
    assert rows.error.mean() == pytest.approx(rows.value.std(), rel=0.15)


def same(fresh):
    fresh = pd.DataFrame(fresh)
    stored = fresh[["case", "n", "measure", "method"]].merge(ml_bias.stored())
    pd.testing.assert_frame_equal(fresh, stored[fresh.columns], rtol=1e-4, check_dtype=False)


def test_the_stored_rejections_are_current():
    same(ml_bias.rejections(LAW, 1000, ml_bias.RUNS[1000], ["default level"]))
    same(ml_bias.rejections(LAW, 200, ml_bias.BOOTSTRAP_RUNS[200], ["bootstrap"]))


def test_the_stored_choices_are_current():
    same(ml_bias.choices(LAW, 1000, ml_bias.CHOICE_RUNS[1000]))
