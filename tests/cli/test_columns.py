"""Several columns in one run."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from files import DAYS, FEE, IDS, PAID, PRICES, N, lines, workbook

import evtcore as ev
from evtcore.cli import main
from evtcore.io import _file
from evtcore.io._formats import text
from evtcore.io._formats.workbook import Workbook

pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
BOTH = lines("date,paid,fee", "{day:%Y-%m-%d},{paid},{fee}")


def names(printed):
    return [each["column"] for each in printed]


@pytest.mark.parametrize("held", [10**6, 100])
def test_each_object_is_that_of_a_single_run(estimate, monkeypatch, held):
    monkeypatch.setattr(_file, "_MOST_HELD", held)
    monkeypatch.setattr(text, "FIRST_BLOCK", 200)

    def row(j, day, price, fee, **_):
        return f"{day:%d.%m.%Y}\t{price}\t{'' if j == 9 else f'{fee:.3f}'.replace('.', ',')}\t7"

    content = lines("date\ta\tb", row, reverse=True)
    flags = ["--prices", "--tail", "lower", "--decimal", ",", "--json"]
    content = re.sub(r"(\t\d+)\.", r"\1,", content)
    alone = [estimate(content, "--column", name, *flags)[0] for name in "ba"]
    printed, err = estimate(content, "--column", "b", "--column", "2", *flags)
    assert printed == alone
    assert alone[1]["xi"] == pytest.approx(ev.fit(-np.diff(np.log(PRICES))).xi)
    assert err.count("the last is taken to have no name") == 1
    assert "warning: 'b': dropped 1 missing of 60 values\n" in err


def test_all_columns_are_those_of_data(estimate):
    frame = pd.DataFrame(
        {"date": DAYS, "year": DAYS.year, "month": DAYS.month, "claim_id": IDS, "paid": PAID}
    )
    frame = frame.assign(place="Oslo", note=["late", *[None] * (N - 1)], fee=FEE)
    frame["rain"] = [f"{x} mm" for x in FEE]
    frame["closed on"] = [*DAYS[:5], *[None] * (N - 5)]
    printed, _ = estimate(frame, "--all-columns", "--json")
    assert names(printed) == ["paid", "fee", "rain"]
    assert [each["xi"] for each in printed] == [ev.fit(x).xi for x in (PAID, FEE, FEE)]
    passed = "'column 1', 'date', 'year', 'month', 'claim_id', 'place', 'note', 'closed on'"
    assert f"\nNot taken for data: {passed}.\n" in estimate(frame, "--all-columns")[0]


def test_a_column_of_counts_is_no_column_of_data(estimate):
    content = lines("paid,times", lambda j, paid, **_: f"{paid},{1 + j % 2}")
    printed, _ = estimate(content, "--all-columns", "--counts", "times", "--json")
    assert [(each["column"], each["n"]) for each in printed] == [("paid", 90)]


def test_a_column_that_begins_late_is_found(estimate):
    x = ev.models.Pareto(0.4).sample(500, rng=1)
    content = pd.DataFrame({"old": x, "new": np.r_[[np.nan] * 400, x[400:]]})
    printed, _ = estimate(content, "--all-columns", "--json")
    assert [(each["column"], each["n"]) for each in printed] == [("old", 500), ("new", 100)]


def test_a_column_that_fails_has_its_row_and_stops_no_other(estimate):
    frame = pd.DataFrame({"flat": 5.0, "paid": PAID, "short": pd.Series(FEE[:9])}, range(N))
    frame["typo"] = [*FEE[:7], "4O.5", *FEE[8:]]
    frame["spoilt"] = [*FEE[:20], *["ask"] * 40]
    frame["blank"] = None
    printed, err = estimate(frame, "--all-columns", "--json", status=1)
    causes = ["constant", "too small", "row 9: '4O.5'", "row 22: 'ask'", "no numbers"]
    assert names(printed) == list(frame)
    assert printed.pop(1)["xi"] == ev.fit(PAID).xi
    for each, cause in zip(printed, causes, strict=True):
        assert (list(each), cause in each["error"]) == (["column", "error"], True)
    assert err.endswith("5 of 6 column(s): 'flat', 'short', 'typo', 'spoilt', 'blank'\n")
    out, _ = estimate(frame, "--column", "2", "--column", "paid", "--column", "pid", status=1)
    assert re.search(r"\nflat +error: .*constant.*\npaid +60 .*\npid +error: no column is", out)


def test_the_table_has_the_numbers_of_each_fit(estimate):
    account, _, heading, *rows = estimate(BOTH, "--all-columns", "--prob", "0.02")[0].splitlines()
    assert account.startswith("Read 'paid', 'fee': 60 rows used; none left out; 2021-11-15 to")
    assert " ".join(heading.split()) == "column n xi 95% interval VaR 0.02 ES 0.02 extremal index"
    for row, x in zip(rows, (PAID, FEE), strict=True):
        fit, numbers = ev.fit(x), [*map(float, re.findall(r"[\d.]+", row))]
        expected = [N, fit.xi, *fit.ci(), fit.value_at_risk(0.02), fit.expected_shortfall(0.02)]
        assert numbers[:6] == pytest.approx(expected, rel=1e-3, abs=1e-3)


def test_standard_input(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(BOTH.encode())))
    assert main(["estimate", "-", "--all-columns", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [each["xi"] for each in printed] == [ev.fit(PAID).xi, ev.fit(FEE).xi]


def test_a_workbook_is_parsed_once(estimate, monkeypatch):
    calls, body = [], Workbook.body
    monkeypatch.setattr(Workbook, "body", lambda *given: calls.append(1) or body(*given))
    content = workbook(data=[["paid", "fee"], *np.c_[PAID, FEE].tolist()])
    printed, _ = estimate(content, "--all-columns", "--json")
    assert ([each["xi"] for each in printed], calls) == ([ev.fit(PAID).xi, ev.fit(FEE).xi], [1])


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (BOTH + "2022-03-01,1,2,3\n", [], "row 62 has 4 fields"),
        (BOTH + "2021-11-15,1500,60\n", ["--prices"], "duplicate date"),
        (BOTH + '2022-03-01,"1"2,3\n', [], "check its quotes"),
        (BOTH, ["--date-column", "when"], "no column is called 'when'"),
        (BOTH, ["--prob", "99"], "--prob"),
        (BOTH, ["--plot", "a.png"], "--plot draws one column"),
        ("a,b\nx,y\nz,w\n", [], "no column holds numbers"),
    ],
    ids=range(7),
)
def test_a_fault_of_the_file_or_of_a_flag_is_one_error(estimate, content, flags, cause):
    out, err = estimate(content, "--all-columns", *flags, status=1)
    assert (out, err.count("\n"), cause in err) == ("", 1, True)


def test_named_columns_cannot_go_with_all(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["estimate", "a.csv", "--column", "a", "--all-columns"])
    assert "--all-columns: not allowed with argument --column" in capsys.readouterr().err
