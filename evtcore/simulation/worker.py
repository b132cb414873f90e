"""One task of a simulation: draw a fixed stretch of runs, and total the estimators' errors."""

from dataclasses import dataclass

import cloudpickle
import numpy as np

from evtcore._checks import Floats
from evtcore.estimators._undefined import collecting
from evtcore.estimators.interface import Estimator, as_path, batch_form
from evtcore.models import Model
from evtcore.sample import Sample
from evtcore.simulation._shortcut import shortcut

BLOCK = 128_000  # values drawn at once; for some laws, what a seed gives depends on it
# Blocks that are estimated at once. With more the arrays would leave the cache, and with fewer
# Python's own overhead would show.
BATCH = 2


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs; an estimator's k is bound into it."""

    model: Model
    n: int
    estimators: dict[str, Estimator]
    truth: float
    seed: int


def _own_paths(estimator: Estimator, samples: Floats) -> Floats:
    """Call a user's function on each sample, with a copy that it is free to change."""
    with collecting():  # a study counts the missing estimates, and does not warn of each
        return np.array([as_path(estimator(row.copy()), len(row) - 1) for row in samples])


def _accumulate(paths: Floats, truth: float, totals: Floats) -> None:
    """Add the count, the errors and the squared errors at each k; NaN is passed over."""
    count, first, second = totals[:, : paths.shape[1]]
    errors = np.subtract(paths, truth, dtype=np.float64)
    count += len(errors)
    if (missing := np.isnan(errors)).any():
        errors[missing] = 0
        count -= missing.sum(axis=0)
    with np.errstate(invalid="ignore", over="ignore"):  # an estimate may be infinite
        first += errors.sum(axis=0)
        second += np.einsum("ij,ij->j", errors, errors)


def run_task(job: Job | bytes, replicate: int, part: int, runs: int) -> Floats:
    """Return totals of shape (estimators, 3, n - 1); (replicate, part) fixes the random stream."""
    task: Job = cloudpickle.loads(job) if isinstance(job, bytes) else job
    # Freeing one large array makes glibc keep its heap. Otherwise it would hand every block's
    # temporaries back to the system and fault them in again.
    np.empty(4_000_000)
    streams = np.random.SeedSequence(task.seed, spawn_key=(replicate, part)).spawn(2)
    draws, shuffles = (np.random.Generator(np.random.SFC64(stream)) for stream in streams)
    forms = [batch_form(estimator) for estimator in task.estimators.values()]
    shortcuts = [shortcut(estimator, task.n) for estimator in task.estimators.values()]
    totals = np.zeros((len(forms), 3, task.n - 1))
    model, rows = task.model._for_simulation(), max(BLOCK // task.n, 1)
    for done in range(0, runs, BATCH * rows):
        sizes = [min(rows, runs - start) for start in range(done, runs, rows)[:BATCH]]
        with np.errstate(over="ignore"):
            values = np.concatenate([model._sorted(size, task.n, draws) for size in sizes])
        if not np.isfinite(values[:, [0, -1]]).all():
            raise ValueError(f"{task.model!r} overflows floating point; take a smaller xi")
        sample = Sample._from_sorted(values, compiled=True)
        unsorted = values if all(forms) else shuffles.permuted(values, axis=1)
        for (name, estimator), form, short, total in zip(
            task.estimators.items(), forms, shortcuts, totals, strict=True
        ):
            try:
                if short:
                    short.add(sample, task.truth, total)
                else:
                    paths = form(sample) if form else _own_paths(estimator, unsorted)
                    _accumulate(paths, task.truth, total)
            except Exception as error:
                error.add_note(f"raised by the estimator {name!r}")
                raise
    return totals
