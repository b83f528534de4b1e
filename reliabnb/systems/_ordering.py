"""Orders in which a decision diagram may ask about its variables."""

from collections.abc import Iterator, Mapping

from reliabnb.systems._logic import Gate, post_order


def variable_orders(gates: Mapping[int, Gate], root: int) -> Iterator[list[int]]:
    """Depth-first, so that variables which meet in a gate stay close."""
    walk = post_order(root, lambda node: gates[node].inputs if node in gates else ())
    yield [node for node in walk if node not in gates]
