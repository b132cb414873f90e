"""Checks of scalar arguments, the warning classes and the array types shared by the package."""

import math
import os
import sys
import warnings
from collections.abc import Collection
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class EvtWarning(UserWarning):
    """Base class of every warning that evtcore issues.

    Filter it to silence them all, or to turn them into errors.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=ev.EvtWarning):
    ...     path = ev.hill([1, 2, 4, 8, None])
    >>> len(path)
    3
    """


class MissingValueWarning(EvtWarning):
    """Missing values were dropped.

    The message counts them. NaN, None, ``pandas.NA`` and masked entries are all missing.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.hill([1, 2, 4, 8, None])
    >>> [each.category.__name__ for each in caught]
    ['MissingValueWarning']
    """


class InputWarning(EvtWarning):
    """The data or an argument may not be what was meant; the message names the likely intent.

    The causes include ``prob=0.99`` for a 99% VaR, ``ci(0.05)`` for a 95% interval, prices in place
    of returns, a code for missing values among the data, and a backtest's VaR with the wrong sign
    or unit.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.value_at_risk([1, 2, 4, 8], prob=0.99)
    >>> [each.category.__name__ for each in caught]
    ['InputWarning']
    """


class LightTailWarning(EvtWarning):
    """The tail is probably light or bounded.

    The default rule's model gives a power law a probability below 15%, from a half before any data.
    An index that assumes one then means little. The default rule's VaR allows for such tails; that
    of a rule which extrapolates its index is likely to be too high beyond the data. Such a rule
    does not warn of a tail that is plainly heavier than an exponential one.

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as ev
    >>> import warnings
    >>> x = np.random.default_rng(1).uniform(size=2000)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.fit(x)
    >>> [each.category.__name__ for each in caught]
    ['LightTailWarning']
    """


class TiesWarning(EvtWarning):
    """Repeated values dominate the tail.

    Either many values are tied at what looks like a cap, or the data are so coarse that the
    estimate depends on how they were rounded. If a cap only hides larger values, mark those as
    ``censored`` in :func:`fit`.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> x = ev.models.Pareto(0.5).sample(2000, rng=1).clip(max=10)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.fit(x)
    >>> [each.category.__name__ for each in caught]
    ['TiesWarning']
    """


class BendWarning(EvtWarning):
    """The largest values bend away from the fitted power law.

    A VaR beyond the data may then be too high or too low; the message says how the tail bends.

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as ev
    >>> import warnings
    >>> u = np.random.default_rng(1).uniform(size=20_000)
    >>> x = np.maximum(u**-0.25, 0.05 / u)  # far heavier in its top 2%
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.fit(x)
    >>> [each.category.__name__ for each in caught]
    ['BendWarning']
    """


class ClusteringWarning(EvtWarning):
    """Extremes follow each other more closely than independent ones would.

    The VaR is then a long-run one, the intervals are widened by :attr:`Fit.inflation` under every
    rule but "stability", and return levels come from their peaks. If sorting or a trend seems to
    be the cause, nothing is widened, and the message says how ``dependence`` overrules that guess.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> x = ev.models.Pareto(0.5).sample(2000, rng=1)
    >>> x[1200:1600] *= 4  # a stormy spell
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.fit(x)
    >>> [each.category.__name__ for each in caught]
    ['ClusteringWarning']
    """


class CensoringWarning(EvtWarning):
    """Censoring hides most of the largest values.

    Answers beyond the largest uncensored value then assume that the tail goes on as it does below,
    which the data cannot confirm.

    Examples
    --------
    >>> import evtcore as ev
    >>> import warnings
    >>> claims = ev.models.Pareto(0.5).sample(2000, rng=1)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = ev.fit(claims.clip(max=4), censored=claims > 4)
    >>> [each.category.__name__ for each in caught]
    ['CensoringWarning']
    """


class SelectionWarning(EvtWarning):
    """The rule that chooses k did not behave as its theory assumes.

    The double bootstrap issues it if the smaller resamples chose the larger k in every attempt. Its
    k is then unreliable.

    Examples
    --------
    This fit would raise the warning as an error, had it any cause to:

    >>> import evtcore as ev
    >>> import warnings
    >>> x = ev.models.Frechet(0.5).sample(1000, rng=1)
    >>> with warnings.catch_warnings(action="error", category=ev.SelectionWarning):
    ...     fit = ev.fit(x, select="bootstrap", rng=1)
    >>> fit.select
    'bootstrap'
    """


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the first caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame, depth = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=depth)


