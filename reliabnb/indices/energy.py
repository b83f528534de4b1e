"""Energy not supplied, and what it cost.

An outage of D hours that drops a load L loses L D of energy. EENS is the sum, AENS its share for
each customer, ECOST its price, and IEAR = ECOST / EENS the average price of a lost kilowatt-hour.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, overload

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import ratio
from reliabnb._common.notes import Note
from reliabnb._common.types import TableSource
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import MissingDataError
from reliabnb.indices import _totals, selection
from reliabnb.records.log import OutageLog


@dataclass(frozen=True, repr=False)
class EnergyIndices(Result):
    """Energy not supplied over the period of the data: what `energy_indices` returns.

    Attributes
    ----------
    eens_mwh : float
        EENS, the sum of each outage's load times its duration.
    outage_hours : float
        The sum of those durations.
    ecost : float or None
        ECOST, the price of that energy, in the currency of the prices. None if any is unknown.
    customers_served : float or None
        The customers among whom AENS shares the energy out.
    notes : tuple of str
        The doubts about the data, and which rows were used or left out.

    Examples
    --------
    >>> indices = rn.EnergyIndices(eens_mwh=12, outage_hours=6, ecost=6000, customers_served=400)
    >>> indices.aens_kwh, indices.iear_per_kwh
    (30.0, 0.5)
    """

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
        """EENS in kWh."""
        return 1000 * self.eens_mwh

    @property
    def aens_kwh(self) -> float | None:
        """AENS: EENS for each customer served, in kWh. None if their number is unknown."""
        if not self.customers_served:
            return None
        return ratio(self.eens_kwh, self.customers_served)

    @property
    def iear_per_kwh(self) -> float | None:
        """IEAR = ECOST / EENS: the average price of a lost kWh. None if there is no ECOST."""
        if self.ecost is None:
            return None
        return ratio(self.ecost, self.eens_kwh)

    def _digits(self, name: str) -> int | None:
        return 4

    def _footnotes(self) -> Iterable[str]:
        yield from self.notes
        if self.aens_kwh is None:
            yield "AENS is left out: it needs customers_served."
        if self.ecost is None:
            yield "The cost is left out: it needs cost_per_kwh for every asset."

    def working(self) -> Working:
        r"""The formulas, with this result's numbers put in.

        Returns
        -------
        Working
            Typeset mathematics, when displayed in a notebook.

        Examples
        --------
        >>> indices = rn.EnergyIndices(eens_mwh=12, outage_hours=6)
        >>> print(indices.working().steps[0])
        \text{EENS} &= \sum L_i D_i = \bar L \sum D_i = 2 \times 6 = 12\ \text{MWh}
        """
        given = {
            "E": self.eens_kwh,
            "D": self.outage_hours,
            "L": ratio(self.eens_mwh, self.outage_hours),
        }
        numbers = r"@L \times @D"
        if not self.outage_hours:  # so there is no mean load
            numbers = ""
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


@overload
def energy_indices(
    log: OutageLog | TableSource,
    *,
    cost_per_kwh: float | None = None,
    customers_served: float | None = None,
    period_hours: float | None = None,
    by: None = None,
    include_planned: bool = True,
) -> EnergyIndices: ...
@overload
def energy_indices(
    log: OutageLog | TableSource,
    *,
    cost_per_kwh: float | None = None,
    customers_served: float | None = None,
    period_hours: float | None = None,
    by: str,
    include_planned: bool = True,
) -> pd.DataFrame: ...
def energy_indices(
    log: OutageLog | TableSource,
    *,
    cost_per_kwh: float | None = None,
    customers_served: float | None = None,
    period_hours: float | None = None,
    by: str | None = None,
    include_planned: bool = True,
) -> EnergyIndices | pd.DataFrame:
    """The energy not supplied, and what it cost.

    An outage of D hours that drops L MW loses L D MWh. A log row's energy is its own
    `energy_mwh`, or else its duration times its own load, or else times its asset's.

    Parameters
    ----------
    log : OutageLog or table
        A log from `read_outages`, or a table with the columns `outage_hours` and `load_mw`.
    cost_per_kwh : float, optional
        One price for all lost energy, in place of the assets' own.
    customers_served : float, optional
        For AENS; by default the total of a log's assets.
    period_hours : float, optional
        The hours that a table covers; by default 8,760. A log has its own.
    by : str, optional
        "asset", "month", "cause" or another column, for a DataFrame with a row for each group.
    include_planned : bool
        False leaves out planned work.

    Returns
    -------
    EnergyIndices or DataFrame
        With `by`, the notes are in the DataFrame's `attrs["notes"]`.

    Examples
    --------
    >>> feeders = {"outage_hours": [6, 1], "load_mw": [2, 3]}
    >>> indices = rn.energy_indices(feeders, cost_per_kwh=0.5)
    >>> indices.eens_mwh, indices.ecost
    (15.0, 7500.0)
    """
    if isinstance(log, OutageLog) and selection.summary(log, by, period_hours) is None:
        table, notes = by_row(log, include_planned)
        listed = log.assets.get("customers")
        if customers_served is None and by is None and listed is not None and listed.notna().all():
            customers_served = listed.sum()
    else:
        table, notes = _from_totals(log, by, period_hours, include_planned)
    if cost_per_kwh is not None:
        table = table.assign(cost_per_kwh=checks.non_negative(cost_per_kwh, "cost_per_kwh"))
    priced = "cost_per_kwh" in table and table["cost_per_kwh"].notna().all()
    served = None
    if customers_served:
        served = checks.positive(customers_served, "customers_served")

    def pooled(rows: pd.DataFrame) -> EnergyIndices:
        cost = None
        if priced:
            cost = 1000 * float(rows["energy_mwh"] @ rows["cost_per_kwh"])
        hours = float(rows["outage_hours"].sum())
        return EnergyIndices(float(rows["energy_mwh"].sum()), hours, cost, served, notes)

    if isinstance(log, OutageLog) and log.summary is None and by is not None:
        groups = selection.groups(log, table, by)
        return _totals.as_rows(
            {key: pooled(rows) for key, rows in groups.items()}, by, notes, EnergyIndices
        )
    return _totals.grouped(table, by, pooled, notes)


def by_row(log: OutageLog, include_planned: bool) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The rows whose `energy_mwh` is known, and the notes."""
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
    chosen.events = events.assign(outage_hours=events["duration_hours"], energy_mwh=energy)
    if "cost_per_kwh" in log.assets:
        chosen.events["cost_per_kwh"] = selection.from_assets(log, events, "cost_per_kwh")
    return chosen.used, chosen.notes()


def _from_totals(
    source: Any, by: str | None, period_hours: float | None, include_planned: bool
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    table = None
    if isinstance(source, OutageLog):
        table = selection.summary(source, by, period_hours)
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
