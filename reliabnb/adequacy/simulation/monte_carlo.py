"""Monte Carlo estimates of loss of load.

Each simulated year gives its own hours and energy lost. Their mean estimates the index, and their
standard deviation over the square root of the number of years is its standard error.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.notes import doubts
from reliabnb._common.progress import Progress, reporting
from reliabnb.adequacy._blocks import chosen_seed, in_blocks
from reliabnb.adequacy._per_year import OverSeries
from reliabnb.adequacy._series import hourly, years_in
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
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedLossOfLoad(OverSeries):
    """Each index is an `Estimate`. `years` counts passes through the `hours` of load, and `yearly`
    has each one. Indices are totals over a pass, unless their names end in `_per_year`.
    """

    method: str
    years: int
    seed: int
    lolp: Estimate
    lole_hours: Estimate
    lole_days: Estimate
    edns_mw: Estimate
    eens_mwh: Estimate
    lolf_per_year: Estimate | None
    yearly: pd.DataFrame
    notes: tuple[str, ...]
    hours: float = HOURS_PER_YEAR
    days_with_loss: Estimate | None = None

    _title = "Simulated loss of load"
    _rows = (
        ("lolp", "Probability (LOLP)", ""),
        ("lole_hours", "Expectation (LOLE)", "h a year"),
        ("lole_days", "… on daily peaks", "days a year"),
        ("eens_mwh", "Expected energy not supplied (EENS)", "MWh a year"),
        ("lolf_per_year", "Frequency (LOLF)", "a year"),
        ("days_with_loss", "Days with a loss at any hour", "days a year"),
        ("lole_hours_per_year", "LOLE", "h a year"),
        ("eens_mwh_per_year", "EENS", "MWh a year"),
    )

    @property
    def eens_mwh_per_year(self) -> float:
        """The EENS in an average year of the series, in MWh."""
        return self._yearly(self.eens_mwh)

    def _footnotes(self) -> Iterable[str]:
        what = "years" if years_in(self.hours) == 1 else "passes through the load"
        yield f"Value ± standard error from {self.years:,} {what} ({self.method}, seed {self.seed})."
        if years_in(self.hours) != 1:
            yield self._length()
        yield from self.notes

    def working(self) -> Working:
        hours = self.yearly["lole_hours"]
        given = {"S": float(hours.sum()), "N": self.years, "s": float(hours.std())}
        return Working(
            (
                step(
                    r"\text{LOLE}",
                    r"\frac{\sum \text{hours lost}}{Y}",
                    r"\frac{@S}{@N}",
                    self.lole_hours.value,
                    "h",
                    **given,
                ),
                step(
                    r"\text{standard error}",
                    r"\frac{s}{\sqrt Y}",
                    r"\frac{@s}{\sqrt{@N}}",
                    self.lole_hours.standard_error,
                    "h",
                    **given,
                ),
            )
        )


def simulate_loss_of_load(
    units: Any,
    load_mw: Any,
    years: int = 10_000,
    seed: int | None = None,
    *,
    method: str | None = None,
    renewable_mw: Any = None,
    battery: Battery | None = None,
    target_relative_error: float | None = None,
    executor: Executor | None = None,
    progress: Progress = False,
) -> SimulatedLossOfLoad:
    """Simulate up to `years`, stopping once LOLE and EENS both reach `target_relative_error`.

    `method` is "sequential" (the default if the units have `repair_hours`) or "sampling". The
    result depends on the seed, and not on the `executor` that shares out the work.
    """
    table, load = units_table(units), hourly(load_mw, renewable_mw)
    years, seed = checks.whole(years, "years", 1), chosen_seed(seed)
    target = precision_target(target_relative_error)
    method = method or ("sequential" if battery or "repair_hours" in table else "sampling")
    sequential = checks.one_of(method, "method", ["sequential", "sampling"]) == "sequential"
    if battery is not None and not (sequential and isinstance(battery, Battery)):
        raise InputError(
            "battery must be an rn.Battery, and needs method='sequential' to track its charge."
        )
    members = fleet(table, timed="A sequential simulation" if sequential else "")
    job: Sequential | Sampling
    if sequential:
        job = Sequential(members, load.net_mw, battery, load.day_starts)
    else:
        job = Sampling(members, load.net_mw, load.day_starts)

    parts, done, losses, reached = [], 0, 0, False
    sums = np.zeros((2, len(job.COLUMNS)))
    with (
        reporting(progress, years, "years") as report,
        closing(in_blocks(job, years, job.block_years, seed, executor)) as blocks,
    ):
        for part in blocks:
            parts.append(part)
            done, losses = done + len(part), losses + int(np.count_nonzero(part[:, 0]))
            sums += part.sum(axis=0), (part**2).sum(axis=0)
            report(done)
            if reached := precise_enough(sums[:, [0, 2]], done, losses, target):
                break

    # With no loss seen, bound the share of independent trials with one, and let it fill the trial.
    hours, days = len(load), len(load.day_starts)
    most_hours = hours * unseen_bound(done if sequential else done * hours)
    most_mwh = most_hours * max(0.0, float(load.net_mw.max()))
    bounds = (
        most_hours,
        days * unseen_bound(done if sequential else done * days),
        most_mwh,
        -np.log(0.05) / done,
        days * unseen_bound(done),
    )

    def estimate(column: int, per: float = 1) -> Estimate:
        return Estimate.from_sums(
            sums[0, column] / per, sums[1, column] / per**2, done, bounds[column] / per
        )

    notes = []
    if not losses:
        notes.append("No loss was seen; the upper bounds hold with 95 % confidence.")
    elif losses < FEWEST_LOSSES:
        notes.append(f"Only {losses} of the years had a loss, so the standard errors are rough.")
    if target and not reached:
        notes.append("The target precision was not reached; allow more years.")
    if not sequential:
        notes.append("Hours are independent: there is no frequency, and years vary too little.")
    if isinstance(job, Sequential) and job.battery:
        notes.append(
            "A battery can move a loss away from the peak, so LOLE in days counts every day with a "
            "loss; compare it with days_with_loss of a run that has none."
        )
    return SimulatedLossOfLoad(
        method=method,
        years=done,
        seed=seed,
        lolp=estimate(0, hours),
        lole_hours=estimate(0),
        lole_days=estimate(1),
        edns_mw=estimate(2, hours),
        eens_mwh=estimate(2),
        lolf_per_year=estimate(3, load.years) if sequential else None,
        yearly=pd.DataFrame(
            np.concatenate(parts), pd.RangeIndex(1, done + 1, name="year"), list(job.COLUMNS)
        ),
        notes=(*notes, *doubts(table), *load.notes),
        hours=hours,
        days_with_loss=estimate(4) if sequential else None,
    )
