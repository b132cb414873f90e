"""Fit the constants of evtcore/selection/average/weights.py, and print them.

Run ``python -m evtcore.studies.tune_average``, which takes about six minutes.

The weights minimise the mean log MSE over 420 random relatives of the development set. The
constants of the spread then give 95% coverage, pooled over the development set itself.
The held-out set is not used.
"""

import argparse
from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from evtcore._checks import Floats
from evtcore._observed.ties import spread_ties
from evtcore.selection.average.models import TailModels, fit_models
from evtcore.selection.average.weights import features, log_weights, normalised, spread_features
from evtcore.studies.laws import DEVELOPMENT, Law, relative

SCENARIOS = [relative(number) for number in range(420)]
RUNS, DRAWS = 10, 500
TRUTH = np.repeat([scenario.xi for scenario in SCENARIOS], RUNS)
START = {"evidence": 0.6, "cells": 0.3, "unshifted": 1.5, "Pareto": 3, "Burr": 1}
RIDGE = 0.0007  # pulls towards START
FLOOR = 0.06  # a relative error that counts as perfect, so that no one family can dominate


def fitted(index: int, scenarios: Sequence[Law] = SCENARIOS, runs: int = RUNS) -> TailModels:
    x = scenarios[index // runs].sample(index % runs)
    return fit_models(spread_ties(np.sort(x)[::-1]))


def improve(constants: dict[str, float], rng: np.random.Generator) -> dict[str, float]:
    """One round: sample each grid near the present weights, then optimise on those samples."""
    names = list(features(fitted(0)))
    table = np.empty((len(TRUTH), DRAWS, len(names)), np.float32)
    xi, offset = np.empty((2, len(TRUTH), DRAWS))
    for j in range(len(TRUTH)):
        grid = fitted(j)
        proposal = 0.6 * log_weights(grid, constants)
        drawn = np.cumsum(normalised(proposal)).searchsorted(
            (np.arange(DRAWS) + rng.random()) / DRAWS
        )
        at = np.unravel_index(drawn, proposal.shape)
        rows = np.stack(
            [np.broadcast_to(f, proposal.shape)[at] for f in features(grid).values()], -1
        )
        table[j], xi[j], offset[j] = rows - rows.mean(axis=0), grid.xi[at], -proposal[at]
    start, now = (np.array([each.get(name, 0.0) for name in names]) for each in (START, constants))
    scale = np.where(np.isin(names, ["evidence", "cells"]), 0.1, 1)

    def loss(scaled: Floats) -> tuple[float, Floats]:
        theta = scaled * scale
        logs = table @ theta.astype(np.float32) + offset
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        mean = np.vecdot(weights, xi)
        mse = ((mean - TRUTH) ** 2 + (FLOOR * TRUTH) ** 2).reshape(-1, RUNS).mean(axis=1)
        pull = (mean - TRUTH) / np.repeat(mse, RUNS) / len(TRUTH)
        slope = (weights * (xi - mean[:, None]) * pull[:, None]).astype(np.float32).ravel()
        gradient = slope @ table.reshape(-1, len(names)) + 2 * RIDGE * (theta - start)
        return np.log(mse).mean() / 2 + RIDGE * np.sum((theta - start) ** 2), gradient * scale

    best = minimize(loss, now / scale, jac=True, method="L-BFGS-B", options={"maxiter": 30}).x
    return dict(zip(names, (best * scale).round(2).tolist(), strict=True))


def errors(
    constants: dict[str, float], scenarios: Sequence[Law], runs: int
) -> tuple[Floats, Floats]:
    """The predictors of the spread, and the log of the standard error that would just cover."""
    rows, needed = [], []
    for j in range(len(scenarios) * runs):
        grid = fitted(j, scenarios, runs)
        weights = normalised(log_weights(grid, constants))
        rows.append(spread_features(grid, weights))
        needed.append(np.log(abs(scenarios[j // runs].xi / np.sum(weights * grid.xi) - 1) / 1.96))
    return np.array(rows), np.array(needed)


def calibrate(constants: dict[str, float]) -> tuple[float, ...]:
    """Slopes by quantile regression on the relatives; the intercept from the development set."""
    predictors, observed = errors(constants, SCENARIOS, RUNS)

    def pinball(theta: Floats) -> float:
        residual = observed - predictors @ theta
        return float(np.mean(residual * (0.95 - (residual < 0))))

    theta = minimize(pinball, [0, 0.5, 0.5, 0], method="Nelder-Mead").x.round(2)
    predictors, observed = errors(constants, DEVELOPMENT, 60)
    theta[0] += np.quantile(observed - predictors @ theta, 0.95)
    return tuple(theta.round(2).tolist())


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    np.seterr(all="ignore")
    weights, generator = dict(START), np.random.default_rng(0)
    for _ in range(3):
        weights = improve(weights, generator)
    print(f"WEIGHTS = {weights}\nSPREAD = {calibrate(weights)}")
