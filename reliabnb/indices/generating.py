"""How a generating unit performed (after IEEE 762).

The period hours PH divide into service (SH), reserve shutdown, forced outage (FOH) and planned
outage (POH) hours. An hour with part of the capacity lost counts as that fraction of an hour:
EFDH when the derating was forced, EPDH when planned. A derating counts during a reserve shutdown
too, and EFDHRS is that part of EFDH. Time retired or mothballed is no part of the period.

    AF  = (PH - FOH - POH) / PH        FOR  = FOH / (FOH + SH)
    EAF = AF - derated factor          EFOR = (FOH + EFDH) / (FOH + SH + EFDHRS)
    derated factor = (EFDH + EPDH) / PH
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats, ratio
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import _totals, down_time, selection
from reliabnb.records.log import OutageLog


@dataclass(frozen=True, repr=False)
class UnitIndices(Result):
    """How a generating unit performed, after IEEE 762: what `unit_indices` returns.

    Attributes
    ----------
    period_hours : float
        PH, without any time retired or mothballed.
    service_hours, forced_hours, planned_hours : float
        SH, FOH and POH: the hours in service, on forced outage and on planned outage.
    availability_factor : float
        AF = (PH - FOH - POH) / PH.
    forced_outage_rate : float
        FOR = FOH / (FOH + SH).
    equivalent_availability_factor : float or None
        EAF = AF - the derated factor. None, like the next two, if a derating's size is unknown.
    equivalent_forced_outage_rate : float or None
        EFOR = (FOH + EFDH) / (FOH + SH + EFDHRS).
    derated_factor : float or None
        The equivalent derated hours, forced and planned, over PH.
    notes : tuple of str
        The doubts about the data, and which rows were used or left out.
    equivalent_forced_derated_hours : float
        EFDH: the hours of forced deratings, each times the share of capacity lost.
    equivalent_forced_derated_reserve_hours : float
        EFDHRS: the part of EFDH that fell in a reserve shutdown.

    Examples
    --------
    >>> indices = rn.unit_indices(forced_hours=50, planned_hours=200, period_hours=1000)
    >>> indices.availability_factor, indices.forced_outage_rate
    (0.75, 0.0625)
    """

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
    equivalent_forced_derated_hours: float = 0
    equivalent_forced_derated_reserve_hours: float = 0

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

    def _digits(self, name: str) -> int | None:
        return 4

    def _footnotes(self) -> Iterable[str]:
        yield f"From {self.period_hours:,.0f} hours observed."
        if not self.service_hours + self.forced_hours:
            yield "The unit was never called on, so its forced outage rate is undefined."
        yield from self.notes

    def working(self) -> Working:
        r"""The formulas, with this result's numbers put in.

        Returns
        -------
        Working
            Typeset mathematics, when displayed in a notebook.

        Examples
        --------
        >>> indices = rn.unit_indices(forced_hours=50, planned_hours=200, period_hours=1000)
        >>> print(indices.working().steps[0])
        \text{AF} &= \frac{\text{PH} - \text{FOH} - \text{POH}}{\text{PH}} = ... = 0.75
        """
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
            given |= {
                "A": self.availability_factor,
                "U": self.derated_factor,
                "E": self.equivalent_forced_derated_hours,
                "R": self.equivalent_forced_derated_reserve_hours,
            }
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
                    r"\frac{\text{FOH} + \text{EFDH}}{\text{FOH} + \text{SH} + \text{EFDHRS}}",
                    r"\frac{@F + @E}{@F + @S + @R}",
                    self.equivalent_forced_outage_rate,
                    "",
                ),
            ]
        return Working(tuple(step(*line, **given) for line in lines))


@overload
def unit_indices(
    log: OutageLog | None = None,
    *,
    forced_hours: float | None = None,
    planned_hours: float = 0,
    reserve_hours: float = 0,
    equivalent_forced_derated_hours: float = 0,
    equivalent_planned_derated_hours: float = 0,
    equivalent_forced_derated_reserve_hours: float = 0,
    period_hours: float | None = None,
    by: None = None,
) -> UnitIndices: ...
@overload
def unit_indices(
    log: OutageLog | None = None,
    *,
    forced_hours: float | None = None,
    planned_hours: float = 0,
    reserve_hours: float = 0,
    equivalent_forced_derated_hours: float = 0,
    equivalent_planned_derated_hours: float = 0,
    equivalent_forced_derated_reserve_hours: float = 0,
    period_hours: float | None = None,
    by: str,
) -> pd.DataFrame: ...
def unit_indices(
    log: OutageLog | None = None,
    *,
    forced_hours: float | None = None,
    planned_hours: float = 0,
    reserve_hours: float = 0,
    equivalent_forced_derated_hours: float = 0,
    equivalent_planned_derated_hours: float = 0,
    equivalent_forced_derated_reserve_hours: float = 0,
    period_hours: float | None = None,
    by: str | None = None,
) -> UnitIndices | pd.DataFrame:
    """A generating unit's availability factor and forced outage rate, after IEEE 762.

    Give a log, or the unit's hours. An hour with part of the capacity lost counts as that fraction
    of an hour: equivalent derated hours are hours x MW lost / capacity. `UnitIndices` has the
    formulas.

    Parameters
    ----------
    log : OutageLog, optional
        From `read_outages`. Several units are pooled by their hours.
    forced_hours : float, optional
        The hours on forced outage, in place of a log.
    planned_hours : float
        The hours on planned outage.
    reserve_hours : float
        The hours shut down though available.
    equivalent_forced_derated_hours, equivalent_planned_derated_hours : float
        The equivalent hours of forced and of planned deratings.
    equivalent_forced_derated_reserve_hours : float
        The part of the forced ones that fell in a reserve shutdown.
    period_hours : float, optional
        The hours observed; by default 8,760. A log has its own.
    by : {"asset", "month"}, optional
        With a log, for a DataFrame with a row for each group.

    Returns
    -------
    UnitIndices or DataFrame
        With `by`, the notes are in the DataFrame's `attrs["notes"]`.

    Examples
    --------
    A 100 MW unit was out for 50 hours of 1,000, and 30 MW short for another 100:

    >>> indices = rn.unit_indices(
    ...     forced_hours=50, equivalent_forced_derated_hours=100 * 30 / 100, period_hours=1000
    ... )
    >>> indices.forced_outage_rate, indices.equivalent_forced_outage_rate
    (0.05, 0.08)
    """
    hours = {
        "planned_hours": planned_hours,
        "reserve_hours": reserve_hours,
        "equivalent_forced_derated_hours": equivalent_forced_derated_hours,
        "equivalent_planned_derated_hours": equivalent_planned_derated_hours,
        "equivalent_forced_derated_reserve_hours": equivalent_forced_derated_reserve_hours,
    }
    if log is not None:
        given = [name for name, value in hours.items() if value]
        if forced_hours is not None:
            given.append("forced_hours")
        if period_hours is not None:
            given.append("period_hours")
        if given:
            raise InputError(
                f"Give a log or a unit's hours, not both: {given[0]} cannot be placed in time. Add "
                "rows to the log in its place, with a type such as Reserve."
            )
        return _from_log(log, checks.one_of(by, "by", [None, "asset", "month", "cause"]))
    if forced_hours is None or by:
        raise InputError("Give forced_hours, or a log (which by= needs).")
    totals = _Hours(
        _totals.period(period_hours),
        checks.non_negative(forced_hours, "forced_hours"),
        *(checks.non_negative(value, name) for name, value in hours.items()),
    )
    _check_possible(totals)
    return _from_hours(totals)


class _Hours(NamedTuple):
    period: float
    forced: float
    planned: float
    reserve: float
    forced_derated: float
    planned_derated: float
    forced_derated_in_reserve: float


def _check_possible(hours: _Hours) -> None:
    if hours.forced_derated_in_reserve > min(hours.forced_derated, hours.reserve):
        raise InputError(
            "equivalent_forced_derated_reserve_hours is a part of both reserve_hours and "
            "equivalent_forced_derated_hours, so it cannot be more than either."
        )
    derated = hours.forced_derated + hours.planned_derated - hours.forced_derated_in_reserve
    lost = hours.forced + hours.planned + hours.reserve + derated
    if lost > hours.period * (1 + 1e-12):
        raise InputError(
            f"The outage, reserve and derated hours add up to {lost:g}, more than the "
            f"{hours.period:g} hours observed. Check their unit, or give a longer period_hours."
        )


def _from_hours(hours: _Hours) -> UnitIndices:
    available = hours.period - hours.forced - hours.planned
    derated = hours.forced_derated + hours.planned_derated
    service = max(0.0, available - hours.reserve)
    wanted = hours.forced + service
    return UnitIndices(
        period_hours=hours.period,
        service_hours=service,
        forced_hours=hours.forced,
        planned_hours=hours.planned,
        availability_factor=ratio(available, hours.period),
        forced_outage_rate=ratio(hours.forced, wanted),
        equivalent_availability_factor=ratio(available - derated, hours.period),
        equivalent_forced_outage_rate=ratio(
            hours.forced + hours.forced_derated, wanted + hours.forced_derated_in_reserve
        ),
        derated_factor=ratio(derated, hours.period),
        equivalent_forced_derated_hours=hours.forced_derated,
        equivalent_forced_derated_reserve_hours=hours.forced_derated_in_reserve,
    )


def _from_log(log: OutageLog, by: str | None) -> Any:
    chosen = selection.select(log, "The generating unit indices", generating=True)
    if by == "cause":
        raise MissingDataError(
            "Unit factors share out whole periods; for causes use basic_indices."
        )
    kind, ledger = chosen.events["kind"], chosen.ledger
    ledger.leave_out(kind == "noncurtailing", "noncurtailing", "It took no capacity out.")
    unsized = chosen.events["lost"].isna() & kind.isin(["forced", "planned"])
    ledger.leave_out(
        unsized,
        "capacity unknown",
        "It is a derating that lacks its MW or its asset's capacity_mw, so EAF and EFOR are left out.",
    )
    months, edges = log._months()
    units = selection.groups(log, down_time.with_customer_shares(chosen), "asset")
    hours = np.array([_hours_by_month(rows, edges) for rows in units.values()])
    hours = hours.reshape(-1, len(months), len(_Hours._fields))
    notes = (
        "Units are pooled by their hours, and are in service unless the log says otherwise.",
        "A row that loses fewer MW than the unit's capacity is a derating.",
        *chosen.notes(besides=("customers unknown",)),
    )

    def result(totals: Floats) -> UnitIndices:
        indices = replace(_from_hours(_Hours(*totals.tolist())), notes=notes)
        if not unsized.any():
            return indices
        return replace(
            indices,
            equivalent_availability_factor=None,
            equivalent_forced_outage_rate=None,
            derated_factor=None,
        )

    if by is None:
        return result(hours.sum(axis=(0, 1)))
    if by == "month":
        groups = zip(months, hours.sum(axis=0), strict=True)
    else:
        groups = zip(units, hours.sum(axis=1), strict=True)
    return _totals.as_rows({key: result(totals) for key, totals in groups}, by, notes, UnitIndices)


def _hours_by_month(events: pd.DataFrame, edges: Floats) -> Floats:
    """One unit's `_Hours` for each month, from its state between each change and the next."""
    begins, ends = (events[edge].to_numpy().clip(0, edges[-1]) for edge in ("begins", "ends"))
    times = np.unique(np.concatenate([edges, begins, ends]))
    first, last = np.searchsorted(times, begins), np.searchsorted(times, ends)
    lost, kind = events["lost"].to_numpy(), events["kind"].to_numpy()
    # A row that says what was left states the unit's level. One that says what was lost adds to others.
    level = events.get("available_mw", pd.Series(np.nan, events.index)).notna().to_numpy()

    event = events.get("event", pd.Series("", events.index)).to_numpy()
    repeated = (event != "") & pd.Series(event).duplicated(keep=False).to_numpy()

    def added(rows: Any, weights: Any = 1) -> Floats:
        """For each stretch of time, the sum of the weights of the rows that cover it."""
        weights = np.where(rows, weights, 0)
        steps = np.bincount(first, weights, len(times)) - np.bincount(last, weights, len(times))
        return steps.cumsum()[:-1].round(12)

    def deepest(rows: Any) -> Floats:
        """For each stretch of time, the largest share lost among the rows that cover it."""
        share = np.zeros(len(times) - 1)
        for i in np.flatnonzero(rows):
            share[first[i] : last[i]] = np.maximum(share[first[i] : last[i]], lost[i])
        return share

    def together(rows: Any) -> Floats:
        """Rows of one event are reports of the same loss, and so do not add up either."""
        share = added(rows & ~level & ~repeated, lost) + deepest(rows & level)
        for name in pd.unique(event[rows & ~level & repeated]):
            share += deepest(rows & ~level & (event == name))
        return share

    # At any moment the gravest state counts.
    active = added(kind == "inactive") == 0
    forced = active & (added((kind == "forced") & (lost == 1)) > 0)
    planned = active & ~forced & (added((kind == "planned") & (lost == 1)) > 0)
    available = active & ~forced & ~planned
    reserve = available & (added(kind == "reserve") > 0)
    part = {name: (kind == name) & (lost < 1) for name in ("forced", "planned")}
    forced_part, all_parts = together(part["forced"]), together(part["forced"] | part["planned"])
    forced_part, all_parts = (available * share.clip(0, 1) for share in (forced_part, all_parts))
    shares = [
        active,
        forced,
        planned,
        reserve,
        forced_part,
        all_parts - forced_part,
        forced_part * reserve,
    ]
    hours = np.array(shares) * np.diff(times)
    return np.add.reduceat(hours, np.searchsorted(times, edges[:-1]), axis=1).T
