"""Gates as numbered nodes: simplified, then cut into modules that can be solved apart.

A module is a gate whose descendants feed nothing outside it. It is independent of the rest, so
it can stand in its parents as a single variable (Dutuit and Rauzy's linear-time test).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

from reliabnb.component import Component
from reliabnb.systems._diagrams.diagram import FAILED, WORKS
from reliabnb.systems._diagrams.frontier import network_diagram
from reliabnb.systems._diagrams.sweep_plan import Plan
from reliabnb.systems.walking import inputs_of, post_order


class Gate(NamedTuple):
    """True means failed. `detail` is k for "vote", and the plan for "network"."""

    kind: str
    inputs: tuple[int, ...]
    detail: Any = None


class Logic:
    """Components are nodes 0 to n - 1, in the order given; `gates` holds the rest."""

    def __init__(self, system: Any, components: Iterable[Component]) -> None:
        number: dict[Any, int] = {component: i for i, component in enumerate(components)}
        self._next = len(number)
        self.gates: dict[int, Gate] = {}
        self._known: dict[Gate, int] = {}
        self.false, self.true = self._add(Gate("or", ())), self._add(Gate("and", ()))
        for item in post_order(system, inputs_of):
            if item not in number:
                inputs = [number[child] for child in item.inputs]
                number[item] = self._simplified(item.gate, inputs, item._detail)
        self.root = number[system]
        self._merge_nested()
        self._group_companions()
        self.gates = {node: self.gates[node] for node in self.walk() if node in self.gates}

    def inputs(self, node: int) -> tuple[int, ...]:
        if node in self.gates:
            return self.gates[node].inputs
        return ()

    def walk(self) -> Iterator[int]:
        return post_order(self.root, self.inputs)

    def _add(self, gate: Gate) -> int:
        self.gates[self._next] = gate
        self._next += 1
        return self._next - 1

    def _shared(self, gate: Gate) -> int:
        """The node of an equal gate if there is one, so that repeated logic is built once."""
        key = gate
        if gate.kind != "network":  # only there does the order of the inputs matter
            key = gate._replace(inputs=tuple(sorted(gate.inputs)))
        if key not in self._known:
            self._known[key] = self._add(gate)
        return self._known[key]

    def _simplified(self, kind: str, inputs: list[int], detail: Any = None) -> int:
        """The node for a gate, with its constant inputs taken out."""
        live = [node for node in inputs if node not in (self.false, self.true)]
        failed = inputs.count(self.true)
        if kind == "network":
            return self._network(inputs, live, detail)
        if kind == "not":
            return self._negated(inputs[0])
        if kind == "xor":
            if failed % 2:
                return self._negated(self._odd(live))
            return self._odd(live)
        needed = {"or": 1, "and": len(inputs), "vote": detail}[kind]
        return self._at_least(needed - failed, live)

    def _network(self, inputs: list[int], live: list[int], plan: Plan) -> int:
        if len(live) < len(inputs):
            plan = plan.settled(map({self.false: False, self.true: True}.get, inputs))
            if network_diagram(plan.settled(repeat(False)), (), 1).root == FAILED:
                return self.true  # even with everything else working
            if network_diagram(plan.settled(repeat(True)), (), 1).root == WORKS:
                return self.false  # even with everything else failed
        return self._shared(Gate("network", tuple(live), plan))

    def _negated(self, node: int) -> int:
        if node == self.false:
            return self.true
        if node == self.true:
            return self.false
        inner = self.gates.get(node)
        if inner and inner.kind == "not":
            return inner.inputs[0]
        return self._shared(Gate("not", (node,)))

    def _odd(self, live: list[int]) -> int:
        if not live:
            return self.false
        if len(live) == 1:
            return live[0]
        return self._shared(Gate("xor", tuple(live)))

    def _at_least(self, needed: int, live: list[int]) -> int:
        if needed <= 0:
            return self.true
        if needed > len(live):
            return self.false
        if 1 < needed < len(live):
            return self._shared(Gate("vote", tuple(live), needed))
        distinct = tuple(dict.fromkeys(live))
        if len(distinct) == 1:
            return distinct[0]
        if needed == 1:
            return self._shared(Gate("or", distinct))
        return self._shared(Gate("and", distinct))

    def _parents(self) -> dict[int, list[int]]:
        parents = defaultdict(list)
        for node in self.walk():
            for child in self.inputs(node):
                parents[child].append(node)
        return parents

    def _merge_nested(self) -> None:
        """or(a, or(b, c)) becomes or(a, b, c) where nothing else uses the inner gate."""
        inner = {
            node
            for node, (first, *others) in self._parents().items()
            if node in self.gates and not others
            if self.gates[node].kind == self.gates[first].kind in ("and", "or")
        }

        def inputs_within(top: int, node: int) -> tuple[int, ...]:
            if node == top or node in inner:
                return self.inputs(node)
            return ()

        for node in list(self.walk()):
            if node not in inner and inner.intersection(self.inputs(node)):
                below = post_order(node, partial(inputs_within, node))
                flat = tuple(n for n in below if n != node and n not in inner)
                self.gates[node] = self.gates[node]._replace(inputs=flat)

    def _group_companions(self) -> None:
        """Independent inputs that only ever appear together, under like gates, get their own gate."""
        modules = self.modules()
        companions = defaultdict(list)
        for node, parents in self._parents().items():
            if node in modules or node not in self.gates:
                companions[tuple(parents)].append(node)
        replacement: dict[int, int] = {}
        touched: set[int] = set()
        for shared, group in companions.items():
            kinds = {self.gates[parent].kind for parent in shared}
            whole_gate = len(shared) == 1 and len(group) == len(self.inputs(shared[0]))
            if len(group) > 1 and kinds in ({"and"}, {"or"}) and not whole_gate:
                replacement.update(dict.fromkeys(group, self._add(Gate(kinds.pop(), tuple(group)))))
                touched.update(shared)
        for parent in touched:
            inputs = dict.fromkeys(replacement.get(node, node) for node in self.inputs(parent))
            self.gates[parent] = self.gates[parent]._replace(inputs=tuple(inputs))

    def modules(self) -> set[int]:
        """The gates whose descendants are all visited between entering and leaving the gate."""
        first, last, left = {self.root: 0}, {self.root: 0}, {}
        stack, clock = [(self.root, iter(self.inputs(self.root)))], 0
        while stack:
            clock += 1
            child = next(stack[-1][1], None)
            if child is None:
                left[stack.pop()[0]] = clock
                continue
            last[child] = clock
            if first.setdefault(child, clock) == clock:
                stack.append((child, iter(self.inputs(child))))
        found = set()
        for node, leaving in left.items():  # inputs come before their gates
            if inputs := self.inputs(node):
                earliest, latest = min(first[n] for n in inputs), max(last[n] for n in inputs)
                if first[node] < earliest and latest < leaving:
                    found.add(node)
                first[node], last[node] = min(first[node], earliest), max(last[node], latest)
        return found
