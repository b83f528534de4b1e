"""Sentences for notebooks, with computed values in them that stay plain text."""

import string
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from reliabnb.display import formatting
from reliabnb.errors import InputError, MissingDataError, TooLargeError


@dataclass(frozen=True, repr=False)
class Said:
    """Markdown to display."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


class _Prose(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec:
            text = format(value, format_spec)
        else:
            text = formatting.cell(value, 4)
        return formatting.markdown_text(text)


def say(template: str, /, **values: object) -> Said:
    """A sentence of Markdown with computed values in it, so that prose and figures never part.

    Parameters
    ----------
    template : str
        Markdown with `{name}` or `{name:.1f}` fields, as for `str.format`.
    **values : object
        A value for each field. It stays plain text. A number with no format gets four significant
        figures.

    Returns
    -------
    Said
        It displays in a notebook, and has the sentence as `markdown`.

    Examples
    --------
    >>> rn.say("{name} was out for **{hours}** h.", name="North", hours=25 / 3)
    North was out for **8.333** h.
    """
    try:
        return Said(_Prose().format(template, **values))
    except (KeyError, IndexError) as error:
        raise InputError(
            f"The template needs a value for {error}; double literal braces."
        ) from None


@contextmanager
def if_supported() -> Iterator[None]:
    """In a notebook: if the data cannot support what is inside, show the reason and carry on.

    It stops only a `MissingDataError` or a `TooLargeError`. Bad input still stops the notebook.

    Yields
    ------
    None

    Examples
    --------
    >>> with rn.if_supported():
    ...     rn.major_event_days([3.0])
    *Left out.* A major event threshold needs at least two days with interruptions.
    """
    from IPython.display import display

    try:
        yield
    except (MissingDataError, TooLargeError) as reason:
        display(say("*Left out.* {reason}", reason=str(reason)))
