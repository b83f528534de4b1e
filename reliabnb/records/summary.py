"""Monthly totals: a month-by-feeder table of counts and one of hours, or one long table of both."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError
from reliabnb.records import _values
from reliabnb.records._clock import MONTHS
from reliabnb.records._headers import Column, Field, Matcher, Schema, unit_in, words
from reliabnb.records._schemas import TOTALS
from reliabnb.records._sheet import TOTAL, Options, Sheet, open_sheet, pages
from reliabnb.records.log import Notes, OutageLog

_NONE = {"", "-", "--", "–", "—", "nil", "none"}
_LONG = replace(TOTALS, required=(("asset",), ("month",), ("outages",), ("outage_hours",)))

Month = tuple[int | None, int]


def _month(cell: Any) -> Month | None:
    if found := re.fullmatch(
        r"(\d{4})[-/](\d\d?)(?:-\d\d(?: 00:00:00)?)?|(\d\d?)[-/.](\d{4})", _values.tidy(cell)
    ):
        year, month = int(found[1] or found[4]), int(found[2] or found[3])
        return (year, month) if 1 <= month <= 12 else None
    found = re.fullmatch(r"([^\W\d]+) ?(\d{4}|\d\d)?", words(cell))
    if not found or found[1] not in MONTHS:
        return None
    return (int(found[2]) + 2000 * (len(found[2]) == 2) if found[2] else None), MONTHS[found[1]]


def _wide(source: Any, options: Options) -> Sheet:
    """The first sheet with months down a column or along a row, turned to have them down column 0."""
    for sheet in pages(source, Matcher(TOTALS, None), options):
        corner = (
            sheet.cells.iloc[:60, :60].map(lambda cell: _month(cell) is not None).to_numpy(bool)
        )
        if corner.any() and corner.shape[1] > 1:
            if corner.sum(axis=1).max() > corner.sum(axis=0).max():
                titles = sheet.cells.iloc[: int(corner.sum(axis=1).argmax())]
                sheet.header = titles.to_numpy().ravel().tolist()  # they may name the unit
                corner, sheet.cells = corner.T, sheet.cells.T.set_axis(sheet.cells.columns + 1)
                sheet.remarks.append("The months run across, so a row in a note means a column.")
            sheet.cells = sheet.cells.iloc[:, int(corner.sum(axis=0).argmax()) :]
            return sheet
    raise InputError("A summary needs a column or a row of months, such as July or 2022-07.")


def looks_like_summary(source: Any, options: Options) -> bool:
    try:
        months = [
            month for month in map(_month, _wide(source, options).cells.iloc[:400, 0]) if month
        ]
    except InputError:
        return False
    return len(set(months)) == len(months) > 1 or _long(source, options) is not None


def _long(source: Any, options: Options) -> Sheet | None:
    try:
        return open_sheet(source, _LONG, options)
    except InputError:
        return None


def _numbers(sheet: Sheet, schema: Schema) -> dict[str, Any]:
    numbers, columns = _values.Numbers(sheet, schema), {}
    for name, kind in numbers.kinds.items():
        values = numbers.read(name)[0]
        values[[_values.tidy(cell).casefold() in _NONE for cell in sheet.raw(name)]] = 0
        if (bad := ~(values >= 0) | ((values % 1 > 0) & (kind == "count"))).any():
            wanted = "a count of outages" if kind == "count" else "a length of time"
            raise InputError(
                f"{sheet.place(name, int(bad.argmax()))} is not {wanted}; write - for none."
            )
        columns[name] = values
    return columns


def _melted(sheet: Sheet, quantity: str, notes: Notes) -> pd.DataFrame:
    labels = sheet.cells.iloc[:, 0].tolist()
    months = [_month(label) for label in labels]
    first = next(i for i, month in enumerate(months) if month)
    above = sheet.cells.iloc[:first].to_numpy()
    top = max(
        (
            i
            for i in range(first)
            if re.fullmatch(r"months?|period|mes|feeders?|assets?", words(labels[i]))
        ),
        default=None,
    )
    head = above[top:] if top is not None else [row for row in above if any(row[1:] != "")][-1:]
    title = words(
        " ".join(map(str, [*sheet.header, *above[: first - len(head)].ravel()]))
        + f" {above[-1, 0] if first else ''}"
    )
    unit = unit_in(
        " ".join(re.findall(r"\b(?:minutes|mins?|seconds|hours|hrs)\b", title)), "hours"
    )[0]
    sheet.header = [_values.tidy(" ".join(map(str, column))) for column in zip(*head, strict=True)]
    if not sheet.header:
        raise InputError(f"{sheet.name} has no row of feeder names above its first month.")
    totals = [
        i
        for i in range(first, len(labels))
        if TOTAL.fullmatch(words(labels[i])) and "total" in words(labels[i])
    ]
    for i in range(first, len(labels)):
        if not (months[i] or TOTAL.fullmatch(words(labels[i]))) and any(
            str(c).strip() for c in sheet.cells.iloc[i, 1:]
        ):
            raise InputError(
                f"{sheet.name}, row {sheet.cells.index[i]}: {labels[i]!r} is not a month or a total."
            )
    rows = [i for i, month in enumerate(months) if month]
    sheet.cells, kind = (
        sheet.cells.iloc[rows + totals[-1:]],
        "count" if quantity == "outages" else "hours",
    )
    for i, heading in enumerate(sheet.header[1:], start=1):
        if not heading and any(str(cell).strip() for cell in sheet.cells.iloc[:, i]):
            raise InputError(
                f"Column {i + 1} of the table in {sheet.name} has figures but no feeder's name."
            )
        if heading and not TOTAL.fullmatch(words(heading)):
            own = re.fullmatch(r"(.*?) ?\((\w+)\)", heading)
            stated = unit_in(words(own[2]), "hours")[0] if own else None
            sheet.columns[str(i)] = Column(
                i,
                own[1] if own and stated else heading,
                (stated or unit) if kind == "hours" else None,
            )
    frames = []
    for name, values in _numbers(
        sheet, Schema("summary", tuple(Field(n, kind) for n in sheet.columns), ())
    ).items():
        asset, added = sheet.columns[name].heading, values[: len(rows)].sum()
        if totals and abs(added - values[-1]) > 0.005 * len(rows):
            notes.about_the_file(
                "total disagrees",
                f"The {quantity} of {asset!r} add up to {added:g}, not {values[-1]:g}.",
                sheet.cells.index[-1],
            )
        frames.append(
            pd.DataFrame(
                {"asset": asset, "month": [months[i] for i in rows], quantity: values[: len(rows)]}
            )
        )
    if not frames:
        raise InputError(f"{sheet.name} has months but no feeders.")
    return pd.concat(frames, ignore_index=True)


def _edge(given: Any, name: str) -> pd.Period:
    try:
        return pd.Period(str(given))
    except ValueError:
        raise InputError(f"{name} is {given!r}; write it like 2024-12-31.") from None


def _calendar(table: pd.DataFrame, period: tuple[Any, Any], notes: Notes) -> pd.DataFrame:
    """The months observed and their hours: those of the period, or else all that the table spans."""
    listed = table[["month", "period_hours"]].drop_duplicates()
    if not listed["month"].str.fullmatch(r"\d{4}-\d\d").all():
        return listed
    first = _edge(period[0], "period_start").start_time if period[0] else listed["month"].min()
    last = (
        _edge(period[1], "period_end").end_time.floor("s") if period[1] else listed["month"].max()
    )
    months = pd.period_range(first, last, freq="M")
    if months.empty:
        raise InputError(f"The period from {first} to {last} has no months in it.")
    if absent := sorted(set(months.astype(str)).difference(listed["month"])):
        notes.about_the_file(
            "months missing", f"Taken to have had no outage: {_checks.listing(absent, 12)}."
        )
    if outside := sorted(set(listed["month"]).difference(months.astype(str))):
        notes.about_the_file("outside the period", f"Not counted: {_checks.listing(outside, 12)}.")
    return pd.DataFrame({"month": months.astype(str), "period_hours": 24.0 * months.days_in_month})


def _dated(table: pd.DataFrame, period_start: Any) -> pd.DataFrame:
    """Months as labels, with their hours. Without any year, February has 28 days."""
    start = pd.Period(_edge(period_start, "period_start").start_time, "M") if period_start else None
    first = start.month if start else table["month"].iloc[0][1]
    labels, hours = [], []
    seen: Counter[tuple[str, int]] = Counter()
    for asset, (own_year, month) in zip(table["asset"], table["month"], strict=True):
        seen[asset, month] += 1
        laps = seen[asset, month] - 1
        known = own_year or (start and start.year + (month < first) + laps)
        when = pd.Period(year=known or 2001, month=month, freq="M")
        labels.append(str(when) if known else when.strftime("%b") + f" ({laps + 1})" * bool(laps))
        hours.append(24.0 * when.days_in_month)
    return table.assign(month=labels, period_hours=hours)


def summary_log(
    source: Any,
    hours: Any,
    listed: pd.DataFrame,
    period: tuple[Any, Any],
    options: Options,
    strict: bool,
) -> OutageLog:
    notes, keys = Notes([]), ["asset", "month", "period_hours"]
    if hours is None:
        if (sheet := _long(source, options)) is None:
            raise InputError(
                "This looks like a month-by-feeder summary. Give its table of counts as the log, "
                "and its table of hours as summary_hours= (a file, or a sheet of the same workbook)."
            )
        sheet.drop_layout(np.array([_month(cell) is None for cell in sheet.raw("month")], bool))
        months = [_month(cell) for cell in sheet.raw("month")]
        if None in months:
            raise InputError(
                f"{sheet.place('month', months.index(None))} is not a month such as July or 2022-07."
            )
        parts = [
            pd.DataFrame({"asset": sheet.raw("asset"), "month": months, **_numbers(sheet, _LONG)})
        ]
    else:
        sheet = _wide(source, options)
        on_a_sheet = (
            isinstance(hours, str)
            and sheet.separator is None
            and not re.search(r"\.\w{3,4}$", hours)
        )
        second = _wide(
            source if on_a_sheet else hours, replace(options, sheet=hours if on_a_sheet else None)
        )
        parts = [_melted(sheet, "outages", notes), _melted(second, "outage_hours", notes)]
    known = list(listed.index)
    for i, part in enumerate(parts):
        parts[i] = _dated(
            part.assign(asset=_values.names(part["asset"].to_numpy(object), known)), period[0]
        )
        known += list(parts[i]["asset"].unique())
        if (again := parts[i].duplicated(keys)).any():
            raise InputError("{} is given twice for {}.".format(*parts[i][again].iloc[0][keys]))
    table = parts[0].merge(parts[-1], "left", on=keys) if hours is not None else parts[0]
    if len(table) != len(parts[-1]) or table.isna().any(axis=None):
        odd = pd.concat(parts).drop_duplicates(keys, keep=False).iloc[0]
        raise InputError(f"{odd['asset']} in {odd['month']} is in one table but not the other.")
    assets = listed.reindex(pd.Index(dict.fromkeys(known), name="asset"))
    for asset in assets.index.difference(listed.index) if len(listed) else ():
        notes.about_the_file(
            "unlisted asset", f"{asset!r} is not among the assets; it is counted as one more."
        )
    grid = assets.reset_index().merge(_calendar(table, period, notes), how="cross")
    table = grid.merge(table, "left", on=keys).fillna({"outages": 0, "outage_hours": 0})
    for row in table.query(
        "outage_hours > period_hours or (outage_hours > 0 and outages == 0)"
    ).itertuples():
        notes.about_the_file(
            "impossible month",
            f"{row.asset!r} has {row.outages:g} outages and {row.outage_hours:g} hours in "
            f"{row.month}; the hours are kept in the totals.",
        )
    events = pd.DataFrame(
        columns=["asset", "start", "end", "duration_hours", "customers", "kind", "row"]
    )
    mapping = (
        sheet.mapping()
        if hours is None
        else pd.DataFrame(
            {"heading": [c.heading for c in sheet.columns.values()], "read_as": "asset", "unit": ""}
        )
    )
    remarks = (
        *sheet.remarks,
        "These are monthly totals: every outage counts as forced and sustained.",
    )
    return OutageLog(
        sheet.name,
        events,
        assets,
        notes.table(sheet.name, strict),
        mapping,
        remarks,
        pd.NaT,
        pd.NaT,
        table,
    )
