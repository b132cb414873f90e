"""How the book's notebooks show prose, tables and figures. It needs IPython.

The book is rendered from what these display, and nbval compares it with the stored outputs.
"""

import base64
import io
import math
import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from evtcore import papers
from evtcore._checks import choice, require_scores
from evtcore._docstrings import shared
from evtcore._superseded import allow_in_notebook
from evtcore.models import Model
from evtcore.papers import _claims, _tables
from evtcore.plots.export import plotted_data
from evtcore.plots.notation import named
from evtcore.plots.style import STYLE

__all__ = [
    "cited",
    "claims",
    "compared",
    "departures",
    "differences",
    "disagreements",
    "evidence",
    "say",
    "scored",
    "setup",
    "show",
    "table",
]


def setup() -> None:
    """Apply the book's style to every figure that follows.

    It changes Matplotlib's ``rcParams``. In a notebook from version 0.1.0, it also turns the few
    asserts whose findings no longer hold into notices.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> from evtcore import book
    >>> with mpl.rc_context():  # here only for this block
    ...     book.setup()
    ...     print(mpl.rcParams["axes.spines.top"])
    False
    """
    mpl.rcParams.update(STYLE)
    allow_in_notebook()


@shared
def cited(paper: str) -> str:
    """One of the five papers by author and year, as the bibliography has it.

    Parameters
    ----------
    $paper

    Returns
    -------
    str
        The citation, as plain text.

    Examples
    --------
    >>> from evtcore import book
    >>> book.cited("port-mop-evi")
    'Gomes et al. (2016)'
    """
    choice("paper", paper, _tables.CITATIONS)
    return _tables.CITATIONS[paper]


def stored_paths(paper: str, law: Model) -> pd.DataFrame:
    """The paths behind a paper's figure, for a law whose paths are stored."""
    paths = papers.load(paper, "paths")
    if repr(law) not in set(paths.model):
        raise ValueError(
            "this figure is loaded, and the stored results have it only for "
            f"{', '.join(paths.model.unique())}; for {law}, run labs/{paper}.ipynb"
        )
    return paths[paths.model == repr(law)]


