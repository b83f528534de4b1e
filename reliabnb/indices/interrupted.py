"""The sums behind the customer indices, from the rows of a log.

Each row is one step of restoration, so rows are never merged: those that overlap may be different
customers. An interruption belongs, whole, to the day on which it began.
"""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.notes import row_listing
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import selection
from reliabnb.records.log import OutageLog

MOMENTARY_HOURS = 5 / 60


def interruptions(log: OutageLog, include_planned: bool) -> selection.Selection:
    """The rows that began in the period and whose customers are known."""
    chosen = selection.select(log, "Counting interruptions")
    events, ledger = chosen.events, chosen.ledger
    known = events["customers"].notna().any() or "customers" in log.assets
    if len(events) and not known:
        raise MissingDataError(
            "The customer indices need a column of customers, in the log or among the assets."
        )
    chosen.only_outages(include_planned)
    chosen.only_begun_in_period()
    listed = selection.from_assets(log, events, "customers")
    customers = events["customers"].fillna(listed.where(events["lost"] == 1))
    ledger.leave_out(customers.isna(), "customers unknown", "Nothing says how many were cut off.")
    if events["customers"].notna().any():
        detail = "With no count, it is taken to interrupt its whole feeder."
        ledger.doubt(events["customers"].isna(), "whole feeder", detail)
    elif ledger.usable.any():
        ledger.caution(
            "whole feeder", "With no counts, each outage is taken to interrupt its whole feeder."
        )
    if "customer_id" in events:
        who = events["customer_id"].where(events["customer_id"] != "")
    else:  # the same people are known to be hit again only if whole feeders go out
        who = events["asset"].where((customers == listed) | (customers == 0))
    hours = customers * events["duration_hours"]
    chosen.events = events.assign(
        customers=customers,
        customer_hours=events.get("customer_hours", hours).fillna(hours),
        who=who,
        sustained=events["duration_hours"] > MOMENTARY_HOURS + 1e-9,
    )
    return chosen


def served(log: OutageLog, customers_served: float | None) -> float:
    if customers_served is not None:
        return checks.positive(customers_served, "customers_served")
    need = "The customer indices need customers_served, or the customers of every asset."
    if "customers" not in log.assets or not log.assets["customers"].sum():
        raise MissingDataError(need)
    if len(lacking := log.assets.index[log.assets["customers"].isna()]):
        rows = log.events["row"][log.events["asset"].isin(lacking)].to_numpy()
        where = ""
        if len(rows):
            where = f" ({row_listing(rows)} of the log)"
        raise MissingDataError(
            f"{need} None are listed for {checks.listing(map(repr, lacking))}{where}."
        )
    return float(log.assets["customers"].sum())


def sums(rows: pd.DataFrame, served: float, cemi_n: int) -> dict[str, Any]:
    long, brief = rows[rows["sustained"]], rows[~rows["sustained"]]
    operations = brief.reindex(columns=["operations"])["operations"].fillna(1)
    totals = {
        "customer_interruptions": float(long["customers"].sum()),
        "customer_hours": float(long["customer_hours"].sum()),
        "maifi": checks.ratio(float((brief["customers"] * operations).sum()), served),
    }
    if rows["who"].notna().all():
        hits = (
            long[long["customers"] > 0].groupby("who")["customers"].agg(["max", "size", "nunique"])
        )
        if (hits["nunique"] == 1).all():
            totals["customers_interrupted"] = float(hits["max"].sum())
            totals["cemi"] = checks.ratio(float(hits["max"] @ (hits["size"] >= cemi_n)), served)
    return totals


def days_of(rows: pd.DataFrame) -> pd.Series:
    return rows["start"].dt.tz_localize(None).dt.normalize()


def daily_saidi_minutes(
    log: OutageLog, customers_served: float | None = None, *, include_planned: bool = True
) -> pd.Series:
    """SAIDI for each day of the log's period, ready for `major_event_days`.

    An interruption counts in full on the day that it began, as IEEE 1366 asks.

    Parameters
    ----------
    log : OutageLog
        From `read_outages`, with the customers of each row or of each asset.
    customers_served : float, optional
        By default the total of the assets' customers.
    include_planned : bool
        False leaves out planned work.

    Returns
    -------
    Series
        Minutes for each customer served, by day. The notes are in its `attrs["notes"]`.

    Examples
    --------
    >>> rows = {"start": ["2023-01-02 23:00"], "duration_hours": [2], "customers": [100]}
    >>> log = rn.read_outages(rows, period_start="2023-01-01", period_end="2023-01-03")
    >>> rn.daily_saidi_minutes(log, customers_served=1000).tolist()
    [0.0, 12.0, 0.0]
    """
    chosen = interruptions(log, include_planned)
    total = served(log, customers_served)
    check_within(chosen.used, total)
    rows = chosen.used.query("sustained")
    minutes = (60 * rows["customer_hours"]).groupby(days_of(rows)).sum()
    first, last = (edge.tz_localize(None) for edge in (log.period_start, log.period_end))
    days = pd.date_range(first.normalize(), last, inclusive="left", name="day")
    daily = minutes.reindex(days, fill_value=0.0).rename("saidi_minutes") / total
    daily.attrs["notes"] = list(chosen.notes())
    return daily


def check_within(rows: pd.DataFrame, served: float) -> None:
    if len(rows) and (most := rows["customers"].max()) > served:
        row = rows["row"].iloc[int(np.argmax(rows["customers"]))]
        raise InputError(
            f"Row {row} interrupts {most:,.0f} customers, but only {served:,.0f} are served; "
            "set customers_served."
        )
