import math

import pandas as pd
import pytest

from evtcore._results import tables

KEY = ["case", "n"]
FRESH = pd.DataFrame(
    {"case": ["a, b", "c"], "n": [10, 20], "x": [1.23456789, math.nan], "y": [math.inf, 0.0]}
).assign(agrees=[True, False])
TEXT = 'case,n,x,y,agrees\n"a, b",10,1.2345679,inf,True\nc,20,,0,False\n'


@pytest.fixture
def faults(tmp_path):
    def of(content, digits=8, is_whole=True):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        found = tables.differences(FRESH, tables.read(path, KEY), KEY, digits, is_whole=is_whole)
        return tables.report("t.csv", found)

    return of


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1.2345679", "1.2345699"),
        (",0,", ",1e-15,"),
        ("\n", "\r\n\r\n"),
        ("case", "\ufeffcase"),
        ("True", "TRUE"),
        (",10,", ",10.0,"),
    ],
)
def test_last_digits_and_another_way_to_save_do_not_count(faults, old, new):
    assert faults(TEXT.replace(old, new)) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("1.2345679", "1.2346", "line 2 (case 'a, b', n 10): x is 1.2346, but the code gives 1.23"),
        ("1.2345679", "", "line 2 (case 'a, b', n 10): x is nothing"),
        ("inf", "1e308", "line 2 (case 'a, b', n 10): y is 1e+308"),
        (",,0", ",0,0", "line 3 (case 'c', n 20): x is 0, but the code gives nothing"),
        (",0,", ",1e-7,", "line 3 (case 'c', n 20): y is 1e-07"),
        ("False", "True", "line 3 (case 'c', n 20): agrees is 'True'"),
        ("c,20,,0,False\n", "", "t.csv (case 'c', n 20): the row is missing"),
        ("False\n", "False\nc,20,,0,False\n", "line 4 (case 'c', n 20): repeats"),
        ("False\n", "False\n\nd,20,,0,False\n", "line 5 (case 'd', n 20): the code gives no such"),
    ],
)
def test_a_difference_is_named_by_its_line(faults, old, new, fault):
    (found,) = faults(TEXT.replace(old, new))
    assert fault in found


def test_a_file_with_fewer_digits_may_differ_by_their_rounding(faults):
    assert faults(TEXT.replace("1.2345679", "1.2345"), digits=5) == []
    assert len(faults(TEXT.replace("1.2345679", "1.2344"), digits=5)) == 1


def test_some_fresh_rows_say_nothing_of_the_others(faults):
    assert faults(TEXT + "d,20,,0,False\n", is_whole=False) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "must begin with the names of its columns"),
        (TEXT.replace(",", ";"), "between commas"),
        (TEXT[:-8], "line 3: 4 cells, not 5"),
        (TEXT.encode("utf-16"), "UTF-8"),
    ],
)
def test_a_file_that_is_no_such_table_is_refused(faults, content, cause):
    with pytest.raises(ValueError, match=f"t.csv.*{cause}"):
        faults(content)
