"""What a paper and a study have in common: experiments, whose rows make up tables."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from evtcore._results import manifest, record, tables
from evtcore._results.checkpoints import Checkpoints, Tables
from evtcore._results.folder import locked, publish
from evtcore._results.record import Record


def joined(parts: Iterable[Tables]) -> Tables:
    """The rows of several experiments, table by table."""
    by_name: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, table in part.items():
            by_name.setdefault(name, []).append(table)
    return {name: pd.concat(each, ignore_index=True) for name, each in by_name.items()}


@dataclass
class Outcome:
    """What a check covered, and what it found.

    Attributes
    ----------
    experiments : int
        How many were rerun.
    rows, rows_rerun : int
        How many stored rows come from experiments, and how many of them were compared.
    verdicts : int
        How many printed numbers were scored again.
    faults : list of str
        Each names a file, and a row if it can.
    notes : list of str
        What else was checked, or could not be.
    """

    experiments: int = 0
    rows: int = 0
    rows_rerun: int = 0
    verdicts: int = 0
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Plan(ABC):
    """One run of a paper or of a study, at a given size.

    Attributes
    ----------
    name : str
        That of the paper or the study, and of its record.
    keys : mapping
        For the name of each table's file, the columns that tell its rows apart.
    digits : int
        How many significant digits the files have.
    settings : dict
        The record's entries that fix the numbers: the size, the seed and the versions.
    command : str
        The command that makes this run, less the flags that say where.
    count : int
        The number of experiments.
    caveat : str
        How the run falls short of the book's or departs from it; empty if it does not.
    """

    name: str
    keys: Mapping[str, Sequence[str]]
    digits: int
    settings: Record
    command: str
    count: int
    caveat: str

    @abstractmethod
    def compute(
        self, numbers: Sequence[int], executor: Executor | None, progress: bool | None
    ) -> Generator[Tables, None, None]:
        """Run these experiments, and yield the rows of each in turn."""

    def start(self, folder: Path) -> None:  # noqa: B027
        """Refuse now what would fail at the end, and take from the folder what the run keeps."""

    @abstractmethod
    def finish(self, rows: Tables) -> Tables:
        """The tables to store, from the rows of all the experiments."""

    @abstractmethod
    def verify(
        self, folder: Path, full: bool, executor: Executor | None, progress: bool | None
    ) -> Outcome:
        """Rerun a sample of the experiments, or all, and compare with the folder's tables."""

    def produce(
        self, folder: Path, executor: Executor | None = None, progress: bool | None = None
    ) -> Tables:
        """Run the experiments that have no checkpoint in the folder, and store the tables there."""
        origin = {"commit": record.commit(), "command": self.command}
        with locked(folder):
            manifest.read(folder)  # a damaged one should stop the run now
            self.start(folder)
            checkpoints = Checkpoints(folder, self.settings | {"command": self.command})
            numbers = range(self.count)
            left = [number for number in numbers if number not in checkpoints]
            with closing(self.compute(left, executor, progress)) as fresh:
                rows = joined(checkpoints.fetch(number, fresh.__next__) for number in numbers)
            finished = self.finish(rows)
            files = {name: self._file(table) for name, table in finished.items()}
            entries = {"format": record.FORMAT} | self.settings | origin
            publish(folder, self.name, list(self.keys), files, entries, simulated=self.count > 0)
            checkpoints.clear()
        return finished

    def read(self, folder: Path, names: Iterable[str]) -> Tables:
        """These tables from the folder, each indexed by its lines."""
        return {name: tables.read(folder / name, self.keys[name]) for name in names}

    def compare(self, fresh: Tables, stored: Tables, is_whole: bool) -> Outcome:
        """Hold the stored tables to fresh rows, and if ``is_whole`` let them have no others."""
        outcome = Outcome(rows=sum(map(len, stored.values())))
        for name, table in stored.items():
            own = fresh.get(name, table.iloc[:0])
            found = tables.differences(own, table, self.keys[name], self.digits, is_whole=is_whole)
            outcome.faults += tables.report(name, found)
            outcome.rows_rerun += len(own) - sum(each.line is None for each in found)
        return outcome

    def _file(self, table: pd.DataFrame) -> bytes:
        form = f"%.{self.digits}g"
        return table.to_csv(index=False, float_format=form, lineterminator="\n").encode()
