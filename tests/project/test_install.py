"""The package as a user gets it: in an empty environment, far from the checkout."""

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import launch
import pandas as pd
import pytest

import evtcore as ev

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[2]
# The tests of one way to install share its environment, so one worker runs them in order.
WAYS = [pytest.param(way, marks=pytest.mark.xdist_group(way)) for way in ("wheel", "git")]
IMPORT = re.compile(r"^(?:import \S+(?: as \w+)?|from \S+ import (?:\([^)]*\)|.*))$", re.M)


def run(*command, cwd):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(folder, *requirements):
    run(sys.executable, "-m", "venv", "env", cwd=folder)
    run(folder / "env/bin/pip", "install", "--quiet", *requirements, cwd=folder)
    return folder / "env" / "bin"


@pytest.fixture(scope="module", params=WAYS)
def programs(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    if request.param == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", source, cwd=folder)
        requirement = next(folder.glob("*.whl"))
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
            run(*git, *step, cwd=source)
        requirement = f"git+{source.as_uri()}"
    found = environment(folder, requirement)
    shutil.rmtree(source)
    return found


def test_the_books_tools_are_left_out(programs, tmp_path):
    listed = json.loads(run(programs / "pip", "list", "--format=json", cwd=tmp_path))
    names = {package["name"].lower() for package in listed}
    assert "evtcore" in names
    assert not names & {"sphinx", "jupyter-book", "ipython", "dask", "pytest"}


def test_estimate(programs, tmp_path):
    x = ev.models.Frechet(0.5).sample(500, rng=1)
    pd.Series(x, name="paid").to_excel(tmp_path / "claims.xlsx", index=False)
    flags = ["claims.xlsx", "--json", "--plot", "tail.pdf"]
    printed = json.loads(run(programs / "evtcore", "estimate", *flags, cwd=tmp_path))
    assert printed["xi"] == pytest.approx(ev.fit(x).xi)
    assert (tmp_path / "tail.pdf").read_bytes().startswith(b"%PDF")


def test_reproduce(programs, tmp_path):
    run(programs / "evtcore", "reproduce", "port-mvrb", cwd=tmp_path)
    small = ["--runs", "10", "--replicates", "2", "--workers", "2"]
    run(programs / "evtcore", "reproduce", "port-mp", *small, cwd=tmp_path)
    assert (pd.read_csv(tmp_path / "results/port-mvrb.csv").status == "exact").sum() == 53
    assert len(pd.read_csv(tmp_path / "results/port-mp.csv")) == 100


def test_the_readmes_example(programs, tmp_path):
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    assert "value_at_risk(0.001)" in run(programs / "python", "-c", example, cwd=tmp_path)
    assert (tmp_path / "tail.png").read_bytes().startswith(b"\x89PNG")


def extras(text):
    return [name for name, (_, use) in launch.EXTRAS.items() if re.search(use, text)]


def test_notebooks_need_only_the_library_its_extras_and_jupyter(programs, tmp_path):
    texts = [source.read_text("utf-8") for source in ROOT.glob("chapters/**/text/*.md")]
    # Those that need no extra run before any is installed.
    for needed, group in itertools.groupby(sorted(texts, key=extras), extras):
        if needed:
            run(
                programs / "pip", "install", "--quiet", f"evtcore[{','.join(needed)}]", cwd=tmp_path
            )
        imports = [IMPORT.findall(text) for text in group]
        assert all(imports)
        run(programs / "python", "-c", "\n".join(itertools.chain(*imports)), cwd=tmp_path)
    run(programs / "pip", "install", "--target", "tools", "--quiet", "ipython", cwd=tmp_path)
    for name in (
        "own-data",
        "port-mop-var",
        "rainfall",
    ):  # between them they load every kind of data
        shutil.copy(ROOT / "chapters" / f"{name}.ipynb", tmp_path / "tools")
        cells = json.loads((tmp_path / "tools" / f"{name}.ipynb").read_text("utf-8"))["cells"]
        code = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code")
        assert run(programs / "python", "-c", code, cwd=tmp_path / "tools")


def test_the_citation_file_is_valid(tmp_path):
    validator = (
        environment(tmp_path, "cffconvert==2.0.0") / "cffconvert"
    )  # its pins clash with ours
    assert "are valid" in run(validator, "--validate", cwd=ROOT)
