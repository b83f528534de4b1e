"""The order in which to sweep a network, keeping few buses half-finished at any time."""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Neighbours = Mapping[Any, Mapping[Any, Any]]


class Step(NamedTuple):
    """One move of the sweep, on numbered slots that the buses take in turn.

    `action` is "enter" (a bus), "target", "feed" (a source), "link" (both ways), "arc" (one way)
    or "leave". `can_fail` says that the step takes the gate's next input.
    """

    action: str
    slot: int
    other: int = 0
    can_fail: bool = False


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    width: int

    def settled(self, failed: Iterable[bool | None]) -> "Plan":
        """The plan once each input is known to have failed (True) or to work (False), or is not."""
        known, steps = iter(failed), []
        for step in self.steps:
            has_failed = next(known) if step.can_fail else False
            if has_failed is None:
                steps.append(step)
            elif not has_failed:
                steps.append(step._replace(can_fail=False))
        return Plan(tuple(steps), self.width)


def plan_sweep(
    branches: Sequence[tuple[Hashable, Hashable, Any, bool]],
    sources: Mapping[Any, Any],
    buses: Mapping[Any, Any],
    target: Hashable,
) -> tuple[Plan, list[Any]]:
    """The plan, and what can fail at its steps. A branch is (from, to, item or None, one way)."""
    between: dict[Any, dict[Any, list[Any]]] = {target: {}}
    for branch in branches:
        start, end, *_ = branch
        if start != end:
            between.setdefault(start, {}).setdefault(end, []).append(branch)
            between.setdefault(end, {}).setdefault(start, []).append(branch)
    _prune_spurs(between, keep={target, *sources})
    _, order = min(_orders(between, target), key=lambda scored: scored[0])

    steps, items = [], []

    def add(action: str, slot: int, other: int = 0, item: Any = None) -> None:
        steps.append(Step(action, slot, other, item is not None))
        if item is not None:
            items.append(item)

    slots: dict[Any, int] = {}
    waiting = {bus: len(between[bus]) for bus in order}
    width = 0
    for bus in order:
        slots[bus] = min(set(range(len(slots) + 1)) - set(slots.values()))
        width = max(width, len(slots))
        add("target" if bus == target else "enter", slots[bus], item=buses.get(bus))
        if bus in sources:
            add("feed", slots[bus], item=sources[bus])
        for earlier in sorted(filter(slots.__contains__, between[bus]), key=waiting.__getitem__):
            for start, end, item, one_way in between[bus][earlier]:
                add("arc" if one_way else "link", slots[start], slots[end], item)
            waiting[bus] -= 1
            waiting[earlier] -= 1
            if not waiting[earlier]:
                add("leave", slots.pop(earlier))
        if not waiting[bus]:
            add("leave", slots.pop(bus))
    return Plan(tuple(steps), width), items


def _prune_spurs(between: dict[Any, dict[Any, Any]], keep: set[Any]) -> None:
    """A dead end with no source on it carries nothing to the target."""
    queue = list(between)
    while queue:
        bus = queue.pop()
        if bus in between and bus not in keep and len(between[bus]) <= 1:
            for neighbour in between.pop(bus):
                del between[neighbour][bus]
                queue.append(neighbour)


def _orders(between: Neighbours, target: Hashable) -> Iterator[tuple[int, list[Any]]]:
    """Greedy orders of the target's island from a few starts, each with an estimate of its cost."""
    island = _breadth_first(between, target)
    far_end = _breadth_first(between, island[-1])[-1]
    starts = [island[-1], far_end, target]
    if len(island) < 2000:
        starts += island[:: max(1, len(island) // 4)]
    for start in dict.fromkeys(starts):
        for newest_first in (False, True):
            yield _greedy(between, start, newest_first)


def _breadth_first(between: Neighbours, start: Hashable) -> list[Any]:
    seen, queue = {start: None}, deque([start])
    while queue:
        new = [bus for bus in between[queue.popleft()] if bus not in seen]
        seen.update(dict.fromkeys(new))
        queue.extend(new)
    return list(seen)


def _greedy(between: Neighbours, start: Hashable, newest_first: bool) -> tuple[int, list[Any]]:
    """Always take next the bus that leaves the fewest buses with branches still to do."""
    waiting: dict[Any, int] = {}
    candidates = {start: None}
    cost = width = 0

    def growth(bus: Any) -> int:
        done = [waiting[other] for other in between[bus] if other in waiting]
        finished = done.count(1)  # neighbours that wait for this bus alone
        if len(done) < len(between[bus]):
            return 1 - finished
        return -finished

    while candidates:
        bus = min(reversed(candidates) if newest_first else candidates, key=growth)
        width += growth(bus)
        cost += 3**width
        del candidates[bus]
        waiting[bus] = 0
        for other in between[bus]:
            if other in waiting:
                waiting[other] -= 1
            else:
                waiting[bus] += 1
                candidates.setdefault(other)
    return cost, list(waiting)
