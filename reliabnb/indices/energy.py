"""Energy not supplied, and what it cost.

An outage of D hours that drops a load L loses L D of energy. EENS is the sum, AENS its share for
each customer, ECOST its price, and IEAR = ECOST / EENS the average price of a lost kilowatt-hour.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import ratio
from reliabnb._common.notes import Note
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import MissingDataError
from reliabnb.indices import _totals, selection
from reliabnb.records.log import OutageLog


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
    timed = isinstance(log, OutageLog) and selection.summary(log, by, period_hours) is None
    if timed:
        table, notes = _from_log(log, include_planned)
        listed = log.assets.get("customers")
        if customers_served is None and by is None and listed is not None and listed.notna().all():
            customers_served = listed.sum()
    else:
        table, notes = _from_totals(log, by, period_hours, include_planned)
    if cost_per_kwh is not None:
        table = table.assign(cost_per_kwh=checks.non_negative(cost_per_kwh, "cost_per_kwh"))
    priced = "cost_per_kwh" in table and table["cost_per_kwh"].notna().all()
    served = checks.positive(customers_served, "customers_served") if customers_served else None

    def pooled(rows: pd.DataFrame) -> EnergyIndices:
        cost = 1000 * float(rows["energy_mwh"] @ rows["cost_per_kwh"]) if priced else None
        hours = float(rows["outage_hours"].sum())
        return EnergyIndices(float(rows["energy_mwh"].sum()), hours, cost, served, notes)

    if timed and by is not None:
        groups = selection.groups(log, table, by)
        return _totals.as_rows({key: pooled(rows) for key, rows in groups.items()}, by, notes)
    return _totals.grouped(table, by, pooled, notes)


def _from_log(log: OutageLog, include_planned: bool) -> tuple[pd.DataFrame, tuple[str, ...]]:
    chosen = selection.select(log, "The energy indices")
    chosen.only_outages(include_planned)
    chosen.only_begun_in_period()
    events, ledger = chosen.events, chosen.ledger
    own = events.reindex(columns=["load_mw", "energy_mwh"])
    share = (events["customers"] / selection.from_assets(log, events, "customers")).clip(upper=1)
    whole = events["lost"].where(events["lost"] == 1)
    listed = selection.from_assets(log, events, "load_mw") * share.fillna(whole)
    energy = own["energy_mwh"].fillna(own["load_mw"].fillna(listed) * events["duration_hours"])
    if ledger.usable.any() and energy.isna().all() and "load_mw" not in log.assets:
        raise _no_load()
    ledger.leave_out(energy.isna(), "load unknown", "Nothing says how much load was lost.")
    bare, source = own.isna().all(axis=1), "its asset's is used, in proportion to its customers."
    if not bare.all():
        ledger.doubt(bare, "asset's load", f"It gives no load, so {source}")
    elif ledger.usable.any():
        ledger.caution("asset's load", f"No row gives its load, so {source}")
    chosen.events = events.assign(
        outage_hours=events["duration_hours"],
        energy_mwh=energy,
        cost_per_kwh=selection.from_assets(log, events, "cost_per_kwh"),
    )
    table = (
        chosen.used if "cost_per_kwh" in log.assets else chosen.used.drop(columns="cost_per_kwh")
    )
    return table, chosen.notes()


def _from_totals(
    source: Any, by: str | None, period_hours: float | None, include_planned: bool
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    table = selection.summary(source, by, period_hours) if isinstance(source, OutageLog) else None
    if table is None:
        table = _totals.checked(source, ("outage_hours", "load_mw"), period_hours)
    if "load_mw" not in table or table["load_mw"].isna().all():
        raise _no_load()
    notes = _totals.notes_on(table, include_planned)
    if (unknown := table["load_mw"].isna()).any():
        assets = checks.listing(table["asset"][unknown].unique())
        notes += (Note(f"Left out, since their load is unknown: {assets}.", "load unknown"),)
    return table.assign(energy_mwh=table["outage_hours"] * table["load_mw"])[~unknown], notes


def _no_load() -> MissingDataError:
    return MissingDataError(
        "The energy indices need a column of load lost, in the log or among the assets."
    )
