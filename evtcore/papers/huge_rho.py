"""The estimators of rho on thinned samples, which give means in place of single values."""

import math
from collections.abc import Callable

import numpy as np

from evtcore._checks import Floats, choice
from evtcore.asymptotics import tau0
from evtcore.estimators.rho import METHODS, cg, fagh
from evtcore.papers.huge_samples import ThinnedSamples

_STEPS = 20  # of either search, which needs a handful where w is small
_SETTLED = 1e-6  # a last step this short leaves an error far shorter still
_TERMS = 6  # of the series of exp(-w x^-rho)
_LARGEST_W = 0.05  # at which the first term left out is 2e-11
_SHIFT = 1e-3  # of the power, for a central difference


def _against_tau(samples: ThinnedSamples, k: float, method: str) -> Callable[..., Floats]:
    """FAGH or CG in each run, as a function of tau."""
    if method == "fagh":
        moments = [samples.moment(k, j) for j in (1, 2, 3)]
        return lambda tau: fagh(moments, tau)
    logs = [np.log(alpha * samples.spacings(k, alpha - 1)) for alpha in (1, 1.5, 2)]
    return lambda tau: cg(logs, tau)


def _scoring_step(samples: ThinnedSamples, k: float, rho: Floats, w: Floats) -> Floats:
    """Fisher's steps in w and rho, for spacings with the mean xi exp(w x^-rho) at x = i/k."""

    def mean(power: Floats) -> Floats:  # of x^power V exp(-w x^-rho)
        terms = [
            (-w) ** j / math.factorial(j) * samples.spacings(k, power - j * rho)
            for j in range(_TERMS)
        ]
        return np.asarray(np.sum(terms, axis=0))

    xi = mean(np.zeros_like(rho))
    below, above = (mean(p) / xi - 1 / (1 + p) for p in (-rho - _SHIFT, -rho + _SHIFT))
    # Against x^-rho and x^-rho ln x, which is the derivative of the first in its power.
    scores = np.array([mean(-rho) / xi - 1 / (1 - rho), (above - below) / (2 * _SHIFT)])
    one, two = 1 / (1 - rho), 1 / (1 - 2 * rho)
    mixed = one**3 - two**2
    covariance = np.array([[two - one**2, mixed], [mixed, 2 * two**3 - one**4]])
    height, tilt = np.linalg.solve(covariance.T, scores.T[..., None])[..., 0].T
    return np.array([height, -tilt / w])


def _fh(samples: ThinnedSamples, k: float) -> Floats:
    """The solution of FH's likelihood equations that is reached from CG(0)."""
    rho = _against_tau(samples, k, "cg")(0.0)
    if not np.all(rho < -_SHIFT):
        raise ValueError("FH starts from CG, which is not below 0 in every run; raise k")
    drift = 2 * samples.spacings(k, 1) / samples.spacings(k, 0) - 1
    w = drift * (1 - rho) * (2 - rho) / -rho
    if np.any(np.abs(w) > _LARGEST_W):
        raise ValueError(f"FH needs |A/xi| below {_LARGEST_W} on thinned samples; lower k/n")
    for _ in range(_STEPS):
        in_w, in_rho = _scoring_step(samples, k, rho, w)
        w, rho = w + in_w, rho + in_rho
        if np.abs(in_rho).max() < _SETTLED:
            return rho
    raise ValueError("the search for FH did not converge in every run; raise k")


def thinned_rho(samples: ThinnedSamples, k: float, method: str, tau: float = 0) -> Floats:
    """An estimate of rho in each run.

    Parameters
    ----------
    samples : ThinnedSamples
        The samples.
    k : float
        One of the numbers of order statistics that they were drawn for.
    method : {"fagh", "cg", "fh"}
        The estimator. FH is the solution of its likelihood equations that Fisher scoring reaches
        from CG(0), with no search for others. It needs A/xi to be below 0.05 in size.
    tau : float, default 0
        The tuning value of FAGH and CG.

    Returns
    -------
    ndarray, shape (runs,)
        The estimates.
    """
    choice("method", method, METHODS)
    if method != "fh":
        return _against_tau(samples, k, method)(tau)
    if tau != 0:
        raise ValueError("method='fh' has no tuning parameter; leave tau out")
    return _fh(samples, k)


def thinned_rho_and_zeta(samples: ThinnedSamples, k: float) -> tuple[Floats, Floats]:
    """The rho and zeta at whose tau0 both FAGH and CG return that same rho.

    Parameters
    ----------
    samples : ThinnedSamples
        The samples.
    k : float
        One of the numbers of order statistics that they were drawn for.

    Returns
    -------
    rho, zeta : ndarray, shape (runs,)
        The estimates in each run.
    """
    estimators = {method: _against_tau(samples, k, method) for method in ("fagh", "cg")}
    rho = estimators["fagh"](0.0)
    zeta = np.zeros_like(rho)
    for _ in range(_STEPS):
        # Both estimates are nearly linear in zeta. Go to where the two lines cross.
        here, further = (
            np.array([each(tau0(method, rho, at)) for method, each in estimators.items()])
            for at in (zeta, zeta + 1)
        )
        slopes = further - here
        step = (here[0] - here[1]) / (slopes[1] - slopes[0])
        rho, zeta = here[0] + step * slopes[0], zeta + step
        if np.abs(step).max() < _SETTLED:
            return rho, zeta
    raise ValueError("the search for zeta did not converge in every run; raise k")
