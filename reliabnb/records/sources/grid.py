"""A table's cells, before anything is known of their meaning."""

import datetime as dt
import numbers
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Ints
from reliabnb._common.notes import Note

EXCEL_DAY_ZERO = -25_569  # 30 December 1899, in days from 1970

# A column is an array of text and numbers in which "" is a blank. One from a DataFrame may stay an
# array of numbers, or a DatetimeIndex, since there is nothing in it to parse.
Cells = Any


class Percentage(float):
    """A workbook's cell that holds 0.05 and shows 5 %."""


@dataclass
class Grid:
    """`rows` are the numbers that a spreadsheet would show, or count a DataFrame's rows from 1."""

    name: str
    columns: list[Cells]
    rows: Ints
    headings: list[Any] | None = None  # if the source keeps them apart from its cells
    separator: str | None = None  # of a text file
    widths: Ints | None = None  # how many cells each row of a text file has, if they differ
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    day_zero: int = EXCEL_DAY_ZERO
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def of_rows(cls, name: str, rows: list[list[Any]], **more: Any) -> "Grid":
        cells = np.full((len(rows), max(map(len, rows), default=0)), "", object)
        for i, row in enumerate(rows):
            cells[i, : len(row)] = row
        return cls(name, list(cells.T), np.arange(1, len(rows) + 1), **more)

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, i: Any) -> list[Any]:
        return [plain_cell(column[i]) for column in self.columns]

    def head(self, count: int) -> list[list[Any]]:
        return [self.row(i) for i in range(min(count, len(self)))]

    def taken(self, positions: Any) -> "Grid":
        """The grid with only some rows, given by a mask, a slice or a list of positions."""
        return replace(
            self,
            columns=[column[positions] for column in self.columns],
            rows=self.rows[positions],
            widths=None if self.widths is None else self.widths[positions],
        )


def plain_cell(value: Any) -> Any:
    """A number stays a number; anything else becomes the text that the parsers read."""
    if type(value) is str:
        if value.isspace():
            return ""
        return value
    if type(value) in (int, Percentage, tuple):  # networkx names its nodes with tuples
        return value
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, dt.datetime) and value.year == 1900 and value.month < 3:
        value = value.replace(tzinfo=None) - dt.datetime(1899, 12, 31)  # over 24 hours, in Excel
    if isinstance(value, dt.timedelta | np.timedelta64):
        return _length(pd.Timedelta(value).total_seconds())
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        whole = isinstance(value, numbers.Integral) or (
            float(value).is_integer() and abs(float(value)) < 1e15
        )
        return int(value) if whole else float(value)  # type: ignore[arg-type]
    if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
        return f"{value} 00:00:00"
    return str(value)


def _length(total_seconds: float) -> str:
    minutes, seconds = divmod(round(abs(total_seconds), 3), 60)
    sign = ""
    if total_seconds < 0:
        sign = "-"
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"


def objects(values: Any) -> Any:
    """A flat array of objects, even if they are tuples."""
    return np.fromiter(values, object, len(values))


def distinct(cells: Cells) -> tuple[Ints, Any]:
    """Which of the different values each cell holds, and those values as plain cells."""
    codes, values = pd.factorize(cells, use_na_sentinel=cells.dtype == object)
    if cells.dtype != object:
        values = objects([plain_cell(value) for value in values.tolist()])
    return codes, values


def blank(cells: Cells) -> Any:
    if cells.dtype == object:
        return cells == ""
    return np.asarray(pd.isna(cells))
