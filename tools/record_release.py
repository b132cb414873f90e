"""Record what a release promises, for the tests in tests/released to hold later versions to.

Run it in a checkout of that release, with the new folder as its argument:

    python PATH/TO/record_release.py PATH/TO/tests/released/COMMIT

A record is written once. To change one is to break the promise that it holds.
"""

import json
import pickle
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import Any

CHECKOUT = Path.cwd()
sys.path[:0] = [str(CHECKOUT), str(Path(__file__).parents[1] / "tests")]

import interface  # noqa: E402

import evtcore as ev  # noqa: E402
from evtcore import papers  # noqa: E402
from evtcore.fit import RULES  # noqa: E402


def notebooks() -> dict[str, list[str]]:
    """The code cells of each chapter."""
    found = {}
    for path in sorted(CHECKOUT.glob("chapters/*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        found[path.stem] = ["".join(c["source"]) for c in cells if c["cell_type"] == "code"]
    return found


def store(archive: zipfile.ZipFile) -> None:
    """What a user may have kept: a folder of results, and pickles with the answers they gave."""
    with tempfile.TemporaryDirectory() as folder:
        for paper in papers.PAPERS:
            papers.reproduce(paper, folder, runs=3, replicates=2)
        for path in sorted(Path(folder).glob("[!.]*")):
            archive.write(path, f"results/{path.name}")
    model = ev.models.Student(3, shift=1)
    objects: dict[str, Any] = {
        rule: ev.fit(model.sample(200, rng=1), select=rule, rng=1) for rule in RULES
    }
    objects["study"] = ev.simulate(model, 20, {"H": ev.hill}, runs=5, replicates=2, seed=1)
    objects["summary"] = objects["auto"].summary()
    answers = {name: interface.answers(each) for name, each in objects.items()}
    archive.writestr("objects.pickle", pickle.dumps((objects, answers)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", ev.EvtWarning)
    target = Path(sys.argv[1])
    target.mkdir(parents=True)
    code = notebooks()
    for name, content in [("interface", interface.describe(code)), ("notebooks", code)]:
        (target / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n", "utf-8")
    with zipfile.ZipFile(target / "stored.zip", "w", zipfile.ZIP_DEFLATED) as stored:
        store(stored)
