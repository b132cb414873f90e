"""Time the commands at full size, on two cores.

It needs Linux. An argument names a folder that keeps the results.
"""

import sys
import tempfile
from pathlib import Path

from common import process, record

import evtcore as ev


def run(*arguments: str) -> tuple[float, float]:
    return process([sys.executable, "-m", "evtcore", *arguments])


def reproduce(scratch: Path, out: Path) -> None:
    """Paper by paper, after a tiny run that compiles the kernels."""
    tiny = ["--runs", "2", "--replicates", "1", "--out", str(scratch / "tiny")]
    run("reproduce", *tiny, "--workers", "1")
    for names in ("port-mop-evi port-mop-var", "port-mp", "rho-comparison", "port-mvrb"):
        runs = [
            run("reproduce", name, "--workers", "2", "--out", str(out)) for name in names.split()
        ]
        seconds, memory = zip(*runs, strict=True)
        record(f"evtcore reproduce {names}", sum(seconds) / 60, "minutes")
        if "mop" in names:
            record("Its largest process", max(memory), "GB")
    for fresh in out.glob("*.csv"):
        same = fresh.read_bytes() == ev.datasets.data_path(f"results/{fresh.name}").read_bytes()
        print(fresh.name, "equals the stored file" if same else "differs from the stored file")


if __name__ == "__main__":
    record("`evtcore --help`", run("--help")[0], "s")
    with tempfile.TemporaryDirectory() as folder:
        reproduce(Path(folder), Path(sys.argv[1] if sys.argv[1:] else f"{folder}/new").resolve())
