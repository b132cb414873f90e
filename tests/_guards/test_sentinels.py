import io

import numpy as np
import pytest
from files import PAID, lines, reading, values

import evtcore as ev
from evtcore._guards.sentinels import Code, find_codes
from evtcore.io import read_column

RETURNS = np.round(ev.models.Student(3).sample(300, rng=1), 2)
FLOWS = np.round(10 * ev.models.Pareto(0.5).sample(300, rng=1))


@pytest.mark.parametrize("times", [1, 40, 900])
@pytest.mark.parametrize(
    ("x", "code"),
    [
        *((RETURNS, code) for code in (-99.99, -999, -9999, 999.9, -32768, 1e20, -3.4028235e38)),
        *((FLOWS, code) for code in (-99, -999.25, 9999, 99999, 99998, 8888, 9.96921e36)),
        (RETURNS / 100, -0.9999),
    ],
    ids=lambda each: "x" if np.ndim(each) else each,
)
def test_a_code_is_found(x, code, times):
    assert list(find_codes(np.r_[x, [code] * times])) == [Code(code, times, True)]


def test_one_code_does_not_hide_another_or_get_lost_in_a_long_column():
    x = np.r_[np.tile(RETURNS, 1000), -999, -99.99]
    assert [code.value for code in find_codes(x) if code.sure] == [-999, -99.99]


def test_values_that_only_look_like_codes():
    assert list(find_codes(np.r_[PAID, 999.99, 9999])) in ([], [Code(9999, 1, False)])
    assert list(find_codes(np.r_[np.linspace(80, 99.9, 200), 99.99])) == []
    assert list(find_codes(1e300 * PAID)) == []
    assert list(find_codes(np.r_[PAID, 30_000, [9999] * 8])) == [Code(9999, 8, False)]


def test_heavy_tails_are_not_taken_for_codes():
    rng = np.random.default_rng(1)
    samples = (rng.zipf(a, n).astype(float) for a in (1.3, 2, 3) for n in (30, 1000) * 100)
    assert [code for x in samples for code in find_codes(x) if code.sure] == []


@pytest.mark.parametrize("counted", [False, True])
def test_a_fit_warns_of_a_code(counted):
    x = np.r_[FLOWS, 99999, 99999]
    distinct, counts = np.unique(x, return_counts=True)
    with pytest.warns(ev.EvtWarning) as caught:
        result = ev.fit(distinct, counts=counts) if counted else ev.fit(x)
    assert caught[0].category is ev.InputWarning
    assert result.warnings[0].startswith("99999 looks like a code")


def test_the_reader_leaves_a_code_out_unless_told_not_to():
    text = lines("paid", "{paid}", below="-9999\n-9999.0")
    found, said = reading(text)
    assert (found.values.tolist(), found.left_out) == (PAID.tolist(), {"code": 2})
    assert "-9999 (2 value(s))" in said
    assert values(text, missing="none") == [*PAID, -9999, -9999]


@pytest.mark.filterwarnings("ignore::evtcore.MissingValueWarning")
@pytest.mark.parametrize("missing", [[0, "M", "-1,5"], {"0", "M", -1.5}, ("0.0", " M", "-1.50")])
def test_codes_of_ones_own(missing):
    text = lines("id;paid\na;M\nb;0", "c;{paid}", below="d;-1.5").replace(".", ",")
    assert read_column(io.StringIO(text), missing=missing).tolist() == PAID.tolist()


@pytest.mark.parametrize("mark", [".", ".a", ".z", ".A", "._", "#NULL!"])
def test_the_marks_of_statistical_packages(mark):
    found = reading(lines(f"id,paid\n0,{mark}", "{j},{paid}"))[0]
    assert (found.values.tolist(), found.left_out) == (PAID.tolist(), {"missing": 1})


@pytest.mark.parametrize("extra", [0, 999999])
def test_a_total_does_not_hide_a_code_nor_a_code_a_total(extra):
    text = lines("paid\n999999", "{paid}", below=f"{PAID.sum() + extra:.2f}")
    assert values(text) == PAID.tolist()


def test_a_heap_on_99_99_among_the_data_is_doubted():
    rain = np.round(np.random.default_rng(1).exponential(30, 400), 1)
    assert list(find_codes(np.r_[rain, [99.99] * 7])) == [(99.99, 7, False)]


@pytest.mark.parametrize("gather", [set, iter, np.array, lambda codes: dict.fromkeys(codes).keys()])
def test_codes_may_come_in_any_iterable(gather):
    found = read_column(io.StringIO("x\n3\n7\n12\n5\n"), missing=gather([7, 12]))
    assert found.tolist() == [3, 5]
