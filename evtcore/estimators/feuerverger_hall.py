"""The joint estimator of (rho, beta) of Feuerverger and Hall (1999).

For a fixed rho the criterion is convex in beta, so Newton's method finds its one minimum. What
remains is a function of rho alone, with a known slope. Its slope is scanned on a grid, every
local minimum is refined, and the lowest is kept if it beats both ends of the range.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from evtcore._checks import Floats, Ints, negative
from evtcore._docstrings import shared
from evtcore.estimators._progress import with_progress
from evtcore.estimators._undefined import record
from evtcore.sample import Sample, Tail, as_sample

RHO_RANGE = (-10.0, -0.05)
REASONS = ("", "too few distinct values", "no finite beta", "minimum at the end of the rho range")
_GRID_RATIO = 1.3


def _solve_at(u: Floats, grid: Floats, b: Floats) -> tuple[float, float, int]:
    """Return rho, b and an index into REASONS, for the scaled log-spacings of one k.

    ``b`` holds starting values on the grid, and is updated to serve the next k.
    """
    from evtcore._compiled.criterion import profile

    k = len(u)
    if np.count_nonzero(u) < 4:
        return np.nan, np.nan, 1
    log_rank = np.log(np.arange(1, k + 1) / k)
    if not (u[0] and u[-1]):  # ties: a minimum needs spacings on both sides of the mean weight
        w = np.exp(-grid[:, None] * log_rank)
        outer = w[:, np.flatnonzero(u)[[0, -1]]] - w.mean(axis=1, keepdims=True)
        if np.any(outer[:, 0] * outer[:, 1] >= 0):
            return np.nan, np.nan, 2
    b[:], value, slope = profile(log_rank, u, grid, b)
    best, solution = min(value[0], value[-1]), (np.nan, np.nan, 3)
    known = {rho: row for rho, *row in zip(grid.tolist(), b, value, slope, strict=True)}

    def at(rho: float) -> list[float]:
        if rho not in known:
            near = sorted(sorted(known, key=lambda other: abs(other - rho))[:2])
            start = np.interp([rho], near, [known[other][0] for other in near])
            known[rho] = [v.item() for v in profile(log_rank, u, np.array([rho]), start)]
        return known[rho]

    for j in np.flatnonzero((slope[:-1] < 0) & (slope[1:] >= 0)):
        rho = brentq(lambda r: at(r)[2], grid[j], grid[j + 1], xtol=1e-8)
        scale, criterion, _ = at(rho)
        if criterion < best:
            best, solution = criterion, (rho, scale, 0)
    return solution


def fh_solve(tail: Tail, ks: Ints, span: tuple[float, float]) -> tuple[Floats, Floats, Ints]:
    """Return rho, beta and the reason's index at each k, which may differ between samples."""
    nodes = max(int(np.log(span[0] / span[1]) / np.log(_GRID_RATIO)) + 2, 8)
    grid = np.geomspace(*span, nodes)
    ks, size = np.broadcast_arrays(ks, tail.size)
    rho, scale = np.full(ks.shape, np.nan), np.full(ks.shape, np.nan)
    reason = np.ones(ks.shape, dtype=np.int64)
    start = np.zeros(nodes)
    order = list(np.ndindex(ks.shape))
    for position in with_progress(tail, ks.ravel(), "Feuerverger-Hall"):
        cell = order[position]
        if cell[-1] == 0 or not np.abs(start).max() < 20:
            start[:] = 0
        if ks[cell] < size[cell]:
            u = tail.spacings[cell[:-1]][: ks[cell]]
            rho[cell], scale[cell], reason[cell] = _solve_at(u, grid, start)
    record(tail, ks, reason, REASONS)
    return rho, scale * (ks / size) ** rho, reason


@shared
def feuerverger_hall(
    x: ArrayLike | Sample,
    *,
    rho_range: tuple[float, float] = RHO_RANGE,
    q: float | None = None,
    k: ArrayLike | None = None,
) -> pd.DataFrame:
    r"""Estimate rho and beta jointly, by the likelihood of Feuerverger and Hall (1999).

    With the scaled log-spacings :math:`V_i` and :math:`w_i = (i/m)^{-\rho}`, the estimates are the
    global minimum of :math:`\ln \overline{e^{-\beta w} V} + \beta \bar w` for rho inside
    ``rho_range``, where a bar is the mean over :math:`i \le k`. This is equation (9) of Caeiro and
    Gomes (2013). Each k costs O(k), so give ``k`` for a long series.

    Parameters
    ----------
    $x
    rho_range : (float, float), default (-10, -0.05)
        The lowest and the highest rho to search, both between -50 and -0.001.
    $q
    k : int or sequence of int, optional
        The numbers of top order statistics at which to estimate; all by default.

    Returns
    -------
    pandas.DataFrame
        Indexed by k, with columns ``rho``, ``beta`` and ``reason``. Where there is no interior
        minimum the estimates are NaN and ``reason`` says why; elsewhere it is empty.

    References
    ----------
    Feuerverger and Hall (1999). Estimating a tail exponent by modelling departure from a Pareto
    distribution. *Annals of Statistics* 27, 760-781.

    $[rho-comparison]

    Examples
    --------
    >>> import evtcore as ev
    >>> table = ev.feuerverger_hall(ev.models.Burr(0.5, -1).sample(5000, rng=1), k=[2, 2000])
    >>> table.rho.round(1).tolist(), table.reason.tolist()
    ([nan, -0.7], ['too few distinct values', ''])
    """
    span = [negative("each end of rho_range", end) for end in np.ravel(rho_range)]
    if len(span) != 2 or not -50 <= span[0] < span[1] <= -1e-3:
        raise ValueError(f"rho_range must be (low, high) within [-50, -0.001], got {rho_range!r}")
    tail = as_sample(x).tail(q)
    ks = tail.levels(k)
    with np.errstate(all="ignore"):
        rho, beta, reason = fh_solve(tail, ks, (span[0], span[1]))
    columns = {"rho": rho, "beta": beta, "reason": np.array(REASONS)[reason]}
    return pd.DataFrame(columns, index=pd.Index(ks, name="k"))
