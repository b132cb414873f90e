"""The class of the studies' laws, and two sets on which rules for choosing k are judged.

``DEVELOPMENT`` and its random relatives were used to design ``select="auto"`` and ``"average"``.
``HELD_OUT`` was fixed beforehand and is used only to report on them: do not tune on it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, Self

import numpy as np
from scipy import integrate, optimize, stats

from evtcore._checks import Floats
from evtcore._compat import old_names
from evtcore.models import EV, GP, Burr, Frechet, Model, Pareto, Student

__getattr__ = old_names(__name__)

Draw = Callable[[int, np.random.Generator], Floats]
ANY_SIZE = 0


@dataclass(frozen=True)
class SimulatedQuantile:
    """The ``isf`` of a law with no formula for it, from ``batches`` samples of ``size`` values."""

    draw: Draw
    size: int
    batches: int = 1

    def __call__(self, prob: float) -> Floats:
        return _simulated_quantile(self, prob)


@cache
def _simulated_quantile(of: SimulatedQuantile, prob: float) -> Floats:
    rng = np.random.default_rng(0)
    return np.asarray(np.quantile([of.draw(of.size, rng) for _ in range(of.batches)], 1 - prob))


@dataclass(frozen=True)
class Law:
    """A source of samples with known answers: a distribution, a time series or a data set.

    Attributes
    ----------
    name : str
        It names the law's rows in the results, and seeds its samples.
    n : int
        The size of a sample. It is ``ANY_SIZE`` until :meth:`scenario` gives one.
    xi, rho : float
        The true parameters, or NaN.
    draw : callable
        From a size and a generator to a sample.
    isf : callable, optional
        The true VaR at a probability, where that is known.
    source : str
        For a data set, where :mod:`evtcore.studies.real_data` finds it.
    values : callable, optional
        For a data set, gives all of it.
    """

    name: str
    n: int
    xi: float
    rho: float
    draw: Draw
    isf: Callable[[Any], Floats] | None = None
    source: str = ""
    values: Callable[[], Floats] | None = None

    @classmethod
    def from_draws(
        cls,
        name: str,
        xi: float,
        draw: Draw,
        isf: Callable[[Any], Floats] | None,
        rho: float = math.nan,
    ) -> Self:
        """The law that ``draw`` samples from, to be tried at any size."""
        return cls(name, ANY_SIZE, xi, rho, draw, isf)

    @classmethod
    def from_model(cls, model: Model) -> Self:
        """The law of one of the library's models."""
        return cls.from_draws(
            repr(model), model.xi, lambda n, rng: model.sample(n, rng=rng), model.isf, model.rho
        )

    @classmethod
    def from_scipy(
        cls, name: str, xi: float, law: stats.rv_continuous, rho: float = math.nan
    ) -> Self:
        """The law of a frozen SciPy distribution."""
        return cls.from_draws(
            name, xi, lambda n, rng: law.rvs(n, random_state=rng).astype(float), law.isf, rho
        )

    @classmethod
    def from_isf(
        cls, name: str, xi: float, isf: Callable[[Any], Floats], rho: float = math.nan
    ) -> Self:
        """The law with these upper quantiles, drawn by inversion."""
        return cls.from_draws(name, xi, lambda n, rng: isf(1 - rng.random(n)), isf, rho)

    @classmethod
    def log_gamma(cls, xi: float, shape: float) -> Self:
        """The law whose logarithm is gamma, with the scale xi."""
        return cls.from_draws(
            f"Log-gamma({xi:g}, {shape:g})",
            xi,
            lambda n, rng: np.exp(rng.gamma(shape, xi, n)),
            lambda prob: np.exp(stats.gamma.isf(prob, shape, scale=xi)),
            rho=0.0,
        )

    @property
    def side(self) -> str:
        """The sign of xi + rho, in a word."""
        if math.isnan(self.rho):
            return "unknown"
        if math.isclose(self.xi, -self.rho):
            return "zero"
        return "positive" if self.xi > -self.rho else "negative"

    def scenario(self, n: int) -> Self:
        """The law at the sample size n."""
        return replace(self, n=n)

    def sample(self, run: int, *second: int) -> Floats:
        """The data of one run; the name and the run's number fix them.

        ``sample(n, run)`` is the name that version 0.1.0 had for :meth:`independent_sample`.
        """
        if second:
            return self.independent_sample(run, *second)
        if self.n == ANY_SIZE:
            raise ValueError(f"{self.name} has no sample size yet; give it one with scenario(n)")
        return self.draw(self.n, np.random.default_rng([run, *self.name.encode()]))

    def independent_sample(self, n: int, run: int) -> Floats:
        """The data of one run, seeded by n too, and so independent from one size to another."""
        return self.draw(n, np.random.default_rng([run, n, *self.name.encode()]))

    def var(self, prob: float) -> float:
        """The true VaR; NaN if it is unknown."""
        return math.nan if self.isf is None else float(self.isf(prob))

    def mean_between(self, first: float, last: float) -> float:
        """The integral of the true quantile between two probabilities."""
        depths = np.linspace(-math.log(last), -math.log(first), 201)
        values = [self.var(math.exp(-depth)) * math.exp(-depth) for depth in depths]
        return float(integrate.simpson(values, x=depths))

    def shortfall(self, prob: float) -> float:
        """The true expected shortfall."""
        if self.values is not None:
            var = self.var(prob)
            return var + float(np.maximum(self.values() - var, 0).mean()) / prob
        last = 1e-7  # beyond it, the quantile is taken to follow its power law, or to stand still
        xi = 0 if math.isnan(self.xi) else self.xi
        beyond = last * self.var(last) / (1 - xi) if xi < 1 else math.inf
        return (self.mean_between(last, prob) + beyond) / prob

    def for_trial(self, share: float) -> Self:
        """The law for a study with this share of the runs: a simulated VaR is as much rougher."""
        if share >= 1 or not isinstance(self.isf, SimulatedQuantile):
            return self
        return replace(self, isf=replace(self.isf, size=math.ceil(share * self.isf.size)))


