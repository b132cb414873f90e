"""Check a value-at-risk against what happened afterwards."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc, chdtrc, rel_entr

from evtcore._checks import Floats, InputWarning, var_probability, warn
from evtcore._docstrings import shared
from evtcore._guards.random_walk import PRICES, like_prices
from evtcore.backtesting._pairing import paired

OTHER_UNIT = 20  # no error of estimation moves a VaR so many times; per cent moves it 100 times


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """The exceedances of a VaR, and two likelihood-ratio tests with a chi-squared limit.

    Attributes
    ----------
    n, exceedances : int
        The number of values, and of those above the VaR.
    expected : float
        n times the probability.
    coverage_pvalue : float
        The test of Kupiec (1995), against a rate of exceedance other than the stated one.
    independence_pvalue : float
        That of Christoffersen (1998), against a rate that differs on the day after an exceedance.

    References
    ----------
    Kupiec (1995). Techniques for verifying the accuracy of risk measurement models. *Journal of
    Derivatives* 3, 73-84.

    Christoffersen (1998). Evaluating interval forecasts. *International Economic Review* 39,
    841-862.

    Examples
    --------
    >>> import evtcore as ev
    >>> result = ev.backtest(range(1000), 989.5, 0.01)  # ten exceedances, all in a row
    >>> round(result.coverage_pvalue, 3), round(result.independence_pvalue, 3)
    (1.0, 0.0)
    """

    n: int
    exceedances: int
    expected: float
    coverage_pvalue: float
    independence_pvalue: float


def _mismatch(values: Floats, limits: Floats, prob: float) -> str | None:
    """Why the VaR cannot be meant for these values, if it is wrong by more than any model is."""
    n, count, typical = len(values), int(np.sum(values > limits)), float(np.median(limits))
    seen = max(prob, 5 / n)  # the smallest probability of which the sample has a quantile
    too_many = count > 0 and bdtrc(count - 1, n, prob) < 1e-6
    exceeded = f"{count} of {n} values exceed the VaR, where {n * prob:.3g} should"
    if too_many and (count / n > (1 + prob) / 2 or (typical < 0 and count / n > 0.25 + prob)):
        if typical < 0:
            return (
                f"{exceeded}, and the VaR is negative: its sign looks wrong. Here a VaR is a loss "
                "that x rarely exceeds. For a low quantile of returns, pass minus the returns and "
                "minus the VaR"
            )
        return (
            f"{exceeded}: check the sign and the unit of both. Here a VaR is a value that x "
            "rarely exceeds. For a floor that x rarely falls below, pass minus both"
        )
    if seen > 0.25 or typical <= 0:
        return None
    high, size = np.quantile(values, 1 - seen), np.quantile(np.abs(values), 1 - seen)
    too_low = too_many and high > OTHER_UNIT * typical
    # Beyond the sample, allow the growth of a tail with xi = 1/2.
    if too_low or typical > OTHER_UNIT * size * (seen / prob) ** 0.5 > 0:
        return (
            f"{exceeded}, and the VaR is about {typical:.3g} while large values are about "
            f"{size:.3g}: they may be in different units, such as per cent and fractions. Give "
            "both in one unit"
        )
    return None


def warn_of_slips(values: Floats, limits: Floats, prob: float) -> None:
    """Warn if the values look like prices, or the VaR seems to have the wrong sign or unit."""
    if like_prices(values):
        warn(PRICES, InputWarning)
    elif prob <= 0.5 and (message := _mismatch(values, limits, prob)):
        warn(message, InputWarning)


@shared
def backtest(x: ArrayLike, value_at_risk: ArrayLike, prob: float) -> Backtest:
    """Count how often x exceeds the VaR, which is one number or one for each value.

    For returns, pass minus the returns, and a positive VaR. If both are Series or one-column
    DataFrames, they are matched by index, over the days of the VaR; otherwise by position. The
    rows are put in time order as in :func:`rolling_value_at_risk`.

    Parameters
    ----------
    x : array_like
        One column of two or more values, with no NaN.
    value_at_risk : float or array_like
        The VaR, in the unit of x. A value equal to it is no exceedance.
    $prob

    Returns
    -------
    Backtest
        The counts, and the p-values of the tests of coverage and independence.

    Warns
    -----
    InputWarning
        If the rows had to be reordered, ``prob`` is above a half, x looks like prices, or the VaR
        seems to have the wrong sign or unit.

    References
    ----------
    Kupiec (1995). Techniques for verifying the accuracy of risk measurement models. *Journal of
    Derivatives* 3, 73-84.

    Christoffersen (1998). Evaluating interval forecasts. *International Economic Review* 39,
    841-862.

    Examples
    --------
    >>> import evtcore as ev
    >>> result = ev.backtest(range(1000), 979.5, 0.01)
    >>> result.exceedances, result.expected, round(result.coverage_pvalue, 3)
    (20, 10.0, 0.005)
    """
    prob = var_probability(prob)
    values, limits = paired(x, value_at_risk)
    warn_of_slips(values, limits, prob)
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
