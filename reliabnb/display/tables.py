"""Tables for notebooks: every row shown, no number rounded to zero, no markup run."""

from dataclasses import dataclass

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
