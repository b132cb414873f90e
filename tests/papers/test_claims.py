"""The papers' claims: their numbers against the files, and verdicts that follow the results."""

import csv
import re
import shutil
import statistics
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from evtcore import asymptotics, papers
from evtcore.datasets import data_path
from evtcore.papers import as_printed
from evtcore.papers._claims import (
    claims,
    mop_limit,
    port_mop_var,
    port_mp,
    port_mvrb,
    rho_comparison,
    studies,
    theorems,
)
from evtcore.papers._claims.base import (
    AS_WRITTEN,
    DEPARTURE,
    FAILS,
    WEAKER,
    Tally,
    confirmed,
    tally,
    verdict,
)

RESULTS = Path(data_path("results"))
VAR = "port-mop-var"
stored = cache(claims)


def claim(paper, words):
    (found,) = [each for each in stored(paper) if words in each.statement]
    return found


def efficiencies(paper, column):
    """By law and size, each estimator's REFF. Only the standard library reads them."""
    table = {}
    with (RESULTS / f"{paper}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["statistic"] == "reff":
                name = row["estimator"] + "|" * bool(row["q"])
                table.setdefault((row["model"], int(row["n"])), {})[name] = float(row[column])
    return table


def copied(paper, folder):
    for path in RESULTS.glob(f"{paper}*"):
        shutil.copy(path, folder)
    return folder


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_each_paper_has_a_short_list_with_numbers_and_links_that_exist(paper):
    texts = (Path(__file__).parents[2] / "chapters").glob("**/text/*.md")
    book = "".join(path.read_text("utf-8") for path in texts)
    assert 3 <= len(stored(paper)) <= 7
    for each in stored(paper):
        assert each.verdict in {AS_WRITTEN, WEAKER, DEPARTURE, FAILS}
        assert re.search("Section|conclusions", each.where)
        assert re.search(r"\d", each.evidence) and not re.search(r"\b(nan|inf)\b", each.evidence)
        assert each.statement.count("$") % 2 == each.evidence.count("$") % 2 == 0
        assert len(re.findall(r"\.(?: |$)", each.evidence)) <= 3
        assert all(f"({label})=" in book for label in re.findall(r"\(#(.*?)\)", each.evidence))


def test_the_vars_efficiencies_below_one_and_their_medians():
    tables = [efficiencies(VAR, column) for column in ("as_written", "value")]
    ours, printed = (sum(v < 1 for row in t.values() for v in row.values()) for t in tables)
    middle, printed_middle = (
        statistics.median(v for (_, n), row in t.items() if n == 100 for v in row.values())
        for t in tables
    )
    evidence = claim(VAR, "much more efficient").evidence
    assert (
        f"175 efficiencies of all the estimators against Hill's VaR, {ours} are below" in evidence
    )
    assert f"against {printed} in print" in evidence
    assert f"is {middle:.2f}, where the paper has {printed_middle:.2f}" in evidence


@pytest.mark.parametrize(
    ("paper", "words", "own", "rivals", "law"),
    [
        (VAR, "much more efficient", ["Hp1|", "Hp2|"], ["H|"], ""),
        (VAR, "in most cases", ["Hp1|", "Hp2|"], ["CH", "CH|"], ""),
        ("port-mop-evi", "often beats", ["Hp1|", "Hp2|"], ["CH|"], ""),
        ("port-mp", "very heavy", ["MP"], ["ML"], "1.5;"),
        ("port-mp", "ML beats MP", ["ML"], ["MP"], "(0.5;"),
    ],
)
def test_counts_and_margins_are_those_of_the_files(paper, words, own, rivals, law):
    ours, printed = (
        [
            max(row.get(name, 1) for name in own) / max(row.get(name, 1) for name in rivals)
            for (model, _), row in efficiencies(paper, column).items()
            if law in model
        ]
        for column in ("as_written", "value")
    )
    evidence = claim(paper, words).evidence
    held, total, ties = re.search(
        r"(\d+) of (\d+) comparisons hold(?: \((\d+))?", evidence
    ).groups()
    assert int(total) == len(ours)
    assert int(held) - int(ties or 0) <= sum(ratio > 1 for ratio in ours) <= int(held)
    median, printed_median = map(statistics.geometric_mean, map(middle_two, (ours, printed)))
    wins = sum(ratio >= 1 for ratio in printed)
    assert f"of {median:.2f}; the paper has {wins} and {printed_median:.2f}," in evidence


def test_paths_are_compared_level_by_level():
    rows = [("A", 1, 0.1, 3), ("A", 2, 0.3, 1), ("B", 1, 0.2, 2), ("B", 2, -0.1, 2)]
    paths = pd.DataFrame(rows, columns=["estimator", "k", "mean", "rmse"]).assign(share=1)
    assert studies.at_every_level(paths, "A", "B") == Tally(1, 2, 0, 0)
    few, many = (studies.less_biased_at_every_level(paths, "A", "B", 0, n) for n in (100, 10**5))
    assert (few.held, few.ties, many.held, many.ties) == (2, 2, 1, 0)
    assert many.margin == pytest.approx(-0.05)


def middle_two(values):
    return statistics.median_low(values), statistics.median_high(values)


def test_a_tie_counts_for_the_authors_and_a_clear_loss_does_not():
    assert tally([0.3, 0.05, -0.05, -0.3], 0.1) == Tally(held=3, total=4, ties=2, margin=0.0)
    assert confirmed([1.09, 0.91, 1.11, -1]).held == 2
    assert confirmed([1.11], 0.02).held == 1


@pytest.mark.parametrize(
    ("held", "margin", "identified", "every", "expected"),
    [
        (20, 0.76, 20, True, AS_WRITTEN),
        (20, 0.74, 20, True, WEAKER),
        (19, 1, 20, True, WEAKER),
        (18, 1, 20, False, AS_WRITTEN),
        (17, 1, 20, False, WEAKER),
        (11, 1, 0, True, WEAKER),
        (10, 1, 11, False, DEPARTURE),
        (10, 1, 10, False, FAILS),
    ],
)
def test_the_rule_at_each_of_its_borders(held, margin, identified, every, expected):
    readings = Tally(held, 20, 0, margin), Tally(20, 20, 0, 1), Tally(identified, 20, 0, 1)
    assert verdict(*readings, every=every) == expected


@pytest.mark.parametrize(
    ("written", "identified", "expected"),
    [(3.0, 0.5, AS_WRITTEN), (1.5, 3.0, WEAKER), (0.5, 3.0, DEPARTURE), (0.5, 0.5, FAILS)],
)
def test_doctored_files_give_each_verdict(tmp_path, written, identified, expected):
    path = copied("port-mp", tmp_path) / "port-mp.csv"
    cells = pd.read_csv(path, dtype=str)
    cells.assign(as_written=written, identified=identified, identified_half_width=0.01).to_csv(
        path, index=False
    )
    doctored = studies.readings("port-mp", tmp_path)
    assert port_mp.mp_wins(doctored, port_mp.HEAVY, "very heavy").verdict == expected


def test_the_vars_claims_would_hold_as_written_if_the_print_did():
    cells, optimal = studies.readings(VAR, None), papers.load(VAR, "optimal")
    same = cells.assign(as_written=cells["printed"])
    assert port_mop_var.beats_port_hill(same).verdict == AS_WRITTEN
    assert port_mop_var.beats_mvrb(same, optimal).verdict == AS_WRITTEN
    unbiased = same["as_written"].mask(same["estimator"] == "Hp1|q", 1.0)
    assert port_mop_var.less_biased(same.assign(as_written=unbiased)).verdict == AS_WRITTEN
    biased = same["as_written"].mask(same["estimator"].isin(studies.PORT_MOP), 2.0)
    assert port_mop_var.less_biased(same.assign(as_written=biased, identified=biased)).verdict == (
        FAILS
    )


def test_the_sentence_on_an_unknown_xi_reads_the_variant_as_written():
    cells, optimal = studies.readings(VAR, None), papers.load(VAR, "optimal")
    optimal = optimal[optimal["variant"] != port_mop_var.FROM_DATA]
    rows = optimal[optimal["variant"] == "from data"]
    reff = np.where(rows["estimator"].str.startswith("Hp2|"), 3.0, 2.0)
    added = pd.concat([optimal, rows.assign(variant=port_mop_var.FROM_DATA, reff=reff)])
    assert "is 1.50, and is above 1 in 5 of 5" in port_mop_var.beats_mvrb(cells, added).evidence


def test_the_euros_claim_notices_another_printed_estimate():
    cells = papers.load("port-mvrb")
    assert claim("port-mvrb", "euro's").verdict == AS_WRITTEN
    cells.loc[cells["value"] == "0.247", "value"] = "0.248"
    assert port_mvrb.euro(cells).verdict == WEAKER


def test_an_estimator_that_moves_with_the_origin_is_caught():
    assert verdict(theorems.invariance(lambda x, q: np.array([x.max()]))[0]) == FAILS
    assert verdict(theorems.invariance(lambda x, q: x.max(), is_quantile=True)[0]) == AS_WRITTEN


def test_a_limit_with_a_wrong_constant_is_caught(monkeypatch):
    assert claim(VAR, "normal limit").verdict == AS_WRITTEN
    right = asymptotics.mop
    monkeypatch.setattr(mop_limit, "RUNS", 200)
    monkeypatch.setattr(
        asymptotics, "mop", lambda *law: asymptotics.Limit(*(1.5 * each for each in right(*law)))
    )
    assert port_mop_var.limit().verdict == FAILS


def test_the_claims_on_rho_would_hold_if_the_misprint_were_right(monkeypatch):
    assert claim("rho-comparison", "half-widths").verdict == FAILS
    assert claim("rho-comparison", "FH beats FAGH").verdict == FAILS
    monkeypatch.setattr(as_printed, "a0", asymptotics.a0)
    assert rho_comparison.windows().verdict == AS_WRITTEN
    true, printed = (
        rho_comparison._limit,
        as_printed.fh_limit(1, rho_comparison.RHO, rho_comparison.ZETA),
    )
    monkeypatch.setattr(
        rho_comparison, "_limit", lambda name: printed if name == "fh" else true(name)
    )
    assert rho_comparison.fh_beats_default().verdict == AS_WRITTEN


def test_the_tau_that_is_judged_is_the_printed_one():
    r, zeta = np.array([-0.3, -1, -2.5]), 5 / 3
    fagh = 6 * r * (4 * r**3 - 16 * r**2 + 20 * r - 7) * (1 - 2 * r) - 24 * zeta * (1 - r) ** 5
    cg = 1 - 2 * zeta * (2 - r) * (3 - 2 * r) / ((1 - 2 * r) * (3 - 4 * r))
    below = (1 - 2 * r) ** 3 * (3 - r) * (3 - 2 * r)
    # (18) and (19) of the paper
    assert asymptotics.tau0("fagh", r, zeta) == pytest.approx(fagh / below)
    assert asymptotics.tau0("cg", r, zeta) == pytest.approx(cg)


def test_the_remaining_bias_has_the_power_of_the_omitted_term():
    """A against D = t^-xi in R1, and D against A = t^rho in R2."""
    powers = [port_mvrb._power(law) for law in port_mvrb.NEAR_BORDERS]
    assert powers == pytest.approx([1 / 0.75, 0.75 / 0.5], abs=0.03)
    assert claim("port-mvrb", "remains").verdict == WEAKER


def test_results_that_cannot_be_judged_are_refused(tmp_path):
    with pytest.raises(ValueError, match="paper"):
        claims("port")
    with pytest.raises(ValueError, match="no finished run"):
        claims(VAR, tmp_path)
    with pytest.raises(ValueError, match="lacks its value"):
        tally([1, np.nan])
    path = copied(VAR, tmp_path) / f"{VAR}.csv"
    pd.read_csv(path, dtype=str).assign(as_written_half_width=np.nan).to_csv(path, index=False)
    with pytest.raises(ValueError, match="two replicates"):
        claims(VAR, tmp_path)
