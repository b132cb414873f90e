"""The one list of public objects. The reference has a page for each, and the tests lint each."""

import codecs
import importlib
import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import latexcodec  # noqa: F401 (registers the codec "ulatex")
from author_year import label
from numpydoc.docscrape import NumpyDocString
from pybtex.database import parse_file

import evtcore

ROOT = Path(__file__).parents[1]
# What these modules have in __all__ is public, under the first name that it has here.
MODULES = (
    "evtcore",
    "evtcore.asymptotics",
    "evtcore.book",
    "evtcore.datasets",
    "evtcore.io",
    "evtcore.models",
    "evtcore.papers",
    "evtcore.papers.huge_samples",
    "evtcore.papers.scoring",
    "evtcore.sample",
    "evtcore.selection",
    "evtcore.studies.league",
)
# This module has no __all__, which would take names from programs that import * from it.
CHOSEN = {"evtcore.studies.league": ["enter"]}


@dataclass(frozen=True, eq=False)
class Public:
    """An object under the name by which users reach it.

    ``kind`` is the name of Sphinx's directive for it, such as "function" or "property".
    """

    name: str
    kind: str
    value: Any
    docstring: str
    parent: "Public | None" = None

    @property
    def module(self) -> str:
        return self.parent.module if self.parent and self.kind != "module" else self.name

    @property
    def is_class(self) -> bool:
        return self.kind in ("class", "exception")

    @cached_property
    def sections(self) -> NumpyDocString:
        return NumpyDocString(self.docstring)

    @property
    def members(self) -> list["Public"]:
        return [each for each in objects().values() if each.parent is self]

    @property
    def parameters(self) -> list[inspect.Parameter]:
        """Those that a caller passes."""
        parameters = list(inspect.signature(self.value).parameters.values())
        return parameters[1:] if self.kind in ("method", "classmethod") else parameters

    @property
    def source(self) -> tuple[str, int]:
        """The file that defines it, from the repository's root, and its first line there."""
        code = inspect.unwrap(self.value)
        file = Path(inspect.getfile(code)).relative_to(Path(evtcore.__file__).parents[1])
        return file.as_posix(), max(inspect.getsourcelines(code)[1], 1)


def _definition(member: Any) -> tuple[str, Any] | None:
    """The kind of a class's member, and the function behind it; None for a plain attribute."""
    if isinstance(member, property):
        return "property", member.fget
    if isinstance(member, cached_property):
        return "property", member.func
    if isinstance(member, classmethod | staticmethod):
        return type(member).__name__, member.__func__
    return ("method", member) if inspect.isfunction(member) else None


def _members(owner: Public, public: list[Any]) -> Iterator[Public]:
    """A class's methods and properties, but for those that a public base documents."""
    ours = [base for base in owner.value.__mro__ if base.__module__.startswith("evtcore")]
    seen = {name for base in ours[1:] if base in public for name in dir(base)}
    for base in ours:
        for name, member in vars(base).items():
            if name not in seen and not name.startswith("_") and (defined := _definition(member)):
                texts = [getattr(vars(each).get(name), "__doc__", None) for each in ours]
                texts = [text for text, each in zip(texts, ours, strict=True) if name in vars(each)]
                if not any(":meta private:" in (text or "") for text in texts):
                    text = inspect.cleandoc(next(filter(None, texts), ""))
                    yield Public(f"{owner.name}.{name}", *defined, text, owner)
            seen.add(name)


def _kind(value: Any) -> str | None:
    if inspect.isclass(value):
        return "exception" if issubclass(value, Exception) else "class"
    if inspect.isfunction(value):
        return "function"
    return "data" if isinstance(value, tuple) else None


@cache
def objects() -> dict[str, Public]:
    """Every public module, function, class, method, property and constant, by its name."""
    listed: list[Public] = []
    for path in MODULES:
        module = importlib.import_module(path)
        listed.append(parent := Public(path, "module", module, inspect.getdoc(module) or ""))
        for name in CHOSEN.get(path) or module.__all__:
            value = getattr(module, name)
            text = inspect.cleandoc(value.__doc__ or "")
            known = any(value is each.value for each in listed)
            if (kind := _kind(value)) and not known and ":meta private:" not in text:
                listed.append(Public(f"{path}.{name}", kind, value, text, parent))
    classes = [each for each in listed if each.is_class]
    for each in classes:
        listed += _members(each, [each.value for each in classes])
    return {each.name: each for each in listed}


@cache
def works() -> dict[str, tuple[str, str]]:
    """The key and the title of each work of the bibliography, by its authors and year."""
    return {
        label(entry): (key, re.sub("[{}]", "", codecs.decode(entry.fields["title"], "ulatex")))
        for key, entry in parse_file(ROOT / "chapters/references.bib").entries.items()
    }


def references(sections: NumpyDocString) -> list[tuple[str, str]]:
    """Each paragraph of the section References: its authors and year, and the rest."""
    paragraphs = "\n".join(sections["References"]).split("\n\n")
    parts = [" ".join(each.split()).partition("). ") for each in paragraphs if each.strip()]
    return [(f"{authors})", rest) for authors, _, rest in parts]
