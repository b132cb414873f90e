"""The three panels by which to judge a fitted tail."""

from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evtcore._checks import Floats, Ints
from evtcore.plots._axes import (
    BAND,
    CURVE,
    DATA,
    FIT,
    drawable,
    legend_below,
    name_axis,
    number_ticks,
    value_scale,
)
from evtcore.plots.style import GREY, STYLE, blank


@dataclass(frozen=True, kw_only=True)
class TailChecks:
    """What the panels show. The data that are drawn are largest first, and none is censored."""

    name: str
    data_label: str
    light: str  # words for a tail that does not look heavy, or else empty
    xi: float
    interval: tuple[float, float]
    k: int
    shares: dict[int, float]  # of the estimate, by k, if it is an average
    q: float | None
    shift: str  # the value at the PORT quantile, written out
    values: Floats
    excesses: Floats  # over the shift
    exceeding: Floats  # the share of the data at or above each
    ranks: Ints
    paths: dict[str, Floats]  # at these ranks
    probs: Floats  # rising, over the part of the data that the tail was fitted to
    var: Floats  # at these probabilities
    band: Floats  # its lower and its upper 95% limits


def _fitted(axes: Axes, fit: TailChecks) -> None:
    shown = fit.exceeding <= fit.probs[-1]
    scale, limits = value_scale(fit.var, fit.band, fit.values[shown])
    axes.set(xscale=scale, xlim=limits, yscale="log", ylabel="Probability of exceeding")
    axes.plot(fit.values[shown], fit.exceeding[shown], **DATA, label=fit.data_label)
    axes.plot(fit.var, fit.probs, **CURVE, label="Fit")
    axes.fill_betweenx(fit.probs, *drawable(fit.band, limits), **BAND)
    axes.set_ylim(bottom=fit.probs[0])
    axes.grid(color=GREY, alpha=0.2, lw=0.5, ls="-")
    axes.set_axisbelow(True)
    name_axis(axes.xaxis, fit.name, 60)
    shape = f": {fit.light}" if fit.light else ""
    axes.set_title(f"(a) Fitted tail{shape}", loc="left")


def _pareto(axes: Axes, fit: TailChecks) -> None:
    periods, title = 1 / fit.exceeding, "(b) Pareto quantile plot"
    axes.set(xscale="log", yscale="log", xlabel="Return period (number of values)")
    axes.plot(periods, fit.excesses, **DATA)
    # The slope tends to xi only in the far tail, so the line passes through a point there.
    anchor, last = np.abs(np.log(periods * fit.probs[-1] / np.array([[10], [1]]))).argmin(axis=1)
    if fit.xi > 0 and not fit.light:
        anchor = max(anchor, min(4, last))  # the few largest values are too erratic
        ends = periods[[0, last]]
        axes.plot(ends, fit.excesses[anchor] * (ends / periods[anchor]) ** fit.xi, **CURVE)
        title += r", slope $\xi$"
    # Excesses near 0 would take up the whole of a logarithmic axis.
    lowest = max(fit.excesses[last] / 3, fit.excesses[-1])
    highest = max(np.max(line.get_ydata()) for line in axes.lines)
    if highest > lowest:
        margin = (highest / lowest) ** 0.05
        axes.set_ylim(lowest / margin, highest * margin)
    excess = f"Excess over {fit.shift}".replace(" -", " \N{MINUS SIGN}")
    name_axis(axes.yaxis, fit.name if fit.q is None else excess, 26)
    axes.set_title(title, loc="left")


def _paths(axes: Axes, fit: TailChecks) -> None:
    low, high = fit.interval
    top = np.clip(1.2 * high, 2.5 * fit.xi, 5 * fit.xi) if low > 0 else 0.3 + np.clip(high, 0, 5)
    for label, path in fit.paths.items():
        axes.plot(fit.ranks, path, lw=1.1, label=label[0].upper() + label[1:])
        if np.isfinite(used := path[fit.ranks <= fit.k]).any():
            top = max(top, 1.3 * np.nanmedian(used))
    axes.axhspan(low, min(high, top), **BAND)
    if fit.shares:
        heights = np.array([*fit.shares.values()]) / max(fit.shares.values()) * 0.15 * top
        width = min(50 / len(heights), 5)
        axes.vlines([*fit.shares], 0, heights, GREY, lw=width, label="Weight of $k$")
    else:
        axes.axvline(fit.k, color=GREY, lw=0.8, ls="-", label=f"$k$ = {fit.k:,}")
    label = "Index, if heavy" if fit.light else rf"Fitted $\xi$ = {fit.xi:#.2g}"
    axes.plot(fit.k, fit.xi, "o", color=FIT, mec="white", ms=7, label=label)
    axes.set(xscale="log", xlabel="Number of top order statistics, $k$", ylabel=r"Index $\xi$")
    axes.set_ylim(min(1.2 * low, 0), top)
    title = "Index" if fit.q is None else f"Index, PORT quantile $q$ = {fit.q:.2g}"
    title = "Index, only if the tail were heavy" if fit.light else title
    axes.set_title(f"(c) {title}", loc="left")


def draw(fit: TailChecks, *, pyplot: bool) -> Figure:
    """The fitted tail with its band, and beside it the Pareto quantile plot and the paths."""
    figure = blank(2, 1, 4.9, pyplot=pyplot)
    figure.set_facecolor(STYLE["figure.facecolor"])
    with mpl.rc_context(STYLE):
        grid = figure.add_gridspec(2, 2, width_ratios=(1.45, 1), wspace=0.04, hspace=0.04)
        # Scripts find the panels in ``figure.axes`` in this order.
        paths, pareto, fitted = map(figure.add_subplot, (grid[1, 1], grid[0, 1], grid[:, 0]))
        for panel, axes in (_fitted, fitted), (_pareto, pareto), (_paths, paths):
            panel(axes, fit)
            number_ticks(axes.xaxis)
            number_ticks(axes.yaxis)
        legend_below(figure, fitted, paths)
    return figure
