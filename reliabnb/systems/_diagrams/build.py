"""From the gates of one module to its decision diagram."""

import operator
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial, reduce
from typing import Any

from reliabnb.systems._diagrams import native
from reliabnb.systems._diagrams.diagram import Diagram
from reliabnb.systems._diagrams.frontier import network_diagram
from reliabnb.systems._diagrams.logic import Gate
from reliabnb.systems._diagrams.ordering import variable_orders

_OPERATORS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
_MOST_IN_TURN = 64
_FIRST_ALLOWANCE = 700_000
# Each round's allowance of nodes, and how many orders go on from it.
_ROUNDS = ((_FIRST_ALLOWANCE, 2), (3_000_000, 2), (2**31, 0))


def build(gates: Mapping[int, Gate], root: int, max_nodes: int) -> Diagram:
    """`gates` lists inputs before the gates that use them; whatever it lacks is a variable."""
    top = gates[root]
    if len(gates) == 1 and len(set(top.inputs)) == len(top.inputs):
        if top.kind == "network":
            return network_diagram(top.detail, top.inputs, max_nodes)
        if top.kind in ("and", "or"):
            return Diagram.chain(top.kind, list(top.inputs))
    # Orders get a small allowance each. Those that got furthest then get a larger one.
    orders: Iterable[list[int]] = variable_orders(gates, root)
    for allowance, kept in _ROUNDS:
        limit, progress = min(allowance, max_nodes), []
        for order in orders:
            attempt = partial(_attempt, gates, order, limit, max_nodes)
            outcome = native.guarded(attempt, len(order), max_nodes)
            if isinstance(outcome, Diagram):
                return outcome
            progress.append((outcome, order))
        if limit == max_nodes:
            break
        orders = [order for _, order in sorted(progress, key=lambda tried: -tried[0])[:kept]]
    raise native.too_large(max_nodes)


def _attempt(
    gates: Mapping[int, Gate], order: list[int], limit: int, max_nodes: int
) -> Diagram | int:
    """The diagram, or else the number of gates that were built within `limit` nodes."""
    wires = sum(len(gate.inputs) for gate in gates.values())
    cache_bits = wires.bit_length() + 8
    if limit > _FIRST_ALLOWANCE:
        cache_bits += 3
    manager = native.new_manager(len(order), limit, min(cache_bits, 21))
    last_chance = limit == max_nodes  # then dead nodes are freed, and a gate is tried again
    tries = 2 if last_chance else 1
    built = {node: manager.var(i) for i, node in enumerate(order)}
    last_use = {child: node for node, gate in gates.items() for child in gate.inputs}
    for done, (node, gate) in enumerate(gates.items()):
        inputs = [built[child] for child in gate.inputs]
        for _ in range(tries):
            with suppress(MemoryError):
                built[node] = _apply(manager, gate, inputs, max_nodes)
                break
            manager.gc()
        else:
            return done
        if last_chance:
            for child in set(gate.inputs):
                if last_use[child] == node:
                    del built[child]
    return native.to_arrays(built[node], order)


def _apply(manager: Any, gate: Gate, inputs: list[Any], max_nodes: int) -> Any:
    if gate.kind == "not":
        return ~inputs[0]
    if gate.kind == "network":
        diagram = network_diagram(gate.detail, range(len(inputs)), max_nodes)
        made = [manager.false(), manager.true()]
        for variable, nodes in diagram.levels():
            pairs = zip(diagram.high[nodes].tolist(), diagram.low[nodes].tolist(), strict=True)
            made += [inputs[variable].ite(made[high], made[low]) for high, low in pairs]
        return made[diagram.root]
    # Starting at the bottom of the order, each input is laid on top of what is already built.
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    if gate.kind != "vote":
        while len(inputs) > _MOST_IN_TURN:  # in pairs, or the work could grow as the square
            inputs = [
                reduce(_OPERATORS[gate.kind], inputs[i : i + 2]) for i in range(0, len(inputs), 2)
            ]
        return reduce(_OPERATORS[gate.kind], inputs)
    # At least j have failed if this input has and j - 1 of those before it, or else j of those.
    k = gate.detail
    at_least = [manager.true()] + [manager.false()] * k
    for seen, function in enumerate(inputs, start=1):
        for j in range(min(k, seen), max(0, k - (len(inputs) - seen) - 1), -1):
            at_least[j] = function.ite(at_least[j - 1], at_least[j])
    return at_least[k]
