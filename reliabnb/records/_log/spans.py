"""When each row of a log began and ended, and what is doubtful about it."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.records._log.durations import Stated, stated_seconds
from reliabnb.records._log.schema import END, START
from reliabnb.records.cells.contents import kind_of
from reliabnb.records.cells.moments import DAY, Calendar, Instants, Wall, instants, local_seconds
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import blank

_OPEN = r"^$|still|open|ongoing|pending|not yet|not restored|continuing"


def spans(sheet: Sheet, calendar: Calendar, otherwise: Floats | None) -> tuple[Floats, Floats]:
    """Start and end in seconds from 1970. Clock times win over a stated duration.

    `otherwise` has lengths in seconds for the rows that have neither.
    """
    ledger = sheet.ledger
    began = _with_dates_from_above(sheet, _with_midnights(sheet, calendar.wall(*START), START))
    local_start = local_seconds(began.days, began.seconds)
    ledger.leave_out(
        np.isnan(local_start),
        "no start",
        lambda i: _no_start(sheet, i),
    )
    starts = instants(local_start, began.offset_seconds, calendar.zone)
    ends, stated = _ends(sheet, calendar, began, local_start, starts)
    ledger.doubt(
        starts.skipped | ends.skipped,
        "no such time",
        "The clocks skipped this time; it was read as if they had not yet changed.",
    )
    start, end = _in_repeated_hour(sheet, starts, ends, stated.seconds)
    end = _completed(sheet, start, end, stated.seconds, otherwise)
    _check_lengths(sheet, start, end, stated)
    end[~ledger.usable] = np.nan
    return start, end


def _no_start(sheet: Sheet, i: int) -> str:
    """A banner or a new row of headings may change what the rows under it mean."""
    cells = [str(cell) for cell in sheet.grid.row(i)[: len(sheet.header)] if cell != ""]
    if any(re.search(r"\d", cell) for cell in cells):
        return f"{sheet.written(START, i)!r} is not a date and time."
    return f"It says {', '.join(cells)!r:.80}, which is not applied to the rows under it."


def _with_midnights(sheet: Sheet, wall: Wall, fields: tuple[str, ...]) -> Wall:
    """A date with no time is midnight, unless a time column was there to give the time."""
    present = [name for name in fields if name in sheet.columns]
    bare = np.isnan(wall.seconds) & np.isfinite(wall.days)
    if fields[-1] in present:
        clock = fields[-1]
    else:
        clock = fields[0]
    if not bare.any() or (len(present) > 1 and not blank(sheet.cells(clock)).all()):
        return wall
    if (wall.seconds > 0).any():
        detail = f"The {fields[0]} has only a date, so midnight was taken."
        sheet.ledger.doubt(bare, "no time of day", detail)
    return wall._replace(seconds=np.where(bare, 0, wall.seconds))


def _with_dates_from_above(sheet: Sheet, began: Wall) -> Wall:
    """A logbook often gives the date only on the day's first row."""
    if "start_date" not in sheet.columns:
        return began
    ditto = blank(sheet.cells("start_date")) & np.isfinite(began.seconds) & np.isnan(began.days)
    if not ditto.any():
        return began
    above = pd.Series(np.nan_to_num(began.days, nan=np.inf, posinf=np.inf)).mask(ditto).ffill()
    ditto &= np.isfinite(above.to_numpy())
    sheet.ledger.doubt(ditto, "no date", "The date is blank, so that of the row above was taken.")
    return began._replace(days=np.where(ditto, above, began.days))


def _ends(
    sheet: Sheet, calendar: Calendar, began: Wall, local_start: Floats, starts: Instants
) -> tuple[Instants, Stated]:
    """An end with no date is the first such time from the start on, or as the duration says."""
    ended = _with_midnights(sheet, calendar.wall(*END), END)
    offset = ended.offset_seconds
    if not sheet.options.timezone:
        offset = np.where(np.isnan(offset), began.offset_seconds, offset)
    undated = _undated(sheet, ended)
    local_end = local_seconds(np.where(undated, began.days, ended.days), ended.seconds)
    next_day = undated & (local_end < local_start)
    if next_day.any():  # 01:10 may follow 01:40 on the night that the clocks go back
        next_day &= instants(local_end, offset, calendar.zone).late < starts.early
        local_end[next_day] += DAY
    stated = stated_seconds(sheet, local_end - local_start)
    if undated.any():
        more_days = np.round((stated.seconds - (local_end - local_start)) / DAY)
        local_end += DAY * np.where(undated & (more_days > 0), more_days, 0)
        long = next_day & (local_end - local_start > DAY / 2) & np.isnan(stated.seconds)
        if (long := long & sheet.ledger.usable).any():
            sheet.ledger.caution(
                "next day",
                "An end with no date was taken as the next day, over 12 hours on; check "
                f"rows {checks.listing(sheet.ledger.rows[long])}, whose start and end may be swapped or "
                "lack a pm.",
            )
    if not (ended.seconds > 0).any() and np.isfinite(ended.days).any():
        # Dates alone say less than a duration does.
        local_end[abs(local_end - local_start - stated.seconds) <= DAY] = np.nan
        if np.isnan(stated.seconds).all() and not sheet.columns.keys() & {"end", "end_time"}:
            sheet.ledger.caution(
                "no time of day",
                "The ends are dates alone. Each is taken as the midnight that begins its day, so "
                "an outage that ends on the day it began has no length.",
            )
    return instants(local_end, offset, calendar.zone), stated


