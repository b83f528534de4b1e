"""From the gates of one module to its decision diagram."""

import operator
from collections.abc import Mapping
from functools import reduce
from typing import Any

from reliabnb.systems import _native
from reliabnb.systems._diagram import Diagram
from reliabnb.systems._frontier import network_diagram
from reliabnb.systems._logic import Gate
from reliabnb.systems._ordering import variable_orders

_OPERATORS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def build(gates: Mapping[int, Gate], root: int, max_nodes: int) -> Diagram:
    """`gates` lists inputs before the gates that use them; whatever it lacks is a variable."""
    top = gates[root]
    if len(gates) == 1 and len(set(top.inputs)) == len(top.inputs):
        if top.kind == "network":
            return network_diagram(top.detail, top.inputs, max_nodes)
        if top.kind in ("and", "or"):
            return Diagram.chain(top.kind, list(top.inputs))
    order = next(variable_orders(gates, root))

    def work() -> Diagram:
        manager = _native.new_manager(len(order), max_nodes, 16)
        built = {node: manager.var(i) for i, node in enumerate(order)}
        for node, gate in gates.items():
            built[node] = _apply(manager, gate, [built[n] for n in gate.inputs], max_nodes)
        return _native.to_arrays(built[root], order)

    return _native.guarded(work, len(order), max_nodes)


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
        return reduce(_OPERATORS[gate.kind], inputs)
    k = gate.detail
    at_least = [manager.true()] + [manager.false()] * k
    for seen, function in enumerate(inputs, start=1):
        for j in range(min(k, seen), max(0, k - (len(inputs) - seen) - 1), -1):
            at_least[j] = function.ite(at_least[j - 1], at_least[j])
    return at_least[k]
