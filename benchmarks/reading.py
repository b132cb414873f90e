"""Time ``evtcore estimate`` on large files, against ``pandas.read_csv`` and a fit. Needs Linux."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from common import process, record

import evtcore as ev

ROWS = 10**7
FILES = {
    "one column, all digits": ["exact"],
    "one column, two decimals": ["paid"],
    "ID, date, region and amount": ["id", "date", "region", "paid"],
    "timestamp and price, with `--prices`": ["time", "price"],
}


def write(path: Path, names: list[str]) -> None:
    rng, steps = np.random.default_rng(1), np.arange(ROWS)
    x = ev.models.Student(3).sample(ROWS, rng=rng)
    columns = {
        "exact": x,
        "paid": np.round(1000 * np.abs(x), 2),
        "price": np.round(100 * np.exp(np.cumsum(x) / 1e4), 4),
        "id": steps + 1,
        "date": np.datetime64("2000-01-01") + steps // 2000,
        "time": np.datetime64("2020-01-01T00:00:00") + steps,
        "region": rng.choice(["north", "south", "east", "west"], ROWS),
    }
    pd.DataFrame({name: columns[name] for name in names}).to_csv(path, index=False)


def compare(what: str, path: Path, column: str) -> None:
    x, flags = f"pandas.read_csv({str(path)!r})[{column!r}]", ["--column", column]
    if column == "price":  # pandas is spared parsing and ordering the timestamps
        x, flags = f"numpy.diff(numpy.log({x}))", [*flags, "--prices"]
    plain = [
        sys.executable,
        "-W",
        "ignore",
        "-c",
        f"import evtcore, numpy, pandas; evtcore.fit({x})",
    ]
    command = [sys.executable, "-m", "evtcore", "estimate", str(path), *flags]
    ours, theirs = np.min([[process(command), process(plain)] for _ in range(3)], axis=0)
    print(f"{ours[0]:.1f} s and {ours[1]:.2f} GB, against {theirs[0]:.1f} s and {theirs[1]:.2f} GB")
    time, memory = ours / theirs
    record(f"Ten million rows against pandas: {what}", time, "times the time")
    record(f"Their memory: {what}", memory, "times the memory")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for what, names in FILES.items():
            path = Path(folder) / "large.csv"
            with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's
                pool.submit(write, path, names).result()
            compare(what, path, names[-1])
