import numpy as np
import oracles
import pytest

import evtcore as ev

RHOS = -np.geomspace(0.05, 10, 60)


@pytest.mark.parametrize("seed", range(6))
def test_feuerverger_hall_is_the_global_minimum_or_absent(seed):
    x = ev.models.Burr(0.5, -1).sample(400, rng=seed)
    y, table = oracles.top(x), ev.feuerverger_hall(x, k=[25, 80, 200, 390])
    for k, row in table.iterrows():
        profile = oracles.fh_profile(y, k, RHOS)
        if row.reason:
            assert np.isnan(row.rho)
            assert profile.argmin() in (0, len(RHOS) - 1)
        else:
            assert oracles.fh_criterion(y, k, row.beta, row.rho) <= profile.min() + 1e-10
    assert (table.reason == "").any()


@pytest.mark.filterwarnings("ignore:rho is NaN")
def test_a_feuerverger_hall_path_equals_each_level_alone():
    x = ev.models.Frechet(1).sample(150, rng=1)
    path = ev.rho(x, method="fh")
    alone = [ev.rho(x, method="fh", k=k).item() for k in path.index]
    np.testing.assert_allclose(path, alone, atol=1e-6)


@pytest.mark.parametrize("method", ["fagh", "cg"])
def test_choose_tau_minimises_the_spread_about_the_median(method):
    x = ev.models.Burr(0.5, -1).sample(2000, rng=4)
    paths = {
        tau: ev.rho(x, method=method, tau=tau).loc[int(2000**0.95) : int(2000**0.999)]
        for tau in (-0.5, 0, 0.5, 1)
    }
    spread = {
        tau: ((path - path.median()) ** 2).sum() for tau, path in paths.items() if path.max() < 0
    }
    assert ev.choose_tau(x, method=method, candidates=list(paths)) == min(spread, key=spread.get)


@pytest.mark.parametrize(("rho", "tau"), [(-0.5, 0), (-2, 1)])
def test_auto_tau_follows_the_usual_advice(rho, tau):
    assert ev.second_order(ev.models.Burr(0.5, rho).sample(5000, rng=1), tau="auto").tau == tau


def test_second_order_from_another_shift_is_refused():
    with pytest.raises(ValueError, match="same q"):
        ev.corrected_hill(oracles.T4, q=0.1, second_order=ev.second_order(oracles.T4))
