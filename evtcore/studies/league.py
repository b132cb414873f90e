"""The league table: every estimator and every rule for k, on the same samples.

``evtcore study league`` writes league.csv. So does ``python -m evtcore.studies.league``, by default
into data/results; name methods to redo only their rows. The real data need the extra ``studies``.

An estimator is scored at two values of k. Its ``best`` one is found with the truth in hand, but on
other samples than those that score it, so that it profits from no luck. Its ``fixed`` k needs
no truth: it is the multiple of sqrt(n) that did best on the cases of the default fit's design.
A rule has its ``own``. The yardstick is Hill's estimator at its best k.
"""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from evtcore._checks import EvtWarning, Floats, Ints, choice
from evtcore._results import tables
from evtcore._results.checkpoints import Tables
from evtcore.estimators.interface import Estimator
from evtcore.fit import RULES, fit
from evtcore.sample import Sample
from evtcore.studies import contenders, default_fit, entrants, families, real_data
from evtcore.studies._main import main
from evtcore.studies._plan import Job, Row, StudyPlan, stored_table
from evtcore.studies.laws import DEVELOPMENT, HELD_OUT, Law
from evtcore.studies.rules import PROB, RUNS, top_tenth

GROUPS = {
    "development laws": DEVELOPMENT,
    "textbook laws": HELD_OUT,
    "harder laws": tuple(law.scenario(1000) for law in families.HARDER),
    "untouched laws": tuple(law.scenario(1000) for law in families.UNTOUCHED),
    "large samples": tuple(law.scenario(20_000) for law in families.UNTOUCHED),
    "design data": tuple(data.scenario(1000) for data in real_data.MAIN + real_data.FURTHER),
    "untouched data": tuple(data.scenario(1000) for data in real_data.UNTOUCHED),
}
DESIGN = ("development laws", "harder laws", "design data")  # the first only sets the fixed k
MULTIPLES = (0.25, 0.35, 0.5, 0.7, 1, 1.5, 2, 3, 4, 6, 8, 12, 16)
TARGETS = ("xi", "var")
TRIALS = 200  # further samples, on which the best k is found
LEVELS = 60  # they are tried, evenly spaced in ln k
MOST_RESAMPLED = 5000  # values: beyond, the full bootstrap would take as long as all the rest
TABLE = "league.csv"
# The generalised Pareto fits above the 90% quantile.
TOP_TENTH = ("textbook", "penalised")
Scored = tuple[str, str, list[int], Floats]  # a name, a kind of k, and by target: k and the errors


def _errors(scenario: Law, xi: Floats, var: Floats) -> Floats:
    """Those of the index and of the VaR's logarithm, stacked; NaN where one is not finite."""
    truth = scenario.var(PROB)
    with np.errstate(all="ignore"):
        errors = np.array([xi - scenario.xi, np.log(var / truth)])
    return np.where(np.isfinite(errors), errors, np.nan)


def _log_rms(errors: Floats) -> Floats:
    """The logarithm of the RMS down the first axis, less NaN. A square could overflow."""
    with np.errstate(all="ignore"):
        squares = np.where(np.isnan(errors), -np.inf, 2 * np.log(np.abs(errors)))
        count = np.isfinite(errors).sum(axis=0)
        return np.asarray((np.logaddexp.reduce(squares, axis=0) - np.log(count)) / 2)


def best_level(errors: Floats, ks: Ints) -> int:
    """The k of least RMSE, among those with 95% or more of the answers that any k has."""
    answers = np.isfinite(errors).sum(axis=0)
    usable = (answers > 0) & (answers >= 0.95 * answers.max())
    return int(ks[np.where(usable, _log_rms(errors), np.inf).argmin()])


def compare(errors: Floats, yardstick: Floats) -> dict[str, float]:
    """The RMSE, and its ``ratio`` to the yardstick's over the runs that both answer.

    ``noise`` is the standard error of the ratio's logarithm, by the delta method on the pairs.
    """
    if np.isnan(yardstick).all():  # the truth is unknown
        return {}
    pairs = np.array([errors, yardstick]).T[np.isfinite(errors + yardstick)]
    score = {"answered": float(np.isfinite(errors).mean())}
    if len(pairs) < 2:
        return score
    rmse = np.exp(_log_rms(pairs))
    own, other = ((pairs / rmse) ** 2).T
    noise = np.std(own - other, ddof=1) / (2 * math.sqrt(len(pairs)))
    return score | {"rmse": rmse[0], "ratio": rmse[0] / rmse[1], "noise": noise}


