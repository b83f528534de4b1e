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
from reliabnb.errors import MissingDataError
from reliabnb.indices import _logs, _totals
from reliabnb.records.log import OutageLog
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
            yield "The cost is left out: it needs cost_per_kwh for every asset."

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
    include_planned: bool = True,
) -> Any:
    """`EnergyIndices` from an `OutageLog`, or from a table of `outage_hours` and `load_mw`.

    A log row's energy is its own `energy_mwh`, or else its duration times its own load, or else
    times its asset's. `cost_per_kwh` is one price for all, in place of the assets' own.
    """
    notes: list[str] = []
    if not isinstance(log, OutageLog):
        table = _totals.checked(log, ["outage_hours", "load_mw"], period_hours)
    elif (table := _logs.summary(log, by, period_hours)) is None:
        table = _logs.outages(log, "The energy indices", include_planned).query("begins >= 0")
        own = table.reindex(columns=["load_mw", "energy_mwh"])
        share = (table["customers"] / _logs.from_assets(log, table, "customers")).clip(upper=1)
        listed = _logs.from_assets(log, table, "load_mw") * share.fillna(1)
        if (own.isna().all(axis=1) & listed.notna()).any():
            notes.append(
                "Where a row gives no load, its asset's is used, in proportion to its customers."
            )
        table = table.assign(
            outage_hours=table["duration_hours"],
            load_mw=own["load_mw"].fillna(listed),
            energy_mwh=own["energy_mwh"],
        )
        if "cost_per_kwh" in log.assets:
            table["cost_per_kwh"] = _logs.from_assets(log, table, "cost_per_kwh")
        if customers_served is None and by is None and "customers" in log.assets:
            customers_served = (
                log.assets["customers"].sum() if log.assets["customers"].notna().all() else None
            )
    own = table.reindex(columns=["load_mw", "energy_mwh"])
    energy = table["outage_hours"] * own["load_mw"]
    table = table.assign(
        energy_mwh=own["energy_mwh"].fillna(energy) if isinstance(log, OutageLog) else energy
    )
    if unknown := int(table["energy_mwh"].isna().sum()):
        if unknown == len(table):
            raise MissingDataError(
                "The energy indices need a column of load lost, in the log or among the assets."
            )
        notes.append(f"Rows left out because their load is unknown: {unknown:,}.")
        table = table[table["energy_mwh"].notna()]
    if cost_per_kwh is not None:
        table = table.assign(cost_per_kwh=_checks.non_negative(cost_per_kwh, "cost_per_kwh"))
    priced = "cost_per_kwh" in table and table["cost_per_kwh"].notna().all()
    if priced:
        _checks.numbers(table["cost_per_kwh"], "cost_per_kwh")
    served = _checks.positive(customers_served, "customers_served") if customers_served else None

    def pooled(rows: pd.DataFrame) -> EnergyIndices:
        cost = 1000 * float(rows["energy_mwh"] @ rows["cost_per_kwh"]) if priced else None
        return EnergyIndices(
            float(rows["energy_mwh"].sum()),
            float(rows["outage_hours"].sum()),
            cost,
            served,
            tuple(notes),
        )

    if by is not None and isinstance(log, OutageLog) and log.summary is None:
        return _totals.as_rows(
            {key: pooled(rows) for key, rows in _logs.groups(log, table, by).items()}, by
        )
    return _totals.grouped(table, by, pooled)
