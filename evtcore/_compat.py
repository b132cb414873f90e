"""The paths and names of earlier releases, which scripts import and pickles refer to.

Whatever moves or is renamed gets a row in ``MOVED``, and leaves nothing at its old place.
"""

import sys
from collections.abc import Callable
from functools import cached_property, partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from operator import attrgetter
from types import ModuleType
from typing import Any

import lazy_loader

_CACHE = "_compat:Cache"

# Within evtcore, from the old to the new: a "module", a "module:name" or a "Class.field".
MOVED = {
    "_censored": "_observed.censored",
    "_runs": "_observed.runs",
    "_summary": "fit._layout",
    "estimators.fixed_level": "estimators.baselines",
    "estimators.fixed_level:root_level": "estimators.baselines:root_k",
    "estimators.ml_bias:NOISE": "_observed.ties:NOISE",
    "fit._body": "_tails.empirical",
    "fit._body:Body": _CACHE,
    "fit._body:KaplanMeier": _CACHE,
    "fit._gp": "_tails.gen_pareto",
    "fit._gp:ParetoTail": _CACHE,
    "fit._posterior": "selection.bayes.tail",
    "fit._posterior:ClusteredTail": _CACHE,
    "fit._posterior:PosteriorTail": _CACHE,
    "fit._summary:Summary": "fit._layout:Summary",
    "fit._table": "_observed.counted",
    "fit._table:Table": "_observed.counted:Counted",
    "fit._tails": "_tails.base",
    "fit._tails:AveragedTail": _CACHE,
    "fit._tails:WeissmanTail": _CACHE,
    "fit:Levels": "selection.options:PortQuantiles",
    "io._calendar": "_time.column",
    "io._calendar:Calendar": "_time.column:DateColumn",
    "io._dating": "_time.column",
    "io._dating:Dating": "_time.column:DatedRows",
    "io._reading": "io._result",
    "papers._folder": "_results.folder",
    "papers._store": "_results.checkpoints",
    "papers.rule_study": "studies.rules",
    "selection.auto": "selection.bayes.rule",
    "selection.auto:SHARE": "_observed.ranks:SHARE",
    "selection.auto:auto": "_compat:auto",
    "selection.auto:in_heap": "_observed.ranks:in_point_mass",
    "selection.auto:ladder": "_observed.ranks:geometric_ranks",
    "selection.auto_weights": "selection.average.weights",
    "selection.average:KEPT": "selection.average.rule:KEPT",
    "selection.average:port_level": "selection.average.rule:q_of_whole",
    "selection.bayes.mixture": "selection.bayes.legacy.mixture",
    "selection.choice:normal_z": "_tails.base:normal_z",
    "selection.depths": "_observed.ranks",
    "selection.depths:Rungs": "_observed.ranks:RankGrid",
    "selection.depths:censored": "_observed.censored:Censored.rank_grid",
    "selection.depths:complete": "_observed.ranks:complete_grid",
    "selection.fixed:ESTIMATORS": "selection.rules:ESTIMATORS",
    "selection.fixed:fixed": "_compat:fixed",
    "selection.local_index": "selection.bayes.legacy.prior",
    "selection.local_index:Laplace": "selection.bayes.laplace:Laplace",
    "selection.local_index:posterior": "selection.bayes.laplace:posterior",
    "selection.mixture": "selection.bayes.legacy.mixture",
    "selection.tail_models": "selection.average.models",
    "selection.tail_models:PORT_LEVELS": "selection.average.models:PORT_QUANTILES",
    "selection.ties": "_observed.ties",
    "selection.ties:is_heap": "_observed.ties:is_point_mass",
    "simulation.scenarios": "studies.laws",
    "simulation.scenarios:Scenario": "studies.laws:Law",
    "studies.families:Family": "studies.laws:Law.from_draws",
    "studies.laws:Scenario": "studies.laws:Law",
    "studies.ml_bias_laws:Law": "_compat:ml_bias_law",
    "studies.real_data:DataSet": "studies.real_data:data_set",
    "Average._base": "base",
    "Average._calibration": "calibration",
    "Average._unit": "unit",
    "Censored.survival": "kaplan_meier",
    "Clusters.arranged": "sorted_rows",
    "DateColumn._days": "days",
    "DateColumn._first_year": "first_year",
    "DateColumn._has_serials": "has_serials",
    "DateColumn._is_written": "is_text",
    "DateColumn._may_repeat": "may_repeat",
    "DateColumn._order": "date_order",
    "DateColumn._parts": "parts",
    "DateColumn._to_sort": "has_times",
    "DateColumn.is_clock": "is_time_of_day",
    "DatedRows.calendar": "column",
    "Fit._sample": "_data",
    "Points.rungs": "grid",
    "RankGrid.counts": "gamma_shape",
    "RankGrid.scatter": "rank_sd",
    "RankGrid.worth": "precision",
}

