import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from files import workbook

import evtcore as ev
from evtcore.io import read_column
from evtcore.io._formats import source

VALUES = np.round(ev.models.Frechet(0.5).sample(40, rng=1) * 1000, 2)
DAYS = pd.date_range("2024-01-05", periods=40)
RETURNS = np.diff(np.log(VALUES))
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


def table(line, header="", newest_first=False):
    lines = [line(day, value) for day, value in zip(DAYS, VALUES, strict=True)]
    return header + "\n".join(lines[::-1] if newest_first else lines) + "\n"


def european(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


def read(content, **options):
    return read_column(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options
    )


def zipped(text):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("eurofxref-hist.csv", text)
    return stream.getvalue()


CLEAN = table(lambda d, v: f"{d:%F},{v}", "date,coût\n")
SHEET = [["Report"], [], ["date", "x"], *zip(DAYS.to_pydatetime(), VALUES.tolist(), strict=True)]
DATED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,\n"),
    "titles": "Losses, by day\nExported:,2024-03-01\n\n" + CLEAN,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "no header": CLEAN.partition("\n")[2],
    "missing": CLEAN + "2025-01-01,N/A\n2025-01-02,\n",
    "total": CLEAN + "Total,99999999\n",
    "european": table(lambda d, v: f"{d:%d.%m.%Y};{european(v)}", "Datum;Wert\n"),
    "american": table(lambda d, v: f'{d:%m/%d/%y},"${v:,.2f}"', "Date,Paid\n", newest_first=True),
    "swiss": table(lambda d, v: f"{d:%Y%m%d};{v:,.2f}".replace(",", "'"), newest_first=True),
    "month names": table(lambda d, v: f'"{d:%b %d, %Y}",{v}', "Day,x\n", newest_first=True),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "xlsx": workbook(notes=[["nothing here"]], data=SHEET),
}
UNDATED = {
    "plain": table(lambda d, v: f"{v}"),
    "decimal commas": table(lambda d, v: f"{v:.2f}".replace(".", ","), "x\n"),
    "bare thousands": table(lambda d, v: f"{v:,.2f}"),
    "space thousands": table(lambda d, v: european(v).replace(".", " "), "x\n"),
    "pandas index": pd.Series(VALUES).to_csv(),
    "R row names": table(lambda d, v: f'"{d.day_of_year}" {v}', '"x"\n'),
}


@pytest.mark.parametrize("name", DATED | UNDATED)
def test_every_form_gives_the_same_values(name):
    assert sorted(read((DATED | UNDATED)[name])) == sorted(VALUES)


@pytest.mark.parametrize("name", DATED)
def test_prices_go_into_date_order(name):
    assert read(DATED[name], prices=True).to_numpy() == pytest.approx(RETURNS)


@pytest.mark.parametrize("label", ["", "claim,"])
def test_an_odd_first_value_is_never_dropped_in_silence(label):
    def starting(first):
        return "".join(f"{label}{cell}\n" for cell in ["paid", first, *VALUES])

    assert read(starting("\uff11\uff12\uff0e\uff15")).tolist() == [12.5, *VALUES]
    with pytest.raises(ValueError, match="row 2: '#DIV/0!' is not a number"):
        read(starting("#DIV/0!"))
    with pytest.warns(ev.EvtWarning, match=r"took row 2 \('about 12'\) for a heading"):
        assert read(starting("about 12")).tolist() == VALUES.tolist()


@pytest.mark.parametrize("pack", [str, zipped])
def test_the_ecb_download(pack):
    text = table(lambda d, v: f"{d:%F},{v},N/A,{2 * v},", "Date,USD,CYP,GBP,\n", newest_first=True)
    assert read(pack(text), column="usd", prices=True).to_numpy() == pytest.approx(RETURNS)
    with pytest.raises(ValueError, match="'CYP' holds no numbers"):
        read(pack(text), column="CYP")


def test_signs_and_percentages():
    assert list(read("x\n(1.5)\n\u22122.5\n3.5-\n50%\n1e3\n")) == [-1.5, -2.5, -3.5, 0.5, 1000]


@pytest.mark.parametrize(
    ("content", "flag", "options", "expected"),
    [
        ("x\n1,234\n5,678\n9,100\n", "--decimal", {"decimal": "."}, [1234, 5678, 9100]),
        ("x\n1.234\n567\n9.100\n", "--decimal", {"decimal": ","}, [1234, 567, 9100]),
        ("1,5\n2,25\n7,5\n", "--decimal", {"decimal": ","}, [1.5, 2.25, 7.5]),
        ("1,5\n2,25\n7,5\n", "--delimiter", {"delimiter": ",", "column": "2"}, [5, 25, 5]),
        ("a,b\n1.5,2\n2.5,7\n", "--column", {"column": "b"}, [2, 7]),
        ("n,x\nrows,3\nn,x\na,1\nb,5\nc,2\n", "--skip", {"skip": 2}, [1, 5, 2]),
        (workbook(a=SHEET, b=SHEET), "--sheet", {"sheet": "b"}, list(VALUES)),
    ],
    ids=range(7),
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(content, flag, options, expected):
    with pytest.raises(ValueError, match=flag):
        read(content)
    assert list(read(content, **options)) == expected


def test_ambiguous_dates_matter_only_if_they_change_the_order():
    text = "d,x\n01/02/2024,1\n02/01/2024,2\n03/03/2024,8\n"
    with pytest.raises(ValueError, match="--date-order"):
        read(text, prices=True)
    assert list(np.exp(read(text, prices=True, date_order="mdy"))) == pytest.approx([2, 4])
    assert list(np.exp(read(text, prices=True, date_order="dmy"))) == pytest.approx([0.5, 8])
    assert len(read(text.replace("02/01", "02/02"), prices=True)) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "2024-01-06,5\n", "row 42: duplicate date '2024-01-06', also in row 3"),
        (CLEAN + "\n2025-01-01,0\n", "row 43: the price 0 is not positive"),
        (CLEAN + "2025-02-31,5\n", "row 42: '2025-02-31' is not a date"),
        (CLEAN + "2025-01-01,12abc\n", "row 42: '12abc' is not a number"),
        (CLEAN + "2025-01-01,inf\n", "row 42: the value is infinite"),
        (CLEAN + '2025-01-01,"1,5"\n', "row 42: '1,5' does not fit"),
        (CLEAN + "2025-01-01,1,234.5\n", "row 42 has 3 fields"),
        (CLEAN + '2025-01-01,"5\n2025-01-02,6\n', "row 42 cannot be read"),
        ("", "empty"),
        ("a,b\nx,y\nz,w\n", "no column holds numbers"),
        (bytes(range(256)), "binary"),
        (b"\xd0\xcf\x11\xe0....", "damaged or password-protected"),
        (DATED["xlsx"][:900], "cannot be opened"),
    ],
    ids=range(13),
)
def test_faults_are_reported_with_their_row(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, prices=True)


@pytest.mark.parametrize("pack", [str, zipped, lambda text: gzip.compress(text.encode())])
def test_the_size_limit_holds_for_packed_files_too(monkeypatch, pack):
    monkeypatch.setattr(source, "MAX_BYTES", 5000)
    with pytest.raises(ValueError, match="size limit"):
        read(pack("1.5\n" * 2000))


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="size limit"):
        read_column(tmp_path / "big.csv")
