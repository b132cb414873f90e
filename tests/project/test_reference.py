"""The docstring of every public object, against its signature and the bibliography."""

import ast
import builtins
import dataclasses
import doctest
import inspect
import re
import subprocess
import sys

import pytest
from public_api import ROOT, Public, objects, references, works

import evtcore as ev

SECTIONS = "Parameters|Attributes|Returns|Raises|Warns|See Also|Notes|References|Examples"
DOCUMENTED = [name for name, each in objects().items() if each.kind != "data"]


def names(entries):
    return [name.strip() for entry in entries for name in entry.name.split(",")]


def fields(kind):
    if not dataclasses.is_dataclass(kind):
        return set(getattr(kind, "_fields", ()))
    shown = [each.name for each in dataclasses.fields(kind) if not each.metadata.get("private")]
    return {name for name in shown if not name.startswith("_")}


def assigned(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("evtcore")]
    return set(re.findall(r"self\.(\w+)", "".join(map(inspect.getsource, ours))))


def undefined(docstring):
    """The names that the examples use, and neither import nor define."""
    code = "".join(each.source for each in doctest.DocTestParser().get_examples(docstring))
    used, defined = set(), set(dir(builtins))
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Name):
            (used if isinstance(node.ctx, ast.Load) else defined).add(node.id)
        elif isinstance(node, ast.alias):
            defined.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.arg):
            defined.add(node.arg)
    return sorted(used - defined)


def faults_of_form(public):
    text, sections = public.docstring, public.sections
    if not text.partition("\n")[0].endswith(".") or len(sections["Summary"]) != 1:
        yield "the summary must be one line, with a full stop"
    headings = re.findall(r"^(\S.*)\n-{3,}$", text, re.M)
    if headings != [each for each in SECTIONS.split("|") if each in headings]:
        yield f"the sections must be among {SECTIONS}, in that order"
    if re.search(r"^ *\$\S+$", text, re.M):
        yield "a placeholder is left: add @shared"
    for section in ("Parameters", "Attributes", "Returns", "Raises", "Warns"):
        for entry in sections[section]:
            if not (entry.type and entry.desc):
                yield f"{section}: {entry.name or entry.type} needs a type and a description"
    for work, rest in references(sections):
        if work not in works() or not rest.startswith(works()[work][1]):
            yield f"References: {work} is not in the bibliography with this title"
    if missing := undefined(text):
        yield f"Examples: import or define {missing}"


def faults_of_content(public):
    sections, listed = public.sections, names(public.sections["Parameters"])
    if ">>>" not in "".join(sections["Examples"]):
        yield "Examples is missing"
    if listed or not public.is_class:  # a class without Parameters is a result
        expected = [each.name for each in public.parameters]
        if listed != expected:
            yield f"Parameters has {listed}, and the signature {expected}"
    if public.is_class:
        kind, attributes = public.value, set(names(sections["Attributes"]))
        if missing := fields(kind) - attributes - set(listed):
            yield f"Attributes lacks {sorted(missing)}"
        if unknown := attributes - fields(kind) - set(dir(kind)) - assigned(kind):
            yield f"Attributes has {sorted(unknown)}, which the class has not"
    else:
        result = inspect.signature(public.value).return_annotation
        if result not in (None, "None") and not sections["Returns"]:
            yield "Returns is missing"


def faults(public):
    brief = public.kind in ("module", "property")
    return [*faults_of_form(public), *([] if brief else faults_of_content(public))]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_is_complete(name):
    assert faults(objects()[name]) == []


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("hill", "q : float", "shift : float", "and the signature"),
        ("hill", "Parameters\n----------", "Attributes\n----------", "and the signature"),
        ("hill", "q : float, optional", "q", "needs a type"),
        ("hill", "Returns\n-------", "Warns\n-----", "Returns is missing"),
        ("hill", "Returns\n-------", "Yields\n------", "the sections must"),
        ("hill", ">>> ", "", "Examples is missing"),
        ("hill", ">>> import evtcore as ev\n", "", "import or define ['ev']"),
        ("hill", "Hill (1975). A", "Hill (1976). A", "not in the bibliography"),
        ("hill", "A simple general", "A general", "not in the bibliography"),
        ("hill", "index.\n", "index.\nMore.\n", "one line"),
        ("hill", "index.\n", "index.\n\n$x\n", "placeholder"),
        ("Backtest", "coverage_pvalue :", "pvalue :", "lacks ['coverage_pvalue']"),
        ("Backtest", "coverage_pvalue :", "pvalue :", "has ['pvalue']"),
        ("SecondOrderRule", "eta :", "theta :", "and the signature"),
    ],
)
def test_a_spoilt_docstring_is_caught(name, old, new, fault):
    whole = objects()[f"evtcore.{name}"]
    spoilt = Public(whole.name, whole.kind, whole.value, whole.docstring.replace(old, new))
    assert faults(whole) == []
    assert fault in " ".join(faults(spoilt))


def test_the_list_has_members_and_each_object_once():
    assert {f"evtcore.{name}" for name in ev.__all__} - set(objects()) == {"evtcore.__version__"}
    kinds = {
        "evtcore.Fit.return_level_ci": "method",
        "evtcore.Sample.batch": "classmethod",
        "evtcore.Study.paths": "property",
        "evtcore.io.read": "function",
        "evtcore.selection.Posterior": "class",
    }
    assert {name: objects()[name].kind for name in kinds} == kinds
    assert not {"evtcore.sample.Sample", "evtcore.models.Burr.isf"} & set(objects())


def test_the_overview_leads_to_every_object():
    overview = (ROOT / "chapters/api.md").read_text("utf-8")
    listed = " ".join(re.findall(r"```\{summary\}\n(.*?)```", overview, re.S)).split()
    # A module's page lists what it holds, and a class's page its members.
    needed = {each.name for each in objects()["evtcore"].members}
    needed |= {name for name, each in objects().items() if each.kind == "module"} - {"evtcore"}
    assert needed - {f"evtcore.{name}" for name in listed} == set()


def test_sharing_works_when_python_strips_docstrings():
    code = "from evtcore._docstrings import shared\n@shared\ndef f(): '$x'\nprint(f.__doc__)"
    result = subprocess.run([sys.executable, "-OO", "-c", code], capture_output=True, text=True)
    assert (result.stdout.strip(), result.stderr) == ("None", "")
