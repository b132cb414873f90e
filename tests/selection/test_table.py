"""A rule is one module and one row of the table."""

import sys
import types
from dataclasses import dataclass

import pytest

import evtcore as ev
from evtcore.selection import options, rules
from evtcore.selection.choice import Choice

X = ev.models.Pareto(0.5).sample(1000, rng=1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Tenth(Choice):
    def diagnostics(self):
        return [ev.Diagnostic(ev.SelectionWarning, "a tenth is a guess")]

    def summary_lines(self):
        return {"Share": "a tenth"}


def choose(data, given):
    k, q = data.n // 10, given.one_q()
    xi = ev.hill(data.as_sample(), q=q)[k]
    return Tenth(method="Hill at a tenth", xi=xi, k=k, q=q, size=data.as_sample().tail(q).width)


@pytest.fixture(autouse=True)
def tenth(monkeypatch):
    module = types.SimpleNamespace(choose=choose, __spec__=None)
    monkeypatch.setitem(sys.modules, "evtcore.selection.tenth", module)
    monkeypatch.setitem(rules.TABLE, "tenth", rules.Rule("tenth", ("q",)))
    monkeypatch.setattr(options, "RULES", (*rules.RULES, "tenth"))


def test_a_new_rule_gets_every_answer():
    with pytest.warns(ev.SelectionWarning, match="a guess"):
        fit = ev.fit(X, select="tenth", q=0.1)
    assert fit.to_frame().equals(ev.fit(X, k=100, q=0.1).to_frame())
    assert "Share   a tenth" in fit.summary()
    assert "Warning: a tenth is a guess" in fit.summary()


def test_its_row_says_which_options_it_takes():
    with pytest.raises(ValueError, match="select='tenth' does not take resamples"):
        ev.fit(X, select="tenth", resamples=5)
    with pytest.raises(ValueError, match=r"q goes with a given k, .* or select='tenth'"):
        ev.fit(X, q=0.1)
