"""The rows and totals of a log that its summary is made from."""

from itertools import pairwise

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.errors import MissingDataError
from reliabnb.indices import down_time, energy, interrupted, selection
from reliabnb.indices.basic import basic_indices
from reliabnb.records.log import OutageLog
from reliabnb.summaries import log_doubts
from reliabnb.summaries.wording import ranked

_MOST_DAYS = 93  # in a chart by day; a longer period goes by month


def separate_outages(log: OutageLog) -> pd.DataFrame | None:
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


def customers_hit(log: OutageLog) -> pd.DataFrame | None:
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


def energy_lost(log: OutageLog) -> pd.DataFrame | None:
    if log.summary is not None:
        return None
    rows, _ = energy.by_row(log, include_planned=True)
    return rows[["row", "energy_mwh"]].assign(day=interrupted.days_of(rows))


def timeline(log: OutageLog, outages: pd.DataFrame | None) -> tuple[pd.Series, Floats]:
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


def rankings(
    log: OutageLog, outages: pd.DataFrame | None, hit: pd.DataFrame | None
) -> tuple[str, pd.DataFrame | None, dict[str, pd.Series]]:
    """The measure of harm, each row's `size` by that measure, and the totals by asset and cause."""
    if outages is None:
        measure, rows = "time out", None
        totals = {"asset": ranked(basic_indices(log, by="asset")["outage_hours"], "Hours")}
    else:
        measure, unit, rows = "time out", "Hours", outages.assign(size=outages["hours"])
        if hit is not None and not log_doubts.customers_lacking(log, hit.attrs["notes"]):
            measure, unit = "customer-hours", "Customer-hours"
            rows = hit.assign(size=hit["customer_hours"])
        names = [name for name in ("asset", "cause") if name in rows]
        totals = {name: ranked(rows.groupby(name)["size"].sum(), unit) for name in names}
    if len(log.assets) < 2:
        del totals["asset"]
    return measure, rows, {name: ranking for name, ranking in totals.items() if len(ranking)}
