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
        text = format(value, format_spec) if format_spec else formatting.cell(value, 4)
        return formatting.markdown_text(text)


def say(template: str, /, **values: Any) -> Said:
    """Markdown with computed values in it: `say("Out for {hours:.1f} h.", hours=8.25)`.

    The values stay plain text. A number with no format gets four significant figures.
    """
    try:
        return Said(_Prose().format(template, **values))
    except (KeyError, IndexError) as error:
        raise InputError(
            f"The template needs a value for {error}; double literal braces."
        ) from None


@contextmanager
def if_supported() -> Iterator[None]:
    """In a notebook: if the data cannot support what is inside, show the reason and carry on."""
    from IPython.display import display

    try:
        yield
    except (MissingDataError, TooLargeError) as reason:
        display(say("*Left out.* {reason}", reason=str(reason)))
