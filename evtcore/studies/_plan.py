"""A run of one study: its jobs, a rerun of only some methods, and the check of its tables."""

import math
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from evtcore._checks import EvtWarning, choice, integer, warn
from evtcore._results import manifest, record, tables
from evtcore._results.checkpoints import Tables
from evtcore._results.plan import Outcome, Plan, joined
from evtcore.datasets import data_path
from evtcore.simulation._executors import processes
from evtcore.simulation.study import versions

Row = dict[str, object]
LEAST_RUNS = 2  # for a standard error
SEED = "the name of the case and the number of the run"


class Job(NamedTuple):
    """One experiment of a study.

    Attributes
    ----------
    table : str
        The file that gets its rows.
    rows : callable
        Computes them. It goes to another process, so it names its law and does not hold it.
    is_sampled : bool
        Whether a quick check reruns it.
    package : str, optional
        One that it needs, and that evtcore does not.
    """

    table: str
    rows: Callable[[], list[Row]]
    is_sampled: bool
    package: str | None = None

    def can_run(self) -> bool:
        return self.package is None or find_spec(self.package) is not None


def scaled(full: int, share: float) -> int:
    """A number of runs, in a study with this share of all its runs."""
    return max(math.ceil(round(full * share, 6)), LEAST_RUNS)


def _results(jobs: Sequence[Job], executor: Executor | None) -> Generator[list[Row], None, None]:
    """Each job's rows, in the order of the jobs."""
    if executor is None:
        yield from (job.rows() for job in jobs)
        return
    futures = []
    try:
        for job in jobs:
            futures.append(executor.submit(job.rows))
        yield from (future.result() for future in futures)
    except KeyboardInterrupt:
        # A pool would first finish the jobs that it has begun, which can take minutes.
        for worker in list(getattr(executor, "_processes", {}).values()):
            worker.terminate()
            futures.clear()  # the pool fails them itself
        raise
    finally:
        for future in futures:
            future.cancel()


