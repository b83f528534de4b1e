"""A date that is spread over columns of year, month and day."""

import re

import numpy as np

from reliabnb._common.names import tidy
from reliabnb.records.cells.clock import MONTHS
from reliabnb.records.cells.headings import Column, words
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import Cells, distinct, objects

_PARTS = (r"year|yr|yyyy|ano|annee|jahr", r"month|mon|mo|mm|mes|mois|monat", r"day|dd|dia|jour|tag")


def joined_date(sheet: Sheet, before: str = "") -> Column | None:
    """A new column such as 2023-1-31, if there are the three parts. `before` may precede each."""
    positions = []
    for part in _PARTS:
        pattern = re.compile(rf"(?:{before})?(?:{part})(?: of month)?")
        found = [i for i, heading in enumerate(sheet.header) if pattern.fullmatch(words(heading))]
        if len(found) != 1:
            return None
        positions += found
    if sheet.holds(positions[2]) != "numbers":  # a day of the week
        return None
    year, month, day = (_digits(sheet.grid.columns[i]) for i in positions)
    dates = np.where(year + month + day == "", "", year + "-" + month + "-" + day)
    for name, column in list(sheet.columns.items()):
        if column.position in positions:
            del sheet.columns[name]
    return sheet.derived(dates, *positions)


def _digits(cells: Cells) -> Cells:
    codes, values = distinct(cells)
    texts = [str(MONTHS.get(words(value), tidy(value))).removesuffix(".0") for value in values]
    return objects(texts)[codes]
