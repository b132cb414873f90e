"""A folder of results: one run writes to it at a time, and none destroys a costlier one."""

import contextlib
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from evtcore._checks import EvtWarning, warn
from evtcore.io._writing import write_atomically

# What follows a paper's name in each of its files. The record is last, as it is when written:
# while it is missing, the tables may be incomplete or come from two runs.
SUFFIXES = ("-optimal.csv", "-paths.csv", ".csv", ".json")
SIZE = ("runs", "replicates")
Files = dict[str, bytes]  # by suffix


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Have the folder alone. The system frees the lock of a process that dies."""
    if folder.is_file():
        raise NotADirectoryError(f"results need a directory, and {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", mode=0o666)  # it stays, and another user may need it next
    try:
        lock.acquire(blocking=False)
    except Timeout:
        warn(f"another run is writing to {folder}; waiting for it to finish", EvtWarning)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _read(folder: Path, paper: str) -> Files:
    paths = {suffix: folder / f"{paper}{suffix}" for suffix in SUFFIXES}
    return {suffix: path.read_bytes() for suffix, path in paths.items() if path.exists()}


def _write(folder: Path, paper: str, files: Files) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{paper}.json").unlink(missing_ok=True)
    for suffix in sorted(files, key=SUFFIXES.index):  # an unlisted kind of file is an error
        write_atomically(folder / f"{paper}{suffix}", files[suffix])


def _record(files: Files) -> dict[str, int] | None:
    """The format, size and seed of a run; None if they cannot be read."""
    try:
        record = json.loads(files[".json"])
        return {key: int(record[key]) for key in ("format", "seed", *SIZE)}
    except (KeyError, TypeError, ValueError):
        return None


def _supersedes(new: dict[str, Any], old: dict[str, int]) -> bool:
    """Tell whether the new run is the old one again, or a larger one."""
    if old["format"] > new["format"] or any(old[key] > new[key] for key in SIZE):
        return False
    return old["seed"] == new["seed"] or any(old[key] < new[key] for key in SIZE)


def publish(
    folder: Path, paper: str, tables: Files, record: dict[str, Any], *, simulated: bool
) -> None:
    """Put a run in the folder. An earlier one that it does not supersede is first copied aside."""
    earlier = _read(folder, paper)
    old = _record(earlier)
    if earlier and (old is None or (simulated and not _supersedes(record, old))):
        size = "unknown" if old is None else "{runs}x{replicates}-seed{seed}".format_map(old)
        digest = hashlib.sha256(b"".join(earlier.values())).hexdigest()[:8]
        kept = folder / "kept" / f"{paper}-{size}-{digest}"
        _write(kept, paper, earlier)
        warn(
            f"{folder} held results of {paper} that may have cost more than this run; they are "
            f"now in {kept}",
            EvtWarning,
        )
    _write(folder, paper, tables | {".json": (json.dumps(record, indent=2) + "\n").encode()})
