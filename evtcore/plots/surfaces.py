"""Quantities over a plane of two parameters. Lighter means larger, so colour is optional."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from evtcore._checks import Floats
from evtcore.models import Student

EFFICIENCIES = (0.25, 0.5, 0.8, 0.9, 1, 1 / 0.9, 1.25, 2, 4)
_SOLID = {"dash_offset": 0, "dash_list": None}
_HALO = [withStroke(linewidth=2.8, foreground="white", dashes=_SOLID)]
# In CIE lightness these run from about 15 to 45, and from 78 to 98. The gap marks the centre.
_BELOW = LinearSegmentedColormap.from_list("below", ["#2f1a52", "#71609f"])
_ABOVE = LinearSegmentedColormap.from_list("above", ["#f8b45c", "#fffaf0"])
_PLATE = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0}
_LABEL: dict[str, Any] = {
    "size": 7,
    "ha": "center",
    "va": "center",
    "color": "k",
    "gid": "contour label",
    "in_layout": False,
}
_CLEARANCE = 2.0  # points around the text of a label, its plate included
_SHARES = np.array(sorted(np.linspace(0.02, 0.98, 49), key=lambda share: abs(share - 0.5)))


def _places(curve: Floats, spans: Floats) -> Floats:
    """Evenly spaced points of a curve, from its middle outwards."""
    steps = np.hypot(*(np.diff(curve, axis=0) / spans).T)
    along = np.concatenate([[0], steps.cumsum()])
    return np.column_stack([np.interp(along[-1] * _SHARES, along, column) for column in curve.T])


def _markers(axes: Axes, point: float) -> Iterator[Bbox]:
    """The boxes of the markers, in pixels, of which ``point`` make a typographic point."""
    for line in axes.lines:
        if line.get_marker() not in ("None", "none", "", " "):
            radius = point * (line.get_markersize() + line.get_markeredgewidth()) / 2
            for centre in line.get_transform().transform(line.get_xydata()):
                yield Bbox([centre - radius, centre + radius])
    for dots in axes.collections:
        if isinstance(dots, PathCollection):
            radius = point * np.sqrt(np.max(dots.get_sizes(), initial=0)) / 2
            for centre in dots.get_offset_transform().transform(dots.get_offsets()):
                yield Bbox([centre - radius, centre + radius])


def _free(corners: Floats, frame: Bbox, taken: list[Bbox]) -> np.ndarray:
    """Which boxes, given by their lower and upper corners, are in the frame and overlap none."""
    low, high = corners[:, :1], corners[:, 1:]
    others = np.reshape([box.get_points() for box in taken], (-1, 2, 2))
    overlaps = ((low < others.max(axis=1)) & (others.min(axis=1) < high)).all(axis=2)
    inside = ((frame.min < low) & (high < frame.max)).all(axis=(1, 2))
    return np.asarray(inside & ~overlaps.any(axis=1))


def _crosses(box: Bbox, paths: list[Path]) -> bool:
    """Whether a path crosses the box. That path goes first, since it often blocks the next too."""
    for index, path in enumerate(paths):
        if path.intersects_bbox(box, filled=False):
            paths.insert(0, paths.pop(index))
            return True
    return False


class _Labels(Artist):
    """Moves each label to a free place on its contour, or hides it if there is none.

    This waits until the figure is drawn. Only then is the size of the axes known, and whatever
    the caller has put on top of the map.
    """

    def __init__(self, axes: Axes, curves: list[tuple[float, Floats]], spans: Floats) -> None:
        super().__init__()
        self.set_in_layout(False)
        self.panel, self.curves = axes, curves
        self.places = [_places(curve, spans) for _, curve in curves]
        self.texts: list[Text] = []
        for (level, _), places in zip(curves, self.places, strict=True):
            words = f"{level:.3g}".replace("-", "\u2212")
            x, y = places[0]
            self.texts.append(axes.text(x, y, words, bbox=_PLATE, **_LABEL))

    def draw(self, renderer: RendererBase) -> None:
        axes, point = self.panel, float(np.asarray(renderer.points_to_pixels(1.0)))
        others = [text for text in axes.texts if text not in self.texts]
        taken = [each.get_window_extent(renderer) for each in [*others, axes.get_legend()] if each]
        taken += [box for box in _markers(axes, point) if np.isfinite(box.extents).all()]
        drawn = [line for line in axes.lines if line.get_linestyle() != "None"]
        lines = [line.get_transform().transform_path(line.get_path()) for line in drawn]
        contours = [Path(axes.transData.transform(curve)) for _, curve in self.curves]
        frame, paths = axes.bbox.padded(-point), [*lines, *contours]
        for text, places, own in zip(self.texts, self.places, contours, strict=True):
            text.set_visible(False)
            length = np.ptp(np.asarray(own.vertices), axis=0).max()
            if length <= 4 * _CLEARANCE * point:  # too short for any label, so measure none
                continue
            text.set_visible(True)
            text.set_position(places[0])
            start = text.get_window_extent(renderer).padded(_CLEARANCE * point)
            text.set_visible(False)
            if length <= 2 * start.width:  # the label would hide most of its contour
                continue
            pixels = axes.transData.transform(places)
            corners = start.get_points() + (pixels - pixels[0])[:, None]
            avoided = [path for path in paths if path is not own]
            for index in np.flatnonzero(_free(corners, frame, taken)):
                box = Bbox(corners[index])
                if not _crosses(box, avoided):
                    text.set_visible(True)
                    text.set_position(places[index])
                    taken.append(box)
                    break


def _shades(levels: Sequence[float], centre: float | None) -> Floats:
    """A colour for each band, from the darkest to the lightest."""
    if centre is None:
        return colormaps["Blues"](np.linspace(0.9, 0.03, len(levels) + 1))
    below = sum(level <= centre for level in levels)
    dark, light = np.linspace(0, 1, below), np.linspace(0, 1, len(levels) + 1 - below)
    return np.vstack([_BELOW(dark), _ABOVE(light)])


def surface(
    axes: Axes,
    x: Floats,
    y: Floats,
    values: Floats,
    levels: Sequence[float] = EFFICIENCIES,
    centre: float | None = 1,
) -> QuadMesh:
    """Colour the bands between ``levels``, lighter for larger values, and label their contours.

    At ``centre``, which is one of ``levels``, there is a heavy contour, and the colour jumps from
    dark purple to light orange. Without a centre the bands are blue. The labels keep clear of each
    other, of the frame, and of the lines and markers that are added later; a contour that has no
    room goes without.
    """
    colours = _shades(levels, centre)
    norm = BoundaryNorm(levels, len(colours), extend="both")
    mesh = axes.pcolormesh(
        x, y, values, cmap=ListedColormap(colours), norm=norm, rasterized=True, label="_surface"
    )
    bounded = np.clip(values, levels[0] - 1, levels[-1] + 1)
    drawn = sorted({*levels} if centre is None else {*levels, centre})
    contours = axes.contour(
        x,
        y,
        bounded,
        drawn,
        colors=["w" if centre is not None and level < centre else "k" for level in drawn],
        linewidths=[1.8 if level == centre else 0.35 for level in drawn],
        linestyles="-",
    )
    curves = [
        (level, np.asarray(curve, dtype=float))
        for level, pieces in zip(drawn, contours.allsegs, strict=True)
        for curve in pieces
        if len(curve) > 1
    ]
    axes.add_artist(_Labels(axes, curves, np.array([np.ptp(x), np.ptp(y)])))
    return mesh


def signs(axes: Axes, x: Floats, y: Floats, low: Floats, high: Floats) -> QuadMesh:
    """Shade where an interval lies below zero (-1, dark), covers it (0) or is above (1, light)."""
    colours = ListedColormap(["#4b2f7a", "#d98a2b", "#fff6e5"])
    side = (low > 0) * 1.0 - (high < 0)
    mesh = axes.pcolormesh(
        x, y, side, cmap=colours, vmin=-1.5, vmax=1.5, rasterized=True, label="_side"
    )
    for end in (low, high):
        axes.contour(x, y, end, [0], colors="k", linewidths=1.2)
    return mesh


def mark_models(axes: Axes) -> None:
    """Draw the Burr line, the Student curve and the Frechet point in the (zeta, rho) plane."""
    bottom, top = axes.get_ylim()
    rho = np.linspace(bottom, min(top, -0.01), 50)
    student = [Student(-2 / each).zeta for each in rho]
    style = {"color": "k", "path_effects": _HALO, "lw": 1.1}
    axes.plot(np.ones(50), rho, ls="--", label="Burr, GP", **style)  # type: ignore[arg-type]
    axes.plot(student, rho, ls=":", label="Student", **style)  # type: ignore[arg-type]
    axes.plot(5 / 3, -1, "*", color="k", mec="white", ms=12, label="Fr\u00e9chet")
    axes.set(xlabel=r"$\zeta$", ylabel=r"$\rho$", ylim=(bottom, top))
