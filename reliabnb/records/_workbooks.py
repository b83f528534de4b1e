"""The cells of xlsx, xls and ods files, read only once they are known to fit in memory."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError, TooLargeError

MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 10_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, name: str, sheet: str | int | None) -> Iterator[tuple[str, pd.DataFrame]]:
    """The chosen sheet, by name or by number from 1, or else every sheet in turn."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_unpacked(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for title in (
            book.sheet_names if sheet is None else [_chosen(book.sheet_names, sheet, name)]
        ):
            page = book.get_sheet_by_name(title)
            last = page.end or (0, 0)
            _check_cells((last[0] + 1) * (last[1] + 1), name)
            rows = page.to_python(skip_empty_area=False) if page.end else []
            yield title, pd.DataFrame([list(map(plain_cell, row)) for row in rows], dtype=object)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password; save it again as xlsx or CSV."
        ) from None


def percentages(data: bytes) -> set[float] | None:
    """The values of cells formatted as percentages, which hold 0.05 for 5 %. None if unknown."""
    if not data.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            cells = re.findall(
                rb'<[^<>]*value-type="percentage"[^<>]*>', archive.read("content.xml")
            )
            return {
                float(value)
                for cell in cells
                for value in re.findall(rb':value="(\d[\d.eE-]*)"', cell)
            }
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
        own = re.findall(
            rb'<numFmt\s(?=[^<>]*formatCode="[^"&\\]*%)[^<>]*?numFmtId="(\d+)"', styles
        )
        formats = re.findall(rb'<xf\s[^<>]*?numFmtId="(\d+)"', styles.partition(b"<cellXfs")[2])
        used = b"|".join(b"%d" % i for i, code in enumerate(formats) if code in (b"9", b"10", *own))
        cell = (
            rb'<c\s[^<>]*?\bs="(?:%s)"[^<>/]*>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>(\d[\d.eE-]*)<' % used
        )
        sheets = [name for name in names if used and "worksheets/" in name]
        return {float(value) for name in sheets for value in re.findall(cell, archive.read(name))}


def plain_cell(value: Any) -> Any:
    """A number stays a number; anything else becomes the text that the parsers read."""
    if type(value) in (str, int):
        return value
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
        return f"{value} 00:00:00"
    return str(value)


def _chosen(titles: list[str], sheet: str | int, name: str) -> str:
    numbered = {str(i): title for i, title in enumerate(titles, start=1)}
    known = numbered | {
        title.strip().casefold(): title for title in titles if isinstance(sheet, str)
    }
    if (key := str(sheet).strip().casefold()) not in known:
        raise InputError(
            f"{name} has no sheet {sheet!r}. Give a number from 1, or one of: {_checks.listing(titles, 30)}."
        )
    return known[key]


def _check_cells(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise TooLargeError(
            f"A sheet of {name} spans {count:,} cells, and the limit is {MAX_CELLS:,}. Delete any "
            "stray cell far from the table, or save the sheet as CSV."
        )


def _check_unpacked(data: bytes, name: str) -> None:
    """A small archive can hold a huge sheet, or one far cell that makes the reader allocate one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise TooLargeError(
                f"{name} unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV, or split it."
            )
        for member in archive.infolist():
            if member.filename.endswith(".bin") and "worksheets" in member.filename:
                raise InputError(f"{name} is a binary workbook (xlsb); save it as xlsx or CSV.")
            with archive.open(member) as file:
                xml = file.read(member.file_size)  # also fails if the stated size was false
            _check_cells(
                _ods_extent(xml) if member.filename == "content.xml" else _xlsx_extent(xml), name
            )


def _xlsx_extent(xml: bytes) -> int:
    height, letters = 0, {b"A"}
    for cell in re.finditer(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]{1,9})(\d{1,18})["'][^>/]*>""", xml):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    last = max(map(bytes.upper, letters), key=lambda column: (len(column), column))
    return height * sum((letter - 64) * 26**i for i, letter in enumerate(reversed(last)))


def _ods_extent(xml: bytes) -> int:
    """Rows times columns up to the last filled cell, counting repeats, over all the sheets."""
    total = row = column = height = width = 0
    for tag in re.finditer(rb"<\w+:(table|table-row|(?:covered-)?table-cell)(\s[^>]*)?>", xml):
        repeats = re.search(rb"""-repeated=["'](\d{1,18})""", tag[2] or b"")
        count = int(repeats[1]) if repeats else 1
        if tag[1] == b"table":
            total, row, height, width = total + height * width, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in (tag[2] or b""):
                height, width = row, max(width, column)
    return total + height * width
