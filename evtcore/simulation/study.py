"""The result of a simulation: paths over k, and behaviour at the optimal k."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata

import numpy as np
import pandas as pd
from scipy import special

from evtcore._checks import Floats, Ints
from evtcore._version import __version__
from evtcore.models import Model


@cache
def _version(library: str) -> str:
    return metadata.version(library)


def versions() -> dict[str, str]:
    """The versions on which a simulated number can depend."""
    libraries = {name: _version(name) for name in ("numpy", "scipy", "numba")}
    return {"evtcore": __version__, "python": platform.python_version(), **libraries}


def half_width(values: Floats) -> Floats:
    """Half the 95% Student interval for the mean of replicates, which lie along the first axis."""
    count = len(values)
    if count < 2:
        return np.full(values.shape[1:], np.nan)
    with np.errstate(invalid="ignore", over="ignore"):
        return special.stdtrit(count - 1, 0.975) * values.std(axis=0, ddof=1) / np.sqrt(count)


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """What :func:`simulate` returns: its settings, the true value, and tables of the errors.

    Attributes
    ----------
    model : Model
        The law of the samples.
    n, runs, replicates : int
        The size of a sample, the samples in a replicate, and the number of replicates.
    seed : int
        The seed, which was drawn if none was given.
    target : str
        What was estimated: "xi", "var" or "rho".
    prob : float or None
        The exceedance probability of the VaR; None for other targets.
    truth : float
        The true value of the target. For a VaR, the tables are in units of it.
    reference : str
        The estimator against which REFF is measured.
    min_share : float
        The share of runs that must have an estimate at an optimal k.
    versions : dict
        Those of evtcore, Python, NumPy, SciPy and Numba, on which the numbers can depend.

    Examples
    --------
    >>> import evtcore as ev
    >>> estimators = {"H": ev.hill, "CH": ev.corrected_hill}
    >>> study = ev.simulate(ev.models.Frechet(0.5), 500, estimators, runs=200, seed=1)
    >>> study.optimal["rmse"].round(2).to_dict()
    {'H': 0.06, 'CH': 0.04}
    """

    model: Model
    n: int
    runs: int
    replicates: int
    seed: int
    target: str
    prob: float | None
    truth: float
    reference: str
    min_share: float
    versions: dict[str, str] = field(default_factory=versions)
    _totals: dict[str, tuple[Ints, Floats]] = field(repr=False)

    def _mean_rmse(self, totals: Floats) -> tuple[Floats, Floats]:
        count, first, second = np.moveaxis(totals, -2, 0)
        unit = self.truth if self.target == "var" else 1.0
        with np.errstate(invalid="ignore", over="ignore"):
            return (self.truth + first / count) / unit, np.sqrt(second / count) / abs(unit)

    @cached_property
    def paths(self) -> pd.DataFrame:
        """By (estimator, k): ``mean`` and ``rmse`` over all runs, and their half-widths.

        ``share`` is the share of runs that have an estimate at that k. The columns
        ``mean_half_width`` and ``rmse_half_width`` are those of 95% intervals, and NaN with one
        replicate.
        """
        tables = {}
        for name, (ks, totals) in self._totals.items():
            mean, rmse = self._mean_rmse(totals.sum(axis=0))
            means, rmses = self._mean_rmse(totals)
            columns = {
                "mean": mean,
                "rmse": rmse,
                "mean_half_width": half_width(means),
                "rmse_half_width": half_width(rmses),
                "share": totals[:, 0].mean(axis=0) / self.runs,
            }
            tables[name] = pd.DataFrame(columns, index=ks)
        return pd.concat(tables, names=["estimator", "k"])

    def by_replicate(self, *, k_min: int = 1, k_max: int | None = None) -> pd.DataFrame:
        """Each estimator at its k of least RMSE, in each replicate.

        Parameters
        ----------
        k_min : int, default 1
            The lowest k to search.
        k_max : int, optional
            The highest; by default there is no limit.

        Returns
        -------
        pandas.DataFrame
            Indexed by (estimator, replicate), with that ``k``, the ``mean`` and ``rmse`` there, and
            ``reff``: the reference's RMSE over this one's, so that above 1 is better. A replicate
            with no eligible k is NaN.

        Examples
        --------
        >>> import evtcore as ev
        >>> study = ev.simulate(ev.models.Pareto(0.5), 101, {"H": ev.hill}, replicates=2, seed=1)
        >>> study.by_replicate(k_max=10)["k"].tolist()  # with no bias, more values are better
        [10.0, 10.0]
        """
        best = {name: self._best(name, k_min, k_max) for name in self._totals}
        return against(best, self.reference)

    def _best(self, name: str, k_min: int, k_max: int | None) -> Floats:
        """A row for each replicate: the k of least RMSE, and the mean and RMSE there."""
        ks, totals = self._totals[name]
        mean, rmse = self._mean_rmse(totals)
        eligible = (totals[:, 0] / self.runs >= self.min_share) & np.isfinite(rmse)
        eligible &= (ks >= k_min) & (ks <= (self.n if k_max is None else k_max))
        best = np.full((self.replicates, 3), np.nan)
        for row in np.flatnonzero(eligible.any(axis=1)):
            j = np.where(eligible[row], rmse[row], np.inf).argmin()
            best[row] = ks[j], mean[row, j], rmse[row, j]
        return best

    @cached_property
    def optimal(self) -> pd.DataFrame:
        """By estimator: the averages of :meth:`by_replicate`, and their 95% half-widths.

        The columns are ``k``, ``mean``, ``rmse`` and ``reff``, and the same with ``_half_width``.
        """
        return summarise(self.by_replicate())


def against(best: Mapping[str, Floats], reference: str) -> pd.DataFrame:
    """Put the estimators' optima in one table, with their efficiency against the reference."""
    with np.errstate(all="ignore"):
        rows = [np.c_[each, best[reference][:, 2] / each[:, 2]] for each in best.values()]
    index = pd.MultiIndex.from_product(
        [list(best), range(len(best[reference]))], names=["estimator", "replicate"]
    )
    return pd.DataFrame(np.concatenate(rows), index, ["k", "mean", "rmse", "reff"])


def summarise(by_replicate: pd.DataFrame) -> pd.DataFrame:
    """Average each estimator's replicates, and add the half-widths."""
    rows = {
        name: [*table.to_numpy().mean(axis=0), *half_width(table.to_numpy())]
        for name, table in by_replicate.groupby(level="estimator", sort=False)
    }
    columns = [*by_replicate.columns, *(f"{name}_half_width" for name in by_replicate.columns)]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("estimator")
