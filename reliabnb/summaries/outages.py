"""The summary of an outage log."""

from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb._common.notes import KEPT, LEFT_OUT, USED
from reliabnb.display.formatting import deserved
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import down_time, energy, interrupted, selection
from reliabnb.indices.basic import BasicIndices, basic_indices
from reliabnb.indices.customer import customer_indices
from reliabnb.indices.generating import unit_indices
from reliabnb.records.cells.rows import NOT_SELECTED
from reliabnb.records.log import OutageLog
from reliabnb.summaries import log_figures, log_findings, trust
from reliabnb.summaries.summary import MOST_FINDINGS, Summary, table_of
from reliabnb.summaries.wording import counted, date, length, ranked

_MOST_DAYS = 93  # in a chart by day; a longer period goes by month


def summarise_outages(log: OutageLog, customers_served: float | None = None) -> Summary:
    """The first page of a report on an outage log.

    Assets and causes are ranked by customer-hours if nearly every row's customers are known, and
    otherwise by time out. docs/reports.md has the ranges and the test for a trend.

    Parameters
    ----------
    log : OutageLog
        From `read_outages`.
    customers_served : float, optional
        For SAIFI and SAIDI; by default the total of the assets' customers.

    Returns
    -------
    Summary
        The headline indices, the findings, and the doubts.

    Examples
    --------
    >>> rows = {"asset": ["Hill", "Dale"], "start": ["2024-05-13", "2024-05-20"], "hours": [6, 2]}
    >>> rn.summarise_outages(rn.read_outages(rows)).findings[0]
    'The worst asset is “Hill”, with 75 % of the time out, mostly from 13 May 2024.'
    """
    if not isinstance(log, OutageLog):
        raise InputError(f"A summary needs a log from rn.read_outages, not {type(log).__name__}.")
    basic, days = basic_indices(log), log.period_hours / 24
    outages, hit, unserved = _outages(log), _customers_hit(log), None
    used = [_used(log)]
    figures = log_figures.of_assets(basic, outages, days)
    notes = [*log.all_notes, *basic.notes]
    try:
        people = customer_indices(log, customers_served)
        figures += log_figures.of_customers(people, hit, days)
        notes += people.notes
    except MissingDataError:
        if hit is not None:
            figures += log_figures.of_customers_hit(hit, days)
            notes += hit.attrs["notes"]
            used.append("SAIFI and SAIDI need the number of customers served.")
    with suppress(MissingDataError):
        lost = energy.energy_indices(log)
        if len(log.events) or lost.eens_mwh:
            unserved = _energy_lost(log)
            figures += log_figures.of_energy(lost.eens_mwh, unserved, days)
            notes += lost.notes
    if "capacity_mw" in log.assets and log.summary is None:
        units = unit_indices(log)
        figures += log_figures.of_units(units)
        notes += units.notes
    notes = [n for n in dict.fromkeys(notes) if getattr(n, "action", "") != USED]

    counts, hours = _timeline(log, outages)
    measure, rows, rankings = _rankings(log, outages, hit)
    findings = [log_findings.worst(r, what, measure, rows) for what, r in rankings.items()]
    if not basic.outages:
        findings.append(_no_outage(log, basic))
    elif trust.about(notes, "far from the rest"):
        findings.append("No trend is stated, since a stray date may have stretched the period.")
    elif trust.about(notes, "quiet edge"):
        findings.append(log_findings.direction_where_logged(counts, hours))
    else:
        findings.append(log_findings.direction(counts, hours))
    if rows is not None and outages is not None and rows["size"].sum():
        findings += log_findings.worst_day(rows, measure, days)
        findings += log_findings.planned_work(rows, measure)
        findings.append(log_findings.lengths(outages))
    if basic.outages > 1 and not trust.about(notes, "quiet edge"):
        findings.append(f"On average, an outage began every {length(24 * days / basic.outages)}.")

    warnings = _warnings(log, notes) + (
        trust.outsized(outages, "hours", "time out")
        or trust.outsized(hit, "customer_hours", "customer-hours")
        or trust.outsized(unserved, "energy_mwh", "energy not supplied")
    )
    return Summary(
        subject=_subject(log, counts),
        warnings=tuple(warnings),
        figures=table_of(figures),
        range_meaning=log_figures.RANGE_MEANING,
        findings=tuple(findings[:MOST_FINDINGS]),
        trust=trust.verdict(" ".join(used), warnings, notes),
        timelines={f"Outages by {str(counts.index.name).lower()}": counts},
        rankings={f"{measure.capitalize()} by {what}": r for what, r in rankings.items()},
        notes=tuple(notes),
    )


def _outages(log: OutageLog) -> pd.DataFrame | None:
    """Each separate outage as its first row, with its `hours` in the period; None for totals."""
    if log.summary is not None:
        return None
    chosen = selection.whole_outages(log, "A summary", include_planned=True)
    events = down_time.with_customer_shares(chosen)
    spells, _ = down_time.outages(chosen, events)
    rows = events.filter(["asset", "cause", "kind", "start", "row"]).iloc[spells.first_rows]
    return rows.assign(
        hours=spells.ends - spells.begins,
        counted=spells.counted.astype(int),
        cut_short=(events["begins"].to_numpy()[spells.first_rows] < 0)
        | (spells.ends >= log.period_hours),
        day=interrupted.days_of(rows),
    )


