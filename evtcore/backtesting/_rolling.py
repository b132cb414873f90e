"""Forecast each value from a window of the values before it."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import EvtWarning, Floats, InputWarning, choice, integer, var_probability, warn
from evtcore._docstrings import shared
from evtcore._guards.random_walk import PRICES, like_prices
from evtcore.backtesting._garch import (
    LONGEST_RUN,
    SHORTEST_WINDOW,
    NoFilter,
    fit_garch,
    stands_still,
)
from evtcore.backtesting._pairing import in_time_order
from evtcore.fit import Fit, fit


def _filtered(
    series: pd.Series, window: int, step: int, measure: Callable[[Floats], float]
) -> Floats:
    """The two-step forecasts: the mean, plus the volatility times the residuals' ``measure``."""
    if window < SHORTEST_WINDOW:
        raise ValueError(
            f"window={window} is too short to fit a volatility filter: give it {SHORTEST_WINDOW} "
            "values or more, and 1000 if you can, or pass volatility=None"
        )
    values, ends = series.to_numpy(), range(window, len(series), step)
    forecasts = []
    unfiltered: dict[str, list[Hashable]] = defaultdict(list)
    for end in ends:
        past, span = values[end - window : end], values[end - window : end + step]
        try:
            garch = fit_garch(past)
        except NoFilter as cause:
            unfiltered[str(cause)].append(series.index[end])
            mean, volatility = 0.0, np.ones(len(span))
        else:
            mean, volatility = garch.mean, garch.volatility(span)
        forecasts.append(mean + volatility[window:] * measure((past - mean) / volatility[:window]))
    for reason, days in unfiltered.items():
        warn(
            f"{len(days)} of the {len(ends)} refits (the first at {days[0]}, the last at "
            f"{days[-1]}) have no filter, and forecast as volatility=None does: {reason}",
            EvtWarning,
        )
    if stands_still(values[window - LONGEST_RUN :]):
        warn(
            f"x stands still for more than {LONGEST_RUN} values in a row. The filter takes that "
            "for calm, so the forecasts just after it may be far too low. Drop the days on which "
            "nothing was traded",
            InputWarning,
        )
    return np.concatenate(forecasts)


def _rolling(
    question: Callable[[Fit, float], float],
    x: ArrayLike,
    prob: float,
    window: int,
    step: int,
    volatility: str | None,
    select: str,
    rng: int,
) -> pd.Series:
    """The answer to a ``question`` about each value after the first window."""
    prob = var_probability(prob)
    if volatility is not None:
        choice("volatility, if not None,", volatility, ["garch"])
    series = in_time_order(x)
    window, step = integer("window", window, 1), integer("step", step, 1)
    if len(series) <= window:
        raise ValueError(f"window={window} leaves nothing to forecast among {len(series)} values")
    values = series.to_numpy()
    if like_prices(values):
        warn(PRICES, InputWarning)

    def measure(sample: Floats) -> float:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EvtWarning)
            return question(fit(sample, select=select, rng=rng), prob)

    if volatility is None:
        answers = [measure(values[end - window : end]) for end in range(window, len(values), step)]
        forecasts = np.repeat(answers, step)[: len(values) - window]
    else:
        forecasts = _filtered(series, window, step, measure)
    return pd.Series(forecasts, series.index[window:])


