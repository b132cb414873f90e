"""Numba's cache, tried on a copy of the package in new processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import evtcore

# The first of the solver's sums is the mean of ln(1 + alpha w), and so t if every w is 1.
PROBE = """
import numpy as np
from evtcore._compiled.grimshaw import _sums
print(round(_sums(np.ones(3), np.ones(3), 2.0)[0], 9), sum(_sums.stats.cache_hits.values()))
"""


@pytest.fixture
def kernels(tmp_path):
    source = Path(evtcore.__file__).parent
    shutil.copytree(source, tmp_path / "evtcore", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "evtcore" / "_compiled"


def probe(kernels, **variables):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    command = [sys.executable, "-c", PROBE]
    return subprocess.check_output(
        command, cwd=kernels.parents[1], env=kept | variables, text=True
    ).split()


def test_a_cached_kernel_follows_a_change_in_another_file(kernels):
    assert probe(kernels) == ["2.0", "0"]
    assert probe(kernels) == ["2.0", "1"]
    series = kernels / "series.py"
    series.write_text(series.read_text().replace("return n * LN2_HEAD", "return 1 + n * LN2_HEAD"))
    assert probe(kernels) == ["3.0", "0"]


def test_kernels_run_where_no_cache_can_be_written(kernels):
    blocked = kernels / "__pycache__"
    blocked.touch()  # a file in place of each folder stops root too, which permissions do not
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    assert probe(kernels, **homes) == ["2.0", "0"]
    assert not list(kernels.parents[1].rglob("*.nbi"))
