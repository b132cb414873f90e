"""The three panels by which to judge a fitted tail."""

from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evtcore._checks import Floats, Ints
from evtcore.plots.style import COLOURS, GREY, STYLE, blank


@dataclass(frozen=True, kw_only=True)
class TailChecks:
    """What the panels show. The data that are drawn are largest first, and none is censored."""

    name: str
    xi: float
    interval: tuple[float, float]
    k: int
    shares: dict[int, float]  # of the estimate, by k, if it is an average
    q: float | None
    values: Floats
    excesses: Floats  # over the shift
    exceeding: Floats  # the share of the data at or above each
    ranks: Ints
    paths: dict[str, Floats]  # at these ranks
    probs: Floats  # rising, over the part of the data that the tail was fitted to
    var: Floats  # at these probabilities
    band: Floats  # its lower and its upper 95% limits


def _paths(axes: Axes, fit: TailChecks) -> None:
    top = 3 * fit.xi if fit.xi > 0.1 or fit.shares else 0.3 + max(fit.interval[1], 0)
    for label, path in fit.paths.items():
        axes.plot(fit.ranks, path, label=label)
    axes.axhspan(*np.minimum(fit.interval, top), color=GREY, alpha=0.25, lw=0)
    if fit.shares:
        heights = np.array([*fit.shares.values()]) / max(fit.shares.values()) * 0.45 * fit.xi
        width = min(50 / len(heights), 6)
        label = "weight of $k$"
        axes.vlines([*fit.shares], 0, heights, COLOURS[2], lw=width, alpha=0.5, label=label)
    else:
        axes.axvline(fit.k, color=GREY, lw=0.8)
    axes.plot(fit.k, fit.xi, "o", color=COLOURS[2], label=f"fit, $k$ = {fit.k}")
    axes.set(xscale="log", xlabel="level $k$", ylabel=r"estimate of $\xi$")
    axes.set_ylim(min(1.2 * fit.interval[0], 0), top)
    axes.set_title("Paths, no PORT" if fit.q is None else f"Paths, $q$ = {fit.q:.3g}")
    axes.legend(loc="upper left")


def _pareto(axes: Axes, fit: TailChecks) -> None:
    depths, logs = -np.log(fit.exceeding), np.log(fit.excesses)
    axes.plot(depths, logs, ".", ms=3)
    # The slope tends to xi only in the far tail, so the line passes through a point there.
    anchor, last = np.abs(depths + np.log(fit.probs[-1] / np.array([[10], [1]]))).argmin(axis=1)
    ends = depths[[0, last]]
    line = logs[anchor] + fit.xi * (ends - depths[anchor])
    axes.plot(ends, line, color=COLOURS[2], ls="-", label=f"slope {fit.xi:.3f}")
    axes.set(xlabel="ln return period", ylabel="ln value" if fit.q is None else "ln excess")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], min(line[1], logs[last]) - 1))
    axes.set_title("Pareto quantile plot")
    axes.legend(loc="upper left")


def _fitted(axes: Axes, fit: TailChecks) -> None:
    (low, high), shown = fit.band, fit.exceeding <= fit.probs[-1]
    high = np.minimum(high, 1e3 * np.abs(fit.var).max())
    axes.fill_betweenx(fit.probs, low, high, color=GREY, alpha=0.25, lw=0)
    axes.plot(fit.values[shown], fit.exceeding[shown], ".", ms=3, label="data")
    axes.plot(fit.var, fit.probs, color=COLOURS[2], ls="-", label="fit, 95% band")
    axes.set(yscale="log", ylabel="probability of exceeding", title="Fitted tail")
    if 0 < 20 * low[-1] < fit.var[0]:
        axes.set_xscale("log")
    else:
        axes.ticklabel_format(axis="x", scilimits=(-2, 3))  # long numbers would overlap
    axes.set_xlabel(fit.name[:40], parse_math=False, usetex=False)
    axes.legend(loc="upper right")


def draw(fit: TailChecks, *, pyplot: bool) -> Figure:
    """Paths with the k used, the Pareto quantile plot, and the fitted tail with its band."""
    figure = blank(3, 1, 3.3, pyplot=pyplot)
    figure.set_facecolor(STYLE["figure.facecolor"])
    with mpl.rc_context(STYLE):
        for panel, axes in zip((_paths, _pareto, _fitted), figure.subplots(1, 3), strict=True):
            panel(axes, fit)
    return figure
