"""A name leads to its own column, however the header sits above the rows."""

import numpy as np
import pandas as pd
import pytest
from files import DAYS, FEE, IDS, PAID, N, lines, reading, values, workbook

FRAME = pd.DataFrame({"fee": FEE, "paid": PAID, "Claim no": IDS})


def gap(j, fee, paid, **_):
    return f"{j:4} {'' if j % 7 == 3 else fee:>8} {paid:9.2f}  250000"


def town(j, fee, paid, **_):
    return f"{['Rome', 'New York', 'Rio de Janeiro'][j % 3]:16}{paid:<10}{fee}"


SOUND = {
    "R": lines('"fee" "paid"', '"{j}" {fee} {paid}'),
    "R with dates": lines('"fee" "paid"', '"{day:%F}" {fee} {paid}'),
    "R, shuffled": lines(
        '"fee"\t"paid"', lambda j, fee, paid, **_: f'"{j * 37 % 61}"\t{fee}\t{paid}'
    ),
    "R with an ID": lines('"id","paid"', '"{j}",{id},{paid}'),
    "R, unquoted": lines("fee paid", "{id} {fee} {paid}"),
    "R, last column missing": lines('"fee" "paid" "x"', '"{j}" {fee} {paid} NA'),
    "space in a name": lines("Claim no  paid  Fee", "{id:8}  {paid:.2f}  {fee:.2f}"),
    "space in a name, aligned": lines("Claim no      paid     Fee", "{id:8}{paid:10.2f}{fee:8.2f}"),
    "printed frame": FRAME.to_string(),
    "markdown": lines("| fee | paid |\n|---:|---:|", "| {fee} | {paid} |"),
    "gap": lines("  id      fee      paid   limit", gap),
    "gap, header out of line": lines("id fee paid limit", gap),
    "space in a label": lines("town            paid      fee", town),
    "ruled": lines(" id      paid\n--- ---------", "{j:3} {paid:9.2f}", below="\n(60 rows)"),
    "unheaded last": lines("id,paid", "C{j},{paid},{fee}"),
    "unheaded last, dated": lines("date,paid", "{day:%F},{paid},{fee}"),
    "unheaded last, sheet": workbook(a=[["fee", "paid"], *zip(FEE, PAID, IDS, strict=True)]),
    "remarks": lines("fee,paid", lambda j, fee, paid, **_: f"{fee},{paid}," + "late" * (j == 9)),
    "unused last name": lines("date,paid,comment", "{day:%F},{paid}"),
    "behind #": lines("# made by hand\n#\n# fee paid", "{fee} {paid}"),
    "behind #, no space": lines("#paid,fee", "{paid},{fee}"),
    "# names a column": lines("#,fee,paid", "{j},{fee},{paid}"),
    "comments with a quote": lines('# a 5" pipe\n' * 400 + "fee,paid", "{fee},{paid}"),
    "widths below": lines("# a\nsite\tday\tpaid\n5s\t10d\t8s", "X\t{day:%F}\t{paid}"),
    "title, unnamed index": lines("Monthly\n,paid", "{id},{paid}"),
    "title with a comma": lines("Claims, by day\nfee,paid", "{fee},{paid}"),
    "settings above": lines("Gauge,17\nLatitude,52.1\n\nname,fee,paid", "a{j},{fee},{paid}"),
    "decimal commas, spaces": lines("id paid", "{j} {paid}").replace(".", ","),
    "two rows of names": lines("Kind,a,a\nField,fee,paid\nDate,,", "{day:%F},{fee},{paid}"),
}


@pytest.mark.parametrize("name", SOUND)
def test_the_name_leads_to_its_column(name):
    assert values(SOUND[name], column="paid") == PAID.tolist()


@pytest.mark.parametrize(
    ("text", "number"),
    [
        (lines("Claim no paid Fee", "{id} {paid} {fee}"), 2),
        (lines("fee, net,paid,limit", "{fee},{paid},{id}"), 2),
        (lines("fee,paid", "{fee},{paid},{id}"), 2),
        (lines("id,paid", "{j},{id},{paid}"), 3),
        (lines("paid", "{id},{fee},{paid}"), 3),
    ],
    ids=range(5),
)
def test_names_that_cannot_be_matched_are_refused_and_a_number_still_works(text, number):
    with pytest.raises(ValueError, match=r"header has \d name.* fields.* number"):
        values(text, column="paid")
    assert values(text, column=number) == PAID.tolist()


