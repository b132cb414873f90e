"""One style: colours that colour-blind readers can tell apart, each with its own dashes."""

from io import BytesIO
from typing import Any, cast

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

# Okabe and Ito's palette, without its yellow.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES: tuple[Any, ...] = (
    "-",
    "--",
    "-.",
    ":",
    (0, (6, 1.5, 1, 1.5, 1, 1.5)),
    (0, (8, 2)),
    (0, (2, 2)),
)
GREY = "#8c8c8c"
FONTS: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42}
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "figure.facecolor": "white",
    "font.size": 9.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 3,
    "lines.linewidth": 1.4,
    **FONTS,
}


class StyledFigure(Figure):
    """A figure that keeps TrueType fonts when it is saved; journals refuse Type 3 ones."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # Matplotlib reads these settings on saving. A PdfPages reads them again when it closes,
        # and would garble text that was written under others.
        with mpl.rc_context({} if isinstance(fname, PdfPages) else FONTS):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        # A notebook knows how to show a figure only once pyplot has loaded the inline backend.
        image = BytesIO()
        self.savefig(image, format="png", dpi=110, metadata={"Software": None})
        return image.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> None:
        # A notebook is about to show this figure as a cell's value. If it stayed open, the
        # inline backend would show it again when the cell ends.
        if "inline" in mpl.get_backend():
            plt.close(self)


NotebookFigure = StyledFigure  # its released name


def blank(columns: int, rows: int, height: float, *, pyplot: bool = True) -> StyledFigure:
    """An empty figure, as wide as the page.

    Do not call this inside ``rc_context``. The first figure loads a notebook's backend, and
    leaving the context would undo the settings by which that backend shows figures.
    """
    size = (8.4 if columns > 1 else 6.4, height * rows)
    options: dict[str, Any] = {"figsize": size, "layout": "constrained"}
    if not pyplot:
        return StyledFigure(**options)
    return cast(StyledFigure, plt.figure(FigureClass=StyledFigure, **options))


def panels(
    columns: int = 1, rows: int = 1, *, height: float = 3.1, share_y: Any = False
) -> tuple[StyledFigure, Any]:
    """A pyplot figure as wide as the page, and its axes as a flat array."""
    figure = blank(columns, rows, height)
    return figure, np.ravel(figure.subplots(rows, columns, sharey=share_y, squeeze=False))
