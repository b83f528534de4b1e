"""The errors that reliabnb raises on purpose."""

from collections.abc import Iterable, Mapping
from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy.

    Where a reader's options can mend it, `choices` has each set of options worth trying.
    """

    choices: tuple[Mapping[str, Any], ...] = ()


class TooLargeError(InputError):
    """The problem is past a stated size limit. The message names the limit and the remedy."""


class MissingDataError(InputError):
    """The data are sound, but lack something that this one result needs."""


def undecided(cause: str, choices: Iterable[Mapping[str, Any]], after: str = "") -> InputError:
    """An error that one of several options would settle. It ends by writing them out."""
    choices = tuple(choices)
    written = [", ".join(f"{key}={value!r}" for key, value in c.items()) for c in choices[:4]]
    error = InputError(f"{cause} Set {' or '.join(written)}{after}.")
    error.choices = choices
    return error
