"""Cells as dates and times of day.

A column of a million stamps has only a few shapes, such as "00/00/0000 0:00 pm". Each shape is
parsed once, to learn where its fields lie; the digits of all its rows are then read by NumPy.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats, Ints
from reliabnb.records.cells.headings import words
from reliabnb.records.sources.grid import Cells, distinct

MONTHS = {
    word: number
    for number, spellings in enumerate(
        [
            "january janeiro enero janvier januar",
            "february fevereiro febrero fevrier februar",
            "march marco marzo mars marz",
            "april abril avril",
            "may maio mayo mai",
            "june junho junio juin juni",
            "july julho julio juillet juli",
            "august agosto aout",
            "september setembro septiembre septembre sept",
            "october outubro octubre octobre oktober",
            "november novembro noviembre novembre",
            "december dezembro diciembre decembre dezember",
        ],
        start=1,
    )
    for full in spellings.split()
    for word in (full, full[:3])
    if word != "jui"
}
# Hours from UTC. CST is taken to be American; in any other zone so called, lengths are still right.
_ZONES = {
    "hst": -10, "akst": -9, "akdt": -8, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "cst": -6,
    "cdt": -5, "est": -5, "edt": -4, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "wat": 1,
    "eet": 2, "eest": 3, "cat": 2, "sast": 2, "eat": 3, "awst": 8, "jst": 9, "kst": 9, "aest": 10,
    "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip

_WIDEST = 64
_COMPACT, _PART_OF_DAY, _WRITTEN = 1, 2, 3
_DAY = r"(?P<day>00?)(?:st|nd|rd|th)?"
_NAME, _YEAR, _GAP = r"(?P<name>[^\W\d_]{3,9})", r"(?P<year>0000|00)", r"(?:[-/., ]+|\ de\ )"
_DATES = (
    r"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<year>0000) ?[年년] ?(?P<month>00?) ?[月월] ?(?P<day>00?) ?[日일]",
    rf"(?P<first>00?) ?[-/.] ?(?P<second>00?) ?[-/.] ?{_YEAR}",
    rf"{_DAY}{_GAP}?{_NAME}{_GAP}?{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}",
)
_TIMES = (
    r"(?P<hour>00?)(?:\ ?[:h時时]\ ?|\.)(?P<minute>00)分?(?:[:.](?P<sec>00)(?:[.,](?P<fraction>0{1,9}))?)?",
    r"(?P<hour>00?)(?P<minute>00)",
    r"(?P<hour>00)(?P<minute>00)(?P<sec>00)",
    r"(?P<hour>00?)(?=\ ?[ap]\.?\ ?m|h$)",
    r"(?:00(?:[:.]00)?\ ?)?(?P<word>noon|nn|midnight)",
)
_AFTER = (
    r"\s*(?:(?P<half>[ap])\.?\ ?m\.?|h|hrs?\.?|hours)?\s*"
    rf"(?:\(?(?:(?P<utc>z|utc|gmt)|(?P<named>{'|'.join(_ZONES)})|dst|cet/cest)\)?)?"
    r"(?:(?P<sign>[-+])(?P<zone>00?):?(?P<zone_minute>00)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+)?"
_SHAPES = [
    rf"['\s]*{body}\s*"
    for body in (
        *(
            rf"{_WEEKDAY}{d}(?:t|:|[,;]?\s+(?:at\s+|-\s+)?){t}{_AFTER}"
            for d in _DATES
            for t in _TIMES
        ),
        *(_WEEKDAY + d for d in _DATES),
        rf"{_DATES[0]}t(?P<hour>00){_AFTER}",
        rf"{_DATES[1]}(?P<hour>00)(?P<minute>00)(?P<sec>00)?",
        r"(?:/date\()?(?P<epoch>0{9,10}|0{13})(?:\.(?P<part>0{1,9}))?(?:\)/)?",
        r"(?P<serial>00000)(?:[.,](?P<part>0{1,15})0*)?",
        r"(?P<lead>0)[.,](?P<part>0{1,15})0*",
        *(t + _AFTER for t in _TIMES),
        r"(?P<small>00?)",
        *(rf"{t}{_AFTER},?\s+{_WEEKDAY}{d}" for d in _DATES for t in _TIMES[:1]),
    )
]


class Stamps(NamedTuple):
    """The fields of each cell; NaN where it has none. `first` and `second` await a date order."""

    seconds: Floats  # into the day; infinite for an impossible time, lest it pass for none
    year: Floats
    month: Floats
    day: Floats
    first: Floats
    second: Floats
    serial_days: Floats  # from 1970
    offset_seconds: Floats
    small: Floats  # a bare 1 or 2 digits: an hour, or 0015 without its zeros
    dotted: Floats  # 9.30 read as h.mm, where `seconds` reads it as a part of a day
    form: Floats  # how a time with no date is written


def stamps(cells: Cells, day_zero: int, named_zones: bool) -> Stamps:
    """`day_zero` is the day from which serial numbers count. EST is an offset if `named_zones`."""
    rest = np.full((len(Stamps._fields) - 1, len(cells)), np.nan, np.float32)
    result = Stamps(np.full(len(cells), np.nan), *rest)
    if isinstance(cells, pd.DatetimeIndex):
        _fill_from_times(result, cells)
        return result
    for start in range(0, len(cells), 20_000):
        for shape, rows, digits in _by_shape(cells[start : start + 20_000]):
            if found := _layout(shape):
                cell = _Digits(found, digits)
                _fill_date(result, start + rows, cell, day_zero)
                _fill_time(result, start + rows, cell)
                _fill_offset(result, start + rows, cell, named_zones)
    return result


def written_as(text: str) -> str | None:
    """ "moments", "dates" or "times" if the text is plainly one. A bare 45306 may be anything."""
    found = _layout(re.sub(r"[0-9]", "0", text))
    if not found:
        return None
    parts = {name: value for name, value in found.groupdict().items() if value}
    timed = "hour" in parts or "word" in parts
    if "year" not in parts:
        if timed and not re.fullmatch(r"\d+-\d+", text):
            return "times"
        return None
    if "name" in parts and words(parts["name"]) not in MONTHS:
        return None
    if timed and not text.endswith(" 00:00:00"):
        return "moments"
    return "dates"


def settle(columns: list[Stamps]) -> None:
    """Read the doubtful times, such as 15 and 0.30, as the sheet's other times show them to be."""

    def seen(form: int) -> bool:
        return any((column.form == form).any() for column in columns)

    dotted = any(((c.dotted >= 3600) & (c.dotted < np.inf)).any() for c in columns)
    past_24 = any((column.small > 24).any() for column in columns)
    if seen(_COMPACT) or (past_24 and not seen(_WRITTEN)):
        size, most = 60, 59  # 15 is 0015 without its zeros
    elif seen(_PART_OF_DAY) and not dotted:
        size, most = 86_400, 1
    elif seen(_WRITTEN):
        size, most = 3600, 0
    else:
        size, most = 3600, 24
    for column in columns:
        np.copyto(column.seconds, size * column.small, where=column.small <= most)
        np.copyto(column.seconds, column.dotted, where=dotted & ~np.isnan(column.dotted))


