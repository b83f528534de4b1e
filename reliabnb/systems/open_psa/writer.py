"""A system as a fault tree in the Open-PSA Model Exchange Format."""

import os
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reliabnb.component import Component, Unquantified
from reliabnb.errors import InputError
from reliabnb.systems.blocks import Part
from reliabnb.systems.common_cause import ShareOf
from reliabnb.systems.open_psa.document import MEMBER_NAME, NAME, REPAIR
from reliabnb.systems.open_psa.events import COMMON
from reliabnb.systems.open_psa.plain import plain_gates
from reliabnb.systems.system import System
from reliabnb.systems.walking import inputs_of, post_order


def write_open_psa(
    system: System, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write a system as a fault tree in the Open-PSA Model Exchange Format.

    Parameters
    ----------
    system : System
        Any system. A network is written as the gates of its decision diagram.
    path : str or path
        The file to make.
    overwrite : bool
        Whether to replace a file that exists.

    Notes
    -----
    Names that the format forbids, and repair times, are kept as attributes, which `read_open_psa`
    restores.

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> rn.write_open_psa(rn.and_gate(a, b), "tree.xml")
    >>> round(rn.read_open_psa("tree.xml").unavailability(), 6)
    0.01
    """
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


def _add_attributes(element: Element, values: dict[str, str]) -> None:
    if values:
        attributes = SubElement(element, "attributes")
        for key, value in values.items():
            printable = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value)
            SubElement(attributes, "attribute", name=key, value=printable)


def _connective(definition: Element, gate: System) -> Element:
    """Add the gate's connective, if it needs one, and return what is to hold its inputs."""
    count, needed = len(gate.inputs), gate.failures_needed
    if count == 0:
        return SubElement(definition, "constant", value=str(gate.gate == "and").lower())
    if gate.gate == "not":
        return SubElement(definition, "not")
    if count == 1:
        return definition
    if gate.gate == "xor":
        return SubElement(definition, "xor")
    if needed == 1:
        return SubElement(definition, "or")
    if needed == count:
        return SubElement(definition, "and")
    return SubElement(definition, "atleast", min=str(needed))


class _Writer:
    def __init__(self, system: System) -> None:
        self.root = Element("opsa-mef")
        self.tree = SubElement(self.root, "define-fault-tree", name="tree")
        self.data = SubElement(self.root, "model-data")
        self.references: dict[Any, tuple[str, str]] = {}
        self.members: dict[ShareOf, dict[str, str]] = {}  # each group's, and their names here
        self.taken: set[str] = set()
        items = list(post_order(plain_gates(system), inputs_of))
        for item in sorted(items, key=lambda item: isinstance(item, System)):  # events name first
            if isinstance(item, ShareOf):
                self._group(item)
            elif isinstance(item, Component):
                self._event(item)
            else:
                self._gate(item)
        self.tree[:] = self.tree[::-1]
        if not len(self.data):
            self.root.remove(self.data)

    def _new_name(self, wanted: str, kind: str) -> str:
        """The nearest name that the format allows and that nothing else has."""
        stem = re.sub(r"[^A-Za-z0-9_-]+|-{2,}|^-|-$", "_", wanted) or f"{kind[0]}{len(self.taken)}"
        name = stem
        if not (stem[0].isalpha() or stem[0] == "_"):
            name = f"_{stem}"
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
        extra = {}
        if part.repair_hours is not None:
            extra[REPAIR] = repr(part.repair_hours)
        element = self._define(self.data, "basic-event", part, extra)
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
        if part.weibull_shape:
            law = SubElement(element, "Weibull")
            numbers = [part.weibull_scale_hours, part.weibull_shape, 0.0]  # no time shift
        else:
            law = SubElement(element, "exponential")
            numbers = [part.failures_per_hour]
        for number in numbers:
            SubElement(law, "float", value=repr(number))
        SubElement(law, "system-mission-time")

    def _gate(self, gate: System) -> None:
        if shares := [part for part in gate.inputs if isinstance(part, ShareOf)]:
            if len(shares) != 2 or gate.gate != "or" or shares[0].name not in shares[1].members:
                raise InputError(
                    f"{shares[0].name!r} is split from its common-cause group, so it cannot be written."
                )
            own, common = shares
            member = self.members[common][own.name]
            self.references[gate] = "basic-event", member  # the group implies this gate
            return
        formula = _connective(self._define(self.tree, "gate", gate, {}), gate)
        for kind, name in map(self.references.__getitem__, gate.inputs):
            SubElement(formula, kind, name=name)
