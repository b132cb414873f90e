"""The pieces of Vega-Lite that the figures share, and their colours in the light and the dark."""

import colorsys
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from numpy.typing import ArrayLike

from evtcore.plots.notation import look, symbol
from explorables.model import Key, Panel, Spec

TEXT = "light-dark(#222832, #ced6dd)"
MUTED = "light-dark(#5c6570, #9ca4af)"
FAINT = "light-dark(#b4bcc6, #5a6472)"
GRID = "light-dark(#e9ecef, #272e38)"
PAGE = "light-dark(#ffffff, #14181e)"
BLUE = "light-dark(#0072b2, #6cbdee)"
ORANGE = "light-dark(#c85200, #ff9d4d)"
K_TITLE = "number of order statistics k"
DASHED, DOTTED = (6, 3), (2, 3)
CONFIG = {
    "aria": False,  # the panel has an alt text, and the readout has the numbers
    "font": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "text": {"fontSize": 12, "color": TEXT},
    "line": {"strokeWidth": 2, "strokeJoin": "round"},
    "point": {"filled": True, "opacity": 1},
    "axis": {
        "labelFontSize": 12,
        "labelColor": MUTED,
        "labelFlush": False,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "titleColor": MUTED,
        "domainColor": FAINT,
        "tickColor": FAINT,
        "gridColor": GRID,
    },
    "axisX": {"grid": False, "titlePadding": 6},
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6},
}
_PLAIN = {"$": "", r"^\ast": "*", "_{p_1}": "p₁", "_{p_2}": "p₂", "_p": "ₚ", "_0": "₀", "_1": "₁"}
_PLAIN |= {"_2": "₂", r"\xi": "ξ", r"\rho": "\u03c1", r"\beta": "β"}


def name_of(name: str) -> str:
    """The book's symbol, in Unicode."""
    text = symbol(name)
    for tex, plain in _PLAIN.items():
        text = text.replace(tex, plain)
    return text


def signed(value: float, form: str = "g") -> str:
    """With a true minus sign."""
    return format(value + 0.0, form).replace("-", "\u2212")


def rounded(values: ArrayLike, decimals: int = 4) -> list[float]:
    return np.round(np.asarray(values, dtype=float), decimals).tolist()


def colour_of(estimator: str) -> str:
    """The book's colour, and for the dark a lighter one of the same hue."""
    light = look(estimator)["color"]
    hue, lightness, saturation = colorsys.rgb_to_hls(*to_rgb(light))
    dark = colorsys.hls_to_rgb(hue, max(0.58, 0.92 - lightness), min(saturation, 0.65))
    return f"light-dark({light}, {to_hex(dark)})"


def in_the_light(text: str) -> str:
    return re.sub(r"light-dark\((#\w+), #\w+\)", r"\1", text)


def axis(
    domain: Sequence[float], ticks: Sequence[float] = (), title: str | None = None, **scale: Any
) -> Spec:
    """A fixed scale, which is drawn only if it has ticks or a title."""
    drawn = {"values": list(ticks), "title": title, "format": ",.2~f"} if ticks or title else None
    fixed = {"domain": list(domain), "nice": False, **scale}
    return {"type": "quantitative", "scale": fixed, "axis": drawn}


class Plane:
    """Two axes, on which layers are drawn."""

    def __init__(self, x: Spec, y: Spec) -> None:
        self.axes = {"x": x, "y": y}

    def layer(self, table: str, mark: str, columns: dict[str, str], **style: Any) -> Spec:
        """``columns`` gives each channel its column. Colours and shapes are used as they stand."""
        encoding = {}
        for channel, column in columns.items():
            as_it_stands = {"scale": None} if channel in ("color", "shape") else {}
            encoding[channel] = {"field": column, **self.axes.get(channel, as_it_stands)}
        return {"data": {"name": table}, "mark": {"type": mark, **style}, "encoding": encoding}

    def curve(self, table: str, x: str, y: str, key: Key, **style: Any) -> Spec:
        style = {"color": key.colour, "strokeDash": list(key.dashes), "clip": True, **style}
        return self.layer(table, "line", {"x": x, "y": y}, **style)

    def rule(self, table: str, key: Key, **columns: str) -> Spec:
        style = {"color": key.colour, "strokeDash": list(key.dashes), "strokeWidth": 1.5}
        return self.layer(table, "rule", columns, **style)

    def dot(self, table: str, x: str, y: str, colour: str) -> Spec:
        style = {"color": colour, "size": 110, "stroke": PAGE, "strokeWidth": 1.5}
        return self.layer(table, "point", {"x": x, "y": y}, **style)


def only(column: str, layer: Spec) -> Spec:
    """The layer, for the rows in which this column is 1."""
    return layer | {"transform": [{"filter": {"field": column, "equal": 1}}]}


def view(panel: Panel) -> Spec:
    """All but its width and data. The margins are fixed, so that no label can move the axes."""
    padding = dict(zip(("top", "right", "bottom", "left"), panel.margins, strict=True))
    return {
        "layer": list(panel.layers),
        "height": panel.height - padding["top"] - padding["bottom"],
        "padding": padding,
        "autosize": "none",
        "background": "transparent",
        "config": CONFIG,
    }


def tables_of(panel: Panel) -> list[str]:
    return list(dict.fromkeys(layer["data"]["name"] for layer in panel.layers))