def _model(model: Model, n: int) -> Law:
    return Law.from_model(model).scenario(n)


def _rounded(model: Model, n: int, step: float) -> Law:
    def draw(n: int, rng: np.random.Generator) -> Floats:
        return step * np.round(model.sample(n, rng=rng) / step)

    return Law(f"{model!r} rounded to {step:g}", n, model.xi, math.nan, draw, model.isf)


def _spliced(name: str, body: stats.rv_continuous, xi: float, share: float, n: int) -> Law:
    """The law ``body``, with its top ``share`` replaced by an exact Pareto tail."""

    def isf(prob: Floats | float) -> Floats:
        return np.where(prob < share, body.isf(share) * (share / prob) ** xi, body.isf(prob))

    return Law.from_isf(name, xi, isf, rho=-math.inf).scenario(n)


def _garch_path(alpha: float, beta: float, n: int, rng: np.random.Generator) -> Floats:
    burn_in, variance, path = 500, 1.0, []
    for shock in rng.standard_normal(n + burn_in).tolist():
        path.append(shock * math.sqrt(variance))
        variance = 1 - alpha - beta + alpha * path[-1] ** 2 + beta * variance
    return np.array(path[burn_in:])


def _garch(alpha: float, beta: float, n: int) -> Law:
    """Gaussian GARCH(1, 1). By Kesten's theorem E (alpha Z^2 + beta)^(1 / (2 xi)) = 1."""

    def excess(power: float) -> float:
        def density(z: float) -> float:
            return (alpha * z * z + beta) ** power * math.exp(-z * z / 2)

        return integrate.quad(density, 0, 40)[0] * math.sqrt(2 / math.pi) - 1

    xi = 0.5 / optimize.brentq(excess, 0.5, 20)
    return Law(f"GARCH({alpha:g}, {beta:g})", n, xi, math.nan, partial(_garch_path, alpha, beta))


def _stable(n: int, rng: np.random.Generator) -> Floats:
    return stats.levy_stable.rvs(1.5, 0, size=n, random_state=rng)


