"""The penalised generalised Pareto fit of Coles and Dixon (1999), a rival in the studies.

The likelihood of the k excesses w is multiplied by 1 for xi <= 0, by exp(-xi / (1 - xi)) for
0 < xi < 1, and by 0 from there on. This is their penalty with both constants equal to 1.

Let theta = xi / scale, S be the mean of ln(1 + theta w), and U that of theta w / (1 + theta w). The
penalty leaves the equation for the scale as it is: xi = U / (1 - U). Where that holds, the profile
log-likelihood has the slope k (S - xi) / xi^2 in xi, and the logarithm of the penalty has the
slope -1 / (1 - xi)^2. The fit is at the theta where the two cancel.
"""

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore.estimators.likelihood import solve_levels
from evtcore.sample import Tail

TOLERANCE = 1e-7  # relative, of theta
MOST_STEPS = 60


def _equation(excesses: Floats, theta: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row: xi; the ratio of the two slopes, less 1; and its derivative in theta."""
    k, y = excesses.shape[1], theta[:, None] * excesses
    u = y / (1 + y)
    mean_log, mean_u = np.log1p(y).mean(axis=1), u.mean(axis=1)
    xi = mean_u / (1 - mean_u)
    xi_slope = (mean_u - np.vecdot(u, u) / k) / (1 - mean_u) ** 2 / theta
    gain, odds = k * (mean_log - xi), np.maximum(1 / xi - 1, 0)
    gain_slope, odds_slope = k * (mean_u / theta - xi_slope), -xi_slope / xi**2
    return xi, gain * odds**2 - 1, gain_slope * odds**2 + 2 * gain * odds * odds_slope


def _positive_fit(excesses: Floats, unpenalised: Floats) -> tuple[Floats, Floats]:
    """The xi and scale of each row, with theta between 0 and its ``unpenalised`` value.

    Newton's method starts there, and gives way to bisection when it leaves the bracket.
    """
    theta, high = unpenalised.copy(), unpenalised.copy()
    low, xi, scale = np.zeros((3, len(theta)))
    rows = np.arange(len(theta))
    for _ in range(MOST_STEPS):
        now = theta[rows]
        xi[rows], value, slope = _equation(excesses[rows], now)
        scale[rows] = xi[rows] / now
        low[rows] = np.where(value > 0, now, low[rows])
        high[rows] = np.where(value > 0, high[rows], now)
        newton = now - value / slope
        is_inside = (low[rows] <= newton) & (newton <= high[rows]) & (newton > 0)
        theta[rows] = np.where(is_inside, newton, (low[rows] + high[rows]) / 2)
        rows = rows[np.abs(theta[rows] - now) > TOLERANCE * now]
        if not rows.size:
            break
    return xi, scale


def penalised_fit(tail: Tail, ks: Ints) -> tuple[Floats, Floats]:
    """The index and the scale, with a column for each k and a row for each sample of a batch.

    It is the maximum likelihood fit where that has xi <= 0, and NaN where that is: for ties, or
    excesses that end abruptly. Otherwise it is the maximum to which the penalty moves that fit.
    """
    values = np.atleast_2d(tail.values)
    unpenalised = solve_levels(tail, ks, None)[0].reshape(len(values), len(ks), 3)
    xi, theta, scale = np.moveaxis(unpenalised, -1, 0)
    for j, k in enumerate(ks):
        if not (rows := np.flatnonzero(xi[:, j] > 0)).size:
            continue
        excesses = values[rows, :k] - values[rows, k, None]
        mean = excesses.mean(axis=1)
        excesses /= mean[:, None]
        # The penalty has a corner at xi = 0. The fit stays in it, as an exponential law, unless
        # the log-likelihood rises from there with a slope above 1.
        xi[rows, j], scale[rows, j] = 0, mean
        rises = np.vecdot(excesses, excesses) / 2 - k > 1
        rows, mean = rows[rises], mean[rises]
        with np.errstate(all="ignore"):
            xi[rows, j], relative = _positive_fit(excesses[rises], theta[rows, j] * mean)
        scale[rows, j] = relative * mean
    return (xi, scale) if tail.is_batch else (xi[0], scale[0])
