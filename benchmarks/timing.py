"""Timing, and the rows of the table."""

import math
import time
from collections.abc import Callable
from typing import Any


def best(work: Callable[[], Any], repeats: int = 5, budget_seconds: float = 6) -> tuple[float, Any]:
    """The shortest of several runs, and the result."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < budget_seconds:
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def agree(ours: float, theirs: float, relative: float = 1e-9, absolute: float = 0) -> None:
    if not math.isclose(ours, theirs, rel_tol=relative, abs_tol=absolute):
        raise SystemExit(f"The answers differ: {ours} against {theirs}.")


def row(work: str, peer: str, ours: float, theirs: float, target: float | None = None) -> None:
    def shown(seconds: float) -> str:
        return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"

    verdict = f"{target:.2g}: {'met' if theirs / ours >= target else 'MISSED'}" if target else ""
    print(
        f"| {work} | {peer} | {shown(ours)} | {shown(theirs)} | {theirs / ours:.3g} | {verdict} |",
        flush=True,
    )
