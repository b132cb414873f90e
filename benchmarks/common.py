"""Timing and record-keeping shared by the benchmarks."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from evtcore._results import manifest
from evtcore.datasets import data_path

ROOT = Path(__file__).parents[1]


def best_times(*calls: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least time of each call, in seconds. The calls take turns, so they share any load."""
    best = [float("inf")] * len(calls)
    for _ in range(repeats):
        for j, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[j] = min(best[j], time.perf_counter() - start)
    return best


def process(command: list[str]) -> tuple[float, float]:
    """The command's seconds, and the peak memory of its largest process in GB."""
    start = time.perf_counter()
    child = subprocess.Popen(command, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(ROOT)})
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def record(what: str, value: float, unit: str) -> None:
    """Print a measurement, and put it in place of the last one in data/results/benchmarks.csv."""
    print(f"{what}: {value:.3g} {unit}", flush=True)
    path = data_path("results") / "benchmarks.csv"
    rows = pd.read_csv(path, index_col=0, dtype=str).T.to_dict() if path.exists() else {}
    rows[what] = {"measured": f"{value:.3g}", "unit": unit}
    pd.DataFrame(rows).T.rename_axis("what").to_csv(path)
    manifest.update(path.parent, [path.name])