class StudyPlan(Plan):
    """A study with so many ``runs``, of all its methods or ``only`` some.

    Attributes
    ----------
    full_runs : int
        The book's size. Where a study has several, this is the largest, and the others follow it.
    methods : tuple of str
        What can be redone alone, while the rows of the others stay.
    column : str, optional
        The column that names a row's method. With none, each method is a table.
    """

    digits = 6
    full_runs: int
    methods: tuple[str, ...] = ()
    column: str | None = None

    def __init__(self, runs: int | None = None, only: Iterable[str] | None = None) -> None:
        self.runs = self.full_runs if runs is None else integer("runs", runs, LEAST_RUNS)
        self.share = self.runs / self.full_runs
        named = self.methods if only is None else list(only)
        if only is not None and not self.methods:
            raise ValueError(f"{self.name} is run as a whole; it has no methods to name")
        if self.methods and not named:
            raise ValueError(f"name at least one of {', '.join(self.methods)}")
        for method in named:
            choice("a method", method, self.methods)
        self.only = tuple(method for method in self.methods if method in named)
        self.jobs = list(self.all_jobs())
        self.count = len(self.jobs)
        self.command = f"evtcore study {self.name} --runs {self.runs}"
        if self.only != self.methods:
            self.command += " --only " + " ".join(map(_quoted, self.only))
        self._carried: Tables = {}
        self._holds(self.only)

    def _holds(self, methods: Iterable[str]) -> None:
        """Describe tables that have these methods."""
        held = [method for method in self.methods if method in methods]
        self.settings = {"study": self.name, "seed": SEED, "runs": self.runs}
        caveats = []
        if self.runs != self.full_runs:
            caveats.append(f"not at the book's size, but {self.runs} runs for {self.full_runs}")
        if len(held) < len(self.methods):
            self.settings["methods"] = held
            caveats.append(f"only {', '.join(held)}")
        self.settings["versions"] = versions()
        self.caveat = "; ".join(caveats)

    @abstractmethod
    def all_jobs(self) -> Iterator[Job]:
        """The experiments, in the order of their rows."""

    def assembled(self, rows: Tables) -> Tables:
        """The tables from the rows of all the jobs; for most studies, those rows."""
        return rows

    def as_stored(self, rows: Tables, stored: Tables) -> Tables:
        """The rows of only some jobs, in the form of the stored tables."""
        return rows

    @classmethod
    def stored_in(cls, folder: Path) -> Self:
        """The run that the folder's record describes.

        Tables with no record are from a version that had only the full size.
        """
        path = folder / f"{cls.name}.json"
        if path.exists():
            entries = record.read(path)
            runs = record.whole_number(path, entries, "runs", LEAST_RUNS)
            named = entries.get("methods")
            try:
                return cls(runs, named)
            except (TypeError, ValueError):
                raise ValueError(f"{path} has methods that {cls.name} lacks: {named}") from None
        files = [name for name in cls.keys if (folder / name).exists()]
        if cls.column:
            present = {*tables.read(folder / files[0], cls.keys[files[0]])[cls.column]}
        else:
            present = {name.removesuffix(".csv") for name in files}
        return cls(None, [method for method in cls.methods if method in present] or None)

    def _require_packages(self) -> None:
        if missing := sorted({job.package or "" for job in self.jobs if not job.can_run()}):
            raise ModuleNotFoundError(
                f"{self.name} needs {' and '.join(missing)}: install evtcore's extra 'studies'"
            )

    def start(self, folder: Path) -> None:
        """A run of only some methods takes over the folder's rows of the others."""
        self._require_packages()
        names = [name for name in self.keys if (folder / name).exists()]
        if self.only == self.methods or not names:
            return
        earlier, path = self.stored_in(folder), folder / f"{self.name}.json"
        others = [method for method in earlier.only if method not in self.only]
        if not others:
            return
        way_out = "name another folder, or run every method"
        if earlier.runs != self.runs:
            raise ValueError(
                f"{folder} holds {self.name} with {earlier.runs} runs, and rows with {self.runs} "
                f"cannot join those; {way_out}"
            )
        checksums = manifest.read(folder)
        faults = manifest.faults(folder, checksums) if checksums else {}
        for name, fault in faults.items():
            if name in (*self.keys, path.name):
                raise ValueError(f"{folder / name} {fault}, so its rows cannot stay; {way_out}")
        if self.column is None:
            names = [f"{method}.csv" for method in others]
        for name in names:
            tables.read(folder / name, self.keys[name])  # which names what is wrong with a file
            table = pd.read_csv(folder / name)
            self._carried[name] = table[table[self.column].isin(others)] if self.column else table
        self._holds([*self.only, *others])
        old = record.read(path) if path.exists() else {}
        origin = {key: old.get(key) for key in ("commit", "command", "versions")}
        self.settings["earlier"] = [*old.get("earlier", []), origin]

    def compute(
        self, numbers: Sequence[int], executor: Executor | None, progress: bool | None
    ) -> Generator[Tables, None, None]:
        """Several at a time, each as one task of the executor."""
        from tqdm import tqdm

        jobs = [self.jobs[number] for number in numbers]
        hidden = None if progress is None else not progress
        bar = tqdm(total=len(jobs), desc=self.name, disable=hidden, leave=False)
        with bar, closing(_results(jobs, executor)) as results:
            for job, rows in zip(jobs, results, strict=True):
                bar.update()
                yield {job.table: pd.DataFrame(rows)} if rows else {}

    def finish(self, rows: Tables) -> Tables:
        """Add the rows that were taken over, and put the methods in their order."""
        whole = joined([self.assembled(rows), self._carried])
        if self.column is None:
            return whole
        return {
            name: table.sort_values(
                self.column, key=lambda names: names.map(self.methods.index), kind="stable"
            )
            for name, table in whole.items()
        }

    def verify(
        self, folder: Path, full: bool, executor: Executor | None, progress: bool | None
    ) -> Outcome:
        """Rerun the sampled jobs that can run here, or all the jobs."""
        written = {job.table for job in self.jobs}
        stored = self.read(folder, (x for x in self.keys if x in written or (folder / x).exists()))
        if full:
            self._require_packages()
        chosen = [number for number, job in enumerate(self.jobs) if full or job.is_sampled]
        numbers = [number for number in chosen if self.jobs[number].can_run()]
        rows = joined(self.compute(numbers, executor, progress))
        fresh = self.assembled(rows) if full else self.as_stored(rows, stored)
        outcome = self.compare(fresh, stored, full)
        outcome.experiments = len(numbers)
        if not full:
            outcome.faults += self.compare({}, self._foreign(stored), is_whole=True).faults
        if missing := sorted({self.jobs[j].package or "" for j in chosen if j not in numbers}):
            outcome.notes.append(f"none that needs {' or '.join(missing)}, which is not installed")
        return outcome

    def _foreign(self, stored: Tables) -> Tables:
        """The stored rows that belong to none of this run's methods."""
        if self.column:
            return {name: rows[~rows[self.column].isin(self.only)] for name, rows in stored.items()}
        written = {job.table for job in self.jobs}
        return {name: rows for name, rows in stored.items() if name not in written}

    def on_all_cores(self, folder: Path) -> None:
        """Run it from a script, which may lack the guard that a spawned process needs."""
        with processes(None, start=None) as executor:
            self.produce(Path(folder), executor)


def plan_of(study: str) -> type[StudyPlan]:
    """The class ``Plan`` of the study with this identifier."""
    return import_module(f"evtcore.studies.{study.replace('-', '_')}").Plan


def _quoted(method: str) -> str:
    """As a shell takes it, on Windows too."""
    return method if method.isalnum() else f'"{method}"'


def stored_table(study: str, name: str, full_runs: int, folder: Path | None = None) -> pd.DataFrame:
    """One of a study's tables; by default the book's. A trial comes with a warning."""
    folder = data_path("results") if folder is None else Path(folder)
    table, path = pd.read_csv(folder / name), folder / f"{study}.json"
    if path.exists():
        runs = record.whole_number(path, record.read(path), "runs", LEAST_RUNS)
        if runs < full_runs:
            warn(f"{folder / name} is a trial, with {runs} runs for {full_runs}", EvtWarning)
    return table
