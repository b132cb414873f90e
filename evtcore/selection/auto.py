"""``select="auto"``: average many corrected Hill estimates, where other rules pick one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtcore._checks import Floats
from evtcore.sample import Sample
from evtcore.selection import auto_weights
from evtcore.selection.choice import Choice
from evtcore.selection.tail_models import BETA, RHO, fit_models, spread_ties

MIN_USED = 20
KEPT = 0.995  # the share of the weight that the VaR is computed from


def anchor_rank(size: int) -> int:
    """Where extrapolation starts: far enough out to skip the body, with enough values beyond."""
    return min(round(2 * math.sqrt(size)), size // 4)


@dataclass(frozen=True, kw_only=True, eq=False)
class Average(Choice):
    """The outcome of ``select="auto"``.

    Attributes
    ----------
    standard_error : float
        The predicted root mean squared error of xi, bias included.
    models : pandas.DataFrame
        The tail models that hold 99.5% of the weight: ``weight``, ``xi``, ``k``, ``shift``,
        ``size``, ``rho``, ``beta``, and the value ``anchor`` at ``rank``, from
        which each extrapolates.
    base, unit : float
        The models' quantiles are averaged as logarithms of their excess over ``base``, the median,
        and are worked out in multiples of ``unit``, half the range.
    calibration : float
        The standard error, as a multiple of the models' own spread.
    """

    standard_error: float
    models: pd.DataFrame
    base: float
    unit: float
    calibration: float

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of 0.1.0 have an underscore before the last three names.
        self.__dict__.update({name.lstrip("_"): value for name, value in state.items()})


def usable(ordered: Floats) -> Floats:
    """Drop a value that holds a third of the sample, as zeros often do, with all below it.

    A tenth is enough at the minimum. Such a mass says nothing about the tail above it.
    """
    starts = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1]])
    shares = np.diff(np.r_[starts, len(ordered)]) / len(ordered)
    shares[-1] *= 10 / 3
    atoms = starts[shares >= 1 / 3]
    above = ordered[: atoms[0]] if atoms.size else ordered
    if len(above) < MIN_USED or above[0] == above[-1]:
        raise ValueError(
            f"ties hide the tail: {ordered[len(above)]:g} takes up much of the sample, and the "
            f"{len(above)} values above it are too few or all equal; a fit needs {MIN_USED}"
        )
    return above


def auto(x: Sample) -> Average:
    """Weigh every tail model by how well it fits, and average their estimates."""
    values = usable(x.values)
    unit = float(values[0] / 2 - values[-1] / 2)
    spread = spread_ties(values / unit)
    grid = fit_models(spread)
    weights = auto_weights.normalised(auto_weights.log_weights(grid, auto_weights.WEIGHTS))
    predictors = auto_weights.spread_features(grid, weights)
    relative_error = auto_weights.relative_error(
        grid, weights, float(predictors @ auto_weights.SPREAD)
    )
    xi = float(np.sum(weights * grid.xi))
    if not (xi > 0 and relative_error > 0):
        raise ValueError(
            "the values differ only in their last digits, or span too many powers of 10"
        )

    order = np.argsort(-weights, axis=None, kind="stable")
    order = order[: np.searchsorted(np.cumsum(weights.flat[order]), KEPT) + 1]
    rank = np.minimum(np.minimum(grid.k, grid.size // 3), anchor_rank(len(values)))
    columns = {"weight": weights, "xi": grid.xi, "k": grid.k, "shift": grid.shift * unit}
    columns |= {"size": grid.size, "rho": RHO, "beta": BETA}
    columns |= {"rank": rank, "anchor": spread[rank] * unit}
    models = pd.DataFrame(
        {name: np.broadcast_to(c, weights.shape).flat[order] for name, c in columns.items()}
    )
    models["weight"] /= models["weight"].sum()

    k = int(grid.k[np.searchsorted(np.cumsum(weights.sum(axis=(0, 1))), 0.5)])
    kind = grid.kind.flat[weights.sum(axis=(1, 2)).argmax()]
    # As a PORT level of the whole sample; a shift below the minimum is nearest to q = 0.
    q = (
        None
        if np.isnan(kind)
        else max(kind, 0) * len(values) / x.n + max(x.n - len(values) - 1, 0) / x.n
    )
    tail = x.tail(None if q is None else float(q))
    return Average(
        method="weighted average of PORT corrected Hill estimators",
        xi=xi,
        k=min(k, tail.width - 1),
        q=tail.q,
        size=len(values),
        standard_error=xi * relative_error,
        models=models,
        base=float(spread[len(spread) // 2] * unit),
        unit=unit,
        calibration=relative_error / math.exp(predictors[1]),
    )
