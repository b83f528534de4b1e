"""Tables for notebooks: every row shown, no number rounded to zero, no markup run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb._common.notes import Note
from reliabnb.display import formatting
from reliabnb.display.headings import heading

# Estimates from a count of outages, which is in the column "outages" or "count" of the same row.
_LIMITS = ("failures_per_year_low", "failures_per_year_high", "low_per_hour", "high_per_hour")
_ESTIMATES = (
    "failures_per_year",
    "frequency_per_year",
    "rate_per_hour",
    "mttf_hours",
    "mttr_hours",
    "mtbf_hours",
)
_NEAR_ONE = ("availability", "asai", "eir")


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

    The package's own columns get headings with units: `saidi_hours` is shown as "SAIDI (h)". An
    unnamed integer index is left out, and `table.attrs["notes"]` is printed underneath.

    Parameters
    ----------
    table : DataFrame or Series
        What to show.
    digits : int
        The most significant figures. A rate or a limit from few outages gets fewer.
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
    rows = [_cells(list(frame), row, digits) for row in zip(*columns, strict=True)]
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
        return " ".join(heading(str(part)) for part in label).strip()
    return heading(str(label))


def _cells(names: list[Any], row: tuple[Any, ...], digits: int) -> list[str]:
    """Each value as text. One that rests on few events gets fewer figures."""
    values = dict(zip(names, row, strict=True))
    count = values.get("outages")
    if values.keys() & set(_LIMITS):
        count = values.get("outages", values.get("count", 0))
    cells = []
    for name, value in zip(names, row, strict=True):
        if type(value) is not float or pd.isna(value):
            cells.append(formatting.cell(value, digits))
        elif name in _LIMITS and isinstance(count, int | float):
            cells.append(formatting.deserved(value, min(digits, formatting.limit_digits(count))))
        elif name in _ESTIMATES and isinstance(count, int | float):
            cells.append(
                formatting.deserved(value, min(digits, formatting.limit_digits(count) + 1))
            )
        elif name in _NEAR_ONE and 0.99 < value < 1:
            cells.append(formatting.deserved(value, max(2, digits - 2)))
        else:
            cells.append(formatting.cell(value, digits))
    return cells


def _text_lines(headers: list[str], rows: list[list[str]], left: list[bool]) -> Iterator[str]:
    if any(headers):
        rows = [headers, *rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for value, width, is_left in zip(row, widths, left, strict=True):
            if is_left:
                cells.append(value.ljust(width))
            else:
                cells.append(value.rjust(width))
        yield "  ".join(cells).rstrip()


def _html_row(row: list[str], left: list[bool], tag: str) -> str:
    cells = ""
    for value, is_left in zip(row, left, strict=True):
        text = formatting.html_text(value)
        if tag == "th":  # long headings may wrap
            text = text.replace("_", "_<wbr>")
        side = "right"
        if is_left:
            side = "left"
        cells += f'<{tag} style="text-align:{side}">{text}</{tag}>'
    return f"<tr>{cells}</tr>"
