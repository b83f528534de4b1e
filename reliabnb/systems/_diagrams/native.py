"""The bridge to OxiDD, which builds decision diagrams in compiled code."""

import os
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from reliabnb.errors import TooLargeError
from reliabnb.systems._diagrams.diagram import Diagram

T = TypeVar("T")

MAX_NODES = 10_000_000
_SHALLOW = 2_000  # variables that fit the smallest default stack
_STACK_VARIABLE = "OXIDD_STACK_SIZE"
_SETTING_STACK = threading.Lock()


def too_large(max_nodes: int) -> TooLargeError:
    return TooLargeError(
        f"This system's decision diagram passed the budget of {max_nodes:,} nodes. Solve its "
        "parts separately, or, with about 70 bytes of memory a node to spare, raise the budget: "
        f"system.with_max_nodes({2 * max_nodes:_})."
    )


def new_manager(variables: int, max_nodes: int, cache_bits: int, *, families: bool = False) -> Any:
    """A store of at most `max_nodes` nodes, for functions or for families of sets."""
    from oxidd.bdd import BDDManager
    from oxidd.zbdd import ZBDDManager

    spare = variables + 2  # families start with a node for each variable, and abort without room
    kind = ZBDDManager if families else BDDManager
    with _small_worker_stack():
        manager = kind(max_nodes + spare, 1 << cache_bits, 1)
    manager.add_vars(variables)
    return manager


@contextmanager
def _small_worker_stack() -> Iterator[None]:
    """A new manager's idle worker takes 1 GiB of address space, unless this variable says less.

    OxiDD has no other way to ask, so it is set while a manager is made, and no longer.
    """
    with _SETTING_STACK:
        users_own = _STACK_VARIABLE in os.environ
        os.environ.setdefault(_STACK_VARIABLE, str(64 * 2**20))
        try:
            yield
        finally:
            if not users_own:
                del os.environ[_STACK_VARIABLE]


def guarded(work: Callable[[], T], variables: int, max_nodes: int) -> T:
    """Run `work` on a stack deep enough for OxiDD, which recurses once a variable."""
    try:
        if variables <= _SHALLOW:
            return work()
        with ThreadPoolExecutor(1) as pool:
            usual = threading.stack_size((16 + variables // 1024) * 2**20)
            try:
                future = pool.submit(work)
            finally:
                threading.stack_size(usual)
            return future.result()
    except MemoryError:
        pass  # raised outside the handler, so that no traceback keeps the full store alive
    raise too_large(max_nodes)


def to_arrays(function: Any, variables: Sequence[int]) -> Diagram:
    """Copy a diagram out. Its DDDMP text lists nodes bottom up, and is quicker than walking it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(str(path), [function], ascii=True)
        with path.open("rb") as file:
            header = {
                words[0]: words[1:] for words in map(bytes.split, iter(file.readline, b".nodes\n"))
            }
            count = int(header[b".nnodes"][0])
            ends: list[int] = []
            while len(ends) < min(count, 2):
                position, name = file.tell(), file.readline().split()[1]
                if name.isdigit():
                    file.seek(position)
                    break
                ends.append(int(name in (b"T", b"B")))
            if count == len(ends):
                return Diagram.constant(bool(ends[0]))
            rows = np.loadtxt(
                file, np.int32, usecols=(1, 2, 3), max_rows=count - len(ends), ndmin=2
            )
    renumbered = np.concatenate([[0], ends, np.arange(2, len(rows) + 2)]).astype(np.int32)
    starts = np.flatnonzero(np.diff(rows[:, 0], prepend=-1))
    high, low = (
        np.concatenate([np.arange(2, dtype=np.int32), renumbered[rows[:, i]]]) for i in (1, 2)
    )
    used = [variables[int(header[b".ids"][i])] for i in rows[starts, 0]]
    return Diagram(used, [*(starts + 2).tolist(), len(low)], low, high, len(low) - 1)
