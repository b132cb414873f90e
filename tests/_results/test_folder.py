import json
import subprocess
import sys
import warnings

import pandas as pd
import pytest

import evtcore as ev
from evtcore import papers
from evtcore._results import folder as _folder
from evtcore.cli import main

PAPER = "port-mp"
TABLES = [f"{PAPER}-optimal.csv", f"{PAPER}-paths.csv", f"{PAPER}.csv"]
# The command, which also says when it starts to wait for the lock.
SAYS_WHEN_IT_BLOCKS = """
import sys
from filelock import FileLock
from evtcore.cli import main

def say_and_acquire(lock, *, blocking=True):
    if blocking:
        print("blocked", file=sys.stderr, flush=True)
    return acquire(lock, blocking=blocking)

acquire, FileLock.acquire = FileLock.acquire, say_and_acquire
sys.exit(main())
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob(f"{PAPER}*.*")}


def kept(folder):
    return [contents(each) for each in sorted(folder.glob("kept/*"))]


def publish(folder, runs, replicates, seed=1, form=1):
    record = {"format": form, "seed": seed, "runs": runs, "replicates": replicates}
    tables = {name: f"{name} {record}".encode() for name in TABLES}
    with warnings.catch_warnings(record=True, action="always") as caught:
        _folder.publish(folder, PAPER, TABLES, tables, record, simulated=True)
    return [str(each.message) for each in caught]


def test_a_trial_does_not_destroy_the_full_size_results(tmp_path, capsys):
    full = contents(ev.datasets.data_path("results"))
    for name, content in full.items():
        (tmp_path / name).write_bytes(content)
    trial = ["--runs", "3", "--replicates", "2", "--workers", "1", "--out", str(tmp_path)]
    assert main(["reproduce", PAPER, *trial]) == 0
    assert papers.settings(PAPER, folder=tmp_path)["runs"] == 3
    assert kept(tmp_path) == [full]
    (folder,) = tmp_path.glob("kept/port-mp-100x50-seed1-*")
    assert f"now in {folder}\n" in capsys.readouterr().err
    pd.testing.assert_frame_equal(papers.load(PAPER, folder=folder), papers.load(PAPER))


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ((100, 10), (100, 10), False),
        ((100, 10), (101, 10), False),
        ((100, 10), (100, 11, 2), False),
        ((100, 10), (99, 10), True),
        ((100, 10), (100, 9), True),
        ((100, 10), (10, 200), True),
        ((100, 10), (100, 10, 2), True),
        ((1, 1, 1, 2), (100, 10), True),
    ],
)
def test_only_the_same_run_or_a_larger_one_replaces_results(tmp_path, old, new, is_kept):
    assert publish(tmp_path, *old) == []
    before = contents(tmp_path)
    assert len(publish(tmp_path, *new)) == is_kept
    assert kept(tmp_path) == [before] * is_kept
    assert json.loads((tmp_path / f"{PAPER}.json").read_text())["runs"] == new[0]


def test_a_rerun_that_gives_other_tables_keeps_the_old_ones(tmp_path):
    publish(tmp_path, 100, 10)
    (tmp_path / f"{PAPER}.csv").write_bytes(b"from other code")
    before = contents(tmp_path)
    assert len(publish(tmp_path, 100, 10)) == 1
    assert kept(tmp_path) == [before]


@pytest.mark.parametrize("record", [None, b"", b"[]", b'{"runs": "many"}', b"\xff\xfe\x00"])
def test_results_of_unknown_cost_are_kept(tmp_path, record):
    publish(tmp_path, 1, 1)
    path = tmp_path / f"{PAPER}.json"
    path.unlink() if record is None else path.write_bytes(record)
    before = contents(tmp_path)
    publish(tmp_path, 100, 10)
    assert kept(tmp_path) == [before]


def test_kept_results_do_not_replace_one_another(tmp_path):
    expected = []
    for edition in (b"first", b"second"):
        publish(tmp_path, 100, 10)
        (tmp_path / f"{PAPER}.csv").write_bytes(edition)
        expected.append(contents(tmp_path))
        publish(tmp_path, 3, 2)
    assert kept(tmp_path) in (expected, expected[::-1])


@pytest.mark.parametrize("writes", range(8))
def test_a_failure_at_any_write_loses_nothing(tmp_path, monkeypatch, writes):
    publish(tmp_path, 100, 10)
    before, left, write = contents(tmp_path), iter(range(writes)), _folder.write_atomically

    def until_the_disk_is_full(path, content):
        if next(left, None) is None:
            raise OSError("no space left")
        write(path, content)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="no space"):
        patch.setattr(_folder, "write_atomically", until_the_disk_is_full)
        publish(tmp_path, 3, 2)
    assert before in [contents(tmp_path), *kept(tmp_path)]
    publish(tmp_path, 3, 2)
    assert before in kept(tmp_path)


def test_a_paper_that_simulates_nothing_has_no_cost_to_keep(tmp_path):
    papers.reproduce("port-mvrb", tmp_path, runs=5, seed=2)
    papers.reproduce("port-mvrb", tmp_path)
    assert not (tmp_path / "kept").exists()


def test_a_second_run_waits_for_the_first(tmp_path):
    command = [sys.executable, "-c", SAYS_WHEN_IT_BLOCKS, "reproduce", "port-mvrb", "--out"]
    with _folder.locked(tmp_path):
        second = subprocess.Popen([*command, tmp_path], stderr=subprocess.PIPE, text=True)
        assert "another run is writing" in second.stderr.readline()
        assert second.stderr.readline() == "blocked\n"
        assert [path.name for path in tmp_path.iterdir()] == [".lock"]
    with second:
        assert second.wait() == 0
    assert len(papers.load("port-mvrb", folder=tmp_path)) == 58


def test_the_lock_does_not_shut_out_other_users(tmp_path):
    with _folder.locked(tmp_path):
        assert (tmp_path / ".lock").stat().st_mode & 0o666 == 0o666
