"""Failure rate, mean times and availability from n outages lasting D hours in all, in T hours.

failure rate   λ = n / (T - D)       MTTF = (T - D) / n     availability     (T - D) / T
frequency      f = n / T             MTTR = D / n           unavailability   D / T
                                     MTBF = T / n = MTTF + MTTR
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, overload

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, ratio
from reliabnb._common.types import TableSource
from reliabnb.display.formatting import limit_digits
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError
from reliabnb.indices import _totals, down_time, selection
from reliabnb.indices.rates import rate_interval
from reliabnb.records.log import OutageLog


@dataclass(frozen=True, repr=False)
class BasicIndices(Result):
    """How often something failed, and for how long: what `basic_indices` returns.

    Attributes
    ----------
    outages : int
        n, the separate outages that began in the period.
    outage_hours : float
        D, the time out of service.
    period_hours : float
        T, the time observed, added up over the assets.
    failures_per_year : float
        The failure rate n / (T - D), for each year in service.
    failures_per_year_low, failures_per_year_high : float
        Its confidence interval; see `rate_interval`.
    frequency_per_year : float
        n / T, for each calendar year.
    mttf_hours, mttr_hours, mtbf_hours : float
        The mean times to failure (T - D) / n, to repair D / n, and between failures T / n.
    availability, unavailability : float
        (T - D) / T and D / T. NaN, with a note, if a log's rows are not one asset's down time.
    confidence : float
        The level of the interval, between 0 and 1.
    notes : tuple of str
        The doubts about the data, and which rows were used or left out.

    Examples
    --------
    >>> indices = rn.basic_indices(outages=4, outage_hours=60)
    >>> indices.mttr_hours, indices.mtbf_hours
    (15.0, 2190.0)
    """

    outages: int
    outage_hours: float
    period_hours: float
    failures_per_year: float
    failures_per_year_low: float
    failures_per_year_high: float
    frequency_per_year: float
    mttf_hours: float
    mttr_hours: float
    mtbf_hours: float
    availability: float
    unavailability: float
    confidence: float
    notes: tuple[str, ...] = field(default=(), compare=False)

    _title = "Basic indices"
    _rows = (
        ("outages", "Outages", ""),
        ("outage_hours", "Time out", "h"),
        ("failures_per_year", "Failure rate", "a year in service"),
        ("failures_per_year_low", "… at least", "a year in service"),
        ("failures_per_year_high", "… at most", "a year in service"),
        ("frequency_per_year", "Frequency", "a calendar year"),
        ("mttf_hours", "Mean time to failure (MTTF)", "h"),
        ("mttr_hours", "Mean time to repair (MTTR)", "h"),
        ("mtbf_hours", "Mean time between failures (MTBF)", "h"),
        ("availability", "Availability", ""),
        ("unavailability", "Unavailability", ""),
    )

    @property
    def failures_per_hour(self) -> float:
        """The failure rate for each hour in service."""
        return self.failures_per_year / HOURS_PER_YEAR

    def _digits(self, name: str) -> int | None:
        if name == "outage_hours":
            return None
        if name.endswith(("_low", "_high")):
            return limit_digits(self.outages)
        return limit_digits(self.outages) + 1

    def _footnotes(self) -> Iterable[str]:
        yield (
            f"From {self.period_hours:,.0f} hours observed. The limits on the failure rate are a "
            f"{100 * self.confidence:g} % confidence interval."
        )
        if not self.outages:
            yield "With no outage, MTTF and MTBF are infinite and MTTR is undefined; read the upper limit."
        elif not self.availability:
            yield "It was never in service, so the failure rate is infinite."
        yield from self.notes

    def working(self) -> Working:
        r"""The formulas, with this result's numbers put in.

        Returns
        -------
        Working
            Typeset mathematics, when displayed in a notebook.

        Examples
        --------
        >>> indices = rn.basic_indices(outages=4, outage_hours=60)
        >>> print(indices.working().steps[0])
        \lambda &= \frac{8760\,n}{T - D} = ... = 4.02759\ \text{a year}
        """
        given = {"n": self.outages, "D": self.outage_hours, "T": self.period_hours}
        rate = step(
            r"\lambda",
            r"\frac{8760\,n}{T - D}",
            r"\frac{8760 \times @n}{@T - @D}",
            self.failures_per_year,
            "a year",
            **given,
        )
        mttf = step(
            r"\text{MTTF}", r"\frac{T - D}{n}", r"\frac{@T - @D}{@n}", self.mttf_hours, "h", **given
        )
        mttr = step(r"\text{MTTR}", r"\frac{D}{n}", r"\frac{@D}{@n}", self.mttr_hours, "h", **given)
        mtbf = step(r"\text{MTBF}", r"\frac{T}{n}", r"\frac{@T}{@n}", self.mtbf_hours, "h", **given)
        if math.isnan(self.availability):  # D is not the time that the asset was down
            return Working((mttr, mtbf))
        up = step("A", r"\frac{T - D}{T}", r"\frac{@T - @D}{@T}", self.availability, **given)
        return Working((rate, mttf, mttr, mtbf, up))


@overload
def basic_indices(
    log: OutageLog | TableSource | None = None,
    *,
    outages: int | None = None,
    outage_hours: float | None = None,
    period_hours: float | None = None,
    confidence: float = 0.9,
    by: None = None,
    include_planned: bool = True,
) -> BasicIndices: ...
@overload
def basic_indices(
    log: OutageLog | TableSource | None = None,
    *,
    outages: int | None = None,
    outage_hours: float | None = None,
    period_hours: float | None = None,
    confidence: float = 0.9,
    by: str,
    include_planned: bool = True,
) -> pd.DataFrame: ...
def basic_indices(
    log: OutageLog | TableSource | None = None,
    *,
    outages: int | None = None,
    outage_hours: float | None = None,
    period_hours: float | None = None,
    confidence: float = 0.9,
    by: str | None = None,
    include_planned: bool = True,
) -> BasicIndices | pd.DataFrame:
    """The failure rate, mean times and availability, from a log or from totals.

    With n outages lasting D hours in all, in T hours, the failure rate is n / (T - D), the mean
    time to repair is D / n, and the availability is (T - D) / T. Several assets are pooled, which
    describes the average one.

    Parameters
    ----------
    log : OutageLog or table, optional
        A log from `read_outages`, or a table with the columns `outages` and `outage_hours`.
    outages : int, optional
        n, in place of a log.
    outage_hours : float, optional
        D, in place of a log.
    period_hours : float, optional
        T; by default a year of 8,760 hours. A log has its own.
    confidence : float
        The level of the interval on the failure rate, between 0 and 1.
    by : str, optional
        "asset", "month", "cause" or another column, for a DataFrame with a row for each group.
    include_planned : bool
        False leaves out planned work.

    Returns
    -------
    BasicIndices or DataFrame
        With `by`, the notes are in the DataFrame's `attrs["notes"]`.

    Examples
    --------
    >>> rn.basic_indices(outages=4, outage_hours=876).availability
    0.9
    >>> totals = {"asset": ["North", "South"], "outages": [2, 5], "outage_hours": [8, 10]}
    >>> rn.basic_indices(totals, by="asset")["mttr_hours"].to_dict()
    {'North': 4.0, 'South': 2.0}
    """
    if log is None:
        if outages is None or outage_hours is None or by:
            raise InputError("Give outages and outage_hours, or a log (which by= needs).")
        count = checks.whole(outages, "outages")
        down = checks.non_negative(outage_hours, "outage_hours")
        period = _totals.period(period_hours)
        _totals.consistent(count, down, period)
        return _from_totals(
            count, down, period, confidence, _totals.notes_on(None, include_planned)
        )
    if outages is not None or outage_hours is not None:
        raise InputError("Give a log or outages and outage_hours, not both.")
    if not isinstance(log, OutageLog):
        table = _totals.checked(log, ("outages", "outage_hours"), period_hours)
    elif (table := selection.summary(log, by, period_hours)) is None:
        return _from_log(log, by, include_planned, confidence)
    notes = _totals.notes_on(table, include_planned)

    def pooled(rows: pd.DataFrame) -> BasicIndices:
        count, down, period = rows[["outages", "outage_hours", "period_hours"]].sum()
        return _from_totals(int(count), down, period, confidence, notes)

    return _totals.grouped(table, by, pooled, notes)


def _from_log(log: OutageLog, by: str | None, include_planned: bool, confidence: float) -> Any:
    """Overlapping rows are one outage. It counts where it began, and its hours go where they fell."""
    chosen = selection.whole_outages(log, "The basic indices", include_planned)
    events, assets = down_time.with_customer_shares(chosen), len(log.assets) or 1
    everything, apart = down_time.outages(chosen, events)

    def result(rows: pd.DataFrame, count: int, down: float, period: float) -> BasicIndices:
        if apart or down_time.hit_few(rows):
            return _while_in_service(
                count, down, period, confidence, apart or down_time.FEW_CUSTOMERS
            )
        return _from_totals(count, min(period, down), period, confidence)

    def pooled(rows: pd.DataFrame, merged: down_time.Spells, assets: int) -> BasicIndices:
        return result(rows, int(merged.counted.sum()), merged.hours, assets * log.period_hours)

    if by is None:
        results: dict[Any, BasicIndices] = {None: pooled(events, everything, assets)}
    elif by == "month":
        months, edges = log._months()
        begun = log._hours(events["start"])[everything.first_rows][everything.counted]
        results = {}
        for month, (first, last) in zip(months, pairwise(edges), strict=True):
            count = int(((begun >= first) & (begun < last)).sum())
            down = (everything.ends.clip(first, last) - everything.begins.clip(first, last)).sum()
            results[month] = result(events, count, float(down), assets * (last - first))
        first_edge_after = np.searchsorted(edges, everything.begins, "right")
        if (first_edge_after < np.searchsorted(edges, everything.ends)).any():
            chosen.ledger.caution(
                "crosses a month",
                "Some outages run into a later month. Their hours go where they fell, but they "
                "count where they began, so a month's MTTR is not the mean length of its outages.",
            )
    else:
        if by == "asset":
            assets = 1
        results = {
            key: pooled(rows, down_time.spells(log, rows, bool(apart)), assets)
            for key, rows in selection.groups(log, events, by).items()
        }
    withheld = [note for indices in results.values() for note in indices.notes]
    notes = (*withheld[:1], *chosen.notes())
    if by is None:
        return replace(results[None], notes=notes)
    return _totals.as_rows(results, by, notes, BasicIndices)


def _while_in_service(
    n: int, hours: float, period: float, confidence: float, note: str
) -> BasicIndices:
    """For outages of small parts of something that itself stayed in service."""
    return replace(
        _from_totals(n, 0, period, confidence, (note,)),
        outage_hours=hours,
        mttr_hours=_mean(hours, n),
        availability=math.nan,
        unavailability=math.nan,
    )


def _mean(hours: float, n: int) -> float:
    if n == 0:
        return math.nan
    return hours / n


def _from_totals(
    n: int, down: float, period: float, confidence: float, notes: tuple[str, ...] = ()
) -> BasicIndices:
    up, unavailability = period - down, down / period
    if down > period:  # a summary may claim the impossible
        up = unavailability = math.nan
    limits = rate_interval(n, 1, confidence)
    rate, low, high = (ratio(count * HOURS_PER_YEAR, up) for count in (n, *limits))
    return BasicIndices(
        outages=n,
        outage_hours=down,
        period_hours=period,
        failures_per_year=rate,
        failures_per_year_low=low,
        failures_per_year_high=high,
        frequency_per_year=n * HOURS_PER_YEAR / period,
        mttf_hours=ratio(up, n),
        mttr_hours=_mean(down, n),
        mtbf_hours=ratio(period, n),
        availability=up / period,
        unavailability=unavailability,
        confidence=confidence,
        notes=notes,
    )