def _by_shape(cells: Cells) -> Iterator[tuple[str, Ints, Any]]:
    """Each shape, its rows, and their digits. It equals grouping by re.sub(r"[0-9]", "0", cell)."""
    if cells.dtype != object:
        codes, values = distinct(cells)
        cells = values[codes]
    for room in (24, _WIDEST):
        text = cells.astype(f"U{room}")
        if (width := max(1, int(np.char.str_len(text).max()))) < room:
            break
    # For all the cells at once, this groups them by `re.sub(r"[0-9]", "0", cell)`.
    codes = text.view(np.uint32).reshape(len(text), -1)[:, :width]
    digits = codes - np.uint32(ord("0"))
    shapes = codes - digits * (digits < 10)
    hashes = shapes @ np.random.default_rng(0).integers(2**63, size=width, dtype=np.uint64)
    groups = pd.factorize(hashes)[0]
    order = np.argsort(groups, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        yield "".join(map(chr, shapes[rows[0]])).rstrip("\0"), rows, digits[rows]


@lru_cache(maxsize=4096)
def _layout(shape: str) -> re.Match[str] | None:
    plain = "".join(" " if c.isspace() else c.lower()[0] for c in shape)
    if len(plain) >= _WIDEST or not re.search("0|noon|midnight", plain):
        return None
    return next(filter(None, (_compiled(form).fullmatch(plain) for form in _SHAPES)), None)


_compiled = cache(re.compile)  # when first needed: all of them take a tenth of a second


class _Digits:
    """The cells of one shape, from which any field can be read for all of them at once."""

    def __init__(self, found: re.Match[str], digits: Any) -> None:
        self.found, self.digits = found, digits
        self.text = {name: value for name, value in found.groupdict().items() if value}

    def __contains__(self, name: str) -> bool:
        return name in self.text

    def whole(self, name: str) -> Any:
        if name not in self.text:
            return 0
        place_values = 10.0 ** np.arange(len(self.text[name]))[::-1]
        return self.digits[:, slice(*self.found.span(name))] @ place_values

    def decimals(self, name: str) -> Any:
        return self.whole(name) / 10 ** len(self.text.get(name, ""))


def _fill_from_times(result: Stamps, times: pd.DatetimeIndex) -> None:
    def seconds(index: pd.DatetimeIndex) -> Floats:
        return np.where(index.isna(), np.nan, index.as_unit("us").asi8 / 1e6)

    wall = seconds(times.tz_localize(None))
    result.serial_days[:] = np.floor(wall / 86_400)
    result.seconds[:] = np.round(wall - 86_400 * np.floor(wall / 86_400), 6)
    if times.tz is not None:
        result.offset_seconds[:] = np.round(wall - seconds(times))


def _fill_date(result: Stamps, rows: Ints, cell: _Digits, day_zero: int) -> None:
    for name in cell.text.keys() & {"month", "day", "first", "second"}:
        getattr(result, name)[rows] = cell.whole(name)
    if "year" in cell:
        year = cell.whole("year")
        if len(cell.text["year"]) == 2:
            year += np.where(year < 70, 2000, 1900)
        result.year[rows] = year
    if "name" in cell:
        result.month[rows] = MONTHS.get(words(cell.text["name"]), np.nan)
    if "serial" in cell:
        result.serial_days[rows] = cell.whole("serial") + day_zero
        result.seconds[rows] = np.round(86_400 * cell.decimals("part"))
    if "epoch" in cell:
        _fill_epoch(result, rows, cell.whole("epoch") + cell.decimals("part"))


def _fill_epoch(result: Stamps, rows: Ints, number: Floats) -> None:
    """Seconds or milliseconds from 1970, in UTC. From 1980010100 up, ten digits are yyyymmddhh."""
    seconds = np.where(number > 1e11, number / 1000, number)
    epoch = seconds < 1_980_010_100
    result.serial_days[rows[epoch]], result.seconds[rows[epoch]] = np.divmod(seconds[epoch], 86_400)
    result.offset_seconds[rows[epoch]] = 0
    rows, number = rows[~epoch], number[~epoch]
    result.year[rows], result.month[rows] = number // 1e6, number // 1e4 % 100
    result.day[rows] = number // 100 % 100
    result.seconds[rows] = np.where(number % 100 <= 24, 3600 * (number % 100), np.inf)


def _fill_time(result: Stamps, rows: Ints, cell: _Digits) -> None:
    if "small" in cell:
        result.small[rows] = cell.whole("small")
    elif "lead" in cell:
        lead, part = cell.whole("lead"), cell.whole("part")
        result.seconds[rows] = np.where(lead == 0, np.round(86_400 * cell.decimals("part")), np.nan)
        minutes = (len(cell.text["part"]) == 2) & (part < 60)
        result.dotted[rows] = np.where(minutes, 3600 * lead + 60 * part, np.inf)
        result.form[rows] = _PART_OF_DAY
    elif "word" in cell:
        if cell.text["word"] == "midnight":
            result.seconds[rows] = 0
        else:
            result.seconds[rows] = 43_200
    elif "hour" in cell:
        hour, minute, second = cell.whole("hour"), cell.whole("minute"), cell.whole("sec")
        if cell.text.get("half") == "a":
            hour = np.where(hour > 12, 99, hour % 12)
        elif cell.text.get("half") == "p":
            hour = np.where(hour > 23, 99, hour % 12 + 12)
        seconds = 3600 * hour + 60 * minute + second + cell.decimals("fraction")
        possible = (minute < 60) & (second < 61) & (seconds <= 86_400)
        result.seconds[rows] = np.where(possible, seconds, np.inf)
        if re.fullmatch(r"\s*00\.00\s*", cell.found.string):
            result.dotted[rows] = result.seconds[rows]
        if "year" not in cell:
            compact = cell.found.string[cell.found.start("hour") :].startswith("000")
            if compact:
                result.form[rows] = _COMPACT
            else:
                result.form[rows] = _WRITTEN


def _fill_offset(result: Stamps, rows: Ints, cell: _Digits, named_zones: bool) -> None:
    if "utc" in cell or ("sign" in cell and (cell.text["sign"] == "+" or "year" in cell)):
        size = 3600 * cell.whole("zone") + 60 * cell.whole("zone_minute")
        if cell.text.get("sign") == "-":
            result.offset_seconds[rows] = -size
        else:
            result.offset_seconds[rows] = size
    elif "named" in cell and named_zones:
        result.offset_seconds[rows] = 3600 * _ZONES[cell.text["named"]]
