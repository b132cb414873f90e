"""Columns that are not one plain sample: labels, counts, stacked series and mixed units."""

import numpy as np
import pandas as pd
import pytest
from files import DAYS, IDS, PAID, PRICES, lines, reading, values

DEGREES, TIMES = np.unique(np.random.default_rng(1).zipf(2, 3000), return_counts=True)


def frequencies(header, below=""):
    return "\n".join([header, *map("{},{}".format, DEGREES, TIMES), below]).replace(",", "\t")


@pytest.mark.parametrize("name", ["id", "ClaimID", "Policy No.", "claim_number", "", "rank"])
def test_the_default_column_is_not_the_id(name):
    assert values(lines(f"{name},paid", "{id},{paid}")) == PAID.tolist()


@pytest.mark.parametrize("header", ["claim id,loss", "a,loss"])
def test_an_id_does_not_stand_in_for_values_that_cannot_be_read(header):
    with pytest.raises(ValueError, match=r"no column holds numbers.*'loss' \(as '~"):
        values(lines(header, "{j},~{paid}"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines("id,paid", "{j},{paid}"), {"column": "1"}),
        (lines("policy_no,paid", lambda j, paid, **_: f"{j * 37 % 61},{paid}"), {"column": "1"}),
        (lines("a", "{id}"), {}),
    ],
    ids=range(3),
)
def test_ids_that_are_asked_for_draw_a_warning(text, options):
    assert "row numbers or IDs" in reading(text, **options)[1]


def test_sorted_whole_amounts_are_no_ids():
    assert reading("\n".join(map(str, ["paid", *np.unique(PAID.round())])))[1] == ""


@pytest.mark.parametrize("header", ["degree,count", "size,Freq", "links,pages", ""])
def test_a_frequency_table_gets_a_pointer(header):
    with pytest.raises(ValueError, match=r"frequency table.*--counts"):
        values(frequencies(header))
    assert "--counts" in reading(frequencies(header), column="1")[1]


def test_a_frequency_table_is_read_with_its_counts():
    found, _ = reading(frequencies("degree,n", f"Total,{TIMES.sum()}"), counts="n")
    assert (found.values.tolist(), found.counts.tolist()) == (DEGREES.tolist(), TIMES.tolist())
    assert "which 'n' makes 3000 values" in str(found)


@pytest.mark.parametrize(
    ("below", "cause"),
    [("900,2.5", "whole"), ("900,-1", "whole"), ("900,", "whole"), ("900+,4", "not a number")],
)
def test_a_bad_row_of_a_frequency_table(below, cause):
    with pytest.raises(ValueError, match=f"row {len(DEGREES) + 2}.*{cause}"):
        values(frequencies("degree,n", below), counts="n")


def test_counts_of_named_things_are_data():
    rows = [f"{j},w{j},{n}" for j, n in enumerate(TIMES, 1)]
    found, said = reading("\n".join(["rank,word,count", *rows]))
    assert (found.values.tolist(), said) == (TIMES.tolist(), "")


@pytest.mark.parametrize(("name", "labels"), [("ticker", "AB"), ("a", "AB"), ("permno", (17, 29))])
def test_stacked_series(name, labels):
    pairs = list(zip(DAYS, PRICES, strict=True))
    rows = [f"{day:%F},{label},{price}" for label in labels for day, price in pairs]
    text = "\n".join([f"date,{name},close", *rows])
    with pytest.raises(ValueError, match=f"duplicate date.*2 groups by the column '{name}'"):
        values(text, prices=True)
    assert f"by the column '{name}'" in reading(text)[1]


def test_stacked_prices_with_no_dates():
    text = lines("firm,close", lambda j, price, **_: f"{'Acme' if j < 30 else 'Bolt'},{price}")
    assert "(Acme, Bolt)" in reading(text, prices=True)[1]


def test_claims_from_several_regions_are_one_sample():
    def row(j, paid, **_):
        return f"{DAYS[IDS[j - 1] // 20]:%F},{['North', 'South', 'West'][j % 3]},{paid}"

    assert reading(lines("date,region,paid", row))[1] == ""


