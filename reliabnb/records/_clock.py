"""Cells as dates and times of day.

A column of a million stamps has only a few shapes, such as "00/00/0000 0:00 pm". Each shape is
parsed once, to learn where its fields lie; the digits of all its rows are then read by NumPy.
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliabnb._checks import Floats
from reliabnb.records._headers import words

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
EXCEL_DAY_ZERO = -25_569  # 30 December 1899, in days from 1970

_WIDEST = 64
_COMPACT, _PART_OF_DAY, _WRITTEN = 1, 2, 3
_DAY = r"(?P<day>00?)(?:st|nd|rd|th)?"
_NAME, _YEAR, _GAP = r"(?P<name>[^\W\d_]{3,9})", r"(?P<year>0000|00)", r"(?:[-/., ]+|\ de\ )"
_DATES = (
    r"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    rf"(?P<first>00?) ?[-/.] ?(?P<second>00?) ?[-/.] ?{_YEAR}",
    rf"{_DAY}{_GAP}?{_NAME}{_GAP}?{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}",
)
_TIMES = (
    r"(?P<hour>00?)(?:\ ?[:h]\ ?|\.)(?P<minute>00)(?:[:.](?P<sec>00)(?:[.,](?P<fraction>0{1,9}))?)?",
    r"(?P<hour>00?)(?P<minute>00)",
    r"(?P<hour>00)(?P<minute>00)(?P<sec>00)",
    r"(?P<hour>00?)(?=\ ?[ap]\.?\ ?m)",
    r"(?P<word>noon|midnight)",
)
_AFTER = (
    r"\s*(?:(?P<half>[ap])\.?\ "
    r"?m\.?|h|hrs?\.?|hours)?\s*(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone>00?):?(?P<zone_minute>00)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+)?"
_SHAPES = [
    re.compile(rf"['\s]*{body}\s*")
    for body in (
        *(
            rf"{_WEEKDAY}{d}(?:t|[,;]?\s+(?:at\s+|-\s+)?){t}{_AFTER}"
            for d in _DATES
            for t in _TIMES
        ),
        *(_WEEKDAY + d for d in _DATES),
        r"(?P<serial>00000)(?:[.,](?P<part>0{1,15})0*)?",
        r"(?P<lead>0)[.,](?P<part>0{1,15})0*",
        *(t + _AFTER for t in _TIMES),
        r"(?P<small>00?)",
        *(rf"{t}{_AFTER},?\s+{d}" for d in _DATES for t in _TIMES[:1]),
    )
]


class Stamps(NamedTuple):
    """The fields of each cell; NaN where it has none. `first` and `second` await a date order."""

    year: Floats
    month: Floats
    day: Floats
    first: Floats
    second: Floats
    serial_days: Floats  # from 1970
    seconds: Floats  # into the day
    offset_seconds: Floats
    small: Floats  # a bare 1 or 2 digits: an hour, or 0015 without its zeros
    dotted: Floats  # 9.30 read as h.mm, where `seconds` reads it as a part of a day
    form: Floats  # how a time with no date is written


def stamps(cells: Any) -> Stamps:
    result = Stamps(*np.full((len(Stamps._fields), len(cells)), np.nan))
    for start in range(0, len(cells), 20_000):
        chunk = cells[start : start + 20_000]
        for room in (24, _WIDEST):
            text = chunk.astype(f"U{room}")
            if (width := max(1, int(np.char.str_len(text).max()))) < room:
                break
        codes = text.view(np.uint32).reshape(len(text), -1)[:, :width]
        digits = codes - np.uint32(48)
        shapes = codes - digits * (digits < 10)
        key = shapes @ np.random.default_rng(0).integers(2**63, size=width, dtype=np.uint64)
        groups = pd.factorize(key)[0]
        order = np.argsort(groups, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
            shape = "".join(map(chr, shapes[rows[0]])).rstrip("\0")
            if len(shape) < _WIDEST and (found := _layout(shape)):
                _fill(result, start + rows, digits[rows], found)
    return result


def settle(columns: list[Stamps]) -> None:
    """Read the doubtful times, such as 15 and 0.30, as the sheet's other times show them to be."""
    forms = {
        form
        for form in (_COMPACT, _PART_OF_DAY, _WRITTEN)
        for c in columns
        if (c.form == form).any()
    }
    dotted = any(((c.dotted >= 3600) & (c.dotted < np.inf)).any() for c in columns)
    if _COMPACT in forms or any((c.small > 24).any() for c in columns):
        size, most = 60, 59  # 15 is 0015 without its zeros
    elif _PART_OF_DAY in forms and not dotted:
        size, most = 86_400, 1
    else:
        size, most = 3600, 0 if _WRITTEN in forms else 24
    for column in columns:
        np.copyto(column.seconds, size * column.small, where=column.small <= most)
        np.copyto(column.seconds, column.dotted, where=dotted & ~np.isnan(column.dotted))


