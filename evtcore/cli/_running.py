"""What the commands that simulate share: where their tasks run, and how they warn."""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor

from evtcore._checks import EvtWarning, integer
from evtcore.simulation import _executors


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"evtcore: warning: {message}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def running(options: argparse.Namespace) -> Iterator[Executor | None]:
    """The executor that the flags ask for. While it is open, a warning is one line."""
    if options.workers is not None:
        integer("--workers", options.workers, 1)
    if not options.wait >= 0:
        raise ValueError(f"--wait must be 0 or more seconds, or inf; got {options.wait:g}")
    where = (
        _executors.processes(options.workers)
        if options.scheduler is None
        else _executors.cluster(options.scheduler, options.wait)
    )
    with warnings.catch_warnings(action="always", category=EvtWarning), where as executor:
        warnings.showwarning = _print_warning
        yield executor
