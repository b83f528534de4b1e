"""Reading an outage log, so that no row disappears without a note."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb._common.notes import CAUTION, REMARK, Note
from reliabnb._common.types import TableSource, When
from reliabnb.errors import InputError
from reliabnb.records._log import log_columns, log_values, outage_types
from reliabnb.records._log.duplicates import leave_out_superseded, note_duplicates, note_stages
from reliabnb.records._log.period import note_quiet_edge, note_stray_dates, period
from reliabnb.records._log.schema import END, LOG, START
from reliabnb.records._log.spans import spans
from reliabnb.records._log.summary import looks_like_summary, summary_log
from reliabnb.records.cells import rows
from reliabnb.records.cells.contents import kind_of
from reliabnb.records.cells.moments import Calendar, seconds_of, timestamps
from reliabnb.records.cells.opening import open_sheet
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.log import OutageLog, first_note, log_of, notes_table
from reliabnb.records.sources.files import rereadable
from reliabnb.records.sources.options import Options
from reliabnb.records.tables import read_table


def read_outages(
    source: TableSource,
    *,
    assets: TableSource | None = None,
    period_start: When | None = None,
    period_end: When | None = None,
    planned: bool = False,
    summary_hours: TableSource | None = None,
    strict: bool = False,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    timezone: str | None = None,
    **misspelt: None,
) -> OutageLog:
    """Read a log of outages, which needs a start, and an end or a duration.

    Parameters
    ----------
    source : path, bytes, open file, upload or DataFrame
        The log, as CSV, JSON, xlsx, xls or ods.
    assets : table or list of names, optional
        Every asset, so that one with no outage counts. A table may give each one's `customers`,
        `load_mw`, `cost_per_kwh` and `capacity_mw`.
    period_start, period_end : str or date, optional
        The time observed; an end with no time includes that day. By default, the whole months in
        which outages began.
    planned : bool
        True for a shutdown schedule: a row is planned unless it says otherwise.
    summary_hours : file or name of a sheet, optional
        For month-by-feeder tables, the hours out; `source` then has the counts.
    strict : bool
        Raise an error in place of any line in the log's `notes`.
    columns, where, header, sheet, encoding, separator, decimal, day_first, timezone
        How to read the file, as for `read_table`.
    **misspelt
        Any other keyword is an error that lists the options.

    Returns
    -------
    OutageLog
        The usable rows as `events`, and a note on every other row.

    Examples
    --------
    >>> text = b'''Feeder,Start,End,Status
    ... North,2024-01-05 10:00,2024-01-05 14:00,Closed
    ... South,2024-01-09 08:00,2024-01-09 09:00,Cancelled'''
    >>> log = rn.read_outages(text)
    >>> log.events["duration_hours"].tolist(), log.notes["problem"].tolist()
    ([4.0], ['cancelled'])
    """
    options = Options.of(
        columns=columns,
        where=where,
        header=header,
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        day_first=day_first,
        timezone=timezone,
        **misspelt,
    )
    checks.one_of(planned, "planned", [False, True])
    source, edges = rereadable(source), (period_start, period_end)
    listed, asset_notes = _asset_table(assets)
    if summary_hours is None:
        try:
            table = open_sheet(source, LOG, options, log_columns.discover)
        except InputError as error:
            if type(error) is not InputError or not looks_like_summary(source, options):
                raise
        else:
            return _log(table, listed, asset_notes, edges, planned, strict)
    if planned:
        raise InputError("planned=True needs each outage's own row; these are monthly totals.")
    return summary_log(source, summary_hours, listed, asset_notes, edges, options, strict)


def _asset_table(assets: Any) -> tuple[pd.DataFrame, list[Note]]:
    """The assets, and their notes, recast so that their rows are not taken for the log's."""
    if assets is None or (isinstance(assets, str) and not assets):
        return pd.DataFrame(index=pd.Index([], object, name="asset")), []
    if isinstance(assets, list | tuple) and all(isinstance(name, str | int) for name in assets):
        assets = {"asset": list(assets)}
    table = read_table(assets, "assets")
    notes = [
        Note(f"Assets: {note}", note.problem, REMARK)
        if note.action == REMARK
        else Note(note, note.problem, CAUTION)
        for note in table.attrs.pop("notes")
    ]
    return table.assign(asset=table["asset"].map(str)).set_index("asset"), notes


