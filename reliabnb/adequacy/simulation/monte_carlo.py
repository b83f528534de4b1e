"""Monte Carlo estimates of loss of load.

Each simulated year gives its own hours and energy lost. Their mean estimates the index, and their
standard deviation over the square root of the number of years is its standard error.
"""

import math
from concurrent.futures import Executor
from contextlib import closing

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb._common.notes import doubts
from reliabnb._common.progress import Progress, reporting
from reliabnb._common.types import HourlyMW, TableSource
from reliabnb.adequacy._blocks import chosen_seed, in_blocks
from reliabnb.adequacy._series import Hourly, hourly
from reliabnb.adequacy._units import fleet, units_table
from reliabnb.adequacy.estimate import (
    FEWEST_LOSSES,
    Estimate,
    precise_enough,
    precision_target,
    unseen_bound,
)
from reliabnb.adequacy.simulation._sampling import Sampling
from reliabnb.adequacy.simulation._sequential import Sequential
from reliabnb.adequacy.simulation.battery import Battery
from reliabnb.adequacy.simulation.result import SimulatedLossOfLoad
from reliabnb.errors import InputError
from reliabnb.records.table_values import Columns


def simulate_loss_of_load(
    units: TableSource,
    load_mw: HourlyMW,
    years: int = 10_000,
    seed: int | None = None,
    *,
    method: str | None = None,
    renewable_mw: HourlyMW | None = None,
    battery: Battery | None = None,
    target_relative_error: float | None = None,
    executor: Executor | None = None,
    progress: Progress = False,
) -> SimulatedLossOfLoad:
    """Estimate the risk by drawing the units' outages at random, year after year.

    Parameters
    ----------
    units : table
        The generating units, as for `copt`.
    load_mw : array, Series, table or float
        The load in each hour, in MW. One number is held for a year.
    years : int
        The most passes through the load to simulate.
    seed : int, optional
        The same seed gives the same years. By default a fresh one is drawn and reported.
    method : {"sequential", "sampling"}, optional
        "sequential" draws up and down times, and is the default if the units have `repair_hours`.
        "sampling" draws every hour afresh, and so has no frequency.
    renewable_mw : array, Series, table or float, optional
        An hourly output to take off the load, in MW; by default the load table's own.
    battery : Battery, optional
        Storage that covers what it can of each shortfall. It needs "sequential".
    target_relative_error : float, optional
        Stop once the standard errors of LOLE and EENS are both within this fraction of their
        values, and 30 years have had a loss.
    executor : concurrent.futures.Executor, optional
        Shares out the years. The result does not depend on it.
    progress : bool or function
        True for a bar, or a function of (done, total).

    Returns
    -------
    SimulatedLossOfLoad
        Each index as an `Estimate`, and a table of the years.

    Notes
    -----
    An index is the mean of its N yearly values, and its standard error is s / √N, where s is
    their standard deviation.

    Examples
    --------
    The exact LOLE is 0.1 × 8,760 = 876 hours:

    >>> unit = {"capacity_mw": [100], "forced_outage_rate": [0.1], "repair_hours": [10]}
    >>> lole = rn.simulate_loss_of_load(unit, 60, years=200, seed=1).lole_hours
    >>> abs(lole - 876) < 3 * lole.standard_error
    True
    """
    table, load = units_table(units), hourly(load_mw, renewable_mw)
    years, seed = checks.whole(years, "years", 1), chosen_seed(seed)
    target = precision_target(target_relative_error)
    method = method or _default_method(table, battery)
    job = _job(method, table, load, battery)

    tally = _Tally(job, load)
    with (
        reporting(progress, years, "years") as report,
        closing(in_blocks(job, years, job.block_years, seed, executor)) as blocks,
    ):
        for block in blocks:
            tally.add(block)
            report(tally.years)
            if tally.reached(target):
                break

    frequency = days_with_loss = None
    if method == "sequential":
        frequency = tally.estimate("loss_events", per=load.years)
        days_with_loss = tally.estimate("days_with_loss")
    return SimulatedLossOfLoad(
        method=method,
        years=tally.years,
        seed=seed,
        lolp=tally.estimate("lole_hours", per=len(load)),
        lole_hours=tally.estimate("lole_hours"),
        lole_days=tally.estimate("lole_days"),
        edns_mw=tally.estimate("eens_mwh", per=len(load)),
        eens_mwh=tally.estimate("eens_mwh"),
        lolf_per_year=frequency,
        yearly=tally.yearly(),
        notes=(*_notes(job, tally, target), *doubts(table), *load.notes),
        hours=len(load),
        days_with_loss=days_with_loss,
    )


