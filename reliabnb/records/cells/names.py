"""Cells as names and as yes-or-no. Each different text is looked at once, however many rows hold it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb._common.names import name_key, tidy
from reliabnb.records.cells.headings import words
from reliabnb.records.sources.grid import Cells, distinct, objects

UNKNOWN = {"?", "na", "n/a", "unknown"}
BLANK = {"", "-", "--", "–", "—", "nan", "nat", "null", "none", "nil", *UNKNOWN}

_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|#+)")  # a spreadsheet's, such as #REF!
_DITTO = {"-do-", "ditto", '"', "〃"}
_YES_NO = dict.fromkeys(
    ["yes", "y", "true", "t", "1", "1 0", "x", "sim", "si", "planned", "scheduled"], 1.0
)
_YES_NO |= dict.fromkeys(["no", "n", "false", "f", "0", "0 0", "nao", "unplanned", "forced"], 0.0)


def is_blank(value: Any) -> bool:
    return tidy(value).casefold() in BLANK


def is_error(value: Any) -> bool:
    return isinstance(value, str) and "#" in value and bool(_ERROR.fullmatch(value.strip()))


def names(cells: Cells, known: Iterable[Any] = ()) -> Any:
    """One spelling for each name: the known one, or else the first met."""
    codes, values = distinct(cells)
    spelling = {name_key(name): name for name in known}
    return objects([spelling.setdefault(name_key(value), tidy(value)) for value in values])[codes]


def without_dittos(values: Any) -> Any:
    """Names, with each ditto mark replaced by the name above it."""
    marks = [name for name in pd.unique(values) if str(name).casefold() in _DITTO]
    if not marks:
        return values
    above = np.where(np.isin(values, marks), -1, np.arange(len(values)))
    return np.append(values, "")[np.maximum.accumulate(above)]


def look_alikes(values: Iterable[Any]) -> list[str]:
    """Pairs of names that differ only in punctuation or accents, written out for a note."""
    groups = defaultdict(list)
    for name in dict.fromkeys(values):
        if isinstance(name, str):  # a space is kept between digits, since 1.1 is not 11
            key = re.sub(r"(?<!\d) | (?!\d)", "", words(re.sub(r"[/#%]", " ", name)))
            groups[key].append(name)
    return [" and ".join(map(repr, alike)) for alike in groups.values() if len(alike) > 1]


def flags(cells: Cells) -> tuple[Floats, Any]:
    """1, 0 or NaN, and which cells were unreadable."""
    codes, values = distinct(cells)
    parsed = np.array([_YES_NO.get(words(value), math.nan) for value in values], float)
    unreadable = np.isnan(parsed) & ~np.array([is_blank(value) for value in values], bool)
    return parsed[codes], unreadable[codes]


def matching(cells: Cells, pattern: str) -> Any:
    """The cells in whose `words` a pattern is found."""
    codes, values = distinct(cells)
    return np.array([bool(re.search(pattern, words(value))) for value in values], bool)[codes]
