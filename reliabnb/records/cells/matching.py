"""Which column is which field: as the user says, or else by its heading and what it holds."""

import re
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb.errors import InputError, undecided
from reliabnb.records.cells.contents import TIMELY, fits
from reliabnb.records.cells.headings import (
    EXACT,
    LOOSE,
    WORDS,
    Column,
    Reading,
    foreign_unit,
    readings,
    unit_in,
    words,
)
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import distinct

_MISFIT = 1000  # added to the rank of a heading whose cells are not what it promises


def match_columns(sheet: Sheet) -> None:
    for key, headings in (sheet.options.columns or {}).items():
        _take_given(sheet, key, headings)
    settled = sheet.declined | sheet.columns.keys()
    taken, ranks = set(sheet.uses()), {}
    for rank, position, (_, name, unit) in sorted(_guesses(sheet)):
        if name in settled or position in taken:
            continue
        if name not in sheet.columns:
            sheet.columns[name], ranks[name] = sheet.column(position, unit), rank
            taken.add(position)
        elif ranks[name] == rank and sheet.columns[name].unit == unit:
            taken.discard(sheet.columns[name].position)
            _break_tie(sheet, name, sheet.column(position, unit), rank)
            if name in sheet.columns:
                taken.add(sheet.columns[name].position)
            else:
                settled.add(name)
    for name in [name for name, rank in ranks.items() if rank >= _MISFIT // 2]:
        _drop_if_spare(sheet, name)


def choosing(sheet: Sheet, **fields: Any) -> dict[str, Any]:
    """The option that adds some fields to those that the user has already named."""
    return {"columns": {**(sheet.options.columns or {}), **fields}}


def _take_given(sheet: Sheet, key: Any, headings: Any) -> None:
    """A key may carry a unit, as "duration_minutes" and "load_kw" do."""
    found = [reading for reading in readings(str(key), sheet.schema) if reading.rank < LOOSE]
    if not found:
        checks.one_of(key, "A key of columns", sheet.schema.by_name)
    _, name, unit = found[0]
    kind = sheet.schema.field(name).kind
    if headings is None:
        sheet.declined.add(name)
        return
    several = isinstance(headings, list | tuple)
    positions = [sheet.position(heading) for heading in (headings if several else [headings])]
    if not positions or len(set(positions)) < len(positions):
        raise InputError(f"columns has {headings!r} for {name}; name each of its columns once.")
    columns = [_stated(sheet, position, name, unit) for position in positions]
    if len(columns) == 1 or kind not in ("time", "flag"):
        sheet.columns[name] = columns[0]._replace(more=tuple(columns[1:]))
    elif len(columns) == 2 and f"{name}_date" in sheet.schema.by_name:
        clock = "hour"
        if f"{name}_time" in sheet.schema.by_name:
            clock = f"{name}_time"
        sheet.columns[f"{name}_date"], sheet.columns[clock] = columns
        sheet.declined.add(name)
    else:
        raise InputError(f"columns has {headings!r} for {name}, which cannot be made of those.")


def _stated(sheet: Sheet, position: int, name: str, unit: str | None) -> Column:
    heading, kind = sheet.header[position], sheet.schema.field(name).kind
    stated = unit_in(words(heading), kind)[0]
    if name == "duration" and any(
        r.name == "customer_hours" for r in readings(heading, sheet.schema)
    ):
        raise InputError(
            f"In {sheet.name}, {heading!r} is customers times duration, so it cannot be duration. "
            "It is read as it is; leave it out of columns=."
        )
    by_length = kind == "rate" and "km" not in name and re.search(r"\bkm\b", words(heading))
    if foreign := foreign_unit(heading, kind) or (by_length and "1/km"):
        raise InputError(
            f"In {sheet.name}, {heading!r} is in {foreign}, so it cannot be {name}. Convert it, "
            "and change its heading to match."
        )
    return sheet.column(position, stated or unit)


def _guesses(sheet: Sheet) -> list[tuple[int, int, Reading]]:
    guesses = []
    for position, heading in enumerate(sheet.header):
        for reading in readings(heading, sheet.schema):
            kind, rank = sheet.schema.field(reading.name).kind, reading.rank
            if rank == EXACT and heading == reading.name:
                guesses.append((EXACT - 1, position, reading))
            elif rank < LOOSE:
                misfit = not fits(sheet.holds(position), kind)
                guesses.append((rank + _MISFIT if misfit else rank, position, reading))
            elif _plainly(sheet.holds(position), kind):
                guesses.append((rank, position, reading))
    return guesses


def _plainly(content: str, kind: str) -> bool:
    if kind in WORDS:
        return content == "text"
    if kind == "time":
        return content in TIMELY
    return content != "nothing" and fits(content, kind)


def _break_tie(sheet: Sheet, name: str, rival: Column, rank: int) -> None:
    """Two columns have equally good headings for one field."""
    first, field = sheet.columns[name], sheet.schema.field(name)
    (ours, our_values), (theirs, their_values) = (
        distinct(sheet.grid.columns[column.position]) for column in (first, rival)
    )
    alike = np.array_equal(ours, theirs) and np.array_equal(our_values, their_values)
    if field.kind in WORDS and first.heading != rival.heading:
        if len(their_values) > len(our_values):  # a name or a code: whichever tells more apart
            sheet.columns[name] = rival
    elif alike or name in ("time", "time_date", "hour"):  # a series tries each of its times in turn
        return
    elif rank == LOOSE and not any(name in group for group in sheet.schema.required):
        del sheet.columns[name]
    else:
        raise undecided(
            f"In {sheet.name}, both {first.heading!r} and {rival.heading!r} could be {name}.",
            [choosing(sheet, **{name: sheet.key(column.position)}) for column in (first, rival)],
        )


def _drop_if_spare(sheet: Sheet, name: str) -> None:
    """A column headed "From" that holds names is no start, if another column is."""
    if sheet.schema.field(name).kind != "time" or name not in sheet.columns:
        return
    others = sheet.columns.keys() - {name}
    groups = [group for group in sheet.schema.required if name in group]
    if groups and all(others.intersection(group) for group in groups):
        del sheet.columns[name]
