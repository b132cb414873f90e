"""The paths and names of earlier releases, which scripts import and pickles refer to.

Whatever moves or is renamed gets a row in ``MOVED``, and leaves nothing at its old place.
"""

import importlib
import sys
from collections.abc import Mapping
from functools import partial
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_CACHE = "_compat:Cache"

# Within evtcore, from the old to the new: a "module", a "module:name" or a "Class.field".
MOVED = {
    "_censored": "_observed.censored",
    "_runs": "_observed.runs",
    "_summary": "fit._summary",
    "estimators.fixed_level": "estimators.baselines",
    "estimators.fixed_level:root_level": "estimators.baselines:root_k",
    "fit._table": "_observed.counted",
    "io._calendar": "_time.column",
    "io._calendar:Calendar": "_time.column:DateColumn",
    "io._dating": "_time.column",
    "io._dating:Dating": "_time.column:DatedRows",
    "io._reading": "io._result",
    "papers.rule_study": "studies.rules",
    "selection.ties": "_observed.ties",
    "simulation.scenarios": "studies.laws",
    "Average._base": "base",
    "Average._calibration": "calibration",
    "Average._unit": "unit",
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
}


class Cache:
    """Stands in for an object that a pickled fit had cached, and can compute again."""


def renamed(kind: str, state: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a pickled object of this class, under today's names."""
    return {MOVED.get(f"{kind}.{name}", name): value for name, value in state.items()}


def _imported(module: str) -> ModuleType:
    return importlib.import_module(f"evtcore.{module}")


def old_name(module: str, name: str) -> Any:
    """What a module once had under this name. It serves as that module's ``__getattr__``."""
    old = module.removeprefix("evtcore.")
    if new := MOVED.get(f"{old}:{name}"):
        home, _, name = new.partition(":")
        return getattr(_imported(home), name)
    if f"{old}.{name}" in MOVED:
        return _imported(f"{old}.{name}")
    if old in MOVED and name == "__all__":
        rows = (row.partition(":") for row in MOVED)
        names = [*dir(_imported(MOVED[old])), *(each for home, _, each in rows if home == old)]
        return [each for each in names if each and not each.startswith("_")]
    if old in MOVED and not name.startswith("__"):
        return getattr(_imported(MOVED[old]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _OldModules:
    """Imports an old path as an empty module, which looks each name up in the table."""

    def find_spec(self, module: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = module.partition(".")
        return ModuleSpec(module, self) if package == "evtcore" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(old_name, module.__name__)


def install() -> None:
    """Let ``import`` and ``pickle`` find the old paths."""
    sys.meta_path.append(_OldModules())
