"""The rule for agreement, and the account of the departures."""

import math
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from evtcore import papers
from evtcore.cli import main
from evtcore.papers import _results, scoring
from evtcore.papers._compare import judged, verdicts
from evtcore.papers._departures import Departure, cumulative_options
from evtcore.plots.export import plotted_data
from evtcore.plots.scorecard import marks

SIMULATED = ["port-mop-evi", "port-mop-var", "port-mp"]
PRINTED = ["port-mvrb", *SIMULATED]


@pytest.mark.parametrize(
    ("printed", "ours", "effort", "agrees"),
    [
        ("0.250", (0.2504, math.nan), None, True),
        ("0.250", (0.2506, math.nan), None, False),
        ("135", (131, math.nan), None, False),
        ("1.00", (1.146, 0.1), 1, True),
        ("1.00", (1.147, 0.1), 1, False),
        ("1.00", (0.796, 0.1), 3, True),
        ("1.000", (0.796, 0.1), 3, False),
        ("1.00", (math.nan, math.nan), 1, False),
    ],
)
def test_the_verdict(printed, ours, effort, agrees):
    assert verdicts(pd.Series([printed]), [ours], effort).agrees.item() == agrees


@pytest.mark.parametrize(("ours", "theirs"), [(20, 20), (50, 10), (3, 20)])
def test_one_cell_in_twenty_fails_if_both_studies_did_the_same(ours, theirs):
    rng, count = np.random.default_rng(1), 20_000
    printed = pd.Series(rng.normal(size=(theirs, count)).mean(axis=0)).map("{:.6f}".format)
    replicates = rng.normal(size=(ours, count))
    half_widths = stats.t.ppf(0.975, ours - 1) * stats.sem(replicates)
    found = verdicts(printed, np.c_[replicates.mean(axis=0), half_widths], ours / theirs)
    assert 1 - found.agrees.mean() == pytest.approx(0.05, abs=0.005)


def test_the_count_expected_by_chance_is_that_of_a_simulation():
    cells, rng = papers.load("port-mop-var"), np.random.default_rng(1)
    sigma = cells.reconstructed_half_width.to_numpy() / stats.t.ppf(0.975, 19)
    failed = []
    for _ in range(200):
        truth = rng.random(len(cells))
        printed = pd.Series(rng.normal(truth, sigma)).map("{:.3f}".format)
        half_widths = cells.reconstructed_half_width * np.sqrt(rng.chisquare(19, len(cells)) / 19)
        ours = np.c_[rng.normal(truth, sigma), half_widths]
        failed.append((~verdicts(printed, ours, 1).agrees).sum())
    assert scoring.by_chance("port-mop-var").expected == pytest.approx(np.mean(failed), rel=0.06)


@pytest.mark.parametrize("paper", SIMULATED)
def test_the_counts_at_the_level_of_the_scores_are_the_scores(paper):
    counts, card = scoring.by_chance(paper), papers.scorecard().loc[paper]
    for score in ("as_written", "reconstructed"):
        assert counts.simulated - counts[score] == card[score]
        assert scoring.by_chance(paper, 0.999)[score] < counts[score]


def departure(name, tables=("1",), lead=""):
    return Departure(name=name, change="", tables=tables, chosen_on="", chosen_query="", lead=lead)


def test_a_departure_holds_only_in_its_tables():
    steps = [departure("a", ("1", "2")), departure("b"), departure("c", ("2",))]
    assert [sorted(options) for _, options in cumulative_options(steps, "2")] == [
        [],
        ["a"],
        ["a"],
        ["a", "c"],
    ]


def test_causes_and_the_departures_that_bear_on_a_cell():
    def step(*values):
        return [(value, 0.01) for value in values]

    printed = pd.DataFrame({"value": ["1.000"] * 5})
    steps = [step(1, 2, 2, 2, 1), step(1, 1, 1.02, 2, 1), step(1.01, 1, 1.02, 3, 2)]
    both = [departure("a"), departure("b")]
    cells = judged(printed, steps[0], steps, both, 1, {"another way": step(1, 1, 1, 1, 5)})
    assert list(cells.as_written_agrees) == [True, False, False, False, True]
    assert list(cells.reconstructed_agrees) == [True, True, False, False, False]
    assert list(cells.departures) == ["", "a", "a", "b", "b"]
    assert list(cells.cause) == ["", "", "possibly chance", "another way gives 1", "unexplained"]


