"""Orders in which a decision diagram may ask about its variables.

The order can change a diagram's size a thousandfold, and no rule is best for every tree. All of
these walk the gates depth first, so that variables which meet in a gate stay close. They differ
in which of a gate's inputs they take next.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from reliabnb.systems._diagrams.logic import Gate
from reliabnb.systems.walking import post_order

_MOST_SUPPORT_BITS = 400_000_000
_MOST_RANKED_AFRESH = 150


def variable_orders(gates: Mapping[int, Gate], root: int) -> Iterator[list[int]]:
    """The most promising first. `gates` lists inputs before the gates that use them."""
    uses = Counter(node for gate in gates.values() for node in gate.inputs)
    if len(gates) * len(uses) < _MOST_SUPPORT_BITS:
        yield _familiar_first(gates, root)
    leaves: dict[int, float] = {}
    for node, gate in gates.items():
        leaves[node] = sum(leaves.get(child, 1.0) for child in gate.inputs)
    yield _ranked(gates, root, lambda node: leaves.get(node, 1))
    yield _ranked(gates, root, lambda node: (-uses[node], -leaves.get(node, 1)))
    yield _ranked(gates, root, lambda node: 0)


def _ranked(gates: Mapping[int, Gate], root: int, rank: Callable[[int], Any]) -> list[int]:
    def inputs(node: int) -> Any:
        if node not in gates:
            return ()
        gate = gates[node]
        if gate.kind == "network":
            return gate.inputs  # already in the order of its sweep
        return sorted(gate.inputs, key=rank)

    return [node for node in post_order(root, inputs) if node not in gates]


def _familiar_first(gates: Mapping[int, Gate], root: int) -> list[int]:
    """Take next the input with the smallest share of variables not yet placed, then the smallest."""
    support: dict[int, int] = {}  # the set of variables below each node, as the bits of a number
    for node, gate in gates.items():
        bits = 0
        for child in gate.inputs:
            bits |= support.setdefault(child, 1 << len(support))
        support[node] = bits
    order, unplaced = [], support[root]

    def novelty(node: int) -> tuple[float, int]:
        size = support[node].bit_count()
        return (support[node] & unplaced).bit_count() / size, size

    def inputs(node: int) -> Iterator[int]:  # lazy, so that each choice sees what is placed by then
        if node not in gates:
            return
        waiting = list(gates[node].inputs)
        if gates[node].kind == "network":
            yield from waiting  # already in the order of its sweep
        elif len(waiting) > _MOST_RANKED_AFRESH:
            yield from sorted(waiting, key=novelty)
        else:
            while waiting := [child for child in waiting if support[child] & unplaced]:
                yield min(waiting, key=novelty)

    for node in post_order(root, inputs):
        if node not in gates:
            order.append(node)
            unplaced &= ~support[node]
    return order
