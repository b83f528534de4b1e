"""Tables and sentences for notebooks: every row shown, no number rounded to zero, no markup run."""

import string
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb._common.notes import Note
from reliabnb.display import formatting
from reliabnb.errors import InputError, MissingDataError, TooLargeError


@dataclass(frozen=True, repr=False)
class Shown:
    """Something to display, as plain text and as HTML."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


@dataclass(frozen=True, repr=False)
class Said:
    """Markdown to display."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def show(
    table: pd.DataFrame | pd.Series,
    *,
    digits: int = 5,
    caption: str = "",
    max_rows: int | None = 200,
    doubts: bool = True,
) -> Shown:
    """A table to `digits` significant figures. Rows past `max_rows` are counted, not hidden.

    An unnamed integer index is left out, and `table.attrs["notes"]` is printed underneath.
    `doubts=False` omits the notes on the data, for a table that stands beside one that has them.
    """
    notes = [n for n in table.attrs.get("notes", ()) if doubts or not isinstance(n, Note)]
    frame = formatting.with_index(table)
    if len(frame) == 0:
        notes.insert(0, "No rows.")
    if max_rows is not None and len(frame) > max_rows:
        notes.insert(0, f"The first {max_rows:,} of {len(frame):,} rows.")
        frame = frame.head(max_rows)
    headers = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else str(c) for c in frame]
    columns = [frame.iloc[:, i].tolist() for i in range(len(headers))]
    left = [any(isinstance(v, str | frozenset) for v in column) for column in columns]
    rows = [[formatting.cell(value, digits) for value in row] for row in zip(*columns, strict=True)]
    return grid(headers, rows, left, caption, notes)


def grid(
    headers: list[str], rows: list[list[str]], left: list[bool], caption: str, notes: list[str]
) -> Shown:
    """Lay out cells that are already text. `left` marks the left-aligned columns."""
    lines = [headers, *rows] if any(headers) else rows
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = [
        "  ".join(
            value.ljust(width) if is_left else value.rjust(width)
            for value, width, is_left in zip(line, widths, left, strict=True)
        ).rstrip()
        for line in lines
    ]

    def tr(line: list[str], tag: str) -> str:
        after_underscore = "_<wbr>" if tag == "th" else "_"  # long headings may wrap
        cells = (
            f'<{tag} style="text-align:{"left" if is_left else "right"}">'
            f"{formatting.html_text(value).replace('_', after_underscore)}</{tag}>"
            for value, is_left in zip(line, left, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    html = "".join(
        [
            f"<p><b>{formatting.html_text(caption)}</b></p>" if caption else "",
            '<table style="margin-left:0;table-layout:auto">',
            f"<thead>{tr(headers, 'th')}</thead>" if any(headers) else "",
            "<tbody>\n",
            *(tr(row, "td") + "\n" for row in rows),
            "</tbody></table>",
            f"<p><small>{'<br>'.join(map(formatting.html_text, notes))}</small></p>"
            if notes
            else "",
        ]
    )
    return Shown("\n".join(filter(None, [caption, *text, *notes])), html)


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
