import re
import shutil
import string
import subprocess

import numpy as np
import pytest
from hypothesis import given, strategies as st

import evtcore as ev
from evtcore.simulation._latex import escaped

NAMES = [
    *string.punctuation,
    string.punctuation,
    "[1]",
    "* first",
    "two\n\nparagraphs",
    r"\end{tabular}",
    "",
    "\u4e2d\U0001f600\x00\x7f",
    *("".join(map(chr, range(start, start + 16))) for start in range(0xA0, 0x400, 16)),
]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("H|0.1", "{H$|$0.1}"),
        ("k_0 & 5%", r"{k\_0 \& 5\%}"),
        ("Burr(0.5, -1) PORT-MP", "{Burr(0.5, $-$1) PORT-MP}"),
        ("Fre\u0301chet \u03be", r"{Fr\'{e}chet $\xi$}"),
        ("\u4e2d", "{[U+4E2D]}"),
    ],
)
def test_a_name_is_printed_as_it_stands(text, latex):
    assert escaped(text) == latex


@given(st.text())
def test_no_text_leaves_a_sign_that_latex_would_obey(text):
    latex = escaped(text)
    assert latex.isascii()
    rest = re.sub(r"\\[#$%&_{}]|\\[`'^~=\"rvc]\{\w\}|\\\w+\{\}|\{`\}", "", latex[1:-1])
    assert not set(re.sub(r"\$(\\\w+|[-|<>])\$", "", rest)) & set("\\#$%&_{}^~\n")


def test_a_huge_value_has_a_power_of_ten():
    result = ev.compare({"T": lambda x: np.array([3e12])}, ev.models.Pareto(1), 5, replicates=1)
    assert r"$\mathbf{3.00 \cdot 10^{12}}$" in result.to_latex("mean")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_compiles_with_no_package_whatever_the_names(tmp_path):
    estimators = dict.fromkeys(NAMES, ev.hill)
    estimators |= {"none": lambda x: np.array([np.nan]), "huge": lambda x: np.array([3e12])}
    result = ev.compare(estimators, {string.punctuation: ev.models.Pareto(1)}, [5, 9], runs=3)
    tables = "\n".join(result.to_latex(measure) for measure in ("reff", "mean", "rmse"))
    source = rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "table.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Missing character" not in (tmp_path / "table.log").read_text(errors="replace")