def _undated(sheet: Sheet, ended: Wall) -> Any:
    """The ends that are a time of day alone, and not one whose date cannot be read."""
    undated = np.isnan(ended.days) & np.isfinite(ended.seconds)
    present = [name for name in END if name in sheet.columns]
    if "end_date" in present and len(present) > 1 and undated.any():
        undated &= blank(sheet.cells("end_date"))
    if undated.sum() <= np.isfinite(ended.days).sum():  # the exception, in this log
        for i in np.flatnonzero(undated) if len(present) == 1 else ():
            undated[i] = kind_of(sheet.cell(present[0], i)) == "times"
        detail = "The end has no date, so the first such time from the start on was taken."
        sheet.ledger.doubt(undated, "no date", detail)
    return undated


def _in_repeated_hour(
    sheet: Sheet, starts: Instants, ends: Instants, stated: Floats
) -> tuple[Floats, Floats]:
    """In the hour that the clocks repeat, take the reading that fits best."""
    start, end = starts.early, ends.early
    twice = (starts.late > start) | (ends.late > end)
    if twice.any():
        firsts = np.array([start[twice], start[twice], starts.late[twice]])
        lasts = np.array([end[twice], ends.late[twice], ends.late[twice]])
        misfit = np.where(
            lasts < firsts, np.inf, np.nan_to_num(abs(lasts - firsts - stated[twice]))
        )
        best = misfit.argmin(axis=0), np.arange(twice.sum())
        start[twice], end[twice] = firsts[best], lasts[best]
        sheet.ledger.doubt(
            twice & np.isnan(stated),
            "repeated hour",
            "The clocks showed this time twice; the earliest reading that fits was taken.",
        )
    return start, end


def _completed(
    sheet: Sheet, start: Floats, end: Floats, stated: Floats, otherwise: Floats | None
) -> Floats:
    """A missing end comes from the duration. Rows that still have none are left out."""
    ledger = sheet.ledger
    missing = np.isnan(end) & ledger.usable
    if not missing.any():
        return end
    if otherwise is None:
        length = stated
    else:
        length = np.where(np.isnan(stated), otherwise, stated)
    garbled, is_open = np.zeros((2, len(end)), bool)
    for i in np.flatnonzero(missing) if sheet.columns.keys() & set(END) else ():
        text = sheet.written(END, i)
        garbled[i] = bool(text) and kind_of(text) != "dates"
    ledger.doubt(
        garbled & (length >= 0),
        "unknown end",
        lambda i: f"{sheet.written(END, i)!r} is not a date and time, so the duration was used.",
    )
    end = np.where(missing, start + length, end)
    fields = (*END, "duration", "customer_hours")
    for i in np.flatnonzero(missing & np.isnan(end)):
        is_open[i] = bool(re.search(_OPEN, sheet.written(fields, i).casefold()))
    ledger.leave_out(is_open, "open outage", "It has no end yet, so its hours are not counted.")
    ledger.leave_out(
        np.isnan(end),
        "unknown end",
        lambda i: f"{sheet.written(fields, i)!r} gives no end or duration.",
    )
    return end


def _check_lengths(sheet: Sheet, start: Floats, end: Floats, stated: Stated) -> None:
    ledger, seconds = sheet.ledger, end - start
    ledger.leave_out(
        seconds < 0,
        "end before start",
        lambda i: (
            f"From {sheet.written(START, i)!r} to "
            f"{sheet.written(END, i) or sheet.written(['duration'], i)!r}."
        ),
    )
    ledger.leave_out(end > 7e9, "unknown end", "It would end after the year 2190.")
    ledger.doubt(
        abs(seconds - stated.seconds) > stated.margin_seconds,
        "duration disagrees",
        lambda i: (
            f"The clock times give {seconds[i] / 3600:.4g} h and were used; the duration says "
            f"{stated.seconds[i] / 3600:.4g} h."
        ),
    )
    ledger.doubt(
        seconds > 366 * DAY,
        "very long",
        lambda i: f"It lasts {seconds[i] / DAY:,.0f} days; check the year.",
    )