@shared
def rolling_value_at_risk(
    x: ArrayLike,
    prob: float,
    *,
    window: int,
    step: int = 20,
    volatility: str | None = None,
    select: str = "auto",
    rng: int = 0,
) -> pd.Series:
    """The VaR of each value from the ``window`` values before it, refitted every ``step`` values.

    The result starts after the first window. The fits' warnings are not repeated.

    x is one column, oldest first. If its index holds times (timestamps, periods, dates, dates as
    text, or numbers such as 20240131), rows that are out of order are sorted, and so is the result.
    Rows with one timestamp count as successive. Other numbers, even years, may be row numbers,
    and never reorder the rows.

    With ``volatility="garch"`` this is the two-step method of McNeil and Frey (2000). Each refit
    writes the window as x = mean + volatility * residual, and fits the tail of the residuals. The
    VaR is mean + volatility * their VaR. The volatility takes in each new value, so the VaR moves
    daily whatever the ``step``. It needs the extra ``garch``, and a window of at least 250.

    The filter departs from their GARCH(1, 1). It is the GJR form of Glosten et al. (1993), in which
    rises and falls have their own weights, so x and -x have the same volatility. Its mean is
    constant. It is fitted by Student's likelihood, which one wild value sways less than the
    normal. No filter foresees a jump out of calm, such as the end of a currency's peg.

    Parameters
    ----------
    x : array_like
        One column with no NaN. For returns, pass minus the returns to forecast losses.
    $prob
    window : int
        How many past values each fit uses.
    step : int, default 20
        How many values are forecast from each fit.
    volatility : {None, "garch"}, optional
        The filter; none by default.
    select : str, default "auto"
        The rule that chooses k, as in :func:`fit`.
    rng : int, default 0
        Seed of the rules that draw random numbers. Every refit starts from it.

    Returns
    -------
    pandas.Series
        The VaR of each value after the first window, in the unit of x and with its index.

    Warns
    -----
    InputWarning
        If the rows had to be reordered or may need it, ``prob`` is above a half, x looks like
        prices, or x is filtered and stands still for more than 20 values.
    EvtWarning
        If a window has no filter, because the search did not converge or too many values are
        equal. The forecasts from that window are those of ``volatility=None``.

    See Also
    --------
    backtest : Tests these forecasts.

    References
    ----------
    $[mcneil-frey]

    Glosten et al. (1993). On the relation between the expected value and the volatility of the
    nominal excess return on stocks. *Journal of Finance* 48, 1779-1801.

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Student(3).sample(1200, rng=1)
    >>> len(ev.rolling_value_at_risk(x, 0.01, window=1000, step=100))
    200
    >>> x = ev.datasets.log_returns("USD")["2004":"2008"]
    >>> var = ev.rolling_value_at_risk(x, 0.01, window=1000, step=250, volatility="garch")
    >>> round(float(var["2008-12-22"] / var["2008-08-01"]))
    3
    """
    return _rolling(Fit.value_at_risk, x, prob, window, step, volatility, select, rng)


@shared
def rolling_expected_shortfall(
    x: ArrayLike,
    prob: float,
    *,
    window: int,
    step: int = 20,
    volatility: str | None = None,
    select: str = "auto",
    rng: int = 0,
) -> pd.Series:
    """The mean of each value, should it exceed its :func:`rolling_value_at_risk`.

    The options, the order of the rows and the warnings are those of that function. Give both the
    same options, and they answer from the same fits.

    Parameters
    ----------
    x : array_like
        One column with no NaN. For returns, pass minus the returns to forecast losses.
    $prob
    window : int
        How many past values each fit uses.
    step : int, default 20
        How many values are forecast from each fit.
    volatility : {None, "garch"}, optional
        The filter; none by default.
    select : str, default "auto"
        The rule that chooses k, as in :func:`fit`.
    rng : int, default 0
        Seed of the rules that draw random numbers. Every refit starts from it.

    Returns
    -------
    pandas.Series
        The expected shortfall of each value after the first window, in the unit of x and with its
        index.

    Warns
    -----
    EvtWarning
        Also if a fitted tail has no mean. The forecasts from it are infinite.

    See Also
    --------
    backtest_shortfall : Tests these forecasts.

    References
    ----------
    $[mcneil-frey]

    Examples
    --------
    >>> import evtcore as ev
    >>> x = ev.models.Student(3).sample(1200, rng=1)
    >>> shortfall = ev.rolling_expected_shortfall(x, 0.01, window=1000, step=100)
    >>> bool((shortfall > ev.rolling_value_at_risk(x, 0.01, window=1000, step=100)).all())
    True
    """
    forecasts = _rolling(Fit.expected_shortfall, x, prob, window, step, volatility, select, rng)
    if len(days := forecasts.index[np.isinf(forecasts)]):
        warn(
            f"{len(days)} of the {len(forecasts)} forecasts are infinite, the first at {days[0]}: "
            "the tail fitted there has xi >= 1, and so no mean. Use the VaR, or a longer window",
            EvtWarning,
        )
    return forecasts
