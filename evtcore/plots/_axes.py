"""What the figures of a fit share: scales with plain numbers, labels, and a legend off the data."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, YAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from evtcore._checks import Floats
from evtcore.plots.style import COLOURS

FIT = COLOURS[2]
DATA: dict[str, Any] = {"color": COLOURS[0], "ls": "", "marker": ".", "ms": 4}
CURVE: dict[str, Any] = {"color": FIT, "ls": "-", "lw": 1.8}
BAND: dict[str, Any] = {"color": FIT, "alpha": 0.17, "lw": 0, "label": "95% interval"}


def _written_out(value: float, _: object = None) -> str:
    text = f"{value:.13f}".rstrip("0").rstrip(".") if abs(value) < 1 else f"{value:,.14g}"
    return text.replace("-", "\N{MINUS SIGN}")


def _with_power(value: float, _: object = None) -> str:
    mantissa, power = f"{value:.12e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):.13g}{{\times}}"
    return f"${factor}10^{{{int(power)}}}$" if value else "0"


def number_ticks(axis: Axis) -> None:
    """A few round numbers, written out unless they are long. Call it once the limits are set."""
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high) - math.log10(low) if axis.get_scale() == "log" else 0
    if decades > 0.8:
        is_upright = isinstance(axis, YAxis)
        is_short = low > 1e-6 and high < 1e7 and (is_upright or decades < 4.7)
        has_room = is_upright or (low > 1e-3 and high < 1e4) or decades < 1.5
        subs = (1, 2, 5) if decades < 2.4 and has_room else (1,)
        axis.set_major_locator(LogLocator(subs=subs, numticks=8))
        axis.set_minor_formatter("")
    else:
        size = max(abs(low), abs(high))
        is_narrow = high - low < 1e-3 * size  # then a power of 10 would save no digits
        is_short = 1e-3 < size < (1e13 if is_narrow else 1e7)
        count = 6 if 1e-2 < size < 1e4 and not is_narrow else 4
        axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
        axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(_written_out if is_short else _with_power))


def drawable(band: Floats, limits: tuple[float, float]) -> Floats:
    """A band whose upper limits, which may be infinite, end well out of view."""
    return np.minimum(band, limits[1] + 10 * (limits[1] - limits[0]))


def value_scale(curve: Floats, band: Floats, data: Floats) -> tuple[str, tuple[float, float]]:
    """The scale on which a curve of quantiles is straighter, and limits that keep it in view.

    The curve is over a logarithmic grid. A very wide band runs off the edge.
    """
    shown = np.r_[curve, data]
    shown = shown[np.isfinite(shown)]
    low, high, middle = shown.min(), shown.max(), np.median(curve)
    if 0 < 3 * low < high:
        linear, logged = (middle - low) / (high - low), np.log(middle / low) / np.log(high / low)
        if abs(logged - 0.5) < abs(linear - 0.5):
            ratio = high / low
            high = np.clip(np.nanmax(band), high, min(high * ratio**0.6, 1e300))
            return "log", (low / ratio**0.05, high * ratio**0.03)
    span = (high - low) or abs(high) or 1.0
    high = np.clip(np.nanmax(band), high, high + 0.7 * span)
    return "linear", (low - 0.05 * span, high + 0.04 * span)


def name_axis(axis: Axis, name: str, width: int) -> None:
    """Label an axis with the user's own words, as plain text on two lines at most."""
    label = textwrap.fill(name, width, max_lines=2, placeholder="\N{HORIZONTAL ELLIPSIS}")
    axis.set_label_text(label, parse_math=False, usetex=False)


def legend_below(figure: Figure, *panels: Axes) -> None:
    """One legend under all the panels, where no data can be; a label is listed once."""
    entries: dict[str, Any] = {}
    for axes in panels:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    figure.legend(
        [*entries.values()],
        [*entries],
        loc="outside lower center",
        ncols=len(entries) if sum(map(len, entries)) < 90 else math.ceil(len(entries) / 2),
        handlelength=2,
        handletextpad=0.5,
        columnspacing=1.3,
    )
