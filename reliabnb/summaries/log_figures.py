"""The headline indices of an outage log, each with the range that chance allows."""

import math

import pandas as pd

from reliabnb.indices.basic import BasicIndices
from reliabnb.indices.customer import CustomerIndices
from reliabnb.indices.generating import UnitIndices
from reliabnb.indices.rates import rate_interval
from reliabnb.summaries.chance import CONFIDENCE, likely_range
from reliabnb.summaries.summary import Figure

RANGE_MEANING = (
    "Values are as recorded, for the whole period. The range allows for chance: with "
    f"{100 * CONFIDENCE:.0f} % confidence, it holds the long-run mean of such periods."
)


def _range(rows: pd.DataFrame | None, column: str, days: float, scale: float = 1) -> list[float]:
    """Monthly totals have no rows, and so no range."""
    if rows is None:
        return [math.nan, math.nan]
    return [scale * limit for limit in likely_range(rows[column], rows["day"], days)]


def of_assets(basic: BasicIndices, outages: pd.DataFrame | None, days: float) -> list[Figure]:
    counts = list(rate_interval(basic.outages, 1, CONFIDENCE))
    if outages is not None and basic.outages:
        counts = _range(outages, "counted", days)
    low, high = _range(outages, "hours", days)
    least, most = (max(0.0, 1 - hours / basic.period_hours) for hours in (high, low))
    if math.isnan(low):
        least = most = math.nan
    return [
        Figure("Outages", basic.outages, "", *counts),
        Figure("Time out", basic.outage_hours, "h", low, high),
        Figure("Mean length of an outage", basic.mttr_hours, "h"),
        Figure("Availability of the average asset", basic.availability, "of the time", least, most),
    ]


def of_customers(people: CustomerIndices, rows: pd.DataFrame | None, days: float) -> list[Figure]:
    each = 1 / people.customers_served
    return [
        Figure(
            "SAIFI",
            people.saifi,
            "interruptions a customer",
            *_range(rows, "customers", days, each),
        ),
        Figure(
            "SAIDI", people.saidi_hours, "h a customer", *_range(rows, "customer_hours", days, each)
        ),
    ]


def of_customers_hit(rows: pd.DataFrame, days: float) -> list[Figure]:
    """In place of SAIDI, when the number of customers served is not known."""
    total = rows["customer_hours"].sum()
    return [
        Figure(
            "Customers' time out", total, "customer-hours", *_range(rows, "customer_hours", days)
        )
    ]


def of_energy(eens_mwh: float, rows: pd.DataFrame | None, days: float) -> list[Figure]:
    return [Figure("Energy not supplied", eens_mwh, "MWh", *_range(rows, "energy_mwh", days))]


def of_units(units: UnitIndices) -> list[Figure]:
    eaf, efor = units.equivalent_availability_factor, units.equivalent_forced_outage_rate
    if eaf is None or efor is None:
        return []
    return [
        Figure("Equivalent availability (EAF)", eaf, "of the period"),
        Figure("Equivalent forced outage rate (EFOR)", efor, "of the time wanted"),
    ]
