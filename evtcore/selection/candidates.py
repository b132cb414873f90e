"""The estimators among which the plug-in and bootstrap rules work."""

from dataclasses import dataclass
from typing import Any

from evtcore._checks import Floats
from evtcore.estimators.moments import mop
from evtcore.estimators.reduced_bias import corrected_hill
from evtcore.estimators.second_order import SecondOrder
from evtcore.sample import Sample
from evtcore.selection.choice import positive_estimate
from evtcore.selection.rules import NAMES as NAMES


@dataclass(frozen=True)
class Candidate:
    """An estimator with its order p, its PORT quantile q, and the (rho, beta) found at that q."""

    estimator: str
    p: float
    q: float | None
    second_order: SecondOrder

    def path(self, x: Sample, q: float | None) -> Floats:
        """Its path on the data (with their q), or on a batch of resampled excesses (with None)."""
        if self.estimator != "corrected_hill":
            return mop.batch(x, self.p, q=q)
        rho, beta = self.second_order.rho, self.second_order.beta
        known = SecondOrder(rho=rho, beta=beta, size=x.tail(q).width)
        return corrected_hill.batch(x, q=q, second_order=known)

    def at(self, x: Sample, k: int, rule: str) -> dict[str, Any]:
        """The fields of a ``Choice`` at k."""
        xi = positive_estimate(self.path(x, self.q), k, rule)
        return {"xi": xi, "k": k, "q": self.q, "p": self.p, "size": x.tail(self.q).width}
