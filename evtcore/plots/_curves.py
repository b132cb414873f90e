"""Data against a fitted curve, with a band: the return-level plot and the mean-excess plot."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from evtcore._checks import Floats
from evtcore.plots.style import COLOURS, GREY, STYLE, blank

PLAIN = FuncFormatter(lambda value, _: f"{value:,.12g}" if value < 1e7 else f"{value:g}")


def _canvas(pyplot: bool) -> Figure:
    figure = blank(1, 1, 3.7, pyplot=pyplot)
    figure.set_facecolor(STYLE["figure.facecolor"])
    return figure


def draw_return_levels(name: str, data: Floats, curve: Floats, *, pyplot: bool) -> Figure:
    """The rows of ``data`` are periods and values; ``curve`` has their 95% limits too."""
    figure, (periods, levels, low, high) = _canvas(pyplot), curve
    with mpl.rc_context(STYLE):
        axes = figure.subplots()
        high = np.minimum(high, 1e3 * np.abs(levels).max())
        axes.fill_between(periods, low, high, color=GREY, alpha=0.25, lw=0)
        axes.plot(*data, ".", ms=4, label="data")
        axes.plot(periods, levels, color=COLOURS[2], ls="-", label="fit, 95% band")
        axes.set(xscale="log", xlabel="return period, years", title="Return levels")
        axes.xaxis.set_major_formatter(PLAIN)
        if 0 < 20 * low.min() < high.max():
            axes.set_yscale("log")
            axes.yaxis.set(major_formatter=PLAIN, minor_formatter=NullFormatter())
            if high.max() < 3000 * low.min():
                axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.set_ylabel(name[:40], parse_math=False, usetex=False)
        axes.legend(loc="upper left")
    return figure


def draw_mean_excesses(
    name: str, data: Floats, curve: Floats, chosen: tuple[int, float], *, pyplot: bool
) -> Figure:
    """The rows of ``data`` are values of k, thresholds, mean excesses and their margins.

    ``curve`` has the fitted thresholds and mean excesses; ``chosen`` is the fit's k and threshold.
    """
    figure, (ks, thresholds, means, margins) = _canvas(pyplot), data
    with mpl.rc_context(STYLE):
        axes = figure.subplots()
        low = np.maximum(means - margins, 0)
        axes.fill_between(thresholds, low, means + margins, color=GREY, alpha=0.25, lw=0)
        axes.plot(thresholds, means, ".", ms=4, label="data, 95% band")
        if curve.size:
            axes.plot(*curve, color=COLOURS[2], ls="-", label="fit")
        axes.axvline(chosen[1], color=GREY, lw=0.8, ls="--", label=f"$k$ = {chosen[0]}")
        axes.set(ylabel="mean excess", ylim=(0, 1.6 * means.max()))
        axes.set_xlabel(f"threshold, {name[:40]}", parse_math=False, usetex=False)
        axes.legend(loc="upper left", frameon=True, framealpha=1, edgecolor="none")
        marks = np.linspace(thresholds[-1], thresholds[0], 7)
        shown = np.unique(np.abs(thresholds[:, None] - marks).argmin(axis=0))
        top = axes.secondary_xaxis("top", xlabel="level $k$: the values above the threshold")
        top.set_xticks(thresholds[shown], [f"{k:.0f}" for k in ks[shown]])
    return figure
