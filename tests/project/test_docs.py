"""The written pages against the code and the stored results."""

import re
from pathlib import Path

import jupytext
import pandas as pd
import pytest
import yaml

import evtcore as ev
from evtcore import papers
from evtcore.cli import main
from evtcore.studies import rules

ROOT = Path(__file__).parents[2]
CHAPTERS = ROOT / "chapters"
NAMES = {path.stem for path in [*CHAPTERS.glob("*.ipynb"), *CHAPTERS.glob("text/*.md")]}


def text(path):
    return " ".join((ROOT / path).read_text("utf-8").split())


@pytest.mark.parametrize("name", sorted(NAMES))
def test_a_notebook_equals_its_text_source(name):
    source, stored = (
        [(cell.cell_type, cell.source, cell.metadata) for cell in jupytext.read(path).cells]
        for path in (CHAPTERS / "text" / f"{name}.md", CHAPTERS / f"{name}.ipynb")
    )
    assert source == stored, "run make notebooks"


def test_the_api_page_lists_every_exported_name():
    listed = set(re.findall(r":: evtcore\.(\w+)", text("chapters/api.md")))
    assert set(ev.__all__) - listed == {"__version__"}


@pytest.mark.parametrize("command", ["estimate", "reproduce"])
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert flags - set(re.findall(r"--[a-z-]+", text("chapters/command-line.md"))) == {"--help"}


def test_the_citation_has_the_librarys_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == ev.__version__


def test_the_readme_has_the_current_scorecard():
    counts = papers.scorecard().query("printed > 0")
    for paper, row in counts.iterrows():
        numbers = f"{row.exact} | {row.close} | {row.different} |"
        assert re.search(rf"`{paper}`[^|]*\| {re.escape(numbers)}", text("README.md"))
    total = counts.sum()
    assert f"{total.printed:,} printed numbers, {total.exact + total.close} " in text("README.md")


def test_the_readme_has_the_current_accuracy():
    overview = rules.overview(rules.stored()).loc["held-out"]
    ours, peer = overview.loc["auto"], overview.loc[rules.PEER]
    for claim in (
        f"On {ours.models:.0f} processes",
        f"is {ours.ratio:.2f} of",
        f"on {ours.covered:.0f} of them, against {peer.covered:.0f}",
    ):
        assert claim in text("README.md")


def test_the_readme_has_the_current_speeds():
    measured = pd.read_csv(ev.datasets.data_path("results/benchmarks.csv"), index_col=0).measured
    for row, claim in [
        ("ML path", "is {:.0f} times as fast as a loop"),
        ("Double bootstrap", "bootstrap is {:.1f} times"),
        ("evtcore reproduce port-mop", "in {:.1f} minutes"),
    ]:
        assert claim.format(measured.filter(like=row).item()) in text("README.md")


def test_the_readmes_links_lead_to_files():
    targets = re.findall(r"\]\(([^)#]+)", text("README.md"))
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []
