"""Every row of constants.csv, which holds the closed forms evaluated in 50-digit arithmetic."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from oracles import REFERENCE
from scipy.integrate import quad

from evtcore import asymptotics as th, models

CONSTANTS = pd.read_csv(REFERENCE / "constants.csv")


def sigma(method, rho, xi=1):
    return th.rho_limit(method, xi, rho, 1).sigma


def rho_areff(first, second, rho, zeta, tau):
    return th.rho_areff(*(th.rho_limit(m, 1, rho, zeta, tau=tau) for m in (first, second)), rho)


def least_amse(n, xi, beta, rho, sigma, b):
    limit = th.Limit(sigma, b)
    return th.rho_amse(limit, th.rho_optimal_level(limit, n, xi, beta, rho), n, xi, beta, rho)


def cross(bias):
    """The coefficient of a d in a quadratic form."""
    return bias(1, 1) - bias(1, 0) - bias(0, 1)


def port_ch(xi, rho, a, d):
    return th.port_corrected_hill_bias(xi, rho, -1, a, 0, d or 1e-300)


def port_hill(xi, rho, a, d):
    return th.port_hill_bias(xi, rho, -1, a, 0, d)


def shifted(constant, xi, rho0=None, tau=None, eta=None, *, of):
    """y, z, f and g of a PORT estimator of rho or beta, read off its bias."""
    expansion = partial(th.beta_expansion, eta=eta or 0)
    if of == "rho":
        expansion = partial(th.rho_expansion, "fagh", tau=tau or 0)
    rho = {"y": -2 * xi, "g": -xi}.get(constant, rho0)

    def bias(a, d):
        return th.port_second_order_bias(expansion, xi, rho, -1, a, 0, d or 1e-300)

    if constant == "g":
        return cross(lambda a, d: bias(a, d) * (a + xi * d)) / xi
    return {"y": bias(0, 1), "z": bias(1, 1) - bias(0, 1), "f": bias(1, 1) - bias(1, 0)}[constant]


def integral(j, second, xi, rho=-1):
    """Remark 5.1 of port-mp by quadrature: the library needs only c11, inside the bias of MP."""

    def integrand(x):
        psi = ((x**-rho - 1) / (-rho * np.log(x))) ** j
        return psi * (x**xi * (x**-rho - 1) / rho if second else 1 - x**xi)

    return quad(integrand, 0, 1, epsabs=1e-13, epsrel=1e-13, limit=300)[0]


FORMS = {
    "sigma_ratio_FH_FAGH": lambda rho: sigma("fh", rho) / sigma("fagh", rho),
    "sigma_ratio_FH_CG": lambda rho: sigma("fh", rho) / sigma("cg", rho),
    "k1_rho": lambda sigma, b, **rest: th.rho_optimal_level(th.Limit(sigma, b), **rest),
    "phi_amse": lambda rho: least_amse(1, 1, 1, rho, 1, 1),
    "lmse_rho": lambda rho, sigma, b: th.rho_lmse(th.Limit(sigma, b), rho),
    "amse_min_rho": least_amse,
    "areff_rho": lambda rho, sigma1, b1, sigma2, b2: th.rho_areff(
        th.Limit(sigma1, b1), th.Limit(sigma2, b2), rho
    ),
    "areff_FAGH_FH": partial(rho_areff, "fagh", "fh"),
    "areff_CG_FH": partial(rho_areff, "cg", "fh"),
    "areff_FAGH_CG": partial(rho_areff, "fagh", "cg"),
    "c01": partial(integral, 0, False),
    "c02": partial(integral, 0, True),
    "c11": lambda xi, rho: (
        th.mp(xi, rho).bias * xi**3 / (1 + xi) / (1 + 2 * xi) + xi / (1 + xi - rho)
    ),
    "c12": partial(integral, 1, True),
    "areff_MP_ML": lambda xi, rho: th.areff(th.mp(xi, rho), th.ml(xi, rho), rho),
    "lmse_evi": lambda rho, sigma, b: th.lmse(th.Limit(sigma, b), rho),
    "sigma_MOp": lambda xi, p: th.mop(xi, -1, p).sigma,
    "b_MOp": lambda xi, rho, p: th.mop(xi, rho, p).bias,
    "c_MOp": lambda xi, p: th.port_mop_bias(xi, -1, p, 0, 1),
    "phi_OMOP": lambda rho: th.optimal_p(1, rho),
    "areff_MOp_H": lambda xi, rho, p: th.areff(th.mop(xi, rho, p), th.hill(xi, rho), rho),
    "areff_OMOP_H": lambda rho: th.areff(
        th.mop(1, rho, th.optimal_p(1, rho)), th.hill(1, rho), rho
    ),
    "k0_Hill": th.hall_level,
    "k0_MOp": lambda n, xi, beta, rho, p: th.optimal_level(th.mop(xi, rho, p), n, xi, beta, rho),
    "u_CH": lambda xi, rho: th.corrected_hill(xi, rho, -1).u,
    "v_CH": lambda rho, rhop: th.corrected_hill(1, rho, rhop).v,
    "port_hill_AD": lambda xi, rho0: cross(partial(port_hill, xi, rho0)),
    "port_hill_DD": lambda xi: (port_hill(xi, -1, 0, 1) + port_hill(xi, -1, 0, -1)) / 2,
    "y_q_R1": lambda xi: port_ch(xi, -2 * xi, 0, 1),
    "y_q_R3": lambda rho0: port_ch(-rho0, rho0, 0, 1),
    "w_q_R3": lambda rho0: cross(partial(port_ch, -rho0, rho0)),
    "w_q_R3_Aq": lambda rho0: cross(partial(port_ch, -rho0, rho0)) - 1 / (1 - rho0),
    "sigma_beta": lambda xi, rho: th.beta_expansion(xi, rho, -1).sigma,
    "u_beta": lambda xi, rho, eta: th.beta_expansion(xi, rho, -1, eta=eta).u,
    "v_beta": lambda rho, rhop: th.beta_expansion(1, rho, rhop).v,
    "y_beta": partial(shifted, "y", of="beta"),
    "z_beta_R1": partial(shifted, "z", of="beta"),
    "z_beta_R2": lambda xi, rho0: shifted("f", xi, rho0, of="beta") / xi,
    "w_beta": partial(shifted, "g", of="beta"),
    **{f"{constant}_rho": partial(shifted, constant, of="rho") for constant in "yzfg"},
}
FAMILIES = {name.lower(): getattr(models, name) for name in models.__all__}
ATTRIBUTES = {"rhop": "rho_prime", "betap": "beta_prime", "C": "scale"}


def evaluate(name, given):
    if name in FORMS:
        return FORMS[name](**given)
    first, last = name.split("_")
    if first in FAMILIES:
        return getattr(FAMILIES[first](**given), ATTRIBUTES.get(last, last))
    method, xi, rho = last.lower(), given.get("xi", 1), given.get("rho", -1)
    if first in ("tau0", "a0"):
        return getattr(th, first)(method, **given)
    if first in ("u", "v"):
        return getattr(
            th.rho_expansion(method, xi, rho, given.get("rhop", -1), tau=given.get("tau", 0)), first
        )
    if method in ("ml", "mp"):
        limit = getattr(th, method)(xi, rho)
    else:
        limit = th.rho_limit(method, xi, rho, given.get("zeta", 1), tau=given.get("tau", 0))
    return th.optimal_level(limit, **given) if first == "k0" else limit[first == "b"]


@pytest.mark.parametrize("name", CONSTANTS.name.unique())
def test_constant(name):
    for row in CONSTANTS[CONSTANTS.name == name].itertuples():
        given = {
            key: float(value)
            for key, value in (pair.split("=") for pair in row.arguments.split(";"))
        }
        with np.errstate(divide="ignore"):
            assert evaluate(name, given) == pytest.approx(row.value, rel=1e-10, abs=1e-13), row
