"""The tail of every rule that picks one k for an estimator of a positive index."""

import math

import numpy as np

from evtcore import asymptotics
from evtcore._messages import Diagnostic, option
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._tails import checks
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z


class WeissmanTail(FittedTail):
    """A Pareto tail beyond the (k+1)-th largest value, measured from the PORT shift."""

    intervals = "xi and VaR: the normal limit at the chosen k"

    def __init__(self, data: Observed, choice: IndexEstimate, inflation: float) -> None:
        super().__init__(data, choice, inflation)
        k = choice.k
        self._shift = float(data.shift(choice.q))
        self._anchor = data.recorded_values[k] - self._shift
        threshold = np.array(data.threshold_position(k))
        self._reach = float(data.survival(threshold))
        # The k of a complete sample that would place the threshold as precisely.
        effective_k = self._reach * float(data.effective_size(threshold))
        self._independent_k = effective_k / inflation
        with np.errstate(all="ignore"):
            sigma = float(asymptotics.mop(choice.xi, -1, choice.p).sigma) / choice.xi
        sigma *= math.sqrt(effective_k / data.uncensored(np.array(k)))
        # The asymptotic standard deviation over xi. There is none from p xi = 1/2 on.
        self._sigma = math.inf if math.isnan(sigma) else sigma

    def interval(self, level: float) -> tuple[float, float]:
        """Equation (5.1) of Gomes et al. (n.d.). It takes k as given, and the bias as zero."""
        xi, margin = self.choice.xi, normal_z(level) * self._sigma / math.sqrt(self._independent_k)
        return xi / (1 + margin), xi / (1 - margin) if margin < 1 else math.inf

    @property
    def reach(self) -> float:
        return self._reach

    def _far_quantile(self, prob: float, z: float) -> float:
        distance = math.log(self.reach) - math.log(prob)
        if z < 0:
            distance = min(distance, self._peak_of_lower_limit(z))
        from_index = self._sigma * distance if z and distance else 0.0  # sigma may be infinite
        spread = math.hypot(1, from_index) / math.sqrt(self._independent_k)
        log_excess = np.log(self._anchor) + self.choice.xi * (distance + z * spread)
        return float(self._shift + np.exp(log_excess))

    def _peak_of_lower_limit(self, z: float) -> float:
        """The distance from which the lower limit would fall; it holds for all further out.

        There is one only if the index lies within ``abs(z)`` standard errors of zero.
        """
        margin = abs(z) * self._sigma / math.sqrt(self._independent_k)
        return 1 / (self._sigma * math.sqrt(margin * margin - 1)) if margin > 1 else math.inf

    def _far_shortfall(self, prob: float) -> float:
        return self._shift + (self._far_quantile(prob, 0) - self._shift) / (1 - self.choice.xi)

    def _check_rounding(self) -> Diagnostic | None:
        """A tied threshold is taken as it stands, which matters if that costs a standard error."""
        values, k = self.data.values, self.choice.k
        if few := checks.few_distinct(values, k):
            return few
        moved = ties.unrounded(values, np.array(k)) - values[k]
        if abs(moved) / self._anchor > self.choice.xi / math.sqrt(k):
            way_out = f"{option('select', 'auto')} allows for that"
            return checks.ties_dominate(
                f"many values equal the threshold {values[k]:.10g} ({way_out})"
            )
        return None
