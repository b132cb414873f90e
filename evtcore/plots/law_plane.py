"""Maps of the (zeta, rho) plane, in which each law is a point, for the estimators of rho."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from evtcore._checks import Floats
from evtcore.plots.studies import legend
from evtcore.plots.style import panels
from evtcore.plots.surfaces import EFFICIENCIES, mark_models, signs, surface

_ZETAS, _RHOS = np.linspace(0, 2, 160), np.linspace(-3, -0.01, 160)


def grid() -> tuple[Floats, Floats]:
    """The zeta and the rho of every point of a map, with a row for each rho."""
    zeta, rho = np.meshgrid(_ZETAS, _RHOS)
    return zeta, rho


def contour_maps(
    values: Mapping[str, Floats],
    label: str = "AREFF",
    contours: Sequence[float] = EFFICIENCIES,
    centre: float | None = 1,
) -> Figure:
    """A map for each title in ``values``, which holds numbers on the :func:`grid`.

    The contour at ``centre`` is heavy, and ``label`` names the colour bar.
    """
    figure, all_axes = panels(len(values), height=3.9, share_y=True)
    for axes, value in zip(all_axes, values.values(), strict=True):
        mesh = surface(axes, _ZETAS, _RHOS, value, contours, centre)
    ticks = {contour: f"{contour:.3g}" for contour in contours}
    return _finished(figure, list(values), mesh, label, ticks)


def zone_maps(intervals: Mapping[str, tuple[Floats, Floats]], label: str) -> Figure:
    """A map for each title in ``intervals``, of where an interval is below, around or above 0."""
    figure, all_axes = panels(len(intervals), height=3.9, share_y=True)
    for axes, (low, high) in zip(all_axes, intervals.values(), strict=True):
        mesh = signs(axes, _ZETAS, _RHOS, low, high)
    ticks = {-1.0: "below 0", 0.0: "covers 0", 1.0: "above 0"}
    return _finished(figure, list(intervals), mesh, label, ticks)


def _finished(
    figure: Figure, titles: list[str], mesh: QuadMesh, label: str, ticks: Mapping[float, str]
) -> Figure:
    """Add the familiar laws, the titles, the colour bar and the legend."""
    all_axes = list(figure.axes)
    for axes, title in zip(all_axes, titles, strict=True):
        mark_models(axes)
        axes.set_title(_with_minus(title))
        axes.set(ylim=(-3, 0), xticks=[0, 0.5, 1, 1.5, 2], yticks=[-3, -2, -1, 0])
        axes.label_outer()
    bar = figure.colorbar(mesh, ax=all_axes, label=label)
    bar.set_ticks(list(ticks), labels=list(map(_with_minus, ticks.values())))
    legend(figure, all_axes[0])
    if engine := figure.get_layout_engine():
        engine.execute(figure)  # once, and not for each saved file
    figure.set_layout_engine(None)
    return figure


def _with_minus(text: str) -> str:
    return text.replace("-", "\u2212")
