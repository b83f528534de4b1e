"""What the clock said at each reading of a series: as whole stamps, or as a date and a period."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np

from reliabnb._checks import Floats
from reliabnb.errors import undecided
from reliabnb.records.cells.contents import sample
from reliabnb.records.cells.headings import words
from reliabnb.records.cells.matching import choosing
from reliabnb.records.cells.moments import DAY, Calendar, local_seconds
from reliabnb.records.cells.ranges import are_ranges, split_ranges
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import distinct

FIELDS = ("time", "time_date", "hour")


class Stamped(NamedTuple):
    field: str  # the one to point at in a message
    local: Floats  # seconds from 1970 by the clock on the wall
    since_midnight: Floats
    offset_seconds: Floats
    zone: dt.tzinfo | None
    dated: bool  # if not, the days are made up
    ending: bool  # the stamps are known to mark the ends of their intervals
    beginning: bool  # or the beginnings
    numbered: bool = False  # they are numbers of periods, of this length:
    period_seconds: float = 0


def stamped(sheet: Sheet) -> Stamped | None:
    """None if the sheet has no times, or only counts its rows."""
    present = [name for name in FIELDS if name in sheet.columns]
    if not present:
        return None
    ranged = [_keep_starts(sheet, name) for name in present]
    heading = " ".join(words(sheet.columns[name].heading) for name in present)
    beginning = any(ranged) or heading == "time" or bool(re.search(r"\b(begin\w*|start)", heading))
    ending = not beginning and bool(re.search(r"\b(end|ending|he)\b", heading))
    counted = {name: found for name in present if (found := _counts(sheet, name)) is not None}
    clock = next((name for name in ("hour", "time") if name in counted), None)
    calendar = Calendar(sheet, [name for name in present if name != clock])
    days, seconds, offsets = calendar.wall(*FIELDS)
    dated, period = not np.isnan(days).all(), 0.0
    if clock and (seconds > 0).any():
        clock = None
    if clock:
        numbers = counted[clock]
        sheet.refuse(clock, np.isnan(numbers), "is not the number of an hour or a period.")
        if not dated and _only_counts_rows(sheet, clock, numbers):
            return None
        period = _period_seconds(numbers)
        ending = numbers.min() > 0 and not re.search(r"\bbegin", heading)
        seconds = numbers * period + _minutes(sheet)
    elif dated and np.isnan(seconds).all() and len(present) == 1:
        seconds = np.zeros(len(sheet))
    field = clock or present[0]
    if not dated:
        if np.isnan(seconds).all():
            raise undecided(
                f"{sheet.place(field, 0)} is no date or time that can be read. Write times like "
                "2024-01-31 14:00, unless the rows are simply consecutive hours.",
                [choosing(sheet, **dict.fromkeys(present))],
                " if they are",
            )
        days = np.cumsum(np.diff(seconds, prepend=0) < 0).astype(float)
    local = local_seconds(days, seconds)
    if np.isnan(local).any():
        i = int(np.isnan(local).argmax())
        culprit = (
            present[-1]
            if np.isfinite(days[i])
            else present[-2 if "time_date" in present[-2:-1] else 0]
        )
        sheet.refuse(
            clock or culprit if np.isfinite(days[i]) else culprit,
            np.isnan(local),
            "has no date and time that can be read.",
        )
    ending = ending or (not clock and not beginning and bool((seconds == DAY).any()))
    return Stamped(
        field, local, seconds, offsets, calendar.zone, dated, ending, beginning, bool(clock), period
    )


def _keep_starts(sheet: Sheet, name: str) -> bool:
    """Of an interval such as 00:00 - 00:15, the start is enough."""
    cells, column = sheet.cells(name), sheet.columns[name]
    if cells.dtype != object or not are_ranges(sample(cells)):
        return False
    sheet.columns[name] = sheet.derived(split_ranges(cells)[0], column.position, unit=column.unit)
    return True


def _counts(sheet: Sheet, name: str) -> Floats | None:
    """A column's values if they number hours or periods, as 7, HE07 and 02X do and 0700 does not."""
    if name == "time_date" or sheet.holds(sheet.columns[name].position) not in ("numbers", "text"):
        return None
    codes, values = distinct(sheet.cells(name))
    found = [
        re.fullmatch(r"[A-Za-z ]{0,5}(\d{1,7})(?:\.0+)?[A-Za-z*]?", str(v).strip()) for v in values
    ]
    numbers = np.array([float(match[1]) if match else np.nan for match in found])
    known = np.unique(numbers[~np.isnan(numbers)])
    if 2 * np.isnan(numbers[codes]).sum() >= len(codes) or known[0] > 9999:
        return None
    return numbers[codes] if known[-1] <= 25 or np.median(np.diff(known)) == 1 else None


def _only_counts_rows(sheet: Sheet, name: str, numbers: Floats) -> bool:
    """Hours numbered straight through, or a day's worth over and over."""
    if (np.diff(numbers) == 1).all():
        if not re.search(r"hour|hora|heure|stunde|\b(he|hr)\b", words(sheet.columns[name].heading)):
            text = f"Each step of {sheet.columns[name].heading!r} is taken to be an hour."
            sheet.ledger.caution("no dates", text)
        return True
    if (np.diff(np.sort(numbers)) == 1).all():
        sheet.keep(np.argsort(numbers))
        return True
    return False


def _period_seconds(numbers: Floats) -> float:
    """From how many there are in a day. One wild number must not decide it."""
    known = np.unique(numbers)
    run = np.flatnonzero((np.diff(known, append=np.inf) > 1) & (known >= 23))
    most = known[run[0]] if len(run) else 0
    for per_day in (48, 96, 288):
        if per_day * 23 / 24 <= most <= per_day * 25 / 24:
            return DAY / per_day
    return 3600


def _minutes(sheet: Sheet) -> Floats | float:
    for position in sheet.unused("numbers"):
        if words(sheet.header[position]) in ("minute", "minutes", "min"):
            sheet.selectors.add(position)
            codes, values = distinct(sheet.grid.columns[position])
            return 60 * np.array([int(v) if str(v).isdigit() else np.nan for v in values])[codes]
    return 0.0
