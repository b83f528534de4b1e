"""The cells of a CSV or TSV file, whatever its separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from reliabnb.errors import InputError
from reliabnb.records.sources.grid import Grid
from reliabnb.records.sources.limits import check_cells

HEAD_ROWS = 60  # within which the headings are looked for
_ONE_COLUMN = "\x1f"


def text_grid(
    data: bytes, name: str, separator: str | None, score: Callable[[Sequence[str]], int]
) -> Grid:
    """Every row as text. The separator is the one that gives the best headings by `score`."""
    if declared := re.match(rb'"?sep=([\t -~])"?[^\r\n]*', data, re.IGNORECASE):
        separator, data = separator or declared[1].decode(), data[declared.end() :]
    separator = {"tab": "\t", r"\t": "\t"}.get(separator or "", separator)
    if separator and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"separator is {separator!r}; give one character, or 'tab'.")
    try:
        if separator:
            marks = [separator]
        else:
            marks = ["\t", ";", ",", "|", _ONE_COLUMN]
        heads = {m: list(itertools.islice(_rows(data[:120_000], m), HEAD_ROWS)) for m in marks}
        separator = max(heads, key=lambda mark: _merit(heads[mark], mark, score))
        width = max(map(len, heads[separator]), default=1) or 1
        check_cells(width, max(data.count(b"\n"), data.count(b"\r")), name)
        grid = _regular(data, name, separator, width) or _ragged(data, name, separator)
    except csv.Error as error:
        raise InputError(
            f"{name} cannot be split into cells ({error}); look for a quote that is never closed."
        ) from None
    grid.separator = separator
    return grid


def _rows(data: bytes, mark: str, strict: bool = False) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8", "replace", newline="")
    return csv.reader(text, delimiter=mark, skipinitialspace=True, strict=strict)


def _merit(
    head: list[list[str]], mark: str, score: Callable[[Sequence[str]], int]
) -> tuple[int, int, int]:
    best = max(head, key=score, default=[])
    widths = Counter(len(row) for row in head if len(row) > 1)
    if score(best):
        regular = widths[len(best)]
    else:
        regular = max(widths.values(), default=0)
    return score(best), regular, mark == _ONE_COLUMN


def _regular(data: bytes, name: str, separator: str, width: int) -> Grid | None:
    """By pandas, which is quick. None if a row is wider than the first ones, or a quote is open."""
    if not separator.isascii():
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    grid = Grid(name, [frame[i].to_numpy() for i in range(width)], np.arange(1, len(frame) + 1))
    # pandas pads a short row with blanks, so count the cells unless no row can have been short.
    all_there = b'"' not in data and data.count(separator.encode()) == (width - 1) * len(grid)
    if not all_there and (grid.columns[-1] == "").any():
        grid.widths = np.fromiter(map(len, _rows(data, separator)), int)
        if len(grid.widths) != len(grid):
            return None
    return grid


def _ragged(data: bytes, name: str, separator: str) -> Grid:
    widths = np.fromiter(map(len, _rows(data, separator, strict=True)), int)
    check_cells(widths.max(initial=0), len(widths), name)
    return Grid.of_rows(name, list(_rows(data, separator)), widths=widths)
