"""The chapters' code: its asserts explain themselves, and a reader can do without them."""

import ast
from pathlib import Path

import jupytext
import pytest

TEXT = Path(__file__).parents[2] / "chapters" / "text"
CODE = {
    path.stem: [cell for cell in jupytext.read(path).cells if cell.cell_type == "code"]
    for path in sorted(TEXT.glob("*.md"))
}
# Calls that show something, draw from a generator or change a container.
EFFECTS = {"main", "print", "say", "table", "show", "pop", "append", "extend", "update", "next"}
GENERATOR = "rng"


def asserts(source):
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Assert)]


def says_what_it_checks(statement):
    parts = getattr(statement.msg, "values", [statement.msg])  # an f-string has several
    words = " ".join(str(part.value) for part in parts if isinstance(part, ast.Constant))
    return len(words.split()) >= 4


def has_an_effect(statement):
    for node in ast.walk(statement):
        if isinstance(node, ast.NamedExpr) or getattr(node, "id", None) == GENERATOR:
            return True
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in EFFECTS:
            return True
    return False


@pytest.mark.parametrize("name", CODE)
def test_every_assert_says_what_it_checks(name):
    found = [each for cell in CODE[name] for each in asserts(cell.source)]
    assert [ast.unparse(each) for each in found if not says_what_it_checks(each)] == []


@pytest.mark.parametrize("name", CODE)
def test_no_assert_does_work_that_a_download_would_lose(name):
    found = [each for cell in CODE[name] for each in asserts(cell.source)]
    assert [ast.unparse(each) for each in found if has_an_effect(each)] == []


@pytest.mark.parametrize("message", ["", ", table", ", 'too low'", ", f'{a} {b} {c} {d}'"])
def test_a_value_or_a_word_is_no_message(message):
    assert not says_what_it_checks(*asserts(f"assert x < 1{message}"))


@pytest.mark.parametrize("check", ["(y := x) < 1", "rng.random() < 1", "main(flags) == 0"])
def test_an_effect_is_noticed(check):
    assert has_an_effect(*asserts(f"assert {check}"))
