"""PORT-MOp against PORT corrected Hill: their least errors, predicted with no simulation."""

import math
from functools import cached_property

import numpy as np
from scipy import interpolate, special

from evtcore import asymptotics
from evtcore._checks import Floats, floor_nq, integer
from evtcore.asymptotics import third_order
from evtcore.asymptotics.finite_sample import FiniteSample, Moments
from evtcore.estimators.second_order import SecondOrder, second_order
from evtcore.models import Model

_NODES = 32  # levels at which the quadrature is done; a spline in logit(k/m) joins them
_LEVELS = 5000  # among which the best is sought
_TOP_SHARE = 0.9  # of the excesses: the highest level
_LARGEST = 10**6  # beyond this n, the valley at a zero of the bias is narrower than those levels


class Contest:
    """One law, sample size and PORT quantile.

    The methods ``exact_*`` use quadrature on the law itself. The methods ``expanded_*`` use the
    third-order bias and the limiting variance, at each k up to ``share`` times n. Each returns
    the least root mean squared error over k.

    Examples
    --------
    >>> from evtcore.models import EV
    >>> from evtcore.studies.mop_contest import Contest
    >>> contest = Contest(EV(0.25), 1000, q=0)
    >>> print(f"{contest.exact_mop(1.6):.3f} {contest.exact_corrected(contest.typical_pair):.3f}")
    0.068 0.076
    """

    def __init__(self, model: Model, n: int, q: float) -> None:
        self.model, self.n, self.q = model, integer("n", n, 20), q
        if self.n > _LARGEST or not 0 <= q <= 0.5:
            raise ValueError(f"n must be at most {_LARGEST} and q from 0 to 0.5, got {n} and {q}")
        self._m = self.n - floor_nq(self.n, q) - 1
        odds = np.linspace(special.logit(1 / self._m), special.logit(_TOP_SHARE), _NODES)
        self._nodes = np.unique((self._m * special.expit(odds)).round())
        self._k = np.unique(np.geomspace(1, self._nodes[-1], _LEVELS).round())
        self._sample = FiniteSample(model.isf, self.n, self._nodes, q)
        # The minimum is far from the lower endpoint, so for q = 0 its median stands for chi.
        self._q_of_chi = q or -math.expm1(math.log(0.5) / self.n)

    @property
    def shifted(self) -> Model:
        """The law less chi."""
        return self.model.port(self._q_of_chi)

    @property
    def true_pair(self) -> SecondOrder:
        """The (rho, beta) of the law less chi."""
        return SecondOrder(rho=self.shifted.rho, beta=self.shifted.beta)

    @cached_property
    def typical_pair(self) -> SecondOrder:
        """The default estimates from a sample with each log-probability at its mean."""
        logs = special.digamma(np.arange(1, self.n + 1)) - special.digamma(self.n + 1)
        return second_order(self.model.isf(np.exp(logs)), q=self.q)

    def _moments(self, p: float) -> Moments:
        mean, variance = self._sample.mop(p)
        known, wanted = (special.logit(k / self._m) for k in (self._nodes, self._k))
        spline = interpolate.CubicSpline(known, [mean, np.log(variance)], axis=1)
        mean, log_variance = spline(wanted)
        return Moments(mean, np.exp(log_variance))

    def _factor(self, pair: SecondOrder, k: Floats) -> Floats:
        return 1 - pair.beta * ((pair.size or self.n) / k) ** pair.rho / (1 - pair.rho)

    def _corrected(self, pair: SecondOrder) -> Moments:
        return self._moments(0).times(self._factor(pair, self._k))

    def _least(self, mean: Floats, variance: Floats) -> float:
        return float(Moments(mean, variance).rmse(self.model.xi).min())

    def _limiting_variance(self, p: float, k: Floats) -> Floats:
        return asymptotics.mop(self.model.xi, self.model.rho, p).sigma ** 2 / k

    def exact_mop(self, p: float) -> float:
        """For the mean of the fixed order p."""
        return self._least(*self._moments(p))

    def exact_corrected(self, pair: SecondOrder) -> float:
        """For Hill's estimator, corrected with a fixed pair."""
        return self._least(*self._corrected(pair))

    def exact_shrunk(self, factor: float) -> float:
        """For Hill's estimator times a constant."""
        return self._least(*self._moments(0).times(factor))

    def ratio_with_limiting_variances(self, p: float, pair: SecondOrder) -> float:
        """MOp's least error over corrected Hill's, if each had its exact bias and sigma^2/k."""
        mop = self._least(self._moments(p).mean, self._limiting_variance(p, self._k))
        return mop / self._least(self._corrected(pair).mean, self._limiting_variance(0, self._k))

    def at_best_level(self, p: float, pair: SecondOrder) -> tuple[int, float, float]:
        """MOp's best k, and its exact bias and variance there over those of corrected Hill."""
        xi, mop, corrected = self.model.xi, self._moments(p), self._corrected(pair)
        best = mop.rmse(xi).argmin()
        bias = (mop.mean[best] - xi) / (corrected.mean[best] - xi)
        return int(self._k[best]), float(bias), float(mop.variance[best] / corrected.variance[best])

    def _expanded_mean(self, p: float, k: Floats) -> Floats:
        model, t = self.model, self.n / k
        xi, rho, anchor = model.xi, model.rho, model.isf(1 / t)
        if np.any(anchor <= 0):
            raise ValueError("share must be below the law's probability of a positive value")
        a, b = xi * model.beta * t**rho, model.beta_prime * t**model.rho_prime
        d = model.quantile(self._q_of_chi) / anchor
        bias = third_order.bias_coefficients(xi, rho, model.rho_prime, p).at(a, b, d)
        return xi + bias + third_order.curvature_bias(xi, p, k)

    def _expanded(self, p: float, share: float, pair: SecondOrder | None) -> float:
        k = self._k[self._k <= share * self.n]
        if not k.size:
            raise ValueError(f"share must be at least 1/n, got {share}")
        mean = self._expanded_mean(p, k) * (self._factor(pair, k) if pair else 1)
        return self._least(mean, self._limiting_variance(p, k))

    def expanded_mop(self, p: float, share: float) -> float:
        """For the mean of the fixed order p; NaN unless p xi < 1/2."""
        return self._expanded(p, share, None)

    def expanded_corrected(self, pair: SecondOrder, share: float) -> float:
        """For Hill's estimator, corrected with a fixed pair."""
        return self._expanded(0, share, pair)
