"""Cells as numbers and lengths of time. Each different text is parsed once, however many rows hold it."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from reliabnb._common.checks import Floats
from reliabnb._common.names import tidy
from reliabnb.errors import undecided
from reliabnb.records.cells.headings import UNITS, WORDS, Column, unit_in, words
from reliabnb.records.cells.names import is_blank
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import Percentage, distinct

_ASCII = {0xFF01 + i: 0x21 + i for i in range(94)} | {ord("−"): ord("-"), ord("’"): ord("'")}
_PLAIN = re.compile(r"-?[0-9]{1,300}(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_NUMBER = r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?"
_QUANTITY = re.compile(rf"[$€£₦]? ?({_NUMBER}) ?([a-z%][a-z/ ,]*|[$€£₦])?")
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:days?|d),? ?)?(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h\w*)?"
)
_ISO = re.compile(r"p(?=.*\d)(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?")
_FORM = re.compile(r"(?<![:\w])(?:dd?:hh?:mm?(?::ss?)?|(?:mm?|min):(?:ss?|sec))\b")
_FIELD_HOURS = {"d": 24, "h": 1, "m": 1 / 60, "s": 1 / 3600}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_DECIMAL = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{2,3}})*[{other}' ]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:e[-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


class Parsed(NamedTuple):
    """`values` are in the field's own unit, and NaN where a cell is blank or unreadable."""

    values: Floats
    unreadable: Any
    bare: Any  # which cells had no unit of their own


