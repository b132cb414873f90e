"""Slow textbook versions of the estimators, written from the papers' formulas, one k at a time."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, stats

REFERENCE = Path(__file__).parent / "reference"
T4 = pd.read_csv(REFERENCE / "student_t4.csv")["x"].to_numpy()


def top(x, q=None):
    """Positive values or PORT excesses, largest first."""
    x = np.sort(x)
    x = x - (0 if q is None else x[math.floor(len(x) * q)])
    return x[x > 0][::-1]


def log_moment(y, k, j):
    return np.mean(np.log(y[:k] / y[k]) ** j)


def spacings(y, k):
    return np.arange(1, k + 1) * np.log(y[:k] / y[1 : k + 1])


def _power(a, tau):
    return math.log(a) if tau == 0 else a**tau


def fagh(y, k, tau):
    a, b, c = (_power((log_moment(y, k, j) / math.factorial(j)) ** (1 / j), tau) for j in (1, 2, 3))
    t = (a - b) / (b - c)
    return -abs(3 * (t - 1) / (t - 3))


def cg(y, k, tau):
    i, u = np.arange(1, k + 1), spacings(y, k)
    a, b, c = (_power(alpha * np.mean((i / k) ** (alpha - 1) * u), tau) for alpha in (1, 1.5, 2))
    return min(0, 1 + 1 / (1 - (a - b) / (b - c)))


def beta_spacings(y, k, rho):
    w, u = (np.arange(1, k + 1) / k) ** -rho, spacings(y, k)
    top_, bottom = (
        w.mean() * u.mean() - (w * u).mean(),
        w.mean() * (w * u).mean() - (w * w * u).mean(),
    )
    return (k / len(y)) ** rho * top_ / bottom


def beta_excesses(y, k, rho, eta):
    m1, m2, m4 = (log_moment(y, k, j) / math.factorial(j) for j in (1, 2, 4))
    factor = -2 * (2 - rho) ** 2 / rho * (k / len(y)) ** rho
    if eta == 0:
        return factor * (np.log(m1) - np.log(m2) / 2) ** 2 / (np.log(m2) - np.log(m4) / 2)
    return factor / eta * (m1**eta - m2 ** (eta / 2)) ** 2 / (m2**eta - m4 ** (eta / 2))


def fh_criterion(y, k, beta, rho):
    w = (np.arange(1, k + 1) / len(y)) ** -rho
    return np.log(np.mean(np.exp(-beta * w) * spacings(y, k))) + beta * w.mean()


def fh_profile(y, k, rhos):
    """The least criterion at each rho, by a search that knows nothing of its convexity."""
    units = [(len(y) / k) ** -rho for rho in rhos]
    return np.array(
        [
            optimize.minimize_scalar(lambda b, r=rho, s=unit: fh_criterion(y, k, b * s, r)).fun
            for rho, unit in zip(rhos, units, strict=True)
        ]
    )


def weights(size, k, rho, beta):
    s = np.arange(1, k) / k
    psi = np.append(-(s**-rho - 1) / (rho * np.log(s)), 1)
    return np.exp(-beta * (size / k) ** rho * psi)


def gp_likelihood(w, p, t):
    """Profile log-likelihood at t = ln(1 + alpha max(w)), with w scaled to a maximum of 1."""
    t = np.atleast_1d(t)[:, None]
    alpha = np.expm1(t)
    with np.errstate(divide="ignore"):
        logs = np.where(t > -1, np.log1p(alpha * w), np.log(1 - w + np.exp(t) * w))
    return np.log(alpha[:, 0] / (p * logs).mean(axis=1)) - logs.mean(axis=1)


GRID = np.concatenate([np.arange(-24.99, 25, 0.02), np.arange(25.1, 60, 0.2)])


def gp_brute_force(w, p):
    """The highest interior maximum on a fine grid, or minus infinity."""
    values = gp_likelihood(w, p, GRID)
    inner = values[1:-1]
    peaks = (inner > values[:-2] + 1e-12) & (inner > values[2:] + 1e-12)
    return inner[peaks].max(initial=-np.inf)


def extremal_index(x, k):
    gaps = np.diff(np.flatnonzero(x > np.sort(x)[-k - 1])).astype(float)
    if not len(gaps):
        return math.nan
    theta, span = ferro_segers(gaps), (gaps.sum() + 1) / len(x)
    clusters = theta * (len(gaps) + 1)
    if span < 0.5 and clusters > 1 and stats.beta.cdf(span, clusters - 1, 2) < 0.001:
        return min(theta, ferro_segers(np.append(gaps, len(x) - gaps.sum())))
    return theta


def ferro_segers(gaps):
    if gaps.max() <= 2:
        return min(1, 2 * gaps.mean() ** 2 / np.mean(gaps**2))
    return min(1, 2 * np.mean(gaps - 1) ** 2 / np.mean((gaps - 1) * (gaps - 2)))


def censored_hill(x, censored, k):
    ranked = sorted(zip(x, censored, strict=True), reverse=True)  # a tied bound ranks higher
    known = sum(not flag for _, flag in ranked[:k])
    total = sum(math.log(value / ranked[k][0]) for value, _ in ranked[:k])
    return total / known if known else math.nan


def generalized_hill(y, k):
    if k > len(y) - 2:
        return math.nan
    j = np.arange(1, k + 2)
    u = y[j] * np.cumsum(spacings(y, k + 1)) / j
    return np.mean(np.log(u[:k] / u[k]))


def pickands(y, k):
    return np.log2((y[k // 4] - y[k // 2]) / (y[k // 2] - y[k])) if k >= 4 else math.nan


def mixed_moment(y, k):
    a = np.mean((y[:k] - y[k]) / y[:k])
    phi = (np.mean(np.log1p((y[:k] - y[k]) / y[k])) - a) / a**2
    return (phi - 1) / (1 + 2 * min(phi - 1, 0))


def pwm(y, k):
    if y[0] == y[k - 1]:
        return math.nan
    w = y[:k] - y[k]
    a0, a1 = w.mean(), np.mean(w * np.arange(k) / (k - 1))
    return 2 - a0 / (a0 - 2 * a1)


def kernel(y, k, name):
    u, d = np.arange(1, k + 1) / (k + 1), np.log(y[:k] / y[1 : k + 1])
    if name == "biweight":
        weight, slope = 15 / 8 * (1 - u**2) ** 2, -15 / 2 * u * (1 - u**2)
    else:
        weight, slope = 35 / 16 * (1 - u**2) ** 3, -105 / 8 * u * (1 - u**2) ** 2
    q1, q2 = u**0.6 * weight @ d, (1.6 * u**0.6 * weight + u**1.6 * slope) @ d
    return u * weight @ d - 1 + q2 / q1


def epd(y, k, rho):
    h = log_moment(y, k, 1)
    e = np.mean(np.exp(rho * np.log(y[:k] / y[k]) / h))
    kappa = h * (1 - 2 * rho) * (1 - rho) ** 3 * (e - 1 / (1 - rho)) / rho**4
    return h - kappa * rho / (1 - rho)


def trimmed_hill(y, k, r):
    """The paper's form, a weighted sum of log-excesses."""
    logs = np.log(y[r:k] / y[k])
    return (r * logs[0] + logs.sum()) / (k - r) if k > r else math.nan


def truncated_hill(y, k):
    h, span = log_moment(y, k, 1), math.log(y[0] / y[k])
    if not 0 < h < span * (0.5 - 1e-12):
        return math.nan
    return optimize.brentq(
        lambda xi: xi - span / np.expm1(span / xi) - h, h / 2, 1e6 * span, xtol=1e-300, maxiter=500
    )
