"""From date and time columns to instants: the order of day and month, offsets and time zones."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.errors import InputError, undecided
from reliabnb.records.cells.clock import Stamps, settle, stamps
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import blank

DAY = 86_400
# The first day of each month from 1900 to 2200, in days from 1970.
_FIRSTS = np.arange("1900-01", "2200-02", dtype="datetime64[M]").astype("datetime64[D]").astype(int)


class Wall(NamedTuple):
    """What the clock said. NaN marks a part that is missing, and infinity one that is impossible."""

    days: Floats
    seconds: Floats
    offset_seconds: Floats


class Instants(NamedTuple):
    """Seconds from 1970. The two readings differ in the hour that the clocks repeat."""

    early: Floats
    late: Floats
    skipped: Any  # which times the clocks never showed


class Calendar:
    """The date and time columns of one sheet, which settle their conventions together."""

    def __init__(self, sheet: Sheet, fields: Iterable[str]) -> None:
        self.sheet = sheet
        present = [name for name in fields if name in sheet.columns]
        self.zone = _named_zone(sheet, present)
        read = {
            name: stamps(sheet.cells(name), sheet.grid.day_zero, named_zones=self.zone is None)
            for name in present
        }
        settle(list(read.values()))
        for name, part in read.items():
            _check_orders(sheet, name, part)
        day_first = _day_first(sheet, read)
        self._walls = {}
        for name in present:
            part = read.pop(name)
            offsets = part.offset_seconds.copy()
            if self.zone is not None and sheet.columns[name].unit == "UTC":
                offsets[np.isnan(offsets)] = 0
            self._walls[name] = Wall(_days(part, day_first), part.seconds, offsets)
        if self.zone is None:
            self.zone = self._commonest_offset()

    def keep(self, positions: Any) -> None:
        """Drop or reorder rows, here and in the sheet."""
        self.sheet.keep(positions)
        for name, wall in self._walls.items():
            self._walls[name] = Wall(*(part[positions] for part in wall))

    def wall(self, *fields: str) -> Wall:
        """A moment spread over columns. The last field is the one for a time of day alone."""
        present = [self._walls[name] for name in fields if name in self._walls]
        if len(present) == 1:
            return present[0]
        nothing: Any = np.full((3, len(self.sheet)), np.nan, np.float32)
        days, seconds, offset = nothing
        for part in present:
            np.copyto(days, part.days, where=np.isnan(days))
            np.copyto(offset, part.offset_seconds, where=np.isnan(offset))
        # The time comes from a column of whole stamps, unless they are all midnights and the
        # column for the time alone has something in it.
        timed = [part for part in present if (part.seconds > 0).any()]
        if (
            not timed
            and fields[-1] in self._walls
            and not blank(self.sheet.cells(fields[-1])).all()
        ):
            timed = [self._walls[fields[-1]]]
        if present:
            clock = (timed or present)[0]
            dated = ~np.isnan(clock.days)
            stray = dated & (clock.days != days) & (2 * dated.sum() <= len(dated))
            seconds = np.where(stray, np.inf, clock.seconds)  # another date, among bare times
        return Wall(days, seconds, offset)

    def _commonest_offset(self) -> dt.tzinfo | None:
        offsets = [w.offset_seconds[abs(w.offset_seconds) < DAY] for w in self._walls.values()]
        values, counts = np.unique(np.concatenate([[], *offsets]), return_counts=True)
        if not len(values):
            return None
        zone = dt.timezone(dt.timedelta(seconds=float(values[counts.argmax()])))
        self.sheet.ledger.remark(
            "time zone",
            f"Times, days and months are those of {zone}; set timezone= for the local ones.",
        )
        return zone


def local_seconds(days: Floats, seconds: Floats) -> Floats:
    """Seconds from 1970 by the clock on the wall; NaN unless both parts are sound."""
    total = DAY * days.astype(float) + seconds
    total[np.isinf(total)] = np.nan
    return total


def instants(local: Floats, offset_seconds: Floats, zone: dt.tzinfo | None) -> Instants:
    """A time's own offset wins over the zone. A skipped time is read by the unchanged clock."""
    skipped = np.zeros(len(local), bool)
    if zone is None:
        return Instants(local, local, skipped)
    naive, own = timestamps(local, None), ~np.isnan(offset_seconds)
    readings = []
    for summer in (True, False):
        aware = naive.tz_localize(zone, ambiguous=np.full(len(naive), summer), nonexistent="NaT")
        skipped = aware.isna() & naive.notna() & ~own
        seconds = seconds_of(aware)
        if skipped.any():
            day_before = naive[skipped] - pd.Timedelta(days=1)
            seconds[skipped] = DAY + seconds_of(
                day_before.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
            )
        readings.append(np.where(own, local - offset_seconds, seconds))
    return Instants(np.minimum(*readings), np.maximum(*readings), skipped)


