"""The compiled solver behind PORT-ML and PORT-MP: a modified Grimshaw algorithm.

The excesses w are divided by the largest, and the unknown is t = ln(1 + alpha), which maps the
admissible alpha > -1 onto the real line. With y = alpha w, r = 1/(1 + y), u = 1 - r and <.> the
average over the k excesses,

    xi = <p ln(1 + y)>,      h1 = <p (ln(1 + y) - u)> - xi <u>.

The profile likelihood rises where h1 is positive, so its maxima are where h1 falls through zero.
The solver follows g = h1/t^2, which has lost the spurious double root at t = 0. It walks outwards
from 0 on both sides until a bound shows that no maximum lies beyond, subdivides any step in which
a cubic through the ends suggests hidden roots, and refines each root by safeguarded Newton steps.
Every loop has a fixed limit.
"""

import math

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._compiled.jit import kernel
from evtcore._compiled.series import normal_log

FOUND, TOO_FEW, NO_MAXIMUM, BAD_WEIGHTS = range(4)
_STEP = 1.0  # h1 is analytic for |Im t| < pi, so it cannot turn much faster than this
_T_MIN, _T_MAX = -36.0, 700.0  # where e^t leaves floating point, for our purposes

_jit, _summing = kernel(), kernel("reassoc", "contract")
_inlined = kernel("contract", inline=True)  # keeps its own order of operations inside a sum


@_inlined
def _log1p(y: float, z: float, r: float) -> float:
    """ln(1 + y), given z = 1 + y and r = 1/z. The C library's cannot be vectorised."""
    lost = (y - (z - 1.0)) * r if y > -0.5 else 0.0  # what rounding took from 1 + y
    return normal_log(z) + lost


@_summing
def _sums(w: Floats, p: Floats, t: float) -> tuple[float, float, float, float, float, float]:
    """Averages of ln(1 + y), p ln(1 + y), u, p u, u r and p u^2."""
    alpha, base = math.expm1(t), math.exp(t)
    plain = xi = mean_u = mean_pu = mean_ur = mean_puu = 0.0
    for i in range(len(w)):
        y = alpha * w[i]
        z = _one_plus(y, w[i], base)
        r = 1.0 / z
        log, u = _log1p(y, z, r), y * r
        plain += log
        xi += p[i] * log
        mean_u += u
        mean_pu += p[i] * u
        mean_ur += u * r
        mean_puu += p[i] * u * u
    k = len(w)
    return plain / k, xi / k, mean_u / k, mean_pu / k, mean_ur / k, mean_puu / k


@_inlined
def _one_plus(y: float, w: float, base: float) -> float:
    """1 + y, in a form that stays accurate as alpha nears -1."""
    return 1.0 + y if y > -0.5 else (1.0 - w) + base * w


@_summing
def _near_zero(w: Floats, p: Floats, t: float) -> tuple[float, float]:
    """g and its slope from the series of ln(1 + y) - u, where the direct form would cancel."""
    alpha = math.expm1(t)
    a = b = c = da = db = dc = 0.0  # <p (ln - u)>/alpha^2, xi/alpha, <u>/alpha and their slopes
    for i in range(len(w)):
        v = w[i] / (1.0 + alpha * w[i])
        u = alpha * v
        series = 1 / 2 + u * (1 / 3 + u * (1 / 4 + u * (1 / 5 + u * (1 / 6 + u * (1 / 7 + u / 8)))))
        rate = 1 / 3 + u * (2 / 4 + u * (3 / 5 + u * (4 / 6 + u * (5 / 7 + u * (6 / 8)))))
        rest = p[i] * v * v * series
        a += rest
        b += p[i] * v + alpha * rest
        c += v
        da += p[i] * v * v * v * (rate * (1 - u) - 2 * series)
        db -= rest
        dc -= v * v
    k = len(w)
    value, slope = a / k - b * c / k**2, da / k - (db * c + b * dc) / k**2
    ratio = alpha / t if t != 0 else 1.0
    growth = 1 / 2 + t * (1 / 3 + t / 8)  # slope of the ratio
    return value * ratio**2, (slope * (1 + alpha) * ratio + 2 * value * growth) * ratio


