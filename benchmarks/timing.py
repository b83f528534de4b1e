"""Timing, and the rows of the table."""

import math
import time
from collections.abc import Callable
from typing import Any


def race(
    *works: Callable[[], Any], repeats: int = 5, budget_seconds: float = 15
) -> list[tuple[float, Any]]:
    """For each work, its shortest time and its result. They take turns, so all run equally often."""
    shortest, results = [math.inf] * len(works), [None] * len(works)
    deadline = time.perf_counter() + budget_seconds
    for _ in range(repeats):
        for i, work in enumerate(works):
            started = time.perf_counter()
            results[i] = work()
            shortest[i] = min(shortest[i], time.perf_counter() - started)
        if time.perf_counter() > deadline:
            break
    return list(zip(shortest, results, strict=True))


def agree(ours: float, theirs: float, relative: float = 1e-9, absolute: float = 0) -> None:
    if not math.isclose(ours, theirs, rel_tol=relative, abs_tol=absolute):
        raise SystemExit(f"The answers differ: {ours} against {theirs}.")


def shown(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{1000 * seconds:.3g} ms"


def row(work: str, peer: str, ours: float, theirs: float) -> None:
    print(
        f"| {work} | {peer} | {shown(ours)} | {shown(theirs)} | {theirs / ours:.3g} |", flush=True
    )


def alone(work: str, figure: str) -> None:
    """A row for which there is no peer."""
    print(f"| {work} | | {figure} | | |", flush=True)
