"""Indices that weight each interruption by the customers who felt it (after IEEE 1366).

With CI the customer interruptions, CH the customer-hours, N the customers served, and CN those
interrupted at least once, over T hours:

    SAIFI = CI / N      CAIDI = CH / CI      CAIFI  = CI / CN      ASUI = CH / (N T)
    SAIDI = CH / N                           CTAIDI = CH / CN      ASAI = 1 - ASUI
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, overload

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import ratio
from reliabnb._common.notes import Note
from reliabnb._common.types import TableSource
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError, MissingDataError
from reliabnb.indices import _totals, interrupted, selection
from reliabnb.indices.major_events import major_event_days
from reliabnb.records.log import OutageLog


@dataclass(frozen=True, repr=False, eq=False)
class CustomerIndices(Result):
    """The indices of IEEE 1366 over one period: what `customer_indices` returns.

    They are properties, worked out from the totals below. One that the data cannot support is
    None, and `notes` says why.

    Attributes
    ----------
    customers_served : float
        N.
    period_hours : float
        T.
    customer_interruptions : float
        CI, the customers cut off, added up over the interruptions of more than 5 minutes.
    customer_hours : float
        CH, the hours that those customers were without supply.
    customers_interrupted : float or None
        CN, the customers cut off at least once.
    cemi : float or None
        The share of customers with `cemi_n` or more sustained interruptions.
    maifi : float or None
        Interruptions of 5 minutes or less, for each customer served.
    notes : tuple of str
        The doubts about the data, and which rows were used or left out.

    Examples
    --------
    >>> indices = rn.CustomerIndices(400, 8760, customer_interruptions=500, customer_hours=900)
    >>> indices.saifi, indices.saidi_hours, indices.caidi_hours
    (1.25, 2.25, 1.8)
    """

    customers_served: float
    period_hours: float
    customer_interruptions: float
    customer_hours: float
    customers_interrupted: float | None = None
    cemi: float | None = None
    maifi: float | None = None
    notes: tuple[str, ...] = ()

    _title = "Customer indices"
    _rows: ClassVar[tuple[tuple[str, str, str], ...]] = (
        ("saifi", "SAIFI", "interruptions a customer"),
        ("saidi_hours", "SAIDI", "h a customer"),
        ("caidi_hours", "CAIDI", "h an interruption"),
        ("asai", "ASAI", ""),
        ("asui", "ASUI", ""),
        ("caifi", "CAIFI", "interruptions a customer affected"),
        ("ctaidi_hours", "CTAIDI", "h a customer affected"),
        ("cemi", "CEMI", "share of customers"),
        ("maifi", "MAIFI", "momentary interruptions a customer"),
    )

    @property
    def saifi(self) -> float:
        """CI / N: sustained interruptions for each customer served."""
        return ratio(self.customer_interruptions, self.customers_served)

    @property
    def saidi_hours(self) -> float:
        """CH / N: hours without supply for each customer served."""
        return ratio(self.customer_hours, self.customers_served)

    @property
    def saidi_minutes(self) -> float:
        """SAIDI in minutes."""
        return 60 * self.saidi_hours

    @property
    def caidi_hours(self) -> float:
        """CH / CI: the hours that an interruption lasts, on average."""
        return ratio(self.customer_hours, self.customer_interruptions)

    @property
    def asui(self) -> float:
        """CH / (N T): the share of the time that a customer is without supply."""
        return ratio(self.saidi_hours, self.period_hours)

    @property
    def asai(self) -> float:
        """1 - ASUI: the share of the time that a customer has supply."""
        return 1 - self.asui

    @property
    def caifi(self) -> float | None:
        """CI / CN: sustained interruptions for each customer who had any."""
        if self.customers_interrupted is None:
            return None
        return ratio(self.customer_interruptions, self.customers_interrupted)

    @property
    def ctaidi_hours(self) -> float | None:
        """CH / CN: hours without supply for each customer who had any."""
        if self.customers_interrupted is None:
            return None
        return ratio(self.customer_hours, self.customers_interrupted)

    def _digits(self, name: str) -> int | None:
        return 4

    def _footnotes(self) -> Iterable[str]:
        yield f"Customers served: {self.customers_served:,.0f}. Period: {self.period_hours:,.0f} hours."
        if not self.customer_interruptions:
            yield "Nobody was interrupted, so the averages over interruptions are undefined."
        yield from self.notes

    def working(self) -> Working:
        r"""The formulas, with this result's numbers put in.

        Returns
        -------
        Working
            Typeset mathematics, when displayed in a notebook.

        Examples
        --------
        >>> indices = rn.CustomerIndices(400, 8760, 500, 900)
        >>> print(indices.working().steps[0])
        \text{SAIFI} &= \frac{\sum N_i n_i}{N} = \frac{500}{400} = 1.25
        """
        given = {
            "CI": self.customer_interruptions,
            "CH": self.customer_hours,
            "N": self.customers_served,
            "T": self.period_hours,
            "F": self.saifi,
            "D": self.saidi_hours,
        }
        lines = (
            (r"\text{SAIFI}", r"\frac{\sum N_i n_i}{N}", r"\frac{@CI}{@N}", self.saifi, ""),
            (r"\text{SAIDI}", r"\frac{\sum N_i D_i}{N}", r"\frac{@CH}{@N}", self.saidi_hours, "h"),
            (
                r"\text{CAIDI}",
                r"\frac{\text{SAIDI}}{\text{SAIFI}}",
                r"\frac{@D}{@F}",
                self.caidi_hours,
                "h",
            ),
            (r"\text{ASAI}", r"1 - \frac{\text{SAIDI}}{T}", r"1 - \frac{@D}{@T}", self.asai, ""),
        )
        return Working(tuple(step(*line, **given) for line in lines))


@overload
def customer_indices(
    log: OutageLog | TableSource,
    customers_served: float | None = None,
    *,
    period_hours: float | None = None,
    by: None = None,
    include_planned: bool = True,
    include_major_events: bool = True,
    major_event_minutes: float | None = None,
    cemi_n: int = 3,
) -> CustomerIndices: ...
@overload
def customer_indices(
    log: OutageLog | TableSource,
    customers_served: float | None = None,
    *,
    period_hours: float | None = None,
    by: str,
    include_planned: bool = True,
    include_major_events: bool = True,
    major_event_minutes: float | None = None,
    cemi_n: int = 3,
) -> pd.DataFrame: ...
def customer_indices(
    log: OutageLog | TableSource,
    customers_served: float | None = None,
    *,
    period_hours: float | None = None,
    by: str | None = None,
    include_planned: bool = True,
    include_major_events: bool = True,
    major_event_minutes: float | None = None,
    cemi_n: int = 3,
) -> CustomerIndices | pd.DataFrame:
    """SAIFI, SAIDI, CAIDI and the other indices of IEEE 1366.

    With CI customer interruptions lasting CH customer-hours, among N customers served,
    SAIFI = CI / N, SAIDI = CH / N and CAIDI = CH / CI. They are for the whole period, not a year.

    Parameters
    ----------
    log : OutageLog or table
        A log from `read_outages`, or a table of each feeder's `outages`, `outage_hours` and
        `customers`.
    customers_served : float, optional
        N; by default the total of the assets' customers.
    period_hours : float, optional
        The hours that a table covers; by default 8,760. A log has its own.
    by : str, optional
        "asset", "month", "cause" or another column, for a DataFrame with a row for each group.
    include_planned : bool
        False leaves out planned work.
    include_major_events : bool
        False leaves out the interruptions that began on a major event day.
    major_event_minutes : float, optional
        The SAIDI above which a day is one. By default the log's own days set it; see
        `major_event_days`.
    cemi_n : int
        CEMI is the share of customers with this many sustained interruptions, or more.

    Returns
    -------
    CustomerIndices or DataFrame
        With `by`, the notes are in the DataFrame's `attrs["notes"]`.

    Examples
    --------
    >>> feeders = {"outages": [2, 1], "outage_hours": [6, 1], "customers": [100, 300]}
    >>> indices = rn.customer_indices(feeders)
    >>> indices.saifi, indices.saidi_hours
    (1.25, 2.25)
    """
    cemi_n = checks.whole(cemi_n, "cemi_n", 1)
    unused = []
    if major_event_minutes is not None and include_major_events:
        text = "major_event_minutes has no effect unless include_major_events=False is given too."
        unused.append(Note(text, "option not used"))
    if not isinstance(log, OutageLog):
        table = _totals.checked(log, ("outages", "outage_hours", "customers"), period_hours)
    elif (table := selection.summary(log, by, period_hours)) is None:
        chosen = interrupted.interruptions(log, include_planned)
        chosen.ledger.notes += unused
        served = interrupted.served(log, customers_served)
        interrupted.check_within(chosen.used, served)
        if not include_major_events:
            daily = interrupted.daily_saidi_minutes(log, served, include_planned=include_planned)
            _leave_out_major_days(chosen, daily, major_event_minutes)
        return _from_log(chosen, served, by, cemi_n)
    elif "customers" not in table or table["customers"].isna().any():
        raise MissingDataError(
            "With monthly totals, the customer indices need the customers of every asset."
        )
    if not include_major_events:
        raise MissingDataError("Major event days need each outage's own date, not totals.")
    if cemi_n != 3:
        unused.append(
            Note("CEMI is not found from totals, so cemi_n has no effect.", "option not used")
        )
    notes = (*_totals.notes_on(table, include_planned), *unused)

    def pooled(rows: pd.DataFrame) -> CustomerIndices:
        key = np.asarray(rows.get("asset", range(len(rows))))  # unnamed, each row is a feeder
        assets = rows.groupby(key, dropna=False).agg(
            {"customers": "max", "outages": "sum", "period_hours": "sum"}
        )
        listed = float(assets["customers"].sum())
        served = listed
        if customers_served is not None:
            served = checks.positive(customers_served, "customers_served")
        if served < listed:
            raise InputError(
                f"customers_served is {served:g}, but the table has {listed:g} customers."
            )
        if not served and by is None:
            raise InputError("The table has no customers; give each feeder's in `customers`.")
        return CustomerIndices(
            served,
            float(assets["period_hours"].max()),
            float(rows["customers"] @ rows["outages"]),
            float(rows["customers"] @ rows["outage_hours"]),
            float(assets["customers"] @ (assets["outages"] > 0)),
            notes=("Each outage is taken to interrupt every customer on its feeder.", *notes),
        )

    return _totals.grouped(table, by, pooled, notes)


def _leave_out_major_days(
    chosen: selection.Selection, daily: pd.Series, limit_minutes: float | None
) -> None:
    if limit_minutes is None:
        major = major_event_days(daily).days
    else:
        major = daily[daily > checks.positive(limit_minutes, "major_event_minutes")]
    on_one = interrupted.days_of(chosen.events).isin(major.index)
    chosen.ledger.leave_out(on_one, "major event", "It began on a major event day.")
    chosen.ledger.notes.append(Note(f"Major event days left out: {len(major)}.", "major event"))


def _from_log(chosen: selection.Selection, served: float, by: str | None, cemi_n: int) -> Any:
    log, rows = chosen.log, chosen.used
    distinct = "cemi" in interrupted.sums(rows, served, cemi_n)

    def result(
        rows: pd.DataFrame, served: float, hours: float, notes: tuple[str, ...] = ()
    ) -> CustomerIndices:
        sums = interrupted.sums(rows, served, cemi_n)
        if not distinct:  # not even for a group that happens to allow it
            sums.update(cemi=None, customers_interrupted=None)
        return CustomerIndices(served, hours, **sums, notes=notes)

    if by is None:
        brief = (~rows["sustained"]).sum()
        momentary = f"Sustained means over 5 minutes. Shorter interruptions in the log: {brief:,}."
        if distinct:
            cemi = f"CEMI counts customers with {cemi_n} or more sustained interruptions."
        else:
            cemi = (
                "CAIFI, CTAIDI and CEMI are left out: they need a customer_id column, or "
                "whole-feeder outages."
            )
        return result(rows, served, log.period_hours, (momentary, cemi, *chosen.notes()))
    groups = selection.groups(log, rows, by)
    hours = dict.fromkeys(groups, log.period_hours)
    customers = dict.fromkeys(groups, served)
    basis = ["Each row is a share of the system's index."]
    if by == "month":
        hours, basis = dict(zip(groups, np.diff(log._months()[1]), strict=True)), []
    elif by == "asset" and "customers" in log.assets and log.assets["customers"].notna().all():
        customers = log.assets["customers"].to_dict()
        basis = ["Each row is over the asset's own customers."]
    results = {key: result(part, customers[key], hours[key]) for key, part in groups.items()}
    return _totals.as_rows(results, by, [*basis, *chosen.notes()], CustomerIndices)
