"""Where the tasks of a simulation run: in local processes, or on a Dask cluster."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from time import monotonic
from typing import Any

from evtcore._checks import EvtWarning, warn

WINDOWS_MAX_WORKERS = 61  # the most that ProcessPoolExecutor accepts there
CONNECT, ANSWER = 10.0, 2.0  # seconds that a scheduler has to accept us, and to answer a call
POLL = 1.0  # seconds between two looks at a cluster that has not finished a task


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def pool_size(workers: int | None) -> int:
    """As many as were asked for, or one for each core, within what the system allows."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = workers or cores or 1
    return min(count, WINDOWS_MAX_WORKERS) if sys.platform == "win32" else count


@contextlib.contextmanager
def processes(workers: int | None, start: str | None = "spawn") -> Iterator[Executor | None]:
    """A pool of processes; None if this one is enough. With no ``start`` method, the system's."""
    if (count := pool_size(workers)) == 1:
        yield None
        return
    with ProcessPoolExecutor(count, multiprocessing.get_context(start), _follow_parent) as pool:
        yield pool


class _Cluster(Executor):
    """Dask's own executor would wait for ever for a worker, or for a scheduler that is frozen."""

    def __init__(self, client: Any, address: str, patience: float) -> None:
        self._client, self._address, self._patience = client, address, patience

    def _broken(self, cause: str) -> BrokenExecutor:
        return BrokenExecutor(f"the Dask scheduler at {self._address} {cause}")

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Name the failures that come from the cluster, and let those of a task through."""
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise self._broken("lost each worker that tried a task; check their memory") from None
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._broken("was lost") from None
            for cause in (error, error.__cause__, error.__context__):
                if isinstance(cause, ImportError) or "deserialization" in str(cause):
                    raise self._broken(
                        "or a worker cannot load the task; install this version of evtcore on each"
                    ) from None
            raise

    def _trouble(self) -> str | None:
        try:
            workers = self._client.sync(self._client.scheduler.ncores, callback_timeout=ANSWER)
        except OSError:  # which a time-out is, too
            return "does not answer"
        return None if workers else "has no workers"

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        with self._explained():
            return _Task(self, self._client.submit(function, *args, pure=False, **kwargs))

    def wait_for(self, future: Any) -> Any:
        """The task's result, unless the cluster stays unable to work for too long."""
        deadline = None
        while True:
            with self._explained():
                with contextlib.suppress(TimeoutError):
                    return future.result(timeout=POLL)
                trouble = self._trouble()
            if trouble is None:
                deadline = None
            elif deadline is None:
                deadline = monotonic() + self._patience
                waiting = f"{trouble}; waiting up to {self._patience:g} s (see --wait)"
                warn(str(self._broken(waiting)), EvtWarning)
            elif monotonic() > deadline:
                raise self._broken(f"still {trouble} after {self._patience:g} s")


class _Task:
    """As much of a Future as the engine uses."""

    def __init__(self, cluster: _Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def result(self) -> Any:
        return self._cluster.wait_for(self._future)

    def cancel(self) -> None:
        self._future.release()  # unlike its cancel, this needs no answer from the scheduler


@contextlib.contextmanager
def cluster(address: str, patience: float) -> Iterator[Executor]:
    """A Dask cluster, which may be without workers or silent for ``patience`` seconds on end."""
    try:
        from distributed import Client, comm
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install distributed") from None
    try:
        comm.get_address_host_port(address)
    except ValueError as error:
        raise ValueError(f"--scheduler takes an address like tcp://HOST:PORT ({error})") from None
    with contextlib.ExitStack() as stack:
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()  # Dask logs a traceback for each failure that we report in a line
        try:
            client = Client(address, timeout=CONNECT, set_as_default=False)
        except OSError:
            raise ConnectionError(f"no Dask scheduler answers at {address}") from None
        try:
            yield _Cluster(client, address, patience)
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=ANSWER)
