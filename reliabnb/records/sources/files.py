"""The one way in: any source, as grids of cells."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.notes import CAUTION, REMARK, Note
from reliabnb.errors import InputError
from reliabnb.records.sources import encodings, limits
from reliabnb.records.sources.delimited import text_grid
from reliabnb.records.sources.frames import frame_grid
from reliabnb.records.sources.grid import Grid
from reliabnb.records.sources.json_records import is_json, json_grids
from reliabnb.records.sources.options import Options
from reliabnb.records.sources.workbooks import is_workbook, workbook_grids


def is_file(source: Any) -> bool:
    if isinstance(source, pd.DataFrame | pd.Series | np.ndarray):
        return False
    upload = isinstance(source, Mapping) and isinstance(source.get("content"), bytes | memoryview)
    return (
        upload
        or hasattr(source, "read")
        or isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)
    )


def content(source: Any, limit: int = limits.MAX_BYTES) -> tuple[bytes, str]:
    """The bytes of a path, an open file or an upload, and a name for messages."""
    name = "the file"
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        try:
            with path.open("rb") as file:
                limits.check_bytes(os.fstat(file.fileno()).st_size, path.name, limit)
                return content(file, limit)[0], path.name
        except OSError as error:
            raise InputError(f"{str(source)!r:.200} cannot be opened: {error.strerror}.") from None
    if isinstance(source, Mapping):  # as ipywidgets delivers an upload
        source, name = source["content"], source.get("name", name)
    if hasattr(source, "read"):
        source, name = source.read(limit + 1), Path(str(getattr(source, "name", name))).name
    limits.check_bytes(len(source), name, limit)
    return source.encode() if isinstance(source, str) else bytes(source), name


def rereadable(source: Any) -> Any:
    """An open file can be read only once, so keep its bytes."""
    if is_file(source) and hasattr(source, "read"):
        data, name = content(source)
        return {"content": data, "name": name}
    return source


def grids(
    source: Any, what: str, options: Options, score: Callable[[Sequence[Any]], int]
) -> Iterator[Grid]:
    """Each table in the source. `score` says how much a row looks like the headings wanted."""
    if not is_file(source):
        grid = frame_grid(source, f"The {what} table")
        yield _noting(grid, options, ["sheet", "encoding", "separator"])
        return
    data, name = content(source)
    if is_workbook(data):
        for grid in workbook_grids(data, name, options.sheet):
            yield _noting(grid, options, ["encoding", "separator"])
        return
    data, guess = encodings.as_utf8(data, name, options.encoding)
    if is_json(data):
        found = list(json_grids(data, name))
        found = [g for g in found if g.name == f"{name} ({options.sheet})"] or found
        unused = ["separator"]
    else:
        found, unused = [text_grid(data, name, options.separator, score)], ["sheet"]
    del data
    for grid in found:
        if guess:
            text = f"The text was read as {guess}; set encoding= if names look wrong."
            grid.notes.append(Note(text, "encoding", REMARK))
        yield _noting(grid, options, unused)


def _noting(grid: Grid, options: Options, without_effect: list[str]) -> Grid:
    for name in without_effect:
        if getattr(options, name) is not None:
            text = f"{grid.name} has no {name} to choose, so {name}= was not used."
            grid.notes.append(Note(text, "option not used", CAUTION if name == "sheet" else REMARK))
    return grid
