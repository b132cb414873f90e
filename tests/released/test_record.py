"""The tool that records a release works on today's code, so that the next one can be guarded."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import interface

import evtcore as ev

ROOT = Path(__file__).parents[2]


def test_a_record_of_this_checkout_holds_all_that_it_promises(tmp_path):
    folder = tmp_path / "record"
    subprocess.run([sys.executable, "tools/record_release.py", folder], cwd=ROOT, check=True)
    described, notebooks, figures = (
        json.loads((folder / f"{name}.json").read_text("utf-8"))
        for name in ("interface", "notebooks", "figures")
    )
    assert {f"evtcore:{name}" for name in ev.__all__} <= set(described["names"])
    labs = {f"lab-{path.stem}" for path in ROOT.glob("chapters/labs/*.ipynb")}
    pages = {path.stem for path in ROOT.glob("chapters/*.ipynb")}
    for part in ("notes", "report"):
        pages |= {f"{part}/{path.stem}" for path in ROOT.glob(f"chapters/{part}/*.ipynb")}
    assert set(notebooks) == pages | labs
    assert figures == interface.figures(ROOT / "chapters")
    with zipfile.ZipFile(folder / "stored.zip") as archive:
        assert {"objects.pickle", "results/port-mp.csv"} <= set(archive.namelist())
        drawn = {each for fit in json.loads(archive.read("warnings.json")).values() for each in fit}
    of_a_fit = {name for name in ev.__all__ if name.endswith("Warning")}
    assert drawn == of_a_fit - {"EvtWarning", "MissingValueWarning"}
