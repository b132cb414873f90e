"""A released name for ``Fit.plot``."""

from typing import Any

from matplotlib.figure import Figure


def diagnostic(fit: Any) -> Figure:
    """The same as ``fit.plot()``."""
    return fit.plot()
