"""Every released name, signature, flag and JSON key is still there."""

import json
import subprocess
import sys
from pathlib import Path

import interface
import pytest

RECORDS = sorted(Path(__file__).parent.glob("*/interface.json"))
pytestmark = pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")


@pytest.fixture(params=RECORDS, ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def test_there_is_a_record():
    assert RECORDS


def test_names_and_signatures(released):
    now = {path: interface.entry(interface.resolve(path)) for path in released["names"]}
    assert list(interface.losses(released["names"], now)) == []


def test_star_imports(released):
    now = {module: list(interface.resolve(module).__all__) for module in released["exports"]}
    assert list(interface.losses(released["exports"], now)) == []


def test_flags(released):
    now = interface.commands()
    assert list(interface.losses(released["commands"], now)) == []
    for command, flags in released["commands"].items():
        assert [f for f, each in now[command].items() if each["required"] and f not in flags] == []


def test_json_keys(released):
    assert list(interface.losses(released["json"], interface.json_shape())) == []


@pytest.mark.parametrize(
    "first", ["pass", "import evtcore.fit", "from evtcore.fit import Fit", "import evtcore.papers"]
)
def test_attributes_of_the_package_do_not_depend_on_what_was_imported_first(first):
    code = f"""
{first}
import evtcore as ev
ev.estimators.quantiles.value_at_risk, ev.selection.Average, ev.sample.Tail, ev.simulation.engine
print(type(ev.fit).__name__, "hill" in dir(ev), hasattr(ev, "no_such_name"))
"""
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [
        b"function",
        b"True",
        b"False",
    ]


@pytest.mark.parametrize(
    ("later", "fault"),
    [
        (lambda x, p=1, *, q=None: 0, None),
        (lambda x, p=1, q=None, extra=0: 0, None),
        (lambda x, p=1: 0, "q is gone"),
        (lambda y=0, p=1, *, q=None: 0, "x is gone"),
        (lambda x, *, p=1, q=None: 0, "p is now KEYWORD_ONLY"),
        (lambda x, extra=0, p=1, *, q=None: 0, "p has moved"),
        (lambda x, p=2, *, q=None: 0, "default of p"),
        (lambda x, p, *, q=None: 0, "default of p"),
        (lambda x, p=1, *, q=None, extra: 0, "extra has no default"),
        (3, "parameters is gone"),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(later, fault):
    old = interface.entry(lambda x, p=1, *, q=None: 0)
    found = list(interface.losses(old, interface.entry(later)))
    assert [fault in each for each in found] == [True] * (fault is not None)


def test_the_guard_notices_a_lost_member(released, monkeypatch):
    monkeypatch.delattr(interface.ev.Fit, "ci")
    now = interface.entry(interface.ev.Fit)
    assert list(interface.losses(released["names"]["evtcore:Fit"], now)) == ["/members/ci is gone"]
