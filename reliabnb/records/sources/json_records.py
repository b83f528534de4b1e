"""The cells of a JSON list of records, bare, inside one object, or a record a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb._common.notes import REMARK, Note
from reliabnb.errors import InputError
from reliabnb.records.sources.grid import Grid, objects, plain_cell
from reliabnb.records.sources.limits import check_cells

_WRAPPERS = ("attributes", "fields")  # of ArcGIS and Opendatasoft


def is_json(data: bytes) -> bool:
    return bool(re.match(rb'\s*(\[\s*[{\[\]]|\{\s*["}])', data[:4096]))


def json_grids(data: bytes, name: str) -> Iterator[Grid]:
    """A grid for each list of records, as a workbook has one for each sheet."""
    try:
        lists = dict(_lists(_parsed(data), ""))
        if not lists:
            raise InputError(f'{name} holds no list of records, such as [{{"start": ...}}, ...].')
        for key, records in lists.items():
            yield _grid(f"{name} ({key})" if key else name, records)
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be a table.") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{name} is not valid JSON: {error}.") from None


def _parsed(data: bytes) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in data.splitlines() if line.strip()]


def _lists(value: Any, key: str) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield key, value
    elif isinstance(value, dict):
        for inner, item in value.items():
            yield from _lists(item, f"{key}.{inner}".lstrip("."))


def _grid(name: str, records: list[Any]) -> Grid:
    if odd := [i for i, record in enumerate(records, start=1) if not isinstance(record, dict)]:
        raise InputError(f"In {name}, item {checks.listing(odd)} of the list is not a record.")
    if all(record.get("type") == "Feature" for record in records):  # GeoJSON
        records = [record.get("properties") or {} for record in records]
    rows = [dict(_flat(record, "")) for record in records]
    headings = list(dict.fromkeys(key for row in rows for key in row))
    check_cells(len(headings), len(rows), name)
    columns = [objects([row.get(key, "") for row in rows]) for key in headings]
    remark = Note("Each record is a row, counted from 1.", "layout", REMARK)
    return Grid(name, columns, np.arange(1, len(rows) + 1), headings, notes=[remark])


def _flat(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, prefix if key in _WRAPPERS else f"{prefix}{key}.")
        else:
            yield prefix + key, plain_cell(f"{value!s:.200}" if isinstance(value, list) else value)
