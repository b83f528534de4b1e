"""What the indices share when they start from a log: choosing events, and merging overlaps."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb._checks import Floats, Ints
from reliabnb.errors import InputError, MissingDataError
from reliabnb.records.log import OutageLog


def timed(log: OutageLog, what: str, *, generating: bool = False) -> pd.DataFrame:
    """The events, with `begins` and `ends` in hours into the period, and `lost`: the share of the asset."""
    if not isinstance(log, OutageLog):
        raise InputError(f"{what} needs a log from rn.read_outages, not {type(log).__name__}.")
    events = log._timed_events(what)
    capacity = from_assets(log, events, "capacity_mw")
    lost_mw = events.get("capacity_lost_mw", pd.Series(np.nan, events.index))
    if "load_mw" in events:
        lost_mw = lost_mw.fillna(
            events["load_mw"].where(events["derated"] | (generating & capacity.notna()))
        )
    share = (lost_mw.where((lost_mw > 0) | events["derated"]) / capacity).clip(upper=1)
    if "capacity_lost_share" in events:
        share = share.fillna(events["capacity_lost_share"].where(lambda s: s > 0).clip(upper=1))
    lost = share.where(share.notna() | events["derated"] | (lost_mw > 0), 1.0)
    return events.assign(
        begins=log._hours(events["start"]), ends=log._hours(events["end"]), lost=lost
    )


def outages(log: OutageLog, what: str, include_planned: bool) -> pd.DataFrame:
    """Whole outages, without deratings and reserve shutdowns."""
    events = timed(log, what)
    return events[
        (events["lost"] == 1) & events["kind"].isin(["forced", "planned"][: 1 + include_planned])
    ]


def from_assets(log: OutageLog, events: pd.DataFrame, column: str) -> pd.Series:
    if column not in log.assets:
        return pd.Series(np.nan, events.index)
    return events["asset"].map(log.assets[column]).astype(float)


def merged(log: OutageLog, events: pd.DataFrame) -> tuple[Ints, Floats, Floats]:
    """Each asset's spells out of service, within the period: asset number, beginning and end."""
    asset = pd.factorize(events["asset"])[0]
    begins, ends = (
        events[edge].to_numpy().clip(0, log.period_hours) for edge in ("begins", "ends")
    )
    order = np.lexsort([begins, asset])
    asset, begins = asset[order], begins[order]
    reach = pd.Series(ends[order]).groupby(asset).cummax().to_numpy()
    new = np.ones(len(asset), bool)
    new[1:] = (asset[1:] != asset[:-1]) | (begins[1:] > reach[:-1])
    return asset[new], begins[new], reach[np.roll(new, -1)]


def groups(log: OutageLog, events: pd.DataFrame, by: str) -> dict[Any, pd.DataFrame]:
    """Events by asset, by the month they began in, or by a column. No asset or month is skipped."""
    if by == "cause" and by not in events:
        raise MissingDataError(
            "The log has no column of causes; name it with columns={'cause': ...}."
        )
    _checks.one_of(by, "by", ["month", *log.events.columns])
    if by == "month":
        names, edges = log._months()
        key = np.array([None, *names, None], object)[
            np.searchsorted(edges, events["begins"], "right")
        ]
    else:
        names, key = list(log.assets.index) if by == "asset" else [], events[by].to_numpy()
    found = dict(iter(events.groupby(key, sort=False, dropna=by == "month")))
    return dict.fromkeys(names, events.iloc[:0]) | found


def summary(log: OutageLog, by: str | None, period_hours: float | None) -> pd.DataFrame | None:
    """The monthly totals, if that is what the log holds."""
    if period_hours is not None:
        raise InputError(
            "A log has its own period; give period_start and period_end to read_outages."
        )
    if log.summary is not None and by not in (None, *log.summary.columns):
        raise MissingDataError(f"Monthly totals cannot be split by {by}.")
    return log.summary
