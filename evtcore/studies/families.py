"""Families of laws beyond the textbook ones, with known quantiles and, if heavy, a known index.

``HARDER`` and ``LIGHT`` were used to design the default fit. ``UNTOUCHED`` and ``UNTOUCHED_LIGHT``
share no family with them or with :mod:`evtcore.studies.laws`, and are used only to report: do not
tune on them.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import optimize, special, stats

from evtcore._checks import Floats
from evtcore._compat import old_names
from evtcore.studies.laws import Draw, Law, SimulatedQuantile

__getattr__ = old_names(__name__)


def _by_survival(name: str, xi: float, draw: Draw, survival: Callable[[float], float]) -> Law:
    def isf(prob: float) -> Floats:
        return np.asarray(optimize.brentq(lambda x: survival(x) - prob, 0.5, 1e12, maxiter=500))

    return Law.from_draws(name, xi, draw, isf)


def _by_simulation(name: str, xi: float, draw: Draw) -> Law:
    """The 0.999 quantile of 2e7 draws is off by about 0.7% times xi."""
    return Law.from_draws(name, xi, draw, SimulatedQuantile(draw, 10**6, batches=20))


def _pareto(xi: float | Floats, size: int | tuple[int, int], rng: np.random.Generator) -> Floats:
    return np.exp(xi * rng.standard_exponential(size))


def _stable(n: int, rng: np.random.Generator) -> Floats:
    return stats.levy_stable.rvs(1.7, 0, size=n, random_state=rng)


def _g_and_h(prob: Floats) -> Floats:
    z = -special.ndtri(prob)
    return np.expm1(0.2 * z) / 0.2 * np.exp(0.3 * z**2 / 2)


def _yule_simon(prob: float) -> Floats:
    """From the tail 2 / ((x + 1) (x + 2)). SciPy's search fails at some small probabilities."""
    return np.asarray(np.ceil((np.sqrt(1 + 8 / prob) - 3) / 2))


def _slash_survival(x: float) -> float:
    """P(Z / sqrt(U) > x), which is the mean of min(Z / x, 1)^2 over positive Z."""
    return float(special.gammainc(1.5, x**2 / 2) / (2 * x**2) + special.ndtr(-x))


HARDER = (
    Law.from_isf("Absolute Student(4)", 0.25, lambda prob: stats.t.isf(prob / 2, 4)),
    Law.from_isf("Student(3), top fifth", 1 / 3, lambda prob: stats.t.isf(prob / 5, 3)),
    _by_simulation("Sum of five Paretos", 0.5, lambda n, rng: _pareto(0.5, (5, n), rng).sum(0)),
    _by_simulation("Symmetric stable(1.7)", 1 / 1.7, _stable),
    Law.from_scipy("Dagum(3, 0.4)", 1 / 3, stats.burr(3, 0.4)),
    Law.from_scipy("Beta prime(5, 2)", 0.5, stats.betaprime(5, 2)),
    Law.from_scipy("Log-Laplace(2.5)", 0.4, stats.loglaplace(2.5)),
    Law.from_scipy("Folded Cauchy(3)", 1, stats.foldcauchy(3)),
    Law.from_scipy("Zipf(2.5)", 2 / 3, stats.zipf(2.5)),
    Law.from_isf("Burr(0.4, -1) plus 1", 0.4, lambda prob: (1 / prob - 1) ** 0.4 + 1),
    _by_simulation(
        "Pareto(0.4) plus normal noise",
        0.4,
        lambda n, rng: _pareto(0.4, n, rng) + rng.standard_normal(n),
    ),
    _by_simulation(
        "Pareto(0.6) times lognormal(0.8)",
        0.6,
        lambda n, rng: _pareto(0.6, n, rng) * rng.lognormal(0, 0.8, n),
    ),
)

UNTOUCHED = (
    Law.from_scipy("Noncentral Student(3, 1)", 1 / 3, stats.nct(3, 1)),
    Law.from_scipy("Jones-Faddy skew t(4, 2)", 0.25, stats.jf_skew_t(4, 2)),
    Law.from_scipy("Tukey lambda(-0.4)", 0.4, stats.tukeylambda(-0.4)),
    replace(Law.from_scipy("Yule-Simon(2)", 0.5, stats.yulesimon(2)), isf=_yule_simon),
    Law.from_isf("Tukey g-and-h(0.2, 0.3)", 0.3, _g_and_h),
    Law.from_isf("Wakeby", 0.3, lambda prob: 2.5 * (1 - prob**2) + (prob**-0.3 - 1) / 0.3),
    Law.from_isf("Power-Pareto(1.5, 0.6)", 0.6, lambda prob: (1 - prob) ** 1.5 * prob**-0.6),
    _by_survival(
        "Slash(2)",
        0.5,
        lambda n, rng: rng.standard_normal(n) * _pareto(0.5, n, rng),
        _slash_survival,
    ),
    _by_survival(
        "Mixture of Paretos(0.35, 0.7)",
        0.7,
        lambda n, rng: _pareto(rng.choice([0.35, 0.7], n), n, rng),
        lambda x: (x ** (-1 / 0.35) + x ** (-1 / 0.7)) / 2,
    ),
    _by_survival(
        "Gamma(3) with a fifth from Lomax(2.5)",
        0.4,
        lambda n, rng: np.where(rng.random(n) < 0.2, 8 * rng.pareto(2.5, n), rng.gamma(3, size=n)),
        lambda x: 0.8 * special.gammaincc(3, x) + 0.2 * (1 + x / 8) ** -2.5,
    ),
    _by_survival(
        "Pareto(0.75) times exponential",
        0.75,
        lambda n, rng: _pareto(0.75, n, rng) * rng.standard_exponential(n),
        lambda x: special.gamma(7 / 3) * special.gammainc(4 / 3, x) * x ** (-4 / 3),
    ),
    _by_survival(
        "Larger of Frechet(0.5) and lognormal",
        0.5,
        lambda n, rng: np.maximum(rng.standard_exponential(n) ** -0.5, rng.lognormal(0, 0.75, n)),
        lambda x: 1 - math.exp(-(x**-2)) * special.ndtr(math.log(x) / 0.75),
    ),
)


def _light(name: str, law: stats.rv_continuous) -> Law:
    """A light or bounded law. The index that is scored assumes a power law, so it has none."""
    return Law.from_scipy(name, math.nan, law)


LIGHT = (
    _light("Normal", stats.norm()),
    _light("Exponential", stats.expon()),
    _light("Gamma(0.5)", stats.gamma(0.5)),
    _light("Gamma(3)", stats.gamma(3)),
    _light("Weibull(0.7)", stats.weibull_min(0.7)),
    _light("Weibull(2)", stats.weibull_min(2)),
    _light("Lognormal(0.5)", stats.lognorm(0.5)),
    _light("Lognormal(1)", stats.lognorm(1)),
    _light("Uniform", stats.uniform()),
    _light("Beta(2, 2)", stats.beta(2, 2)),
    _light("Beta(2, 5)", stats.beta(2, 5)),
)

UNTOUCHED_LIGHT = (
    _light("Logistic", stats.logistic()),
    _light("Gumbel", stats.gumbel_r()),
    _light("Inverse Gaussian(1)", stats.invgauss(1)),
    _light("Gompertz(0.5)", stats.gompertz(0.5)),
    _light("Triangular(0.3)", stats.triang(0.3)),
    _light("Normal cut at -1 and 2", stats.truncnorm(-1, 2)),
    _light("Logit-normal(-1, 1)", stats.johnsonsb(1, 1)),
    _light("Log-uniform over two decades", stats.loguniform(1, 100)),
)
