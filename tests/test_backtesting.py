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
