"""A system's logic in gates that every tool reads: no networks, and no input twice in a gate."""

from functools import reduce

from reliabnb.component import Component
from reliabnb.systems._diagrams.diagram import FAILED, WORKS
from reliabnb.systems._diagrams.frontier import network_diagram
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part
from reliabnb.systems.system import System
from reliabnb.systems.walking import inputs_of, post_order

_MOST_NETWORK_NODES = 200_000


def plain_gates(system: System) -> Part:
    made: dict[Part, Part] = {}
    components = system.components
    for item in post_order(system, inputs_of):
        if isinstance(item, Component):
            made[item] = components[item.name]
        elif item.gate == "network":
            made[item] = _network(item, [made[part] for part in item.inputs])
        else:
            made[item] = _gate(item, [made[part] for part in item.inputs])
    return made[system]


def _network(network: System, inputs: list[Part]) -> System:
    """Each node of its decision diagram is: the low branch, or this input and the high branch."""
    diagram = network_diagram(network._detail, range(len(inputs)), _MOST_NETWORK_NODES)
    nodes: list[Part] = [NEVER_FAILS, ALWAYS_FAILED]
    for variable, level in diagram.levels():
        for low, high in zip(
            diagram.low[level].tolist(), diagram.high[level].tolist(), strict=True
        ):
            failed = inputs[variable]
            if high != FAILED:
                failed = System("and", (failed, nodes[high]))
            if low == high:
                nodes.append(nodes[low])
            elif low == WORKS:
                nodes.append(failed)
            else:
                nodes.append(System("or", (nodes[low], failed)))
    return System("or", (nodes[diagram.root],), network.name)


def _gate(gate: System, inputs: list[Part]) -> System:
    """A repeated input gets a gate of its own, and a long XOR becomes a chain of pairs."""
    seen: set[Part] = set()
    for i, part in enumerate(inputs):
        if part in seen:
            inputs[i] = System("or", (part,))
        seen.add(part)
    if gate.gate == "xor" and len(inputs) > 2:
        *others, last = inputs
        inputs = [reduce(lambda a, b: System("xor", (a, b)), others), last]
    return System(gate.gate, tuple(inputs), gate.name, gate._detail)
