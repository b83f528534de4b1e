"""Where the runs of a sweep go: this machine, or a Dask cluster."""

import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from reliabnb.errors import InputError
from reliabnb.running.stopping import Stop


@dataclass(frozen=True)
class Pool:
    executor: Executor
    stop: Stop  # for each run to watch, wherever it is

    def halt(self) -> None:
        """Drop the runs that are waiting, and stop those that are under way."""
        if isinstance(self.executor, ThreadPoolExecutor):
            self.executor.shutdown(wait=False, cancel_futures=True)
            self.stop.set()
            self.executor.shutdown()
        else:
            self.stop.set()  # Dask cannot cancel a task that has begun
            self.executor.shutdown(wait=False)


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[Pool]:
    """Threads are enough here, since each run has its own kernel process."""
    if scheduler is None:
        with ThreadPoolExecutor(jobs) as threads:
            yield Pool(threads, threading.Event())
        return
    try:
        from distributed import Client, Event
    except ImportError:
        raise InputError(
            '--scheduler needs the dask extra: pip install ".[dask]" in the project.'
        ) from None
    try:
        client = Client(scheduler, timeout="10s")
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield Pool(client.get_executor(pure=False), Event())
