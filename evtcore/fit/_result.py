"""The result of a fit. Its methods check their arguments, and put the question to its tail."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore._checks import EvtWarning, confidence, real, var_probability, warn
from evtcore._compat import Stored, upgraded_fit
from evtcore._docstrings import shared
from evtcore._messages import Diagnostic
from evtcore._observed.base import Observed
from evtcore._observed.counted import Counted
from evtcore._tails.base import FittedTail
from evtcore._time import Record
from evtcore.fit import _arguments as check, _risk as risk
from evtcore.fit._arguments import Answer, each, each_pair
from evtcore.fit._clusters import Clusters
from evtcore.fit._frame import Question, as_frame, questions, rows_of
from evtcore.fit._layers import missing_claims
from evtcore.fit._layout import Summary, laid_out, printable
from evtcore.fit._legacy_returns import LegacyReturnLevels
from evtcore.fit._peaks import Peaks
from evtcore.fit._returns import ReturnLevels
from evtcore.fit._summary import LIGHT, NO_MEAN, Report, looks_light
from evtcore.selection.choice import Choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHORTFALL, _UNLIMITED = "expected shortfall", "loss to an unlimited layer"


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Stored):
    """A fitted upper tail, as :func:`~evtcore.fit` returns it.

    Each question takes one number and gives one, or takes many and gives an array. Its twin ending
    in ``_ci`` gives the lower and the upper limit, each in that form. :meth:`to_frame` gives many
    answers at once, and :meth:`summary` puts them into words.

    Attributes
    ----------
    xi : float
        The extreme value index. But for ``estimator="gp"``, it assumes that the tail is heavy; the
        default rule's other answers do not.
    k : int
        The number of top order statistics. "auto" and "average" use many, and this is a weighted
        middle one.
    q : float or None
        The PORT quantile, or None for no PORT; of many, the one with the most weight.
    p : float
        The order of the mean; 0 but for ``estimator="mop"``.
    n, used : int
        The number of values, and how many of them the rule could use.
    select, method : str
        The rule, which is "fixed" if k was given, and the estimator in words.
    name : str or None
        The name of the data, if they had one.
    warnings : tuple of str
        The message of each of the :attr:`diagnostics`.
    details : object
        The rule's intermediate values, as one of the classes of :mod:`evtcore.selection`.
    censored : int
        How many of the values are only lower bounds.
    per_year : float or None
        How many values a year of observation has, by the dates of the index. The gaps of a regular
        record were not observed, and those of a list of events had no event. NaN is no value.
        :meth:`summary` says which kind of record was assumed.

    Examples
    --------
    >>> import evtcore as ev
    >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
    >>> round(result.xi, 1), result.n, result.diagnostics
    (0.5, 5000, ())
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
    _categories: dict[str, type[Warning]] = field(repr=False)  # of the warnings, by message
    _data: Observed = field(repr=False)
    _clusters: Clusters = field(default=Clusters(), repr=False)
    _record: Record | None = field(default=None, repr=False)
    _peaks: Peaks | None = field(default=None, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgraded_fit(state))

    @cached_property
    def _tail(self) -> FittedTail:
        return self._clusters.tail(self.details, self._data)

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The category and the message of each warning about this fit.

        Warnings about reading the data, such as that of dropped NaN, are not among them.

        Examples
        --------
        >>> import numpy as np
        >>> import evtcore as ev
        >>> capped = ev.fit(np.minimum(ev.models.Pareto(0.5).sample(5000, rng=1), 10))
        >>> any(each.category is ev.TiesWarning for each in capped.diagnostics)
        True
        """
        return tuple(Diagnostic(self._categories.get(x, EvtWarning), x) for x in self.warnings)

    @property
    def extremal_index(self) -> float:
        """One over the mean size of a cluster of extremes; exactly 1 if no clusters were found.

        It is :func:`~evtcore.extremal_index` at k = 2 sqrt(n), but at least 1 / :attr:`inflation`.
        Strong seasons can pass for clusters. It describes them, but return levels do not use it.
        """
        return self._clusters.extremal_index

    @property
    def inflation(self) -> float:
        """The factor by which clusters raise the variance of an estimate.

        Every interval allows for it, but those of ``"stability"``, which are its paper's.
        """
        return self._clusters.inflation

    @property
    def peaks(self) -> pd.Series | None:
        """The peaks behind the return levels, in time order, with their labels in the data.

        Each is the highest value within the ``separation`` on either side, so small peaks are among
        them, and the rule finds where their tail begins. If extremes do not cluster, every value is
        a peak; those with no dates then come largest first, and unlabelled. It is None for a
        frequency table, and for a clustered fit that was pickled before version 0.5.0.

        Examples
        --------
        >>> import evtcore as ev
        >>> falls = -ev.datasets.log_returns("USD", end="2015-12-31")
        >>> peaks = ev.fit(falls, separation="30d").peaks
        >>> len(falls), len(peaks), str(peaks.idxmax().date())
        (4352, 105, '2008-12-19')
        """
        if self._peaks:
            return pd.Series(self._peaks.values, self._peaks.labels, name=self.name, copy=True)
        if self._clusters.error or isinstance(self._data, Counted):
            return None
        return pd.Series(self._data.recorded_values, name=self.name, copy=True)

    @shared
    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """Confidence interval for the index xi.

        Those of ``"auto"``, from a modified posterior, and of ``"average"`` allow for bias and for
        the choice of k. That of ``estimator="gp"`` is from the profile likelihood, and the others
        are (5.1) of Gomes et al. (n.d.). They allow for neither, and can cover far less often than
        ``level`` says.

        Parameters
        ----------
        $level

        Returns
        -------
        low, high : float
            ``high`` is infinite if k is too small to bound the index.

        References
        ----------
        $[port-mvrb]

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.2f}, {:.2f})".format(*result.ci()))
        (0.33, 0.60)
        """
        return self._tail.interval(confidence("level", level))

    @shared
    def value_at_risk(self, prob: ArrayLike) -> Answer:
        """The value that is exceeded with a given probability.

        Far enough out it comes from the fitted tail, and nearer in from the data themselves.

        Parameters
        ----------
        $fit.prob

        Returns
        -------
        float or ndarray
            The VaR, in the unit of the data and the shape of ``prob``.

        References
        ----------
        $[weissman]
        The tail of every rule that picks one k, but for ``estimator="gp"``.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> result.value_at_risk([0.01, 0.001]).round(1).tolist()  # truly 10 and 31.6
        [9.5, 27.8]
        """
        return each(lambda one: self._value_at_risk(var_probability(one))(0), prob)

    @shared
    def value_at_risk_ci(self, prob: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """Confidence interval for :meth:`value_at_risk`.

        It allows for bias and for the choice of k where :meth:`ci` does. Both ends rise as the
        probability falls. If extremes cluster, neither goes where the record's counts refute it.

        Parameters
        ----------
        $fit.prob
        $level

        Returns
        -------
        low, high : float or ndarray
            The limits, each in the shape of ``prob``.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.1f}, {:.1f})".format(*result.value_at_risk_ci(0.001)))
        (20.6, 38.1)
        """
        return _limits(lambda one: self._value_at_risk(var_probability(one)), level, prob)

    @shared
    def expected_shortfall(self, prob: ArrayLike) -> Answer:
        """The mean of the values beyond :meth:`value_at_risk`.

        Parameters
        ----------
        $fit.prob

        Returns
        -------
        float or ndarray
            The shortfall, in the unit of the data and the shape of ``prob``.

        Warns
        -----
        EvtWarning
            If xi >= 1, and the default rule has found neither a cap nor a light tail. The tail then
            has no mean, and the result is infinite.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> round(result.expected_shortfall(0.01), 1)  # truly 20
        17.8
        """
        answer = each(lambda one: self._shortfall(var_probability(one))(0), prob)
        self._warn_if_no_mean(_SHORTFALL, answer)
        return answer

    @shared
    def expected_shortfall_ci(self, prob: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """Confidence interval for :meth:`expected_shortfall`.

        Parameters
        ----------
        $fit.prob
        $level

        Returns
        -------
        low, high : float or ndarray
            ``high`` is infinite if the interval for xi reaches 1, unless the tail is capped or
            probably light.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.1f}, {:.1f})".format(*result.expected_shortfall_ci(0.01)))
        (13.6, 24.7)
        """
        return _limits(lambda one: self._shortfall(var_probability(one)), level, prob)

    @shared
    def exceedance(
        self, level: ArrayLike | None = None, *, value: ArrayLike | None = None
    ) -> Answer:
        """The probability that one observation exceeds a value.

        It is the inverse of :meth:`value_at_risk`. The fitted tail is continuous, so for counts the
        chance of more than 5 is that at 5.5.

        Parameters
        ----------
        level : float or array_like
            Another name for ``value``, and the one that an argument by position takes. Give just
            one of the two.
        $fit.value

        Returns
        -------
        float or ndarray
            The probability, in the shape of the argument.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> round(result.exceedance(value=10), 3)  # truly 0.01
        0.009
        """
        if (level is None) == (value is None):
            raise ValueError("give the value to exceed just once, as in exceedance(value=250)")
        given = cast(ArrayLike, level if value is None else value)
        return each(lambda one: self._exceedance(one)(0), given)

    @shared
    def exceedance_ci(self, value: ArrayLike, level: float = 0.95) -> tuple[Answer, Answer]:
        """Confidence interval for :meth:`exceedance`.

        Parameters
        ----------
        $fit.value
        $level

        Returns
        -------
        low, high : float or ndarray
            The probabilities at which the two limits of the VaR reach ``value``.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.3f}, {:.3f})".format(*result.exceedance_ci(10)))
        (0.007, 0.012)
        """
        return _limits(self._exceedance, level, value)

    @shared
    def return_level(self, period: ArrayLike, *, per_year: float | None = None) -> Answer:
        """The value that one storm exceeds in so many years, on average.

        It is a quantile of the tail fitted to the :attr:`peaks`, at 1 / (period * peaks in a year).
        If every value is a peak, that is the VaR at 1 / (period * per_year). So a year has an
        exceedance with the chance 1 - exp(-1 / period). With ``per_year=1``, or one date a year,
        the data are yearly maxima, and that chance is 1 / period. :meth:`summary` says which holds.

        Parameters
        ----------
        $fit.period
        $fit.per_year

        Returns
        -------
        float or ndarray
            The return level, in the unit of the data and the shape of ``period``.

        Raises
        ------
        ValueError
            If there are neither dates nor ``per_year``, a period holds at most one peak, or the
            given ``separation`` leaves too few peaks to fit.

        Warns
        -----
        EvtWarning
            If the record's years pass the return level far more or less often than they should.
        ClusteringWarning
            If the peaks could not be fitted, so that every value had to count.

        References
        ----------
        $[coles]

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> round(result.return_level(10, per_year=365))  # truly 60
        51
        """
        answer = each(lambda years: self._return_level(per_year, years)(0), period)
        self._warn_of_returns(per_year, period)
        return answer

    @shared
    def return_level_ci(
        self, period: ArrayLike, level: float = 0.95, *, per_year: float | None = None
    ) -> tuple[Answer, Answer]:
        """Confidence interval for :meth:`return_level`.

        It is that of a quantile of the peaks, widened if some years have far more than their share
        of the high ones. It warns as :meth:`return_level` does.

        Parameters
        ----------
        $fit.period
        $level
        $fit.per_year

        Returns
        -------
        low, high : float or ndarray
            The limits, in the unit of the data, each in the shape of ``period``.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.0f}, {:.0f})".format(*result.return_level_ci(10, per_year=365)))
        (32, 80)
        """
        limits = _limits(partial(self._return_level, per_year), level, period)
        self._warn_of_returns(per_year, period)
        return limits

    @shared
    def layer(self, retention: ArrayLike, limit: ArrayLike) -> Answer:
        """The expected loss, for each value, to an excess-of-loss layer.

        That is the mean of min(max(X - retention, 0), limit). Multiply it by the number of values
        in a year for a year's loss, which :meth:`summary` sets beside the record's own average.

        Parameters
        ----------
        $fit.retention
        $fit.limit

        Returns
        -------
        float or ndarray
            The loss, in the shape to which the two arguments broadcast.

        Warns
        -----
        EvtWarning
            If a layer has no limit and the tail no mean. Its loss is then infinite.
        InputWarning
            If the data are positive and the retention is clearly below the smallest: by more than
            the span of the next ten. Claims below a reporting threshold would then be missing.

        Examples
        --------
        The layer "40 in excess of 10":

        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> round(result.layer(10, 40), 2)  # truly 0.08
        0.07
        """
        answer = each(lambda *terms: self._layer(*terms)(0), retention, limit)
        self._warn_if_no_mean(_UNLIMITED, answer)
        self._warn_of_missing_claims(check.listed(retention))
        return answer

    @shared
    def layer_ci(
        self, retention: ArrayLike, limit: ArrayLike, level: float = 0.95
    ) -> tuple[Answer, Answer]:
        """Confidence interval for :meth:`layer`.

        Parameters
        ----------
        $fit.retention
        $fit.limit
        $level

        Returns
        -------
        low, high : float or ndarray
            The loss if every quantile is at its lower limit, and at its upper one. Their errors do
            not move wholly together, so the interval is a little wide.

        Warns
        -----
        InputWarning
            If the retention is below the smallest claim, as for :meth:`layer`.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> print("({:.2f}, {:.2f})".format(*result.layer_ci(10, 40)))
        (0.04, 0.10)
        """
        limits = _limits(self._layer, level, retention, limit)
        self._warn_of_missing_claims(check.listed(retention))
        return limits

    @shared
    def to_frame(
        self,
        probs: Sequence[float] = (0.01, 0.001),
        level: float = 0.95,
        *,
        exceed: ArrayLike = (),
        return_periods: ArrayLike = (),
        per_year: float | None = None,
        layers: Sequence[tuple[float, float]] = (),
    ) -> pd.DataFrame:
        """The index and the answers to some questions, each with its confidence interval.

        Parameters
        ----------
        $fit.probs
        $level
        $fit.exceed
        $fit.return_periods
        $fit.per_year
        $fit.layers

        Returns
        -------
        pandas.DataFrame
            The columns are ``estimate``, ``lower`` and ``upper``. The first row is ``xi``. Each
            other row is named after the call that gives it, such as ``value_at_risk(0.01)`` or
            ``layer(10, 40)``, with twelve digits at most.

        Warns
        -----
        EvtWarning
            If an estimate is infinite because the tail has no mean.
        InputWarning
            If a retention is below the smallest claim, as for :meth:`layer`.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> result.to_frame([0.001], layers=[(10, 40)]).round(2).rename_axis(None)
                                   estimate  lower  upper
        xi                             0.50   0.33   0.60
        value_at_risk(0.001)          27.84  20.61  38.08
        expected_shortfall(0.001)     51.94  31.14  92.98
        layer(10, 40)                  0.07   0.04   0.10
        """
        level = confidence("level", level)
        frame = self._frame(questions(probs, exceed, return_periods, layers), level, per_year)
        self._warn_of_returns(per_year, return_periods)
        for method, name in [("expected_shortfall", _SHORTFALL), ("layer", _UNLIMITED)]:
            self._warn_if_no_mean(name, [row.estimate for row in rows_of(frame, method)])
        self._warn_of_missing_claims(retention for retention, _ in layers)
        return frame

    @shared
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
        r"""A report: the answers of :meth:`to_frame`, how far to trust them, and the method.

        A layer's loss is also given per year if there are dates or ``per_year``. Beside it is the
        record's own average, the burning cost, which is only a lower bound if values are censored.

        If the tail is probably light or bounded, the report says so, and the index goes down with
        the method. Otherwise the default rule has the papers' estimators beside it, up to a million
        uncensored values.

        Parameters
        ----------
        $fit.probs
        $level
        $fit.exceed
        $fit.return_periods
        $fit.per_year
        $fit.layers

        Returns
        -------
        str
            It prints as text, and shows as a table in a notebook.

        Warns
        -----
        InputWarning
            If a retention is below the smallest claim, as for :meth:`layer`.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1), k=500)
        >>> report = result.summary([0.001], layers=[(10, 40)], per_year=250)
        >>> print("\n".join(report.splitlines()[:10]))  # the answers
        Data    unnamed: 5000 values, 5000 used; 250 values a year
        <BLANKLINE>
           Layer  Expected loss per year    95% interval  Record's average
        40 xs 10                   17.02  (11.92, 23.12)             16.98
        <BLANKLINE>
           Layer  Expected loss per value        95% interval
        40 xs 10                  0.06807  (0.04767, 0.09247)
        <BLANKLINE>
        Probability   VaR    95% interval  Expected shortfall    95% interval
              0.001  28.4  (23.37, 34.52)               53.84  (41.11, 70.94)
        """
        level = confidence("level", level)
        asked = questions(probs, exceed, return_periods, layers)
        frame = self._frame(asked, level, per_year)
        cautions = self._warn_of_missing_claims(retention for retention, _ in layers)
        of_returns: dict[str, str] = {}
        if rows_of(frame, "return_level"):
            cautions += self._warn_of_returns(per_year, return_periods)
            of_returns = self._returns(per_year).summary_lines()
        elif rows_of(frame, "layer"):
            cautions += self._warn_of_rate(per_year)
        report = Report(self._tail, frame, asked, level, [*cautions, *self.diagnostics])
        rate = self.per_year if per_year is None else check.rate(per_year, None)
        return laid_out(
            [
                report.answers(self.name, rate, self._record, of_returns),
                report.trust(self._data.summary_lines() | self._clusters.summary_lines()),
                report.method(
                    self.select, self.details.summary_lines(), one_k=not self.details.k_weights()
                ),
            ]
        )

    @shared
    def plot(self, *, pyplot: bool = True) -> "Figure":
        """Draw the fitted tail with its 95% band, and two checks of it.

        Panel (a) has the data and the fit, on an axis that takes the name of the Series. Panel (b)
        is the Pareto quantile plot, with a line of slope xi, and (c) has Hill's paths with the
        index and the k used. If the tail is probably light or bounded, the titles say so, and (b)
        has no line. ``figure.axes`` holds (c), (b) and (a), in that order.

        Parameters
        ----------
        $fit.pyplot

        Returns
        -------
        matplotlib.figure.Figure
            Its ``savefig`` embeds TrueType fonts. For a ``PdfPages`` file, set
            ``rcParams["pdf.fonttype"] = 42`` yourself.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> figure = result.plot()
        """
        from evtcore.fit._figure import figure

        light = LIGHT if looks_light(self._tail, self.diagnostics) else ""
        return figure(self._tail, self.details.k_weights(), self._label, light=light, pyplot=pyplot)

    @shared
    def plot_return_levels(self, *, per_year: float | None = None, pyplot: bool = True) -> "Figure":
        """Draw :meth:`return_level` against the period, with its 95% band and the data.

        The data stand at their own return periods, which owe nothing to the fit: the i-th highest
        peak at about 1 / i of the record's length. The maximum of each year is drawn too, if the
        record has five years or more; the i-th highest of N stands at -1 / ln(1 - i / (N + 1)).

        Parameters
        ----------
        $fit.per_year
        $fit.pyplot

        Returns
        -------
        matplotlib.figure.Figure
            It runs to twenty times the length of the record, and to a hundred years at least.

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> figure = result.plot_return_levels(per_year=365)
        """
        from evtcore.fit._figure import return_levels

        self._warn_of_rate(per_year)
        return return_levels(self._returns(per_year), self._label, pyplot=pyplot)

    @shared
    def plot_mean_excess(self, *, pyplot: bool = True) -> "Figure":
        """Draw the mean excess against the threshold, with the fitted one, to help choose k.

        Take the lowest threshold above which the data follow a line. If that line points at the
        origin, Hill's estimator will do; otherwise pass ``estimator="gp"``. The band is rough, and
        too narrow for xi above a half.

        Parameters
        ----------
        $fit.pyplot

        Returns
        -------
        matplotlib.figure.Figure
            Its points are those of :func:`~evtcore.mean_excess`.

        Raises
        ------
        ValueError
            If the data are censored, or a frequency table of more than a million values.

        References
        ----------
        $[coles]

        Examples
        --------
        >>> import evtcore as ev
        >>> result = ev.fit(ev.models.Pareto(0.5).sample(5000, rng=1))
        >>> figure = result.plot_mean_excess()
        """
        from evtcore.fit._figure import mean_excesses

        return mean_excesses(self._tail, self._label, pyplot=pyplot)

    def _value_at_risk(self, prob: float) -> risk.Measure:
        return partial(self._tail.quantile, prob)

    def _shortfall(self, prob: float) -> risk.Measure:
        return partial(risk.shortfall, self._tail, prob)

    def _exceedance(self, value: object) -> risk.Measure:
        return partial(risk.exceedance, self._tail, check.exceeded(value))

    def _return_level(self, per_year: object, period: object) -> risk.Measure:
        returns = self._returns(per_year)
        return partial(returns.level, returns.checked(period))

    def _layer(self, retention: object, limit: object) -> risk.Measure:
        return partial(risk.layer, self._tail, real("retention", retention), check.limit(limit))

    def _frame(self, asked: list[Question], level: float, per_year: object) -> pd.DataFrame:
        measures: dict[str, Callable[..., risk.Measure]] = {
            "value_at_risk": self._value_at_risk,
            "expected_shortfall": self._shortfall,
            "exceedance": self._exceedance,
            "return_level": partial(self._return_level, per_year),
            "layer": self._layer,
        }
        answers = [(x, risk.with_limits(measures[x.method](*x.terms), level)) for x in asked]
        return as_frame(risk.Estimate(self.details.xi, *self._tail.interval(level)), answers)

    @cached_property
    def _returns_at(self) -> Callable[[float], ReturnLevels]:
        """Those of a yearly rate. The last are kept, as their limits take a while."""
        tail, peaks, of_dates = self._tail, self._peaks, self.per_year
        if self._clusters.error:
            return lru_cache(1)(partial(LegacyReturnLevels, tail, self._clusters))
        return lru_cache(1)(lambda x: ReturnLevels(tail, peaks, x, by_calendar=x == of_dates))

    def _returns(self, per_year: object) -> ReturnLevels:
        return self._returns_at(check.rate(per_year, self.per_year, self._record))

    def _warn_of_returns(self, per_year: object, periods: ArrayLike) -> list[Diagnostic]:
        """Issue the doubts about the levels of these checked periods, and return them."""
        if not (asked := [*map(float, check.listed(periods))]):
            return []
        diagnostics = [*self._returns(per_year).diagnostics(asked)]
        of_rate = self._warn_of_rate(per_year)
        for category, message in diagnostics:
            warn(message, category)
        return [*of_rate, *diagnostics]

    def _warn_of_rate(self, given: object) -> list[Diagnostic]:
        """Issue the doubts about the rate of the dates if that is used, and return them."""
        return self._record.warn_of_rate() if self._record and given is None else []

    def _warn_if_no_mean(self, quantity: str, estimates: ArrayLike) -> None:
        if not self._tail.has_mean and np.isinf(estimates).any():
            warn(NO_MEAN.format(quantity), EvtWarning)

    def _warn_of_missing_claims(self, retentions: Iterable[float]) -> list[Diagnostic]:
        """Issue one warning at most for these checked retentions, and return what was issued."""
        if (diagnostic := missing_claims(self._data, map(float, retentions))) is None:
            return []
        warn(diagnostic.message, diagnostic.category)
        return [diagnostic]

    @property
    def _label(self) -> str:
        return printable(self.name or "")

    def _repr_html_(self) -> str:
        return cast(Summary, self.summary())._repr_html_()


def _limits(
    measure: Callable[..., risk.Measure], level: float, *arguments: ArrayLike
) -> tuple[Answer, Answer]:
    level = confidence("level", level)
    return each_pair(lambda *terms: risk.with_limits(measure(*terms), level)[1:], *arguments)
