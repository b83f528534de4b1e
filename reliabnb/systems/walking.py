"""Visiting every part of a system, however deep it is and however often a part is used."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from reliabnb.component import Component
from reliabnb.errors import InputError

T = TypeVar("T")


def post_order(root: T, inputs: Callable[[T], Iterable[T]]) -> Iterator[T]:
    """Each node once, after its inputs, with no recursion."""
    seen = {root}
    stack = [(root, iter(inputs(root)))]
    while stack:
        for child in stack[-1][1]:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(inputs(child))))
                break
        else:
            yield stack.pop()[0]


def inputs_of(item: Any) -> tuple[Any, ...]:
    if isinstance(item, Component):
        return ()
    return item.inputs


def components_of(system: Any) -> dict[str, Component]:
    found: dict[str, Component] = {}
    for item in post_order(system, inputs_of):
        if isinstance(item, Component) and found.setdefault(item.name, item) is not item:
            raise InputError(
                f"Two different components are named {item.name!r}: {found[item.name]} and "
                f"{item}. Rename one, or use the same component in both places."
            )
    return found
