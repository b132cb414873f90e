"""Find the optimal k of many replicates, without visiting every hopeless k in each.

A pilot of a few replicates runs at every k. The others run only where the pilot's RMSE came
near its least, which for most estimators is a small part of the path. The samples and the
estimates are those of a full study, so the optima are too, unless one lies at a k that was
left out. A replicate that gives reason to suspect this is run again at every k.
"""

import math
from collections.abc import Collection, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evtcore._checks import Floats, Ints
from evtcore.estimators.interface import Estimator
from evtcore.simulation.engine import run_replicates
from evtcore.simulation.study import Study


class Search(NamedTuple):
    """An estimator's name, and the range in which its best k is sought."""

    name: str
    k_min: int = 1
    k_max: int | None = None


def margin(runs: int) -> float:
    """How many times a replicate's least RMSE a k may have, and stay in the running.

    The RMSE of normal errors has the relative noise 1 / sqrt(2 runs). This allows five times
    that, and a twentieth more for errors with heavier tails.
    """
    return 1.05 + 5 / math.sqrt(2 * runs)


def _candidates(pilot: Study, search: Search) -> tuple[Ints, Floats]:
    """The values of k in a search, and each one's RMSE in each replicate of the pilot."""
    ks, totals = pilot._totals[search.name]
    within = (ks >= search.k_min) & (ks <= (search.k_max or math.inf))
    # A k that a few runs lack here may be there in all runs of another replicate.
    within &= (totals[:, 0] >= pilot.runs * pilot.min_share / 2).any(axis=0)
    return ks[within], pilot._mean_rmse(totals)[1][:, within]


def _promising(pilot: Study, search: Search) -> Ints:
    """The values of k that come within the margin in any replicate, and their neighbours.

    If the replicates' least RMSEs are over two margins apart, the pilot rules out nothing.
    """
    ks, rmse = _candidates(pilot, search)
    least, factor = pilot._best(*search)[:, 2:], margin(pilot.runs)
    if not least.max() <= factor**2 * least.min():
        return ks
    near = np.flatnonzero((rmse <= factor * least).any(axis=0))
    return ks[np.clip(np.r_[near - 1, near, near + 1], 0, len(ks) - 1)]


def _may_have_missed(
    pilot: Study, search: Search, visited: Ints, best: Floats
) -> NDArray[np.bool_]:
    """For each replicate, whether a k that was left out might beat its optimum.

    It might if it lies next to that optimum, or did as well in the pilot. So it might if the
    optimum is far better than the pilot's, which a few wild runs must then have misled.
    """
    ks, rmse = _candidates(pilot, search)
    left_out = ~np.isin(ks, visited)
    if not left_out.any():
        return np.zeros(len(best), dtype=bool)
    beside = np.clip(np.searchsorted(ks, best[:, :1]) + np.array([-1, 1]), 0, len(ks) - 1)
    low = pilot._best(*search)[:, 2].min() / margin(pilot.runs)
    as_foreseen = (low < best[:, 2]) & (best[:, 2] < np.nanmin(rmse[:, left_out]))
    return left_out[beside].any(axis=1) | ~as_foreseen


def optima(
    pilot: Study,
    estimators: Mapping[str, Estimator],
    searches: Collection[Search],
    replicates: int,
    k: Ints | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> dict[Search, Floats]:
    """Extend a pilot to ``replicates`` in all; return each one's k, mean and RMSE at the best.

    ``estimators`` and ``k`` are those of the pilot. The estimators must be path estimators.
    """
    later = np.arange(pilot.replicates, replicates)
    if not later.size:
        return {search: pilot._best(*search) for search in searches}
    run = partial(run_replicates, pilot, k=k, executor=executor, progress=progress)
    visited, narrowed = {}, dict(estimators)
    for name, estimator in estimators.items():
        kept = [_promising(pilot, search) for search in searches if search.name == name]
        if all(map(len, kept)):
            visited[name] = np.unique(np.concatenate(kept))
            narrowed[name] = partial(estimator, k=visited[name])
    rest = run(narrowed, later.tolist())
    best = {search: rest._best(*search) for search in searches}
    missed = {
        s: _may_have_missed(pilot, s, visited[s.name], best[s]) for s in best if s.name in visited
    }
    for row, replicate in enumerate(later.tolist()):
        if suspects := [search for search, rows in missed.items() if rows[row]]:
            names = {search.name for search in suspects}
            again = run({name: estimators[name] for name in sorted(names)}, [replicate])
            for search in suspects:
                best[search][row] = again._best(*search)
    return {search: np.r_[pilot._best(*search), best[search]] for search in searches}
