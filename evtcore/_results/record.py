"""The file ``NAME.json``, which says how a run's tables were made."""

import json
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

FORMAT = 1
Record = dict[str, Any]


def _checked_out(root: Path) -> str | None:
    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, check=True, text=True).stdout.strip()

    try:
        changed = git("status", "--porcelain", "--", "evtcore", "data", ":!data/results")
        return git("rev-parse", "HEAD") + ("-modified" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        return None


def _installed(root: Path) -> str | None:
    """pip notes the commit of a package that it installs from a repository."""
    for package in metadata.distributions(name="evtcore", path=[str(root)]):
        origin = json.loads(package.read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    return None


def commit(root: Path = Path(__file__).parents[2]) -> str | None:
    """The commit of the package that lies in ``root``; None if it is unknown.

    It ends in ``-modified`` if the code or its input data differ from that commit.
    """
    return _checked_out(root) if (root / ".git").exists() else _installed(root)


def read(path: Path) -> Record:
    """The record, unless it is damaged or needs a newer evtcore."""
    try:
        record = json.loads(path.read_bytes())
        is_newer = record["format"] > FORMAT
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"{path} is not the record of a run: JSON with a format") from None
    if is_newer:
        raise ValueError(f"{path} has format {record['format']}; it needs a newer evtcore")
    return record


def whole_number(path: Path, record: Record, key: str, least: int) -> int:
    """A size or a seed from the record at ``path``, which may have been edited."""
    value = record.get(key)
    if type(value) is not int or value < least:
        raise ValueError(f"{path} needs {key!r}, a whole number from {least}; got {value!r}")
    return value
