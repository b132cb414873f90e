"""Figures of simulation results."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evtcore.plots.notation import is_estimator, look, marker
from evtcore.plots.style import COLOURS, DASHES, GREY, panels

MARKERS = "osD^vP*"
_ACROSS = {"k": "level $k$", "n": "sample size $n$"}


def reference(axes: Axes, value: float) -> None:
    """Mark a true value with a thin line."""
    axes.axhline(value, color=GREY, lw=0.8, ls="-", zorder=0)


def legend(figure: Figure, axes: Axes, columns: int = 5) -> None:
    """Put one panel's legend under the whole figure."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def _style(name: str, place: int) -> dict[str, Any]:
    """The book's look for an estimator, or for a reader's own the next in the palette."""
    if is_estimator(name):
        return look(name) | {"marker": marker(name)}
    return {"label": name, "color": COLOURS[place], "ls": DASHES[place], "marker": MARKERS[place]}


def by_estimator(
    results: pd.DataFrame,
    x: str,
    measures: Sequence[tuple[str, str, float | None, tuple[float, float] | None]],
) -> Figure:
    """One panel for each (column, title, true value, limits), and one curve for each estimator.

    A PORT version, named like ``H|0``, has the colour, dashes and marker of its parent, filled.
    """
    figure, all_axes = panels(len(measures), height=3.9)
    parents = list(dict.fromkeys(name.partition("|")[0] for name in results["estimator"]))
    for axes, (column, title, truth, limits) in zip(all_axes, measures, strict=True):
        for name, rows in results.groupby("estimator", sort=False):
            style, port = _style(name, parents.index(name.partition("|")[0])), "|" in name
            axes.plot(
                rows[x],
                rows[column],
                lw=1.7 if port else 1,
                ms=4.5,
                mfc=style["color"] if port else "white",
                markevery=max(len(rows) // 10, 1),
                **style,
            )
        if truth is not None:
            reference(axes, truth)
        axes.set(xlabel=_ACROSS[x], title=title, ylim=limits)
    legend(figure, all_axes[0], len(parents))
    return figure


def side_by_side(
    results: pd.DataFrame,
    x: str,
    measures: Sequence[tuple[str, str, float | None, tuple[float, float] | None]],
) -> Figure:
    """Like :func:`by_estimator`, with the plain estimators left and their PORT versions right.

    Each measure has a row of two panels on one scale. An estimator whose values are missing is left
    out of that row. The results must have exactly one PORT quantile.
    """
    names = list(dict.fromkeys(results["estimator"]))
    parents = list(dict.fromkeys(name.partition("|")[0] for name in names))
    qs = {name.partition("|")[2] for name in names} - {""}
    if len(qs) != 1:
        raise ValueError(f"the estimators must have one PORT quantile, as in H|0; got {names}")
    figure, all_axes = panels(2, len(measures), height=2.7, share_y="row")
    for axes in all_axes[1:]:
        axes.sharex(all_axes[0])
    for pair, (column, title, truth, limits) in zip(all_axes.reshape(-1, 2), measures, strict=True):
        for name, rows in results.dropna(subset=column).groupby("estimator", sort=False):
            place, port = parents.index(name.partition("|")[0]), "|" in name
            style = _style(name, place)
            pair[int(port)].plot(
                rows[x],
                rows[column],
                ms=5,
                mfc=style["color"] if port else "white",
                # On a long path, the markers are spaced along the curve and staggered.
                markevery=(0.03 * (place + 1), 0.17) if len(rows) > 30 else 1,
                **style,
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
    legend(figure, all_axes[0], len(parents))
    return figure