def test_a_column_of_currencies():
    text = lines("paid,in", lambda j, paid, **_: f"{paid},{'JPY' if j % 9 == 0 else 'EUR'}")
    assert "(EUR, JPY)" in reading(text)[1]


@pytest.mark.parametrize(
    ("one", "other"),
    [("EUR {}", "JPY {}"), ("${}", "\u20ac{}"), ("{} SEK", "{} NOK"), ("${}", "A${}")],
)
def test_mixed_currencies_are_refused(one, other):
    text = lines("id;paid", lambda j, paid, **_: f"{j};{(other if j == 50 else one).format(paid)}")
    with pytest.raises(ValueError, match=r"mixes the currencies .*row 51"):
        values(text)


@pytest.mark.parametrize(
    ("cell", "unit"),
    [("{} kr", "kr"), ("kr. {}", "kr"), ("Rs.{}", "INR"), ("{}mm", "mm"), ("{} m3/s", "m3/s")],
)
@pytest.mark.parametrize("before", ["", "7;"])
def test_one_unit_throughout(cell, unit, before):
    found = reading(lines("id;paid" if before else "paid", before + cell.format("{paid}")))[0]
    assert (found.values.tolist(), found.unit) == (PAID.tolist(), unit)


def test_thousands_and_millions():
    found, said = reading("id,damage\n1,2.5K\n2,0\n3,$1.25M\n4,950\n5,3B\n6,0.5k\n")
    assert found.values.tolist() == [2500, 0, 1.25e6, 950, 3e9, 500]
    assert "K as 1,000, M as 1,000,000" in said


@pytest.mark.parametrize(
    ("cell", "odd"), [("{paid}", "12M"), ("{paid} mm", "3 cm"), ("{paid}", "5 E")]
)
def test_an_odd_unit_is_refused(cell, odd):
    with pytest.raises(ValueError, match=f"row 2: '{odd}' is not a number like the rest"):
        values(lines(f"id;paid\n0;{odd}", "{j};" + cell))


def test_a_per_cent_sign_on_some_values_only():
    assert "% sign" in reading(lines("x\n5%", "{fee}"))[1]


def test_a_dash_for_no_cents_is_no_minus():
    assert values("id;x\na;12,-\nb;7,50\nc;7,50-\n") == [12, 7.5, -7.5]


@pytest.mark.parametrize("absent", ["", "pending"])
def test_a_column_with_few_numbers_is_not_passed_over_in_silence(absent):
    rows = [
        f"{20 + j * j % 47},{j + 0.5 if j > 320 or (absent and j % 3 == 0) else absent}"
        for j in range(400)
    ]
    assert "'paid' holds some numbers" in reading("\n".join(["age,paid", *rows]))[1]


def test_numbers_cut_at_an_unquoted_thousands_separator_are_doubted():
    assert "thousands" in reading(lines("name,paid,note", "a,{paid:,}"), column="paid")[1]


@pytest.mark.parametrize("marks", ["$\u00a5", "KM"])
def test_a_column_of_symbols_or_multiples_tells_units_apart(marks):
    content = lines("x,paid", lambda j, paid, **_: f"{marks[j % 2]},{paid}")
    assert "2 groups by the column 'x'" in reading(content)[1]


@pytest.mark.parametrize("column", [PAID, PAID.astype(int), PAID - PAID.mean()])
def test_the_header_of_an_unnamed_series_draws_a_warning(column):
    text = pd.Series(column).to_csv(index=False)
    assert "--missing 0" in reading(text)[1]
    found, said = reading(text, missing=0)
    assert found.values.tolist() == pytest.approx(column, rel=1e-14)
    assert said == ""


@pytest.mark.parametrize("first", [["paid", 0], [0.0], [0, 0], [1, 0]])
def test_other_zeros_are_values(first):
    found, said = reading("\n".join(map(str, [*first, *PAID])))
    assert found.values.tolist() == [*(x for x in first if x != "paid"), *PAID]
    assert said == ""
