"""The quantiles of the earlier default, and their limits."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from evtcore._checks import Floats
from evtcore._tails.checks import Shapes
from evtcore.selection.bayes.curves import growth
from evtcore.selection.bayes.legacy.mixture import Mixture, fit_mixture
from evtcore.selection.bayes.limits import growth_limit, xi_limit
from evtcore.selection.bayes.tail import MixtureTail


class LegacyTail(MixtureTail[Mixture]):
    """Each model's quantile is an anchor, raised by the integral of its local index."""

    @property
    def shapes(self) -> Shapes:
        light = self._mixture.light_share()
        return Shapes(1 - light, light, 0.0)

    @property
    def _first_depth(self) -> float:
        return float(self._mixture.depth[self._mixture.start])

    @property
    def _excess(self) -> float:
        return self._mixture.anchor - self._mixture.points.median

    @cached_property
    def _floor(self) -> float:
        return float(self.data.values[self._mixture.rank - 1])

    @cached_property
    def _discounted(self) -> Mixture:
        points = self._mixture.points
        with np.errstate(all="ignore"):
            return fit_mixture(replace(points, grid=points.grid.discounted(self.inflation)))

    def _xi_limit(self, mixture: Mixture, z: float) -> float:
        heavy = ~mixture.light
        weight = mixture.probabilities(heavy)
        return xi_limit(weight, mixture.log_xi[heavy], mixture.log_xi_error[heavy], z)

    def _growth(self, mixture: Mixture, depth: Floats, z: float) -> Floats:
        edges, weight = mixture.depth[mixture.start :], mixture.probabilities()
        weight = np.where(weight > 1e-12, weight, 0)
        share = self._excess / (mixture.anchor - mixture.shift[:, None])
        within = depth if z else np.minimum(depth, edges[-1])
        cell = np.clip(edges.searchsorted(within) - 1, 0, len(edges) - 2)  # the last one runs on
        part = (within - edges[cell]) / np.diff(edges)[cell]
        rise, error = (
            each[:, cell] + part * np.diff(each)[:, cell]
            for each in (mixture.rises(), mixture.error)
        )
        if not z:
            return np.asarray(weight @ growth(rise, share) + self.choice.xi * (depth - within))
        lead = mixture.index[:, [mixture.start]]
        return growth_limit(weight / weight.sum(), rise, error, lead, share, z)
