"""Which rows are data: not those that are blank, totals or headings, and those that where= asks for."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb._common.names import name_key, tidy
from reliabnb.errors import InputError
from reliabnb.records.cells.clock import MONTHS
from reliabnb.records.cells.contents import kind_of
from reliabnb.records.cells.headings import words
from reliabnb.records.cells.names import names, without_dittos
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import blank, distinct

_OF = (
    rf"(?:{'|'.join(MONTHS)}|\d+|year(ly)?|annual|month(ly)?|all|outages?|hours|"
    "duration|installed|capacity|load|mw|system|overall|feeders|units|customers)"
)
TOTAL = re.compile(
    rf"({_OF} )*(grand |sub ?)?(totals?|totais|totale|summe?|gesamt|average|avg|mean|all feeders)"
    rf"( {_OF})*( for .*)?"
)
NOT_SELECTED = "not selected"


def blank_rows(sheet: Sheet) -> Any:
    rows = np.arange(len(sheet))
    for column in sheet.grid.columns:
        if len(rows):
            rows = rows[blank(column[rows])]
    empty = np.zeros(len(sheet), bool)
    empty[rows] = True
    return empty


def layout_of(sheet: Sheet, i: Any, totals: re.Pattern[str] = TOTAL) -> str | None:
    """ "blank", "a total" or "the header again", if a row is one of those."""
    row = sheet.grid.row(i)[: len(sheet.header)]
    filled = [cell for cell in row if tidy(cell)]
    if not filled:
        return "blank"
    if any(totals.fullmatch(words(cell)) for cell in filled[:2]):
        return "a total"
    if list(map(words, row)) == list(map(words, sheet.header)):
        return "the header again"
    return None


def select(sheet: Sheet) -> None:
    """Leave out the rows that where= does not ask for."""
    for key, wanted in (sheet.options.where or {}).items():
        position = sheet.selector(key)
        several = isinstance(wanted, Collection) and not isinstance(wanted, str)
        if several:
            values = list(wanted)
        else:
            values = [wanted]
        codes, held = distinct(without_dittos(names(sheet.grid.columns[position])))
        keys = [_plain_key(value) for value in held]
        absent = [value for value in values if _plain_key(value) not in keys]
        label = sheet.label(position)
        if len(absent) == len(values):
            raise InputError(
                f"No row of {sheet.name} has {wanted!r} under {label!r}, which holds: "
                f"{checks.listing(map(repr, held), 20)}. Give where= one of those."
            )
        if absent:
            listed = checks.listing(map(repr, absent))
            sheet.ledger.caution("value not found", f"No row has {listed} under {label!r}.")
        chosen = np.isin(keys, [_plain_key(value) for value in values])[codes]
        detail = f"where= asks for {checks.listing(map(repr, values))} under {label!r}."
        sheet.ledger.leave_out(~chosen, NOT_SELECTED, detail)
    if sheet.options.where and not sheet.ledger.usable.any():
        raise InputError(f"No row of {sheet.name} meets all of where={sheet.options.where!r}.")


def _plain_key(value: Any) -> str:
    """The same whether a cell came as text, as a number or as a date."""
    return re.sub(r"(?<=\d)\.0+$|(?<=-\d\d)00:00:00$", "", name_key("" if value is None else value))


def long_rows(sheet: Sheet) -> Any:
    """Rows of a text file with cells beyond the last heading: they have probably slipped."""
    beyond = np.zeros(len(sheet), bool)
    if sheet.grid.separator and any(sheet.header):
        for column in sheet.grid.columns[_width(sheet) : len(sheet.header)]:
            beyond |= column != ""
    return beyond


def note_short_rows(sheet: Sheet) -> None:
    """A row that lacks a cell may have lost it in the middle, so that the rest have slipped left.

    Some programs drop the blanks that end a row, but they do it to many rows. So a lone short row
    is left out, if its last number could as well be the next column's.
    """
    if sheet.grid.widths is None:
        return
    widths, width = sheet.grid.widths, _width(sheet)
    short = (widths < width) & (widths > 0) & sheet.ledger.usable
    if not short.any():
        return

    def detail(i: int) -> str:
        return (
            f"It has {widths[i]} of the {width} cells, so its values may have slipped; write a "
            f"{sheet.grid.separator!r} for each blank."
        )

    i = int(short.argmax())
    last = int(widths[i]) - 1
    could_slip = kind_of(sheet.grid.columns[last][i]) == sheet.holds(last + 1) == "numbers"
    if short.sum() == 1 and could_slip and last in sheet.uses():
        sheet.ledger.leave_out(short, "too few cells", detail)
    else:
        sheet.ledger.doubt(short, "too few cells", detail)


def _width(sheet: Sheet) -> int:
    return max((i + 1 for i, text in enumerate(sheet.header) if text), default=len(sheet.header))
