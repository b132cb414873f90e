"""How much each tail model counts in ``select="average"``.

A model's log-weight is a sum of features, each times a constant. The constants were fitted on
simulated relatives of the development set. ``evtcore.studies.tune_average`` repeats that fit, but
does not return the same values: its weights differ by up to 0.14, and the spread's by 0.29.
"""

from typing import Any

import numpy as np

from evtcore._checks import Floats
from evtcore.selection.average.models import BETA, RHO, TailModels

# The tuning saw samples up to this size. In larger ones the evidence is discounted, or the weight
# would collapse on one point of the grid, and the interval with it.
TUNED_UP_TO = 5000

WEIGHTS: dict[str, float] = {
    "evidence": 0.2,
    "cells": 0.44,
    "share": -0.56,
    "unshifted": 1.48,
    "from the median": 1.1,
    "below the minimum": -0.92,
    "Pareto": 2.97,
    "Pareto, unshifted": 0.77,
    "Burr": 0.73,
    "Burr, unshifted": 1.55,
    "Burr, share": -0.84,
    "beta far from 1": -0.4,
    "log |rho|": 0.37,
    "log |rho| squared": 0.54,
    "rho far from -xi": -0.13,
    "like GP": 0.72,
    "like Student": 2.26,
    "lower tail, centred": 2.67,
    "lower tail, from the minimum": -1.05,
    "lower tail, unshifted": -1.39,
}
SPREAD = (-0.19, 1.25, 0.12, -0.29)


def features(grid: TailModels) -> dict[str, Any]:
    """The properties of each model that bear on its weight; all broadcast over the grid."""
    unshifted, lower = np.isnan(grid.kind), grid.kind < 0
    centred = (grid.kind == 0.5) | (unshifted & (np.abs(grid.size / grid.n - 0.5) < 0.1))
    pareto, burr = BETA == 0, BETA == 1
    share = grid.k / np.maximum(grid.size, 1)  # unshifted, negative data leave no values
    log_rho = np.log(-RHO)
    ratio = log_rho - np.log(grid.xi)

    def near(gap: Floats) -> Floats:
        return np.exp(-0.5 * (gap / 0.15) ** 2)

    return {
        "evidence": grid.evidence * min(TUNED_UP_TO / grid.n, 1) ** 0.5,
        "cells": np.arange(len(grid.k)),
        "share": share,
        "unshifted": unshifted,
        "from the median": grid.kind == 0.5,
        "below the minimum": lower,
        "Pareto": pareto,
        "Pareto, unshifted": pareto & unshifted,
        "Burr": burr,
        "Burr, unshifted": burr & unshifted,
        "Burr, share": burr * share,
        "beta far from 1": (BETA - 1) ** 2 * ~pareto,
        "log |rho|": log_rho,
        "log |rho| squared": log_rho**2,
        "rho far from -xi": ratio**2 * ~pareto,
        "like GP": near(ratio) * burr,
        "like Student": near(ratio - np.log(2)) * centred * (np.abs(BETA - 1) < 0.4),
        "lower tail, centred": grid.left_tail * centred,
        "lower tail, from the minimum": grid.left_tail * (grid.kind <= 0),
        "lower tail, unshifted": grid.left_tail * (unshifted & ~centred),
    }


def log_weights(grid: TailModels, constants: dict[str, float]) -> Floats:
    """The sum of the features, each times its constant."""
    return np.asarray(sum(constants.get(name, 0) * each for name, each in features(grid).items()))


def normalised(log_weights: Floats) -> Floats:
    """Weights that sum to 1."""
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def spread_features(grid: TailModels, weights: Floats) -> Floats:
    """What predicts the log of the relative error: mainly, how much the models disagree."""
    xi = np.sum(weights * grid.xi)
    squares = (grid.xi - xi) ** 2 + grid.xi**2 / grid.k
    sharp = weights**3 / np.sum(weights**3)
    all_models, best_models = (np.sum(each * squares) ** 0.5 / xi for each in (weights, sharp))
    return np.array([1, np.log(all_models), np.log(best_models), grid.left_tail])


def relative_error(grid: TailModels, weights: Floats, predicted: float) -> float:
    """The standard error over xi, from its predicted logarithm.

    It is never below the sampling error of the models, with 3% added for the coarseness of the
    grid unless they are Pareto tails, which have no (rho, beta) to miss.
    """
    floor = np.sum(weights * (1 / grid.k + 0.03**2 * (BETA != 0))) ** 0.5
    return float(np.maximum(np.exp(predicted), floor))
