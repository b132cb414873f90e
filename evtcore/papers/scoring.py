"""How far the scores can be trusted: what each departure contributes, and what chance does."""

import numpy as np
import pandas as pd
from scipy import stats

from evtcore._checks import probability
from evtcore._docstrings import shared
from evtcore.papers._compare import SCORES, rounding, verdicts
from evtcore.papers._departures import WRITTEN
from evtcore.papers._plan import MODULES, effort
from evtcore.papers._results import Folder, load, settings

__all__ = ["by_chance", "departures", "evidence"]


def _scored(paper: str, folder: Folder) -> pd.DataFrame:
    cells = load(paper, folder=folder)
    if SCORES[0] not in cells:
        raise ValueError(f"these results of {paper} lack the two scores; run evtcore reproduce")
    if cells["reconstructed_agrees"].isna().any():
        raise ValueError(f"these results of {paper} have no scores, which need two replicates")
    return cells


@shared
def evidence(paper: str, *, folder: Folder = None) -> pd.DataFrame:
    """A row for each departure and each printed number that it bears on.

    It bears on a simulated number if it moves ours by more than twice the tolerance, and on a
    computed one if it changes a printed digit. The ``role`` is "chosen on" if the number served to
    infer the departure. Otherwise it is "confirms" if the reconstruction agrees, or "still off".

    Parameters
    ----------
    $paper
    $folder

    Returns
    -------
    pandas.DataFrame
        The columns of the table "cells" of :func:`~evtcore.papers.load`, the name of the
        ``departure``, and the ``role``.

    Examples
    --------
    >>> from evtcore.papers import scoring
    >>> sorted(set(scoring.evidence("port-mp")["role"]))
    ['chosen on', 'confirms', 'still off']
    """
    cells = _scored(paper, folder)
    parts = [cells.iloc[:0].assign(departure="", role="")]
    for each in MODULES[paper].DEPARTURES:
        own = cells[[each.name in names.split() for names in cells["departures"]]]
        role = np.where(own["reconstructed_agrees"], "confirms", "still off")
        chosen = own.index.isin(own.query(each.chosen_query).index)
        parts.append(own.assign(departure=each.name, role=np.where(chosen, "chosen on", role)))
    return pd.concat(parts)


@shared
def departures(paper: str, *, folder: Folder = None) -> pd.DataFrame:
    """The steps from a paper as written to its reconstruction, each added to those before.

    Parameters
    ----------
    $paper
    $folder

    Returns
    -------
    pandas.DataFrame
        A row for the paper as written, and one for each departure. The columns are the ``change``,
        the ``tables`` that have it, what it was ``chosen_on``, and the ``score`` after it: how many
        printed numbers agree with ours.

    Examples
    --------
    >>> from evtcore.papers import scoring
    >>> list(scoring.departures("port-mp").index)
    ['as written', 'reversed', 'cut-0.001', 'unit-weight']
    """
    cells, module = _scored(paper, folder), MODULES[paper]
    ratio = effort(paper, settings(paper, folder=folder))
    steps = module.steps(None if ratio is None else load(paper, "optimal", folder=folder))
    rows = {WRITTEN: ("", (), "")} | {
        each.name: (each.change, each.tables, each.chosen_on) for each in module.DEPARTURES
    }
    table = pd.DataFrame(rows.values(), list(rows), ["change", "tables", "chosen_on"])
    scores = [verdicts(cells["value"], step, ratio)["agrees"].sum() for step in steps]
    return table.assign(score=scores).rename_axis("departure")


@shared
def by_chance(paper: str, level: float = 0.95, *, folder: Folder = None) -> pd.Series:
    """How many simulated numbers lie outside their tolerance, and how many should by chance.

    Parameters
    ----------
    $paper
    level : float, default 0.95
        Confidence of the tolerance. The scores use 0.95.
    $folder

    Returns
    -------
    pandas.Series
        ``simulated`` counts the simulated numbers, and ``as_written`` and ``reconstructed`` those
        outside. ``expected`` is the mean count if the reconstruction were just what the authors
        ran. Rounding puts it below 1 - level of them.

    Examples
    --------
    >>> from evtcore.papers import scoring
    >>> counts = scoring.by_chance("port-mp")
    >>> bool(counts["expected"] < 0.05 * counts["simulated"])
    True
    """
    cells, freedom = _scored(paper, folder), settings(paper, folder=folder)["replicates"] - 1
    cells = cells[cells["reconstructed_half_width"].notna()]
    law, last_digit = stats.t(max(freedom, 1)), rounding(cells["value"]).to_numpy(float)
    printed = cells["value"].to_numpy(float)
    reach = law.ppf((1 + probability("level", level)) / 2)
    counts: dict[str, float] = {"simulated": len(cells)}
    errors = {}  # the standard deviation of each gap
    for score in SCORES:
        errors[score] = (cells[f"{score}_tolerance"].to_numpy(float) - last_digit) / law.ppf(0.975)
        gap = np.abs(cells[score].to_numpy(float) - printed)
        counts[score] = np.sum(gap > last_digit + errors[score] * reach)
    error, rounded_by = errors["reconstructed"], np.linspace(-0.95, 0.95, 20)[:, None] * last_digit
    counts["expected"] = 2 * law.sf(reach + (last_digit + rounded_by) / error).mean(axis=0).sum()
    return pd.Series(counts, name=paper, dtype=float)
