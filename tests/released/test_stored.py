"""What a released version wrote opens, whole."""

import csv
import json
import math
import zipfile
from pathlib import Path

import interface
import pandas as pd
import pytest

import evtcore as ev
from evtcore import papers
from evtcore.cli import main

ARCHIVES = sorted(Path(__file__).parent.glob("*/stored.zip"))


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.parent.name)
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    with zipfile.ZipFile(request.param) as archive:
        archive.extractall(folder)
    return folder


def unpickled(stored):
    if pd.__version__.startswith("2.2."):
        pytest.skip("the pickles hold the string type of pandas 3, which pandas 2.2 cannot load")
    return pd.read_pickle(stored / "objects.pickle")


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def is_as_written(value, text):
    if isinstance(value, str | bool):
        return str(value) == text
    return math.isclose(value, float(text), rel_tol=1e-12) if text else math.isnan(value)


def gives(stored, recorded):
    return interface.answers(stored)[: len(recorded)] == pytest.approx(recorded, rel=1e-9)


def test_every_cell_of_every_table_is_read(stored):
    folder, seen = stored / "results", set()
    for record in folder.glob("*.json"):
        paper = record.stem
        assert json.loads(record.read_text()).items() <= (
            papers.settings(paper, folder=folder).items()
        )
        for path in folder.glob(f"{paper}*.csv"):
            name = path.stem.removeprefix(paper).lstrip("-") or "cells"
            loaded = papers.load(paper, name, folder=folder).to_dict("records")
            for row, written in zip(loaded, rows(path), strict=True):
                assert all(is_as_written(row[key], text) for key, text in written.items()), row
            seen.add(path)
    assert seen == set(folder.glob("*.csv"))
    assert len(seen) >= 13


def test_the_scorecard_counts_the_stored_verdicts(stored):
    card = papers.scorecard(folder=stored / "results")
    for paper, counts in card.iterrows():
        statuses = [row["status"] for row in rows(stored / "results" / f"{paper}.csv")]
        for status in ("exact", "close", "different"):
            assert counts[status] == statuses.count(status)
    assert card["printed"].sum() == 1038


@pytest.mark.parametrize("paper", ["port-mop-evi", "port-mop-var", "rho-comparison", "port-mp"])
def test_the_stored_seed_gives_the_stored_numbers(stored, paper):
    assert papers.recheck(paper, folder=stored / "results") > 0


def test_the_folder_is_verified_by_rerunning(stored, capsys):
    assert main(["verify", "--folder", str(stored / "results"), "--workers", "1"]) == 0
    assert capsys.readouterr().out.count(": ok; ") == len(papers.PAPERS)


def test_pickles_give_the_answers_that_they_gave(stored):
    objects, answers = unpickled(stored)
    assert len(objects) >= 6
    for name, each in objects.items():
        assert gives(each, answers[name]), name
    assert len(objects["auto"].plot().axes) >= 3


def test_the_rule_that_was_the_default_still_gives_its_answers(stored):
    objects, answers = unpickled(stored)
    name = "average" if "average" in objects else "auto"
    assert gives(ev.fit(objects[name]._data.as_sample(), select="average"), answers[name])


def test_the_default_keeps_the_released_details(stored):
    old = unpickled(stored)[0]["auto"]
    new = ev.fit(old._data.as_sample()).details
    assert isinstance(new, type(old.details))
    assert list(new.models)[: old.details.models.shape[1]] == list(old.details.models)


def test_stored_warnings_become_diagnostics(stored):
    objects = unpickled(stored)[0]
    record = stored / "warnings.json"  # the categories in which they were issued
    issued = json.loads(record.read_text("utf-8")) if record.exists() else {}
    for fit in objects.values():
        if isinstance(fit, ev.Fit):
            assert tuple(each.message for each in fit.diagnostics) == fit.warnings
            assert all(message in " ".join(fit.summary().split()) for message in fit.warnings)
    for name, categories in issued.items():
        assert [each.category.__name__ for each in objects[name].diagnostics] == categories
