"""The leaves of a tree: basic events, house events and the members of common-cause groups."""

from reliabnb._common import checks
from reliabnb.component import Unquantified
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part, or_gate
from reliabnb.systems.common_cause import ShareOf, common_cause
from reliabnb.systems.open_psa.document import Node
from reliabnb.systems.open_psa.expressions import Expressions
from reliabnb.systems.open_psa.names import Definition, Model
from reliabnb.systems.system import System

COMMON = " (common cause)"  # ends the name of a group's own event


def leaves(model: Model) -> dict[Definition, Part]:
    """What stands in a system for each event that is not a gate."""
    expressions = Expressions(model.parameters)
    parts: dict[Definition, Part] = {}
    for group, members in model.members.items():
        parts.update(zip(members, _split(group, members, expressions), strict=True))
    for event in model.events.of_kind("basic-event"):
        if event in parts:
            continue
        if body := event.node.body():
            parts[event] = expressions.component(event, event.only(body), event)
        else:
            parts[event] = Unquantified(event.label)
    for event in model.events.of_kind("house-event"):
        if body := event.node.body():
            parts[event] = truth(event.only(body), event)
        else:
            parts[event] = NEVER_FAILS
    return parts


def truth(node: Node, owner: Definition) -> System:
    """A `<constant>` as a system that has always failed, or that never does."""
    if node.tag != "constant":
        raise owner.unsupported(node)
    value = node.value.strip()
    owner.checked(checks.one_of, value, f"The constant in {owner}", ["true", "false", "1", "0"])
    if value in ("true", "1"):
        return ALWAYS_FAILED
    return NEVER_FAILS


def _split(group: Definition, members: list[Definition], expressions: Expressions) -> list[System]:
    """Each member as its own failure or the group's, by the beta-factor model."""
    node = group.node
    if node.model != "beta-factor":
        raise group.error(
            f"the model {node.model!r} of {group} is not supported; only beta-factor is."
        )
    for child in node.body():
        if child.tag not in ("members", "distribution", "factor", "factors"):
            raise group.unsupported(child)
    if len(members) < 2:
        raise group.error(f"{group} needs at least two members.")
    total = group.only(node.inside("distribution"), "distribution")
    factors = node.inside("factor")
    for factor in node.inside("factors"):
        factors += factor.children
    beta = expressions.number(group.only(factors, "factor"), group, "factor", checks.probability)
    name = group.label + COMMON
    parts = [expressions.component(member, total, group) for member in members]
    if parts[0].failure_probability is not None:
        return common_cause(parts, beta=beta, name=name)
    shared = ShareOf(name, parts[0], beta, tuple(part.name for part in parts))
    return [or_gate(ShareOf(part.name, part, 1 - beta), shared) for part in parts]
