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

from reliabnb import _checks
from reliabnb._progress import Progress, reporting
from reliabnb._result import Result
from reliabnb.adequacy import load as loads
from reliabnb.adequacy._blocks import chosen_seed, in_blocks
from reliabnb.adequacy._sampling import Sampling
from reliabnb.adequacy._sequential import Sequential
from reliabnb.adequacy._units import fleet, units_table
from reliabnb.adequacy.battery import Battery
from reliabnb.adequacy.estimate import (
    FEWEST_LOSSES,
    Estimate,
    precise_enough,
    precision_target,
    unseen_bound,
)
from reliabnb.errors import InputError
from reliabnb.working import Working, step


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedLossOfLoad(Result):
    """Each index is an `Estimate`. A year is one pass through the load; `yearly` has each one."""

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

    _title = "Simulated loss of load"
    _rows = (
        ("lolp", "Probability (LOLP)", ""),
        ("lole_hours", "Expectation (LOLE)", "h a year"),
        ("lole_days", "… on daily peaks", "days a year"),
        ("eens_mwh", "Expected energy not supplied (EENS)", "MWh a year"),
        ("lolf_per_year", "Frequency (LOLF)", "a year"),
    )

    def _footnotes(self) -> Iterable[str]:
        yield f"Value ± standard error from {self.years:,} years ({self.method}, seed {self.seed})."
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
    table, load = units_table(units), loads.hourly(load_mw)
    net = load - loads.renewable_output(renewable_mw, len(load))
    years, seed = _checks.whole(years, "years", 1), chosen_seed(seed)
    target = precision_target(target_relative_error)
    method = method or ("sequential" if battery or "repair_hours" in table else "sampling")
    sequential = _checks.one_of(method, "method", ["sequential", "sampling"]) == "sequential"
    if battery is not None and not (sequential and isinstance(battery, Battery)):
        raise InputError(
            "battery must be an rn.Battery, and needs method='sequential' to track its charge."
        )
    members = fleet(table, timed="A sequential simulation" if sequential else "")
    job = Sequential(members, net, battery) if sequential else Sampling(members, net)

    parts, done, losses, reached = [], 0, 0, False
    sums = np.zeros((2, 3 + sequential))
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
    hours, days = len(load), -(-len(load) // 24)
    most_hours = hours * unseen_bound(done if sequential else done * hours)
    most_mwh = most_hours * max(0.0, float(net.max()))
    bounds = (
        most_hours,
        days * unseen_bound(done if sequential else done * days),
        most_mwh,
        -np.log(0.05) / done,
    )

    def estimate(column: int, per: float = 1) -> Estimate:
        return Estimate.from_sums(
            sums[0, column] / per, sums[1, column] / per**2, done, bounds[column] / per
        )

    notes = {
        "No loss was seen; the upper bounds hold with 95 % confidence.": not losses,
        f"Only {losses} of the years had a loss, so the standard errors are rough.": 0
        < losses
        < FEWEST_LOSSES,
        "The target precision was not reached; allow more years.": target and not reached,
        "Hours are independent: there is no frequency, and years vary too little.": not sequential,
    }
    columns = ["lole_hours", "lole_days", "eens_mwh", "loss_events"][: 3 + sequential]
    return SimulatedLossOfLoad(
        method=method,
        years=done,
        seed=seed,
        lolp=estimate(0, hours),
        lole_hours=estimate(0),
        lole_days=estimate(1),
        edns_mw=estimate(2, hours),
        eens_mwh=estimate(2),
        lolf_per_year=estimate(3) if sequential else None,
        yearly=pd.DataFrame(
            np.concatenate(parts), pd.RangeIndex(1, done + 1, name="year"), columns
        ),
        notes=tuple(note for note, applies in notes.items() if applies),
    )