def timestamps(seconds: Floats, zone: dt.tzinfo | None) -> pd.DatetimeIndex:
    known = np.isfinite(seconds)
    micros = np.rint(np.where(known, seconds, 0) * 1000).astype(np.int64) * 1000
    micros[~known] = np.iinfo(np.int64).min  # which is NaT
    index = pd.DatetimeIndex(micros.view("datetime64[us]"))
    if zone:
        return index.tz_localize("UTC").tz_convert(zone)
    return index


def seconds_of(times: Any) -> Floats:
    """Seconds from 1970, in UTC if the times have a zone."""
    index = pd.DatetimeIndex(times)
    return np.where(index.isna(), np.nan, index.as_unit("us").asi8 / 1e6)


def _named_zone(sheet: Sheet, fields: list[str]) -> dt.tzinfo | None:
    """The zone that the user gave, or else the one that a DataFrame's times are in."""
    if name := sheet.options.timezone:
        try:
            return ZoneInfo(str(name))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"timezone is {name!r}; give a name such as 'Africa/Lagos' or 'UTC'."
            ) from None
    return next(filter(None, (getattr(sheet.cells(name), "tz", None) for name in fields)), None)


def _days(part: Stamps, day_first: bool) -> Floats:
    if day_first:
        month, day = (part.second, part.first)
    else:
        month, day = (part.first, part.second)
    month, day = np.fmax(month, part.month), np.fmax(day, part.day)
    valid = (part.year > 1900) & (part.year < 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    index = np.where(valid, (part.year - 1900) * 12 + month - 1, 0).astype(np.int16)
    days = _FIRSTS.astype(np.float32)[index] + day - 1
    valid &= days < _FIRSTS.astype(np.float32)[index + 1]
    serial = (part.serial_days >= _FIRSTS[12]) & (part.serial_days < _FIRSTS[-1])
    days = np.where(serial, part.serial_days, days)
    dated = ~np.isnan(part.year) | ~np.isnan(part.serial_days)
    if not ((part.year > 1900) | (part.serial_days >= _FIRSTS[12])).any():
        dated[:] = False  # databases write a time of day alone as one on 1 January 1900
    days[~(valid | serial)] = np.nan
    days[dated & np.isnan(days)] = np.inf
    return days


def _check_orders(sheet: Sheet, name: str, part: Stamps) -> None:
    """Two ways in which dates that look sound may have their parts mixed up."""
    typed = ~np.isnan(part.first)
    if not typed.any():
        return
    first = int(typed.argmax())
    short = re.match(r"\s*\d\d\D\d\d?\D\d\d(?!\d)", str(sheet.cell(name, first)))
    if short and sheet.options.day_first is None and (part.first[typed] > 12).all():
        years, days = (len(np.unique(values[typed])) for values in (part.year, part.first))
        if years > days:
            raise undecided(
                f"{sheet.place(name, first)} seems to have the year first. If so, write all four "
                "of its digits.",
                [{"day_first": True}],
                " if not",
            )
    whole = part.day[~np.isnan(part.day)]
    if len(whole) and (whole <= 12).all() and (np.fmax(part.first, part.second)[typed] > 12).all():
        sheet.ledger.caution(
            "half converted",
            f"Under {sheet.columns[name].heading!r}, only the dates up to the 12th are in another "
            "form. A spreadsheet has probably converted those, and swapped their day and month.",
        )


def _day_first(sheet: Sheet, read: dict[str, Stamps]) -> bool:
    if sheet.options.day_first is not None:
        return sheet.options.day_first

    def example(test: Callable[[Floats, Floats], Any]) -> str | None:
        for name, part in read.items():
            if (hits := test(part.first, part.second)).any():
                return sheet.place(name, int(hits.argmax()))
        return None

    day_first = example(lambda a, b: (a > 12) & (a < 32) & (b <= 12))
    month_first = example(lambda a, b: (b > 12) & (b < 32) & (a <= 12))
    choices = [{"day_first": True}, {"day_first": False}]
    if day_first and month_first:
        raise undecided(
            f"{day_first} has the day first, but {month_first} has the month first.",
            choices,
            ", and correct the rows that are the other way round",
        )
    if day_first or month_first:
        sheet.ledger.remark("dates", f"Dates have the {'day' if day_first else 'month'} first.")
    elif doubtful := example(lambda a, b: (a != b) & (a <= 12) & (b <= 12)):
        raise undecided(
            f"{doubtful} could have the day or the month first, and no other date settles it.",
            choices,
        )
    return bool(day_first)
