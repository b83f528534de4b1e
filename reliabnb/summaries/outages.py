"""The summary of an outage log."""

from contextlib import suppress

import pandas as pd

from reliabnb._common.notes import LEFT_OUT, USED
from reliabnb.display.formatting import deserved
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import energy
from reliabnb.indices.basic import BasicIndices, basic_indices
from reliabnb.indices.customer import customer_indices
from reliabnb.indices.generating import unit_indices
from reliabnb.records.cells.rows import NOT_SELECTED
from reliabnb.records.log import OutageLog
from reliabnb.summaries import log_doubts, log_figures, log_findings, log_rows, trust
from reliabnb.summaries.summary import MOST_FINDINGS, Summary, table_of
from reliabnb.summaries.wording import counted, date, length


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
    outages, hit, unserved = log_rows.separate_outages(log), log_rows.customers_hit(log), None
    used = [log_doubts.rows_used(log)]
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
            unserved = log_rows.energy_lost(log)
            figures += log_figures.of_energy(lost.eens_mwh, unserved, days)
            notes += lost.notes
    if "capacity_mw" in log.assets and log.summary is None:
        units = unit_indices(log)
        figures += log_figures.of_units(units)
        notes += units.notes
    notes = [n for n in dict.fromkeys(notes) if getattr(n, "action", "") != USED]

    counts, hours = log_rows.timeline(log, outages)
    measure, rows, rankings = log_rows.rankings(log, outages, hit)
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

    warnings = log_doubts.warnings_on(log, notes) + (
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


def _no_outage(log: OutageLog, basic: BasicIndices) -> str:
    if len(log.events) or trust.rows_in(log.all_notes, LEFT_OUT):
        return "None of the rows that could be used is a whole outage that began in the period."
    return (
        "No outage was recorded. That does not prove that there will be none: the average asset "
        f"may still fail up to {deserved(basic.failures_per_year_high, 2)} times a year."
    )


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
