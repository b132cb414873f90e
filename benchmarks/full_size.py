"""Time the commands at full size, on two cores, and ``reproduce`` against the first release.

It takes up to an hour, and needs Linux and the project's git history. An argument names a folder
that keeps the results.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT, process, record

import evtcore as ev
from evtcore import papers

RELEASE = "cd7ec2a"


def run(*arguments: str, source: Path = ROOT) -> tuple[float, float]:
    return process([sys.executable, "-m", "evtcore", *arguments], source)


def reproduce(scratch: Path, out: Path) -> None:
    """Both versions take turns, paper by paper, after a tiny run that compiles their kernels."""
    release = scratch / RELEASE
    release.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)
    for source in (release, ROOT):
        tiny = ["--runs", "2", "--replicates", "1", "--out", str(scratch / "tiny" / source.name)]
        run("reproduce", *tiny, "--workers", "1", source=source)
    ours = theirs = 0.0
    for names, target in [
        ("port-mop-evi port-mop-var", "8 or less"),
        ("port-mp", "5 or less"),
        ("rho-comparison", ""),
        ("port-mvrb", ""),
    ]:
        seconds, before, peak = 0.0, 0.0, 0.0
        for name in names.split():
            command = ["reproduce", name, "--workers", "2", "--out"]
            took, memory = run(*command, str(out))
            seconds, peak = seconds + took, max(peak, memory)
            before += run(*command, str(scratch / "old"), source=release)[0]
        record(f"evtcore reproduce {names}", seconds / 60, "minutes", target)
        record(f"The same with {RELEASE}: {names}", before / 60, "minutes")
        if "mop" in names:
            record("Its largest process", peak, "GB", "under 1")
        ours, theirs = ours + seconds, theirs + before
    unit, target = "times the time", "0.7 or less; the goal is 0.5"
    record(f"All five papers, against {RELEASE}", ours / theirs, unit, target)
    for name in ("port-mop-evi", "port-mop-var"):
        key = ["model", "n", "variant", "estimator"]
        new, old = (
            papers.load(name, "optimal", folder=each).set_index(key)
            for each in (out, scratch / "old")
        )
        printed = new.index.isin(papers.load(name)["n"], "n")
        new = new[printed & new.index.isin(["main"], "variant")]
        same = np.isclose(new, old.loc[new.index], rtol=1e-6).all(axis=1)
        print(f"{name}: {same.sum()} of {len(same)} screened optima are those of {RELEASE}")
    for fresh in out.glob("*.csv"):
        same = fresh.read_bytes() == ev.datasets.data_path(f"results/{fresh.name}").read_bytes()
        print(fresh.name, "equals the stored file" if same else "differs from the stored file")


if __name__ == "__main__":
    record("`evtcore --help`", run("--help")[0], "s", "0.3 or less")
    with tempfile.TemporaryDirectory() as folder:
        reproduce(Path(folder), Path(sys.argv[1] if sys.argv[1:] else f"{folder}/new").resolve())
