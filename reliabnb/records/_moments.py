"""From date and time columns to instants: the order of day and month, offsets and time zones."""

import datetime as dt
from collections.abc import Iterable
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from reliabnb._checks import Floats
from reliabnb.errors import InputError
from reliabnb.records._clock import Stamps, settle, stamps
from reliabnb.records._sheet import Sheet


class Wall(NamedTuple):
    """What the clock said. NaN marks a part that is missing."""

    days: Floats
    seconds: Floats
    offset_seconds: Floats


class Calendar:
    """The date and time columns of one sheet, which settle their conventions together."""

    def __init__(self, sheet: Sheet, fields: Iterable[str]) -> None:
        self.sheet = sheet
        self.stamps = {name: stamps(sheet.raw(name)) for name in fields if name in sheet.columns}
        settle(list(self.stamps.values()))
        self.day_first = self._day_first()
        self.zone = self._zone()

    def keep(self, rows: Any) -> None:
        """Follow the sheet when it drops rows."""
        if not rows.all():
            self.stamps = {
                name: Stamps(*(f[rows] for f in part)) for name, part in self.stamps.items()
            }

    def wall(self, *fields: str) -> Wall:
        """A moment spread over columns: the date from the first that has one, and likewise the time."""
        days, seconds, offset = np.full((3, len(self.sheet.cells)), np.nan)
        present = [self.stamps[name] for name in fields if name in self.stamps]
        for part in present:
            np.copyto(days, self._days(part), where=np.isnan(days))
            np.copyto(offset, part.offset_seconds, where=np.isnan(offset))
        # The time comes from a column of whole stamps, unless they are all midnights and the last
        # field, which is for the time alone, has something in it.
        timed = [part for part in present if (part.seconds > 0).any()]
        if fields[-1] in self.stamps and not timed and (self.sheet.raw(fields[-1]) != "").any():
            timed = [self.stamps[fields[-1]]]
        return Wall(days, (timed or present)[0].seconds if present else seconds, offset)

    def instants(self, local_seconds: Floats, offset_seconds: Floats) -> tuple[Floats, Floats, Any]:
        """Seconds from 1970 by the earlier and the later reading, and which times never happened."""
        skipped = np.zeros(len(local_seconds), bool)
        if self.zone is None:
            return local_seconds, local_seconds, skipped
        naive = timestamps(local_seconds, None)
        readings = []
        for summer in (True, False):
            aware = naive.tz_localize(
                self.zone, ambiguous=np.full(len(naive), summer), nonexistent="NaT"
            )
            skipped = aware.isna() & naive.notna() & np.isnan(offset_seconds)
            seconds = seconds_of(aware)
            if skipped.any():  # read by the clock that had not yet been put forward
                before = (naive[skipped] - pd.Timedelta(days=1)).tz_localize(
                    self.zone, ambiguous="NaT", nonexistent="NaT"
                )
                seconds[skipped] = seconds_of(before) + 86_400
            readings.append(
                np.where(np.isnan(offset_seconds), seconds, local_seconds - offset_seconds)
            )
        return np.minimum(*readings), np.maximum(*readings), skipped

    def _days(self, part: Stamps) -> Floats:
        month, day = (part.second, part.first) if self.day_first else (part.first, part.second)
        month, day = np.fmax(month, part.month), np.fmax(day, part.day)
        valid = (part.year > 1900) & (part.year < 2200) & (month >= 1) & (month <= 12) & (day >= 1)
        index = np.where(valid, (part.year - 1900) * 12 + month - 1, 0).astype(int)
        firsts = (
            np.arange("1900-01", "2200-02", dtype="datetime64[M]")
            .astype("datetime64[D]")
            .astype(float)
        )
        days = firsts[index] + day - 1
        serial = np.where(part.serial_days < firsts[-1], part.serial_days, np.nan)
        return np.where(valid & (days < firsts[index + 1]), days, serial)

    def _day_first(self) -> bool:
        if self.sheet.options.day_first is not None:
            return self.sheet.options.day_first

        def example(test: Any) -> str | None:
            hits = ((name, test(part.first, part.second)) for name, part in self.stamps.items())
            return next(
                (self.sheet.place(name, int(hit.argmax())) for name, hit in hits if hit.any()), None
            )

        day_first = example(lambda a, b: (a > 12) & (a < 32) & (b <= 12))
        month_first = example(lambda a, b: (b > 12) & (b < 32) & (a <= 12))
        remedy = "Set day_first=True or day_first=False."
        if day_first and month_first:
            raise InputError(
                f"{day_first} has the day first, but {month_first} has the month first. {remedy}"
            )
        if not (day_first or month_first) and (
            doubtful := example(lambda a, b: (a != b) & (a <= 12) & (b <= 12))
        ):
            raise InputError(
                f"{doubtful} could have the day or the month first, and no other date settles it. {remedy}"
            )
        if day_first or month_first:
            self.sheet.remarks.append(f"Dates have the {'day' if day_first else 'month'} first.")
        return bool(day_first)

    def _zone(self) -> dt.tzinfo | None:
        if name := self.sheet.options.timezone:
            try:
                return ZoneInfo(str(name))
            except (ZoneInfoNotFoundError, ValueError, OSError):
                raise InputError(
                    f"timezone is {name!r}; give a name such as 'Africa/Lagos' or 'UTC'."
                ) from None
        offsets = pd.Series(
            np.concatenate(
                [
                    [],
                    *(
                        p.offset_seconds[abs(p.offset_seconds) < 86_400]
                        for p in self.stamps.values()
                    ),
                ]
            )
        )
        if offsets.empty:
            return None
        zone = dt.timezone(dt.timedelta(seconds=offsets.mode()[0]))
        self.sheet.remarks.append(
            f"Times are shown at {zone}, which is also assumed where a time has no offset."
        )
        return zone


def timestamps(seconds: Floats, zone: dt.tzinfo | None) -> pd.DatetimeIndex:
    known = np.isfinite(seconds)
    micros = np.where(
        known,
        np.rint(np.where(known, seconds, 0) * 1000).astype(np.int64) * 1000,
        np.iinfo(np.int64).min,
    )
    index = pd.DatetimeIndex(micros.view("datetime64[us]"))
    return index.tz_localize("UTC").tz_convert(zone) if zone else index


def seconds_of(times: Any) -> Floats:
    """Seconds from 1970, in UTC if the times have a zone."""
    index = pd.DatetimeIndex(times)
    return np.where(index.isna(), np.nan, index.as_unit("us").asi8 / 1e6)