@_jit
def _evaluate(w: Floats, p: Floats, t: float) -> tuple[float, float, float, float, float]:
    """g and its slope; then xi, its slope and <r>, for bounds that t near 0 never needs."""
    if abs(t) < 0.01:
        g, slope = _near_zero(w, p, t)
        return g, slope, 0.0, 1.0, 1.0
    _, xi, mean_u, mean_pu, mean_ur, mean_puu = _sums(w, p, t)
    h = xi - mean_pu - xi * mean_u
    rate = -1 / math.expm1(-t)  # of ln(alpha), against t
    h_slope = (mean_puu - mean_pu * mean_u - xi * mean_ur) * rate
    mean_r = max(1 - mean_u, 0.0) + 1e-15
    return h / t**2, (h_slope - 2 * h / t) / t**2, xi, mean_pu * rate, mean_r


@_jit
def _cubic(s: float, g0: float, d0: float, g1: float, d1: float) -> float:
    """The cubic on [0, 1] with these values and slopes at its ends."""
    return g0 + s * (d0 + s * (3 * (g1 - g0) - 2 * d0 - d1 + s * (2 * (g0 - g1) + d0 + d1)))


@_jit
def _may_hide_roots(g0: float, d0: float, g1: float, d1: float) -> bool:
    """Whether the cubic turns, inside the step, on the far side of zero or close to it."""
    margin = 0.05 * (abs(d0) + abs(d1))
    before, here = g0 - d0 / 16, g0
    for j in range(1, 18):
        after = _cubic(j / 16, g0, d0, g1, d1)
        peak, trough = here >= max(before, after), here <= min(before, after)
        if (peak and min(g0, g1) <= 0 and here > -margin) or (
            trough and max(g0, g1) > 0 and here < margin
        ):
            return True
        before, here = here, after
    return False


@_jit
def _refine(w: Floats, p: Floats, low: float, high: float, t: float) -> float:
    """Newton's method inside a bracket with g(low) > 0 >= g(high); bisection if it strays."""
    last = 2 * (high - low)
    for _ in range(100):
        g, slope, _, _, _ = _evaluate(w, p, t)
        if g > 0:
            low = t
        else:
            high = t
        step = -g / slope
        if abs(step) < 1e-7 and slope < 0:  # the error after this step is of order step^2
            return t + step
        if not low < t + step < high or abs(step) > last / 2:
            step = (low + high) / 2 - t
        t, last = t + step, abs(step)
        if high - low < 1e-13:
            break
    return t


@_jit
def _consider(w: Floats, p: Floats, t: float, best: Floats) -> None:
    """Keep the maximum at t in best = (log-likelihood, xi, alpha, xi/alpha) if it is higher."""
    t = t if abs(t) > 1e-100 else 1e-100
    plain, xi, _, _, _, _ = _sums(w, p, t)
    alpha = math.expm1(t)
    likelihood = -math.log(xi / alpha) - plain
    if likelihood > best[0]:
        best[0], best[1], best[2], best[3] = likelihood, xi, alpha, xi / alpha


