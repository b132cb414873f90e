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
    x = {name: ev.models.Pareto(0.5).sample(400, rng=j) for j, name in enumerate("ab")}
    out, _ = estimate(pd.DataFrame(x).to_csv(index=False), "--all-columns", "--prob", "0.02")
    account, answers, facts = (block.splitlines() for block in out.split("\n\n"))
    assert account[0].startswith("Read 'a', 'b': 400 rows used; none left out")
    assert " ".join(answers[0].split()) == "column VaR 0.02 95% interval ES 0.02 95% interval"
    assert " ".join(facts[0].split()) == "column n xi 95% interval extremal index"
    for first, second, each in zip(answers[1:], facts[1:], x.values(), strict=True):
        xi, var, shortfall = ev.fit(each).to_frame([0.02]).to_numpy()
        numbers = [*map(float, re.findall(r"[\d.]+|infinite", first + second))]
        assert numbers == pytest.approx([*var, *shortfall, 400, *xi, 1], rel=1e-3, abs=1e-3)


def test_a_light_tail_has_no_index_in_the_table(estimate):
    x = {"heavy": ev.models.Pareto(0.5).sample(500, rng=1)}
    x["flat"] = np.random.default_rng(1).random(500)
    out, _ = estimate(pd.DataFrame(x).to_csv(index=False), "--all-columns", "--k", "50")
    heavy, flat = (" ".join(line.split()) for line in out.splitlines()[-2:])
    assert heavy.startswith(f"heavy 500 - {ev.fit(x['heavy'], k=50).xi:.3f} (")
    assert flat == "flat 500 probably light or bounded - - 1.00"


def test_warnings_that_differ_only_in_their_numbers_are_merged(estimate):
    x = ev.models.Pareto(0.5).sample(500, rng=1)
    frame = pd.DataFrame({"a": np.minimum(x, 4), "b": x, "c": np.minimum(x, 5), "d": x.round()})
    flags = ["--all-columns", "--k", "100"]
    printed, _ = estimate(frame.to_csv(index=False), *flags, "--json")
    (a,), (c,), (d,) = (printed[j]["diagnostics"] for j in (0, 2, 3))
    assert a["category"] == c["category"] == d["category"]
    assert a["message"] != c["message"]
    assert estimate(frame.to_csv(index=False), *flags)[1].splitlines() == [
        f"evtcore: warning: 'a', 'c': {a['message']} (the numbers are those of 'a'; --json has "
        "each column's)",
        f"evtcore: warning: 'd': {d['message']}",
    ]


def test_two_warnings_of_a_kind_in_one_column_are_both_shown(estimate):
    x = ev.models.Pareto(0.5).sample(500, rng=1)
    frame = pd.DataFrame({"a": np.r_[x, -9999, -9999, -999, -999]})
    _, err = estimate(frame.to_csv(index=False), "--all-columns", "--k", "50")
    assert sorted(re.findall(r"-9+\b", err)) == ["-999", "-9999"]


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
