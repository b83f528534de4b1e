"""The cells of a DataFrame, a Series, or anything that pandas can make a DataFrame of."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.notes import Note
from reliabnb.errors import InputError
from reliabnb.records.sources.grid import Cells, Grid, objects, plain_cell


def frame_grid(source: Any, name: str) -> Grid:
    """An index is a column like any other, unless it only counts the rows."""
    try:
        if isinstance(source, pd.DataFrame):
            frame = source
        else:
            frame = pd.DataFrame(source)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must be a file or a table, not {type(source).__name__}: {error}"
        ) from None
    headings = [_heading(label) for label in frame.columns.tolist()]
    if headings == ["0"]:  # pandas' name for a column that has none
        headings = [""]
    columns = [_cells(column) for _, column in frame.items()]
    for level, label in reversed(list(enumerate(frame.index.names))):
        values = frame.index.get_level_values(level)
        timed = isinstance(values, pd.DatetimeIndex | pd.PeriodIndex)
        if isinstance(values, pd.TimedeltaIndex):
            values, timed = pd.Timestamp("2001-01-01") + values, True
        if label is None and values.dtype.kind in "iuf":
            continue
        if label is None:
            label = "index"
            if timed:
                label = "time"
        if str(label) not in headings:
            headings.insert(0, str(label))
            columns.insert(0, _cells(values))
    earlier = getattr(source, "attrs", {}).get("notes", ())
    notes = [note for note in earlier if isinstance(note, Note)]
    return Grid(name, columns, np.arange(1, len(frame) + 1), headings, notes=notes)


def _heading(label: Any) -> str:
    if not isinstance(label, tuple):
        label = (label,)
    return " ".join(str(part) for part in label if not str(part).startswith("Unnamed: "))


def _cells(column: pd.Series | pd.Index) -> Cells:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.to_numpy()
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.PeriodIndex(column).to_timestamp()
    if column.dtype.kind == "M":
        return pd.DatetimeIndex(column)
    return objects([plain_cell(value) for value in column.to_numpy(object).tolist()])
