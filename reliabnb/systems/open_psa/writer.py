"""A system as a fault tree in the Open-PSA Model Exchange Format."""

import os
import re
from functools import reduce
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reliabnb.component import Component, Unquantified
from reliabnb.errors import InputError
from reliabnb.systems._diagrams.frontier import network_diagram
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part
from reliabnb.systems.common_cause import ShareOf
from reliabnb.systems.open_psa.document import MEMBER_NAME, NAME, REPAIR
from reliabnb.systems.open_psa.events import COMMON
from reliabnb.systems.system import System
from reliabnb.systems.walking import inputs_of, post_order

_MOST_NETWORK_NODES = 200_000


def write_open_psa(
    system: System, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write the tree. Names that the format forbids, and repair times, are kept as attributes."""
    if not isinstance(system, System):
        raise InputError(
            f"write_open_psa takes a System first and a path second, not {system!r:.60}."
        )
    root = _Writer(system).root
    indent(root)
    data = tostring(root, "utf-8", xml_declaration=True) + b"\n"
    try:
        with Path(path).open("wb" if overwrite else "xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(f"{path} exists; choose another name, or pass overwrite=True.") from None


def _plain(system: System) -> System:
    """The same logic in gates that every tool reads: no networks, and no input twice in a gate."""
    made: dict[Any, Part] = {}
    components = system.components
    for item in post_order(system, inputs_of):
        if isinstance(item, Component):
            made[item] = components[item.name]
            continue
        inputs = [made[part] for part in item.inputs]
        if item.gate == "network":  # each node of its diagram is: low, or this input and high
            diagram = network_diagram(item._detail, range(len(inputs)), _MOST_NETWORK_NODES)
            nodes: list[Part] = [NEVER_FAILS, ALWAYS_FAILED]
            for variable, level in diagram.levels():
                for low, high in zip(
                    diagram.low[level].tolist(), diagram.high[level].tolist(), strict=True
                ):
                    failed = (
                        inputs[variable]
                        if high == 1
                        else System("and", (inputs[variable], nodes[high]))
                    )
                    nodes.append(
                        nodes[low]
                        if low == high
                        else System("or", (nodes[low], failed))
                        if low
                        else failed
                    )
            made[item] = System("or", (nodes[diagram.root],), item.name)
            continue
        seen: set[Part] = set()
        for i, part in enumerate(inputs):
            inputs[i] = System("or", (part,)) if part in seen else part
            seen.add(part)
        if item.gate == "xor" and len(inputs) > 2:
            inputs = [reduce(lambda a, b: System("xor", (a, b)), inputs[:-1]), inputs[-1]]
        made[item] = System(item.gate, tuple(inputs), item.name, item._detail)
    return made[system]  # type: ignore[return-value]


def _add_attributes(element: Element, values: dict[str, str]) -> None:
    if values:
        attributes = SubElement(element, "attributes")
        for key, value in values.items():
            printable = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value)
            SubElement(attributes, "attribute", name=key, value=printable)


class _Writer:
    def __init__(self, system: System) -> None:
        self.root = Element("opsa-mef")
        self.tree = SubElement(self.root, "define-fault-tree", name="tree")
        self.data = SubElement(self.root, "model-data")
        self.references: dict[Any, tuple[str, str]] = {}
        self.members: dict[ShareOf, dict[str, str]] = {}  # each group's, and their names here
        self.taken: set[str] = set()
        items = list(post_order(_plain(system), inputs_of))
        for item in sorted(items, key=lambda item: isinstance(item, System)):  # events name first
            if isinstance(item, ShareOf):
                self._group(item)
            else:
                self._event(item) if isinstance(item, Component) else self._gate(item)
        self.tree[:] = self.tree[::-1]
        if not len(self.data):
            self.root.remove(self.data)

    def _new_name(self, wanted: str, kind: str) -> str:
        """The nearest name that the format allows and that nothing else has."""
        stem = re.sub(r"[^A-Za-z0-9_-]+|-{2,}|^-|-$", "_", wanted) or f"{kind[0]}{len(self.taken)}"
        name = stem if stem[0].isalpha() or stem[0] == "_" else f"_{stem}"
        while name.lower() in self.taken:
            name = f"{name}_{len(self.taken)}"
        self.taken.add(name.lower())
        return name

    def _define(self, parent: Element, kind: str, item: Part, extra: dict[str, str]) -> Element:
        name = self._new_name(item.name, kind)
        self.references[item] = kind, name
        element = SubElement(parent, f"define-{kind}", name=name)
        if item.name and item.name != name:
            extra = {NAME: item.name, **extra}
        _add_attributes(element, extra)
        return element

    def _event(self, part: Component) -> None:
        element = self._define(
            self.data,
            "basic-event",
            part,
            {} if part.repair_hours is None else {REPAIR: repr(part.repair_hours)},
        )
        if not isinstance(part, Unquantified):
            self._law(element, part)

    def _group(self, event: ShareOf) -> None:
        if not event.members:
            return
        members = {member: self._new_name(member, "basic-event") for member in event.members}
        self.members[event] = members
        label = event.name.removesuffix(COMMON)
        name = self._new_name(label, "group")
        group = SubElement(self.root, "define-CCF-group", name=name, model="beta-factor")
        renamed = {MEMBER_NAME + new: old for old, new in members.items() if new != old}
        if name != label:
            renamed[NAME] = label
        _add_attributes(group, renamed)
        listed = SubElement(group, "members")
        for member in members.values():
            SubElement(listed, "basic-event", name=member)
        self._law(SubElement(group, "distribution"), event.whole)
        factor = SubElement(group, "factor", level=str(len(members)))
        SubElement(factor, "float", value=repr(event.share))

    def _law(self, element: Element, part: Component) -> None:
        if part.failure_probability is not None:
            SubElement(element, "float", value=repr(part.failure_probability))
            return
        law = SubElement(element, "Weibull" if part.weibull_shape else "exponential")
        for number in (
            (part.weibull_scale_hours, part.weibull_shape, 0.0)
            if part.weibull_shape
            else (part.failures_per_hour,)
        ):
            SubElement(law, "float", value=repr(number))
        SubElement(law, "system-mission-time")

    def _gate(self, gate: System) -> None:
        if shares := [part for part in gate.inputs if isinstance(part, ShareOf)]:
            if len(shares) != 2 or gate.gate != "or" or shares[0].name not in shares[1].members:
                raise InputError(
                    f"{shares[0].name!r} is split from its common-cause group, so it cannot be written."
                )
            member = self.members[shares[1]][shares[0].name]
            self.references[gate] = "basic-event", member  # the group implies this gate
            return
        formula, count = self._define(self.tree, "gate", gate, {}), len(gate.inputs)
        if not count:
            SubElement(formula, "constant", value=str(gate.gate == "and").lower())
        elif gate.gate in ("not", "xor") and count > (gate.gate == "xor"):
            formula = SubElement(formula, gate.gate)
        elif count > 1:
            needed = gate.failures_needed
            tag = "or" if needed == 1 else "and" if needed == count else "atleast"
            formula = SubElement(formula, tag, {"min": str(needed)} if tag == "atleast" else {})
        for kind, name in map(self.references.__getitem__, gate.inputs):
            SubElement(formula, kind, name=name)
