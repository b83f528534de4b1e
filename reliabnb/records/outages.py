"""Reading an outage log, so that no row disappears without a note."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb._checks import Floats
from reliabnb.errors import InputError
from reliabnb.records import _values
from reliabnb.records._headers import words
from reliabnb.records._moments import Calendar, seconds_of, timestamps
from reliabnb.records._period import note_stray_dates, period, quiet_edges
from reliabnb.records._schemas import LOG
from reliabnb.records._sheet import Options, Sheet, content, is_file, open_sheet
from reliabnb.records._spans import END, START, spans
from reliabnb.records.log import KEPT, LEFT_OUT, Notes, OutageLog, first_note
from reliabnb.records.summary import looks_like_summary, summary_log
from reliabnb.records.tables import read_table

_KINDS = (  # the first that fits decides
    ("planned", r"^(planned|scheduled)\b|\b(non|not) ?forced\b"),
    ("forced", r"\b(un|non|not|nao|no) ?(planned|scheduled|programad\w+)"),
    ("forced", r"\b(forced|auto\w*|fault|trip\w*|emergency|breakdown|urgent|[ud][123]|u|fo?|sf)\b"),
    ("reserve", r"\b(reserve|standby|rs)\b"),
    ("planned", r"\b(plan|planned|scheduled|maintenance|programad\w+|p[od]?|mo|d4)\b"),
)
_COUNTERS = {
    "s per n",
    "sn",
    "s per no",
    "s no",
    "sl no",
    "no",
    "#",
    "row",
    "serial",
    "serial no",
    "serial number",
    "",
}


def read_outages(
    source: Any,
    *,
    assets: Any = None,
    period_start: Any = None,
    period_end: Any = None,
    summary_hours: Any = None,
    strict: bool = False,
    **options: Any,
) -> OutageLog:
    """An `OutageLog` from a path, bytes, an upload or a DataFrame. Options are `read_table`'s.

    `assets` is a table or a list of names, so that an asset with no outage counts. The period
    defaults to the whole months in which outages began; a `period_end` with no time includes
    that day. For month-by-feeder tables, `source` has the counts and `summary_hours` the hours.
    With `strict`, whatever would go into `notes` raises an error instead.
    """
    chosen, listed = Options.of(options), _asset_table(assets)
    if hasattr(source, "read") and is_file(source):
        source = dict(
            zip(["content", "name"], content(source), strict=True)
        )  # it may be needed twice
    try:
        sheet = None if summary_hours is not None else open_sheet(source, LOG, chosen)
    except InputError as error:
        if type(error) is not InputError or not looks_like_summary(source, chosen):
            raise
        sheet = None
    if sheet is None:
        return summary_log(
            source, summary_hours, listed, (period_start, period_end), chosen, strict
        )

    calendar = Calendar(sheet, START + END)
    calendar.keep(sheet.drop_layout(np.isnan(calendar.wall(*START).days)))
    notes, numbers = Notes(sheet.cells.index), _values.Numbers(sheet, LOG)
    for doubt in sheet.doubts:
        notes.about_the_file("another sheet", doubt)
    notes.add(
        sheet.overflowing(),
        "too many cells",
        "It has more cells than there are headings, so its values may have slipped; check them.",
    )
    start, end = spans(sheet, calendar, numbers, notes)
    if len(start) and not notes.usable.any() and not (period_start and period_end):
        raise InputError(
            f"No row can be used. {first_note(sheet.name, notes.table(sheet.name, False))}"
        )
    columns = _details(sheet, numbers, listed, notes)
    _note_duplicates(sheet, columns, start, end, notes)

    first, last = period(start[notes.usable], calendar.zone, period_start, period_end)
    low, high = seconds_of([first, last])
    notes.add(
        (start >= high) | ((end <= low) & (start < low)),
        "outside the period",
        "It lies wholly outside the period.",
        LEFT_OUT,
    )
    if not (period_start and period_end):
        sheet.remarks.append(
            "The period is the whole months in which outages began, unless period_start or period_end is set."
        )
        sheet.remarks.extend(quiet_edges(start[notes.usable], low, high, period_start, period_end))
        note_stray_dates(start, notes)
    times = {"start": timestamps(start, calendar.zone), "end": timestamps(end, calendar.zone)}
    times["duration_hours"] = np.round(end - start, 3) / 3600
    events = pd.DataFrame(
        {"asset": columns.pop("asset"), **times, **columns, "row": notes.rows}, copy=False
    )
    events = events[notes.usable].reset_index(drop=True) if not notes.usable.all() else events
    named = (
        pd.unique(_asset_names(sheet, listed)[np.isfinite(start)])
        if "asset" in sheet.columns and not notes.usable.all()
        else []
    )
    every = pd.Index(
        dict.fromkeys([*listed.index, *events["asset"].unique(), *filter(None, named)]),
        name="asset",
    )
    return OutageLog(
        sheet.name,
        events,
        listed.reindex(every),
        notes.table(sheet.name, strict),
        sheet.mapping(),
        (*sheet.remarks, *listed.attrs.get("notes", ())),
        first,
        last,
    )


def _asset_table(assets: Any) -> pd.DataFrame:
    if assets is None or (isinstance(assets, str) and not assets):
        return pd.DataFrame(index=pd.Index([], object, name="asset"))
    if isinstance(assets, list | tuple) and all(isinstance(name, str | int) for name in assets):
        assets = {"asset": list(assets)}
    table = read_table(assets, "assets")
    earlier = getattr(assets, "attrs", {}).get("notes")
    table.attrs["notes"] = [f"Assets: {note}" for note in earlier or table.attrs["notes"]]
    return table.set_index("asset")


def _asset_names(sheet: Sheet, listed: pd.DataFrame) -> Any:
    """Ditto marks are followed, and a name that is used at several sites gains its site's."""
    names = pd.Series(_values.names(sheet.raw("asset"), listed.index), dtype=object)
    dittos = [name for name in names.unique() if name.casefold() in ("-do-", "ditto", '"', "〃")]
    if dittos:
        names = (
            pd.Series(np.where(names.isin(dittos), None, names)).ffill().fillna("").astype(object)
        )
    if "site" in sheet.columns:
        sites = pd.Series(_values.names(sheet.raw("site")), dtype=object)
        shared = (sites.where(sites != "").groupby(names).transform("nunique") > 1) & (names != "")
        if shared.any():
            return _values.names(names.mask(shared, sites + " " + names).to_numpy(), listed.index)
    return names.to_numpy(copy=True)


