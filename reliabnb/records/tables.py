"""One reader for units, loads, branches and every other plain table."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError
from reliabnb.records import _values
from reliabnb.records._headers import UNITS, Field, Matcher, Schema, readings, words
from reliabnb.records._moments import Calendar, timestamps
from reliabnb.records._schemas import TABLES
from reliabnb.records._sheet import TOTAL, Options, Sheet, is_file, open_sheet, pages

_STATISTICS = re.compile(rf"(max|min)(imum)?|peak|{TOTAL.pattern}")


def read_table(source: Any, kind: str, **options: Any) -> pd.DataFrame:
    """A tidy table, in standard columns and units, from a path, bytes, an upload or a DataFrame.

    `kind` is "units", "load", "assets", "branches", "sources", "lines", "buses", "sections",
    "load points" or "ties". The options are `columns`, `sheet`, `encoding`, `separator`,
    `decimal`, `day_first` and `timezone`. `attrs["notes"]` says how the file was read.
    """
    schema = TABLES[_checks.one_of(kind, "kind", TABLES)]
    sheet = open_sheet(source, schema, Options.of(options))
    _keep_data_rows(sheet, schema)
    table = pd.DataFrame(_parsed(sheet, schema), pd.RangeIndex(len(sheet.cells)))
    table = _without_subtotals(table, sheet)
    finish = {"units": _finish_units, "load": _finish_load, "assets": _finish_assets}
    finish |= dict.fromkeys(["branches", "sources"], _finish_failures)
    table = finish[kind](table, sheet) if kind in finish else table
    read_as = [
        f"{heading!r} as {name}" + (f" ({unit})" if unit else "")
        for heading, name, unit in sheet.mapping().to_numpy()
        if name != "(not used)"
    ]
    unused = sheet.mapping().query("read_as == '(not used)'")["heading"]
    table.attrs["notes"] = [
        f"Read {', '.join(read_as)}.",
        *[f"Not used: {_checks.listing(unused, 20)}."] * bool(len(unused)),
        *sheet.doubts,
        *sheet.remarks,
    ]
    return table


def as_table(source: Any, kind: str) -> pd.DataFrame:
    """What an engine was given: as it is if its columns are already the standard ones, else read."""
    schema = TABLES[kind]
    if not is_file(source):
        source = _checks.table(source, kind, [])
        standard = all(any(name in source for name in group) for group in schema.required)
        if standard and (kind != "units" or "forced_outage_rate" in source):
            # An optional column under another name must not be passed over in silence.
            others = set(source.columns).difference(field.name for field in schema.fields)
            if all(
                name in source
                for heading in others
                for _, name, _ in readings(str(heading), schema)
            ):
                return source
    return read_table(source, kind)


def _keep_data_rows(sheet: Sheet, schema: Schema) -> None:
    """Drop blank rows, totals and footnotes. Anything else must be data."""
    needed = [next(name for name in group if name in sheet.columns) for group in schema.required]
    blank = np.array([[not str(cell).strip() for cell in sheet.raw(name)] for name in needed], bool)
    totals = _STATISTICS if schema.what == "load" else TOTAL
    leading = sheet.cells.iloc[:, :2].to_numpy()
    plain_total = [
        any(
            isinstance(c, str) and c[:40].strip()[:1].isalpha() and totals.fullmatch(words(c))
            for c in row
        )
        for row in leading
    ]
    repeated = sheet.raw(needed[0]) == sheet.header[sheet.columns[needed[0]].position]
    gaps = sheet.cells.index[blank.all(axis=0)]
    sheet.drop_layout(blank.any(axis=0) | np.array(plain_total, bool) | repeated, totals)
    while len(sheet.cells):
        filled = [str(cell).strip() for cell in sheet.cells.iloc[-1] if str(cell).strip()]
        if len(filled) > 1 or not re.match(
            r"(?i)[*#]|(sources?|notes?|generated|exported|printed|end of)\b", filled[0]
        ):
            break
        sheet.remarks.append(f"Row {sheet.cells.index[-1]} is a footnote, and was skipped.")
        sheet.cells = sheet.cells.iloc[:-1]
    if sheet.cells.empty:
        raise InputError(f"{sheet.name} has headings but no rows.")
    inside = gaps[(gaps > sheet.cells.index[0]) & (gaps < sheet.cells.index[-1])]
    if len(sheet.header) == 1 and 0 < len(inside) < len(sheet.cells) - 1:
        sheet.remarks.append(
            f"Blank rows were skipped, so check that no value is missing: {_checks.listing(inside)}."
        )
    if (slipped := sheet.overflowing()).any():
        raise InputError(
            f"{sheet.name}, row {sheet.cells.index[slipped][0]}, has more cells than there are "
            f"headings. Put quotes round any value that holds {sheet.separator!r}."
        )


def _parsed(sheet: Sheet, schema: Schema) -> dict[str, Any]:
    numbers, columns = _values.Numbers(sheet, schema), {}
    spellings: list[str] = []
    required = {
        name
        for group in schema.required
        for name in group
        if sheet.columns.keys() & set(group) == {name}
    }

    def refuse(name: str, rows: Any, problem: str) -> None:
        if rows.any():
            raise InputError(f"{sheet.place(name, int(np.argmax(rows)))} {problem}")

    for field in schema.fields:
        name, kind = field.name, field.kind
        if name not in sheet.columns or kind == "time":
            continue
        raw = sheet.raw(name)
        if kind in ("name", "text"):
            numbered = (
                "bus" in name
                and all(type(cell) is int for cell in raw)
                and sheet.cells.index[0] == 1
            )
            values = (
                _values.names(raw, spellings)
                if kind == "name"
                else np.array(list(map(_values.tidy, raw)), object)
            )
            spellings += list(set(values)) if kind == "name" else []
            empty, values = values == "", raw.astype(int) if numbered else values
        elif kind == "flag":
            values, bad = _values.flags(raw)
            refuse(name, bad, "is not yes or no.")
            empty, values = np.isnan(values), values == 1
        else:
            values, bad, bare = numbers.read(name)
            refuse(
                name, bad, "is not a number. Correct it, or set decimal= if the mark is the cause."
            )
            refuse(name, values < 0, "is negative.")
            refuse(name, (values % 1 > 0) & (kind == "count"), "is not a whole number.")
            refuse(
                name,
                (values > 1) & (kind == "share"),
                "is above 1. If it is a percentage, put % in the heading.",
            )
            if bare.any() and kind in UNITS and not sheet.columns[name].unit:
                sheet.columns[name] = sheet.columns[name]._replace(
                    unit=f"{_usual_unit(kind)}, assumed"
                )
            empty = np.isnan(values)
        refuse(name, empty & (name in required), f"is missing, and every row needs its {name}.")
        columns[name] = values
    return columns


def _usual_unit(kind: str) -> str:
    return next(unit for unit, (_, factor) in UNITS[kind].items() if factor == 1)


def _without_subtotals(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """A row such as "Total Hydro" is a total if it adds up the rows before it, and else is data."""
    amount = next(
        (table[name] for name in ("capacity_mw", "customers", "peak_load_mw") if name in table),
        None,
    )
    if amount is None:
        return table
    keep, sums = (
        np.ones(len(table), bool),
        np.zeros(2),
    )  # of all the rows, and of those since a total
    each = (amount * table.get("count", pd.Series(1, table.index)).fillna(1)).fillna(0)
    for i, row in enumerate(sheet.cells.iloc[:, :2].to_numpy()):
        if re.search(r"total\b", words(" ".join(map(str, row)))):
            keep[i] = not (i and np.isclose(sums, amount[i], rtol=1e-3).any())
            verdict = (
                "was kept, as it is no sum of the rows above"
                if keep[i]
                else "is a total, and was skipped"
            )
            sheet.remarks.append(f"Row {sheet.cells.index[i]} {verdict}.")
        sums = sums + each[i] if keep[i] else sums * [1, 0]
    sheet.cells = sheet.cells[keep]
    return table[keep].reset_index(drop=True)


def _finish_failures(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    if "failures_per_km_year" in table and "failures_per_year" not in table:
        length = _checks.table(table, sheet.name, ["length_km"])["length_km"]
        table["failures_per_year"] = table["failures_per_km_year"] * length
    rated = "failures_per_year" in table or "mttf_hours" in table
    if "availability" in table and "failure_probability" not in table and not rated:
        table["failure_probability"] = 1 - table["availability"]
    if rated and "repair_hours" in table:
        lacking = table["repair_hours"].isna() & (
            table.get("failures_per_year", table.get("mttf_hours")) > 0
        )
        if lacking.any():
            raise InputError(
                f"{sheet.place('repair_hours', int(lacking.argmax()))} is missing; give its repair time."
            )
    return table


def _finish_units(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    if "forced_outage_rate" not in table:
        if "availability" in table:
            table["forced_outage_rate"] = 1 - table["availability"]
        else:
            repair = _checks.table(table, f"{sheet.name}, which gives MTTF,", ["repair_hours"])[
                "repair_hours"
            ]
            table["forced_outage_rate"] = repair / (repair + table["mttf_hours"])
    if "count" in table:
        sheet.remarks.append(
            "The capacity is taken to be that of each unit in a row, not their total."
        )
    return table.fillna({"count": 1})


def _finish_assets(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    if (again := table["asset"].duplicated()).any():
        raise InputError(
            f"{sheet.place('asset', int(again.argmax()))} is listed twice; give each asset one row."
        )
    return table


def _finish_load(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """In time order, a row an hour. Finer readings are averaged; a gap is an error."""
    calendar = Calendar(sheet, ["time", "time_date", "hour"])
    days, seconds, offset = calendar.wall("time", "time_date", "hour")
    for name in table.columns.intersection(["renewable_mw", "solar_mw"]):
        if table[name].isna().any():
            raise InputError(
                f"{sheet.place(name, int(table[name].isna().argmax()))} is missing; write 0 for no output."
            )
    if "solar_mw" in table:
        table["renewable_mw"] = table.pop("solar_mw") + table.get("renewable_mw", 0)
    clock_only = np.isnan(days).all() and np.isfinite(seconds).all() and (seconds % 3600 > 0).any()
    if clock_only:
        days = np.cumsum(np.diff(seconds, prepend=-1) <= 0).astype(float)
    if np.isnan(days).all():
        coarse = [
            h
            for h in sheet.header
            if re.fullmatch(r"(month|week|day)s?|duration.*|hours", words(h))
        ]
        if coarse and not calendar.stamps:
            raise InputError(f"{sheet.name} goes by {coarse[0]!r}; give the load for every hour.")
        counter = (
            pd.to_numeric(pd.Series(sheet.raw("hour")), errors="coerce")
            if "hour" in sheet.columns
            else pd.Series()
        )
        if (jumps := counter.diff().notna() & ~counter.diff().isin([1, -23])).any():
            raise InputError(
                f"{sheet.place('hour', int(jumps.argmax()))} is not the next hour; give every hour, in order."
            )
        sheet.remarks.append("There are no dates, so the rows are taken as consecutive hours.")
        return table
    column = next(iter(calendar.stamps))
    if np.isnan(seconds).all():
        seconds = np.zeros(len(days))
    early, late, _ = calendar.instants(86_400 * days + seconds, offset)
    if (unread := ~np.isfinite(early)).any():
        raise InputError(
            f"{sheet.place(column, int(unread.argmax()))} has no date and time that can be read."
        )
    times = np.where(pd.Series(early).duplicated(), late, early)  # an hour that the clock repeats
    order = np.argsort(times, kind="stable")
    steps = np.diff(times[order])
    step = float(np.median(steps)) if len(steps) else 3600
    if not step or 3600 % step:
        raise InputError(
            f"The readings in {sheet.name} are {step / 3600:g} hours apart; give the load for every hour."
        )
    if (uneven := abs(steps - step) > 1).any():
        raise InputError(
            f"{sheet.place(column, int(order[uneven.argmax() + 1]))} comes {steps[uneven][0] / 3600:g} hours "
            "after the reading before it. Fill the gap or remove the repeat; if the clocks "
            "changed, set timezone=."
        )
    each = round(3600 / step)
    if each > 1:
        sheet.remarks.append(f"Each {each} readings were averaged to an hour.")
    hourly = (
        table.iloc[order].groupby(np.arange(len(order)) // each).agg(lambda v: v.mean(skipna=False))
        if each > 1
        else table.iloc[order].reset_index(drop=True)
    )
    return (
        hourly
        if clock_only
        else hourly.assign(time=timestamps(times[order][::each], calendar.zone))
    )


def text_rows(source: Any, first: str) -> list[dict[str, str]]:
    """The rows of any table, as text under their own headings.

    `first` is a pattern that some heading matches, by which the header row is known.
    """
    schema = Schema("table", (Field("key", "text", (first,)),), ())
    sheet = next(pages(source, Matcher(schema, None), Options()))
    rows = {
        i: [_values.tidy(c) for c in row]
        for i, row in zip(sheet.cells.index, sheet.cells.to_numpy(), strict=True)
    }
    rows = {i: row for i, row in rows.items() if any(row)}
    top = max(
        rows,
        key=lambda i: sum(bool(readings(cell, schema)) for cell in rows[i]) if i < 60 else 0,
        default=0,
    )
    if not any(i > top for i in rows):
        raise InputError(f"{sheet.name} needs a row of headings and at least one row under it.")
    header = rows[top]
    if len(named := list(filter(None, header))) > len(set(named)):
        raise InputError(f"{sheet.name} has two columns with the same heading.")
    for i, row in rows.items():
        if i > top and any(cell and not heading for heading, cell in zip(header, row, strict=True)):
            raise InputError(
                f"{sheet.name}, row {i}, has a cell under no heading; quote any value with a separator in it."
            )
    return [
        {h: c for h, c in zip(header, row, strict=True) if h}
        for i, row in rows.items()
        if i > top and row != header
    ]
