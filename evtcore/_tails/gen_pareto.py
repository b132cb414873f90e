"""The tail of ``estimator="gp"``: a generalised Pareto law, with limits from its likelihood."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from evtcore._checks import Floats
from evtcore._messages import Diagnostic
from evtcore._observed import ties
from evtcore._observed.base import Observed
from evtcore._observed.runs import written_out
from evtcore._tails import checks
from evtcore._tails.base import FittedTail, IndexEstimate, normal_z
from evtcore._tails.monotone import MonotoneLimits

RAYS = 180  # along which the edge of the likelihood's region is found
FURTHEST = 30.0  # times the distance that the normal limit gives; few excesses may bound nothing


class GenParetoTail(FittedTail):
    """The profile limits of a quantity are its extremes over the region of likely (xi, scale)."""

    intervals = "xi and VaR: the profile likelihood at the given k"
    has_heavy_index = False

    def __init__(
        self, data: Observed, choice: IndexEstimate, inflation: float, *, scale: float
    ) -> None:
        super().__init__(data, choice, inflation)
        self._threshold, self._scale = float(data.values[choice.k]), scale
        self._excesses = (written_out(data.values[: choice.k]) - self._threshold) / scale
        self._edges: dict[float, Floats] = {}
        self._monotone = MonotoneLimits(self._moved_quantile)

    def _log_likelihood(self, xi: float, log_scale: float) -> float:
        w = self._excesses * math.exp(-min(max(log_scale, -300), 300))
        if xi <= -1 or xi * w[0] <= -1:
            return -math.inf
        terms = (1 + 1 / xi) * np.log1p(xi * w) if xi else w
        return float(-len(w) * log_scale - terms.sum())

    def _edge(self, z: float) -> Floats:
        """The xi and the ln(scale / fitted scale) at which the deviance is z squared."""
        if z not in self._edges:
            centre, widened = np.array([self.choice.xi, 0.0]), z * math.sqrt(self.inflation)
            best, a = self._log_likelihood(*centre), 1 + max(self.choice.xi, -0.4)
            root = np.linalg.cholesky(np.array([[a * a, -a], [-a, 2 * a]]) / self.choice.k)
            angles = np.linspace(0, 2 * math.pi, RAYS, endpoint=False)

            def gap(distance: float, ray: Floats) -> float:
                deviance = 2 * (best - self._log_likelihood(*(centre + distance * ray)))
                return min(math.sqrt(max(deviance, 0)) / widened, FURTHEST) - 1

            def end(ray: Floats) -> Floats:
                far = next((each for each in (2, 6) if gap(each, ray) > 0), FURTHEST)
                distance = brentq(gap, 0, far, (ray,), 1e-6) if gap(far, ray) > 0 else far
                return np.asarray(centre + distance * ray)

            rays = widened * (root @ [np.cos(angles), np.sin(angles)]).T
            self._edges[z] = np.transpose([*map(end, rays)])
        return self._edges[z]

    def interval(self, level: float) -> tuple[float, float]:
        xi = self._edge(normal_z(level))[0]
        return float(xi.min()), float(xi.max())

    @property
    def reach(self) -> float:
        return self.choice.k / self.data.n

    @property
    def hill_q(self) -> float | None:
        """A generalised Pareto tail needs no positive values, but Hill's path does."""
        return 0.0 if self._threshold <= 0 else None

    def _far_quantile(self, prob: float, z: float) -> float:
        return self._monotone(math.log(self.reach) - math.log(prob), z)

    def _moved_quantile(self, depth: float, z: float) -> float:
        """The quantile at the depth ln(reach / prob), moved by z standard errors."""

        def excess(depth: float, xi: Floats | float, log_scale: Floats | float = 0.0) -> Floats:
            return np.asarray(np.exp(log_scale) * depth * exprel(xi * depth))

        fitted = float(excess(depth, self.choice.xi))
        if z and fitted < math.inf:  # the share of values above the threshold errs too
            edge = excess(depth, *self._edge(abs(z)))
            moved = depth + z * math.sqrt(self.inflation * (1 - self.reach) / self.choice.k)
            ends = [edge.max() if z > 0 else edge.min(), excess(moved, self.choice.xi)]
            if min(fitted, *ends) > 0 and z < 0:  # as ratios, which cannot pass the threshold
                fitted *= math.exp(-math.hypot(*np.log(np.divide(ends, fitted))))
            else:
                fitted += math.copysign(math.hypot(*np.subtract(ends, fitted)), z)
        return self._threshold + self._scale * fitted

    def _far_shortfall(self, prob: float) -> float:
        excess = self._far_quantile(prob, 0) - self._threshold
        return self._threshold + (excess + self._scale) / (1 - self.choice.xi)

    def _check_rounding(self) -> Diagnostic | None:
        values, k = self.data.values, self.choice.k
        if few := checks.few_distinct(values, k):
            return few
        if ties.step(values, np.array(k)) / self._scale > 1 / math.sqrt(k):
            cause = f"the excesses over {self._threshold:.10g} are coarse beside their scale"
            return checks.ties_dominate(cause)
        return None