def fixed_level(multiple: float, n: int) -> int:
    """That multiple of sqrt(n), kept between 5 and 40% of the sample."""
    return min(max(round(multiple * math.sqrt(n)), 5), 2 * n // 5)


def _batch(scenario: Law, runs: range) -> Sample:
    return Sample.batch([scenario.sample(run) for run in runs])


def _contender(name: str) -> entrants.Path:
    return partial(contenders.estimates, name, prob=PROB)


def _estimators(
    scenario: Law, estimators: Mapping[str, entrants.Path], runs: int
) -> Iterator[Scored]:
    """Each one's errors at its best k, and at each of the multiples of sqrt(n)."""
    scored = _batch(scenario, range(runs))
    trials = _batch(scenario, range(runs, runs + TRIALS * runs // RUNS))
    grid = np.unique(np.geomspace(5, scenario.n - 1, LEVELS).round().astype(int))
    fixed = [fixed_level(multiple, scenario.n) for multiple in MULTIPLES]
    for name, estimates in estimators.items():
        tried = _errors(scenario, *estimates(trials, grid))
        best = [best_level(errors, grid) for errors in tried]
        xi, var = _errors(scenario, *estimates(scored, np.array([*best, *fixed])))
        yield name, "best", best, np.array([xi[:, 0], var[:, 1]])
        for j, (multiple, k) in enumerate(zip(MULTIPLES, fixed, strict=True), 2):
            yield name, str(multiple), [k, k], np.array([xi[:, j], var[:, j]])


def _answer(rule: str, x: Floats, seed: int) -> tuple[float, float, float]:
    """A rule's index, VaR and k, or NaN if it refuses."""
    try:
        if rule in TOP_TENTH:
            xi, _, _, var, _, _ = default_fit.METHODS[rule](x, seed)
            return xi, var, top_tenth(x)
        if rule == "Hill bootstrap":
            fitted = fit(Sample(x), select="bootstrap", estimator="hill", q=None, rng=seed)
        else:
            fitted = fit(Sample(x), select=rule, rng=seed)
        return fitted.xi, float(fitted.value_at_risk(PROB)), fitted.k
    except ValueError:
        return math.nan, math.nan, math.nan


def _rules(scenario: Law, rules: Mapping[str, entrants.Answer], runs: int) -> Iterator[Scored]:
    """Like :func:`_estimators`, with the median of the k that a rule chose."""
    samples = [scenario.sample(run) for run in range(runs)] if rules else []
    for name, answer in rules.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EvtWarning)
            xi, var, k = np.array([answer(x, run) for run, x in enumerate(samples)]).T
        median = 0 if np.isnan(k).all() else round(np.nanmedian(k))
        yield name, "own", [median, median], _errors(scenario, xi, var)


METHODS = (*contenders.NAMES, *RULES, "Hill bootstrap", *TOP_TENTH)
UNPENALISED = tuple(name for name in METHODS if not name.startswith("penalised"))


def _score(
    scenario: Law,
    estimators: Mapping[str, entrants.Path],
    rules: Mapping[str, entrants.Answer],
    runs: int = RUNS,
) -> list[Row]:
    with_yardstick = {"H": _contender("H"), **estimators}
    results = [*_estimators(scenario, with_yardstick, runs), *_rules(scenario, rules, runs)]
    yardsticks, rows = results[0][-1], []
    for name, kind, ks, errors in results:
        row: Row = {"case": scenario.name, "n": scenario.n, "method": name, "level": kind}
        for target, k, own, yardstick in zip(TARGETS, ks, errors, yardsticks, strict=True):
            score = compare(own, yardstick)
            if "ratio" in score:
                row[f"{target}_k"] = k
            row |= {f"{target}_{key}": value for key, value in score.items()}
        rows.append(row)
    return rows


def score(scenario: Law, methods: tuple[str, ...] = UNPENALISED) -> list[Row]:
    """A row for each method and choice of k: "own", or "best" and each of ``MULTIPLES``.

    Hill's estimator, the yardstick, is always run. Pass ``METHODS`` for the penalised fits too.
    """
    for name in methods:
        if not isinstance(name, str):
            raise ValueError(f"methods are names; score your own function with enter: {name!r}")
        choice("a method", name, METHODS)
    return _score_named(scenario, methods, RUNS)


def _score_named(scenario: Law, methods: Sequence[str], runs: int) -> list[Row]:
    estimators = {name: _contender(name) for name in methods if name in contenders.NAMES}
    rules = {name: partial(_answer, name) for name in methods if name not in estimators}
    if scenario.n > MOST_RESAMPLED:
        rules.pop("bootstrap", None)
    return _score(scenario, estimators, rules, runs)


def _rows(methods: Sequence[str], group: str, number: int, runs: int) -> list[Row]:
    scored = _score_named(GROUPS[group][number].for_trial(runs / RUNS), methods, runs)
    return [{"group": group} | row for row in scored if row["method"] in methods]


def with_fixed_levels(table: pd.DataFrame, targets: Sequence[str] = TARGETS) -> pd.DataFrame:
    """Of an estimator's rows for all the multiples keep one, with the best for each target.

    A multiple counts only if it has 99% or more of the answers that any has.
    """
    design = table[_is_tried(table) & table["group"].isin(DESIGN)]
    multiples = {}
    for target in targets:
        ranking = standings(design, target)
        most = ranking.groupby("method")["answered"].transform("max")
        best = ranking["ratio"][ranking["answered"] >= 0.99 * most].groupby("method").idxmin()
        multiples[target] = best.str[0].astype(float)
    return _at_multiples(table, multiples)


def _is_tried(table: pd.DataFrame) -> pd.Series:
    return table["level"].isin(map(str, MULTIPLES))


def _at_multiples(table: pd.DataFrame, multiples: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Join into one row those of each estimator's multiple for each target, and drop the rest."""
    tried, parts = table[_is_tried(table)], []
    for target, by_method in multiples.items():
        rows = tried[tried["level"].astype(float) == tried["method"].map(by_method)]
        rows = rows.assign(**{f"{target}_multiple": rows["level"].astype(float)})
        parts.append(rows.set_index(["group", "case", "n", "method"]).filter(like=f"{target}_"))
    fixed = pd.concat(parts, axis=1).reset_index().assign(level="fixed")
    return pd.concat([table[~_is_tried(table)], fixed], ignore_index=True)


class Plan(StudyPlan):
    """For each case, a job for the papers' estimators, one for their rivals, and one for the rules.

    A quick check takes all three for the smallest textbook case, and the rivals for the first case
    of each other group with small samples.
    """

    name, full_runs, digits = "league", RUNS, 5
    keys = {TABLE: ("case", "n", "method", "level")}  # noqa: RUF012
    methods, column = METHODS, "method"

    def __init__(self, runs: int | None = None, only: Iterable[str] | None = None) -> None:
        super().__init__(runs, None if only is None else ["H", *only])  # the yardstick

    def all_jobs(self) -> Iterator[Job]:
        """By case."""
        papers, rivals = (
            [name for name in self.only if name.partition("|")[0] in family]
            for family in (contenders.PAPERS, contenders.RIVALS)
        )
        rules = [name for name in self.only if name not in contenders.NAMES]
        first = next(group for group in GROUPS if group != DESIGN[0])
        for group, cases in GROUPS.items():
            smallest = min(cases, key=lambda case: case.n)
            for j, case in enumerate(cases):
                for methods in filter(None, [papers, rivals, rules * (group != DESIGN[0])]):
                    is_quick = group == first or (methods is rivals and case.n == 1000)
                    rows = partial(_rows, methods, group, j, self.runs)
                    is_sampled = is_quick and case is smallest
                    yield Job(TABLE, rows, is_sampled, real_data.extra_package(case))

    def assembled(self, rows: Tables) -> Tables:
        """Choose the fixed multiples, which is all that the development laws are for."""
        table = with_fixed_levels(rows[TABLE])
        return {TABLE: table[table["group"] != DESIGN[0]]}

    def as_stored(self, rows: Tables, stored: Tables) -> Tables:
        """The multiples come from all the cases of the design, so take the stored ones."""
        multiples = {}
        for target in TARGETS:
            column = f"{target}_multiple"
            used = tables.numbers(TABLE, stored[TABLE], [column])[column]
            usual = used.groupby(stored[TABLE]["method"]).median().reindex(contenders.NAMES)
            # With any other value, the rows are held to the first multiple, and so are named.
            multiples[target] = usual.where(usual.isin(MULTIPLES), MULTIPLES[0])
        return {TABLE: _at_multiples(rows[TABLE], multiples)}


def run(folder: Path, methods: tuple[str, ...] = METHODS) -> None:
    """Score these methods on all cores, and put their rows into the folder's table."""
    Plan(only=methods).on_all_cores(folder)


def stored(folder: Path | None = None) -> pd.DataFrame:
    """The scores, a row for each case, method and choice of k."""
    return stored_table(Plan.name, TABLE, RUNS, folder)


def standings(scores: pd.DataFrame, target: str) -> pd.DataFrame:
    """By choice of k and method, over the cases that have a truth for ``target``.

    ``ratio`` is the geometric mean, and ``noise`` the standard error of its logarithm. ``answered``
    is the mean share of runs with an answer; ``cases`` leaves out those with none.
    """
    known = scores[scores[f"{target}_answered"].notna()]
    return known.groupby(["level", "method"], sort=False).agg(
        ratio=(f"{target}_ratio", lambda ratios: np.exp(np.log(ratios).mean())),
        noise=(f"{target}_noise", lambda noises: math.sqrt((noises**2).mean() / noises.count())),
        worst=(f"{target}_ratio", "max"),
        answered=(f"{target}_answered", "mean"),
        cases=(f"{target}_ratio", "count"),
    )


def _cases(groups: Sequence[str], target: str) -> list[tuple[str, Law]]:
    """Those of these groups that have a truth for the target, each with its group."""
    cases = [(group, case) for group in dict.fromkeys(groups) for case in GROUPS[group]]
    if target == "var":
        return [(group, case) for group, case in cases if case.isf is not None]
    # Some true VaRs take seconds to simulate, and the index has no need of them.
    return [(group, replace(case, isf=None)) for group, case in cases if math.isfinite(case.xi)]


def enter(
    methods: Mapping[str, Estimator],
    groups: str | Sequence[str] = "textbook laws",
    *,
    target: str = "xi",
    progress: bool | None = None,
) -> pd.DataFrame:
    """Score your estimators or rules on the league's samples, and rank them among its methods.

    An estimator gets two rows, as the league's own do: at its ``best`` k, found with the truth on
    other samples, and at the ``fixed`` multiple of sqrt(n) that serves it best on the cases of the
    design. A rule gets one, at its ``own`` k. Nothing is written.

    Parameters
    ----------
    methods : mapping from name to function
        An estimator returns a path over k, as for :func:`~evtcore.simulate`. A rule returns a
        :class:`~evtcore.Fit`, or ``pd.Series([xi], index=[k])``, or for the index one number. It
        may refuse a sample with a ``ValueError``. If it takes ``rng``, it gets the run's number.
    groups : str or sequence of str, default "textbook laws"
        The cases to pool: "textbook laws", "harder laws", "untouched laws", "large samples", and
        for the VaR also "design data" and "untouched data".
    target : {"xi", "var"}, default "xi"
        The index, or the logarithm of the VaR at 0.001. A function with a parameter ``prob`` is
        taken to estimate the VaR, and any other index is put into :func:`~evtcore.value_at_risk`.
        An estimator's fixed k for the VaR is chosen on real data too, which need the extra
        ``cases``.
    progress : bool, optional
        By default a bar is shown on a terminal.

    Returns
    -------
    pandas.DataFrame
        Indexed by ``level`` ("best", "fixed" or "own") and ``method``, with the least error first.
        ``ratio`` is the RMSE over that of Hill's estimator at its best k, as a geometric mean over
        the cases, and ``noise`` the standard error of its logarithm. ``worst`` is the largest
        ratio, ``answered`` the share of samples with an answer, and ``cases`` the number of cases.

    Examples
    --------
    >>> import evtcore as ev
    >>> from evtcore.studies import league
    >>> table = league.enter({"top 50": lambda x: ev.hill(x, k=50)}, groups=["harder laws"])
    >>> print(table.loc[("own", "top 50"), ["answered", "cases"]].tolist())
    [1.0, 12.0]
    """
    from tqdm import tqdm

    if not isinstance(methods, Mapping) or not methods:
        raise ValueError("methods must map at least one name to a function, as {'T': mine}")
    choice("target", target, TARGETS)
    groups = [groups] if isinstance(groups, str) else list(groups)
    for group in groups or [""]:
        choice("a group", group, [name for name in GROUPS if name != DESIGN[0]])
        if not _cases([group], target):
            raise ValueError(f"the true index of the {group} is unknown; pass target='var'")
    first = _cases(groups, target)[0][1]
    estimators, rules = entrants.sorted_out(methods, target, first, taken=METHODS)

    rows = []
    cases = _cases([*groups, *DESIGN] if estimators else groups, target)
    hidden = None if progress is None else not progress
    for group, case in tqdm(cases, unit="case", disable=hidden, leave=False):
        scored = _score(case, estimators, rules if group in groups else {})
        rows += [{"group": group} | row for row in scored]
    fresh = pd.DataFrame(rows)
    for name in methods:
        if not fresh[f"{target}_answered"][fresh["method"] == name].any():
            raise ValueError(f"{name!r} gave no finite estimate of {target} for any sample")
    fresh = with_fixed_levels(fresh, [target]) if estimators else fresh
    table = pd.concat([stored(), fresh[fresh["method"].isin(list(methods))]])
    return standings(table[table["group"].isin(groups)], target).sort_values("ratio", kind="stable")


if __name__ == "__main__":
    scores = stored(main(Plan, __doc__))
    for each in TARGETS:
        print(each, standings(scores, each).round(2).to_string(), sep="\n")
