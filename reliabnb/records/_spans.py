"""When each row of a log began and ended, and what is doubtful about it."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb._checks import Floats
from reliabnb.errors import InputError
from reliabnb.records._headers import UNITS
from reliabnb.records._moments import Calendar, Wall
from reliabnb.records._sheet import Sheet
from reliabnb.records._values import Numbers, tidy
from reliabnb.records.log import LEFT_OUT, Notes

START, END = ("start", "start_date", "start_time"), ("end", "end_date", "end_time")
_DAY = 86_400
_OPEN = ("still", "open", "ongoing", "pending", "not yet", "not restored", "continuing")


def spans(
    sheet: Sheet, calendar: Calendar, numbers: Numbers, notes: Notes
) -> tuple[Floats, Floats]:
    """Start and end in seconds from 1970. Clock times win over a stated duration."""
    raw = {name: sheet.raw(name) for name in (*START, *END, "duration") if name in sheet.columns}

    def written(fields: tuple[str, ...], i: int) -> str:
        return " ".join(filter(None, (tidy(raw[name][i]) for name in fields if name in raw)))[:80]

    began, ended = (_with_midnights(calendar.wall(*f), raw, f, notes) for f in (START, END))
    if (
        "start_date" in raw
        and (ditto := (raw["start_date"] == "") & np.isfinite(began.seconds)).any()
    ):
        above = pd.Series(np.nan_to_num(began.days, nan=np.inf)).mask(ditto).ffill().to_numpy()
        ditto &= np.isnan(began.days) & np.isfinite(above)
        began = began._replace(days=np.where(ditto, above, began.days))
        notes.add(ditto, "no date", "The date is blank, so that of the row above was taken.")
    local_start = _DAY * began.days + began.seconds
    start, late_start, skipped = calendar.instants(local_start, began.offset_seconds)
    notes.add(
        ~np.isfinite(start),
        "no start",
        lambda i: f"{written(START, i)!r} is not a date and time.",
        LEFT_OUT,
    )

    # An end with no date is the first such time from the start on.
    undated = np.isnan(ended.days) & np.isfinite(ended.seconds)
    if "end_date" in raw and not np.isnan(ended.days).all():
        undated[undated] = [not tidy(cell) for cell in raw["end_date"][undated]]
    end_days = np.where(
        undated, began.days + np.ceil((began.seconds - ended.seconds) / _DAY).clip(0, 1), ended.days
    )
    stated, margin = _stated_seconds(
        sheet, numbers, _DAY * end_days + ended.seconds - local_start, notes
    )
    with np.errstate(invalid="ignore"):
        whole_days = np.round((stated - (_DAY * end_days + ended.seconds - local_start)) / _DAY)
    end_days += np.where(undated & (whole_days > 0), whole_days, 0)
    offset = np.where(
        np.isnan(ended.offset_seconds) & (sheet.options.timezone is None),
        began.offset_seconds,
        ended.offset_seconds,
    )
    end, late_end, skipped_end = calendar.instants(_DAY * end_days + ended.seconds, offset)
    end = np.where(np.isfinite(end), end, np.nan)
    notes.add(
        skipped | skipped_end,
        "no such time",
        "The clocks skipped this time; it was read as if they had not yet changed.",
    )

    twice = np.flatnonzero((late_start > start) | (late_end > end))
    if len(twice):  # in the hour that the clocks repeat, take the reading that fits best
        starts, ends = (
            np.array([start, start, late_start])[:, twice],
            np.array([end, late_end, late_end])[:, twice],
        )
        misfit = np.where(ends < starts, np.inf, np.nan_to_num(abs(ends - starts - stated[twice])))
        best = misfit.argmin(axis=0), np.arange(len(twice))
        start, end = start.copy(), end.copy()
        start[twice], end[twice] = starts[best], ends[best]
        notes.add(
            np.isin(np.arange(len(start)), twice) & np.isnan(stated),
            "repeated hour",
            "The clocks showed this time twice; the earliest reading that fits was taken.",
        )

    if (
        not (ended.seconds > 0).any() and not np.isnan(stated).all()
    ):  # dates alone say less than a duration
        end = np.where(abs(end - start - stated) < _DAY, np.nan, end)
    missing = np.isnan(end) & notes.usable
    texts = {i: written(END, i) for i in np.flatnonzero(missing).tolist()}
    garbled, is_open = np.zeros((2, len(end)), bool)
    for i, text in texts.items():
        said = f"{text} {written(('duration',), i)}".casefold().strip()
        is_open[i] = not said or any(word in said for word in _OPEN)
        garbled[i] = bool(text) and bool((ended.seconds[:1000] > 0).any())
    notes.add(
        garbled & (stated >= 0),
        "unknown end",
        lambda i: f"{texts[i]!r} is not a date and time, so the duration was used.",
    )
    end = np.where(missing, start + stated, end)
    notes.add(
        np.isnan(end) & is_open,
        "open outage",
        "It has no end yet, so its hours are not counted.",
        LEFT_OUT,
    )
    notes.add(
        np.isnan(end),
        "unknown end",
        lambda i: f"{written((*END, 'duration'), i)!r} gives no end or duration.",
        LEFT_OUT,
    )
    notes.add(
        end < start,
        "end before start",
        lambda i: (
            f"From {written(START, i)!r} to {written(END, i) or written(('duration',), i)!r}."
        ),
        LEFT_OUT,
    )
    notes.add(end > 7e9, "unknown end", "It would end after the year 2190.", LEFT_OUT)
    hours = (end - start) / 3600
    notes.add(
        abs(end - start - stated) > margin,
        "duration disagrees",
        lambda i: (
            f"The clock times give {hours[i]:.4g} h and were used; the duration says "
            f"{stated[i] / 3600:.4g} h."
        ),
    )
    overnight = undated & (end_days > began.days) & (hours > 12) & np.isnan(stated) & notes.usable
    if overnight.any():
        rows = _checks.listing(notes.rows[overnight])
        sheet.remarks.append(
            f"An end with no date was taken as the next day, over 12 hours on; check rows {rows}."
        )
    notes.add(
        hours > 366 * 24,
        "very long",
        lambda i: f"It lasts {hours[i] / 24:,.0f} days; check the year.",
    )
    return start, np.where(notes.usable, end, np.nan)


def _with_midnights(wall: Wall, raw: dict[str, Any], fields: tuple[str, ...], notes: Notes) -> Wall:
    """A date with no time is midnight, unless a time column was there to give the time."""
    side, bare = fields[0], np.isnan(wall.seconds) & ~np.isnan(wall.days)
    wall = wall._replace(seconds=np.where(np.isinf(wall.seconds), np.nan, wall.seconds))
    if len(raw.keys() & fields) > 1 and np.any(raw.get(fields[-1], raw.get(side)) != ""):
        return wall
    if bare.any():
        notes.add(
            bare & (wall.seconds > 0).any(),
            "no time of day",
            f"The {side} has only a date, so midnight was taken.",
        )
    return wall._replace(seconds=np.where(bare, 0, wall.seconds))


def _stated_seconds(
    sheet: Sheet, numbers: Numbers, by_clock: Floats, notes: Notes
) -> tuple[Floats, Any]:
    """The duration column, and how far rounding could put each value from the clock times."""
    if "duration" not in sheet.columns:
        return np.full(len(by_clock), np.nan), 0
    hours, bad, bare = numbers.read("duration")
    column = sheet.columns["duration"]
    notes.add(
        bad & np.isfinite(by_clock),
        "unreadable value",
        lambda i: f"The duration {sheet.raw('duration')[i]!r:.40} is not a length of time.",
    )
    if bare.any() and not column.unit:
        known = bare & (hours > 0) & (by_clock > 0) & np.isfinite(by_clock)
        ratio = np.median(by_clock[known] / hours[known]) / 3600 if known.any() else 0
        unit = next(
            (name for name, (_, size) in UNITS["hours"].items() if 0.7 < ratio / size < 1.4), None
        )
        if not unit and (bare & ~np.isfinite(by_clock) & notes.usable).any():
            raise InputError(
                f"{sheet.place('duration', int(bare.argmax()))} has no unit. Put it in the heading, or "
                f"set columns={{'duration_hours': {column.heading!r}}} (or 'duration_minutes')."
            )
        sheet.columns["duration"] = column = column._replace(unit=unit or "hours")
        hours = np.where(bare, hours * UNITS["hours"][unit or "hours"][1], hours)
    if "duration_part" in sheet.columns and column.unit != sheet.columns["duration_part"].unit:
        # 2 under Hours and 30 under Minutes are parts; 2.5 and 150 say the same thing twice.
        other = numbers.read("duration_part")[0]
        whole, part = np.nan_to_num([hours, other] if column.unit == "hours" else [other, hours])
        if (whole % 1 == 0).all() and (part < 1).all():
            return 3600 * np.where(np.isnan(hours) & np.isnan(other), np.nan, whole + part), 61
    sheet.columns.pop("duration_part", None)
    size = UNITS["hours"][column.unit or "hours"][1]
    counts = hours[bare] / size
    digit = next(
        (d for d in (1, 0.1) if np.allclose(counts / d, np.round(counts / d), rtol=0, atol=1e-6)),
        0.01,
    )
    return 3600 * hours, np.where(bare, max(60, 3600 * size * min(digit, 0.1) / 2), 60) + 1
