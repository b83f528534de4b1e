"""How a generating unit performed (after IEEE 762).

The period hours PH divide into service (SH), reserve shutdown, forced outage (FOH) and planned
outage (POH) hours. An hour with part of the capacity lost counts as that fraction of an hour:
EFDH when the derating was forced, EPDH when planned.

    AF  = (PH - FOH - POH) / PH        FOR  = FOH / (FOH + SH)
    EAF = AF - derated factor          EFOR = (FOH + EFDH) / (FOH + SH)
    derated factor = (EFDH + EPDH) / PH
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb._checks import HOURS_PER_YEAR, Floats, ratio
from reliabnb._result import Result
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import _logs, _totals
from reliabnb.records.log import OutageLog
from reliabnb.working import Working, step


@dataclass(frozen=True, repr=False)
class UnitIndices(Result):
    period_hours: float
    service_hours: float
    forced_hours: float
    planned_hours: float
    availability_factor: float
    forced_outage_rate: float
    equivalent_availability_factor: float | None
    equivalent_forced_outage_rate: float | None
    derated_factor: float | None
    notes: tuple[str, ...] = ()

    _title = "Generating unit indices"
    _rows = (
        ("service_hours", "In service", "h"),
        ("forced_hours", "On forced outage", "h"),
        ("planned_hours", "On planned outage", "h"),
        ("availability_factor", "Availability factor (AF)", ""),
        ("forced_outage_rate", "Forced outage rate (FOR)", ""),
        ("equivalent_availability_factor", "Equivalent availability factor (EAF)", ""),
        ("equivalent_forced_outage_rate", "Equivalent forced outage rate (EFOR)", ""),
        ("derated_factor", "Derated factor", ""),
    )

    def _footnotes(self) -> Iterable[str]:
        yield f"From {self.period_hours:,.0f} hours observed."
        if not self.service_hours + self.forced_hours:
            yield "The unit was never called on, so its forced outage rate is undefined."
        yield from self.notes

    def working(self) -> Working:
        given = {
            "P": self.period_hours,
            "S": self.service_hours,
            "F": self.forced_hours,
            "M": self.planned_hours,
        }
        lines = [
            (
                r"\text{AF}",
                r"\frac{\text{PH} - \text{FOH} - \text{POH}}{\text{PH}}",
                r"\frac{@P - @F - @M}{@P}",
                self.availability_factor,
                "",
            ),
            (
                r"\text{FOR}",
                r"\frac{\text{FOH}}{\text{FOH} + \text{SH}}",
                r"\frac{@F}{@F + @S}",
                self.forced_outage_rate,
                "",
            ),
        ]
        if self.derated_factor and self.equivalent_forced_outage_rate is not None:
            given["E"] = (self.equivalent_forced_outage_rate - self.forced_outage_rate) * (
                given["F"] + given["S"]
            )
            given |= {"A": self.availability_factor, "U": self.derated_factor}
            lines += [
                (
                    r"\text{EAF}",
                    r"\text{AF} - \text{derated factor}",
                    "@A - @U",
                    given["A"] - given["U"],
                    "",
                ),
                (
                    r"\text{EFOR}",
                    r"\frac{\text{FOH} + \text{EFDH}}{\text{FOH} + \text{SH}}",
                    r"\frac{@F + @E}{@F + @S}",
                    self.equivalent_forced_outage_rate,
                    "",
                ),
            ]
        return Working(tuple(step(*line, **given) for line in lines))


def unit_indices(
    log: Any = None,
    *,
    forced_hours: float | None = None,
    planned_hours: float = 0,
    reserve_hours: float = 0,
    equivalent_forced_derated_hours: float = 0,
    equivalent_planned_derated_hours: float = 0,
    period_hours: float | None = None,
    by: str | None = None,
) -> Any:
    """`UnitIndices` from an `OutageLog` (`by` "asset" or "month" for a DataFrame), or from hours.

    Equivalent derated hours are hours x MW lost / capacity. The period defaults to a year.
    """
    if log is not None:
        if forced_hours is not None or period_hours is not None:
            raise InputError("Give a log or a unit's hours, not both.")
        return _from_log(log, _checks.one_of(by, "by", [None, "asset", "month", "cause"]))
    if forced_hours is None or by:
        raise InputError("Give forced_hours, or a log (which by= needs).")
    return _from_hours(
        _checks.positive(HOURS_PER_YEAR if period_hours is None else period_hours, "period_hours"),
        _checks.non_negative(forced_hours, "forced_hours"),
        _checks.non_negative(planned_hours, "planned_hours"),
        _checks.non_negative(reserve_hours, "reserve_hours"),
        _checks.non_negative(equivalent_forced_derated_hours, "equivalent_forced_derated_hours"),
        _checks.non_negative(equivalent_planned_derated_hours, "equivalent_planned_derated_hours"),
    )


def _from_hours(
    period: float,
    forced: float,
    planned: float,
    reserve: float,
    forced_derated: float,
    planned_derated: float,
) -> UnitIndices:
    available, derated = period - forced - planned, forced_derated + planned_derated
    if (lost := forced + planned + reserve + derated) > period * (1 + 1e-12):
        raise InputError(
            f"The outage, reserve and derated hours add up to {lost:g}, more than the {period:g} "
            "hours observed. Check their unit, or give a longer period_hours."
        )
    service = max(0.0, available - reserve)
    return UnitIndices(
        period_hours=period,
        service_hours=service,
        forced_hours=forced,
        planned_hours=planned,
        availability_factor=available / period,
        forced_outage_rate=ratio(forced, forced + service),
        equivalent_availability_factor=(available - derated) / period,
        equivalent_forced_outage_rate=ratio(forced + forced_derated, forced + service),
        derated_factor=derated / period,
    )


def _from_log(log: OutageLog, by: str | None) -> Any:
    events = _logs.timed(log, "The generating unit indices", generating=True)
    if by == "cause":
        raise MissingDataError(
            "Unit factors share out whole periods; for causes use basic_indices."
        )
    months, edges = log._months()
    hours = np.array(
        [_hours_by_month(rows, edges) for rows in _logs.groups(log, events, "asset").values()]
    ).reshape(-1, len(months), 6)
    unsized = int(events["lost"].isna().sum())
    notes = (
        "Units are pooled by their hours, and are in service unless the log says otherwise.",
        "A row that loses fewer MW than the unit's capacity is a derating.",
    )

    def result(totals: Floats) -> UnitIndices:
        indices = replace(_from_hours(*totals.tolist()), notes=notes)
        if not unsized:
            return indices
        reason = f"EAF and EFOR are left out: {unsized:,} deratings lack their MW or the asset's capacity_mw."
        return replace(
            indices,
            equivalent_availability_factor=None,
            equivalent_forced_outage_rate=None,
            derated_factor=None,
            notes=(*notes, reason),
        )

    if by is None:
        return result(hours.sum(axis=(0, 1)))
    keys, totals = (
        (months, hours.sum(axis=0)) if by == "month" else (log.assets.index, hours.sum(axis=1))
    )
    return _totals.as_rows(dict(zip(keys, map(result, totals), strict=True)), by)


def _hours_by_month(events: pd.DataFrame, edges: Floats) -> Floats:
    """One unit's hours, as `_from_hours` takes them. At any moment the gravest state counts."""
    begins, ends = (events[edge].to_numpy().clip(0, edges[-1]) for edge in ("begins", "ends"))
    times = np.unique(np.concatenate([edges, begins, ends]))
    lost, kind = events["lost"].fillna(0).to_numpy(), events["kind"].to_numpy()
    left, shares = np.ones(len(times) - 1), [np.ones(len(times) - 1)]
    for state, whole in (
        ("forced", True),
        ("planned", True),
        ("reserve", True),
        ("forced", False),
        ("planned", False),
    ):
        weight = lost * (kind == state) * ((lost == 1) == whole)
        change = [
            np.bincount(np.searchsorted(times, edge), weight, len(times)) for edge in (begins, ends)
        ]
        shares.append((change[0] - change[1]).cumsum()[:-1].round(12).clip(0, left))
        left = left - shares[-1]
    return np.add.reduceat(
        np.array(shares) * np.diff(times), np.searchsorted(times, edges[:-1]), axis=1
    ).T
