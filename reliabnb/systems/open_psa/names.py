"""What a model defines, and which definition a name refers to.

Each fault tree, and each component inside one, is a scope with a path such as `Tree.Component`.
A public definition is known everywhere by its name. A private one is known by its name only in
the scope that holds it, and elsewhere by its path. A name is looked for in the scope where it is
used, and then in the model as a whole; the scopes in between are not searched.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from reliabnb._common import checks
from reliabnb.errors import InputError, TooLargeError
from reliabnb.systems.open_psa.document import MEMBER_NAME, NAME, Node

T = TypeVar("T")

_MOST_PATH_CHARACTERS = 200_000_000  # paths grow as the square of the depth of nesting


@dataclass(slots=True, eq=False, repr=False)
class Definition:
    """Anything with a name, and where it stands. Its errors name its file."""

    kind: str  # its tag without "define-"
    node: Node
    file: str
    scope: str  # the path of what holds it; empty outside every fault tree
    private: bool = False
    label: str = ""  # the name of the component or gate that it becomes

    @property
    def name(self) -> str:
        return self.node.name

    @property
    def path(self) -> str:
        if self.scope:
            return f"{self.scope}.{self.name}"
        return self.name

    @property
    def full_name(self) -> str:
        """What refers to it from outside its scope."""
        if self.private:
            return self.path
        return self.name

    def __str__(self) -> str:
        words = {"CCF-group": "common-cause group"}.get(self.kind, self.kind.replace("-", " "))
        return f"the {words} {self.full_name!r}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.file}: {message}")

    def unsupported(self, node: Node) -> InputError:
        return self.error(f"<{node.tag}> in {self} is not supported.")

    def checked(self, check: Callable[..., T], *arguments: Any) -> T:
        """The result of a check, which names this file if it fails."""
        try:
            return check(*arguments)
        except InputError as error:
            raise self.error(str(error)) from None

    def only(self, nodes: list[Node], part: str = "") -> Node:
        """The one node that this definition, or the named part of it, must hold."""
        if len(nodes) != 1:
            where = f"the {part} of {self}" if part else self
            found = ", ".join(f"<{node.tag}>" for node in nodes[:5]) or "nothing"
            raise self.error(f"{where} must hold one formula or value, but holds {found}.")
        return nodes[0]


class Table:
    """Definitions whose names must not clash."""

    def __init__(self) -> None:
        self.all: list[Definition] = []
        self._public: dict[str, Definition] = {}
        self._scopes: dict[str, dict[str, Definition]] = defaultdict(dict)

    def add(self, new: Definition) -> None:
        first = self._scopes[new.scope].setdefault(new.name, new)
        if first is new and not new.private:
            first = self._public.setdefault(new.name, new)
        if first is not new:
            if first.file == new.file:
                raise new.error(f"{new} is defined twice.")
            raise new.error(f"{new} is defined twice, here and in {first.file}.")
        self.all.append(new)

    def of_kind(self, kind: str) -> list[Definition]:
        return [definition for definition in self.all if definition.kind == kind]

    def find(self, name: str, scope: str, kind: str = "event") -> Definition | None:
        """What `name` means in `scope`. Other kinds are passed over; "event" stands for any."""
        candidates = [self._held(scope, name), self._public.get(name)]
        path, _, last = name.rpartition(".")
        if path:
            candidates += [self._held(f"{scope}.{path}", last), self._held(path, last)]
        for found in candidates:
            if found is not None and kind in ("event", found.kind):
                return found
        return None

    def not_found(self, user: Definition, kind: str, name: str) -> InputError:
        """The error for a reference that leads nowhere, with the likeliest remedy."""
        fault = f"{user} uses the {kind} {name!r}, which is not defined"
        if other := self.find(name, user.scope):
            return user.error(f"{fault}; that name belongs to {other}.")
        if paths := [repr(d.path) for d in self.all if d.name == name]:
            return user.error(
                f"{fault} there. A private name needs its path: {checks.listing(paths)}."
            )
        return user.error(f"{fault}. Check the spelling, or also list the file that defines it.")

    def _held(self, scope: str, name: str) -> Definition | None:
        return self._scopes.get(scope, {}).get(name)


class Model:
    """The definitions in all the files. Gates, basic events and house events share one table."""

    def __init__(self, roots: Iterable[tuple[str, Node]]) -> None:
        self.files: list[str] = []
        self.events, self.parameters, self.groups = Table(), Table(), Table()
        self.members: dict[Definition, list[Definition]] = {}  # of each common-cause group
        self._path_characters = 0
        for file, root in roots:
            self.files.append(file)
            self._read(file, root)
        _tell_apart(self.events.of_kind("basic-event"))
        _tell_apart(self.events.of_kind("gate"))
        _tell_apart(self.groups.all)

    def _read(self, file: str, root: Node) -> None:
        waiting = [(node, "", False) for node in reversed(root.body())]
        while waiting:
            node, scope, private = waiting.pop()
            if node.tag in ("define-fault-tree", "model-data") and not scope:
                waiting += [(child, node.name, False) for child in reversed(node.body())]
            elif node.tag == "define-component":
                component = self._definition("component", node, file, scope, private)
                path, private = component.path, component.private
                waiting += [(child, path, private) for child in reversed(node.body())]
            elif node.tag in ("define-gate", "define-basic-event", "define-house-event"):
                kind = node.tag.removeprefix("define-")
                self.events.add(self._definition(kind, node, file, scope, private))
            elif node.tag == "define-parameter":
                self.parameters.add(self._definition("parameter", node, file, scope, private))
            elif node.tag == "define-CCF-group":
                self._add_group(self._definition("CCF-group", node, file, scope, private))
            else:
                raise InputError(f"{file}: <{node.tag}> in the model is not supported.")

    def _definition(
        self, kind: str, node: Node, file: str, scope: str, private: bool
    ) -> Definition:
        """`private` is the role of whatever holds it, which it takes unless it has its own."""
        if not node.name:
            raise InputError(f"{file}: a <{node.tag}> has no name.")
        new = Definition(kind, node, file, scope, private, node.attributes().get(NAME) or node.name)
        if node.role:
            new.checked(checks.one_of, node.role, f"The role of {new}", ["public", "private"])
            new.private = node.role == "private"
        if not scope and kind != "component":
            new.private = False  # its scope is the whole model
        if new.private or kind == "component":
            self._path_characters += len(scope)
            if self._path_characters > _MOST_PATH_CHARACTERS:
                raise TooLargeError(
                    f"{file}: the dotted names come to over {_MOST_PATH_CHARACTERS:,} characters; "
                    "nest the components less deeply."
                )
        return new

    def _add_group(self, group: Definition) -> None:
        """A group defines its members, which have its scope and its role."""
        self.groups.add(group)
        self.members[group] = []
        attributes = group.node.attributes()
        for node in group.node.inside("members"):
            member = self._definition("basic-event", node, group.file, group.scope, group.private)
            member.label = attributes.get(MEMBER_NAME + node.name) or node.name
            self.events.add(member)
            self.members[group].append(member)


def _tell_apart(definitions: list[Definition]) -> None:
    """Label a private definition with its path if another has the same label."""
    uses = Counter(definition.label for definition in definitions)
    unclear = [d for d in definitions if d.private and uses[d.label] > 1]
    for definition in unclear:
        definition.label = definition.path
    uses = Counter(definition.label for definition in definitions)
    for definition in unclear:
        if uses[definition.label] > 1:
            raise definition.error(f"the path of {definition} is also a name; rename one of them.")
