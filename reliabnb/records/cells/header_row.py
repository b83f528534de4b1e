"""Finding the row of headings among the titles and units that surround it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from reliabnb._common.names import name_key, tidy
from reliabnb._common.notes import Ledger
from reliabnb.errors import InputError, undecided
from reliabnb.records.cells.contents import DATED, kind_of
from reliabnb.records.cells.headings import UNITS, WORDS, Schema, readings, unit_in, words
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.delimited import HEAD_ROWS
from reliabnb.records.sources.grid import Grid, blank
from reliabnb.records.sources.options import Options

Score = Callable[[Sequence[Any]], int]


def scorer(schema: Schema, options: Options) -> Score:
    """A function that says how much a row looks like the schema's headings."""
    given = [*(options.columns or {}).values(), *(options.where or {})]
    named = {
        name_key(heading)
        for item in given
        for heading in (item if isinstance(item, list | tuple) else [item])
        if isinstance(heading, str)
    }

    def score(row: Sequence[Any]) -> int:
        if options.header is False:
            return 0
        texts = [cell for cell in row[:200] if isinstance(cell, str) and words(cell)[:1].isalpha()]
        fields = {found[0].name for text in texts if (found := readings(text, schema))}
        return len(fields) + (2 * len(named & set(map(name_key, row[:2000]))) if named else 0)

    return score


def headed(grid: Grid, schema: Schema, options: Options) -> Sheet:
    """The grid's rows of data, under their headings."""
    score, above = scorer(schema, options), 0
    if options.header is False:
        header = [""] * len(grid.columns)
    elif grid.headings is not None and (_suffice(grid.headings, schema) or not len(grid)):
        header = grid.headings
    else:
        if grid.headings is None:
            own = []
        else:
            own = [grid.headings]
        header, below = _find(own + grid.head(HEAD_ROWS), grid.name, schema, score)
        above = max(0, below - len(own))
    data = grid.taken(slice(above, None))
    ledger = Ledger(schema.what.capitalize(), data.rows, grid.notes)
    titles = [i for i, row in enumerate(grid.head(above - 1)) if any(map(tidy, row))]
    if dated := [grid.rows[i] for i in titles if _is_data(grid.row(i), len(header))]:
        ledger.caution("above the headings", f"Row {dated[0]} looks like data, and was skipped.")
    elif titles:
        ledger.remark("layout", f"The table begins under row {grid.rows[above - 1]}.")
    sheet = Sheet(data, [tidy(heading) for heading in header], schema, options, ledger)
    sheet.title = " ".join(words(cell) for i in titles for cell in grid.row(i))
    _fill_merged(sheet)
    return sheet


def _suffice(headings: list[Any], schema: Schema) -> bool:
    fields = {reading.name for heading in headings for reading in readings(heading, schema)}
    return all(fields.intersection(group) for group in schema.required)


def _is_data(row: list[Any], width: int) -> bool:
    filled = [cell for cell in row if tidy(cell)]
    return 2 * len(filled) > width and any(kind_of(cell) in (*DATED, "ranges") for cell in filled)


def _find(head: list[list[Any]], name: str, schema: Schema, score: Score) -> tuple[list[Any], int]:
    """The headings, and how many rows there are down to the last row of them."""
    filled = [[cell for cell in row if tidy(cell)] for row in head]
    widest = max(map(len, filled), default=0)
    if not widest:
        raise InputError(f"{name} is empty.")
    first = next(cells for cells in filled if cells)
    if "time" in schema.by_name and widest == 1 and kind_of(first[0]) == "numbers":
        return [""] * len(head[0]), 0  # a bare list of numbers
    full = [i for i, cells in enumerate(filled) if 2 * len(cells) > widest]
    candidates = [i for i, row in enumerate(head) if filled[i] and not _is_data(row, widest)]
    at = max(candidates, key=lambda i: (score(head[i]), i == full[0]), default=full[0])
    numbers = sum(kind_of(cell) == "numbers" for cell in filled[at])
    if score(head[at]) < 2 and not _suffice([str(cell) for cell in head[at]], schema):
        at = full[0]
        numbers = sum(kind_of(cell) == "numbers" for cell in filled[at])
        if _is_data(head[at], widest) or (not score(head[at]) and 2 * numbers > len(filled[at])):
            raise undecided(
                f"{name} seems to have no heading row: it begins with "
                f"{', '.join(map(str, filled[at])):.80}.",
                [{"header": False}],
                ", unless those are headings; then name them, in quotes, in columns="
                if numbers == len(filled[at])
                else "",
            )
    header = head[at]
    for top in range(max(0, at - 1), min(at + 1, len(head) - 1)):
        joined = _joined(head[top], head[top + 1])
        if joined and score(joined) > score(header):
            header, at = joined, top + 1
    return header, at + 1


