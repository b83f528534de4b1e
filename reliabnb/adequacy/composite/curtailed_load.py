"""Generation and transmission together: can the power that exists reach the load?

In each state of the units and lines, load is shed as little as a lossless DC power flow allows.
The indices weight that by the state's probability. Annualized indices hold the peak for 8,760
hours; with an hourly load, every bus follows its shape.
"""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb._common.progress import Progress, reporting
from reliabnb.adequacy._blocks import chosen_seed, in_blocks
from reliabnb.adequacy._per_year import OverSeries
from reliabnb.adequacy._series import hourly, years_in
from reliabnb.adequacy.composite import _contingencies
from reliabnb.adequacy.composite._contingencies import KEPT, MAX_STATES, Sampler, Worst
from reliabnb.adequacy.composite._curtailment import Dispatcher
from reliabnb.adequacy.composite._grid import Grid
from reliabnb.adequacy.estimate import Estimate, precise_enough, precision_target, unseen_bound
from reliabnb.display.formatting import latex_number, number
from reliabnb.display.working import Working, step, sum_of
from reliabnb.errors import InputError

_BLOCK_STATES = 100_000


@dataclass(frozen=True, repr=False, eq=False)
class CompositeLossOfLoad(OverSeries):
    """System indices, with tables of `buses` and of the `contingencies` that cost most energy.

    When states were sampled, each index is an `Estimate`.
    """

    hours: float
    states: int
    lolp: float
    lole_hours: float
    edns_mw: float
    eens_mwh: float
    lolf_per_year: float | None
    probability_left_out: float
    shed_order: tuple[Any, ...]
    buses: pd.DataFrame
    contingencies: pd.DataFrame
    notes: tuple[str, ...]

    _title = "Composite loss of load"
    _rows = (
        ("lolp", "Probability of curtailment (LOLP)", ""),
        ("lole_hours", "Expectation (LOLE)", "h"),
        ("edns_mw", "Expected demand not supplied (EDNS)", "MW"),
        ("eens_mwh", "Expected energy not supplied (EENS)", "MWh"),
        ("lolf_per_year", "Frequency (LOLF)", "a year"),
        ("lole_hours_per_year", "LOLE", "h a year"),
        ("eens_mwh_per_year", "EENS", "MWh a year"),
    )

    @property
    def years(self) -> float:
        """The length of the load. 52 weeks, 365 days and 366 days are each one year."""
        return years_in(self.hours)

    @property
    def eens_mwh_per_year(self) -> float:
        """The EENS in an average year, in MWh."""
        return self._yearly(self.eens_mwh)

    def _footnotes(self) -> Iterable[str]:
        yield from self.notes
        yield f"Where there is a choice, buses are shed in the order {checks.listing(self.shed_order, 20)}."

    def working(self) -> Working:
        rows = self.contingencies.head(3)
        terms = [
            rf"{latex_number(p, 4)} \times {latex_number(mw, 4)}"
            for p, mw in zip(rows["probability"], rows["mean_shed_mw"], strict=True)
        ]
        numbers = sum_of(terms + [r"\cdots"] * (len(self.contingencies) > 3))
        return Working(
            (
                step(
                    r"\text{EDNS}", r"\sum p_s \times \text{MW shed}", numbers, self.edns_mw, "MW"
                ),
                step(
                    r"\text{EENS}",
                    r"\text{EDNS} \times T",
                    r"@D \times @T",
                    self.eens_mwh,
                    "MWh",
                    D=self.edns_mw,
                    T=self.hours,
                ),
            )
        )


