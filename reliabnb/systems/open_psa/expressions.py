"""Numbers, parameters and failure laws."""

from collections.abc import Callable
from typing import Any

from reliabnb._common import checks
from reliabnb.component import Component
from reliabnb.systems.open_psa.document import REPAIR, Node
from reliabnb.systems.open_psa.names import Definition, Table

_NUMBERS = ("float", "int", "bool")
_ARGUMENTS = {"exponential": 2, "Weibull": 4}  # of each law; the last is the time
_UNITS = (None, "bool", "int", "float", "hours", "hours-1", "demands")


class Expressions:
    """An expression travels with its `owner`, in whose scope its parameters are looked up."""

    def __init__(self, parameters: Table) -> None:
        self._parameters = parameters
        self._values: dict[Definition, tuple[Node, Definition]] = {}
        for parameter in parameters.all:
            if parameter.node.unit not in _UNITS:
                raise parameter.error(
                    f"the unit {parameter.node.unit!r} of {parameter} is not supported; use hours."
                )
            value, owner = self._resolved(parameter.only(parameter.node.body()), parameter)
            if value.tag not in (*_NUMBERS, *_ARGUMENTS, "system-mission-time"):
                raise owner.unsupported(value)

    def component(self, event: Definition, value: Node, owner: Definition) -> Component:
        """The basic event as a component whose chance of failure is `value`."""
        name = event.label
        value, owner = self._resolved(value, owner)
        if value.tag not in _ARGUMENTS:
            chance = self.number(value, owner, "probability", checks.probability)
            return Component(name, failure_probability=chance)
        law = self._law(value, owner)
        if (repair := event.node.attributes().get(REPAIR)) is not None:
            law["repair_hours"] = event.checked(
                checks.non_negative, repair, f"The repair_hours of {event}"
            )
        life, time = Component(name, **law), value.children[-1]
        if self._resolved(time, owner)[0].tag == "system-mission-time":
            return life
        hours = self.number(time, owner, "time", checks.non_negative)
        return Component(name, failure_probability=life.unreliability(hours))

    def number(
        self, node: Node, owner: Definition, what: str, check: Callable[[Any, str], float]
    ) -> float:
        """A constant, or a parameter that stands for one, which has passed the check."""
        node, owner = self._resolved(node, owner)
        if node.tag not in _NUMBERS:
            raise owner.unsupported(node)
        if node.children:
            raise owner.unsupported(node.children[0])
        text = node.value.strip()
        value = {"true": 1, "false": 0}.get(text, text)
        return owner.checked(check, value, f"The {what} in {owner}")

    def _law(self, law: Node, owner: Definition) -> dict[str, float]:
        """The keywords of `Component` for an exponential or a Weibull life."""
        if len(law.children) != _ARGUMENTS[law.tag]:
            raise owner.error(f"<{law.tag}> in {owner} needs {_ARGUMENTS[law.tag]} arguments.")
        if law.tag == "exponential":
            rate = self.number(law.children[0], owner, "rate", checks.non_negative)
            return {"failures_per_hour": rate}
        scale, shape, shift, _ = law.children
        if self.number(shift, owner, "time shift", checks.finite):
            raise owner.error(f"<Weibull> with a time shift, in {owner}, is not supported.")
        return {
            "weibull_scale_hours": self.number(scale, owner, "scale", checks.positive),
            "weibull_shape": self.number(shape, owner, "shape", checks.positive),
        }

    def _resolved(self, node: Node, owner: Definition) -> tuple[Node, Definition]:
        """An expression with any chain of parameters followed to its end, and its owner there."""
        trail: dict[Definition, None] = {}
        while node.tag == "parameter":
            parameter = self._parameters.find(node.name, owner.scope)
            if parameter is None:
                raise self._parameters.not_found(owner, "parameter", node.name)
            if parameter in trail:
                names = [link.full_name for link in [*trail, parameter][-40:]]
                raise parameter.error(f"these parameters form a cycle: {' -> '.join(names)}.")
            trail[parameter] = None
            if parameter in self._values:
                node, owner = self._values[parameter]
            else:
                node, owner = parameter.only(parameter.node.body()), parameter
        self._values.update(dict.fromkeys(trail, (node, owner)))
        return node, owner
