"""Failure rate, mean times and availability from n outages lasting D hours in all, in T hours.

failure rate   λ = n / (T - D)       MTTF = (T - D) / n     availability     (T - D) / T
frequency      f = n / T             MTTR = D / n           unavailability   D / T
                                     MTBF = T / n = MTTF + MTTR
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, ratio
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError
from reliabnb.indices import _totals, down_time, selection
from reliabnb.indices.rates import rate_interval
from reliabnb.records.log import OutageLog


@dataclass(frozen=True, repr=False)
class BasicIndices(Result):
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
        return self.failures_per_year / HOURS_PER_YEAR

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
        given = {"n": self.outages, "D": self.outage_hours, "T": self.period_hours}
        lines: tuple[tuple[str, str, str, float, str], ...] = (
            (
                r"\lambda",
                r"\frac{8760\,n}{T - D}",
                r"\frac{8760 \times @n}{@T - @D}",
                self.failures_per_year,
                "a year",
            ),
            (r"\text{MTTF}", r"\frac{T - D}{n}", r"\frac{@T - @D}{@n}", self.mttf_hours, "h"),
            (r"\text{MTTR}", r"\frac{D}{n}", r"\frac{@D}{@n}", self.mttr_hours, "h"),
            (r"\text{MTBF}", r"\frac{T}{n}", r"\frac{@T}{@n}", self.mtbf_hours, "h"),
            ("A", r"\frac{T - D}{T}", r"\frac{@T - @D}{@T}", self.availability, ""),
        )
        if math.isnan(self.availability):  # D is not the time that the asset was down
            lines = lines[2:4]
        return Working(tuple(step(*line, **given) for line in lines))


def basic_indices(
    log: Any = None,
    *,
    outages: int | None = None,
    outage_hours: float | None = None,
    period_hours: float | None = None,
    confidence: float = 0.9,
    by: str | None = None,
    include_planned: bool = True,
) -> Any:
    """`BasicIndices` from an `OutageLog`, from `outages` and `outage_hours`, or from a table of those.

    Without a log, the period is a year unless `period_hours` says otherwise. Several assets are
    pooled, which describes the average one. `by` ("asset", "month", "cause" or another column)
    gives a DataFrame with a row for each group.
    """
    if log is None:
        if outages is None or outage_hours is None or by:
            raise InputError("Give outages and outage_hours, or a log (which by= needs).")
        count, down = (
            checks.whole(outages, "outages"),
            checks.non_negative(outage_hours, "outage_hours"),
        )
        period = checks.positive(
            HOURS_PER_YEAR if period_hours is None else period_hours, "period_hours"
        )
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
    else:
        results = {
            key: pooled(
                rows, down_time.spells(log, rows, bool(apart)), 1 if by == "asset" else assets
            )
            for key, rows in selection.groups(log, events, by).items()
        }
    withheld = [note for indices in results.values() for note in indices.notes]
    notes = (*withheld[:1], *chosen.notes())
    return (
        replace(results[None], notes=notes) if by is None else _totals.as_rows(results, by, notes)
    )


def _while_in_service(
    n: int, hours: float, period: float, confidence: float, note: str
) -> BasicIndices:
    """For outages of small parts of something that itself stayed in service."""
    return replace(
        _from_totals(n, 0, period, confidence, (note,)),
        outage_hours=hours,
        mttr_hours=hours / n if n else math.nan,
        availability=math.nan,
        unavailability=math.nan,
    )


def _from_totals(
    n: int, down: float, period: float, confidence: float, notes: tuple[str, ...] = ()
) -> BasicIndices:
    up = period - down if down <= period else math.nan  # a summary may claim the impossible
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
        mttr_hours=down / n if n else math.nan,
        mtbf_hours=ratio(period, n),
        availability=up / period,
        unavailability=down / period if down <= period else math.nan,
        confidence=confidence,
        notes=notes,
    )
