"""When each reading of a series begins. The readings must run evenly, with no gap and no repeat.

A stamp may mark the start or the end of its interval, and publishers differ in what they write
when the clocks change. Each such reading is tried, and the one that runs evenly is taken.
"""

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.errors import InputError, undecided
from reliabnb.records._load import load_errors
from reliabnb.records._load.load_stamps import FIELDS, Stamped, stamped
from reliabnb.records.cells.headings import Column, unit_in, words
from reliabnb.records.cells.moments import DAY, instants, timestamps
from reliabnb.records.cells.names import matching
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import blank

# One zone for each common rule of summer time.
_TRIAL_ZONES = (
    "Europe/London",
    "Europe/Berlin",
    "Europe/Athens",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Sao_Paulo",
)


class Timeline(NamedTuple):
    begins: Floats | None  # seconds from 1970; None if the series has no dates
    step_seconds: float
    zone: dt.tzinfo | None = None
    readings_before_the_hour: int = 0


class _Reading(NamedTuple):
    begins: Floats  # NaN for a row that only stands in for the hour that the clocks skip
    ending: bool


def timeline(sheet: Sheet) -> Timeline:
    """Put the sheet's rows in time order, by the first of its columns of times that runs evenly."""
    errors, notes = [], sheet.ledger.notes
    others = {name: column for name, column in sheet.columns.items() if name not in FIELDS}
    for columns in _candidates(sheet):
        sheet.columns, sheet.ledger.notes = columns | others, list(notes)
        try:
            return _by(sheet, stamped(sheet))
        except InputError as error:
            errors.append(error)
    raise next((error for error in errors if error.choices), errors[0])


def _candidates(sheet: Sheet) -> list[dict[str, Column]]:
    """Local times come before UTC, since days are counted by them."""
    own = {name: column for name, column in sheet.columns.items() if name in FIELDS}
    whole = {name: c for name, c in own.items() if sheet.holds(c.position) == "moments"}
    if sheet.declined & set(FIELDS) or any(str(k) in FIELDS for k in sheet.options.columns or {}):
        return [own]
    stamps = list(whole.values()) + [
        sheet.column(i, unit_in(words(sheet.header[i]), "time")[0]) for i in sheet.unused("moments")
    ]
    found = [{"time": column} for column in stamps]
    found.insert(len(whole), own)
    return sorted(found, key=lambda each: any(c.unit == "UTC" for c in each.values()))


def _by(sheet: Sheet, stamps: Stamped | None) -> Timeline:
    if stamps is None:
        _note_undated(sheet)
        return Timeline(None, 3600)
    step = load_errors.step_of(sheet, stamps)
    reading = next(_even_readings(sheet, stamps, step, stamps.zone), None)
    if reading is None or not stamps.zone:
        _ask_for_zone(sheet, stamps, step, even=reading is not None)
    if reading is None:
        raise load_errors.uneven(
            sheet, stamps, next(_readings(stamps, step, stamps.zone)).begins, step
        )
    sheet.ledger.leave_out(
        np.isnan(reading.begins), "no such time", "The clocks skipped this hour."
    )
    order = np.argsort(reading.begins, kind="stable")[: np.isfinite(reading.begins).sum()]
    if len(order) < len(sheet) or (np.diff(order) < 0).any():
        sheet.keep(order)
    begins = reading.begins[order]
    if (np.diff(begins) > DAY).any():
        sheet.ledger.caution("leap day", "29 February is not in the series, and is not counted.")
    if reading.ending and not stamps.period_seconds:
        text = "Each time is taken as the end of its interval."
        if stamps.ending:
            sheet.ledger.remark("interval ending", text)
        else:
            sheet.ledger.caution("interval ending", text)
    if stamps.dated and not sheet.options.timezone and sheet.columns[stamps.field].unit == "UTC":
        sheet.ledger.caution(
            "time zone", "Days are those of UTC; set timezone= for the local ones."
        )
    first = timestamps(begins[:1], stamps.zone)[0]
    before = -(60 * first.minute + first.second) % 3600 // step
    return Timeline(begins if stamps.dated else None, step, stamps.zone, int(before))


