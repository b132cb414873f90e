"""What each speed trick of a simulation gains: a study with it, against the same without."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from unittest import mock

from common import best_times, record

import evtcore as ev
from evtcore import _compiled
from evtcore._checks import Floats
from evtcore.estimators import moments, second_order
from evtcore.papers import port_mop_evi, port_mop_var, port_mp
from evtcore.sample import Tail
from evtcore.simulation import worker

Patches = list[tuple[object, str, object]]


def in_numpy(module: object, name: str) -> tuple[object, str, object]:
    """The step with the switch turned off while it runs."""
    step = getattr(module, name)

    def plain(tail: Tail, *arguments: Any) -> Floats:
        with mock.patch.object(tail, "compiled", False):
            return step(tail, *arguments)

    return module, name, plain


def gain(study: Callable[[], object], patches: Patches, repeats: int = 15) -> float:
    def without() -> None:
        with contextlib.ExitStack() as stack:
            for patch in patches:
                stack.enter_context(mock.patch.object(*patch))
            study()

    slow, fast = best_times(without, study, repeats=repeats)
    return slow / fast


if __name__ == "__main__":
    paper = next(each for each in port_mop_evi.experiments() if each.n == 1000)
    run = partial(ev.simulate, paper.model, 1000, runs=2500, replicates=1, seed=1)
    ten = partial(run, paper.variants["main"].estimators)
    shifts = {str(q): partial(ev.corrected_hill, q=q) for q in (None, 0, 0.1, 0.25)}
    numpy: Patches = [(m, "elementary", lambda _: _compiled.NUMPY) for m in (ev.sample, ev.models)]
    both = [in_numpy(second_order, name) for name in ("_excess_sums", "_spacing_sums")]
    plain_totals: Patches = [(worker, "shortcut", lambda *_: None)]
    cases: list[tuple[str, Callable[[], object], Patches]] = [
        ("exp and log, on those ten estimators", ten, numpy),
        ("running means, on the same", ten, [in_numpy(moments, "mean_excess")]),
        ("sums for (rho, beta), on corrected Hill at four q", partial(run, shifts), both),
        ("totals, on the VaR from those ten", partial(ten, target="var"), plain_totals),
    ]
    for name, study, patches in cases:
        record(f"Compiled {name}", gain(study, patches), "times as fast")
    likelihoods = next(each for each in port_mp.experiments() if each.n == 200)
    followed = gain(partial(likelihoods.run, 100, 1, 1), [(port_mp, "ONE_MAXIMUM", math.inf)], 3)
    record("Following a maximum, on a study of port-mp", followed, "times as fast")
    size = port_mop_evi.RUNS, port_mop_evi.REPLICATES, 1
    quantiles = next(each for each in port_mop_var.experiments() if each.n == 1000)
    totals = gain(partial(quantiles.run, *size), plain_totals, 1)
    record("Compiled totals, on a study of port-mop-var", totals, "times as fast")
    every, screened = best_times(
        partial(replace(paper, pilot=math.inf).run, *size), partial(paper.run, *size), repeats=1
    )
    what = "Screening the levels, on a study of port-mop-evi"
    record(what, every / screened, "times as fast")
