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
    """Works only while every block works.

    Parameters
    ----------
    *blocks : Component or System
        One or more. A component that appears twice counts once.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For independent blocks, R = Π R_i.

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.series(a, b).availability(), 6)  # 0.9 × 0.9
    0.81
    """
    return System("or", _parts(blocks, "series"), name)


def parallel(*blocks: Part, name: str = "") -> System:
    """Works while any block works.

    Parameters
    ----------
    *blocks : Component or System
        One or more. A component that appears twice counts once.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For independent blocks, R = 1 - Π (1 - R_i).

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.parallel(a, b).availability(), 6)  # 1 - 0.1 × 0.1
    0.99
    """
    return System("and", _parts(blocks, "parallel"), name)


def k_of_n(k: int, *blocks: Part, name: str = "") -> System:
    """Works while at least `k` of the blocks work.

    Parameters
    ----------
    k : int
        How many must work, from 1 to the number of blocks.
    *blocks : Component or System
        One or more. A component that appears twice counts once.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For n like blocks, R = Σ C(n, j) p^j (1 - p)^(n - j), over j from k to n.

    Examples
    --------
    >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
    >>> round(rn.k_of_n(2, a, b, c).availability(), 6)  # 0.9³ + 3 × 0.9² × 0.1
    0.972
    """
    parts = _parts(blocks, "k_of_n")
    return System("vote", parts, name, len(parts) - _threshold(k, parts) + 1)


def from_paths(paths: Iterable[Iterable[Part]], *, name: str = "") -> System:
    """Works while every component of at least one path works. The paths may share components.

    Parameters
    ----------
    paths : list of lists of Component or System
        The routes from supply to load. They need not be minimal.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        The paths in parallel, with a shared component counted once.

    Examples
    --------
    >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
    >>> round(rn.from_paths([[a, b], [a, c]]).availability(), 6)  # 0.9 × (1 - 0.1²)
    0.891
    """
    return System("and", _parts(map(_route, paths), "from_paths"), name)


def or_gate(*events: Part, name: str = "") -> System:
    """Fails when any input has failed.

    Parameters
    ----------
    *events : Component or System
        One or more basic events or other gates.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For independent inputs, Q = 1 - Π (1 - q_i).

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.or_gate(a, b).unavailability(), 6)  # 1 - 0.9 × 0.9
    0.19
    """
    return System("or", _parts(events, "or_gate"), name)


def and_gate(*events: Part, name: str = "") -> System:
    """Fails when every input has failed.

    Parameters
    ----------
    *events : Component or System
        One or more basic events or other gates.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For independent inputs, Q = Π q_i.

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.and_gate(a, b).unavailability(), 6)
    0.01
    """
    return System("and", _parts(events, "and_gate"), name)


def vote_gate(k: int, *events: Part, name: str = "") -> System:
    """Fails when at least `k` inputs have failed.

    Parameters
    ----------
    k : int
        How many must fail, from 1 to the number of inputs.
    *events : Component or System
        One or more basic events or other gates.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For n like inputs, Q = Σ C(n, j) q^j (1 - q)^(n - j), over j from k to n.

    Examples
    --------
    >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
    >>> round(rn.vote_gate(2, a, b, c).unavailability(), 6)  # 0.1³ + 3 × 0.1² × 0.9
    0.028
    """
    parts = _parts(events, "vote_gate")
    return System("vote", parts, name, _threshold(k, parts))


def not_gate(event: Part, *, name: str = "") -> System:
    """Occurs when its input has not. A system that holds one is not coherent.

    Parameters
    ----------
    event : Component or System
        The input.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        Q = 1 - q.

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.and_gate(a, rn.not_gate(b)).unavailability(), 6)  # A is out and B is not
    0.09
    """
    return System("not", _parts([event], "not_gate"), name)


def xor_gate(*events: Part, name: str = "") -> System:
    """Occurs when an odd number of its inputs have. A system that holds one is not coherent.

    Parameters
    ----------
    *events : Component or System
        One or more basic events or other gates.
    name : str, optional
        A label for displays.

    Returns
    -------
    System
        For two independent inputs, Q = q_1 (1 - q_2) + q_2 (1 - q_1).

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> round(rn.xor_gate(a, b).unavailability(), 6)
    0.18
    """
    return System("xor", _parts(events, "xor_gate"), name)


def _route(path: Iterable[Part] | Part) -> Part:
    if isinstance(path, Iterable):
        return series(*path)
    return path


def _parts(items: Iterable[Any], where: str) -> tuple[Part, ...]:
    parts = tuple(items)
    if not parts:
        raise InputError(f"{where} needs at least one component.")
    for part in parts:
        if not isinstance(part, Part):
            message = f"{where} takes components and systems, not {part!r:.60}."
            if isinstance(part, list | tuple):
                message += " Unpack a list with *."
            raise InputError(message)
    return parts


def _threshold(k: int, parts: tuple[Part, ...]) -> int:
    if checks.whole(k, "k", 1) > len(parts):
        raise InputError(f"k is {k}, but there are only {len(parts)} inputs.")
    return int(k)
