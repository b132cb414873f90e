"""Checkpoints, tied to the run that wrote them."""

import hashlib
import json
import shutil
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from evtcore.io._writing import write_atomically

Tables = dict[str, pd.DataFrame]


def source_digest() -> str:
    """A digest of the package's code, which can change while its version number does not."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


class Checkpoints:
    """The finished experiments of one run. Other settings or other code use another folder."""

    def __init__(self, out: Path, settings: dict[str, object]) -> None:
        identity = json.dumps([settings, source_digest()], sort_keys=True)
        self.folder = out / ".checkpoints" / hashlib.sha256(identity.encode()).hexdigest()[:20]
        self.folder.mkdir(parents=True, exist_ok=True)

    def _load(self, number: int) -> dict[str, dict[str, list[object]]] | None:
        try:
            return json.loads((self.folder / f"{number}.json").read_text())
        except (FileNotFoundError, ValueError):
            return None

    def __contains__(self, number: int) -> bool:
        return self._load(number) is not None

    def fetch(self, number: int, compute: Callable[[], Tables]) -> Tables:
        """Load the experiment if it is finished; otherwise run it and save it first."""
        if (stored := self._load(number)) is None:
            stored = {name: table.to_dict("list") for name, table in compute().items()}
            # JSON keeps every bit of a float.
            write_atomically(self.folder / f"{number}.json", json.dumps(stored))
        return {name: pd.DataFrame(columns) for name, columns in stored.items()}

    def clear(self) -> None:
        """Remove this run's checkpoints, and their parent if no other run has any."""
        shutil.rmtree(self.folder)
        if not any(self.folder.parent.iterdir()):
            self.folder.parent.rmdir()
