"""What the downloads' code loses with its asserts, and what it must keep."""

import downloads
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from without_checks import without_checks

RNG = "rng = np.random.default_rng(1)\n"


@pytest.mark.parametrize(
    ("source", "left"),
    [
        (
            "a = 1  # kept\n# why\nassert (\n    a\n), 'é'  # gone\nprint(a)",
            "a = 1  # kept\nprint(a)",
        ),
        ("for a in b:\n    c = a + 1\n    if c:\n        assert c\nprint(b)", "print(b)"),
        ("for a in b:\n    assert a\nprint(a)", "for a in b:\n    pass\nprint(a)"),
        ("for a in b:\n    assert a\nprint([a for a in b])", "print([a for a in b])"),
        ("if a:\n    print(a)\nelse:\n    assert b", "if a:\n    print(a)"),
        ("if a:\n    assert b\nelse:\n    print(a)", "if a:\n    pass\nelse:\n    print(a)"),
        ("try:\n    f()\nexcept E:\n    assert b", "try:\n    f()\nexcept E:\n    pass"),
        ("def f(a):\n    assert a\n    return a\nf(1)", "def f(a):\n    return a\nf(1)"),
        ("def f():\n    return 1\na = f()\nassert a\nprint(2)", "print(2)"),
        ("a = 1\nassert a\na = 2\nprint(a)", "a = 2\nprint(a)"),
        ("axes.plot(a)  # é\nassert a", "axes.plot(a);  # é"),
        ("book.say(a)\nassert a", "book.say(a)"),
    ],
)
def test_a_check_goes_with_what_serves_only_it(source, left):
    assert without_checks([source], [True]) == [left]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a = 1", "print(f'{a}')"),
        ("a = 1", "a += 1"),
        ("a = 1", "frame.query('n == @a')"),
        ("a = [1]", "print([a for a in a])"),
        ("a = 1", "print(lambda a=a: a)"),
        ("def f():\n    return a\na = 1", "print(f())"),
        ("a = {}\na[0] = 1", "print(2)"),
        ("a = b.pop()", "print(b)"),
        (RNG + "a = rng.random()", "print(rng.random())"),
        (RNG + "def draw():\n    return rng.random()\na = draw()", "print(draw())"),
        ("print('assert a')", "print('''\nassert a\n''')"),
    ],
)
def test_what_later_code_depends_on_stays(before, after):
    assert without_checks([f"{before}\nassert a", after], [True, True]) == [before, after]


@pytest.mark.parametrize(
    ("tags", "prints", "left"),
    [([], False, ["a = f()"]), (["hide-input"], True, ["a = f()"]), (["hide-input"], False, [])],
)
def test_a_cell_that_is_on_show_or_prints_loses_only_its_asserts(tags, prints, left):
    outputs = [new_output("stream", text="from f")] if prints else []
    cell = new_code_cell("a = f()\nassert a", metadata={"tags": tags}, outputs=outputs)
    notebook = new_notebook(cells=[cell])
    downloads.drop_checks(notebook)
    assert [each.source for each in notebook.cells] == left


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (RNG + "assert rng.random() < 1", "statement of its own"),
        ("assert (a := 1)\nprint(a)", "statement of its own"),
        ("assert a.pop()", "statement of its own"),
        ("print(a); assert a", "lines of its own"),
    ],
)
def test_a_check_that_cannot_go_safely_is_named(source, message):
    with pytest.raises(ValueError, match=f"`assert .*{message}"):
        without_checks([source], [True])
