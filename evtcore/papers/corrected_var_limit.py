"""Simulated and predicted errors of the PORT-MVRB VaR, with the true (rho_q, beta_q).

An error is the logarithm of the estimate over the truth, both measured from the PORT threshold.
The first axis of each result holds three VaRs: with Hill's index, with the corrected index, and
with the factor for the bend as well.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore import asymptotics
from evtcore._checks import Floats, floor_nq
from evtcore.asymptotics.port_quantile import corrected_var_bias
from evtcore.asymptotics.var_error import var_limit
from evtcore.estimators.corrected_quantile import CORRECTIONS, index_and_distance
from evtcore.models import Model, Pareto, Seed
from evtcore.papers.huge_samples import ThinnedSamples


class ExactErrors(NamedTuple):
    """Each run's errors, its (s - chi) / U(n/k), and what putting s for chi does to its VaRs."""

    errors: Floats
    offset: Floats
    change: Floats


@dataclass(frozen=True)
class KnownCorrection:
    """One law and PORT quantile, whose second-order parameters are given to the estimators."""

    model: Model
    q: float

    def gap(self, t: Floats | float) -> Floats:
        """The relative gap delta = A_q / xi at the return period t = n/k."""
        law = self.model.port(self.q)
        return np.asarray(law.beta * t**law.rho)

    def return_period(self, gap: float) -> float:
        """The n/k at which delta has this size."""
        law = self.model.port(self.q)
        return float(abs(gap / law.beta) ** (1 / law.rho))

    def _terms(self, t: Floats | float) -> tuple[float, float, float, Floats, Floats, Floats]:
        """The law's xi, rho and rho', and the values of A, B and D at t."""
        law, t = self.model, np.asarray(t)
        a, b = law.xi * law.beta * t**law.rho, law.beta_prime * t**law.rho_prime
        return law.xi, law.rho, law.rho_prime, a, b, law.quantile(self.q) / law.isf(1 / t)

    def index_bias(self, t: Floats | float) -> Floats:
        """The bias mu that the corrected index keeps at t = n/k."""
        return asymptotics.port_corrected_hill_bias(*self._terms(t))

    def biases(self, t: Floats | float, r: ArrayLike) -> Floats:
        """The three asymptotic biases at t = n/k."""
        terms = self._terms(t)
        plain, full = (corrected_var_bias(*terms, r, factor=each) for each in (False, True))
        removed = asymptotics.port_hill_bias(*terms) - self.index_bias(t)
        return np.array([plain + removed * np.log(r), plain, full])

    def sd(self, k: Floats | float, r: ArrayLike) -> Floats:
        """The asymptotic standard deviation, which the three share."""
        return np.asarray(var_limit(self.model.xi, self.model.rho, 0, r).sigma / np.sqrt(k))

    def best_levels(self, n: float) -> Floats:
        """The three k that balance the noise against the leading bias, for prob = 1/n."""
        ks, rho = np.geomspace(100, n / 10, 500).round(), self.model.port(self.q).rho
        a_q = self.model.xi * self.gap(n / ks)
        leading = [a_q * np.log(ks) / (1 - rho), a_q / rho, self.biases(n / ks, ks)[2]]
        best = np.hypot(leading, self.sd(ks, ks)).argmin(axis=1)
        if best.min() == 0 or best.max() == len(ks) - 1:
            raise ValueError(f"with n={n:g}, a best k is not between 100 and n/10")
        return np.asarray(ks[best])

    def _rises(self, hill: Floats, t: float, r: Floats | float) -> Floats:
        given = hill, self.gap(t), self.model.port(self.q).rho, r
        return np.array([np.multiply(*index_and_distance(*given, each)) for each in CORRECTIONS])

    def exact(self, n: int, k: int, rs: ArrayLike, runs: int, rng: Seed) -> ExactErrors:
        """Draw the threshold and the top k + 1 values with their joint law; use them at each r."""
        model, rng, r = self.model, np.random.default_rng(rng), np.reshape(rs, (-1, 1))
        m, chi = n - floor_nq(n, self.q) - 1, model.quantile(self.q)
        beyond = rng.beta(m + 1, n - m, runs)  # the chance of exceeding the threshold
        top = model.isf(beyond[:, None] / Pareto(1).largest(m, k + 1, runs=runs, rng=rng))
        s, target = model.isf(beyond), model.isf(k / (n * r)) - chi

        def errors(excesses: Floats) -> Floats:
            hill = np.log(excesses[:, :k] / excesses[:, k:]).mean(axis=1)
            return np.asarray(np.log(excesses[:, k] / target) + self._rises(hill, n / k, r))

        random, fixed = errors(top - s[:, None]), errors(top - chi)
        change = np.log(np.exp(random) + (s - chi) / target) - fixed
        return ExactErrors(random, (s - chi) / model.isf(k / n), change)

    def thinned(self, n: float, k: float, r: float, runs: int, rng: Seed) -> Floats:
        """The errors in thinned samples, measured from chi, for an n too large to store."""
        samples = ThinnedSamples(self.model, n, [k], q=self.q, runs=runs, rng=rng)
        prob, chi = k / (n * r), self.model.quantile(self.q)
        slopes = self._rises(samples.moment(k), n / k, r) / np.log(r)
        estimates = np.array([samples.value_at_risk(k, prob, slope) for slope in slopes])
        return np.asarray(np.log((estimates - chi) / (self.model.isf(prob) - chi)))