def _details(
    sheet: Sheet, numbers: _values.Numbers, listed: pd.DataFrame, notes: Notes
) -> dict[str, Any]:
    """Everything about each outage but its times."""
    size, present = len(sheet.cells), sheet.columns
    if "asset" in present:
        asset = _asset_names(sheet, listed)
        notes.add(asset == "", "no asset", "It is counted under (unnamed).")
        asset[asset == ""] = "(unnamed)"
        if len(listed):
            notes.add(
                ~pd.Index(asset).isin(listed.index),
                "unlisted asset",
                lambda i: f"{asset[i]!r} is not among the assets; it is counted as one more.",
            )
    elif len(listed) > 1:
        raise InputError(
            f"{sheet.name} has no column for asset. Name it with columns={{'asset': 'its heading'}}."
        )
    else:
        asset = np.full(size, next(iter(listed.index), "(all)"), object)
        sheet.remarks.append("No column names the asset, so the whole log counts as one.")
    columns = {"asset": asset, "customers": np.full(size, np.nan)}
    for name in filter(
        present.__contains__,
        [
            "customers",
            "load_mw",
            "energy_mwh",
            "capacity_lost_mw",
            "capacity_lost_share",
            "operations",
        ],
    ):
        values, bad, _ = numbers.read(name)
        bad |= values < 0
        notes.add(
            bad,
            "unreadable value",
            f"{{!r:.40}} is no value for {name}, which is taken as unknown.",
            values=sheet.raw(name),
        )
        if name == "customers":
            notes.add(
                np.isnan(values) & ~bad,
                "customers unknown",
                "The asset's customers are used if they are listed; otherwise the customer "
                "indices leave it out.",
            )
        columns[name] = np.where(bad, np.nan, values)
    for name in filter(present.__contains__, ["cause", "event", "customer_id"]):
        columns[name] = _values.names(sheet.raw(name))
    if "cause" in columns:
        columns["cause"][columns["cause"] == ""] = "(not given)"
    if "customer_id" in columns and "customers" not in present:
        columns["customers"] = np.ones(size)
    return columns | _kinds(sheet, notes)


