"""Failure rate, mean times and availability from n outages lasting D hours in all, in T hours.

failure rate   λ = n / (T - D)       MTTF = (T - D) / n     availability     (T - D) / T
frequency      f = n / T             MTTR = D / n           unavailability   D / T
                                     MTBF = T / n = MTTF + MTTR
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb import _checks
from reliabnb._checks import HOURS_PER_YEAR, ratio
from reliabnb._result import Result
from reliabnb.errors import InputError
from reliabnb.indices import _totals
from reliabnb.indices.rates import rate_interval
from reliabnb.working import Working, step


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

    def working(self) -> Working:
        given = {"n": self.outages, "D": self.outage_hours, "T": self.period_hours}
        lines = (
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
        return Working(tuple(step(*line, **given) for line in lines))


def basic_indices(
    log: Any = None,
    *,
    outages: int | None = None,
    outage_hours: float | None = None,
    period_hours: float | None = None,
    confidence: float = 0.9,
    by: str | None = None,
) -> Any:
    """`BasicIndices` from `outages` and `outage_hours`, or from a table with those columns.

    The period is a year unless `period_hours` says otherwise. Several rows are pooled, which
    describes the average asset; `by` names a column, and gives a DataFrame with a row per group.
    """
    if log is None:
        if outages is None or outage_hours is None or by:
            raise InputError("Give outages and outage_hours, or a log (which by= needs).")
        period = HOURS_PER_YEAR if period_hours is None else period_hours
        return from_totals(outages, outage_hours, period, confidence)
    if outages is not None or outage_hours is not None:
        raise InputError("Give a log or outages and outage_hours, not both.")

    def pooled(rows: pd.DataFrame) -> BasicIndices:
        count, down, period = rows[["outages", "outage_hours", "period_hours"]].sum()
        return from_totals(count, down, period, confidence)

    return _totals.grouped(
        _totals.checked(log, ["outages", "outage_hours"], period_hours), by, pooled
    )


def from_totals(
    outages: int, outage_hours: float, period_hours: float, confidence: float
) -> BasicIndices:
    n = _checks.whole(outages, "outages")
    down = _checks.non_negative(outage_hours, "outage_hours")
    period = _checks.positive(period_hours, "period_hours")
    _totals.consistent(n, down, period)
    up = period - down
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
        mttr_hours=ratio(down, n),
        mtbf_hours=ratio(period, n),
        availability=up / period,
        unavailability=down / period,
        confidence=confidence,
    )