@lru_cache(maxsize=4096)
def _layout(shape: str) -> re.Match[str] | None:
    plain = "".join(" " if c.isspace() else c.lower()[0] for c in shape)
    return next(filter(None, (form.fullmatch(plain) for form in _SHAPES)), None)


def _fill(result: Stamps, rows: Any, digits: Any, found: re.Match[str]) -> None:
    text = {name: value for name, value in found.groupdict().items() if value}

    def value(name: str) -> Any:
        return (
            digits[:, slice(*found.span(name))] @ 10.0 ** np.arange(len(text[name]))[::-1]
            if name in text
            else 0
        )

    def decimals(name: str) -> Any:
        return value(name) / 10 ** len(text.get(name, ""))

    for name in text.keys() & {"month", "day", "first", "second", "small"}:
        getattr(result, name)[rows] = value(name)
    if "year" in text:
        year = value("year")
        result.year[rows] = (
            year if len(text["year"]) == 4 else year + np.where(year < 70, 2000, 1900)
        )
    if "name" in text:
        result.month[rows] = MONTHS.get(words(text["name"]), np.nan)
    if "serial" in text:
        result.serial_days[rows] = value("serial") + EXCEL_DAY_ZERO
        result.seconds[rows] = np.round(86_400 * decimals("part"))
    elif "lead" in text:
        result.seconds[rows] = np.where(
            value("lead") == 0, np.round(86_400 * decimals("part")), np.nan
        )
        minutes = (len(text["part"]) == 2) & (value("part") < 60)
        result.dotted[rows] = np.where(minutes, 3600 * value("lead") + 60 * value("part"), np.inf)
        result.form[rows] = _PART_OF_DAY
    elif "word" in text:
        result.seconds[rows] = 43_200 * (text["word"] == "noon")
    elif "hour" in text:
        hour, minute, second = value("hour"), value("minute"), value("sec")
        if "half" in text:
            clash = (hour > 12) & (text["half"] == "a")
            hour = np.where(clash | (hour > 23), 99, hour % 12 + 12 * (text["half"] == "p"))
        seconds = 3600 * hour + 60 * minute + second + decimals("fraction")
        # An impossible time is infinite, so that it cannot pass for a date with no time.
        result.seconds[rows] = np.where(
            (minute < 60) & (second < 61) & (seconds <= 86_400), seconds, np.inf
        )
        if re.fullmatch(r"\s*00\.00\s*", found.string):
            result.dotted[rows] = result.seconds[rows]
        if "year" not in text:
            result.form[rows] = (
                _COMPACT if "000" in found.string[found.start("hour") :][:3] else _WRITTEN
            )
    span = text.get("sign") == "-" and not text.keys() & {"year", "utc"}  # 00:00-01:00
    if text.keys() & {"utc", "sign"} and not span:
        sign = -1 if text.get("sign") == "-" else 1
        result.offset_seconds[rows] = sign * (3600 * value("zone") + 60 * value("zone_minute"))
