"""What each compiled part of a simulation gains: a study with it, against the same without."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

from common import best_times, record

import evtcore as ev
from evtcore import _compiled
from evtcore._checks import Floats
from evtcore.estimators import moments, second_order
from evtcore.papers import port_mop_evi
from evtcore.sample import Tail

Patches = list[tuple[object, str, object]]


def in_numpy(module: object, name: str) -> tuple[object, str, object]:
    """The step with the switch turned off while it runs."""
    step = getattr(module, name)

    def plain(tail: Tail, *arguments: Any) -> Floats:
        with mock.patch.object(tail, "compiled", False):
            return step(tail, *arguments)

    return module, name, plain


def gain(study: Callable[[], object], patches: Patches) -> float:
    def without() -> None:
        with contextlib.ExitStack() as stack:
            for patch in patches:
                stack.enter_context(mock.patch.object(*patch))
            study()

    slow, fast = best_times(without, study, repeats=15)
    return slow / fast


if __name__ == "__main__":
    paper = next(each for each in port_mop_evi.experiments() if each.n == 1000)
    run = partial(ev.simulate, paper.model, 1000, runs=2500, replicates=1, seed=1)
    ten = partial(run, paper.estimators)
    shifts = {str(q): partial(ev.corrected_hill, q=q) for q in (None, 0, 0.1, 0.25)}
    numpy: Patches = [(m, "elementary", lambda _: _compiled.NUMPY) for m in (ev.sample, ev.models)]
    both = [in_numpy(second_order, name) for name in ("_excess_sums", "_spacing_sums")]
    cases: list[tuple[str, Callable[[], object], Patches]] = [
        ("exp and log, on those ten estimators", ten, numpy),
        ("running means, on the same", ten, [in_numpy(moments, "mean_excess")]),
        ("sums for (rho, beta), on corrected Hill at four q", partial(run, shifts), both),
    ]
    for name, study, patches in cases:
        record(f"Compiled {name}", gain(study, patches), "times as fast", "1.3 or more")
