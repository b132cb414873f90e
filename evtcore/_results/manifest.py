"""The checksums of a folder's results, in the format of ``sha256sum``."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from evtcore.io._writing import write_atomically

NAME = "manifest.sha256"
_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *](?:\./)?([^/\\]+)")


def checksum(path: Path) -> str:
    """That of the file with Unix line ends, since git on Windows may check it out with CRLF."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def result_files(folder: Path) -> list[str]:
    """The names of the folder's tables and records: its CSV and JSON files, unless hidden."""
    paths = (path for path in folder.glob("[!.]*") if path.suffix in (".csv", ".json"))
    return sorted(path.name for path in paths if path.is_file())


def read(folder: Path) -> dict[str, str] | None:
    """The checksums by the name of the file; None if the folder has no manifest."""
    path = folder / NAME
    if not path.exists():
        return None
    checksums: dict[str, str] = {}
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        if not line.strip():
            continue
        entry = _LINE.fullmatch(line.strip())
        if entry is None or entry[2] in checksums:
            raise ValueError(
                f"line {number} of {path} is not a checksum and the name of a further file; "
                "restore the manifest, or delete it"
            )
        checksums[entry[2]] = entry[1].lower()
    return checksums


def update(folder: Path, written: Iterable[str]) -> None:
    """Enter the files that were just written, and drop any of them that were removed.

    The other entries stay, right or wrong. Only a new manifest takes in the other results too.
    """
    checksums = read(folder)
    if checksums is None:
        checksums, written = {}, result_files(folder)
    for name in written:
        checksums.pop(name, None)
        if (folder / name).exists():
            checksums[name] = checksum(folder / name)
    lines = (f"{checksums[name]}  {name}\n" for name in sorted(checksums))
    write_atomically(folder / NAME, "".join(lines))


def faults(folder: Path, checksums: dict[str, str]) -> dict[str, str]:
    """What is wrong with each file that is changed, missing or not listed."""
    found = {}
    for name in sorted({*checksums, *result_files(folder)}):
        if name not in checksums:
            found[name] = f"is not in {NAME}"
        elif not (folder / name).is_file():
            found[name] = f"is in {NAME}, but missing from the folder"
        elif checksum(folder / name) != checksums[name]:
            found[name] = f"has changed since its checksum was put in {NAME}"
    return found
