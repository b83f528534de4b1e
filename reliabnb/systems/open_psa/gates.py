"""The gates of a model, built from the leaves up into one system."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from reliabnb._common import checks
from reliabnb.component import Unquantified
from reliabnb.errors import InputError
from reliabnb.systems import blocks
from reliabnb.systems.blocks import Part
from reliabnb.systems.open_psa.document import Node
from reliabnb.systems.open_psa.events import leaves, truth
from reliabnb.systems.open_psa.names import Definition, Model
from reliabnb.systems.system import System
from reliabnb.systems.walking import post_order

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONNECTIVES = ("and", "or", "atleast", "not", "xor", "nand", "nor")


class Gates:
    """Every gate of a model, checked and built."""

    def __init__(self, model: Model) -> None:
        self._events, self._files = model.events, checks.listing(model.files)
        self._leaves = leaves(model)
        # A tree without its data file defines no basic event, so its references stand for them.
        # In a model that defines any, a name that is not defined is more likely misspelt.
        self._logic_only = not model.events.of_kind("basic-event")
        self._defined_names = {event.name for event in model.events.all}
        self._uses = {gate: list(self._gates_used(gate)) for gate in model.events.of_kind("gate")}
        self._built: dict[Definition, System] = {}
        for gate in self._inputs_first():
            self._built[gate] = self._build(gate)

    def only_top(self) -> System:
        """The one gate that no other uses."""
        used = {gate for inputs in self._uses.values() for gate in inputs}
        tops = [gate for gate in self._uses if gate not in used]
        if len(tops) != 1:
            names = checks.listing(gate.full_name for gate in tops) or "none"
            raise InputError(
                f"{self._files}: there are {len(tops)} top gates ({names}); choose one with top=."
            )
        return self._built[tops[0]]

    def named(self, top: str) -> System:
        """The gate with this public name or path, or else the only private one with this name."""
        if gate := self._events.find(str(top), "", "gate"):
            return self._built[gate]
        matches = [gate for gate in self._uses if top in (gate.name, gate.path)]
        if len(matches) != 1:
            names = checks.listing((repr(gate.full_name) for gate in matches or self._uses), 30)
            raise InputError(f"{self._files}: top is {top!r}; choose from {names}.")
        return self._built[matches[0]]

    def _inputs_first(self) -> list[Definition]:
        try:
            return list(TopologicalSorter(self._uses).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            files = checks.listing(dict.fromkeys(gate.file for gate in cycle))
            names = " -> ".join(gate.full_name for gate in cycle[:40])
            raise InputError(f"{files}: these gates form a cycle: {names}.") from None

    def _gates_used(self, gate: Definition) -> Iterator[Definition]:
        waiting = [gate.only(gate.node.body())]
        while waiting:
            node = waiting.pop()
            if node.tag in _CONNECTIVES:
                waiting += reversed(node.children)
            elif node.tag not in (*_REFERENCES, "constant"):
                raise gate.unsupported(node)
            elif node.children:
                raise gate.unsupported(node.children[0])
            elif node.tag in _REFERENCES:
                event = self._referred_to(node, gate)
                if event.kind == "gate":
                    yield event

    def _referred_to(self, reference: Node, gate: Definition) -> Definition:
        name, kind = reference.name, reference.type or reference.tag
        if not name:
            raise gate.error(f"a <{reference.tag}> in {gate} has no name.")
        if event := self._events.find(name, gate.scope, kind):
            return event
        may_be_basic = kind in ("basic-event", "event") and "." not in name
        if not self._logic_only or not may_be_basic or name in self._defined_names:
            raise self._events.not_found(gate, kind, name)
        event = Definition("basic-event", reference, gate.file, scope="", label=name)
        self._events.add(event)
        self._leaves[event] = Unquantified(name)
        return event

    def _build(self, gate: Definition) -> System:
        formula = gate.only(gate.node.body())
        if formula.tag not in _CONNECTIVES:
            return blocks.or_gate(self._input(formula, gate), name=gate.label)
        made: dict[Node, System] = {}
        for node in post_order(formula, _nested):
            inputs: list[Part] = []
            for child in node.children:
                if child in made:
                    inputs.append(made.pop(child))
                else:
                    inputs.append(self._input(child, gate))
            made[node] = _connect(node, tuple(inputs), gate)
        whole = made[formula]
        return System(whole.gate, whole.inputs, gate.label, whole._detail)

    def _input(self, node: Node, gate: Definition) -> Part:
        if node.tag == "constant":
            return truth(node, gate)
        event = self._referred_to(node, gate)
        if event.kind == "gate":
            return self._built[event]
        return self._leaves[event]


def _nested(formula: Node) -> list[Node]:
    return [child for child in formula.children if child.tag in _CONNECTIVES]


def _connect(node: Node, inputs: tuple[Part, ...], gate: Definition) -> System:
    if not inputs or (node.tag == "not" and len(inputs) > 1):
        raise gate.error(f"<{node.tag}> in {gate} has {len(inputs)} inputs.")
    if node.tag == "atleast":
        needed = gate.checked(checks.whole, node.min, f"min in {gate}", 1)
        if needed > len(inputs):
            raise gate.error(f"{gate} needs {needed} of only {len(inputs)} inputs.")
        return blocks.vote_gate(needed, *inputs)
    if node.tag in ("nand", "nor"):
        return blocks.not_gate(System(node.tag.removeprefix("n"), inputs))
    return System(node.tag, inputs)
