"""The sums behind the customer indices, from the rows of a log.

Each row is one step of restoration, so rows are never merged: those that overlap may be different
customers. An interruption belongs, whole, to the day on which it began.
"""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import _logs
from reliabnb.records.log import OutageLog

MOMENTARY_HOURS = 5 / 60


def interruptions(log: OutageLog, include_planned: bool) -> tuple[pd.DataFrame, list[str]]:
    """The rows that began in the period and whose customers are known, and what was assumed."""
    events = _logs.outages(log, "Counting interruptions", include_planned).query("begins >= 0")
    listed = _logs.from_assets(log, events, "customers")
    customers, notes = events["customers"].fillna(listed), []
    if "customers" not in log.assets and log.events["customers"].isna().all() and len(log.events):
        raise MissingDataError(
            "The customer indices need a column of customers, in the log or among the assets."
        )
    if filled := int((events["customers"].isna() & listed.notna()).sum()):
        notes.append(
            f"Outages taken to interrupt their whole feeder, for want of a count: {filled:,}."
        )
    if unknown := int(customers.isna().sum()):
        notes.append(f"Outages left out because their customers are unknown: {unknown:,}.")
    if "customer_id" in events:
        who = events["customer_id"].where(events["customer_id"] != "")
    else:  # the same people are known to be hit again only if whole feeders go out
        who = events["asset"].where((customers == listed) | (customers == 0))
    table = events.assign(
        customers=customers, who=who, sustained=events["duration_hours"] > MOMENTARY_HOURS + 1e-9
    )
    return table[customers.notna()], notes


def served(log: OutageLog, customers_served: float | None) -> float:
    if customers_served is not None:
        return _checks.positive(customers_served, "customers_served")
    if (
        "customers" not in log.assets
        or log.assets["customers"].isna().any()
        or not log.assets["customers"].sum()
    ):
        raise MissingDataError(
            "The customer indices need customers_served, or the customers of every asset."
        )
    return float(log.assets["customers"].sum())


def sums(rows: pd.DataFrame, served: float, cemi_n: int) -> dict[str, Any]:
    long, brief = rows[rows["sustained"]], rows[~rows["sustained"]]
    operations = brief["operations"].fillna(1) if "operations" in brief else 1
    totals = {
        "customer_interruptions": float(long["customers"].sum()),
        "customer_hours": float(long["customers"] @ long["duration_hours"]),
        "maifi": _checks.ratio(float((brief["customers"] * operations).sum()), served),
    }
    if rows["who"].notna().all():
        hits = (
            long[long["customers"] > 0].groupby("who")["customers"].agg(["max", "size", "nunique"])
        )
        if (hits["nunique"] == 1).all():
            totals["customers_interrupted"] = float(hits["max"].sum())
            totals["cemi"] = _checks.ratio(float(hits["max"] @ (hits["size"] >= cemi_n)), served)
    return totals


def days_of(rows: pd.DataFrame) -> pd.Series:
    return rows["start"].dt.tz_localize(None).dt.normalize()


def daily_saidi_minutes(
    log: OutageLog, customers_served: float | None = None, *, include_planned: bool = True
) -> pd.Series:
    """SAIDI for each day of the log's period, ready for `major_event_days`."""
    rows = interruptions(log, include_planned)[0].query("sustained")
    minutes = (60 * rows["customers"] * rows["duration_hours"]).groupby(days_of(rows)).sum()
    first, last = (edge.tz_localize(None) for edge in (log.period_start, log.period_end))
    days = pd.date_range(first.normalize(), last, inclusive="left", name="day")
    return minutes.reindex(days, fill_value=0.0).rename("saidi_minutes") / served(
        log, customers_served
    )


def check_within(rows: pd.DataFrame, served: float) -> None:
    if len(rows) and (most := rows["customers"].max()) > served:
        row = rows["row"].iloc[int(np.argmax(rows["customers"]))]
        raise InputError(
            f"Row {row} interrupts {most:,.0f} customers, but only {served:,.0f} are served; "
            "set customers_served."
        )
