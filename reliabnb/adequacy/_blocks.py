"""Random work cut into fixed blocks, so that the answer does not depend on who runs them.

Block k always draws from stream k of the seed, and results are always taken in order.
"""

import os
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from reliabnb._common import checks

T = TypeVar("T")


def chosen_seed(seed: int | None) -> int:
    """The caller's seed, or a fresh one that the result can report."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    return checks.whole(seed, "seed")


def _run(job: Callable[..., Any], seed: int, block: tuple[int, int]) -> Any:
    stream, count = block
    return job(np.random.default_rng([stream, seed]), count)


def in_blocks(
    job: Callable[[np.random.Generator, int], T],
    total: int,
    size: int,
    seed: int,
    executor: Executor | None,
) -> Generator[T, None, None]:
    """`job(rng, count)` for each block. Closing the generator cancels what has not started."""
    blocks = ((k, min(size, total - start)) for k, start in enumerate(range(0, total, size)))
    if executor is None:
        yield from (_run(job, seed, block) for block in blocks)
        return
    ahead = max(64, 2 * (os.cpu_count() or 1))
    pending: deque[Future[Any]] = deque()
    try:
        while True:
            pending.extend(
                executor.submit(_run, job, seed, b) for b in islice(blocks, ahead - len(pending))
            )
            if not pending:
                return
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
