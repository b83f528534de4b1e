"""Where the runs of a sweep go: this machine, or a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from reliabnb.errors import InputError


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[Executor]:
    """Threads are enough here, since each run has its own kernel process."""
    if scheduler is None:
        pool = ThreadPoolExecutor(jobs)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the dask extra: pip install ".[dask]" in the project.'
        ) from None
    try:
        client = Client(scheduler, timeout="10s")
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