def _display(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    from IPython.display import display

    display(bundle, metadata=metadata, raw=True)


def say(text: str) -> None:
    """Show Markdown. Prose with numbers in it comes from here, so that it follows the code.

    Parameters
    ----------
    text : str
        The Markdown. An indent that all its lines share is removed.

    Examples
    --------
    >>> from evtcore import book
    >>> book.say(f"The index is about **{1 / 3:.2f}**.")  # outside a notebook it is printed
    {'text/markdown': 'The index is about **0.33**.'}
    """
    _display({"text/markdown": textwrap.dedent(text).strip()})


def table(frame: pd.DataFrame, formats: str | Mapping[str, str] = ".3f") -> None:
    r"""Show a whole table, its index first.

    Parameters
    ----------
    frame : pandas.DataFrame
        The table. None and NaN are shown as a dash.
    formats : str or mapping from column to str, default ".3f"
        The format of floats, for all columns or by column.

    Examples
    --------
    >>> import pandas as pd
    >>> from evtcore import book
    >>> book.table(pd.DataFrame({"xi": [0.2512]}, index=["USD"]), ".2f")
    {'text/markdown': '|  | xi |\n| :-- | --: |\n| USD | 0.25 |'}
    """

    def text(value: Any, form: str) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return "\u2013"
        return format(value, form) if isinstance(value, float) else str(value).replace("|", r"\|")

    keys = [name or "" for name in frame.index.names]
    forms = [formats if isinstance(formats, str) else formats.get(c, ".3f") for c in frame.columns]
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
    lines = [[text(name, "g") for name in [*keys, *frame.columns]]]
    lines.append([":--"] * len(keys) + ["--:" if right else ":--" for right in numeric])
    for key, *values in frame.itertuples(name=None):
        start = [text(part, "g") for part in (key if isinstance(key, tuple) else [key])]
        lines.append(start + list(map(text, values, forms)))
    say("\n".join("| " + " | ".join(line) + " |" for line in lines))


def scored(cells: pd.DataFrame, rows: list[str], columns: str) -> None:
    """Show each printed number over ours as written, *identified* and (reconstructed).

    A later value is left out where it repeats the one before. A ≠ marks a value that disagrees, a
    question mark an unspecified cell, and a highlight one that disagrees in the end. A key to the
    marks that occur comes first.

    Parameters
    ----------
    cells : pandas.DataFrame
        Rows of the table "cells" of :func:`evtcore.papers.load`.
    rows : list of str
        The columns of ``cells`` that label a row of the table shown.
    columns : str
        The one that labels its columns.

    Examples
    --------
    >>> from evtcore import book, papers
    >>> cells = papers.load("port-mp").query("table == '1'")
    >>> book.scored(cells, ["model", "estimator"], "n")  # doctest: +ELLIPSIS
    {'text/markdown': '<small>Key. Each cell has, from the top: ...'}
    {'text/markdown': '| ... | $n$ = 100 | ...'}
    """
    require_scores(cells)
    text = list(map(_tables.with_scores, cells.itertuples()))
    say(_tables.key(text))
    table(_tables.with_one_label(named(_tables.laid_out(cells, text, rows, columns))))


@shared
def claims(paper: str) -> str:
    """A paper's main claims, each with our verdict and the numbers behind it.

    Parameters
    ----------
    $paper

    Returns
    -------
    str
        A numbered list in Markdown, for :func:`say`.

    Examples
    --------
    >>> from evtcore import book
    >>> "**Holds more weakly.**" in book.claims("port-mop-var")
    True
    """
    return "\n\n".join(
        f"{number}. *{each.statement}* ({each.where}.)\n\n"
        f"   **{each.verdict.capitalize()}.** {each.evidence}"
        for number, each in enumerate(_claims.claims(paper), 1)
    )


@shared
def departures(paper: str) -> None:
    """List the departures of a paper's reconstruction, and what each contributes.

    Parameters
    ----------
    $paper

    Examples
    --------
    >>> from evtcore import book
    >>> book.departures("port-mp")  # doctest: +ELLIPSIS
    {'text/markdown': '| departure | tables | chosen on | confirm | still off | score |...'}
    """
    table(_tables.departures(paper))


@shared
def evidence(paper: str) -> None:
    """List the cells that each departure was chosen on, and those that confirm it or do not.

    Parameters
    ----------
    $paper

    Examples
    --------
    >>> from evtcore import book
    >>> book.evidence("port-mp")  # doctest: +ELLIPSIS
    {'text/markdown': '| departure | table and row | chosen on | confirms | still off |...'}
    """
    table(_tables.evidence(paper))


@shared
def disagreements(paper: str) -> None:
    """List every cell of a paper with which the reconstruction disagrees, and its cause.

    Parameters
    ----------
    $paper

    Examples
    --------
    >>> from evtcore import book
    >>> book.disagreements("port-mp")  # doctest: +ELLIPSIS
    {'text/markdown': '| table | cell | printed | ours | tolerance | cause |...'}
    """
    table(_tables.disagreements(papers.load(paper)), ".4f")


def compared(cells: pd.DataFrame, rows: list[str], columns: str) -> None:
    """Like :func:`scored`, for the columns ``reproduced`` and ``status``.

    Parameters
    ----------
    cells : pandas.DataFrame
        Rows of the table "cells" of :func:`evtcore.papers.load`.
    rows : list of str
        The columns of ``cells`` that label a row of the table shown.
    columns : str
        The one that labels its columns.

    Examples
    --------
    >>> from evtcore import book, papers
    >>> cells = papers.load("port-mp").query("table == '1'")
    >>> book.compared(cells, ["model", "estimator"], "n")  # doctest: +ELLIPSIS
    {'text/markdown': '| ... | $n$ = 100 | ...'}
    """
    text = list(map(_tables.with_status, cells.itertuples()))
    table(named(_tables.laid_out(cells, text, rows, columns)))


@shared
def differences(paper: str) -> None:
    """Like :func:`disagreements`, for the columns ``status`` and ``note``.

    Parameters
    ----------
    $paper

    Examples
    --------
    >>> from evtcore import book
    >>> book.differences("port-mp")  # doctest: +ELLIPSIS
    {'text/markdown': '| table | cell | printed | ours | note |...'}
    """
    cells = papers.load(paper).query("status == 'different'")
    listed = cells.assign(cell=_tables.where(cells), printed=cells.value, ours=cells.reproduced)
    table(listed.set_index("table")[["cell", "printed", "ours", "note"]], ".4f")


def show(figure: Figure, name: str) -> None:
    """Show and close a figure. If EVTCORE_FIGURES names a folder, put its PNG, PDF and data there.

    nbval cannot compare images, so the text form holds the median of each plotted series. The
    output's metadata has the colour of each labelled line, so that tests can compare chapters.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The finished figure.
    name : str
        The stem of its files, and the label that the chapter gives it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from evtcore import book
    >>> figure, axes = plt.subplots()
    >>> lines = axes.plot([1, 2, 3], [0.4, 0.5, 0.7], label="Hill")
    >>> book.show(figure, "my-path")  # doctest: +ELLIPSIS
    {'image/png': '...', 'text/plain': 'my-path: 0.5'}
    """
    data, image = plotted_data(figure), io.BytesIO()
    figure.savefig(image, format="png", dpi=110, metadata={"Software": None})
    if folder := os.environ.get("EVTCORE_FIGURES"):
        stem = Path(folder) / name
        stem.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(stem.with_suffix(".png"), dpi=200)
        figure.savefig(stem.with_suffix(".pdf"), dpi=200, metadata={"CreationDate": None})
        data.to_csv(stem.with_suffix(".csv"), index=False, float_format="%.6g")
    plt.close(figure)  # or the notebook would show it again
    values = data["value"].fillna(data["y"]).groupby([data["panel"], data["series"]], sort=False)
    medians = ", ".join(f"{round(median, 9) + 0:.3g}" for median in values.median())
    lines = (line for axes in figure.axes for line in axes.lines)
    colours = {(str(line.get_label()), to_hex(line.get_color())) for line in lines}
    _display(
        {
            "image/png": base64.b64encode(image.getvalue()).decode(),
            "text/plain": f"{name}: {medians}",
        },
        {"colours": [f"{colour} {label}" for label, colour in sorted(colours) if label[:1] != "_"]},
    )
