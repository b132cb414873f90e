import importlib
import subprocess
import sys

import numpy as np
import pytest

import evtcore as ev
from evtcore import _compat

X = ev.models.Pareto(0.5).sample(500, rng=1)
PATHS = [old for old in _compat.MOVED if not old[0].isupper()]


@pytest.mark.parametrize("old", PATHS)
def test_each_old_path_leads_to_its_new_home(old):
    module, _, name = old.partition(":")
    module, new = importlib.import_module(f"evtcore.{module}"), _compat._load(_compat.MOVED[old])
    if name:
        assert getattr(module, name) == new
    else:
        assert module.__spec__.origin is None  # no file is left there
        assert {each for each in vars(new) if each[0] != "_"} <= set(module.__all__)


def test_the_rules_take_their_old_arguments():
    from evtcore.selection.auto import auto

    from evtcore.selection.fixed import fixed

    assert auto(np.sort(X)[::-1]).xi == ev.fit(X).xi
    assert fixed(ev.Sample(X), 50, "hill", None, 0.1).xi == ev.hill(X, q=0.1)[50]


def test_modules_are_attributes_of_their_packages():
    code = (
        "import evtcore as ev, evtcore.papers; ev.io.read_column, ev.selection.auto.Posterior, "
        "ev.selection.stability.Q_GRID, ev.papers.port_mp.RUNS, "
        "ev.estimators.fixed_level.root_level; assert not hasattr(ev.selection, 'absent')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from evtcore.selection.auto import absent  # noqa: F401
