"""A whole system as one decision diagram for each of its modules."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from reliabnb._common.checks import Floats
from reliabnb.component import Component
from reliabnb.systems._diagrams.build import build
from reliabnb.systems._diagrams.diagram import FAILED, Diagram
from reliabnb.systems._diagrams.logic import Logic
from reliabnb.systems._diagrams.native import too_large
from reliabnb.systems.walking import post_order

_VALUES_AT_ONCE = 4_000_000


class Solver:
    """Variable i is component i; a higher number is a module, which has its own diagram."""

    def __init__(self, system: Any, components: Sequence[Component], max_nodes: int) -> None:
        self.components = components
        self.max_nodes = max_nodes
        self.logic = Logic(system, components)
        self.coherent = all(gate.kind not in ("not", "xor") for gate in self.logic.gates.values())

    @cached_property
    def diagrams(self) -> dict[int, Diagram]:
        """Each module before the one that uses it. The last is the system."""
        logic = self.logic
        if logic.root in (logic.false, logic.true):
            return {logic.root: Diagram.constant(logic.root == logic.true)}
        if logic.root not in logic.gates:
            return {-1: Diagram.chain("or", [logic.root])}
        modules = logic.modules()
        inner = logic.gates.keys() - modules
        diagrams, nodes = {}, 0
        for module in filter(modules.__contains__, logic.gates):
            below = post_order(module, lambda node: filter(inner.__contains__, logic.inputs(node)))
            diagrams[module] = build(
                {node: logic.gates[node] for node in below}, module, self.max_nodes
            )
            nodes += len(diagrams[module]) - 2
            if nodes > self.max_nodes:
                raise too_large(self.max_nodes)
        return diagrams

    @property
    def top(self) -> int:
        return next(reversed(self.diagrams))

    def states(self, chances: Callable[[Component], Any]) -> dict[int, Floats]:
        """(P(works), P(failed)) by case for every variable, from those of the components."""
        given = {i: np.reshape(chances(c), (2, -1)) for i, c in enumerate(self.components)}
        for module, diagram in self.diagrams.items():
            given[module] = diagram.node_probabilities(given)[diagram.root].copy()
        return given

    def over_time(self, hours: Floats) -> Floats:
        """(reliability, unreliability) with no repair, a few times at once to bound memory."""
        size = max(len(self.components), *map(len, self.diagrams.values()))
        flat, batch = hours.ravel(), max(1, _VALUES_AT_ONCE // size)
        result = np.empty((2, flat.size))
        for start in range(0, flat.size, batch):
            part = slice(start, start + batch)
            result[:, part] = self.states(lambda c: c._without_repair(flat[part]))[self.top]  # noqa: B023
        return np.minimum(result, 1).reshape(2, *hours.shape)

    def sensitivities(self, states: dict[int, Floats]) -> tuple[Floats, Floats]:
        """By component: Q when it works and when it has failed, and Birnbaum's dQ/dq."""
        count = len(self.components)
        given = dict.fromkeys(range(count), np.full(2, states[self.top][FAILED, 0]))
        slope = dict.fromkeys(range(count), 0.0)
        given[self.top], slope[self.top] = np.array([0.0, 1.0]), 1.0
        for module, diagram in reversed(self.diagrams.items()):
            if module in given:  # otherwise the module turned out not to matter
                for variable, (outcomes, local) in diagram.conditionals(states).items():
                    given[variable] = outcomes @ given[module]
                    slope[variable] = local * slope[module]
        components = range(count)
        return np.array([given[i] for i in components]), np.array([slope[i] for i in components])
