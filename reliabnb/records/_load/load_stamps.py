"""What the clock said at each reading of a series: as whole stamps, or as a date and a period."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.errors import undecided
from reliabnb.records.cells.contents import sample
from reliabnb.records.cells.headings import words
from reliabnb.records.cells.matching import choosing
from reliabnb.records.cells.moments import DAY, Calendar, local_seconds
from reliabnb.records.cells.ranges import are_ranges, split_ranges
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import blank, distinct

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
    period_seconds: float  # if they are numbers of periods; else 0


def stamped(sheet: Sheet) -> Stamped | None:
    """None if the sheet has no times, or only counts its rows."""
    present = [name for name in FIELDS if name in sheet.columns]
    if not present:
        return None
    ranged = [_keep_starts(sheet, name) for name in present]
    heading = " ".join(words(sheet.columns[name].heading) for name in present)
    begins = any(ranged) or bool(re.search(r"\b(begin|start)", heading))
    ending = not begins and bool(re.search(r"\b(end|ending|he)\b", heading))
    counted = {name: found for name in present if (found := _counts(sheet, name)) is not None}
    clock: str | None = next((name for name in ("hour", "time") if name in counted), None)
    calendar = Calendar(sheet, [name for name in present if name != clock])
    days, seconds, offsets = calendar.wall(*FIELDS)
    dated, period = not np.isnan(days).all(), 0.0
    if clock and not (seconds > 0).any():
        numbers = counted[clock]
        sheet.refuse(clock, np.isnan(numbers), "is not the number of an hour or a period.")
        if not dated and _only_counts_rows(sheet, clock, numbers):
            return None
        period, ending = _period_seconds(numbers), bool(numbers.min() > 0) and not begins
        seconds = numbers * period + _minutes(sheet)
    elif dated and np.isnan(seconds).all() and len(present) == 1:
        seconds = np.zeros(len(sheet))
    if dated:
        days, seconds = _completed(sheet, days, seconds, separate=len(present) > 1)
    else:
        days = _made_up_days(sheet, present, seconds)
    if "time_date" in present:
        date_field = "time_date"
    else:
        date_field = present[0]
    time_field: str = clock or next(
        name for name in ("hour", "time", "time_date") if name in present
    )
    for name, part in ((date_field, days), (time_field, seconds)):
        sheet.refuse(name, ~np.isfinite(part), "has no date and time that can be read.")
    ending = ending or (not period and not begins and bool((seconds == DAY).any()))
    local, beginning = local_seconds(days, seconds), begins or heading == "time"
    return Stamped(
        time_field, local, seconds, offsets, calendar.zone, dated, ending, beginning, period
    )


def _completed(
    sheet: Sheet, days: Floats, seconds: Floats, separate: bool
) -> tuple[Floats, Floats]:
    """A date may be given only on its day's first row, and a day may end with 00:00 for 24:00."""
    if separate and "time_date" in sheet.columns:
        above = pd.Series(days).ffill().to_numpy()
        days = np.where(blank(sheet.cells("time_date")), above, days)
    midnights = np.flatnonzero(seconds == 0)
    closing = (days[midnights - 1] == days[midnights]) & (seconds[midnights - 1] >= DAY - 3600)
    if len(midnights) and midnights[0] > 0 and closing.all():
        seconds = np.where(seconds == 0, DAY, seconds)
    return days, seconds


def _made_up_days(sheet: Sheet, present: list[str], seconds: Floats) -> Floats:
    """With no dates, a new day begins whenever the clock goes back."""
    if np.isnan(seconds).all():
        raise undecided(
            f"{sheet.place(present[0], 0)} is no date or time that can be read. Write times like "
            "2024-01-31 14:00, unless the rows are simply consecutive hours.",
            [choosing(sheet, **dict.fromkeys(present))],
            " if they are",
        )
    with np.errstate(invalid="ignore"):
        return np.cumsum(np.diff(seconds, prepend=0) < 0).astype(float)


def _keep_starts(sheet: Sheet, name: str) -> bool:
    """Of an interval such as 00:00 - 00:15, the start is enough."""
    cells, column = sheet.cells(name), sheet.columns[name]
    if cells.dtype != object or not are_ranges(sample(cells)):
        return False
    sheet.columns[name] = sheet.derived(split_ranges(cells)[0], column.position, unit=column.unit)
    return True


def _counts(sheet: Sheet, name: str) -> Floats | None:
    """A column's values if they number hours or periods, as 7, HE07, 02X and 07 - 08 do and 0700 does not."""
    if name == "time_date" or sheet.holds(sheet.columns[name].position) not in ("numbers", "text"):
        return None
    codes, values = distinct(sheet.cells(name))
    found = [
        re.fullmatch(r"[A-Za-z ]{0,5}(\d{1,7})(?:\.0+|[A-Za-z*]|\s*-\s*\d\d)?", str(v).strip())
        for v in values
    ]
    numbers = np.array([float(match[1]) if match else np.nan for match in found])
    known = np.unique(numbers[~np.isnan(numbers)])
    if 2 * np.isnan(numbers[codes]).sum() >= len(codes) or known[0] > 9999:
        return None
    if known[-1] <= 25 or np.median(np.diff(known)) == 1:
        return numbers[codes]
    return None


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
    most = 0
    if len(run):
        most = known[run[0]]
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