def _joined(upper: list[Any], lower: list[Any]) -> list[str] | None:
    """One header from two rows, where the upper has cells merged across the lower's."""
    spanned = [above == "" and under != "" for above, under in zip(upper, lower, strict=True)]
    if not any(spanned[1:]) or sum(cell != "" for cell in upper) < 2:
        return None
    if re.search(r"\d", str(lower)):
        return None
    header, carried = [], ""
    for above, under, spans in zip(upper, lower, spanned, strict=True):
        if not spans:
            carried = above
        header.append(f"{carried} {under}".strip())
    return header


def _fill_merged(sheet: Sheet) -> None:
    """A cell that is merged down several rows of data holds for each of them."""
    grid = sheet.grid
    for position, top, bottom in grid.merged if len(grid) else ():
        first = top - grid.rows[0]
        if first >= 0:
            sheet.merged.add(position)
            grid.columns[position][first : bottom - grid.rows[0] + 1] = grid.columns[position][
                first
            ]


def take_units_row(sheet: Sheet) -> dict[int, str]:
    """If the row under the headings holds units and not data, remove it and return its cells."""
    columns = sheet.grid.columns
    if not len(sheet) or any(c.dtype != object and not blank(c[:1])[0] for c in columns):
        return {}
    row = {i: tidy(cell) for i, cell in enumerate(sheet.grid.row(0)) if words(cell)}
    kinds = {
        i: sheet.schema.field(found[0].name).kind
        for i in row
        if (found := readings(sheet.header[i], sheet.schema))
    }
    for i, cell in row.items():
        digits = re.search(r"\d", re.sub(r"^1 per|\b(24 ?h|hr? 1)\b", "", words(cell)))
        if digits and (kinds.get(i) not in (None, *WORDS) or kind_of(cell) != "text"):
            return {}
    labels = r"\(.*\)|\[.*\]|units?|text|no\.?|count|number"
    stated = any(
        unit_in(words(row[i]), kind)[0] is not None for i, kind in kinds.items() if kind in UNITS
    )
    if not row or not (stated or all(re.fullmatch(labels, cell.lower()) for cell in row.values())):
        return {}
    sheet.ledger.remark("layout", f"Row {sheet.grid.rows[0]} holds units.")
    sheet.keep(slice(1, None))
    return row


def apply_units(sheet: Sheet, units: dict[int, str]) -> None:
    for name, column in sheet.columns.items():
        kind = sheet.schema.field(name).kind
        if column.position not in units or kind not in UNITS:
            continue
        unit, rest = unit_in(words(units[column.position]), kind)
        harmless = re.fullmatch(r"|units?|usd|eur|gbp|ngn|naira", rest)
        if not (harmless or kind == "time" or ("km" in name and "km" in rest)):
            raise InputError(
                f"In {sheet.name}, {column.heading!r} is in {units[column.position]!r}, which cannot "
                f"be read as {name}. Convert it, or leave it out with columns={{{name!r}: None}}."
            )
        more = tuple(other._replace(unit=other.unit or unit) for other in column.more)
        sheet.columns[name] = column._replace(unit=column.unit or unit, more=more)


def note_stated_elsewhere(sheet: Sheet) -> None:
    """Doubt a quantity whose unit a title gives, or that one merged cell gives for several rows."""
    for name, column in sheet.columns.items():
        kind = sheet.schema.field(name).kind
        if kind in ("mw", "mwh", "power") and not column.unit and sheet.title:
            unit = unit_in(sheet.title, kind)[0]
            if unit and UNITS[kind][unit][1] != 1:
                sheet.ledger.caution(
                    "unit assumed",
                    f"The title speaks of {unit}, which {column.heading!r} is not taken to be in. "
                    "If it is, put the unit in its heading.",
                )
        if kind in ("mw", "mwh", "count") and column.position in sheet.merged:
            text = f"Under {column.heading!r}, a merged cell is counted once for each of its rows."
            sheet.ledger.caution("merged number", text)
