"""What a column holds, judged from its cells alone."""

import re
from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from reliabnb.records.cells.clock import written_as
from reliabnb.records.cells.names import is_blank, is_error
from reliabnb.records.cells.ranges import halves
from reliabnb.records.sources.grid import Cells

DATED = ("moments", "dates")
TIMELY = (*DATED, "times", "ranges")

_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+(?:e[-+]?\d+)?", re.IGNORECASE)
_QUANTITY = re.compile(r"[-+$€£₦]?\d[\d.,' ]*(?: ?(?:%|[km]wh?|h|hrs?|hours?|mins?|minutes))?")


def sample(cells: Cells, size: int = 100) -> list[Any]:
    """Filled cells from all along a column of text."""
    filled = cells[cells != ""]
    if len(filled) > size:
        filled = filled[np.linspace(0, len(filled) - 1, size).astype(int)]
    void = {cell for cell in set(filled) if is_blank(cell) or is_error(cell)}
    return [cell for cell in filled if cell not in void]


def holds(cells: Cells) -> str:
    """What most of its cells are: "numbers", "text", one of `TIMELY`, or "nothing"."""
    if isinstance(cells, pd.DatetimeIndex):
        if cells.dropna().is_normalized:
            return "dates"
        return "moments"
    if cells.dtype != object:
        if np.isnan(cells).all():
            return "nothing"
        return "numbers"
    kinds = Counter(map(kind_of, sample(cells)))
    if kinds["moments"]:  # some of a column's moments may fall at midnight
        kinds["moments"] += kinds.pop("dates", 0)
    if kinds:
        return kinds.most_common(1)[0][0]
    return "nothing"


@lru_cache(maxsize=20_000)
def kind_of(cell: Any) -> str:
    if isinstance(cell, int | float):
        return "numbers"
    text = str(cell).strip()
    if not re.search(r"\d", text):
        return "text"
    if _NUMBER.fullmatch(text):
        return "numbers"
    if kind := written_as(text):
        if kind == "times" and halves(text):
            return "ranges"
        return kind
    if _QUANTITY.fullmatch(text.casefold()):
        return "numbers"
    if halves(text):
        return "ranges"
    return "text"


def fits(content: str, kind: str) -> bool:
    """Whether a field of this kind could hold such cells."""
    if kind in ("name", "text", "flag"):
        return content not in TIMELY
    if kind == "time":
        return content != "text"
    return content in ("numbers", "nothing") or (content, kind) == ("times", "hours")
