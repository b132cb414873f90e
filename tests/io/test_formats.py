import bz2
import io
import json
import os
import threading
import zipfile

import openpyxl
import pandas as pd
import pytest
from files import PAID, N, lines, reading, values, workbook

from evtcore.io import read_column
from evtcore.io._formats import table

TEXT = lines("id,co\u00fbt", "{j},{paid}")
ROWS = [["id", "paid"], *([j, paid] for j, paid in enumerate(PAID.tolist()))]


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return stream.getvalue()


def open_document():
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = "".join(f"<table:table-row>{cell.format(paid)}</table:table-row>" for paid in PAID)
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="a">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    others = {"META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content}
    return archive(mimetype="application/vnd.oasis.opendocument.spreadsheet", **others)


def test_an_opendocument_sheet_and_a_zipped_workbook():
    assert values(open_document()) == values(archive(a=workbook(a=ROWS))) == PAID.tolist()


def test_text_streams(tmp_path):
    (tmp_path / "a.csv").write_text(TEXT, "cp1250", "replace")
    with (tmp_path / "a.csv").open(encoding="cp1250") as file:
        assert read_column(file).tolist() == PAID.tolist()
        assert not file.closed
    assert read_column(io.StringIO(TEXT)).name == "co\u00fbt"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[TEXT.encode()], daemon=True).start()
    assert read_column(pipe).tolist() == PAID.tolist()


def test_a_sheets_numbers_are_never_ambiguous_and_keep_their_place():
    rows = [[], [None, "x"], [None, 1.234], [None, 567], [None, 9.1]]
    assert reading(workbook(a=rows), column="2")[0].values.to_dict() == {3: 1.234, 4: 567, 5: 9.1}


@pytest.mark.parametrize(
    ("cell", "cause"), [("=1+2", "formula with no stored value"), ("#DIV/0!", "'#DIV/0!' is not")]
)
@pytest.mark.parametrize("spoilt", [[7], range(1, N + 1)])
def test_a_cell_without_a_value_is_not_taken_for_missing(cell, cause, spoilt):
    rows = [[a, cell if j in spoilt else b] for j, (a, b) in enumerate(ROWS)]
    with pytest.raises(ValueError, match=f"row {spoilt[0] + 1}.*{cause}"):
        values(workbook(a=rows))


def test_a_formula_with_its_value_is_read():
    with zipfile.ZipFile(io.BytesIO(workbook(a=[*ROWS, [N, "=1+2"]]))) as file:
        members = {name: file.read(name).decode() for name in file.namelist()}
    stored = {k: v.replace("<v />", "<v/>").replace("<v/>", "<v>3</v>") for k, v in members.items()}
    assert values(archive(**stored)) == [*PAID, 3]
    uncalculated = {k: v.replace("</f><v>3</v>", "</f><v>0</v>") for k, v in stored.items()}
    with pytest.raises(ValueError, match="no stored value"):
        values(archive(**uncalculated))
    saved = {k: v.replace('fullCalcOnLoad="1"', "") for k, v in uncalculated.items()}
    assert values(archive(**saved)) == [*PAID, 0]


@pytest.mark.parametrize("content", [TEXT, workbook(a=ROWS)], ids=["text", "workbook"])
def test_the_row_limit(monkeypatch, content):
    monkeypatch.setattr(table, "MAX_ROWS", N + 1)
    assert len(values(content)) == N
    monkeypatch.setattr(table, "MAX_ROWS", N)
    with pytest.raises(ValueError, match=f"limit of {N} rows"):
        values(content)


def test_a_stray_cell_in_the_far_corner_of_a_sheet():
    book, stream = openpyxl.load_workbook(io.BytesIO(workbook(a=ROWS))), io.BytesIO()
    book["a"]["XFD1048576"] = 1
    book.save(stream)
    with pytest.raises(ValueError, match=r"size limit.*stray"):
        values(stream.getvalue())


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (json.dumps([{"paid": x} for x in PAID], indent=1), "JSON"),
        (json.dumps(PAID.tolist(), indent=1), "JSON"),
        (json.dumps({"paid": PAID.tolist()}).encode("utf-16"), "JSON"),
        (pd.DataFrame(PAID).to_html(), "HTML"),
        ("<!DOCTYPE html>\n<title>Sign in</title>", "HTML"),
        ('<?xml version="1.0"?>\n<claims/>', "XML"),
        (b"PAR1\x15\x04", "Parquet"),
        (bz2.compress(TEXT.encode()), "bzip2"),
    ],
    ids=range(8),
)
def test_what_is_not_read_is_named(content, what):
    with pytest.raises(ValueError, match=f"this is .*{what}.*as CSV"):
        values(content)
