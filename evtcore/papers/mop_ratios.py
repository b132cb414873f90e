"""PORT-MOp against PORT corrected Hill by simulation, with the order known and estimated."""

from functools import partial

import pandas as pd

from evtcore.estimators.interface import Estimator
from evtcore.estimators.moments import mop
from evtcore.estimators.reduced_bias import corrected_hill, optimal_mop
from evtcore.models import Model
from evtcore.papers._mop import SHARES, plugged_mop
from evtcore.simulation import simulate


def simulated_ratios(model: Model, n: int, q: float, *, replicates: int, seed: int) -> pd.DataFrame:
    """Each order's least RMSE over that of corrected Hill, which estimates its (rho, beta).

    The rows are ``known p1``, ``estimated p1``, ``estimated p2`` and ``estimated best``. The
    columns are the ``ratio`` and the ``half_width`` of its 95% interval, from replicates of 1,000
    runs. An estimated order has PORT-Hill at Hall's k for its pilot.
    """
    rivals: dict[str, Estimator] = {
        "CH": partial(corrected_hill, q=q),
        "known p1": partial(mop, p=SHARES["Hp1"] / model.xi, q=q),
        "estimated p1": partial(plugged_mop, share=SHARES["Hp1"], q=q),
        "estimated p2": partial(plugged_mop, share=SHARES["Hp2"], q=q),
        "estimated best": partial(optimal_mop, q=q),
    }
    study = simulate(model, n, rivals, runs=1000, replicates=replicates, seed=seed)
    best = study.optimal.drop("CH")
    return pd.DataFrame({"ratio": 1 / best.reff, "half_width": best.reff_half_width / best.reff**2})
