"""Check a value-at-risk against what happened afterwards."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, rel_entr

from evtcore._checks import EvtWarning, doubt_exceedance, exceedance, integer
from evtcore.fit import fit

__all__ = ["Backtest", "backtest", "rolling_value_at_risk"]


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """The exceedances of a VaR, and two likelihood-ratio tests with a chi-squared limit.

    Attributes
    ----------
    n, exceedances, expected
        The number of values, of those above the VaR, and n times the probability.
    coverage_pvalue : float
        Against a rate of exceedance other than the stated one.
    independence_pvalue : float
        Against a rate that differs on the day after an exceedance.
    """

    n: int
    exceedances: int
    expected: float
    coverage_pvalue: float
    independence_pvalue: float


def backtest(x: ArrayLike, value_at_risk: ArrayLike, prob: float) -> Backtest:
    """Count how often x exceeds the VaR, which is one number or one for each value.

    Examples
    --------
    >>> result = backtest(range(1000), 979.5, 0.01)
    >>> result.exceedances, result.expected, round(result.coverage_pvalue, 3)
    (20, 10.0, 0.005)
    """
    prob = doubt_exceedance(exceedance("prob", prob))
    if isinstance(x, pd.Series) and isinstance(value_at_risk, pd.Series):
        x = x.reindex(value_at_risk.index)
    values, limits = np.asarray(x, dtype=float), np.asarray(value_at_risk, dtype=float)
    if values.ndim != 1 or len(values) < 2 or limits.shape not in ((), values.shape):
        raise ValueError("x must be one column of two or more values, with one VaR or one for each")
    if np.isnan(values).any() or np.isnan(limits).any():
        raise ValueError("a value or its VaR is missing (NaN); drop those days from both")
    hits = values > limits
    n, count = len(hits), int(hits.sum())
    moves = np.bincount(2 * hits[:-1] + hits[1:], minlength=4).reshape(2, 2)
    statistics = (
        rel_entr([count, n - count], [n * prob, n * (1 - prob)]),
        rel_entr(moves, np.outer(moves.sum(axis=1), moves.sum(axis=0)) / (n - 1)),
    )
    coverage, independence = (float(chdtrc(1, max(2 * terms.sum(), 0))) for terms in statistics)
    return Backtest(
        n=n,
        exceedances=count,
        expected=n * prob,
        coverage_pvalue=coverage,
        independence_pvalue=independence,
    )


def rolling_value_at_risk(
    x: ArrayLike, prob: float, *, window: int, step: int = 20, select: str = "auto", rng: int = 0
) -> pd.Series:
    """The VaR of each value from the ``window`` values before it, refitted every ``step`` values.

    The result starts after the first window. The fits' warnings are not repeated.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Student(3).sample(1200, rng=1)
    >>> len(rolling_value_at_risk(x, 0.01, window=1000, step=100))
    200
    """
    prob = doubt_exceedance(exceedance("prob", prob))
    series = pd.Series(x)
    window, step = integer("window", window, 1), integer("step", step, 1)
    if len(series) <= window:
        raise ValueError(f"window={window} leaves nothing to forecast among {len(series)} values")
    if series.isna().any():
        raise ValueError("the data hold missing (NaN) values; drop those days first")
    limits = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EvtWarning)
        for end in range(window, len(series), step):
            limits.append(
                fit(series.iloc[end - window : end], select=select, rng=rng).value_at_risk(prob)
            )
    return pd.Series(np.repeat(limits, step)[: len(series) - window], series.index[window:])
