"""Ways to put components together: blocks say when a system works, gates when it fails.

The two are mirror images. Blocks in series fail like an OR gate, blocks in parallel like an AND
gate, and "k of n must work" like "n - k + 1 of n must fail".
"""

from collections.abc import Iterable
from typing import Any

from reliabnb._common import checks
from reliabnb.component import Component
from reliabnb.errors import InputError
from reliabnb.systems.system import System

Part = Component | System

NEVER_FAILS = System("or", ())
ALWAYS_FAILED = System("and", ())


def series(*blocks: Part, name: str = "") -> System:
    """Works only while every block works."""
    return System("or", _parts(blocks, "series"), name)


def parallel(*blocks: Part, name: str = "") -> System:
    """Works while any block works."""
    return System("and", _parts(blocks, "parallel"), name)


def k_of_n(k: int, *blocks: Part, name: str = "") -> System:
    """Works while at least `k` of the blocks work."""
    parts = _parts(blocks, "k_of_n")
    return System("vote", parts, name, len(parts) - _threshold(k, parts) + 1)


def from_paths(paths: Iterable[Iterable[Part]], *, name: str = "") -> System:
    """Works while every component of at least one path works. The paths may share components."""
    routes = [series(*path) if isinstance(path, Iterable) else path for path in paths]
    return System("and", _parts(routes, "from_paths"), name)


def or_gate(*events: Part, name: str = "") -> System:
    """Fails when any input has failed."""
    return System("or", _parts(events, "or_gate"), name)


def and_gate(*events: Part, name: str = "") -> System:
    """Fails when every input has failed."""
    return System("and", _parts(events, "and_gate"), name)


def vote_gate(k: int, *events: Part, name: str = "") -> System:
    """Fails when at least `k` inputs have failed."""
    parts = _parts(events, "vote_gate")
    return System("vote", parts, name, _threshold(k, parts))


def not_gate(event: Part, *, name: str = "") -> System:
    """Occurs when its input has not. A system that holds one is not coherent."""
    return System("not", _parts([event], "not_gate"), name)


def xor_gate(*events: Part, name: str = "") -> System:
    """Occurs when an odd number of its inputs have. A system that holds one is not coherent."""
    return System("xor", _parts(events, "xor_gate"), name)


def _parts(items: Iterable[Any], where: str) -> tuple[Part, ...]:
    parts = tuple(items)
    if not parts:
        raise InputError(f"{where} needs at least one component.")
    for part in parts:
        if not isinstance(part, Part):
            hint = " Unpack a list with *." if isinstance(part, list | tuple) else ""
            raise InputError(f"{where} takes components and systems, not {part!r:.60}.{hint}")
    return parts


def _threshold(k: int, parts: tuple[Part, ...]) -> int:
    if checks.whole(k, "k", 1) > len(parts):
        raise InputError(f"k is {k}, but there are only {len(parts)} inputs.")
    return int(k)
