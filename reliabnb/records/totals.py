"""A table of outage counts and hours, with a row for each asset, or for each asset and month."""

from functools import cache
from typing import Any

import pandas as pd

from reliabnb.records import unused
from reliabnb.records.cells.headings import Schema
from reliabnb.records.cells.opening import open_sheet
from reliabnb.records.headings import ASSET, COST, CUSTOMERS, LOAD, OUTAGE_HOURS, OUTAGES, field
from reliabnb.records.sources.options import Options
from reliabnb.records.table_rows import keep_data_rows
from reliabnb.records.table_values import typed_columns
from reliabnb.records.tables import notes_on

_FIELDS = (OUTAGES, OUTAGE_HOURS, field("period_hours", "hours"), CUSTOMERS, LOAD, COST)


@cache
def _schema(required: tuple[str, ...]) -> Schema:
    return Schema("outage totals", (ASSET, *_FIELDS), tuple((name,) for name in required))


def read_totals(source: Any, required: tuple[str, ...]) -> pd.DataFrame:
    """Indexed by row number. Other columns stay as they are, so that rows can be grouped by them."""
    sheet = open_sheet(source, _schema(required), Options())
    keep_data_rows(sheet)
    columns = typed_columns(sheet)
    unused.name_unused(sheet, unused.headed(r"\b(energy|status|planned)\b", "not read from totals"))
    labels = sheet.position_of("asset")
    if "asset" in sheet.columns and sheet.cells("asset").dtype != object:
        columns["asset"] = sheet.cells("asset")
    others = {sheet.header[i]: sheet.grid.columns[i] for i in labels + sheet.unused()}
    table = pd.DataFrame(others | columns, sheet.grid.rows)
    table.attrs["notes"] = notes_on(sheet)
    return table
