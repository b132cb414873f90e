"""``evtcore reproduce`` on clusters that work, and on clusters that fail. All are on loopback."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor

import pytest
from distributed import LocalCluster

from evtcore.cli import main
from evtcore.simulation import _executors

SMALL = ["reproduce", "rho-comparison", "--runs", "3", "--replicates", "2", "--out"]
LOCAL = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
NO_LIMIT = 1e6  # seconds
# The command, on a clock that moves only when told. The scheduler may take any time to answer until
# the first warning. The command then pauses, until it reads how many seconds have passed.
ON_OUR_CLOCK = f"""
import sys
from evtcore.cli import main
from evtcore.simulation import _executors

def warn_and_pause(*arguments):
    warn(*arguments)
    now = float(input())
    _executors.warn, _executors.ANSWER, _executors.monotonic = warn, answer, lambda: now

warn, answer = _executors.warn, _executors.ANSWER
_executors.warn, _executors.monotonic = warn_and_pause, lambda: 0
_executors.CONNECT = _executors.ANSWER = {NO_LIMIT}
sys.exit(main())
"""


@contextlib.contextmanager
def started(*arguments, **options):
    with subprocess.Popen([sys.executable, *map(str, arguments)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def reproduce(out, address, *flags):
    arguments = [*SMALL, out, "--scheduler", address, *flags]
    return started("-c", ON_OUR_CLOCK, *arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE)


def go_on(run, *, after):
    """Let the paused command run to its end, ``after`` seconds later; give the lines it adds."""
    print(after, file=run.stdin, flush=True)
    lines = run.stderr.readlines()
    run.wait()
    return lines


@pytest.fixture
def no_limits(monkeypatch):
    monkeypatch.setattr(_executors, "CONNECT", NO_LIMIT)
    monkeypatch.setattr(_executors, "ANSWER", NO_LIMIT)


def idle_cluster():
    return LocalCluster(n_workers=0, processes=False, **LOCAL)


@pytest.fixture
def scheduler(tmp_path):
    """A scheduler with no workers in a process of its own, and its address."""
    file = tmp_path / "scheduler.json"
    flags = ["--host", "127.0.0.1", "--port", "0", "--dashboard-address", "127.0.0.1:0"]
    command = ["-m", "distributed.cli.dask_scheduler", *flags, "--scheduler-file", file]
    with started(*command, stderr=subprocess.DEVNULL) as process:
        while True:
            assert process.poll() is None
            with contextlib.suppress(FileNotFoundError, ValueError):
                address = json.loads(file.read_text())["address"]
                break
            time.sleep(0.1)
        yield process, address


def test_a_late_worker_is_waited_for_and_gives_the_numbers_of_one_process(tmp_path):
    with idle_cluster() as cluster, reproduce(tmp_path / "a", cluster.scheduler_address) as run:
        assert "has no workers; waiting up to 60 s" in run.stderr.readline()
        cluster.scale(1)
        lines = go_on(run, after=59)
        assert run.returncode == 0, lines
    assert main([*SMALL, str(tmp_path / "b"), "--workers", "1"]) == 0
    first, second = ((tmp_path / each / "rho-comparison-paths.csv").read_text() for each in "ab")
    assert first == second


def test_a_cluster_that_never_gets_a_worker_is_given_up(tmp_path, capsys, no_limits):
    with idle_cluster() as cluster:
        flags = ["--scheduler", cluster.scheduler_address, "--wait", "0"]
        assert main([*SMALL, str(tmp_path), *flags]) == 1
    assert "still has no workers after 0 s" in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("how", "seconds", "cause"),
    [
        ("SIGKILL", 0, "was lost"),
        ("SIGTERM", 0, "was lost"),
        ("SIGSTOP", 6, "still does not answer after 5 s"),
    ],
)
def test_a_lost_scheduler_is_one_line(scheduler, tmp_path, how, seconds, cause):
    process, address = scheduler
    with reproduce(tmp_path / "out", address, "--wait", "5") as run:
        assert "has no workers" in run.stderr.readline()
        process.send_signal(getattr(signal, how))
        if how == "SIGSTOP":
            os.waitpid(process.pid, os.WUNTRACED)
        (line,) = go_on(run, after=seconds)
    assert run.returncode == 1
    assert line.startswith(f"evtcore: error: the Dask scheduler at {address} ")
    assert cause in line
    assert "the same command resumes" in line


def test_an_address_where_nothing_listens(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_executors, "CONNECT", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = "{}:{}".format(*reserved.getsockname())
        assert main([*SMALL, str(tmp_path), "--scheduler", address]) == 1
    assert capsys.readouterr().err == f"evtcore: error: no Dask scheduler answers at {address}\n"


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
def test_failures_of_the_workers_are_told_from_those_of_a_task(no_limits):
    options = {"n_workers": 1, "scheduler_kwargs": {"allowed_failures": 0}, **LOCAL}
    with (
        LocalCluster(**options) as cluster,
        _executors.cluster(cluster.scheduler_address, NO_LIMIT) as executor,
    ):
        with pytest.raises(ValueError, match="invalid literal"):
            executor.submit(int, "a").result()
        with pytest.raises(BrokenExecutor, match="install this version"):
            executor.submit(__import__, "not_on_this_worker").result()
        with pytest.raises(BrokenExecutor, match="lost each worker"):
            executor.submit(os._exit, 1).result()


@pytest.mark.parametrize(
    ("platform", "asked", "expected"),
    [("win32", None, 61), ("win32", 100, 61), ("win32", 8, 8), ("linux", None, 128)],
)
def test_a_pool_stays_within_the_limit_of_windows(monkeypatch, platform, asked, expected):
    with monkeypatch.context() as patch:
        patch.delattr(os, "sched_getaffinity", raising=False)
        patch.setattr(os, "cpu_count", lambda: 128)
        patch.setattr(sys, "platform", platform)
        assert _executors.pool_size(asked) == expected
