"""What a figure to play with is made of.

Whatever depends on the controls is a ``Lookup``, which holds its value for each of their states.
So the browser computes nothing: it picks the values, and hands them to Vega-Lite.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Spec = dict[str, Any]
State = Mapping[str, int]  # the position of each control


@dataclass(frozen=True)
class Lookup:
    """Nested lists of values, with one depth for each of the controls named in ``by``."""

    by: tuple[str, ...]
    values: Any


def at(value: Any, state: State) -> Any:
    """What a lookup holds for this state. Anything else is the same in every state."""
    if not isinstance(value, Lookup):
        return value
    found = value.values
    for name in value.by:
        found = found[state[name]]
    return found


@dataclass(frozen=True)
class Control:
    """``options`` maps each value to its text; those of a slider may be a lookup of such maps."""

    name: str
    label: str
    options: Mapping[Any, str] | Lookup
    start: Any
    kind: Literal["range", "radio", "select"] = "range"
    ends: tuple[str, str] | None = None  # words under the two ends of a slider

    def texts(self) -> list[str] | Lookup:
        def listed(options: Any) -> list:
            return list(map(listed, options) if isinstance(options, list) else options.values())

        if isinstance(self.options, Lookup):
            return Lookup(self.options.by, listed(self.options.values))
        return listed(self.options)


def lookup(function: Callable[..., Any], *controls: Control) -> Lookup:
    """Call the function with every combination of the controls' values."""

    def nested(state: State, values: tuple) -> Any:
        if len(values) == len(controls):
            return function(*values)
        control = controls[len(values)]
        return [
            nested({**state, control.name: position}, (*values, value))
            for position, value in enumerate(at(control.options, state))
        ]

    return Lookup(tuple(control.name for control in controls), nested({}, ()))


@dataclass(frozen=True)
class Key:
    """An entry of a legend: a line with these dashes, or a glyph."""

    text: str
    colour: str
    dashes: Sequence[float] = ()
    glyph: str = ""


@dataclass(frozen=True)
class Panel:
    """One view. Its layers name their data, which are tables of the figure.

    The pointer picks the nearest row of the table ``picks``, by its columns ``x`` and ``y``. Each
    column that is named after a control then gives that control's position.
    """

    title: str
    alt: str
    layers: Sequence[Spec]
    keys: Sequence[Key] = ()
    height: int = 240
    margins: tuple[int, int, int, int] = (8, 12, 40, 36)  # top, right, bottom, left
    picks: str = ""
    follows_mouse: bool = True  # or else it waits for a click


@dataclass(frozen=True)
class Explorable:
    """A figure.

    ``tables`` holds columns, or a lookup of them; a single column may be a lookup too. ``readout``
    is HTML, in which ``{name}`` stands for one of ``slots``, or for the text of a control.
    ``link`` is the text of a link that follows it, and a lookup of the labels that it leads to.
    """

    title: str
    caption: str
    controls: Sequence[Control]
    panels: Sequence[Panel]
    tables: Mapping[str, Mapping[str, Any] | Lookup]
    readout: str
    slots: Mapping[str, Lookup]
    link: tuple[str, Lookup] | None = None
    keys: Sequence[Key] = field(default=())  # a legend for all the panels

    def start(self) -> State:
        state: dict[str, int] = {}
        for control in self.controls:
            state[control.name] = list(at(control.options, state)).index(control.start)
        return state

    def rows(self, table: str, state: State) -> list[dict[str, Any]]:
        """As many as its shortest column has."""
        columns = {name: at(each, state) for name, each in at(self.tables[table], state).items()}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values())]  # noqa: B905