def composite_loss_of_load(
    units: Any,
    lines: Any,
    buses: Any,
    load_mw: Any = None,
    *,
    max_order: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    shed_order: Sequence[Any] | None = None,
    target_relative_error: float | None = None,
    executor: Executor | None = None,
    progress: Progress = False,
) -> CompositeLossOfLoad:
    """Annualized indices, or those of the system's hourly `load_mw`.

    `units` also needs `bus`. `lines` has `from_bus`, `to_bus`, `reactance_pu`, `rating_mw`,
    `failures_per_year` and `repair_hours`. `buses` has `bus` and `peak_load_mw`. Ties are shed in
    `shed_order`, or else by the buses' `cost_per_kwh`, or else in table order.

    States are enumerated, up to `max_order` components out, unless `samples` is given. With
    neither, a system of more than 500,000 states gets 200,000 samples.
    """
    grid = Grid(units, lines, buses, shed_order)
    if max_order is not None and samples is not None:
        raise InputError("Give max_order to enumerate states or samples to sample them, not both.")
    series = hourly([grid.peak_mw.sum()] if load_mw is None else load_mw)
    load = series.mw
    if load.any() and not grid.peak_mw.any():
        raise InputError("Every peak_load_mw is zero, so load_mw cannot be shared among the buses.")
    scales, counts = np.unique(load / (grid.peak_mw.sum() or 1), return_counts=True)
    job = Sampler(grid, scales, counts / len(load))
    hours = HOURS_PER_YEAR if load_mw is None else len(load)
    notes = [
        "Annualized: the peak load is held for 8,760 hours."
        if load_mw is None
        else f"Over {hours:,} hours of load."
    ]
    notes += [*grid.notes, *series.notes]
    if series.renewable_mw.any():
        notes.append("The load table's renewable output is not used, since it has no bus.")
    everything = math.prod(int(np.count_nonzero(e.probability)) for e in grid.elements)
    timed = grid.timed and len(scales) == 1
    loads = len(grid.shed_order)

    if samples is None and (max_order is not None or everything <= MAX_STATES):
        order = None if max_order is None else checks.whole(max_order, "max_order")
        means, count, left_out, worst = _enumerate(job, order, timed, progress)
        notes.append(f"{count:,} states were enumerated, like units and lines being merged.")
        if left_out:
            notes.append(
                f"Probability left out: {number(left_out, 3)}. Each index is therefore a lower bound."
            )
        sampling = {
            "seed": seed,
            "target_relative_error": target_relative_error,
            "executor": executor,
        }
        if unused := [name for name, value in sampling.items() if value is not None]:
            notes.append(f"Nothing was sampled, so there was no use for {' or '.join(unused)}.")

        def index(column: int, per: float = 1) -> float:
            return float(means[column] * per)

    else:
        seed, left_out = chosen_seed(seed), 0.0
        total = checks.whole(200_000 if samples is None else samples, "samples", 2)
        target = precision_target(target_relative_error)
        sums, count, reached, worst = _sample(job, total, seed, target, executor, progress)
        notes.append(f"Value ± standard error from {count:,} sampled states (seed {seed}).")
        if target and not reached:
            notes.append("The target precision was not reached; allow more samples.")
        peaks = grid.peak_mw[grid.shed_order] * scales[-1]
        fastest = sum(e.mends_per_hour.max() for e in grid.elements)
        most = unseen_bound(count) * np.array([*[1] * (loads + 1), *peaks, peaks.sum(), fastest])

        def index(column: int, per: float = 1) -> float:
            return Estimate.from_sums(
                sums[0, column] * per, sums[1, column] * per**2, count, most[column] * per
            )

    if not timed:
        notes.append(
            "The frequency is left out: it needs the units' repair_hours and a constant load."
        )
    return CompositeLossOfLoad(
        hours=hours,
        states=count,
        lolp=index(loads),
        lole_hours=index(loads, hours),
        edns_mw=index(-2),
        eens_mwh=index(-2, hours),
        lolf_per_year=index(-1, HOURS_PER_YEAR) if timed else None,
        probability_left_out=left_out,
        shed_order=tuple(grid.buses[bus] for bus in grid.shed_order),
        buses=_bus_table(
            grid, [(index(i), index(i, hours), index(loads + 1 + i, hours)) for i in range(loads)]
        ),
        contingencies=_contingency_table(grid, worst, hours),
        notes=tuple(notes),
    )


def _enumerate(
    job: Sampler, order: int | None, timed: bool, progress: Progress
) -> tuple[Floats, int, float, Worst]:
    grid = job.grid
    states, left_out = _contingencies.enumerate_states(grid, order)
    if not len(states):
        raise InputError(f"More than max_order={order} components are always out; raise it.")
    states = states[np.lexsort(states.T)]  # equal networks together
    chance, dispatch = grid.probability(states), Dispatcher(grid, job.scales, job.weights)
    means, system = np.zeros(2 * len(grid.shed_order) + 3), np.zeros((2, len(states)))
    with reporting(progress, len(states), "states") as report:
        for start in range(0, len(states), _BLOCK_STATES // 4):
            part = slice(start, start + _BLOCK_STATES // 4)
            share, shed = dispatch(states[part])
            means[:-1] += chance[part] @ np.hstack([share, shed])
            system[:, part] = share[:, -1], shed[:, -1]
            report(start + len(share))
    if timed:
        means[-1] = _contingencies.boundary_crossings_per_hour(grid, states, chance, system[0])
    return means, len(states), left_out, _contingencies.worst(states, chance, system[1])


def _sample(
    job: Sampler,
    total: int,
    seed: int,
    target: float | None,
    executor: Executor | None,
    progress: Progress,
) -> tuple[Floats, int, bool, Worst]:
    loads = len(job.grid.shed_order)
    sums, done, losses, worst = np.zeros((2, 2 * loads + 3)), 0, 0, {}
    with (
        reporting(progress, total, "states") as report,
        closing(in_blocks(job, total, _BLOCK_STATES, seed, executor)) as blocks,
    ):
        for part, shedding, found in blocks:
            sums, done, losses = sums + part, min(total, done + _BLOCK_STATES), losses + shedding
            worst.update(found)
            report(done)
            if precise_enough(sums[:, [loads, -2]], done, losses, target):
                return sums, done, True, worst
    return sums, done, False, worst


def _bus_table(grid: Grid, indices: list[tuple[float, float, float]]) -> pd.DataFrame:
    rows = []
    for bus, (lolp, hours, energy) in sorted(zip(grid.shed_order, indices, strict=True)):
        row = {
            "bus": grid.buses[bus],
            "peak_load_mw": grid.peak_mw[bus],
            "lolp": float(lolp),
            "lole_hours": float(hours),
            "eens_mwh": float(energy),
        }
        if isinstance(lolp, Estimate) and isinstance(energy, Estimate):
            bound = math.nan if energy.upper_bound is None else energy.upper_bound
            row |= {
                "lolp_error": lolp.standard_error,
                "eens_error_mwh": energy.standard_error,
                "eens_upper_bound_mwh": bound,
            }
        rows.append(row)
    return pd.DataFrame(rows, columns=None if rows else ["bus"]).set_index("bus")


def _contingency_table(grid: Grid, worst: Worst, hours: float) -> pd.DataFrame:
    chances = grid.probability(np.array(list(worst), int).reshape(-1, len(grid.elements)))
    rows = [
        (grid.describe(state), p, mw, p * mw * hours)
        for (state, mw), p in zip(worst.items(), chances, strict=True)
    ]
    rows.sort(key=lambda row: (-float(f"{row[3]:.9g}"), row[0]))
    return pd.DataFrame(rows[:KEPT], columns=["out", "probability", "mean_shed_mw", "eens_mwh"])