def _value(sheet: Sheet) -> str:
    return next(name for name in sheet.schema.required[0] if name in sheet.columns)


def _readings(stamps: Stamped, step: float, zone: dt.tzinfo | None) -> Iterator[_Reading]:
    """Each way to take the stamps, the likeliest first. A skipped time is marked by infinity."""

    def placed(local: Floats) -> Floats:
        early, late, skipped = instants(local, stamps.offset_seconds, zone)
        backwards = local[0] > local[-1]
        repeated = pd.Series(early).duplicated("last" if backwards else "first").to_numpy()
        return np.where(skipped, np.inf, np.where(repeated, late, early))

    local = stamps.local
    whole_days = local.min() % DAY == step and local.max() % DAY == 0 and len(local) > 1
    whole_days &= stamps.offset_seconds[local.argmin()] != step  # then they are whole days of UTC
    if stamps.ending or (whole_days and not (stamps.beginning and step == 3600)):
        yield _Reading(placed(local - step), True)
        yield _Reading(placed(local) - step, True)
    else:
        yield _Reading(placed(local), False)
        yield _Reading(placed(local - step), True)
    if (
        stamps.period_seconds
    ):  # counted through the day, which has 23 or 25 hours when the clocks change
        midnights = instants(local - stamps.since_midnight, stamps.offset_seconds, zone).early
        yield _Reading(midnights + stamps.since_midnight - step * stamps.ending, stamps.ending)


def _even_readings(
    sheet: Sheet, stamps: Stamped, step: float, zone: dt.tzinfo | None
) -> Iterator[_Reading]:
    """A row in the hour that the clocks skip is allowed if it holds no load."""
    for begins, ending in _readings(stamps, step, zone):
        skipped = np.isinf(begins)
        empty = matching(sheet.cells(_value(sheet))[skipped], r"^(|0|nan|n per [ae]|na|null)$")
        if empty.all() and not load_errors.odd_steps(np.sort(begins[~skipped]), step, zone).any():
            yield _Reading(np.where(skipped, np.nan, begins), ending)


def _ask_for_zone(sheet: Sheet, stamps: Stamped, step: float, even: bool) -> None:
    """If summer time would account for every gap, repeat and blank, say so and name a zone."""
    cells = sheet.cells(_value(sheet))
    if not stamps.dated or stamps.zone:
        return
    if even and not (blank(cells) | pd.Index(cells).isin(["-", "N/A", "n/e"])).any():
        return
    fitting = {}
    for name in _TRIAL_ZONES:
        reading = next(_even_readings(sheet, stamps, step, ZoneInfo(name)), None)
        if reading is not None and (not even or np.isnan(reading.begins).any()):
            fitting[name] = reading.ending != stamps.ending
    if fitting:
        raise undecided(
            f"The clocks change during {sheet.name}, so that an hour is skipped or repeated.",
            [{"timezone": min(fitting, key=fitting.__getitem__)}],
            ", or your own zone if it changes on the same nights",
        )


def _note_undated(sheet: Sheet) -> None:
    coarse = [
        h
        for h in sheet.header
        if re.fullmatch(r"(year|month|week|day)s?|duration.*|hours", words(h))
    ]
    if (
        coarse
        and "hour" not in sheet.columns
        and not (words(coarse[0]) == "year" and len(sheet) > 200)
    ):
        raise InputError(f"{sheet.name} goes by {coarse[0]!r}; give the load for every hour.")
    text = "There are no dates, so the rows are taken as consecutive hours."
    other_years = {365: "days", 366: "days", 17_520: "half-hours", 35_040: "quarter-hours"}
    if len(sheet) in other_years:
        sheet.ledger.caution(
            "no dates", f"{text} They are as many as the {other_years[len(sheet)]} of a year."
        )
    elif not any(note.problem == "no dates" for note in sheet.ledger.notes):
        sheet.ledger.remark("no dates", text)
