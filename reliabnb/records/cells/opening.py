"""Any source, opened as a sheet with its headings found and its columns recognised."""

from collections.abc import Callable
from typing import Any

from reliabnb._common import checks
from reliabnb.errors import InputError
from reliabnb.records.cells.contents import TIMELY
from reliabnb.records.cells.header_row import (
    apply_units,
    headed,
    note_stated_elsewhere,
    scorer,
    take_units_row,
)
from reliabnb.records.cells.headings import WORDS, Schema, foreign_unit
from reliabnb.records.cells.matching import match_columns
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.delimited import HEAD_ROWS
from reliabnb.records.sources.files import grids
from reliabnb.records.sources.grid import Grid
from reliabnb.records.sources.options import Options

Discover = Callable[[Sheet], None]


def open_sheet(
    source: Any, schema: Schema, options: Options, discover: Discover | None = None
) -> Sheet:
    """The first table in the source that has the schema's required columns.

    `discover` may find, by what they hold, columns whose headings gave nothing away.
    """
    score = scorer(schema, options)
    found, failures = [], []
    for grid in grids(source, schema.what, options, score):
        try:
            found.append(_opened(grid, schema, options, discover))
        except InputError as error:
            rows = [grid.headings or [], *grid.head(HEAD_ROWS)]
            failures.append((max(map(score, rows)), len(grid), _with_hidden(error, grid)))
    if not found:
        raise max(failures, key=lambda f: f[:2], default=(0, 0, InputError("The file is empty.")))[
            2
        ]
    first, *others = sorted(found, key=lambda sheet: (not len(sheet), score(sheet.header) == 0))
    for other in others:
        detail = (
            f"{other.name} looks like another such table, and was not read; choose with sheet=."
        )
        first.ledger.doubt_file("another sheet", detail)
    return first


def _opened(grid: Grid, schema: Schema, options: Options, discover: Discover | None) -> Sheet:
    sheet = headed(grid, schema, options)
    units = take_units_row(sheet)
    match_columns(sheet)
    for key in options.where or {}:
        sheet.selectors.add(sheet.selector(key))
    if discover:
        discover(sheet)
    if missing := [g for g in schema.required if not sheet.columns.keys() & set(g)]:
        raise _lacking(sheet, missing)
    apply_units(sheet, units)
    note_stated_elsewhere(sheet)
    return sheet


def _lacking(sheet: Sheet, missing: list[tuple[str, ...]]) -> InputError:
    """Which column is meant cannot be known, so say only which ones hold the right kind of thing."""
    wanted = " and none for ".join(" or ".join(group[:4]) for group in missing)
    way = "its heading"
    if sheet.options.header is False:
        way = "its number"
    example = {**(sheet.options.columns or {}), **{group[0]: way for group in missing}}
    kind = sheet.schema.field(missing[0][0]).kind
    if kind == "time":
        candidates = sheet.unused(*TIMELY)
    elif kind in WORDS:
        candidates = sheet.unused("text", "numbers")
    else:
        candidates = sheet.unused("numbers")
    candidates = [i for i in candidates if not foreign_unit(sheet.header[i], kind)]
    message = f"{sheet.name} has no column for {wanted}."
    if any(sheet.header):
        message += f" Its headings are: {checks.listing(filter(None, sheet.header), 40)}."
    if candidates:
        keys = checks.listing(repr(sheet.key(i)) for i in candidates)
        message += f" By what they hold, these could be {missing[0][0]}: {keys}."
    return InputError(f"{message} If it has them, name them with columns={example!r}.")


def _with_hidden(error: InputError, grid: Grid) -> InputError:
    hidden = [note for note in grid.notes if note.problem == "hidden sheet"]
    error.args = (" ".join([str(error), *hidden]),)
    return error
