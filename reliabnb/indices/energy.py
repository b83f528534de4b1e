"""Energy not supplied, and what it cost.

An outage of D hours that drops a load L loses L D of energy. EENS is the sum, AENS its share for
each customer, ECOST its price, and IEAR = ECOST / EENS the average price of a lost kilowatt-hour.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb import _checks
from reliabnb._checks import ratio
from reliabnb._result import Result
from reliabnb.indices import _totals
from reliabnb.working import Working, step


@dataclass(frozen=True, repr=False)
class EnergyIndices(Result):
    """Totals over the period of the data. Money is in whatever currency the prices were."""

    eens_mwh: float
    outage_hours: float
    ecost: float | None = None
    customers_served: float | None = None
    notes: tuple[str, ...] = ()

    _title = "Energy indices"
    _rows = (
        ("eens_mwh", "Energy not supplied (EENS)", "MWh"),
        ("aens_kwh", "… for each customer (AENS)", "kWh"),
        ("ecost", "Interruption cost (ECOST)", "currency"),
        ("iear_per_kwh", "… for each kWh (IEAR)", "currency"),
    )

    @property
    def eens_kwh(self) -> float:
        return 1000 * self.eens_mwh

    @property
    def aens_kwh(self) -> float | None:
        return ratio(self.eens_kwh, self.customers_served) if self.customers_served else None

    @property
    def iear_per_kwh(self) -> float | None:
        return None if self.ecost is None else ratio(self.ecost, self.eens_kwh)

    def _footnotes(self) -> Iterable[str]:
        yield from self.notes
        if self.aens_kwh is None:
            yield "AENS is left out: it needs customers_served."
        if self.ecost is None:
            yield "The cost is left out: it needs cost_per_kwh."

    def working(self) -> Working:
        given = {
            "E": self.eens_kwh,
            "D": self.outage_hours,
            "L": ratio(self.eens_mwh, self.outage_hours),
        }
        numbers = r"@L \times @D" if self.outage_hours else ""
        steps = [
            step(
                r"\text{EENS}",
                r"\sum L_i D_i = \bar L \sum D_i",
                numbers,
                self.eens_mwh,
                "MWh",
                **given,
            )
        ]
        if self.aens_kwh is not None and self.customers_served:
            steps.append(
                step(
                    r"\text{AENS}",
                    r"\frac{\text{EENS}}{N}",
                    r"\frac{@E}{@N}",
                    self.aens_kwh,
                    "kWh",
                    N=self.customers_served,
                    **given,
                )
            )
        if self.iear_per_kwh is not None and self.ecost:
            steps.append(
                step(
                    r"\text{IEAR}",
                    r"\frac{\sum c_i L_i D_i}{\text{EENS}}",
                    r"\frac{@C}{@E}",
                    self.iear_per_kwh,
                    "a kWh",
                    C=self.ecost,
                    **given,
                )
            )
        return Working(tuple(steps))


def energy_indices(
    log: Any,
    *,
    cost_per_kwh: float | None = None,
    customers_served: float | None = None,
    period_hours: float | None = None,
    by: str | None = None,
) -> Any:
    """`EnergyIndices` from a table of `outage_hours` and `load_mw`.

    `cost_per_kwh` is a column or one price for all. `by` names a column, and gives a DataFrame
    with a row for each of its values.
    """
    table = _totals.checked(log, ["outage_hours", "load_mw"], period_hours)
    table = table.assign(energy_mwh=table["outage_hours"] * table["load_mw"])
    return from_energy(table, cost_per_kwh, customers_served, by, ())


def from_energy(
    table: pd.DataFrame,
    cost_per_kwh: float | None,
    customers_served: float | None,
    by: str | None,
    notes: tuple[str, ...],
) -> Any:
    if cost_per_kwh is not None:
        table = table.assign(cost_per_kwh=_checks.non_negative(cost_per_kwh, "cost_per_kwh"))
    if "cost_per_kwh" in table:
        table = table.assign(
            cost=1000 * table["energy_mwh"] * _checks.numbers(table["cost_per_kwh"], "cost_per_kwh")
        )
    served = (
        None if customers_served is None else _checks.positive(customers_served, "customers_served")
    )

    def pooled(rows: pd.DataFrame) -> EnergyIndices:
        cost = float(rows["cost"].sum()) if "cost_per_kwh" in rows else None
        return EnergyIndices(
            float(rows["energy_mwh"].sum()), float(rows["outage_hours"].sum()), cost, served, notes
        )

    return _totals.grouped(table, by, pooled)
