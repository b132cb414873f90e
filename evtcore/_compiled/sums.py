"""Running sums over a block of Monte Carlo runs, each in one loop where NumPy needs several."""

import numpy as np

from evtcore._checks import Floats, Ints
from evtcore._compiled.jit import kernel

_summing = kernel("reassoc", "contract")


@kernel()
def mean_excess(terms: Floats, a: Floats, b: Floats, size: Ints) -> Floats:
    """:func:`evtcore.estimators.moments.mean_excess`, with an a and a b for each row."""
    runs, width = terms.shape
    out = np.empty((runs, width - 1))
    ranks = np.arange(1.0, width)
    for run in range(runs):
        path, row, following, total = out[run], terms[run], terms[run, 1:], 0.0
        a_run, b_run = a[run], b[run]
        for i in range(width - 1):
            total += row[i]
            path[i] = total
        for i in range(width - 1):
            path[i] = (path[i] - ranks[i] * following[i]) / (a_run * ranks[i] + b_run * path[i])
        path[max(size[run] - 1, 0) :] = np.nan
    return out


@_summing
def excess_sums(logs: Floats, k: Ints) -> Floats:
    """The sums of the squares and of the cubes of each row's top k log-excesses."""
    out = np.empty((2, len(logs), 1))
    for run in range(len(logs)):
        row, count = logs[run], k[run, 0]
        threshold, squares, cubes = row[count], 0.0, 0.0
        for i in range(count):
            excess = row[i] - threshold
            squares += excess * excess
            cubes += excess * excess * excess
        out[0, run, 0], out[1, run, 0] = squares, cubes
    return out


@_summing
def spacing_sums(logs: Floats, ranks: Floats, weights: Floats, k: Ints) -> Floats:
    """The sums of w, w U and w^2 U over each row's first k scaled log-spacings U."""
    out = np.empty((3, len(logs), 1))
    for run in range(len(logs)):
        upper, lower, w = logs[run], logs[run, 1:], weights[run]
        plain = once = twice = 0.0
        for i in range(k[run, 0]):
            term = w[i] * (upper[i] - lower[i]) * ranks[i]
            plain += w[i]
            once += term
            twice += term * w[i]
        out[0, run, 0], out[1, run, 0], out[2, run, 0] = plain, once, twice
    return out
