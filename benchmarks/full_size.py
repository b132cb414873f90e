"""Time the commands at full size, on two cores. Takes about a quarter of an hour; needs Linux."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from common import record

import evtcore as ev


def run(*arguments: str) -> tuple[float, float]:
    """The command's seconds, and the peak memory of its largest process in GB."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "evtcore", *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"evtcore {' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


if __name__ == "__main__":
    record("`evtcore --help`", run("--help")[0], "s", "0.3 or less")
    with tempfile.TemporaryDirectory() as folder:
        for names, target in [
            ("port-mop-evi port-mop-var", "8 or less"),
            ("port-mp", "5 or less"),
            ("rho-comparison", ""),
        ]:
            seconds, peak = run("reproduce", *names.split(), "--workers", "2", "--out", folder)
            record(f"evtcore reproduce {names}", seconds / 60, "minutes", target)
            if "mop" in names:
                record("Its largest process", peak, "GB", "under 1")
        for fresh in Path(folder).glob("*.csv"):
            same = fresh.read_bytes() == ev.datasets.data_path(f"results/{fresh.name}").read_bytes()
            print(fresh.name, "equals the stored file" if same else "differs from the stored file")
        path = Path(folder) / "large.csv"
        pd.Series(ev.models.Student(3).sample(10**7, rng=1), name="x").to_csv(path, index=False)
        seconds, peak = run("estimate", str(path))
        record("evtcore estimate on 10 million rows", seconds, "s")
        record("Its memory", peak, "GB")
