"""Figures of simulation results."""

import math
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from evtcore.plots.notation import drawable, looks, symbol
from evtcore.plots.style import GREY, panels

MARKERS = "osD^vP*"
_LEGEND_ROW = 0.18  # inches
_ACROSS = {"k": "number of order statistics $k$", "n": "sample size $n$"}


def reference(axes: Axes, value: float) -> None:
    """Mark a true value with a thin line."""
    axes.axhline(value, color=GREY, lw=0.8, ls="-", zorder=0)


def legend(figure: Figure, axes: Axes, columns: int = 5) -> None:
    """Put one panel's legend under the whole figure."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def _full_legend(figure: Figure, curves: Iterable[Line2D], columns: int) -> None:
    """Put the curves in a legend under the figure, in fewer columns if it would be too wide."""
    curves = list(curves)
    while True:
        key = figure.legend(handles=curves, loc="outside lower center", ncols=columns)
        if columns == 1 or key.get_window_extent().width <= figure.bbox.width:
            break
        key.remove()
        columns -= 1
    rows = math.ceil(len(curves) / columns)
    figure.set_figheight(figure.get_figheight() + _LEGEND_ROW * max(rows - 2, 0))


def _parents(names: Iterable[str]) -> list[str]:
    """The names without their PORT quantiles."""
    return list(dict.fromkeys(name.partition("|")[0] for name in names))


def by_estimator(
    results: pd.DataFrame,
    x: str,
    measures: Sequence[tuple[str, str, float | None, tuple[float, float] | None]],
) -> Figure:
    """One panel for each (column, title, true value, limits), and one curve for each estimator.

    A PORT version, named like ``H|0``, has the colour, dashes and marker of its parent, filled.
    """
    figure, all_axes = panels(len(measures), height=3.9)
    styles, curves = looks(results["estimator"]), {}
    for axes, (column, title, truth, limits) in zip(all_axes, measures, strict=True):
        for name, rows in results.groupby("estimator", sort=False):
            (curves[name],) = axes.plot(
                rows[x],
                rows[column],
                lw=1.7 if "|" in name else 1,
                ms=4.5,
                markevery=max(len(rows) // 10, 1),
                **styles[name],
            )
        if truth is not None:
            reference(axes, truth)
        axes.set(xlabel=_ACROSS[x], title=title, ylim=limits)
    _full_legend(figure, curves.values(), len(_parents(styles)))
    return figure


def side_by_side(
    results: pd.DataFrame,
    x: str,
    measures: Sequence[tuple[str, str, float | None, tuple[float, float] | None]],
) -> Figure:
    """Like :func:`by_estimator`, with the plain estimators left and their PORT versions right.

    Each measure has a row of two panels on one scale. An estimator whose values are missing is left
    out of that row. The results must have exactly one PORT quantile. In the legend an estimator
    stands for its PORT version too.
    """
    names = list(dict.fromkeys(results["estimator"]))
    parents, styles, curves = _parents(names), looks(names), {}
    qs = {name.partition("|")[2] for name in names} - {""}
    if len(qs) != 1:
        raise ValueError(f"the estimators must have one PORT quantile, as in H|0; got {names}")
    figure, all_axes = panels(2, len(measures), height=2.7, share_y="row")
    for axes in all_axes[1:]:
        axes.sharex(all_axes[0])
    for pair, (column, title, truth, limits) in zip(all_axes.reshape(-1, 2), measures, strict=True):
        for name, rows in results.dropna(subset=column).groupby("estimator", sort=False):
            place = parents.index(name.partition("|")[0])
            (curves[name],) = pair[int("|" in name)].plot(
                rows[x],
                rows[column],
                ms=5,
                # On a long path, the markers are spaced along the curve and staggered.
                markevery=(0.03 * (place + 1), 0.17) if len(rows) > 30 else 1,
                **styles[name],
            )
        pair[0].set(ylabel=title, ylim=limits)
        for axes in pair:
            axes.grid(axis="y", color="0.92", lw=0.6)
            axes.set_axisbelow(True)
            if truth is not None:
                reference(axes, truth)
                axes.lines[-1].set_zorder(1)  # over the grid
    all_axes[0].set_title("without PORT")
    all_axes[1].set_title(f"with PORT, $q$ = {qs.pop()}")
    for axes in all_axes[-2:]:
        axes.set_xlabel(_ACROSS[x])
    keys = [n for n in names if n in curves and ("|" not in n or n.partition("|")[0] not in curves)]
    _full_legend(figure, [curves[name] for name in keys], max(len(keys), 1))
    return figure


def by_law(optimal: pd.DataFrame, column: str, title: str, truths: Mapping[str, float]) -> Figure:
    """A panel for each law, with one column of the results and its 95% intervals.

    ``optimal`` is indexed by model, n and estimator, and ``truths`` has the height of each law's
    thin line, if any. The estimators are curves over n, or stand side by side if there is one n.
    """
    laws, sizes = (optimal.index.unique(level) for level in ("model", "n"))
    styles, curves = looks(optimal.index.unique("estimator")), {}
    across = 2 if len(laws) == 4 else min(len(laws), 3)
    down = math.ceil(len(laws) / across)
    figure, all_axes = panels(across, down, height=2.7 + 0.8 / down)
    for law, axes in zip(laws, all_axes, strict=False):
        results = optimal.xs(law, level="model").reset_index().sort_values("n", kind="stable")
        for name, rows in results.groupby("estimator", sort=False):
            style, y, margin = styles[name], rows[column], rows[f"{column}_half_width"]
            x = rows["n"] if len(sizes) > 1 else [list(styles).index(name)]
            axes.vlines(x, y - margin, y + margin, style["color"], "-", lw=0.8)
            (curves[name],) = axes.plot(x, y, ms=4.5, lw=1.7 if "|" in name else 1, **style)
        if len(sizes) > 1:
            axes.set(xscale="log", xlabel=_ACROSS["n"])
            axes.set_xticks(sizes, labels=map(str, sizes), rotation=45 * (len(sizes) * across > 8))
            axes.minorticks_off()
        else:
            axes.set(xticks=[], xlim=(-1, len(styles)), xlabel=f"$n$ = {sizes[0]}")
        if law in truths:
            reference(axes, truths[law])
        axes.set_title(drawable(symbol(law)), wrap=True)
    for axes in all_axes[::across]:
        axes.set_ylabel(title)
    for axes in all_axes[len(laws) :]:
        axes.remove()
    _full_legend(figure, [curves[name] for name in styles], len(styles))
    return figure