def _log(
    sheet: Sheet,
    listed: pd.DataFrame,
    asset_notes: list[Note],
    edges: tuple[Any, Any],
    planned: bool,
    strict: bool,
) -> OutageLog:
    calendar, ledger = Calendar(sheet, START + END), sheet.ledger
    _drop_layout(sheet, calendar)
    rows.select(sheet)
    selected, zone = ledger.usable.copy(), calendar.zone
    leave_out_superseded(sheet, calendar.wall(*START).days)
    outage_types.leave_out_cancelled(sheet)
    rows.note_short_rows(sheet)
    ledger.doubt(
        rows.long_rows(sheet),
        "too many cells",
        "It has more cells than there are headings, so its values may have slipped; check them.",
    )
    amounts, unreadable = log_values.amounts(sheet)
    start, end = spans(sheet, calendar, _seconds_for_each_customer(amounts))
    times_known = _times_known(sheet, calendar)
    del calendar
    values = _values(sheet, amounts, unreadable, listed.index, planned, (end - start) / 3600)
    if len(sheet) and not ledger.usable.any() and not all(edges):
        problem = first_note(sheet.name, notes_table(ledger.notes).query("action == 'left out'"))
        raise InputError(f"No row can be used. {problem}")
    note_duplicates(sheet, values, start, end)
    note_stages(sheet, values, start, end)
    first, last = _within_period(sheet, start, end, zone, edges)
    log_columns.name_unused(sheet)

    observed = ledger.usable
    if not len(listed):  # with no list, a row that cannot be used still shows that its asset exists
        observed = observed | (
            selected & ~np.isnan(start) & (values["asset"] != log_values.UNNAMED)
        )
    seen = pd.unique(values["asset"][observed])
    every = pd.Index(dict.fromkeys([*listed.index, *seen]), name="asset")
    mapping = sheet.mapping_table()
    name, sheet.grid.columns = sheet.name, []  # the cells are most of the memory, and are done with
    columns = {
        "asset": values.pop("asset"),
        "start": timestamps(start, zone),
        "end": timestamps(end, zone),
        "duration_hours": np.round(end - start, 3) / 3600,
        **values,
        "row": ledger.rows,
    }
    if not times_known:
        columns["time_known"] = np.zeros(len(start), bool)
    events = pd.DataFrame(columns, copy=False)
    if not ledger.usable.all():
        events = events[ledger.usable].reset_index(drop=True)
    assets = _with_capacities(listed.reindex(every), events)
    notes = [*ledger.notes, *asset_notes]
    return log_of(name, events, assets, mapping, (first, last), notes, strict=strict)


def _drop_layout(sheet: Sheet, calendar: Calendar) -> None:
    """Blank rows, totals and repeated headings are not outages, and have no times."""
    began, ended = calendar.wall(*START), calendar.wall(*END)
    keep = np.ones(len(sheet), bool)
    last_dated = np.flatnonzero(np.isfinite(began.days)).max(initial=0)
    for i in np.flatnonzero(np.isnan(began.days) & np.isnan(ended.days) & np.isnan(ended.seconds)):
        layout = rows.layout_of(sheet, i)
        labels = sum(kind_of(cell) == "text" for cell in sheet.grid.row(i) if cell != "")
        if layout is None or (layout == "a total" and labels > 1 and sheet.written(START, i)):
            continue  # an outage whose start cannot be read
        keep[i], row = False, sheet.grid.rows[i]
        if layout == "a total" and i < last_dated:
            sheet.ledger.caution("layout", f"Row {row} is a total, and was skipped.", [row])
        elif layout != "blank":
            sheet.ledger.remark("layout", f"Row {row} is {layout}, and was skipped.")
    if not keep.all():
        calendar.keep(keep)


def _seconds_for_each_customer(amounts: dict[str, Floats]) -> Floats | None:
    if "customer_hours" not in amounts:
        return None
    customers = np.where(amounts["customers"] > 0, amounts["customers"], np.nan)
    return 3600 * amounts["customer_hours"] / customers


def _values(
    sheet: Sheet,
    amounts: dict[str, Floats],
    unreadable: dict[str, Any],
    listed: pd.Index,
    planned: bool,
    hours: Floats,
) -> dict[str, Any]:
    """Everything about each outage but its times."""
    partial = log_values.partial_capacity(sheet, amounts)
    assets = log_values.asset_names(sheet, listed)
    log_values.check_assets(sheet, assets, listed)
    log_values.check_amounts(sheet, amounts, unreadable)
    if "customer_hours" in amounts:
        log_values.check_customer_hours(sheet, amounts, hours)
    if "customer_id" in sheet.columns and "customers" not in sheet.columns:
        amounts["customers"][:] = 1
    values = {"asset": assets, **amounts, **log_values.labels(sheet)}
    values |= outage_types.kinds(sheet, planned)
    values["derated"] |= partial
    return values


def _within_period(
    sheet: Sheet, start: Floats, end: Floats, zone: Any, edges: tuple[Any, Any]
) -> tuple[pd.Timestamp, pd.Timestamp]:
    ledger = sheet.ledger
    first, last = period(start[ledger.usable], zone, *edges)
    low, high = seconds_of([first, last])
    ledger.leave_out(
        (start >= high) | ((end <= low) & (start < low)),
        "outside the period",
        "It lies wholly outside the period.",
    )
    if all(edges):
        return first, last
    text = "The period is the whole months in which outages began, unless period_start or period_end is set."
    if sheet.options.where:
        ledger.caution("period", f"{text} Only the rows that where= chose decide it.")
    else:
        ledger.remark("period", text)
    if len(begun := start[ledger.usable]):
        gaps = {"period_start": begun.min() - low, "period_end": high - begun.max()}
        for (name, gap), given in zip(gaps.items(), edges, strict=True):
            if not given:
                note_quiet_edge(begun, gap / (high - low), name, ledger)
    note_stray_dates(start, ledger)
    return first, last


def _times_known(sheet: Sheet, calendar: Calendar) -> bool:
    """False for a log of dates and durations, in which two rows of one day need not overlap."""
    if sheet.columns.keys() & {"start", "start_time", "end", "end_time"}:
        return True
    has_lengths = sheet.columns.keys() & {"duration", "customer_hours"}
    return not has_lengths or bool((calendar.wall(*START).seconds > 0).any())


def _with_capacities(assets: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """An asset that is not listed with a capacity has the largest that its rows give."""
    capacity = events.get("capacity_mw")
    if capacity is None and {"available_mw", "capacity_lost_mw"} <= set(events):
        capacity = events["available_mw"] + events["capacity_lost_mw"]
    if capacity is None:
        return assets
    largest = capacity.groupby(events["asset"]).max().reindex(assets.index)
    return assets.assign(capacity_mw=assets.get("capacity_mw", largest).fillna(largest))
