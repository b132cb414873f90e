"""Only the listed asserts of the released notebooks give way, and they say so."""

import ast
import json
from pathlib import Path

import pytest

from evtcore._superseded import CHECKS, NOTICE, Superseded


def run(code, **names):
    exec(compile(Superseded().visit(ast.parse(code)), "cell", "exec"), names)


def test_each_check_is_in_a_released_notebook():
    records = (json.loads(x.read_text("utf-8")) for x in Path(__file__).parent.glob("*/note*.json"))
    cells = (cell for record in records for cells in record.values() for cell in cells)
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell)))
    assert set(CHECKS) <= {ast.unparse(x.test) for x in nodes if isinstance(x, ast.Assert)}


def test_a_listed_check_gives_a_notice_if_it_fails_and_any_other_stops(capsys):
    listed = 'assert group == "textbook laws" or gap < 1.96 * noise'
    run(listed, group="", gap=1, noise=1)
    assert capsys.readouterr().out == ""
    run(listed, group="", gap=2, noise=1)
    assert capsys.readouterr().out == NOTICE + "\n"
    for other in (listed.replace("1.96", "1.5"), f"{listed}, 'a check of the present book'"):
        with pytest.raises(AssertionError):
            run(other, group="", gap=2, noise=1)
