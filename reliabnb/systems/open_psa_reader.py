"""Fault trees in the Open-PSA Model Exchange Format. Whatever is not understood is refused by name."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from reliabnb import _checks
from reliabnb.component import Component
from reliabnb.errors import InputError, TooLargeError
from reliabnb.records.sources.files import content
from reliabnb.systems import blocks
from reliabnb.systems._logic import post_order
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part
from reliabnb.systems.common_cause import ShareOf, common_cause
from reliabnb.systems.system import System

MAX_BYTES = 50_000_000
MAX_ELEMENTS = 2_000_000

# Attributes that keep what the format has no place for.
NAME, REPAIR = "reliabnb-name", "reliabnb-repair-hours"
COMMON = " (common cause)"  # ends the name of a group's own event

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_GATES = ("and", "or", "atleast", "not", "xor", "nand", "nor")
_DEFINITIONS = (
    "define-gate",
    "define-basic-event",
    "define-house-event",
    "define-parameter",
    "define-CCF-group",
)
_UNITS = (None, "bool", "int", "float", "hours", "hours-1", "demands")


def read_open_psa(source: Any, *, top: str | None = None) -> System:
    """The tree in a file or in bytes. `top` names the gate to solve, if several are unused.

    Events that depend on the mission time are solved with `unreliability(hours)`.
    """
    data, name = content(source, MAX_BYTES)
    try:
        return _Model(_parsed(data)).system(top)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _parsed(data: bytes) -> Element:
    if data.count(b"<") > 2 * MAX_ELEMENTS:
        raise TooLargeError(f"it has over {MAX_ELEMENTS:,} elements, which is the limit.")

    def doctype(_: str, system_id: str | None, __: str | None, has_declarations: int) -> None:
        if system_id or has_declarations:
            raise InputError("it has a DTD, which could declare entities; remove the DOCTYPE.")

    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"it is not well-formed XML: {error}.") from None
    root = tree.close()
    if root.tag != "opsa-mef":
        raise InputError(f"its root element is <{root.tag}>, not <opsa-mef>.")
    return root


def _body(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def _name(element: Element) -> str:
    if not (name := element.get("name", "").strip()):
        raise InputError(f"a <{element.tag}> has no name.")
    return name


def _refuse(element: Element, where: str) -> InputError:
    return InputError(f"<{element.tag}> in {where} is not supported.")


def _only(elements: list[Element], where: str) -> Element:
    if len(elements) != 1:
        found = ", ".join(f"<{element.tag}>" for element in elements[:5]) or "nothing"
        raise InputError(f"{where} must hold one formula or value, but holds {found}.")
    return elements[0]


def _attribute(element: Element, name: str) -> str | None:
    found = (
        a.get("value") for a in element.iterfind("attributes/attribute") if a.get("name") == name
    )
    return next(found, None) if len(element) > 1 else None


def _truth(element: Element, where: str) -> System:
    if element.tag != "constant":
        raise _refuse(element, where)
    value = _checks.one_of(
        element.get("value", "").strip(), f"The constant in {where}", ["true", "false", "1", "0"]
    )
    return ALWAYS_FAILED if value in ("true", "1") else NEVER_FAILS


class _Model:
    def __init__(self, root: Element) -> None:
        self.defined: dict[str, list[Element]] = {tag: [] for tag in _DEFINITIONS}
        for container in _body(root):
            for element in (
                _body(container)
                if container.tag in ("define-fault-tree", "model-data")
                else [container]
            ):
                if element.tag not in self.defined:
                    raise _refuse(element, "the model")
                self.defined[element.tag].append(element)
        self.kinds: dict[str, str] = {}
        self.events: dict[str, Part] = {}
        self.parameters: dict[str, Element] = {}
        for element in self.defined["define-parameter"]:
            if self.parameters.setdefault(_name(element), element) is not element:
                raise InputError(f"the parameter {_name(element)!r} is defined twice.")
            if element.get("unit") not in _UNITS:
                raise InputError(
                    f"the unit {element.get('unit')!r} of {_name(element)!r} is not supported; use hours."
                )
        self._values: dict[str, Element] = {}
        for name in self.parameters:
            if (value := self._resolved(Element("parameter", name=name), "the model")).tag not in (
                "float",
                "int",
                "bool",
                "system-mission-time",
                "exponential",
                "Weibull",
            ):
                raise _refuse(value, f"the parameter {name!r}")
        for element in self.defined["define-basic-event"]:
            name = self._declare(element, "basic-event")
            value = _only(_body(element), f"the basic event {name!r}")
            self.events[name] = self._component(
                _attribute(element, NAME) or name, value, _attribute(element, REPAIR)
            )
        for element in self.defined["define-house-event"]:
            name, body = self._declare(element, "house-event"), _body(element)
            self.events[name] = _truth(_only(body, repr(name)), repr(name)) if body else NEVER_FAILS
        for element in self.defined["define-CCF-group"]:
            self._group(element)
        self.gates = {
            self._declare(element, "gate"): element for element in self.defined["define-gate"]
        }

    def system(self, top: str | None) -> System:
        formulas = {
            name: _only(_body(gate), f"the gate {name!r}") for name, gate in self.gates.items()
        }
        uses = {name: list(self._gates_used(formula, name)) for name, formula in formulas.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            raise InputError(
                f"these gates form a cycle: {' -> '.join(error.args[1][::-1][:40])}."
            ) from None
        for name in order:
            self.events[name] = self._gate(formulas[name], name)
        if top is not None:
            return self.events[_checks.one_of(top, "top", self.gates)]  # type: ignore[return-value]
        used = {name for names in uses.values() for name in names}
        tops = [name for name in self.gates if name not in used]
        if len(tops) != 1:
            raise InputError(
                f"there are {len(tops)} top gates ({_checks.listing(tops) or 'none'}); choose one with top=."
            )
        return self.events[tops[0]]  # type: ignore[return-value]

    def _declare(self, element: Element, kind: str) -> str:
        if (name := _name(element)) in self.kinds:
            raise InputError(f"the event {name!r} is defined twice.")
        self.kinds[name] = kind
        return name

    def _gates_used(self, formula: Element, gate: str) -> Iterator[str]:
        for element in formula.iter():
            if element.tag in _REFERENCES:
                kind, wanted = (
                    self.kinds.get(name := _name(element)),
                    element.get("type", element.tag).strip(),
                )
                if kind is None or wanted not in (kind, "event"):
                    raise InputError(
                        f"the gate {gate!r} uses the {wanted} {name!r}, which is not defined."
                    )
                if len(element):
                    raise _refuse(element[0], f"the gate {gate!r}")
                if kind == "gate":
                    yield name
            elif element.tag not in (*_GATES, "constant"):
                raise _refuse(element, f"the gate {gate!r}")

    def _gate(self, formula: Element, name: str) -> System:
        made: dict[Element, Part] = {}
        for element in post_order(formula, iter):
            tag = element.tag
            if tag not in _GATES:
                made[element] = (
                    _truth(element, repr(name))
                    if tag == "constant"
                    else self.events[_name(element)]
                )
                continue
            inputs = tuple(made[child] for child in element)
            if not inputs or (tag == "not" and len(inputs) > 1):
                raise InputError(f"<{tag}> in the gate {name!r} has {len(inputs)} inputs.")
            if tag == "atleast":
                needed = _checks.whole(element.get("min"), f"min in the gate {name!r}", 1)
                if needed > len(inputs):
                    raise InputError(
                        f"the gate {name!r} needs {needed} of only {len(inputs)} inputs."
                    )
                made[element] = blocks.vote_gate(needed, *inputs)
            else:
                made[element] = (
                    blocks.not_gate(System(tag[1:], inputs))
                    if tag in ("nand", "nor")
                    else System(tag, inputs)
                )
        built, label = made[formula], _attribute(self.gates[name], NAME) or name
        if isinstance(built, System) and formula.tag in _GATES:
            return System(built.gate, built.inputs, label, built._detail)
        return blocks.or_gate(built, name=label)

    def _resolved(self, element: Element, where: str) -> Element:
        """An expression with any chain of parameters followed to its end."""
        trail: dict[str, None] = {}
        while element.tag == "parameter":
            if (name := _name(element)) not in self.parameters:
                raise InputError(f"{where} uses the parameter {name!r}, which is not defined.")
            if name in trail:
                raise InputError(
                    f"these parameters form a cycle: {' -> '.join([*trail, name][-40:])}."
                )
            trail[name] = None
            element = (
                self._values[name]
                if name in self._values
                else _only(_body(self.parameters[name]), f"the parameter {name!r}")
            )
        self._values.update(dict.fromkeys(trail, element))
        return element

    def _number(self, element: Element, where: str) -> float:
        element = self._resolved(element, where)
        if element.tag not in ("float", "int", "bool") or len(element):
            raise _refuse(element[0] if len(element) and element.tag == "float" else element, where)
        text = element.get("value", "").strip()
        return _checks.finite({"true": 1, "false": 0}.get(text, text), f"A value in {where}")

    def _component(self, name: str, value: Element, repair: Any = None) -> Component:
        where = f"the event {name!r}"
        value = self._resolved(value, where)
        if value.tag not in ("exponential", "Weibull"):
            return Component(name, failure_probability=self._number(value, where))
        if len(value) != (count := 2 if value.tag == "exponential" else 4):
            raise InputError(f"<{value.tag}> in {where} needs {count} arguments.")
        numbers = [self._number(argument, where) for argument in value[:-1]]
        if value.tag == "exponential":
            life = Component(name, failures_per_hour=numbers[0], repair_hours=repair)
        elif numbers[2]:
            raise InputError(f"<Weibull> with a time shift, in {where}, is not supported.")
        else:
            life = Component(
                name, weibull_scale_hours=numbers[0], weibull_shape=numbers[1], repair_hours=repair
            )
        if self._resolved(value[-1], where).tag == "system-mission-time":
            return life
        return Component(
            name, failure_probability=life.unreliability(self._number(value[-1], where))
        )

    def _group(self, group: Element) -> None:
        where = f"the common-cause group {_name(group)!r}"
        if group.get("model", "").strip() != "beta-factor":
            raise InputError(
                f"the {group.get('model')} model of {where} is not supported; only beta-factor is."
            )
        for element in _body(group):
            if element.tag not in ("members", "distribution", "factor", "factors"):
                raise _refuse(element, where)
        members = [self._declare(member, "basic-event") for member in group.iterfind("members/*")]
        if len(members) < 2:
            raise InputError(f"{where} needs at least two members.")
        total = _only(group.findall("distribution/*"), f"the distribution of {where}")
        factor = _only(
            group.findall("factor/*") + group.findall("factors/factor/*"), f"the factor of {where}"
        )
        beta, name = (
            _checks.probability(self._number(factor, where), f"The factor of {where}"),
            _name(group) + COMMON,
        )
        parts = [self._component(member, total) for member in members]
        if parts[0].failure_probability is not None:
            split = common_cause(parts, beta=beta, name=name)
        else:
            shared = ShareOf(name, parts[0], beta, tuple(members))
            split = [blocks.or_gate(ShareOf(part.name, part, 1 - beta), shared) for part in parts]
        self.events.update(zip(members, split, strict=True))
