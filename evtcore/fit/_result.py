"""The result of a fit. Its methods check their arguments, and put the question to its tail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from evtcore._checks import EvtWarning, confidence, real, warn
from evtcore._observed.counted import Table, in_full
from evtcore.fit import _arguments as check, _questions as ask, _report
from evtcore.fit._arguments import Answer, each, each_pair
from evtcore.fit._body import Data
from evtcore.fit._clusters import Clusters
from evtcore.fit._gp import ParetoTail
from evtcore.fit._posterior import ClusteredTail, PosteriorTail
from evtcore.fit._summary import NO_MEAN, Summary, printable
from evtcore.fit._tails import AveragedTail, FittedTail, WeissmanTail
from evtcore.sample import Sample
from evtcore.selection import Average, Fixed, Posterior, Stability
from evtcore.selection.choice import Choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def fitted_tail(data: Data, found: Choice, inflation: float) -> FittedTail:
    """The tail that a rule's choice implies."""
    if isinstance(found, Posterior):
        return (ClusteredTail if inflation > 1 else PosteriorTail)(data, found, inflation)
    if isinstance(found, Stability):  # a published algorithm, of which the interval is a part
        inflation = 1.0
    sample = in_full(data) if isinstance(data, Table) else data
    if isinstance(found, Fixed) and found.scale is not None and isinstance(sample, Sample):
        return ParetoTail(sample, found, inflation)
    return (AveragedTail if isinstance(found, Average) else WeissmanTail)(sample, found, inflation)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """A fitted upper tail, as :func:`fit` returns it.

    Each question takes one number and gives one, or takes many and gives an array. Its twin ending
    in ``_ci`` gives the lower and the upper limit, each in that form.

    Attributes
    ----------
    xi : float
        The extreme value index.
    k, q, p
        The level, the PORT level and the order of the mean. ``"auto"`` and ``"average"`` use many:
        k is a weighted middle one, and q the one with the most weight.
    n, used : int
        The number of values, and how many of them the rule could use.
    censored : int
        How many of them are only lower bounds.
    per_year : float or None
        How many rows a year has, by the dates of the index. Rows with NaN count. Gaps count as
        time in which nothing happened, but for missing years in a frequent or yearly record.
    select, method : str
        The rule, which is ``"fixed"`` if k was given, and the estimator in words.
    name : str or None
        The name of the data, if they had one.
    warnings : tuple of str
        The doubts that :func:`fit` raised about these data.
    details
        The rule's intermediate values; see :mod:`evtcore.selection`.
    """

    xi: float
    k: int
    q: float | None
    p: float
    n: int
    used: int
    select: str
    method: str
    name: str | None
    warnings: tuple[str, ...]
    details: Choice = field(repr=False)
    censored: int = 0
    per_year: float | None = None
    _sample: Data = field(repr=False)
    _clusters: Clusters = field(default=Clusters(), repr=False)

    @cached_property
    def _tail(self) -> FittedTail:
        return fitted_tail(self._sample, self.details, self.inflation)

    @property
    def extremal_index(self) -> float:
        """One over the mean size of a cluster of extremes; exactly 1 if no clusters were found.

        It is :func:`extremal_index` at k = 2 sqrt(n), but at least 1 / :attr:`inflation`. Strong
        seasons can pass for clusters.
        """
        return self._clusters.extremal_index

    @property
    def inflation(self) -> float:
        """The factor by which clusters raise the variance of an estimate.

        Every interval allows for it, but those of ``"stability"``, which are its paper's.
        """
        return self._clusters.inflation

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval for xi.

        Those of ``"auto"``, a Bayesian one, and of ``"average"`` allow for bias and for the choice
        of k. That of ``estimator="gp"`` is from the profile likelihood, and the others are (5.1) of
        Gomes et al. (n.d.). They allow for neither, and can cover far less often than ``level``
        says. A ``level`` below a half draws an :class:`InputWarning`.
        """
        return self._tail.interval(confidence("level", level))

    def value_at_risk(self, prob: ArrayLike) -> Answer:
        """The value exceeded with probability ``prob``, such as 0.001.

        A 99% VaR has ``prob=0.01``. One above a half draws an :class:`InputWarning`.
        """
        return each(lambda p: self._tail.quantile(check.prob(p)), prob)

    def value_at_risk_ci(self, prob: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """The confidence interval for :meth:`value_at_risk`."""
        level = confidence("level", level)
        return each_pair(lambda p: self._tail.quantile_interval(check.prob(p), level), prob)

    def expected_shortfall(self, prob: ArrayLike) -> Answer:
        """The mean of the values beyond :meth:`value_at_risk`.

        For xi >= 1 there is no mean, unless the default rule finds a cap: the result is infinite,
        and a warning says so.
        """
        found = each(lambda p: self._shortfall(p)(0), prob)
        if not self._tail.has_mean:
            warn(NO_MEAN, EvtWarning)
        return found

    def expected_shortfall_ci(self, prob: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """The confidence interval for :meth:`expected_shortfall`.

        It has no upper end if that for xi reaches 1.
        """
        return _limits(self._shortfall, level, prob)

    def exceedance(self, level: ArrayLike) -> Answer:
        """The probability that one value exceeds ``level``: the inverse of :meth:`value_at_risk`.

        The fitted tail is continuous, so for counts the chance of more than 5 is that at 5.5.
        """
        return each(lambda value: self._exceedance(value)(0), level)

    def exceedance_ci(self, value: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """The interval for the :meth:`exceedance` of ``value``; ``level`` is the confidence."""
        return _limits(self._exceedance, level, value)

    def return_level(self, period: ArrayLike, *, per_year: float | None = None) -> Answer:
        """The level that is exceeded once in ``period`` years on average; a cluster counts once.

        That is the VaR at 1 / (period * per_year * extremal_index). ``per_year`` is the number of
        values in a year, and comes from the dates of the data by default. The chance that a year
        has an exceedance is 1 - exp(-1 / period), or 1 / period if the data are yearly maxima.
        If the very largest values cluster less than the rest, as on exchange rates, the level is
        too low; the VaR at 1 / (period * per_year) is the cautious figure.
        """
        return each(lambda years: self._return_level(per_year, years)(0), period)

    def return_level_ci(
        self, period: ArrayLike, level: float = 0.95, *, per_year: float | None = None
    ) -> tuple[Answer, Answer]:
        """The interval for :meth:`return_level`, which allows for the extremal index's error."""
        return _limits(partial(self._return_level, per_year), level, period)

    def layer(self, retention: ArrayLike, limit: ArrayLike) -> Answer:
        """The expected loss, for each value, to an excess-of-loss layer.

        The layer pays the part of a value above ``retention``, and at most ``limit``: "40 in excess
        of 10" is ``layer(10, 40)``. Multiply by the number of values in a year for a year's loss.
        With ``limit=math.inf`` the result is infinite for xi >= 1, and a warning says so.
        """
        found = each(lambda *terms: self._layer(*terms)(0), retention, limit)
        if not self._tail.has_mean and np.isinf(found).any():
            warn(NO_MEAN.replace("expected shortfall", "loss to an unlimited layer"), EvtWarning)
        return found

    def layer_ci(
        self, retention: ArrayLike, limit: ArrayLike, level: float = 0.95
    ) -> tuple[Answer, Answer]:
        """The confidence interval for :meth:`layer`."""
        return _limits(self._layer, level, retention, limit)

    def _shortfall(self, prob: object) -> ask.Question:
        return partial(ask.shortfall, self._tail, check.prob(prob))

    def _exceedance(self, value: object) -> ask.Question:
        return partial(ask.exceedance, self._tail, real("the level to exceed", value))

    def _return_level(self, per_year: object, period: object) -> ask.Question:
        values = check.values_in(period, check.rate(per_year, self.per_year), self.extremal_index)
        return partial(ask.return_level, self._tail, self._clusters, values)

    def _layer(self, retention: object, limit: object) -> ask.Question:
        return partial(ask.layer, self._tail, real("retention", retention), check.limit(limit))

    def summary(
        self,
        probs: Sequence[float] = (0.01, 0.001),
        level: float = 0.95,
        *,
        exceed: ArrayLike = (),
        return_periods: ArrayLike = (),
        per_year: float | None = None,
        layers: Sequence[tuple[float, float]] = (),
    ) -> str:
        """A report, which prints as text and shows as a table in a notebook.

        It adds the :meth:`exceedance` of each level in ``exceed``, the :meth:`return_level` of each
        period, and the :meth:`layer` of each pair of a retention and a limit. Up to a million
        uncensored values, that of the default rule has the papers' estimators beside it.
        """
        level = confidence("level", level)
        asked = [
            _report.exceedances(self._exceedance, exceed),
            _report.return_levels(self._return_level, return_periods, per_year, self.per_year),
            _report.layers(self._layer, layers),
        ]
        return _report.report(
            self._tail,
            self._clusters,
            [check.prob(prob) for prob in check.listed(probs)],
            level,
            asked,
            name=self.name,
            select=self.select,
            warnings=self.warnings,
        )

    def plot(self, *, pyplot: bool = True) -> "Figure":
        """Draw the paths with the levels used, the Pareto quantile plot, and the fitted tail.

        The figure belongs to pyplot: ``plt.show()`` shows it, and ``plt.close()`` frees it. In a
        server or a thread, pass ``pyplot=False`` for a figure that needs no display.

        Its ``savefig`` embeds TrueType fonts. For a ``PdfPages`` file, set
        ``rcParams["pdf.fonttype"] = 42`` yourself.
        """
        from evtcore.fit._figure import figure

        return figure(self._tail, self._label, pyplot=pyplot)

    def plot_return_levels(self, *, per_year: float | None = None, pyplot: bool = True) -> "Figure":
        """Draw :meth:`return_level` against the period, with its 95% band and the largest values.

        The i-th largest is put where i times the extremal index clusters would have passed it.
        ``pyplot`` is as for :meth:`plot`.
        """
        from evtcore.fit._figure import return_levels

        per_year = check.rate(per_year, self.per_year)
        return return_levels(self._tail, self._clusters, per_year, self._label, pyplot=pyplot)

    def plot_mean_excess(self, *, pyplot: bool = True) -> "Figure":
        """Draw :func:`mean_excess` against the threshold, with the fitted one, to help choose k.

        Take the lowest threshold above which the data follow a line. If that line points at the
        origin, Hill's estimator will do; otherwise pass ``estimator="gp"``. The band is rough, and
        too narrow for xi above a half. ``pyplot`` is as for :meth:`plot`.
        """
        from evtcore.fit._figure import mean_excesses

        return mean_excesses(self._tail, self._label, pyplot=pyplot)

    @property
    def _label(self) -> str:
        return printable(self.name or "value")

    def _repr_html_(self) -> str:
        return cast(Summary, self.summary())._repr_html_()


def _limits(
    question: Callable[..., ask.Question], level: float, *arguments: ArrayLike
) -> tuple[Answer, Answer]:
    level = confidence("level", level)
    return each_pair(lambda *terms: ask.limits(question(*terms), level), *arguments)