# Version 0.1.0 stored a fit's warnings as text alone. The first phrase found gives the category.
_CATEGORIES = {
    "does not look heavy": "LightTailWarning",
    "bends away": "BendWarning",
    "ties dominate": "TiesWarning",
    "are tied at": "TiesWarning",
    "extremes cluster": "ClusteringWarning",
    "values are censored": "CensoringWarning",
    "smaller resamples": "SelectionWarning",
    "": "InputWarning",
}


def _load(path: str) -> Any:
    module, _, name = path.partition(":")
    loaded = import_module(f"evtcore.{module}")
    return attrgetter(name)(loaded) if name else loaded


class Stored:
    """Pickles without its cached properties, and opens with its fields under today's names."""

    def _lasting(self, state: dict[str, Any]) -> dict[str, Any]:
        kind = type(self)
        return {
            MOVED.get(f"{kind.__name__}.{name}", name): value
            for name, value in state.items()
            if not isinstance(getattr(kind, name, None), cached_property)
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._lasting(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(self._lasting(state))


class Cache:
    """Stands in for an object that a pickled fit had cached, and can compute again."""


def _observed(data: Any) -> Any:
    is_bare = isinstance(data, _load("sample:Sample"))
    return _load("_observed.base:Complete")(data) if is_bare else data


def upgraded_fit(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a pickled fit, with those that version 0.1.0 lacked."""
    if "_categories" in state:
        return state
    categories = {
        message: next(_load(f"_checks:{x}") for words, x in _CATEGORIES.items() if words in message)
        for message in state["warnings"]
    }
    return state | {"_sample": _observed(state["_sample"]), "_categories": categories}


def auto(ordered: Any, censored: Any = None) -> Any:
    """The default rule, with its arguments of version 0.1.0."""
    data = censored or _load("sample:Sample")(_load("_observed.runs:written_out")(ordered))
    return _load("selection.bayes:choose")(_observed(data))


def fixed(x: Any, k: int, estimator: str, p: float | None, q: float | None) -> Any:
    """The estimate at a given k, with its arguments of version 0.1.0."""
    return _load("selection.fixed:at_k")(_observed(x), k, estimator, p, q)


def ml_bias_law(name: str, xi: float, rho: float, draw: Any, isf: Any) -> Any:
    """A law of the study ``ml_bias``, with its arguments of version 0.1.0."""
    return _load("studies.laws:Law").from_draws(name, xi, draw, isf, rho)


def _old_name(module: str, name: str) -> Any:
    old = module.removeprefix("evtcore.")
    if new := MOVED.get(f"{old}:{name}"):
        return _load(new)
    if f"{old}.{name}" in MOVED:
        return _load(f"{old}.{name}")
    if old in MOVED and name == "__all__":
        rows = (row.partition(":") for row in MOVED)
        names = [*dir(_load(MOVED[old])), *(each for home, _, each in rows if home == old)]
        return [each for each in names if each and not each.startswith("_")]
    if old in MOVED and not name.startswith("__"):
        return getattr(_load(MOVED[old]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def old_names(module: str) -> Callable[[str], Any]:
    """The ``__getattr__`` of a module that has lost names, or of a package that lost modules."""
    return partial(_old_name, module)


def lazy_package(package: str, file: str) -> tuple[Any, Any, list[str]]:
    """The ``__getattr__``, ``__dir__`` and ``__all__`` of a package whose stub lists its names.

    Its modules, old and new, are attributes too, as they were when it imported them all.
    """
    exported, listed, names = lazy_loader.attach_stub(package, file)

    def attribute(name: str) -> Any:
        is_module = name not in names and "__" not in name and find_spec(f"{package}.{name}")
        return import_module(f"{package}.{name}") if is_module else exported(name)

    return attribute, listed, names


class _OldModules:
    """Imports an old path as an empty module, which looks each name up in the table."""

    def find_spec(self, module: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = module.partition(".")
        return ModuleSpec(module, self) if package == "evtcore" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_names(module.__name__)


def install() -> None:
    """Let ``import`` and ``pickle`` find the old paths."""
    sys.meta_path.append(_OldModules())
