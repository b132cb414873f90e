"""The European Central Bank's daily euro reference rates, and the papers' printed numbers."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from evtcore._checks import choice

__all__ = ["CURRENCIES", "exchange_rates", "log_returns", "published", "published_table"]

CURRENCIES = ("USD", "GBP", "JPY", "CHF")


def data_path(name: str) -> Path:
    """Locate a data file: inside an installed package, or in data/ of a checkout."""
    package = Path(__file__).parent
    return (package / "_data" if (package / "_data").is_dir() else package.parent / "data") / name


def exchange_rates(*, start: str | None = None, end: str | None = None) -> pd.DataFrame:
    """Units of each currency for one euro, by date, from ``start`` to ``end`` inclusive.

    Source: European Central Bank.

    Parameters
    ----------
    start, end : str, optional
        The first and the last date, such as "2005-11-16"; by default those of the data.

    Returns
    -------
    pandas.DataFrame
        A row for each day with a rate, and the columns USD, GBP, JPY and CHF.

    Examples
    --------
    >>> import evtcore as ev
    >>> ev.datasets.exchange_rates(end="1999-01-04").iloc[0].to_dict()
    {'USD': 1.1789, 'GBP': 0.7111, 'JPY': 133.73, 'CHF': 1.6168}
    """
    rates = pd.read_csv(data_path("ecb_rates.csv"), index_col="Date", parse_dates=True)
    try:
        period = rates.loc[start:end]
    except (TypeError, KeyError, ValueError):
        raise ValueError(
            f"start and end must be dates like '2005-11-16': {start!r}, {end!r}"
        ) from None
    if period.empty:
        first, last = rates.index[[0, -1]].date
        raise ValueError(f"no rates from {start} to {end}; the data run from {first} to {last}")
    return period


def log_returns(currency: str, *, start: str | None = None, end: str | None = None) -> pd.Series:
    """Daily log-returns of the euro against a currency, each dated by its later day.

    Only rates inside the period are used, so there is one return fewer than rates.

    Parameters
    ----------
    currency : {"USD", "GBP", "JPY", "CHF"}
        The currency in which the euro is priced.
    start, end : str, optional
        The first and the last date of the rates, such as "2005-11-16"; by default those of the
        data.

    Returns
    -------
    pandas.Series
        ln(rate / rate of the day before), as a fraction and not in per cent, indexed by date. It is
        positive when the euro rises.

    Examples
    --------
    >>> import evtcore as ev
    >>> len(ev.datasets.log_returns("USD", start="1999-01-04", end="2005-11-16"))
    1762
    """
    choice("currency", currency, CURRENCIES)
    rates = exchange_rates(start=start, end=end)[currency]
    if len(rates) < 2:
        raise ValueError(f"a return needs two rates, and there is one from {start} to {end}")
    return np.log(rates / rates.shift()).iloc[1:]


def published(paper: str | None = None) -> pd.DataFrame:
    """The numbers printed in the papers. ``value`` is text, which keeps the printed digits.

    Parameters
    ----------
    paper : str, optional
        One of the :ref:`identifiers <paper-identifiers>`, but for "rho-comparison", which prints
        no numbers; all the papers by default.

    Returns
    -------
    pandas.DataFrame
        A row for each number. The :doc:`data page </chapters/data>` describes the columns.

    Examples
    --------
    >>> import evtcore as ev
    >>> len(ev.datasets.published()), len(ev.datasets.published("port-mvrb"))
    (1038, 58)
    """
    table = pd.read_csv(data_path("published.csv"), dtype={"table": str, "value": str})
    if paper is None:
        return table
    choice("paper", paper, list(table["paper"].unique()))
    return table[table["paper"] == paper].reset_index(drop=True)


def label(estimator: str, q: float | None) -> str:
    """The papers' name for an estimator and its PORT quantile, as in ``H|0.25``."""
    return estimator if q is None or math.isnan(q) else f"{estimator}|{q:g}"


def published_table(paper: str) -> pd.DataFrame:
    """A paper's printed numbers, laid out to be joined to the results of :func:`~evtcore.compare`.

    Parameters
    ----------
    paper : str
        As for :func:`published`.

    Returns
    -------
    pandas.DataFrame
        Indexed by (model, n, estimator), where a PORT version is named like ``H|0.25``. Each
        statistic has a column, such as "printed mean". The entries are text, as in
        :func:`published`, and missing where the paper has none.

    Examples
    --------
    >>> import evtcore as ev
    >>> printed = ev.datasets.published_table("port-mop-evi")
    >>> printed.loc[("EV(0.25)", 1000, "CH|0")].dropna().to_dict()
    {'printed mean': '0.3114', 'printed reff': '1.7366'}
    """
    numbers = published(paper)
    numbers["model"] = numbers["model"].str.replace(";", ", ")
    numbers["estimator"] = list(map(label, numbers["estimator"], numbers["q"]))
    keys = ["model", "n", "estimator"]
    table = numbers.pivot(index=keys, columns="statistic", values="value")
    return table[numbers["statistic"].unique()].add_prefix("printed ").rename_axis(columns=None)
