"""Estimators over a grid of laws and sample sizes, and the papers' tables of the results."""

import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import choice, integer
from evtcore.estimators.interface import Estimator
from evtcore.models import Model
from evtcore.sample import MIN_SIZE
from evtcore.simulation._table import ResultTable
from evtcore.simulation.engine import as_model, fixed_seed, planned, run_plans
from evtcore.simulation.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Estimators = Mapping[str, Estimator]
TITLES = {"reff": "REFF", "mean": "mean", "rmse": "RMSE"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What :func:`compare` returns: a study for each law and size, and their tables.

    Attributes
    ----------
    studies : dict
        A :class:`Study` for each pair of a law's name and a size, with its settings and its seed.

    Examples
    --------
    >>> import evtcore as ev
    >>> result = ev.compare({"H": ev.hill}, ev.models.Frechet(0.5), [100, 200], runs=100)
    >>> list(result.studies)
    [('Frechet(0.5)', 100), ('Frechet(0.5)', 200)]
    """

    studies: dict[tuple[str, int], Study] = field(repr=False)

    def __repr__(self) -> str:
        laws, sizes = (list(dict.fromkeys(each)) for each in zip(*self.studies, strict=True))
        return f"Comparison(models={laws}, sizes={sizes})"

    @cached_property
    def optimal(self) -> pd.DataFrame:
        """By (model, n, estimator): the columns of :attr:`Study.optimal`."""
        return pd.concat({key: s.optimal for key, s in self.studies.items()}, names=["model", "n"])

    @cached_property
    def paths(self) -> pd.DataFrame:
        """By (model, n, estimator, k): the columns of :attr:`Study.paths`."""
        return pd.concat({key: s.paths for key, s in self.studies.items()}, names=["model", "n"])

    def _truths(self) -> dict[str, float]:
        """What each law's means would be with no bias. A VaR is in units of the true one."""
        return {law: 1.0 if s.target == "var" else s.truth for (law, _), s in self.studies.items()}

    def _by_size(self, column: str) -> pd.DataFrame:
        """One column of ``optimal`` with the sizes across, all in the order that was given."""
        rows, sizes = self.optimal.index.droplevel("n").unique(), self.optimal.index.unique("n")
        return self.optimal[column].unstack("n").reindex(index=rows, columns=sizes)

    def _table(self, measure: str, digits: int) -> ResultTable:
        choice("measure", measure, TITLES)
        values = self._by_size(measure)
        if measure == "mean":
            loss = values.sub(values.index.get_level_values("model").map(self._truths()), axis=0)
            loss = loss.abs()
        else:
            loss = -values if measure == "reff" else values
        best = loss == loss.groupby(level="model").transform("min")
        half_widths = self._by_size(f"{measure}_half_width")
        return ResultTable.of(values, half_widths, best, integer("digits", digits, 0))

    def table(self, measure: str = "reff", *, digits: int = 3) -> pd.DataFrame:
        """The papers' table: each estimator at its optimal k, for each law and size.

        Parameters
        ----------
        measure : {"reff", "mean", "rmse"}, default "reff"
            REFF is the reference's RMSE over this estimator's, so that above 1 is better. The mean
            and the RMSE of a VaR are in units of the true VaR.
        digits : int, default 3
            The decimals shown. The frame's numbers are not rounded.

        Returns
        -------
        pandas.DataFrame
            Numbers, indexed by (model, estimator), with a column for each n. It is shown with the
            95% half-widths of :attr:`optimal`, and with the best of each law and size in bold, or
            in plain text after a star. The best has the largest REFF, the least RMSE or the mean
            nearest the truth; the half-widths tell whether its lead is more than noise.

        Examples
        --------
        >>> import evtcore as ev
        >>> estimators = {"H": ev.hill, "CH": ev.corrected_hill}
        >>> result = ev.compare(estimators, ev.models.Frechet(0.5), 500, runs=200)
        >>> result.table("rmse")[500].round(2).to_dict()
        {('Frechet(0.5)', 'H'): 0.06, ('Frechet(0.5)', 'CH'): 0.04}
        """
        return self._table(measure, digits)

    def to_latex(self, measure: str = "reff", *, digits: int = 3) -> str:
        r"""The same table as a ``tabular``, with the half-widths and the best in bold.

        It needs no package. Names are printed as they stand, whatever signs they hold.

        Parameters
        ----------
        measure : {"reff", "mean", "rmse"}, default "reff"
            As for :meth:`table`.
        digits : int, default 3
            The decimals printed.

        Returns
        -------
        str
            LaTeX, in plain ASCII.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.compare({"H_1": ev.hill}, ev.models.Pareto(0.5), 101)
        >>> print(result.to_latex("rmse", digits=2))
        \begin{tabular}{lr}
        \hline
        $n$ & 101 \\
        \hline
        \multicolumn{2}{c}{{Pareto(0.5)}} \\
        {H\_1} & $\mathbf{0.05} \pm 0.00$ \\
        \hline
        \end{tabular}
        """
        return self._table(measure, digits)._tabular()

    def plot(self, measure: str = "reff") -> "Figure":
        """Draw the same table: a panel for each law, and a curve over n for each estimator.

        Parameters
        ----------
        measure : {"reff", "mean", "rmse"}, default "reff"
            As for :meth:`table`.

        Returns
        -------
        matplotlib.figure.Figure
            The bars are 95% intervals. A thin line marks the true value, or a REFF of 1.

        Examples
        --------
        >>> import evtcore as ev
        >>> laws = [ev.models.Frechet(0.5), ev.models.Student(4)]
        >>> figure = ev.compare({"H": ev.hill}, laws, [100, 200], runs=100).plot("mean")
        >>> len(figure.axes)
        2
        """
        from evtcore.plots.studies import by_law

        choice("measure", measure, TITLES)
        truths = self._truths()
        lines = {"mean": truths, "reff": dict.fromkeys(truths, 1.0), "rmse": {}}[measure]
        return by_law(self.optimal, measure, f"{TITLES[measure]} at the optimal $k$", lines)


def _named(models: Model | Sequence[Model] | Mapping[str, Model]) -> dict[str, Model]:
    if isinstance(models, Mapping):
        pairs = list(models.items())
    else:
        listed = (
            models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
        )
        pairs = [(repr(model), model) for model in listed]
    if not pairs:
        raise ValueError("models is empty; give at least one law, as ev.models.Frechet(0.5)")
    names = [name for name, _ in pairs]
    for name in names:
        if not isinstance(name, str):
            raise ValueError(f"the name of a law must be text, got {name!r}")
        if names.count(name) > 1:
            raise ValueError(f"two laws are called {name}; name them, as {{'A': one, 'B': other}}")
    return {name: as_model(model) for name, model in pairs}


def _sizes(sizes: int | Iterable[int]) -> list[int]:
    listed = sizes if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    checked = [integer("a size", n, MIN_SIZE) for n in listed]
    if not checked or len(set(checked)) < len(checked):
        raise ValueError(f"sizes must hold one size or more, each once; got {checked}")
    return checked


def _chosen(
    estimators: Estimators | Callable[[Model, int], Estimators], model: Model, n: int
) -> Estimators:
    """The estimators for this law and size."""
    chosen = estimators
    if callable(estimators) and _takes(estimators, 2) and not _takes(estimators, 1):
        chosen = estimators(model, n)
    if not isinstance(chosen, Mapping) or not all(isinstance(name, str) for name in chosen):
        raise ValueError(
            "estimators must map names to functions, as {'H': hill}, or be a function of "
            f"(model, n) that returns such a mapping; got {reprlib.repr(chosen)}"
        )
    return chosen


def _takes(function: Callable[..., object], count: int) -> bool:
    """Whether it can be called with so many arguments."""
    try:
        inspect.signature(function).bind(*[None] * count)
    except (TypeError, ValueError):
        return False
    return True


def compare(
    estimators: Estimators | Callable[[Model, int], Estimators],
    models: Model | Sequence[Model] | Mapping[str, Model],
    sizes: int | Iterable[int],
    *,
    runs: int = 1000,
    replicates: int = 10,
    seed: int | None = 1,
    target: str = "xi",
    prob: float | None = None,
    k: ArrayLike | None = None,
    reference: str | None = None,
    min_share: float = 1.0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Measure estimators on each law at each sample size, as the papers' tables do.

    Every estimator sees the same samples, which the law, n, ``runs`` and the seed fix. With the
    papers' seed, 1, and their number of runs, these are the very samples behind the book's
    reproduction of their tables. (The authors' own samples are not known.) The two PORT-MOp papers
    take ``runs=5000, replicates=20``, PORT-MP ``runs=100, replicates=50``, and the comparison of
    rho ``runs=100, replicates=10``.

    Parameters
    ----------
    estimators : mapping from name to function, or function
        The estimators, in any form that :func:`simulate` takes. If they depend on the law or on the
        size, give a function of ``(model, n)`` that returns the mapping.
    models : Model, sequence of Model, or mapping from name to Model
        The laws. Without a name, each is called by its ``repr``.
    sizes : int or sequence of int
        The sample sizes.
    runs : int, default 1000
        The number of samples in each replicate.
    replicates : int, default 10
        How often each experiment is repeated. The half-widths need two.
    seed : int or None, default 1
        It alone fixes the result, whatever the executor. For None, one is drawn and recorded.
    target : {"xi", "var", "rho"}, default "xi"
        What is estimated; see :func:`simulate`.
    prob : float, optional
        Exceedance probability of the VaR; by default 1/n, for each n.
    k : sequence of int, optional
        The numbers of top order statistics to study, below every size; all by default.
    reference : str, optional
        The estimator against which REFF is measured; the first by default.
    min_share : float, default 1
        A k can be optimal only if at least this share of a replicate's runs has an estimate there.
    executor : concurrent.futures.Executor, optional
        A process pool, or Dask's ``client.get_executor(pure=False)``; by default this process.
    progress : bool, optional
        By default one bar for the whole grid is shown on a terminal, and none in a notebook.

    Returns
    -------
    Comparison
        The results, with their tables as frames, as LaTeX and as figures.

    Examples
    --------
    >>> import evtcore as ev
    >>> estimators = {"H": ev.hill, "CH": ev.corrected_hill}
    >>> result = ev.compare(estimators, [ev.models.Frechet(0.5)], [200, 500], runs=200)
    >>> result.table("reff", digits=2)  # doctest: +NORMALIZE_WHITESPACE
    n                                200           500
    model        estimator
    Frechet(0.5) H           1.00 ± 0.00   1.00 ± 0.00
                 CH         *1.23 ± 0.04  *1.39 ± 0.07
    """
    laws, all_sizes, seed = _named(models), _sizes(sizes), fixed_seed(seed)
    plans = {}
    for law, model in laws.items():
        for n in all_sizes:
            plans[law, n] = planned(
                model,
                n,
                _chosen(estimators, model, n),
                runs=runs,
                replicates=replicates,
                seed=seed,
                target=target,
                prob=prob,
                k=k,
                reference=reference,
                min_share=min_share,
            )
    studies = run_plans(list(plans.values()), executor, progress)
    return Comparison(dict(zip(plans, studies, strict=True)))
