"""The league table as a picture."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from evtcore.plots.notation import look
from evtcore.plots.style import GREY, panels

KINDS = {"best": "at its best $k$", "fixed": "at its fixed $k$", "own": "$k$ by its own rule"}
_MARKS = {"best": ("o", "white"), "fixed": ("o", None), "own": ("D", None)}  # shape, and filling


def dots(
    standings: Mapping[str, pd.DataFrame], blocks: Sequence[Sequence[str]], ticks: Sequence[float]
) -> Figure:
    """A panel for each title, and a row for each method; lines part the ``blocks`` of methods.

    A table of ``standings`` is indexed by choice of k and method, and has a ``ratio`` and the
    standard error of its logarithm, ``noise``. The bars are 95% intervals.
    """
    methods = [name for block in blocks for name in block]
    ratios = pd.concat(standings.values())["ratio"]
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    limits = min(0.6, ratios.min() / 1.05), 1.15 * ratios.max()
    figure, row = panels(len(standings), height=1.3 + 0.2 * len(methods), share_y=True)
    for axes, (title, table) in zip(row, standings.items(), strict=True):
        for kind, (shape, filling) in _MARKS.items():
            if kind not in table.index.unique(0):
                continue
            rows = table.loc[kind].reindex(methods).assign(place=range(len(methods)))
            rows = rows.dropna(subset="ratio")
            colours = [look(name)["color"] for name in rows.index]
            ratio, margin = rows["ratio"], np.exp(1.96 * rows["noise"])
            axes.hlines(rows["place"], ratio / margin, ratio * margin, colours, "-", lw=1)
            fill = filling or colours
            axes.scatter(ratio, rows["place"], 15, fill, marker=shape, ec=colours, zorder=3)
        for edge in np.cumsum([len(block) for block in blocks[:-1]]):
            axes.axhline(edge - 0.5, color=GREY, lw=0.6, ls="-")
        axes.axvline(1, color=GREY, lw=0.8, ls="-", zorder=1)
        axes.set_xscale("log")
        axes.set_xticks(ticks, labels=[f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
        axes.grid(color="0.93", ls="-")
        axes.set(axisbelow=True, xlim=limits)
        axes.set_title(title, size=9)
    row[0].set_yticks(
        range(len(methods)), labels=[look(name)["label"] for name in methods], size=8.5
    )
    row[0].set_ylim(len(methods) - 0.4, -0.6)
    keys = [
        Line2D([], [], color="k", ls="", marker=shape, mfc=filling or "k", ms=4, label=KINDS[kind])
        for kind, (shape, filling) in _MARKS.items()
    ]
    title = "RMSE over that of Hill's estimator at its best $k$"
    figure.legend(handles=keys, loc="outside lower center", ncols=3, title=title)
    return figure