def test_unquoted_decimal_commas_do_not_pass_for_an_unheaded_column():
    for header, key in [("id,paid", "{j}"), ("date,paid", "{day:%F}")]:
        with pytest.raises(ValueError, match="fields"):
            values(lines(header, key + ",{paid:.2f}").replace(".", ","), column="paid")


def test_a_guess_at_the_alignment_is_reported():
    assert "row label" in reading(SOUND["R, unquoted"], column="paid")[1]
    assert "no name" in reading(SOUND["unheaded last"], column="paid")[1]
    assert reading(SOUND["R"], column="paid")[1] == ""


def test_a_row_that_lacks_a_field():
    text = lines("fee paid limit", "{fee} {paid} 250000").replace(f"{FEE[9]} ", "")
    with pytest.raises(ValueError, match="row 11 has 2 fields where the others have 3"):
        values(text, column="paid")
    assert "the first being row 11" in reading(text.replace(" ", ","), column="paid")[1]


@pytest.mark.parametrize(
    ("header", "row", "name"),
    [
        ("firm,2022,2023", "F{j},{fee},{paid}", "2023"),
        ("Losses\nfirm,2020,2025", "Acme,{fee},{paid}", "2025"),
        ("2023,2022", "{paid},{fee}", "2023"),
        ("2023", "{paid}", "2023"),
        ("0,1", "{paid},{fee}", "0"),
    ],
)
def test_numbers_as_names(header, row, name):
    assert values(lines(header, row), column=name) == PAID.tolist()


def test_a_first_value_that_is_also_a_year_stays():
    assert values("1999\n" + lines("", "{id}")) == [1999, *IDS]


def test_a_name_that_is_also_a_position_is_reported():
    found, said = reading(lines("0,1", "{fee},{paid}"), column="1")
    assert (found.values.tolist(), "name of column 2" in said) == (PAID.tolist(), True)


def test_two_tickers_side_by_side():
    header = "Price,Close,Close,Volume\nTicker,ABC,XYZ,XYZ\nDate,,,"
    text = lines(header, "{day:%F},{fee},{paid},{id}")
    assert values(text, column="close xyz") == PAID.tolist()
    assert reading(text, column="XYZ", prices=True)[0].values.name == "Close XYZ"
    with pytest.raises(ValueError, match="'Close ABC', 'Close XYZ'"):
        values(text, column="Close")


@pytest.mark.parametrize("start", ["", "paid,", "Claims\n"])
def test_values_in_one_row(start):
    assert values(start + ",".join(map(str, PAID))) == PAID.tolist()


