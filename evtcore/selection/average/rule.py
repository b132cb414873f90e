"""From the data to the average of the tail models, and what it reports."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evtcore._docstrings import shared
from evtcore._observed.base import Observed
from evtcore._observed.runs import half_range
from evtcore._observed.ties import spread_ties, usable
from evtcore._tails.base import FittedTail
from evtcore.estimators.baselines import root_k
from evtcore.sample import Sample
from evtcore.selection.average import weights as weighing
from evtcore.selection.average.models import BETA, RHO, fit_models
from evtcore.selection.average.tail import AveragedTail
from evtcore.selection.choice import NO_PRECISION, Choice
from evtcore.selection.options import Options

KEPT = 0.995  # the share of the weight that the VaR is computed from


def q_of_whole(q: float, size: int, n: int) -> float:
    """The PORT quantile q of the ``size`` largest values, as a quantile of all n."""
    return float(q * size / n + max(n - size - 1, 0) / n)


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Average(Choice):
    """The outcome of ``select="average"``.

    It averages PORT corrected Hill estimates over a grid of shifts, k, rho and beta, with weights
    that were tuned on textbook laws.

    Attributes
    ----------
    $choice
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

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x, select="average").details
    >>> round(details.xi, 2), round(details.standard_error, 2)
    (0.46, 0.08)
    """

    standard_error: float
    models: pd.DataFrame
    base: float
    unit: float
    calibration: float

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """The average of the models' tails.

        :meta private:
        """
        return AveragedTail(
            data,
            self,
            inflation,
            models=self.models,
            base=self.base,
            unit=self.unit,
            standard_error=self.standard_error,
            calibration=self.calibration,
        )

    def k_weights(self) -> dict[int, float]:
        """The weight of the models that share each k.

        :meta private:
        """
        ks, places = np.unique(self.models["k"].to_numpy(), return_inverse=True)
        return dict(zip(ks.tolist(), np.bincount(places, self.models["weight"]), strict=True))


def average(x: Sample) -> Average:
    """Weigh every tail model by how well it fits, and average their estimates."""
    values = usable(x.values)
    unit = half_range(values)
    spread = spread_ties(values / unit)
    grid = fit_models(spread)
    weights = weighing.normalised(weighing.log_weights(grid, weighing.WEIGHTS))
    predictors = weighing.spread_features(grid, weights)
    relative_error = weighing.relative_error(grid, weights, float(predictors @ weighing.SPREAD))
    xi = float(np.sum(weights * grid.xi))
    if not (xi > 0 and relative_error > 0):
        raise ValueError(NO_PRECISION)

    order = np.argsort(-weights, axis=None, kind="stable")
    order = order[: np.searchsorted(np.cumsum(weights.flat[order]), KEPT) + 1]
    rank = np.minimum(np.minimum(grid.k, grid.size // 3), root_k(len(values)))
    columns = {"weight": weights, "xi": grid.xi, "k": grid.k, "shift": grid.shift * unit}
    columns |= {"size": grid.size, "rho": RHO, "beta": BETA}
    columns |= {"rank": rank, "anchor": spread[rank] * unit}
    models = pd.DataFrame(
        {name: np.broadcast_to(c, weights.shape).flat[order] for name, c in columns.items()}
    )
    models["weight"] /= models["weight"].sum()

    k = int(grid.k[np.searchsorted(np.cumsum(weights.sum(axis=(0, 1))), 0.5)])
    kind = grid.kind.flat[weights.sum(axis=(1, 2)).argmax()]
    # A shift below the minimum is nearest to q = 0.
    tail = x.tail(None if np.isnan(kind) else q_of_whole(max(kind, 0), len(values), x.n))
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


def choose(data: Observed, options: Options) -> Average:
    """The rule, as ``fit`` calls it. It has no options."""
    return average(data.as_sample())