def _kind_of(text: Any) -> str | None:
    return next((kind for kind, pattern in _KINDS if re.search(pattern, words(text))), None)


def _kinds(sheet: Sheet, notes: Notes) -> dict[str, Any]:
    """`kind` is forced, planned or reserve; `derated` marks a unit that kept part of its output."""
    kind, derated = np.full(len(sheet.cells), "forced", object), np.zeros(len(sheet.cells), bool)
    either = "cause" in sheet.columns and words(sheet.columns["cause"].heading) == "event type"
    if either and all(map(_kind_of, pd.unique(sheet.raw("cause")))):
        sheet.columns.setdefault("kind", sheet.columns["cause"])
    if "kind" in sheet.columns:
        codes, texts = pd.factorize(_values.names(sheet.raw("kind")))
        partial = [bool(re.search(r"derat|partial|^(d[1-4]|pd)$", words(text))) for text in texts]
        found = list(map(_kind_of, texts))
        read_as = [f"{text!r} as {kind}" for text, kind in zip(texts, found, strict=True) if kind]
        sheet.remarks += [f"Types were read: {_checks.listing(read_as, 12)}."] * bool(read_as)
        for text, known, part in zip(texts, found, partial, strict=True):
            if not (known or part):
                notes.about_the_file(
                    "unknown type",
                    f"Outages of type {_values.tidy(text)!r:.60} are counted as forced.",
                )
        kind, derated = (
            np.array([k or "forced" for k in found], object)[codes],
            np.array(partial, bool)[codes],
        )
    if "planned" in sheet.columns:
        planned, bad = _values.flags(sheet.raw("planned"))
        notes.add(
            bad,
            "unreadable value",
            "Whether it was planned is not yes or no, so it is counted as forced.",
        )
        kind[planned == 1] = "planned"
    elif "kind" not in sheet.columns:
        sheet.remarks.append("No column says which outages were planned, so all count as forced.")
    return {"kind": kind, "derated": derated}


def _note_duplicates(
    sheet: Sheet, columns: dict[str, Any], start: Floats, end: Floats, notes: Notes
) -> None:
    """A row that repeats another in every column is left out; a near repeat is only doubted."""
    suspects = np.flatnonzero(
        pd.Series(np.where(notes.usable, start + np.pi * (end - start), np.nan)).duplicated(
            keep=False
        )
        & notes.usable
    )
    known = pd.DataFrame(
        {name: values[suspects] for name, values in {**columns, "start": start, "end": end}.items()}
    )
    used = {column.position for column in sheet.columns.values()}
    others = [
        i
        for i, heading in enumerate(sheet.header)
        if i not in used and words(heading) not in _COUNTERS
    ]
    whole = known.assign(
        **{
            f"other {i}": _values.names(sheet.cells.iloc[suspects, i].to_numpy(object))
            for i in others
        }
    )
    alike = known[known.columns.intersection(["asset", "start", "end", "customers", "customer_id"])]
    for frame, problem, how, action in (
        (whole, "duplicate", "in every column", LEFT_OUT),
        (alike, "possible duplicate", "in its asset, times and customers only", KEPT),
    ):
        group = frame.groupby(list(frame), sort=False, dropna=False).ngroup().to_numpy()
        original = np.arange(len(start))
        original[suspects] = suspects[np.unique(group, return_index=True)[1]][group]
        repeats = original != np.arange(len(start))
        notes.add(repeats, problem, f"It repeats row {{}} {how}.", action, notes.rows[original])