def _customers_hit(log: OutageLog) -> pd.DataFrame | None:
    """The sustained interruptions, if the log has any whose customers are known."""
    try:
        chosen = interrupted.interruptions(log, include_planned=True)
    except MissingDataError:
        return None
    wanted = ["asset", "cause", "kind", "start", "row", "customers", "customer_hours"]
    rows = chosen.used.filter(wanted)[chosen.used["sustained"]]
    if rows.empty:
        return None
    rows = rows.assign(day=interrupted.days_of(rows))
    rows.attrs["notes"] = chosen.notes()
    return rows


def _energy_lost(log: OutageLog) -> pd.DataFrame | None:
    if log.summary is not None:
        return None
    rows, _ = energy.by_row(log, include_planned=True)
    return rows[["row", "energy_mwh"]].assign(day=interrupted.days_of(rows))


def _timeline(log: OutageLog, outages: pd.DataFrame | None) -> tuple[pd.Series, Floats]:
    """The outages that began in each month, or each day of a short period, and its hours."""
    if outages is None or log.period_hours > 24 * _MOST_DAYS:
        months = basic_indices(log, by="month")["outages"].rename("Outages").rename_axis("Month")
        if log.summary is None:
            return months, np.diff(log._months()[1])
        hours = log.summary.groupby("month")["period_hours"].max()
        return months, hours[months.index].to_numpy(float)
    first, last = (edge.tz_localize(None) for edge in (log.period_start, log.period_end))
    days = pd.date_range(first.normalize(), last, inclusive="left")
    counts = outages.groupby("day")["counted"].sum().reindex(days, fill_value=0)
    hours = [(b - a) / pd.Timedelta(hours=1) for a, b in pairwise([first, *days[1:], last])]
    labels = pd.Index([f"{day.day} {day:%b}" for day in days], name="Day")
    return pd.Series(counts.to_numpy(), labels, name="Outages"), np.array(hours)


def _rankings(
    log: OutageLog, outages: pd.DataFrame | None, hit: pd.DataFrame | None
) -> tuple[str, pd.DataFrame | None, dict[str, pd.Series]]:
    """The measure of harm, each row's `size` by that measure, and the totals by asset and cause."""
    if outages is None:
        measure, rows = "time out", None
        totals = {"asset": ranked(basic_indices(log, by="asset")["outage_hours"], "Hours")}
    else:
        measure, unit, rows = "time out", "Hours", outages.assign(size=outages["hours"])
        if hit is not None and not _customers_lacking(log, hit.attrs["notes"]):
            measure, unit = "customer-hours", "Customer-hours"
            rows = hit.assign(size=hit["customer_hours"])
        names = [name for name in ("asset", "cause") if name in rows]
        totals = {name: ranked(rows.groupby(name)["size"].sum(), unit) for name in names}
    if len(log.assets) < 2:
        del totals["asset"]
    return measure, rows, {name: ranking for name, ranking in totals.items() if len(ranking)}


def _no_outage(log: OutageLog, basic: BasicIndices) -> str:
    if len(log.events) or trust.rows_in(log.all_notes, LEFT_OUT):
        return "None of the rows that could be used is a whole outage that began in the period."
    return (
        "No outage was recorded. That does not prove that there will be none: the average asset "
        f"may still fail up to {deserved(basic.failures_per_year_high, 2)} times a year."
    )


def _customers_lacking(log: OutageLog, notes: list[str]) -> list[str]:
    consequence = "do not say how many customers were cut off, so customers' figures are too low"
    return trust.lacking(notes, "customers unknown", len(log.events), consequence)


def _warnings(log: OutageLog, notes: list[str]) -> list[str]:
    if log.summary is not None:
        return trust.warnings_on(notes, len(log.summary))
    warnings = []
    if trust.about(notes, "quiet edge"):
        first, last = log.events["start"].agg(["min", "max"])
        warnings.append(
            f"The first outage is on {date(first)} and the last on {date(last)}, so much of the period "
            "is empty. If the log does not cover that time, failure rates are too low and "
            "availability too high; the totals hold either way."
        )
    unchosen = trust.rows_in(trust.about(notes, NOT_SELECTED), LEFT_OUT)
    row_count = len(log.events) + log.rows_left_out - unchosen
    warnings += trust.warnings_on(notes, row_count, log.events.set_index("row")["duration_hours"])
    warnings += _customers_lacking(log, notes)
    consequence = "do not say what load was lost, so the energy not supplied is too low"
    warnings += trust.lacking(notes, "load unknown", len(log.events), consequence)
    if trust.about(notes, "no asset column") and not trust.about(notes, "many assets"):
        warnings.append("No column is known to name the asset, so the whole log counts as one's.")
    return warnings


def _subject(log: OutageLog, counts: pd.Series) -> str:
    if log.summary is None:
        period = f"{date(log.period_start)} to {date(log.period_end - pd.Timedelta(seconds=1))}"
    else:
        period = f"monthly totals, {counts.index[0]} to {counts.index[-1]}"
    subject = f"{log.name}: {period} ({counted(round(log.period_hours / 24), 'day')})"
    if list(log.assets.index) not in ([], ["(all)"]):
        subject += f", {counted(len(log.assets), 'asset')}"
    if trust.about(log.all_notes, NOT_SELECTED):
        subject += ", chosen rows only"
    return f"{subject}."


def _used(log: OutageLog) -> str:
    if log.summary is not None:
        return "Monthly totals cannot be checked outage by outage."
    used = f"The results rest on {len(log.events):,} of {counted(len(log.events) + log.rows_left_out, 'row')}"
    if doubtful := trust.rows_in(log.all_notes, KEPT):
        used += f", {doubtful:,} of them doubtful or incomplete"
    if trust.about(log.all_notes, "no asset column"):
        used += ". Assets are not ranked, since no column is known to name them"
    return f"{used}."
