import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from files import DAYS, PAID, PRICES, lines

import evtcore as ev
from evtcore.cli import main

RATES = str(ev.datasets.data_path("ecb_rates.csv"))
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


@pytest.mark.parametrize(("tail", "sign"), [("upper", 1), ("lower", -1)])
def test_json_is_the_librarys_answer(capsys, tail, sign):
    flags = ["--column", "CHF", "--prices", "--tail", tail, "--prob", "0.01", "1e-4", "--json"]
    assert main(["estimate", RATES, *flags]) == 0
    printed, expected = (
        json.loads(capsys.readouterr().out),
        ev.fit(sign * ev.datasets.log_returns("CHF")),
    )
    assert [printed[key] for key in ("n", "k", "q")] == [expected.n, expected.k, expected.q]
    assert [printed["xi"], *printed["ci"]] == pytest.approx([expected.xi, *expected.ci()])
    assert printed["var"] == pytest.approx(
        {str(p): expected.value_at_risk(p) for p in (0.01, 1e-4)}
    )
    assert any("cluster" in note for note in printed["warnings"])


def test_standard_input_and_an_infinite_shortfall():
    text = "\n".join(map(str, ev.models.Pareto(2).sample(500, rng=1)))
    command = [sys.executable, "-m", "evtcore", "estimate", "-", "--json"]
    done = subprocess.run(command, input=text, text=True, capture_output=True, check=True)
    assert json.loads(done.stdout)["es"] == {"0.01": None, "0.001": None}
    assert done.stderr.count("no mean") == 1


def test_summary_and_plot(capsys, tmp_path):
    flags = ["--column", "GBP", "--prices", "--select", "plugin", "--plot", str(tmp_path / "a.pdf")]
    assert main(["estimate", RATES, *flags]) == 0
    assert "corrected Hill, k by plug-in" in capsys.readouterr().out
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["estimate", "no\nsuch.csv"], "No such file"),
        (["estimate", "."], "directory"),
        (["estimate", RATES], "--column"),
        (["estimate", RATES, "--column", "EUR"], "'USD'"),
        (["estimate", RATES, "--prob", "5"], "--prob"),
        (["estimate", RATES, "--select", "best"], "--select"),
        (["estimate", RATES, "--plot", RATES], "--plot"),
        (["estimate", RATES, "--encoding", "nonsense"], "--encoding"),
        (["reproduce", "port"], "port-mvrb"),
        (["reproduce", "--runs", "0"], "runs"),
        (["reproduce", "--workers", "0"], "--workers"),
        (["reproduce", "--scheduler", "127.0.0.1:abc"], "--scheduler"),
        (["reproduce", "--scheduler", "foo://127.0.0.1:1"], "--scheduler"),
        (["reproduce", "--scheduler", "127.0.0.1"], "--scheduler"),
        (["reproduce", "--wait", "nan"], "--wait"),
        (["reproduce", "port-mvrb", "--out", RATES], "directory"),
        ([], "required"),
    ],
)
def test_an_error_is_one_line(capsys, arguments, cause):
    with pytest.raises(SystemExit) as stopped:
        sys.exit(main(arguments))
    out, err = capsys.readouterr()
    assert stopped.value.code != 0
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("from evtcore import *", {"matplotlib", "numba", "dask", "distributed"}),
        ("from evtcore.cli import _parser; _parser().format_help()", {"numpy", "pandas", "scipy"}),
    ],
)
def test_a_library_is_loaded_only_when_it_is_needed(code, heavy):
    code += f"; import sys; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def estimate(capsys, path, content, *flags):
    path.write_text(content)
    assert main(["estimate", str(path), *flags]) == 0
    return capsys.readouterr()


def test_a_run_says_what_it_read(capsys, tmp_path):
    below = f"2022-03-01,NA\n2022-03-02,-1e30\n2022-03-03,lost\nTotal,{PAID.sum():.2f}"
    content = lines("date,paid", "{day:%Y-%m-%d},{paid}", below=below)
    run = [capsys, tmp_path / "a.csv", content, "--missing", "-1e30", "lost"]
    line, printed = estimate(*run).out.splitlines()[0], json.loads(estimate(*run, "--json").out)
    assert line == (
        "Read 'paid': 60 rows used; 4 left out (2 missing, 1 with a code for missing, "
        f"1 summing up others); 2021-11-15 to {DAYS[-1]:%Y-%m-%d} by 'date'."
    )
    assert printed["read"]["text"] == line
    assert printed["read"]["left_out"] == {"missing": 2, "code": 1, "total": 1}
    assert printed["read"]["period"] == ["2021-11-15", f"{DAYS[-1]:%Y-%m-%d}"]
    assert printed["xi"] == ev.fit(PAID).xi


def test_counts_give_the_fit_of_the_repeated_values(capsys, tmp_path):
    x = np.random.default_rng(1).zipf(2.5, 5000)
    content = pd.Series(x, name="degree").value_counts().sort_index().to_csv()
    flags = ["--counts", "count", "--json"]
    printed = json.loads(estimate(capsys, tmp_path / "a.csv", content, *flags).out)
    assert (printed["n"], printed["read"]["rows"]) == (5000, len(set(x)))
    assert printed["xi"] == pytest.approx(ev.fit(x).xi)


def test_the_named_dates_order_the_prices(capsys, tmp_path):
    content = lines("step,close", "{id},{price}", reverse=True)
    flags = ["--column", "close", "--prices", "--date-column", "step", "--json"]
    printed = json.loads(estimate(capsys, tmp_path / "a.csv", content, *flags).out)
    assert printed["read"]["order"] == "newest first"
    assert printed["xi"] == pytest.approx(ev.fit(np.diff(np.log(PRICES))).xi)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_confidence_level_for_prob_is_named(capsys, tmp_path, flags):
    content = lines("paid", "{paid}")
    out, err = estimate(capsys, tmp_path / "a.csv", content, "--prob", "0.99", *flags)
    assert "for a 99% VaR, pass 0.01" in " ".join((out + err).split())
