"""The README's numbers against the stored results. Its wording is free."""

import re
from collections import Counter
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import evtcore as ev
from evtcore import papers
from evtcore.papers import _claims
from evtcore.studies import default_fit

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text("utf-8")


def numbers(text):
    return re.findall(r"(?<![\w.])\d+(?:\.\d+)?%?", re.sub(r"(?<=\d),(?=\d{3})", "", text))


def unmet(claims, page):
    """The claims that the page does not bear out.

    A claim is some numbers. They must stand in one paragraph or bullet, in any order. No number
    serves two claims.
    """
    blocks = [Counter(numbers(block)) for block in re.split(r"\n\s*\n|\n(?=- )", page)]

    def take(claim):
        wanted = Counter(numbers(claim))
        assert wanted, claim
        for block in blocks:
            if block >= wanted:
                block.subtract(wanted)
                return True
        return False

    longest_first = sorted(claims, key=lambda claim: -len(numbers(claim)))
    return [claim for claim in longest_first if not take(claim)]


def scorecard():
    total = papers.scorecard().sum()
    for name in "printed", "as_written", "identified", "reconstructed":
        yield f"{name} {total[name]}"
    verdicts = _claims.counts().sum()
    yield f"claims {verdicts.sum()}: {' '.join(map(str, verdicts[verdicts > 0]))}"


def accuracy():
    def overview(rows):
        return default_fit.overview(rows, ["method"]).loc["auto"]

    scores = default_fit.stored()
    outside = [group for group in default_fit.OUTSIDE if group in default_fit.REAL]
    real = scores[scores.group.isin(outside) & (scores.n == 1000)]
    row, ratios = overview(real), real.query("method == 'auto'").var_ratio.sort_values()
    yield (
        f"{row.cases:.0f} sets, error {row.var_ratio:.2f}, worst {row.var_worst:.2f}, "
        f"without two {default_fit.pooled(ratios.iloc[2:])[0]:.2f}, covers {row.var_least:.0%}"
    )
    yield f"least coverage {overview(scores).var_least:.0%}"
    yield f"least coverage of the index {overview(scores).xi_least:.0%}"


def speed():
    measured = pd.read_csv(ev.datasets.data_path("results/benchmarks.csv"), index_col=0).measured
    yield f"minutes {measured.filter(like='evtcore reproduce port-mop').item():.1f}"


def test_the_numbers_are_current():
    assert unmet([*scorecard(), *accuracy(), *speed()], README) == []


def test_the_example_prints_what_is_shown_and_warns_as_it_says(tmp_path, monkeypatch, capsys):
    code, shown = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", README, re.S).groups()
    monkeypatch.chdir(tmp_path)
    with pytest.warns(ev.ClusteringWarning):
        exec(code, {})
    plt.close()
    assert capsys.readouterr().out.split() == shown.split()
    assert (tmp_path / "tail.png").is_file()


@pytest.mark.parametrize(
    ("old", "new", "is_stale"),
    [
        ("Of 1,038 it gets 0.5.", "It scores 0.5\nin 1038 cases.", False),
        ("gets 0.5", "gets 0.55", True),
        ("gets 0.5", "gets 10.5", True),
        ("also 0.5", "also 0.6", True),
        ("1,038 it", "1,039 it.\n\nOf 1,038 none.\n\nIt", True),
    ],
)
def test_a_stale_number_is_noticed_and_a_new_wording_is_not(old, new, is_stale):
    page = "Of 1,038 it gets 0.5. Its rival also 0.5."
    assert old in page
    assert bool(unmet(["1038 0.5", "0.5"], page.replace(old, new))) == is_stale
