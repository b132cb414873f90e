import json
import shutil
import subprocess

import pytest

from evtcore._results import record
from evtcore.datasets import data_path
from evtcore.papers import PAPERS
from evtcore.studies._names import STUDIES


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_commit_of_a_checkout_tells_whether_its_code_was_changed(tmp_path):
    def git(*arguments):
        who = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
        return subprocess.check_output(["git", *who, *arguments], cwd=tmp_path, text=True).strip()

    code, result = tmp_path / "evtcore/a.py", tmp_path / "data/results/a.csv"
    for path in (code, result):
        path.parent.mkdir(parents=True)
        path.write_text("1")
    git("init", "-q")
    assert record.commit(tmp_path) is None
    git("add", ".")
    git("commit", "-qm", "First")
    result.write_text("2")
    assert record.commit(tmp_path) == git("rev-parse", "HEAD")
    code.write_text("2")
    assert record.commit(tmp_path) == git("rev-parse", "HEAD") + "-modified"
    assert record.commit(tmp_path / "data") is None  # as for a .venv in another's repository


@pytest.mark.parametrize(
    ("origin", "commit"), [({"vcs_info": {"commit_id": "f" * 40}}, "f" * 40), ({}, None)]
)
def test_the_commit_of_an_installed_package_is_the_one_that_pip_noted(tmp_path, origin, commit):
    (tmp_path / "evtcore-1.0.dist-info").mkdir()
    (tmp_path / "evtcore-1.0.dist-info/direct_url.json").write_text(json.dumps(origin))
    assert record.commit(tmp_path) == commit


@pytest.mark.parametrize("name", [*PAPERS, *STUDIES])
def test_each_of_the_books_runs_says_how_it_was_made(name):
    entries = record.read(data_path("results") / f"{name}.json")
    assert entries["command"].split()[2] == name
    assert all([entries["commit"], entries["seed"], entries["versions"]["evtcore"]])