def real(name: str, value: object) -> float:
    """Return ``value`` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, got {value!r}")
    # A float32 goes through its decimal form, so that 0.29 stays 0.29.
    return float(str(value)) if isinstance(value, np.floating) else float(value)


def positive(name: str, value: object) -> float:
    """Return ``value`` as a float above zero."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, got {value!r}")
    return number


def negative(name: str, value: object) -> float:
    """Return ``value`` as a float below zero."""
    number = real(name, value)
    if number >= 0:
        raise ValueError(f"{name} must be negative, got {value!r}")
    return number


def probability(name: str, value: object, way_out: str = "") -> float:
    """Return ``value`` as a float strictly between 0 and 1."""
    number = real(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, got {value!r}{way_out}")
    return number


def port_quantile(value: object) -> float | None:
    """Return the PORT quantile ``q``, which is None for no PORT."""
    q = None if value is None else real("q", value)
    if q is not None and not 0 <= q < 1:
        raise ValueError(f"q must satisfy 0 <= q < 1, or be None for no PORT, got {q}")
    return q


def _plain(number: Decimal) -> str:
    """Twelve digits, which leave out the noise of a computed value such as 1 - 0.07."""
    return f"{float(number):.12g}"


def tail_probability(name: str, value: object) -> float:
    """Return the probability of exceeding a VaR; refuse a percentage or a return period."""
    number, way_out = real(name, value), ""
    if number >= 1:
        given = Decimal(repr(number))
        if number >= 100:
            meant, prob = f"once in {_plain(given)} values", 1 / given
        elif number > 50:
            meant, prob = f"a {_plain(given)}% VaR", 1 - given / 100
        else:
            meant, prob = f"{_plain(given)}%", given / 100
        way_out = (
            "; it is the chance of exceeding the VaR, not a percentage or a period: "
            f"for {meant}, pass {_plain(prob)}"
        )
    return probability(name, value, way_out)


def warn_if_confidence(prob: float) -> float:
    """Warn if a checked ``prob`` looks like a confidence level, and return it."""
    if prob > 0.5:
        given = Decimal(repr(prob))
        warn(
            f"a probability of {_plain(given)} asks for the value that {_plain(100 * given)}% of "
            "the data exceed, which is not in the upper tail. It is the chance of exceeding the "
            f"VaR, not a confidence: for a {_plain(100 * given)}% VaR, pass "
            f"{_plain(1 - given)}",
            InputWarning,
        )
    return prob


def var_probability(value: object) -> float:
    """Check the ``prob`` of a VaR, and warn if it looks like a confidence level."""
    return warn_if_confidence(tail_probability("prob", value))


def confidence(name: str, value: object) -> float:
    """Return a confidence level; refuse a percentage, and warn of a significance level."""
    given, way_out = Decimal(repr(real(name, value))), ""
    if 1 < given < 100:
        meant = max(given, 100 - given)
        way_out = (
            f"; it is not a percentage: for a {_plain(meant)}% interval, pass {_plain(meant / 100)}"
        )
    level = probability(name, value, way_out)
    if level < 0.5:
        warn(
            f"{name}={_plain(given)} asks for a narrow interval, right only {_plain(100 * given)}% "
            "of the time. It is the confidence, not the chance of missing the truth: for a "
            f"{_plain(100 - 100 * given)}% interval, pass {_plain(1 - given)}",
            InputWarning,
        )
    return level


def integer(name: str, value: object, minimum: int) -> int:
    """Return ``value`` as an int of at least ``minimum``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}, got {value!r}")
    return int(value)


def floor_nq(n: int, q: float) -> int:
    """Return floor(nq), taking a product within rounding error of an integer as that integer."""
    product = n * q
    nearest = round(product)
    exact = abs(product - nearest) <= 4 * sys.float_info.epsilon * product
    return min(nearest if exact else math.floor(product), n - 1)


def require_scores(cells: "pd.DataFrame", whose: str = "these cells") -> None:
    """Refuse cells that have no verdicts, which could only be shown wrongly."""
    if "reconstructed_agrees" not in cells:
        raise ValueError(f"{whose} lack the scores; run evtcore reproduce")
    if cells["reconstructed_agrees"].isna().any():
        raise ValueError(f"{whose} have no scores, which need two replicates")


def choice(name: str, value: object, options: Collection[str]) -> None:
    """Refuse a ``value`` that is not among ``options``."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
