"""A reader's own estimator or rule, put in the form in which the league scores its contenders."""

import math
import warnings
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from evtcore._checks import EvtWarning, Floats, Ints
from evtcore.estimators._undefined import collecting
from evtcore.estimators.interface import Estimator, accepts, as_path, batch_form, bound
from evtcore.estimators.quantiles import value_at_risk
from evtcore.fit import Fit
from evtcore.sample import Sample
from evtcore.studies.laws import Law
from evtcore.studies.rules import PROB, RUNS

Path = Callable[[Sample, Ints], tuple[Floats, Floats]]  # from a batch and k to the index and VaR
Answer = Callable[[Floats, int], tuple[float, float, float]]  # from data and a seed to those and k


def _call(function: Estimator, x: Floats, seed: int) -> Any:
    """Call it on a copy of the data. The league counts missing answers, and does not warn."""
    seeded = {"rng": seed} if accepts(function, "rng") and bound(function, "rng") is None else {}
    with warnings.catch_warnings(action="ignore", category=EvtWarning), collecting():
        return function(x.copy(), **seeded)


def _for_target(function: Estimator, target: str) -> Estimator:
    """As in ``simulate``: a function with ``prob`` gives the VaR, and any other the index."""
    if accepts(function, "prob"):
        if target != "var":
            raise ValueError("it estimates a VaR; pass target='var'")
        if bound(function, "prob") not in (None, PROB):
            raise ValueError(f"it fixes another prob than the league's {PROB}")
        return partial(function, prob=PROB)
    if target == "xi":
        return function
    k = bound(function, "k")
    if k is None:
        index = function
    elif batch_form(function):
        index = partial(function, k=None)
    else:  # value_at_risk takes no estimator with a k of its own
        raise ValueError("for a VaR, fix k inside the function and not with partial")
    return partial(value_at_risk, prob=PROB, estimator=index, k=k)


def _placed(estimates: Any, target: str) -> tuple[Any, Any]:
    """The index and the VaR, of which only the target is known."""
    unknown = np.full_like(estimates, np.nan)
    return (estimates, unknown) if target == "xi" else (unknown, estimates)


def _path(function: Estimator, target: str, x: Sample, k: Ints) -> tuple[Floats, Floats]:
    if batch := batch_form(function):
        return _placed(batch(x, k=k), target)
    paths = np.full((len(x.values), len(k)), np.nan)
    shuffled = np.random.default_rng(0).permuted(x.values, axis=1)
    for run, row in enumerate(shuffled):
        try:
            result = _call(function, row, run)
        except ValueError:
            continue
        paths[run] = as_path(result, x.n - 1)[k - 1]
    return _placed(paths, target)


def _answer(function: Estimator, target: str, x: Floats, seed: int) -> tuple[float, float, float]:
    try:
        result = _call(function, x, seed)
        if isinstance(result, Fit):
            return result.xi, float(result.value_at_risk(PROB)), result.k
    except ValueError:
        return math.nan, math.nan, math.nan
    path = as_path(result, len(x) - 1)
    ks = np.flatnonzero(~np.isnan(path)) + 1
    if len(ks) > 1:
        raise ValueError("it gave one estimate for one sample, and a whole path for another")
    if len(ks) == 0:
        return math.nan, math.nan, math.nan
    return *_placed(path[ks[0] - 1], target), ks[0] if np.ndim(result) else math.nan


def _first_result(function: Estimator, case: Law) -> Any:
    """What it returns for the first sample of the case that it does not refuse."""
    for run in range(RUNS):
        try:
            result = _call(function, case.sample(run), run)
        except ValueError as error:
            refusal = error
            continue
        if not isinstance(result, Fit):
            as_path(result, case.n - 1)  # which refuses what is no estimate
        return result
    raise ValueError(f"it refuses every sample of {case.name}: {refusal}") from refusal


def _is_rule(function: Estimator, result: Any, target: str) -> bool:
    """Tell by its result a rule, which chooses k, from an estimator, which leaves k to us."""
    if np.ndim(result) == 0 and target == "var" and not accepts(function, "prob"):
        raise ValueError(
            "it returns one number, but a VaR needs the k to extrapolate from; return "
            "pd.Series([xi], index=[k])"
        )
    if np.size(result) > 1 and bound(function, "k") is not None:
        raise ValueError("it fixes several k; leave k out, and the league will choose")
    return np.size(result) == 1


def sorted_out(
    methods: Mapping[str, Estimator], target: str, case: Law, taken: Collection[str]
) -> tuple[dict[str, Path], dict[str, Answer]]:
    """The estimators among these methods, and the rules. A trial on the case tells which."""
    estimators: dict[str, Path] = {}
    rules: dict[str, Answer] = {}
    for name, function in methods.items():
        if not isinstance(name, str) or name in taken:
            raise ValueError(f"a method needs a name that is not yet in the league; got {name!r}")
        try:
            if not callable(function):
                raise ValueError(f"it is not a function, but {function!r}")
            if batch_form(function) and bound(function, "k") is None:  # a whole path may be slow
                estimators[name] = partial(_path, _for_target(function, target), target)
                continue
            tried = _for_target(function, target) if accepts(function, "prob") else function
            result = _first_result(tried, case)
            if isinstance(result, Fit):
                rules[name] = partial(_answer, tried, target)
            elif _is_rule(function, result, target):
                rules[name] = partial(_answer, _for_target(function, target), target)
            else:
                estimators[name] = partial(_path, _for_target(function, target), target)
        except ValueError as error:
            raise ValueError(f"{name!r} cannot enter the league: {error}") from error
    return estimators, rules
