"""The cells of xlsx, xls and ods files, read only once they are known to fit in memory."""

import datetime as dt
import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

from reliabnb._common import checks
from reliabnb._common.notes import REMARK, Note
from reliabnb.errors import InputError
from reliabnb.records.sources import limits
from reliabnb.records.sources.grid import EXCEL_DAY_ZERO, Grid, Percentage, plain_cell
from reliabnb.records.sources.workbook_details import Details, workbook_details

_DAYS_TO_1904 = 1462


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_grids(data: bytes, name: str, sheet: str | int | None) -> Iterator[Grid]:
    """The chosen sheet, by name or by number from 1, or else every visible sheet in turn."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        details = workbook_details(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = [s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible]
        if sheet is None:
            titles = [title for title in book.sheet_names if title not in hidden]
        else:
            titles, hidden = [_chosen(book.sheet_names, sheet, name)], []
        for title in titles:
            page = book.get_sheet_by_name(title)
            grid = _grid(f"{name} (sheet {title})", page, details.get(title, Details()))
            if hidden:
                text = f"Hidden sheets are read only if sheet= names one: {checks.listing(hidden)}."
                grid.notes.append(Note(text, "hidden sheet", REMARK))
            yield grid
    except (
        CalamineError,
        ParseError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password; save it again as xlsx or CSV."
        ) from None


def _grid(name: str, page: Any, details: Details) -> Grid:
    ends = [page.end or (-1, -1), *details.errors]
    height, width = (1 + max(end[axis] for end in ends) for axis in (0, 1))
    limits.check_extent(height * width, name)
    rows = []
    if page.end:
        rows = page.to_python(skip_empty_area=False)
    rows += [[] for _ in range(height - len(rows))]
    for row in rows:
        row[:] = [plain_cell(_long_length(cell)) for cell in row] + [""] * (width - len(row))
    for y, x in details.percentages:
        if y < height and x < width and isinstance(rows[y][x], int | float):
            rows[y][x] = Percentage(rows[y][x])
    for (y, x), error in details.errors.items():
        rows[y][x] = error
    ranges = details.merged or page.merged_cell_ranges or []
    return Grid.of_rows(
        name,
        rows,
        merged=[(x, top + 1, end + 1) for (top, x), (end, _) in ranges if end > top and x < width],
        day_zero=EXCEL_DAY_ZERO + (_DAYS_TO_1904 if details.from_1904 else 0),
    )


def _long_length(cell: Any) -> Any:
    """A length of over 24 hours that is formatted as a time comes as a date in the first weeks."""
    if type(cell) is dt.date and cell.year in (1900, 1904):
        cell = dt.datetime.combine(cell, dt.time())
    if type(cell) is dt.datetime and cell.year == 1904 and cell.month < 3:
        return cell - dt.datetime(1904, 1, 1)
    return cell


def _chosen(titles: list[str], sheet: str | int, name: str) -> str:
    known = {str(i): title for i, title in enumerate(titles, start=1)}
    if isinstance(sheet, str):
        known |= {title.strip().casefold(): title for title in titles}
    if (key := str(sheet).strip().casefold()) not in known:
        raise InputError(
            f"{name} has no sheet {sheet!r}. Give a number from 1, or one of: "
            f"{checks.listing(titles, 30)}."
        )
    return known[key]