class Numbers:
    """The numeric columns of a sheet, which settle the decimal mark among themselves."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        kinds = {name: sheet.schema.field(name).kind for name in sheet.columns}
        self.kinds = {name: kind for name, kind in kinds.items() if kind not in ("time", *WORDS)}
        self._shown: dict[int, set[str]] = {}

    def read(self, name: str) -> Parsed:
        """A field. If it has several columns they are added, and a blank in any leaves it unknown."""
        first = self.sheet.columns[name]
        total = self.column(first, self.kinds[name])
        for column in first.more:
            part = self.column(column, self.kinds[name])
            total = Parsed(
                total.values + part.values, total.unreadable | part.unreadable, total.bare
            )
        return total

    def column(self, column: Column, kind: str, infinite: bool = False) -> Parsed:
        cells = self.sheet.grid.columns[column.position]
        codes: Any = slice(None)
        if cells.dtype.kind in "iuf":
            values, bare = cells.astype(float), np.ones(len(cells), bool)
            unreadable = np.zeros(len(cells), bool)
        else:
            codes, texts = distinct(cells)
            parsed = [self._cell(column, kind, text) for text in texts]
            values, bare = np.array(parsed, float).reshape(-1, 2).T
            bare, unreadable = bare > 0, np.isnan(values)
            unreadable[unreadable] = [not is_blank(text) for text in texts[unreadable]]
        if not infinite:
            unreadable |= np.isinf(values)
        if kind == "hours" and (
            clock := re.search(r"(?i)h(?:rs?|ours)?([.:]?)m+(?:ins?)?\b", column.heading)
        ):
            values[bare] /= 1 if clock[1] else 100  # 130 under "hhmm"
            with np.errstate(invalid="ignore"):
                minutes = np.where(bare, values % 1 * 100, 0).round(6)  # 1.30 under "hh.mm"
            unreadable |= minutes >= (1e-9 if clock[1] == ":" else 60)
            values += minutes / 60 - minutes / 100
        values[unreadable] = math.nan
        if column.unit:
            values[bare] *= UNITS[kind][column.unit][1]
        return Parsed(values[codes], unreadable[codes], (bare & ~np.isnan(values))[codes])

    def _cell(self, column: Column, kind: str, cell: Any) -> tuple[float, bool]:
        """A cell's value, and whether it had no unit of its own."""
        if isinstance(cell, Percentage):
            return (cell if kind == "share" else math.nan), False
        if isinstance(cell, int | float):
            return (float(cell) if abs(cell) < 1e300 or cell == math.inf else math.nan), True
        if not isinstance(cell, str):
            return math.nan, False
        if _PLAIN.fullmatch(cell) and self.sheet.options.decimal != ",":
            return float(cell), True
        text = _plain(cell)
        if text == "inf":
            return math.inf, True
        if kind == "hours" and (length := _by_pattern(text, column.heading)) is not None:
            return length, False
        if kind == "hours" and (clock := _CLOCK.fullmatch(text)):
            if "h" not in text and not clock[4] and column.unit == "minutes":
                return math.nan, False  # h:mm or m:ss?
            days, hours, minutes, seconds = (
                float((part or "0").replace(",", ".")) for part in clock.groups()
            )
            return 24 * days + hours + minutes / 60 + seconds / 3600, False
        parts = _QUANTITY.findall(text)
        if not parts or _QUANTITY.sub("", text).strip() or (len(parts) > 1 and kind != "hours"):
            return math.nan, False
        total = 0.0
        for digits, suffix in parts:  # such as "2 h 30 min"
            value = self._number(column, kind, cell, digits.strip())
            if not (suffix := words(suffix)):
                if len(parts) == 1:
                    return (value, True)
                return (math.nan, False)
            unit, rest = unit_in("minutes" if (suffix, kind) == ("m", "hours") else suffix, kind)
            total += value * UNITS[kind][unit][1] if unit and not rest else math.nan
        return total, False

    def _number(self, column: Column, kind: str, cell: str, digits: str) -> float:
        if self.sheet.options.decimal:
            mark = self.sheet.options.decimal
        elif either := _EITHER_WAY.fullmatch(digits):
            mark = self._settle(column, kind, cell, either[1])
        else:
            mark = ","
            if _WITH_DECIMAL["."].fullmatch(digits):
                mark = "."
        if not _WITH_DECIMAL[mark].fullmatch(digits):
            return math.nan
        return float(re.sub(rf"[^-+\de{mark}]", "", digits).replace(",", "."))

    def _settle(self, column: Column, kind: str, cell: str, used: str) -> str:
        """The decimal mark for a value such as 1,234 that reads either way."""
        shown = self._marks_shown(column) or set().union(
            *(self._marks_shown(self.sheet.columns[name]) for name in self.kinds)
        )
        separator = self.sheet.grid.separator
        if kind == "count" and not (shown == {used} and cell.endswith("000")):
            return ".,".replace(used, "")
        if len(shown) == 1:
            return next(iter(shown))
        if not shown and (separator == "," or (used == "." and separator != ";")):
            return "."
        i = int(np.argmax(self.sheet.grid.columns[column.position] == cell))
        raise undecided(
            f"{self.sheet.place(column, i)} could be a decimal or a number of thousands.",
            [{"decimal": "."}, {"decimal": ","}],
        )

    def _marks_shown(self, column: Column) -> set[str]:
        """The decimal marks that some value of a column can only be read with."""
        if column.position not in self._shown:
            shown = self._shown[column.position] = set()
            for text in distinct(self.sheet.grid.columns[column.position])[1][:5000]:
                if isinstance(text, str) and (found := _QUANTITY.fullmatch(_plain(text))):
                    digits = found[1].strip()
                    fits = [mark for mark, form in _WITH_DECIMAL.items() if form.fullmatch(digits)]
                    if len(fits) == 1:
                        shown.update(fits)
        return self._shown[column.position]


def _by_pattern(text: str, heading: str) -> float | None:
    """Hours from ISO 8601, or from fields that the heading spells out as mm:ss or dd:hh:mm."""
    if iso := _ISO.fullmatch(text):
        parts, sizes = [float(part or 0) for part in iso.groups()], list(_FIELD_HOURS.values())
    elif (form := _FORM.search(heading.casefold())) and re.fullmatch(r"\d+(:\d+)+", text):
        parts = [float(part) for part in text.split(":")]
        sizes = [_FIELD_HOURS[field[0]] for field in form[0].split(":")]
    else:
        return None
    if len(parts) == len(sizes):
        return float(np.dot(parts, sizes))
    return None


def _plain(text: str) -> str:
    return tidy(text).translate(_ASCII).casefold().lstrip("'")