def _product(xi: float, sigma: float, n: int) -> Law:
    """A Pareto variable times a lognormal one: a smooth body, and a tail that settles late."""

    def draw(n: int, rng: np.random.Generator) -> Floats:
        return np.exp(xi * rng.standard_exponential(n) + sigma * rng.standard_normal(n))

    return Law(f"Pareto({xi:g}) times lognormal({sigma:g})", n, xi, -math.inf, draw)


def relative(number: int) -> Law:
    """A random relative of the development set, on which the weights of "average" are fitted."""
    rng = np.random.default_rng([2026, number])

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(math.log(low), math.log(high))))

    n, xi = int(between(300, 5000)), between(0.17, 1.3)
    family = number % 14
    if family == 13:
        alpha = between(0.08, 0.35)
        return _garch(alpha, 1 - alpha * (1 + between(0.15, 0.4)), n)
    if family == 12:
        return _product(xi, xi * between(0.3, 1.5), n)
    if family == 11:
        body = stats.lognorm(xi * between(0.8, 2))
        return _spliced(f"Spliced {number}", body, xi, between(0.08, 0.3), n)
    if family == 10:
        return Law.log_gamma(xi, between(0.7, 2.5)).scenario(n)
    burrs = [Burr(xi, -between(0.25, 3))] * 3
    model = [*burrs, *[Student(1 / xi)] * 3, Frechet(xi), EV(xi), GP(xi), Pareto(xi)][family]
    spread = float(np.ptp(model.quantile([0.25, 0.75])))
    if rng.random() < 0.3:
        model.shift = spread * between(0.3, 30) * (1 if rng.random() < 0.75 else -0.03)
    return (
        _rounded(model, n, spread * between(0.05, 0.5)) if rng.random() < 0.1 else _model(model, n)
    )


DEVELOPMENT = (
    _model(Burr(0.5, -0.5), 1000),
    _model(Burr(0.25, -0.25), 5000),
    _model(Burr(1, -2), 300),
    _model(Frechet(0.5), 1000),
    _model(Frechet(1, shift=20), 3000),
    _model(EV(0.25), 1000),
    _model(GP(0.4), 300),
    _model(Pareto(0.5), 1000),
    _model(Student(4), 1000),
    _model(Student(2), 500),
    _model(Student(1), 5000),
    _model(Student(3, shift=10), 2000),
    _model(Burr(0.3, -1), 2000),
    _model(Frechet(1), 500),
    _model(EV(1), 700),
    _model(GP(0.2), 4000),
    _model(Pareto(0.25), 400),
    _model(Student(5), 2500),
    Law.log_gamma(0.5, 2).scenario(2000),
    _spliced("Lognormal with a Pareto(0.6) top 15%", stats.lognorm(1), 0.6, 0.15, 3000),
    _rounded(Frechet(0.4), 2000, 0.25),
    _garch(0.15, 0.82, 3000),
)

HELD_OUT = (
    _model(Burr(0.75, -1), 500),
    _model(Burr(0.4, -0.25), 3000),
    _model(Burr(0.3, -1.5, shift=100), 1500),
    _model(Frechet(0.25), 300),
    _model(EV(0.5), 2000),
    _model(GP(1.5), 1000),
    _model(Pareto(1), 3000),
    _model(Student(3), 700),
    _model(Student(6), 5000),
    _model(Student(2.5, shift=-1), 2000),
    Law.from_scipy("Inverse gamma(3)", 1 / 3, stats.invgamma(3), rho=-1 / 3).scenario(1000),
    Law.from_scipy("Fisher F(4, 5)", 0.4, stats.f(4, 5), rho=-0.4).scenario(4000),
    Law.from_scipy("Half-Cauchy", 1, stats.halfcauchy(), rho=-2).scenario(400),
    Law("Symmetric stable(1.5)", 2000, 2 / 3, -1, _stable),
    Law.log_gamma(0.3, 1.5).scenario(1000),
    _spliced("Weibull(2) with a Pareto(0.35) top 10%", stats.weibull_min(2), 0.35, 0.1, 2500),
    _rounded(GP(0.5), 3000, 0.5),
    _rounded(Student(3.5), 1500, 0.1),
    _garch(0.1, 0.88, 5000),
    _garch(0.3, 0.6, 1000),
)
