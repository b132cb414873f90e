"""Laws on the line xi + rho = 0 and on both sides of it, on which ``ml_bias_test`` is judged.

``DEVELOPMENT`` was used to design the test and its default k. ``HELD_OUT`` was fixed
beforehand, shares no family with it, and is used only to report: do not tune on it.
"""

import numpy as np
from scipy import stats

from evtcore._checks import Floats
from evtcore._compat import old_names
from evtcore.models import EV, GP, Burr, Frechet, Student
from evtcore.studies import laws

__getattr__ = old_names(__name__)


def _wakeby(xi: float, other: float) -> laws.Law:
    """The sum of the quantiles of two GP laws, the second lighter and with twice the scale."""

    def isf(prob: Floats) -> Floats:
        return (prob**-xi - 1) / xi + 2 * (prob**-other - 1) / other

    return laws.Law.from_isf(f"Wakeby({xi:g}, {other:g})", xi, isf, rho=max(other, 0) - xi)


def _davies(xi: float, power: float) -> laws.Law:
    return laws.Law.from_isf(
        f"Davies({xi:g}, {power:g})", xi, lambda p: p**-xi * (1 - p) ** power, rho=-1
    )


def _dagum(xi: float, shape: float) -> laws.Law:
    return laws.Law.from_scipy(f"Dagum({xi:.3g}, {shape:g})", xi, stats.burr(1 / xi, shape), rho=-1)


DEVELOPMENT = tuple(
    laws.Law.from_model(model)
    for model in (
        GP(0.25),
        GP(1),
        Frechet(1),
        EV(0.25),
        EV(0.5),
        Student(1, shift=1),
        Student(2, shift=1),
        Student(4, shift=1),
        Burr(0.5, -0.75, shift=2),
        Burr(1, -2, shift=1),
        Burr(0.5, -0.25),
        Burr(0.75, -0.5),
        Burr(1, -0.5),
        Burr(1.5, -0.5),
        Burr(2, -1),
        Frechet(2),
        Burr(0.1, -0.5),
        Burr(0.5, -1),
        Student(4),
    )
)

HELD_OUT = (
    laws.Law.from_scipy("Inverse gamma(3)", 1 / 3, stats.invgamma(3), rho=-1 / 3),
    laws.Law.from_scipy("Fisher F(4, 5)", 0.4, stats.f(4, 5), rho=-0.4),
    laws.Law.from_scipy("Beta prime(3, 1)", 1, stats.betaprime(3, 1), rho=-1),
    laws.Law.from_scipy("Beta prime(0.3, 1)", 1, stats.betaprime(0.3, 1), rho=-1),
    laws.Law.from_scipy("Lévy", 2, stats.levy(), rho=-2),
    laws.Law.from_scipy("Noncentral t(3, 1) + 1", 1 / 3, stats.nct(3, 1, loc=1), rho=-1 / 3),
    laws.Law.from_isf("Tukey lambda(-0.2)", 0.2, lambda p: p**-0.2 - (1 - p) ** -0.2, rho=-0.2),
    _wakeby(0.7, -0.3),
    _wakeby(0.5, 0.25),
    _wakeby(1, 0.4),
    _davies(1.5, 3),
    _dagum(2, 0.5),
    _dagum(1.25, 2),
    laws.Law.log_gamma(0.5, 3),
    _dagum(0.25, 2),
    _davies(0.5, 1.5),
    laws.Law.from_isf(
        "Sinh-logistic(0.3)", 0.3, lambda p: np.sinh(0.3 * np.log(1 / p - 1)), rho=-0.6
    ),
)