def test_a_note_blames_noise_only_for_a_gap_within_it():
    printed = pd.DataFrame({"value": ["1.000"] * 3})
    steps = [[(1.1, 0.1), (2, 0.1), (2, 0.1)], [(1, 0.1), (1.1, 0.1), (3, 0.1)]]
    notes = judged(printed, steps[0], steps, [departure("a", lead="a cut")], 1).note
    assert [note[:14] for note in notes] == ["probably noise", "a cut gives 1.", "unexplained; t"]


@pytest.mark.parametrize("paper", ["port-mvrb", "rho-comparison"])
def test_a_paper_without_simulated_numbers_has_none_to_fail(paper):
    assert list(scoring.by_chance(paper)) == [0] * 4
    assert scoring.departures(paper).score.iloc[-1] == papers.scorecard().reconstructed[paper]
    assert len(scoring.evidence(paper)) <= 58


@pytest.mark.parametrize("paper", PRINTED)
def test_the_stored_verdicts_follow_from_the_stored_values(paper):
    cells, record = papers.load(paper), papers.settings(paper)
    theirs = {"port-mvrb": math.inf, "port-mp": 1000}.get(paper, 100_000)
    factor = math.sqrt(1 + record["runs"] * record["replicates"] / theirs)
    digit = np.array([10.0 ** -len(text.partition(".")[2]) for text in cells.value])
    for score in ("as_written", "reconstructed"):
        limit = cells[f"{score}_half_width"].fillna(0) * factor + digit / 2
        agrees = (cells[score] - cells.value.astype(float)).abs() <= limit
        assert list(agrees) == list(cells[f"{score}_agrees"])
    assert list(cells.cause == "") == list(cells.reconstructed_agrees)


@pytest.mark.parametrize("paper", PRINTED)
def test_the_steps_lead_from_one_score_to_the_other(paper):
    steps, card = scoring.departures(paper), papers.scorecard().loc[paper]
    assert steps.score.iloc[[0, -1]].tolist() == [card.as_written, card.reconstructed]
    cells = scoring.evidence(paper)
    assert set(cells.departure) == set(steps.index[1:])
    assert all(cell.table in steps.tables[cell.departure] for cell in cells.itertuples())
    assert cells.query("role == 'confirms'").reconstructed_agrees.all()


def test_the_picture_has_one_mark_for_each_number():
    cells = pd.concat(map(papers.load, PRINTED))
    points = plotted_data(marks(cells))
    for (_, panel), score in zip(
        points.groupby("panel"), ("as_written", "reconstructed"), strict=True
    ):
        assert len(panel) == len(panel.drop_duplicates(["x", "y"])) == 1038
        assert (panel.series == "agrees").sum() == papers.scorecard()[score].sum()
    assert (points.series == "unexplained").sum() == (cells.cause == "unexplained").sum()


def test_one_replicate_gets_no_score(tmp_path, capsys):
    flags = ["--runs", "2", "--replicates", "1", "--workers", "1", "--out", str(tmp_path)]
    assert main(["reproduce", "port-mvrb", "port-mp", *flags]) == 0
    first, second = capsys.readouterr().out.splitlines()
    assert "agree as written and 53 reconstructed;" in first
    assert "no score" in second
    assert papers.load("port-mp", folder=tmp_path).reconstructed_agrees.isna().all()
    for question in (scoring.departures, scoring.evidence, scoring.by_chance):
        with pytest.raises(ValueError, match="two replicates"):
            question("port-mp", folder=tmp_path)


def test_a_trial_says_that_its_scores_mean_little(tmp_path, capsys):
    flags = ["--runs", "1", "--replicates", "2", "--workers", "1", "--out", str(tmp_path)]
    assert main(["reproduce", "port-mp", *flags]) == 0
    assert "reconstructed (not at the book's size" in capsys.readouterr().out


def test_results_without_the_scores_say_so(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "released/cd7ec2a/stored.zip") as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "results"
    assert papers.scorecard(folder=folder)[["as_written", "reconstructed"]].isna().all(axis=None)
    with pytest.raises(ValueError, match="lack the two scores"):
        scoring.departures("port-mp", folder=folder)
    for experiment in (2, 60):  # a size that only a figure has, and a number past the last
        assert _results.recheck("port-mop-evi", experiment, folder=folder) > 0
