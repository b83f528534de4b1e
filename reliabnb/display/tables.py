"""Tables for notebooks: every row shown, no number rounded to zero, no markup run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb._common.notes import Note
from reliabnb.display import formatting


@dataclass(frozen=True, repr=False)
class Shown:
    """Something to display, as plain text and as HTML."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


def show(
    table: pd.DataFrame | pd.Series,
    *,
    digits: int = 5,
    caption: str = "",
    max_rows: int | None = 200,
    doubts: bool = True,
) -> Shown:
    """A table for a notebook, in which no number is rounded to zero and text stays text.

    An unnamed integer index is left out, and `table.attrs["notes"]` is printed underneath.

    Parameters
    ----------
    table : DataFrame or Series
        What to show.
    digits : int
        Significant figures.
    caption : str
        A title above the table.
    max_rows : int or None
        The most rows to show; the rest are counted in a note. None shows all.
    doubts : bool
        False omits the notes on the data, for a table that stands beside one that has them.

    Returns
    -------
    Shown
        It displays in a notebook, and has the table as `text` and as `html`.

    Examples
    --------
    >>> rn.show(pd.DataFrame({"feeder": ["North", "South"], "rate": [1 / 3, 2e-9]}), digits=3)
    feeder   rate
    North   0.333
    South   2e-09
    """
    notes = [n for n in table.attrs.get("notes", ()) if doubts or not isinstance(n, Note)]
    frame = formatting.with_index(table)
    if len(frame) == 0:
        notes.insert(0, "No rows.")
    if max_rows is not None and len(frame) > max_rows:
        notes.insert(0, f"The first {max_rows:,} of {len(frame):,} rows.")
        frame = frame.head(max_rows)
    headers = [_heading(label) for label in frame]
    columns = [frame.iloc[:, i].tolist() for i in range(len(headers))]
    left = [any(isinstance(v, str | frozenset) for v in column) for column in columns]
    rows = [[formatting.cell(value, digits) for value in row] for row in zip(*columns, strict=True)]
    return grid(headers, rows, left, caption, notes)


def grid(
    headers: list[str], rows: list[list[str]], left: list[bool], caption: str, notes: list[str]
) -> Shown:
    """Lay out cells that are already text. `left` marks the left-aligned columns."""
    text = [caption, *_text_lines(headers, rows, left), *notes]
    html = ""
    if caption:
        html += f"<p><b>{formatting.html_text(caption)}</b></p>"
    html += '<table style="margin-left:0;table-layout:auto">'
    if any(headers):
        html += f"<thead>{_html_row(headers, left, 'th')}</thead>"
    html += "<tbody>\n" + "".join(_html_row(row, left, "td") + "\n" for row in rows)
    html += "</tbody></table>"
    if notes:
        html += f"<p><small>{'<br>'.join(map(formatting.html_text, notes))}</small></p>"
    return Shown("\n".join(filter(None, text)), html)


def _heading(label: Any) -> str:
    if isinstance(label, tuple):
        return " ".join(map(str, label)).strip()
    return str(label)


def _text_lines(headers: list[str], rows: list[list[str]], left: list[bool]) -> Iterator[str]:
    if any(headers):
        rows = [headers, *rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [{True: str.ljust, False: str.rjust}[is_left] for is_left in left]
    for row in rows:
        cells = zip(pads, row, widths, strict=True)
        yield "  ".join(pad(value, width) for pad, value, width in cells).rstrip()


def _html_row(row: list[str], left: list[bool], tag: str) -> str:
    cells = ""
    for value, is_left in zip(row, left, strict=True):
        text = formatting.html_text(value)
        if tag == "th":  # long headings may wrap
            text = text.replace("_", "_<wbr>")
        side = {True: "left", False: "right"}[is_left]
        cells += f'<{tag} style="text-align:{side}">{text}</{tag}>'
    return f"<tr>{cells}</tr>"