@pytest.mark.parametrize(
    "below",
    [
        "\nSource: our ledger",
        "* provisional\n(1) Amounts in euros, before tax, as of 2024",
        f"({N} rows)",
        "Exported:,2024-03-01",
        "\n".join(f"Note {j} says something" for j in range(2 * N)),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("row", ["{paid}", "C{j},{paid}", "{day:%F};{paid}", "{j}\t{paid}"])
def test_notes_below_the_table(row, below):
    found = reading(lines("", row, below=below))[0]
    assert found.values.tolist() == PAID.tolist()
    assert sum(found.left_out.values()) == len(below.strip().splitlines())


@pytest.mark.parametrize("header", [",fund", "year,return"])
def test_a_second_table_is_left_out_and_can_be_read_too(header):
    second = f"\nAnnual\n{header}\n" + "".join(f"{1990 + j},{j}.5\n" for j in range(8))
    text = lines("Monthly\n,fund", "{day:%Y%m%d},{paid}", below=second)
    found, said = reading(text)
    assert (found.values.tolist(), found.left_out) == (PAID.tolist(), {"second table": 8})
    assert f"second table begins in row {N + 4}" in said
    assert f"--skip {N + 4}" in said
    assert values(text, skip=N + 4) == [j + 0.5 for j in range(8)]


def test_a_second_table_that_may_be_the_main_one_is_refused():
    with pytest.raises(ValueError, match="second table begins in row 5; pass --skip 4"):
        values("region,mean\na,1.5\nb,2.5\n\n" + lines("claim,paid", "C{j},{paid}"))


def test_files_joined_end_to_end():
    found, said = reading(2 * lines("day,paid", "{day:%F},{paid}"))
    assert (found.values.tolist(), found.left_out) == (2 * PAID.tolist(), {"heading": 1})
    assert f"row {N + 2}" in said


def test_text_in_a_row_of_data_is_no_note():
    with pytest.raises(ValueError, match=f"row {N + 2}: 'pending' is not a number.*--missing"):
        values(text := lines("day,paid", "{day:%F},{paid}", below=f"{DAYS[0]:%F},pending"))
    assert values(text, missing="pending") == PAID.tolist()


@pytest.mark.parametrize(
    ("header", "early", "late"),
    [
        ("period,paid", "2020,{paid}", "2021Q{quarter},{paid}"),
        ("poll,date,paid", "May,{day:%F},{paid}", "{day:%d %b},{day:%F},{paid}"),
        ("date,paid", "3. Okt. 2021,{paid}", "{day:%d. %b. %Y},{paid}"),
        ("date,paid", "NA,{paid}", "{day:%F},{paid}"),
        ("status,paid", "1. Single,{paid}", "2. Married,{paid}"),
    ],
)
def test_first_rows_with_odd_dates_are_no_heading(header, early, late):
    def row(j, **cells):
        return (early if j < 4 else late).format(quarter=1 + j % 4, **cells)

    assert values(lines(header, row), column="paid") == PAID.tolist()


def test_a_number_that_is_taken_for_a_heading_is_named():
    found, said = reading(lines("date,paid\nunknown,12.5", "{day:%F},{paid}"))
    assert found.values.tolist() == PAID.tolist()
    assert "row 2 ('12.5')" in said


def test_most_lines_may_be_the_inside_of_quoted_cells():
    content = lines("paid,story", '{paid},"A ""small"" fire\nin 2 rooms\n\nlasted 3 hours\n"')
    assert values(content) == PAID.tolist()


@pytest.mark.parametrize("last", ["{day:%F %T}", "New York"])
def test_a_space_in_the_last_cell_is_no_row_label(last):
    name = '"a{j}"' if "day" in last else "a{j}"
    with pytest.raises(ValueError, match="4 name"):
        values(lines("name paid fee where", name + " {paid} {fee} " + last), column="paid")


@pytest.mark.parametrize("index", [False, True])
def test_a_printed_frame_is_cut_where_its_names_end(index):
    frame = pd.DataFrame({"time": "5:00 a.m.", "paid": PAID, "place": "New York", "fee": FEE})
    assert values(frame.to_string(index=index), column="paid") == PAID.tolist()


@pytest.mark.parametrize("seed", range(40))
def test_a_printed_frame_gives_each_name_its_own_column(seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"time": DAYS + pd.Timedelta("9h"), "city": "San Diego"})
    for name in ("case reserve", "net", "paid loss"):
        frame[name] = np.round(rng.permutation(PAID) / 10 ** rng.integers(4), 2)
    frame.loc[rng.integers(N), "net"] = np.nan
    frame = frame[rng.permutation(frame.columns)]
    content = frame.to_string(index=bool(seed % 2), na_rep=rng.choice(["", "NaN"]))
    for name in ("case reserve", "net", "paid loss"):
        assert values(content, column=name) == frame[name].dropna().tolist()


def test_every_mistyped_first_value_is_named():
    said = reading(lines("name,paid\na,95000*\nb,85000*", "c,{paid}"))[1]
    assert "2 ('95000*'), 3 ('85000*')" in said


def test_rows_between_two_stray_quotes_are_not_lost_in_silence():
    def row(j, paid, **_):
        return {5: '"burst pipe', 25: 'pipe 12"'}.get(j, "fire") + f"\t{paid}"

    assert "rows 6 to 26 were read as one" in reading(lines("cause\tpaid", row))[1]


def test_inflation_may_be_called_inf():
    assert values(lines("inf,paid", "{fee},{paid}"), column="inf") == FEE.tolist()
