"""What the indices share when they start from a log: choosing rows, and accounting for the rest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.notes import LEFT_OUT, REMARK, USED, Ledger, Note
from reliabnb.errors import InputError, MissingDataError
from reliabnb.records.log import OutageLog

_NOT_OUTAGES = {
    "reserve": "A reserve shutdown is not an outage.",
    "inactive": "Time retired, mothballed or in inactive reserve is not an outage.",
    "noncurtailing": "It took no capacity out.",
}


@dataclass
class Selection:
    """A log's events, and a ledger of those that one result leaves out."""

    log: OutageLog
    events: pd.DataFrame
    ledger: Ledger

    @property
    def used(self) -> pd.DataFrame:
        if self.ledger.usable.all():  # spare a long log a copy
            return self.events
        return self.events[self.ledger.usable]

    def only_outages(self, include_planned: bool) -> None:
        kind = self.events["kind"]
        for name, reason in _NOT_OUTAGES.items():
            self.ledger.leave_out(kind == name, name, reason)
        if not include_planned:
            self.ledger.leave_out(kind == "planned", "planned", "Planned work was not asked for.")

    def only_begun_in_period(self) -> None:
        early = self.events["begins"] < 0
        self.ledger.leave_out(early, "began earlier", "It began before the period.")

    def notes(
        self, besides: tuple[str, ...] = ("customers unknown", "load unknown")
    ) -> tuple[Note, ...]:
        """The reader's doubts and this result's. Each row is in one that is "used" or "left out".

        `besides` has the reader's doubts that cannot touch this result, or that it words anew.
        """
        notes = [note for note in doubts_of(self.log) if note.problem not in besides]
        notes += self.ledger.notes
        used = self.used["row"].to_numpy()
        given = len(used) + sum(len(note.rows) for note in notes if note.action == LEFT_OUT)
        return (*notes, Note(f"Rows used: {len(used):,} of {given:,}.", "used", USED, used))


def doubts_of(log: OutageLog) -> tuple[Note, ...]:
    return tuple(n for n in log.all_notes if n.action != REMARK)


def select(log: OutageLog, what: str, *, generating: bool = False) -> Selection:
    """All the events, with `begins` and `ends` in hours into the period, and the share `lost`."""
    if not isinstance(log, OutageLog):
        raise InputError(f"{what} needs a log from rn.read_outages, not {type(log).__name__}.")
    events = log._timed_events(what)
    begins, ends = log._hours(events["start"]), log._hours(events["end"])
    if "time_known" in events:  # with only dates, a day's outages come one after another
        lengths = events["duration_hours"] + 1e-7
        waits = lengths.groupby([events["asset"], events["start"]]).cumsum() - lengths
        begins, ends = begins + waits.round(9), ends + waits.round(9)
    lost = _share_lost(log, events, generating)
    events = events.assign(begins=begins, ends=ends, lost=lost)
    return Selection(log, events, Ledger("Outage log", events["row"]))


def _share_lost(log: OutageLog, events: pd.DataFrame, generating: bool) -> pd.Series:
    """1 for a whole outage, and NaN for a derating whose share of the asset is not known."""
    nothing = pd.Series(np.nan, events.index)
    capacity = events.get("capacity_mw", nothing).fillna(from_assets(log, events, "capacity_mw"))
    available, derated = events.get("available_mw", nothing), events["derated"]
    lost_mw = events.get("capacity_lost_mw", nothing)
    if "load_mw" in events:
        lost_mw = lost_mw.fillna(events["load_mw"].where(derated | (generating & capacity.notna())))
    lost_mw = lost_mw.where((lost_mw > 0) | derated)
    share = (lost_mw / capacity).fillna(
        events.get("capacity_lost_share", nothing).replace(0, np.nan)
    )
    share = share.fillna(1 - available / capacity).mask(available == 0, 1).clip(0, 1)
    unsized = derated | (generating & lost_mw.notna())
    return share.where(share.notna() | unsized, 1.0)


def whole_outages(log: OutageLog, what: str, include_planned: bool) -> Selection:
    """Without deratings, unless they cut customers off."""
    chosen = select(log, what)
    chosen.only_outages(include_planned)
    events = chosen.events
    partial = (events["lost"] != 1) & ~(events["customers"] > 0)
    chosen.ledger.leave_out(partial, "derating", "Some capacity was left; see rn.unit_indices.")
    if "capacity_lost_mw" in events:
        unsized = (events["capacity_lost_mw"] > 0) & from_assets(log, events, "capacity_mw").isna()
        chosen.ledger.doubt(
            unsized,
            "capacity unknown",
            "It counts as a whole outage, since its asset has no capacity_mw to set the loss against.",
        )
    return chosen


def from_assets(log: OutageLog, events: pd.DataFrame, column: str) -> pd.Series:
    if column not in log.assets:
        return pd.Series(np.nan, events.index)
    return events["asset"].map(log.assets[column]).astype(float)


def groups(log: OutageLog, events: pd.DataFrame, by: str) -> dict[Any, pd.DataFrame]:
    """Events by asset, by the month they began in, or by a column. No asset or month is skipped."""
    if by == "cause" and by not in events:
        raise MissingDataError(
            "The log has no column of causes; name it with columns={'cause': ...}."
        )
    checks.one_of(by, "by", ["month", *log.events.columns])
    if by == "month":
        names, edges = log._months()
        months = np.searchsorted(edges, log._hours(events["start"]), "right")
        key = np.array([None, *names, None], object)[months]
    elif by == "asset":
        names, key = list(log.assets.index), events[by].to_numpy()
    else:
        names, key = [], events[by].to_numpy()
    found = dict(iter(events.groupby(key, sort=False, dropna=by == "month")))
    return dict.fromkeys(names, events.iloc[:0]) | found


def summary(log: OutageLog, by: str | None, period_hours: float | None) -> pd.DataFrame | None:
    """The monthly totals, if that is what the log holds."""
    if period_hours is not None:
        raise InputError(
            "A log has its own period; give period_start and period_end to read_outages."
        )
    if log.summary is None:
        return None
    if by not in (None, *log.summary.columns):
        raise MissingDataError(f"Monthly totals cannot be split by {by}.")
    table = log.summary.copy()
    table.attrs["notes"] = list(doubts_of(log))
    return table
