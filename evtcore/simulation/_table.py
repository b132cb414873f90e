"""A table of simulated values, shown as the papers print theirs: in text, HTML or LaTeX."""

import html
import math
import re
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from evtcore.simulation._latex import escaped, tabular

LARGE = 1e6  # from here on a number is written with a power of ten


class Cell(NamedTuple):
    """A value and its half-width as text, which is empty for a missing one."""

    value: str
    half_width: str
    is_best: bool


def _number(value: float, digits: int) -> str:
    if math.isnan(value):
        return ""
    return f"{value:.{digits}f}" if abs(value) < LARGE else f"{value:.2e}"


def _as_text(cell: Cell) -> str:
    value = f"*{cell.value}" if cell.is_best else cell.value
    return " \u00b1 ".join(filter(None, [value, cell.half_width])) or "-"


def _as_html(cell: Cell) -> str:
    value = f"<b>{cell.value}</b>" if cell.is_best else cell.value
    return "&nbsp;&plusmn;&nbsp;".join(filter(None, [value, cell.half_width])) or "&ndash;"


def _as_latex(cell: Cell) -> str:
    value = rf"\mathbf{{{cell.value}}}" if cell.is_best else cell.value
    text = r" \pm ".join(filter(None, [value, cell.half_width])).replace("inf", r"\infty")
    return "$" + re.sub(r"e\+0*(\d+)", r" \\cdot 10^{\1}", text) + "$" if text else "--"


class ResultTable(pd.DataFrame):
    """Numbers by (model, estimator) and n, which are shown with their half-widths.

    It computes like any frame, and what is computed from it is a plain one.
    """

    _metadata = ["_numbers", "_cells"]  # noqa: RUF012 (pandas asks for a list)

    @classmethod
    def of(
        cls, values: pd.DataFrame, half_widths: pd.DataFrame, best: pd.DataFrame, digits: int
    ) -> "ResultTable":
        table = cls(values.copy())
        table._numbers = values
        table._cells = [
            [Cell(_number(v, digits), _number(h, digits), b) for v, h, b in zip(*row, strict=True)]
            for row in zip(values.to_numpy(), half_widths.to_numpy(), best.to_numpy(), strict=True)
        ]
        return table

    def _written(self, write: Callable[[Cell], str]) -> pd.DataFrame:
        rows = [list(map(write, row)) for row in self._cells]
        return pd.DataFrame(rows, self.index, self.columns)

    def _is_unchanged(self) -> bool:
        """Once the table has been changed in place, the half-widths may no longer belong to it."""
        return hasattr(self, "_numbers") and bool(self._numbers.equals(self))

    def __repr__(self) -> str:
        if not self._is_unchanged():
            return str(super().__repr__())
        return str(self._written(_as_text).to_string())

    def _repr_html_(self) -> str | None:
        if not self._is_unchanged():
            return super()._repr_html_()
        # The classes keep MathJax from taking two dollar signs in the names for a formula.
        shown = self._written(_as_html).rename(index=html.escape)
        return str(shown.to_html(escape=False, border=0, classes="tex2jax_ignore mathjax_ignore"))

    def _tabular(self) -> str:
        blocks = [
            (escaped(law), [[escaped(key[1]), *cells] for key, *cells in rows.itertuples()])
            for law, rows in self._written(_as_latex).groupby(level="model", sort=False)
        ]
        return tabular(["$n$", *map(str, self.columns)], blocks)
