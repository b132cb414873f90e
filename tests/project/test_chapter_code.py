"""The code of the chapters and notes as a reader reruns it: its asserts, and what it only loads."""

import ast

import jupytext
import matplotlib as mpl
import pytest
from refresh_notebooks import names, source_of

from evtcore import papers

CODE = {
    name: [cell for cell in jupytext.read(source_of(name)).cells if cell.cell_type == "code"]
    for name in names()
    if not name.startswith("labs/")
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


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_a_papers_chapter_leads_to_its_lab(paper):
    assert f"](labs/{paper}.ipynb)" in source_of(paper).read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "stored", "other"),
    [
        ("report/port-mop-evi", "EV(0.25)", "EV(0.1)"),  # which is in its tables, but has no paths
        ("report/port-mop-var", "EV(0.1)", "Frechet(0.5)"),
        ("report/port-mp", "Burr(0.1, -0.5)", "Burr(0.1, -1)"),
        ("port-mp", "Burr(1.5, -0.5)", "Burr(1.5, -1)"),
    ],
)
def test_a_loaded_figure_refuses_another_law_and_names_the_lab(page, stored, other):
    setup, *rest = (cell.source for cell in CODE[page])
    figure = next(source for source in rest if "stored_paths" in source and stored in source)
    lab = page.removeprefix("report/")
    with mpl.rc_context(), pytest.raises(ValueError, match=f"is loaded.*labs/{lab}"):
        exec(f"{setup}\n{figure.replace(stored, other)}", {})
