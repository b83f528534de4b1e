"""The XML of one file, as a tree of small nodes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from xml.parsers import expat

from reliabnb.errors import InputError, TooLargeError

# Attributes that keep what the format has no place for.
NAME, REPAIR = "reliabnb-name", "reliabnb-repair-hours"
MEMBER_NAME = "reliabnb-name-of-"  # on a common-cause group, followed by a member's name

File = tuple[str, bytes]  # a name for messages, and the content


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """An element with the XML attributes that are read. It is far smaller than an `Element`."""

    tag: str
    name: str = ""
    value: str = ""
    role: str = ""
    type: str = ""
    model: str = ""
    min: str | None = None
    unit: str | None = None
    children: Sequence["Node"] = ()

    def body(self) -> list["Node"]:
        """The children that are not mere description."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    def inside(self, tag: str) -> list["Node"]:
        """Whatever the children with this tag hold."""
        return [node for child in self.children if child.tag == tag for node in child.children]

    def attributes(self) -> dict[str, str]:
        """The format's own `<attribute>` elements, by name."""
        return {node.name: node.value for node in reversed(self.inside("attributes"))}


def check_elements(files: Sequence[File], most: int) -> None:
    """Refuse files with more than `most` elements in all, without keeping any of them."""
    if sum(data.count(b"<") for _, data in files) <= most:
        return  # every element has a "<" of its own
    count = 0

    def start(tag: str, attributes: Mapping[str, str]) -> None:
        nonlocal count
        count += 1
        if count > most:
            raise TooLargeError(f"it takes the model over the limit of {most:,} elements.")

    for file in files:
        _scan(file, start, None)


def parse(file: File) -> Node:
    """The root of the document."""
    document: list[Node] = []
    open_nodes: list[Node] = []
    found = [document]  # the children so far of the document, and of each open node

    def start(tag: str, attributes: Mapping[str, str]) -> None:
        if tag.rpartition(":")[2] == "include":
            raise InputError(
                f"<{tag}> is not followed; remove it, and list the files instead, "
                "as in read_open_psa(['tree.xml', 'data.xml'])."
            )
        node = Node(
            tag,
            name=attributes.get("name", "").strip(),
            value=attributes.get("value", ""),
            role=attributes.get("role", "").strip(),
            type=attributes.get("type", "").strip(),
            model=attributes.get("model", "").strip(),
            min=attributes.get("min"),
            unit=attributes.get("unit"),
        )
        found[-1].append(node)
        open_nodes.append(node)
        found.append([])

    def end(tag: str) -> None:
        open_nodes.pop().children = tuple(found.pop())

    _scan(file, start, end)
    root = document[0]
    if root.tag != "opsa-mef":
        raise InputError(f"{file[0]}: its root element is <{root.tag}>, not <opsa-mef>.")
    return root


def _scan(
    file: File, start: Callable[[str, dict[str, str]], None], end: Callable[[str], None] | None
) -> None:
    name, data = file
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = _refuse_dtd
    try:
        parser.Parse(data, True)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{name}: it is not well-formed XML: {error}.") from None


def _refuse_dtd(_: str, system_id: str | None, __: str | None, has_declarations: int) -> None:
    if system_id or has_declarations:
        raise InputError("it has a DTD, which could declare entities; remove the DOCTYPE.")
