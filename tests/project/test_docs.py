"""The written pages against the code and the stored results."""

import datetime
import functools
import os
import re
import tomllib
from pathlib import Path

import interface
import jupytext
import pytest
import refresh_notebooks
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.version import Version

import evtcore as ev
from evtcore.cli import main

ROOT = Path(__file__).parents[2]
CHAPTERS = ROOT / "chapters"
NAMES = {*interface.notebooks(CHAPTERS), *refresh_notebooks.names()}


def text(path):
    return " ".join((ROOT / path).read_text("utf-8").split())


@pytest.mark.parametrize("name", sorted(NAMES))
def test_a_notebook_equals_its_text_source(name):
    source, stored = (
        [(cell.cell_type, cell.source, cell.metadata) for cell in jupytext.read(path).cells]
        for path in (refresh_notebooks.source_of(name), CHAPTERS / f"{name}.ipynb")
    )
    assert source == stored, "run make notebooks"


def test_every_notebook_is_in_the_table_of_contents_and_its_text_is_not_built():
    toc, config = (
        yaml.safe_load((ROOT / name).read_text("utf-8")) for name in ("_toc.yml", "_config.yml")
    )
    listed = {toc["root"], *(each["file"] for part in toc["parts"] for each in part["chapters"])}
    assert {f"chapters/{name}" for name in NAMES} - listed == set()
    texts = {refresh_notebooks.source_of(name).parent.relative_to(ROOT) for name in NAMES}
    assert texts - set(map(Path, config["exclude_patterns"])) == set()


def test_a_refreshed_notebook_has_its_outputs_and_is_not_newer_than_its_text(tmp_path, monkeypatch):
    source, notebook = tmp_path / "text/sum.md", tmp_path / "sum.ipynb"
    source.parent.mkdir()
    header = (CHAPTERS / "text/index.md").read_text("utf-8").split("# evtcore")[0]
    source.write_text(header + "```{code-cell}\nprint(1 + 1)\n```\n", "utf-8")
    os.utime(source, (0, 0))
    monkeypatch.setattr(refresh_notebooks, "CHAPTERS", tmp_path)
    refresh_notebooks.refresh("sum")
    assert jupytext.read(notebook).cells[0].outputs[0].text == "2\n"
    assert notebook.stat().st_mtime <= source.stat().st_mtime


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
def test_every_call_in_the_table_for_r_users_runs():
    x = ev.models.Student(3).sample(400, rng=1)
    given = {"x": x, "xp": x[x > 0], "censored": x[x > 0] > 4, "partial": functools.partial}
    given |= {
        "ev": ev,
        "k": 50,
        "q": 0.1,
        "p": 1,
        "r": 2,
        "prob": 0.001,
        "value": 9,
        "R": 5,
        "L": 5,
    }
    calls = re.findall(r"`(ev\..*?)`", text("chapters/from-r.md"))
    assert len(calls) > 30
    for call in calls:
        assert eval(call, given) is not None


@pytest.mark.parametrize("command", ["estimate", "reproduce", "study", "verify"])
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert flags - set(re.findall(r"--[a-z-]+", text("chapters/command-line.md"))) == {"--help"}


def test_the_citation_has_the_librarys_version_and_a_date():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == ev.__version__
    assert isinstance(citation["date-released"], datetime.date)


def test_the_readmes_links_lead_to_files():
    targets = re.findall(r"\]\(([^)#]+)", text("README.md"))
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_the_tests_mirror_the_package():
    packages = {path.parent.name for path in ROOT.glob("evtcore/*/__init__.py")}
    folders = {path.parent.name for path in ROOT.glob("tests/*/test_*.py")}
    assert folders == packages | {"project", "released"}
    for path in ROOT.glob("tests/test_*.py"):
        assert (ROOT / "evtcore" / path.name.removeprefix("test_")).is_file()


def test_no_action_of_a_workflow_runs_on_node_20():
    first_on_node_24 = {
        "checkout": 5,
        "setup-python": 6,
        "upload-pages-artifact": 5,
        "deploy-pages": 5,
        "upload-artifact": 6,
        "download-artifact": 7,
    }
    workflows = " ".join(map(text, ROOT.glob(".github/workflows/*.yml")))
    used = re.findall(r"uses: actions/(\S+)@v(\d+)", workflows)
    assert used
    assert [name for name, major in used if int(major) < first_on_node_24[name]] == []


@pytest.mark.parametrize(
    ("system", "machine", "capped"),
    [("darwin", "x86_64", True), ("darwin", "arm64", False), ("linux", "x86_64", False)],
)
def test_only_intel_macs_are_held_to_the_last_numba_with_wheels_for_them(system, machine, capped):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    where = {"sys_platform": system, "platform_machine": machine}
    for lines in project["dependencies"], (ROOT / "requirements.lock").read_text().splitlines():
        numba = SpecifierSet()
        for each in map(Requirement, lines):
            if each.name == "numba" and (not each.marker or each.marker.evaluate(where)):
                numba &= each.specifier
        allowed = numba.filter(["0.63.0", *(each.version for each in numba if "==" in str(each))])
        assert all(Version(version) < Version("0.63") for version in allowed) == capped
