"""A folder of results: one run writes to it at a time, and none destroys a costlier one."""

import contextlib
import hashlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from evtcore._checks import EvtWarning, warn
from evtcore._results import manifest
from evtcore._results.record import Record
from evtcore.io._writing import write_atomically

SIZE = ("runs", "replicates")
Files = dict[str, bytes]  # by name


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


def _write(folder: Path, names: Sequence[str], files: Files) -> None:
    """The record is the last name. While it is missing, the tables may come from two runs."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / names[-1]).unlink(missing_ok=True)
    for name in sorted(files, key=names.index):  # a file that is not listed is an error
        write_atomically(folder / name, files[name])


def _cost(content: bytes | None) -> dict[str, int] | None:
    """The format, size and seed in a record; None if they cannot be read.

    A study has one replicate, and no seed to choose.
    """
    try:
        record = json.loads(content or b"")
        keys = ("format", "runs") if "study" in record else ("format", "seed", *SIZE)
        return {key: int(record[key]) for key in keys}
    except (KeyError, OverflowError, TypeError, ValueError):
        return None


def _is_larger(new: Record, old: dict[str, int]) -> bool:
    gains = [new.get(key, 0) - old[key] for key in SIZE if key in old]
    return old["format"] <= new["format"] and min(gains) >= 0 and max(gains) > 0


def _is_repeated(new: Record, old: dict[str, int], tables: Files, earlier: Files) -> bool:
    """Tell whether the new run has the settings of the old one, and gave the same tables."""
    return all(new.get(key) == old[key] for key in old) and all(
        content == tables.get(name) for name, content in earlier.items() if name.endswith(".csv")
    )


def _keep(folder: Path, run: str, names: Sequence[str], earlier: Files) -> None:
    old = _cost(earlier.get(names[-1]))
    pattern = "{runs}x{replicates}-seed{seed}" if old and "seed" in old else "{runs}runs"
    size = "unknown" if old is None else pattern.format_map(old)
    digest = hashlib.sha256(b"".join(earlier.values())).hexdigest()[:8]
    kept = folder / "kept" / f"{run}-{size}-{digest}"
    _write(kept, names, earlier)
    warn(
        f"{folder} held other results of {run}, which may have cost as much as this run or more; "
        f"they are now in {kept}",
        EvtWarning,
    )


def publish(
    folder: Path,
    run: str,
    names: Sequence[str],
    tables: Files,
    record: Record,
    *,
    simulated: bool,
) -> None:
    """Put a run in the folder and its manifest. ``names`` are those that its tables may have.

    An earlier run is first copied aside, unless the new one is larger or just the same.
    """
    names = [*names, f"{run}.json"]
    earlier = {name: (folder / name).read_bytes() for name in names if (folder / name).exists()}
    old = _cost(earlier.get(names[-1]))
    is_superseded = old is not None and (
        not simulated or _is_larger(record, old) or _is_repeated(record, old, tables, earlier)
    )
    if earlier and not is_superseded:
        _keep(folder, run, names, earlier)
    _write(folder, names, tables | {names[-1]: (json.dumps(record, indent=2) + "\n").encode()})
    manifest.update(folder, names)
