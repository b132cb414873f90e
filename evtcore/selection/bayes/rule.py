"""From the data to the mixture of models, and what it reports."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from evtcore._docstrings import shared
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.runs import half_range
from evtcore._tails.base import FittedTail
from evtcore._tails.checks import Shapes
from evtcore.selection.average.rule import Average, q_of_whole
from evtcore.selection.bayes.curves import CALIBRATION
from evtcore.selection.bayes.legacy.mixture import Mixture
from evtcore.selection.bayes.legacy.tail import LegacyTail
from evtcore.selection.bayes.models import Models, fit_models, read
from evtcore.selection.bayes.tail import PosteriorTail
from evtcore.selection.options import Options


@dataclass(frozen=True, kw_only=True, eq=False)
@shared
class Posterior(Average):
    """The outcome of ``select="auto"``, the default rule.

    Each of its models describes the local index, the slope of the Pareto quantile plot, as a smooth
    curve. From some rank k on, it settles on xi if the tail is heavy, and falls away if the tail
    is light or bounded. The models are averaged by their posterior probability. Adding a constant
    to the data moves every quantile by that constant, and changes nothing else.

    Attributes
    ----------
    $choice
    standard_error : float
        The root mean squared error of xi under the posterior, given that the tail is heavy.
    models : pandas.DataFrame
        One row for each model of a heavy tail. The tail begins at rank ``k``, and its local index
        tends to ``xi`` at the rate ``rho``, once ``shift`` is subtracted; ``size`` values exceed
        that. At rank k the fitted local index is xi / (1 - ``beta`` (k / size)^-rho). The fitted
        curve starts from the value ``anchor`` at ``rank``. ``probability`` is the model's
        posterior one, given a heavy tail, with each rate kept at its prior probability, and a shift
        among the data made less likely. ``weight``, its share in the estimate of xi, is that times
        its precision.
    base, unit : float
        The median and half the range: the origin and the unit in which quantiles are worked out.
    calibration : float
        The factor by which each model's standard error of a quantile is raised.
    light : float
        The posterior probability of the models with no power law, light or bounded, which the VaR
        includes. It is a half before any data, and takes the values as independent.
    bounded : float
        The part of that which belongs to bounded tails.
    cap : float
        The largest value, if values pile up there; otherwise infinite. No VaR exceeds it.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> details = ev.fit(x).details
    >>> round(details.xi, 2), round(details.standard_error, 2), details.cap
    (0.42, 0.08, inf)
    """

    light: float
    bounded: float = 0.0
    cap: float
    _mixture: Models | Mixture = field(repr=False)

    def tail(self, data: Observed, inflation: float) -> FittedTail:
        """The tail of the mixture.

        :meta private:
        """
        mixture, scale = self._mixture, {"median": self.base, "unit": self.unit, "cap": self.cap}
        if isinstance(mixture, Mixture):
            return LegacyTail(data, self, inflation, mixture=mixture, **scale)
        return PosteriorTail(data, self, inflation, mixture=mixture, **scale)


def _table(models: Models, median: float, unit: float) -> pd.DataFrame:
    """The models with a heavy tail. ``median`` is in the unit."""
    readings, heavy = models.readings, models.heavy
    k, rho, origin, xi, at_k = (
        each[heavy]
        for each in (models.k, models.rho, models.origin, models.log_xi, models.log_index_at_k)
    )
    size, shift = readings.grid.size, (median + origin) * unit
    above = np.where(origin == 0, size // 2, round(size * (1 - readings.below)))
    probability = models.probabilities_for_xi()
    # A model that knows little about xi widens the interval, but hardly moves the estimate.
    weight = probability / models.log_xi_error[heavy] ** 2
    columns = {"weight": weight / weight.sum(), "xi": np.exp(xi), "k": k, "shift": shift}
    columns |= {"size": above, "rho": rho, "beta": -np.expm1(xi - at_k) * (k / above) ** rho}
    anchor = {"rank": readings.grid.ranks[0] - 1, "anchor": (median + readings.top[0]) * unit}
    return pd.DataFrame(columns | anchor | {"probability": probability})


def weigh_shapes(data: Observed, inflation: float) -> Shapes | None:
    """The posterior probability of each kind of tail, for a rule that does not weigh them.

    It is None where ties leave the models too little to read.
    """
    try:
        values = ties.usable(data.values)
        _, readings = read(data, values, half_range(values))
        return fit_models(readings.discounted(inflation)).shapes()
    except ValueError:
        return None


def choose(data: Observed, options: Options | None = None) -> Posterior:
    """Apply the rule, which has no options.

    It reads only a few order statistics, so a frequency table need not be written out.
    """
    values = ties.usable(data.values)
    unit = half_range(values)
    median, readings = read(data, values, unit)
    models = fit_models(readings)
    is_capped = ties.is_point_mass(values, 0) and not np.any(data.bounds > values[0])

    table, size, shapes = _table(models, median, unit), readings.grid.size, models.shapes()
    weight, variance = table["weight"], models.log_xi_error[models.heavy] ** 2
    xi, means = float(weight @ table["xi"]), table["xi"] * np.exp(variance / 2)
    squares = (means - xi) ** 2 + means**2 * np.expm1(variance)
    is_from_median = weight @ (models.origin[models.heavy] == 0) >= 0.5
    q = 0.5 if is_from_median else readings.below
    return Posterior(
        method="Bayesian local index, averaged over thresholds",
        xi=xi,
        k=round(math.exp(weight @ np.log(table["k"]))),
        q=q_of_whole(q, len(values), len(data.values)),
        size=size,
        standard_error=math.sqrt(table["probability"] @ squares),
        models=table,
        base=float(median * unit),
        unit=unit,
        calibration=CALIBRATION,
        light=shapes.light + shapes.bounded,
        bounded=shapes.bounded,
        cap=float(values[0]) if is_capped else math.inf,
        _mixture=models,
    )
