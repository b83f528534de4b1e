"""Tables as an xlsx workbook in which text is only ever text."""

import io
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from reliabnb._common.environment import WORKBOOK_VARIABLE
from reliabnb._common.whole_files import create
from reliabnb.display.formatting import cell, with_index
from reliabnb.display.result import Result
from reliabnb.display.sentences import Said, say
from reliabnb.errors import InputError

_ROWS_A_SHEET = 1_000_000


def workbook_bytes(tables: Mapping[str, Any]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        taken = {"history"}  # Excel keeps this name for itself
        for name, table in tables.items():
            if isinstance(table, Result):
                table = table.to_series().rename_axis("index")
            frame = with_index(table)
            for first in range(0, max(1, len(frame)), _ROWS_A_SHEET):
                _add_sheet(
                    book, _sheet_name(name, taken), frame.iloc[first : first + _ROWS_A_SHEET]
                )
    return file.getvalue()


def _add_sheet(book: Any, name: str, frame: pd.DataFrame) -> None:
    bold = book.add_format({"bold": True})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    for x, (heading, column) in enumerate(frame.items()):
        sheet.write_string(0, x, str(heading), bold)
        sheet.set_column(x, x, max(18, len(str(heading)) + 2))
        for y, value in enumerate(column.tolist(), start=1):
            number = isinstance(value, int | float) and not isinstance(value, bool)
            if isinstance(value, pd.Timestamp):
                sheet.write_datetime(y, x, value.to_pydatetime(), moment)
            elif number and math.isfinite(value):
                sheet.write_number(y, x, float(value))
            elif pd.isna(value) is not True:
                _write_text(sheet, y, x, cell(value), book)


def _write_text(sheet: Any, y: int, x: int, text: str, book: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library would take it for its own XML.
        sheet.write_rich_string(y, x, text[0], book.add_format(), text[1:])
    else:
        sheet.write_string(y, x, text)


def _sheet_name(name: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", str(name))[:27].strip(" '") or "Sheet"
    title = next(
        t
        for t in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3)))
        if t.lower() not in taken
    )
    taken.add(title.lower())
    return title


def _save(data: bytes, path: Path) -> None:
    try:
        if path.is_dir() or not create(path, data):
            raise InputError(f"{path} cannot be written (File exists); choose another name.")
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}).") from None


def export_tables(
    tables: Mapping[str, pd.DataFrame | pd.Series | Result],
    path: str | os.PathLike[str] | None = None,
) -> Said:
    """Write tables and results to a new xlsx workbook, a sheet each. No file is overwritten.

    Under `reliabnb run` the workbook is also kept beside the report, as NAME.xlsx.

    Parameters
    ----------
    tables : dict
        A DataFrame, a Series or a result for each sheet, by the sheet's name.
    path : str or Path, optional
        Where to save it. Without it, only `reliabnb run` saves anything.

    Returns
    -------
    Said
        A sentence that names the sheets and the file.

    Examples
    --------
    >>> rn.export_tables({"North": rn.basic_indices(outages=4, outage_hours=60)}, "north.xlsx")
    The workbook has the sheets: North. Saved as north.xlsx.
    """
    if path:
        _save(workbook_bytes(tables), Path(path))
    if for_the_run := os.environ.get(WORKBOOK_VARIABLE):
        Path(for_the_run).unlink(missing_ok=True)  # a later workbook replaces an earlier one
        _save(workbook_bytes(tables), Path(for_the_run))
    where = "`reliabnb run` saves it beside the report; elsewhere, give a file name."
    if path:
        where = "Saved as {path}."
    return say("The workbook has the sheets: {names}. " + where, names=", ".join(tables), path=path)