def _default_method(table: Columns, battery: Battery | None) -> str:
    if battery or "repair_hours" in table:
        return "sequential"
    return "sampling"


def _job(
    method: str, table: Columns, load: Hourly, battery: Battery | None
) -> Sequential | Sampling:
    checks.one_of(method, "method", ["sequential", "sampling"])
    if battery is not None and not (method == "sequential" and isinstance(battery, Battery)):
        raise InputError(
            "battery must be an rn.Battery, and needs method='sequential' to track its charge."
        )
    if method == "sampling":
        return Sampling(fleet(table), load.net_mw, load.day_starts)
    members = fleet(table, timed="A sequential simulation")
    return Sequential(members, load.net_mw, battery, load.day_starts)


class _Tally:
    """The years simulated so far, with the sum and the sum of squares of each of their columns."""

    def __init__(self, job: Sequential | Sampling, load: Hourly) -> None:
        self.job, self.load, self.columns = job, load, list(job.COLUMNS)
        self.blocks: list[Floats] = []
        self.years = self.years_with_loss = 0
        self.total, self.squares = np.zeros((2, len(self.columns)))

    def add(self, block: Floats) -> None:
        self.blocks.append(block)
        self.years += len(block)
        self.years_with_loss += int(np.count_nonzero(block[:, self.columns.index("lole_hours")]))
        self.total += block.sum(axis=0)
        self.squares += (block**2).sum(axis=0)

    def reached(self, target: float | None) -> bool:
        watched = map(self.estimate, ("lole_hours", "eens_mwh"))
        return precise_enough(watched, self.years_with_loss, target)

    def estimate(self, name: str, per: float = 1) -> Estimate:
        """The mean of a column, divided by `per`."""
        column, bound = self.columns.index(name), self._bounds()[name]
        total, squares = self.total[column], self.squares[column]
        return Estimate.from_sums(total / per, squares / per**2, self.years, bound / per)

    def _bounds(self) -> dict[str, float]:
        """If no loss was seen: bound the share of independent trials with one, and let it fill them."""
        hours, days = len(self.load), len(self.load.day_starts)
        of_years = of_hours = of_days = unseen_bound(self.years)
        if isinstance(self.job, Sampling):  # every hour is a trial of its own
            of_hours, of_days = unseen_bound(self.years * hours), unseen_bound(self.years * days)
        return {
            "lole_hours": hours * of_hours,
            "lole_days": days * of_days,
            "eens_mwh": hours * of_hours * max(0.0, float(self.load.net_mw.max())),
            "loss_events": -math.log(0.05) / self.years,  # as for a Poisson count of zero
            "days_with_loss": days * of_years,
        }

    def yearly(self) -> pd.DataFrame:
        index = pd.RangeIndex(1, self.years + 1, name="year")
        return pd.DataFrame(np.concatenate(self.blocks), index, self.columns)


def _notes(job: Sequential | Sampling, tally: _Tally, target: float | None) -> list[str]:
    notes, losses = [], tally.years_with_loss
    if not losses:
        notes.append("No loss was seen; the upper bounds hold with 95 % confidence.")
    elif losses < FEWEST_LOSSES:
        notes.append(f"Only {losses} of the years had a loss, so the standard errors are rough.")
    if target and not tally.reached(target):
        notes.append("The target precision was not reached; allow more years.")
    if isinstance(job, Sampling):
        notes.append("Hours are independent: there is no frequency, and years vary too little.")
    elif job.battery:
        notes.append(
            "A battery can move a loss away from the peak, so LOLE in days counts every day with a "
            "loss; compare it with days_with_loss of a run that has none."
        )
    return notes
