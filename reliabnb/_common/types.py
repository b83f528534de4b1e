"""The types of what users give, for signatures that say more than `Any`."""

import datetime as dt
import os
from collections.abc import Mapping, Sequence
from typing import IO, Any, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

# A path, a file's bytes, an open file, or an upload as ipywidgets gives it.
File: TypeAlias = (
    str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any] | Mapping[str, Any]
)
# A file, a DataFrame, a mapping of columns, or a list of records.
TableSource: TypeAlias = File | pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]]
# MW hour by hour, one number for every hour, or a table with such a column.
HourlyMW: TypeAlias = ArrayLike | pd.Series | TableSource
# A day or a moment, as "2024-12-31", "2024-12" or 2024 will do too.
When: TypeAlias = str | int | dt.date
