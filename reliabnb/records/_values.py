"""Cells as numbers, names and yes-or-no. Each different text is parsed once, however many rows hold it."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._checks import Floats
from reliabnb.errors import InputError
from reliabnb.records._headers import UNITS, Schema, unit_in, words
from reliabnb.records._sheet import Sheet

BLANK = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "unknown"}
_YES_NO = dict.fromkeys(
    ["yes", "y", "true", "t", "1", "x", "sim", "si", "planned", "scheduled"], 1.0
)
_YES_NO |= dict.fromkeys(["no", "n", "false", "f", "0", "nao", "unplanned", "forced"], 0.0)

_ASCII = {0xFF01 + i: 0x21 + i for i in range(94)} | {ord("−"): ord("-"), ord("’"): ord("'")}
_NUMBER = r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?"
_QUANTITY = re.compile(rf"[$€£₦]? ?({_NUMBER}) ?([a-z%][a-z/ ]*|[$€£₦])?")
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:days?|d),? ?)?(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h\w*)?"
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_DECIMAL = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{2,3}})*[{other}' ]\d{{3}})(?:[{mark}]\d*)?(?:e[-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def tidy(value: Any) -> str:
    """Text with its spacing made plain."""
    return " ".join(
        unicodedata.normalize("NFC", str(value)).replace("\u200b", "").replace("\ufeff", "").split()
    )


def name_key(value: Any) -> str:
    """What two spellings of one name share. 7 and 7.0 are alike; "007" is not."""
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    return tidy(value).casefold().replace(" ", "")


def names(values: Any, known: Iterable[Any] = ()) -> Any:
    """One spelling for each name: the known one, or else the first met."""
    codes, texts = pd.factorize(values)
    spelling = {name_key(name): name for name in known}
    return np.array([spelling.setdefault(name_key(text), tidy(text)) for text in texts], object)[
        codes
    ]


def flags(values: Any) -> tuple[Floats, Any]:
    """1, 0 or NaN, and which cells were unreadable."""
    codes, texts = pd.factorize(values)
    parsed = np.array([_YES_NO.get(words(text), math.nan) for text in texts], float)
    return parsed[codes], (np.isnan(parsed) & ~_blank(texts))[codes]


def _blank(texts: Any) -> Any:
    return np.array([tidy(text).casefold() in BLANK for text in texts], bool)


def _plain(text: str) -> str:
    return tidy(text).translate(_ASCII).casefold().lstrip("'")


class Numbers:
    """The numeric columns of a sheet, which settle the decimal mark among themselves."""

    def __init__(self, sheet: Sheet, schema: Schema) -> None:
        self.sheet = sheet
        kinds = {name: schema.field(name).kind for name in sheet.columns}
        self.kinds = {
            n: kind for n, kind in kinds.items() if kind not in ("time", "name", "text", "flag")
        }
        self.cells = {name: pd.factorize(sheet.raw(name)) for name in self.kinds}
        self.marks = {name: _marks_shown(texts) for name, (_, texts) in self.cells.items()}

    def read(self, name: str) -> tuple[Floats, Any, Any]:
        """Values in the field's own unit, which cells are unreadable, and which had no unit of their own."""
        kind, unit = self.kinds[name], self.sheet.columns[name].unit
        codes, texts = self.cells[name]
        parsed = np.array([self._cell(name, text) for text in texts], float).reshape(-1, 2)
        values, bare = parsed[:, 0], parsed[:, 1] > 0
        values[~np.isfinite(values)] = math.nan
        bad = np.isnan(values)
        bad[bad] = ~_blank(texts[bad])
        if unit == "%" and self.sheet.separator is None:
            bare &= ~self._formatted_as_percent(name, values)
        if kind == "hours" and (
            clock := re.search(r"(?i)h([.:])m", self.sheet.columns[name].heading)
        ):
            minutes = np.where(bare, values % 1 * 100, 0).round(6)  # 1.30 under "hh.mm"
            bad |= minutes >= (60 if clock[1] == "." else 1e-9)
            values = np.where(bad, np.nan, values - minutes / 100 + minutes / 60)
        values[bare] *= UNITS[kind][unit][1] if unit else 1
        return values[codes], bad[codes], (bare & ~np.isnan(values))[codes]

    def _formatted_as_percent(self, name: str, values: Floats) -> Any:
        formatted = self.sheet.percentages()
        if formatted is None and (values > 0).any() and not (values > 1).any():
            raise InputError(
                f"{self.sheet.place(name, 0)} could be a percentage, or a fraction that the sheet "
                "shows as one. Save the file as xlsx or CSV."
            )
        return np.isin(values, list(formatted or ()))

    def _cell(self, name: str, cell: Any) -> tuple[float, bool]:
        if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
            return float(cell), True
        text, kind = _plain(cell), self.kinds[name]
        if kind == "hours" and (clock := _CLOCK.fullmatch(text)):
            days, hours, minutes, seconds = (
                float((part or "0").replace(",", ".")) for part in clock.groups()
            )
            if "h" not in text and not clock[4] and self.sheet.columns[name].unit == "minutes":
                return math.nan, False  # h:mm or m:ss?
            return 24 * days + hours + minutes / 60 + seconds / 3600, False
        parts = _QUANTITY.findall(text)
        if not parts or _QUANTITY.sub("", text).strip() or (len(parts) > 1 and kind != "hours"):
            return math.nan, False
        total = 0.0
        for digits, suffix in parts:  # such as "2 h 30 min"
            value = self._number(name, cell, digits.strip())
            if not (suffix := words(suffix)):
                return (value, True) if len(parts) == 1 else (math.nan, False)
            unit, rest = unit_in("minutes" if (suffix, kind) == ("m", "hours") else suffix, kind)
            total += value * UNITS[kind][unit][1] if unit and not rest else math.nan
        return total, False

    def _number(self, name: str, cell: str, digits: str) -> float:
        mark = self.sheet.options.decimal
        if not mark:
            either = _EITHER_WAY.fullmatch(digits)
            mark = (
                self._settle(name, cell, either[1])
                if either
                else "."
                if _WITH_DECIMAL["."].fullmatch(digits)
                else ","
            )
        if not _WITH_DECIMAL[mark].fullmatch(digits):
            return math.nan
        return float(re.sub(rf"[^-+\de{mark}]", "", digits).replace(",", "."))

    def _settle(self, name: str, cell: str, used: str) -> str:
        """The decimal mark for a value such as 1,234 that reads either way."""
        shown = self.marks[name] or set().union(*self.marks.values())
        separator = self.sheet.separator
        if self.kinds[name] == "count" and not (shown == {used} and cell.endswith("000")):
            return ".,".replace(used, "")
        if len(shown) == 1:
            return next(iter(shown))
        if not shown and (separator == "," or (used == "." and separator != ";")):
            return "."
        place = self.sheet.place(name, int(np.argmax(self.sheet.raw(name) == cell)))
        raise InputError(
            f"{place} could be a decimal or a number of thousands. Set decimal='.' or decimal=','."
        )


def _marks_shown(texts: Any) -> set[str]:
    """The decimal marks that some value can only be read with."""
    shown: set[str] = set()
    for text in texts[:5000]:
        if isinstance(text, str) and (found := _QUANTITY.fullmatch(_plain(text))):
            fits = [
                mark for mark, form in _WITH_DECIMAL.items() if form.fullmatch(found[1].strip())
            ]
            shown.update(fits if len(fits) == 1 else ())
    return shown
