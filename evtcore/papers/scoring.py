"""How far the scores can be trusted: what each departure contributes, and what chance does."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

from evtcore._checks import choice, probability, require_scores
from evtcore._docstrings import shared
from evtcore.datasets import data_path
from evtcore.papers import _claims, _mop
from evtcore.papers._compare import SCORES, expected_failures, gap_error, rounding, verdicts
from evtcore.papers._departures import WRITTEN
from evtcore.papers._plan import MODULES, effort
from evtcore.papers._results import Folder, load, settings

__all__ = ["by_chance", "departures", "evidence"]


def second_seed() -> Path:
    """The folder of the stored run with another seed, which shows how far chance moves a score."""
    return data_path("results/seed-2")


def conclusions() -> pd.DataFrame:
    """For each paper, how many of its main claims have each verdict."""
    return _claims.counts()


def _scored(paper: str, folder: Folder) -> pd.DataFrame:
    cells = load(paper, folder=folder)
    require_scores(cells, f"these results of {paper}")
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
        the ``tables`` that have it, what it was ``chosen_on``, the ``score`` after it, which is how
        many printed numbers agree with ours, and whether it ``is_fitted``. The last score before
        the fitted departures is the one called identified. A score is missing if the folder's run
        did not have that step.

    Examples
    --------
    >>> from evtcore.papers import scoring
    >>> list(scoring.departures("port-mp").index)
    ['as written', 'reversed', 'unit-weight', 'cut-0.001']
    """
    cells, module = _scored(paper, folder), MODULES[paper]
    ratio = effort(paper, settings(paper, folder=folder))
    steps = module.steps(None if ratio is None else load(paper, "optimal", folder=folder))
    rows = {WRITTEN: ("", (), "")} | {
        each.name: (each.change, each.tables, each.chosen_on) for each in module.DEPARTURES
    }
    table = pd.DataFrame(rows.values(), list(rows), ["change", "tables", "chosen_on"])
    by_step = [verdicts(cells["value"], step, ratio) for step in steps]
    scores = [
        pd.NA if len(step) and step["value"].isna().all() else step["agrees"].sum()
        for step in by_step
    ]
    is_fitted = [False, *(each.is_fitted for each in module.DEPARTURES)]
    return table.assign(score=scores, is_fitted=is_fitted).rename_axis("departure")


def effect(paper: str, before: str, after: str) -> pd.DataFrame:
    """A MOp paper's stored cells, and the ``change`` in each one's verdict between two variants.

    It is 1 where the second variant mends a cell, and -1 where it spoils one.
    """
    cells, optimal = load(paper), load(paper, "optimal")
    ratio = effort(paper, settings(paper))
    agrees = []
    for variant in (before, after):
        choice("variant", variant, tuple(optimal["variant"].unique()))
        step = verdicts(cells["value"], _mop.values(paper, optimal, variant), ratio)
        agrees.append(step["agrees"].astype(int))
    return cells.assign(change=agrees[1] - agrees[0])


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
        ``simulated`` counts the simulated numbers, and ``as_written``, ``identified`` and
        ``reconstructed`` those outside, for the scores that the folder has. ``expected`` is the
        mean count if the reconstruction were just what the authors ran. Rounding puts it below
        ``1 - level`` of them.

    Examples
    --------
    >>> from evtcore.papers import scoring
    >>> counts = scoring.by_chance("port-mp")
    >>> bool(counts["expected"] < 0.05 * counts["simulated"])
    True
    """
    cells, replicates = _scored(paper, folder), settings(paper, folder=folder)["replicates"]
    cells = cells[cells["reconstructed_half_width"].notna()]
    printed, level = cells["value"], probability("level", level)
    reach = special.stdtrit(max(replicates - 1, 1), (1 + level) / 2)
    counts: dict[str, float] = {"simulated": len(cells)}
    for score in cells.columns.intersection(SCORES):
        error = gap_error(printed, cells[f"{score}_tolerance"], replicates)
        gap = (cells[score] - printed.astype(float)).abs()
        counts[score] = (gap > rounding(printed) + error * reach).sum()
    tolerance = cells["reconstructed_tolerance"]
    counts["expected"] = expected_failures(printed, tolerance, replicates, level)
    return pd.Series(counts, name=paper, dtype=float)
