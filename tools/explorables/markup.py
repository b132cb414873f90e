"""A figure's HTML. It shows the starting state until explorable.js brings it to life."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

from explorables.model import Control, Explorable, Key, Lookup, Panel, State, at

NARROW = "(max-width: 540px)"


def control_html(control: Control, prefix: str, state: State) -> str:
    texts, start = [escape(text) for text in at(control.texts(), state)], state[control.name]
    own, label = f"{prefix}-{control.name}", escape(control.label)
    common = f'name="{own}" data-control="{control.name}" autocomplete="off" disabled'
    if control.kind == "radio":
        buttons = "".join(
            f'<label><input type="radio" {common} value="{i}"{" checked" * (i == start)}>'
            f"<span>{text}</span></label>"
            for i, text in enumerate(texts)
        )
        return f"<fieldset><legend>{label}</legend><div>{buttons}</div></fieldset>"
    if control.kind == "select":
        options = "".join(
            f'<option value="{i}"{" selected" * (i == start)}>{text}</option>'
            for i, text in enumerate(texts)
        )
        select = f'<select id="{own}" {common}>{options}</select>'
        return f'<div><label for="{own}">{label}</label>{select}</div>'
    ends = "".join(f"<span>{escape(end)}</span>" for end in control.ends or ())
    return (
        f'<div><div class="play-label"><label for="{own}">{label}</label>'
        f'<b aria-hidden="true" data-slot="{control.name}">{texts[start]}</b></div>'
        f'<input type="range" id="{own}" {common} min="0" max="{len(texts) - 1}" value="{start}" '
        f'aria-valuetext="{texts[start]}"><div class="play-ends">{ends}</div></div>'
    )


def legend_html(keys: Sequence[Key]) -> str:
    def sample(key: Key) -> str:
        if key.glyph:
            return f'<i aria-hidden="true" style="color: {key.colour}">{key.glyph}</i>'
        dashes = " ".join(map(str, key.dashes)) or "none"
        style = f"stroke: {key.colour}; stroke-width: 2; stroke-dasharray: {dashes}"
        return f'<svg aria-hidden="true" width="20" height="8"><path d="M0 4H20" style="{style}"/></svg>'  # noqa: E501

    entries = "".join(f"<span>{sample(key)}{escape(key.text)}</span>" for key in keys)
    return f'<div class="play-keys">{entries}</div>'


def panel_html(panel: Panel, pictures: Sequence[str]) -> str:
    """Of two pictures, the first is for a phone."""
    alt = escape(panel.alt)
    narrow = "".join(f'<source media="{NARROW}" srcset="{each}">' for each in pictures[:-1])
    return (
        f'<div class="play-panel"><div class="play-heading">{escape(panel.title)}</div>'
        f'{legend_html(panel.keys)}<div class="play-frame" style="height: {panel.height}px">'
        f'<picture>{narrow}<img class="dark-light" src="{pictures[-1]}" alt="{alt}"></picture>'
        '<div class="play-view" aria-hidden="true"></div></div></div>'
    )


def longest(value: Any) -> str:
    if isinstance(value, Lookup):
        return longest(value.values)
    return value if isinstance(value, str) else max(map(longest, value), key=len)


def readout_html(figure: Explorable, address: str) -> str:
    """The live readout, in room for its longest text, and a copy that goes with the picture."""
    state = figure.start()
    slots: dict[str, Any] = {each.name: each.texts() for each in figure.controls}
    texts = {name: at(options, state)[state[name]] for name, options in slots.items()}
    texts |= {name: at(slot, state) for name, slot in figure.slots.items()}
    slots |= figure.slots
    readout = figure.readout.replace(" = ", "\u00a0=\u00a0")
    live = readout.format_map(
        {name: f'<span data-slot="{name}">{escape(text)}</span>' for name, text in texts.items()}
    )
    still = readout.format_map({name: escape(text) for name, text in texts.items()})
    room = re.sub("<.*?>", "", readout).format_map(
        {name: longest(slot) for name, slot in slots.items()}
    )
    link = f'<a class="play-link" href="{address}">{figure.link[0]}</a>' if figure.link else ""
    settings = "; ".join(f"{each.label}: {texts[each.name]}" for each in figure.controls)
    return (
        f'<div class="play-readout"><div data-room="{escape(room)}">'
        f'<output aria-live="polite">{live}</output></div>{link}</div>'
        f'<div class="play-still">{still} <small>A still picture. {escape(settings)}.</small></div>'
    )


def html(figure: Explorable, prefix: str, pictures: Sequence[Sequence[str]], address: str) -> str:
    controls = "".join(control_html(each, prefix, figure.start()) for each in figure.controls)
    panels = "".join(map(panel_html, figure.panels, pictures))
    return (
        f'<div class="explorable" id="{prefix}" role="group" aria-labelledby="{prefix}-title">'
        f'<div class="play-title" id="{prefix}-title">{escape(figure.title)}</div>'
        f'<div class="play-controls">{controls}</div><div class="play-panels">{panels}</div>'
        f"{legend_html(figure.keys)}{readout_html(figure, address)}"
        f'<div class="play-caption">{escape(figure.caption)}</div></div>'
    )
