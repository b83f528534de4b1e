"""A log's column of durations, whose unit may have to come from the clock times."""

from typing import Any, NamedTuple

import numpy as np

from reliabnb._common.checks import Floats
from reliabnb.errors import undecided
from reliabnb.records.cells.headings import UNITS
from reliabnb.records.cells.matching import choosing
from reliabnb.records.cells.numbers import Numbers
from reliabnb.records.cells.sheet import Sheet


class Stated(NamedTuple):
    seconds: Floats
    margin_seconds: Any  # how far rounding could put each from the clock times


def stated_seconds(sheet: Sheet, by_clock: Floats) -> Stated:
    if "duration" not in sheet.columns:
        return Stated(np.broadcast_to(np.nan, len(sheet)), 0)
    numbers = Numbers(sheet)
    hours, unreadable, bare = numbers.read("duration")
    sheet.ledger.doubt(
        unreadable & np.isfinite(by_clock),
        "unreadable value",
        lambda i: f"The duration {sheet.cell('duration', i)!r:.40} is not a length of time.",
    )
    if bare.any() and not sheet.columns["duration"].unit:
        unit = _unit_by_clock(sheet, hours, bare, by_clock)
        sheet.columns["duration"] = sheet.columns["duration"]._replace(unit=unit)
        hours = np.where(bare, hours * UNITS["hours"][unit][1], hours)
    unit = sheet.columns["duration"].unit or "hours"
    if "duration_part" in sheet.columns and unit != sheet.columns["duration_part"].unit:
        # 2 under Hours and 30 under Minutes are parts; 2.5 and 150 say the same thing twice.
        other, other_unreadable, _ = numbers.read("duration_part")
        whole, part = np.nan_to_num([hours, other] if unit == "hours" else [other, hours])
        if ((whole % 1 == 0) & (part < 1)).mean() >= 0.5 and (
            abs(whole - part) > 0.1
        ).mean() >= 0.5:
            unknown = (np.isnan(hours) & np.isnan(other)) | unreadable | other_unreadable
            unknown |= (whole < 0) | (part < 0)
            half_given = np.isnan(hours) != np.isnan(other)
            sheet.ledger.doubt(
                half_given & ~unknown, "blank", "Its blank hours or minutes are taken as 0."
            )
            return Stated(3600 * np.where(unknown, np.nan, whole + part), 61)
    sheet.columns.pop("duration_part", None)
    size = UNITS["hours"][unit][1]
    tenths = 10 * hours[bare] / size
    last_digit = 0.01
    if np.allclose(tenths, np.round(tenths), rtol=0, atol=1e-6):
        last_digit = 0.1
    return Stated(3600 * hours, np.where(bare, max(60, 3600 * size * last_digit / 2), 60) + 1)


def _unit_by_clock(sheet: Sheet, values: Floats, bare: Any, by_clock: Floats) -> str:
    known = bare & (values > 0) & (by_clock > 0)
    hours_each = 0
    if known.any():
        hours_each = np.median(by_clock[known] / values[known]) / 3600
    for unit, (_, size) in UNITS["hours"].items():
        if 0.7 < hours_each / size < 1.4:
            return unit
    if (bare & np.isnan(by_clock) & sheet.ledger.usable).any():
        key = sheet.key(sheet.columns["duration"].position)
        choices = [choosing(sheet, **{f"duration_{unit}": key}) for unit in ("hours", "minutes")]
        for choice in choices:
            choice["columns"].pop("duration", None)
        raise undecided(f"{sheet.place('duration', int(bare.argmax()))} has no unit.", choices)
    return "hours"