@_jit
def _walk(w: Floats, p: Floats, side: int, at_zero: tuple[float, float], best: Floats) -> None:
    """Find the maxima on one side of t = 0."""
    lightest, heaviest = p[0], p[0]
    weight = weighted = smallest = 0.0
    for i in range(len(w)):
        lightest, heaviest = min(lightest, p[i]), max(heaviest, p[i])
        weight, weighted = weight + p[i], weighted + p[i] * w[i]
        smallest = w[i] if w[i] > 0 else smallest
    if w[-1] > 0:  # Grimshaw's bound, with the weighted mean: h1 < 0 beyond it
        reach = 2 * (weighted / weight - smallest) / smallest / smallest
    else:  # zero excesses: h1 ends up rising for good, and does so from here on
        reach = 100.0 * len(w) * heaviest * len(w) / weight / smallest
    end = min(math.log1p(max(reach, 0.0)), _T_MAX) if side > 0 else -_T_MIN
    t, step = 0.0, _STEP
    g, slope = at_zero
    for _ in range(5000):
        if side * t >= end:
            return
        t_next = side * min(side * t + step, end)
        g_next, slope_next, xi, xi_slope, mean_r = _evaluate(w, p, t_next)
        width = t_next - t
        ends = g, slope * width, g_next, slope_next * width
        if 1e-4 < step <= _STEP and _may_hide_roots(*ends):
            step /= 2
            continue
        if (g > 0) != (g_next > 0) and (g > 0) == (side > 0):
            share = g / (g - g_next)
            start = t + width * (share if 0 < share < 1 else 0.5)
            _consider(w, p, _refine(w, p, min(t, t_next), max(t, t_next), start), best)
        t, g, slope, step = t_next, g_next, slope_next, min(2 * step, _STEP)
        if side < 0 and xi < -heaviest:  # h1 = <(p + xi) r> - <p> is negative from here on
            return
        if side < 0 and g > 0 and slope < 0 and -t > 2 * math.log(len(w)) + 4 and w[1] < 0.999:
            return  # the largest excess alone drives h1, which can only cross at a minimum
        safe = 0.0  # how far h1 is sure to keep its sign
        if side > 0 and g < 0 and t > 0.01:
            # <p r> and <r> fall, and xi gains at most <p> for each unit of ln(alpha).
            growth = -g * t * t * len(w) / (weight * mean_r)
            safe = math.log1p(math.expm1(t) * math.exp(min(growth, _T_MAX - t))) - t
        elif side < 0 and g > 0 and t < -0.01:
            # Each r rises, and xi, being convex, falls no faster than it does here.
            safe = min(g * t * t / mean_r, lightest + xi) / xi_slope
        if side * t + safe >= end:
            return
        step = safe if safe > _STEP else step


@_jit
def _follow(w: Floats, p: Floats, t: float, best: Floats) -> None:
    """Consider the maximum that Newton's method reaches from t, if it goes straight there."""
    last = _STEP
    for _ in range(8):
        g, slope, _, _, _ = _evaluate(w, p, t)
        step = -g / slope
        if not (slope < 0 and abs(step) < last / 2):
            return
        t, last = t + step, abs(step)
        if last < 1e-5:
            _consider(w, p, t, best)
            return


@_jit
def solve(values: Floats, ks: Ints, weights: Floats, near: Floats) -> tuple[Floats, Ints]:
    """Solve each row of descending values at its own k; no weights means unit weights.

    Returns (xi, alpha, scale) for each row, and FOUND or the reason for NaN. A row of weights
    starts with the weight of the largest excess. Where ``near`` is not NaN it is a guess of alpha,
    and a maximum beside it is taken with no search for others.
    """
    estimates = np.full((len(values), 3), np.nan)
    reasons = np.full(len(values), TOO_FEW)
    scaled, ones, best = np.empty(ks.max()), np.ones(ks.max()), np.empty(4)
    for row in range(len(values)):
        k, data = ks[row], values[row]
        if k < 2 or data[0] == data[k]:
            continue
        w, p = scaled[:k], weights[row, :k] if weights.shape[1] else ones[:k]
        largest, threshold, unusable = data[0] - data[k], data[k], 0
        for i in range(k):
            w[i] = (data[i] - threshold) / largest
            unusable += not 1e-100 < p[i] < 1e100
        reasons[row] = BAD_WEIGHTS if unusable else NO_MAXIMUM
        if unusable:
            continue
        best[0] = -np.inf
        if near[row] * largest > -1:
            _follow(w, p, math.log1p(near[row] * largest), best)
        if best[0] == -np.inf:
            at_zero = _near_zero(w, p, 0.0)
            _walk(w, p, 1, at_zero, best)
            _walk(w, p, -1, at_zero, best)
        if best[0] > -np.inf:
            estimates[row] = best[1], best[2] / largest, best[3] * largest
            reasons[row] = FOUND
    return estimates, reasons
