"""Generation and transmission together: can the power that exists reach the load?

In each state of the units and lines, load is shed as little as a lossless DC power flow allows.
The indices weight that by the state's probability. Annualized indices hold the peak for 8,760
hours; with an hourly load, every bus follows its shape.
"""

import math
from collections.abc import Hashable, Sequence
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.progress import Progress
from reliabnb._common.types import HourlyMW, TableSource
from reliabnb.adequacy._series import hourly
from reliabnb.adequacy.composite._contingencies import KEPT, MAX_STATES, Sampler, Worst
from reliabnb.adequacy.composite._curtailment import SYSTEM
from reliabnb.adequacy.composite._evaluation import Enumerated, Sampled
from reliabnb.adequacy.composite._grid import Grid
from reliabnb.adequacy.composite.result import CompositeLossOfLoad
from reliabnb.adequacy.estimate import Estimate
from reliabnb.display.formatting import without_last_digits
from reliabnb.errors import InputError


def composite_loss_of_load(
    units: TableSource,
    lines: TableSource,
    buses: TableSource,
    load_mw: HourlyMW | None = None,
    *,
    max_order: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    shed_order: Sequence[Hashable] | None = None,
    target_relative_error: float | None = None,
    executor: Executor | None = None,
    progress: Progress = False,
) -> CompositeLossOfLoad:
    """The risk that load is shed, for want of generation or of lines to carry it.

    Parameters
    ----------
    units : table
        The generating units, as for `copt`, with `bus`. The frequency needs `repair_hours`.
    lines : table
        `from_bus`, `to_bus`, `reactance_pu`, `rating_mw`, `failures_per_year` and `repair_hours`.
    buses : table
        `bus` and `peak_load_mw`, and optionally `cost_per_kwh`.
    load_mw : array, Series, table or float, optional
        The whole system's load in each hour, in MW, which the buses share as they do the peak. By
        default the peak is held for 8,760 hours, which gives annualized indices.
    max_order : int, optional
        Enumerate only the states with at most this many components out.
    samples : int, optional
        Sample this many states instead. With neither, up to 500,000 states are all enumerated,
        and a larger system gets 200,000 samples.
    seed : int, optional
        The same seed gives the same samples. By default a fresh one is drawn and reported.
    shed_order : sequence of buses, optional
        Which to shed first where there is a choice. By default the cheapest `cost_per_kwh` goes
        first, or else the first in the table.
    target_relative_error : float, optional
        Stop sampling once the standard errors of LOLP and EDNS are both within this fraction of
        their values, and 30 samples have shed load.
    executor : concurrent.futures.Executor, optional
        Shares out the samples. The result does not depend on it.
    progress : bool or function
        True for a bar, or a function of (done, total).

    Returns
    -------
    CompositeLossOfLoad
        The indices of the system and of each bus, and the states that cost most energy.

    Notes
    -----
    In each state a linear programme finds the least load that a lossless DC power flow must shed.
    LOLP = Σ p over the states that shed, and EDNS = Σ p × MW shed, as in Billinton and Allan.

    Examples
    --------
    A line that never fails carries only 60 of 80 MW, so EDNS = 0.9 × 20 + 0.1 × 80:

    >>> units = {"bus": [1], "capacity_mw": [100], "forced_outage_rate": [0.1]}
    >>> lines = {"from_bus": [1], "to_bus": [2], "reactance_pu": [0.1], "rating_mw": [60],
    ...          "failures_per_year": [0], "repair_hours": [10]}
    >>> buses = {"bus": [1, 2], "peak_load_mw": [0, 80]}
    >>> round(rn.composite_loss_of_load(units, lines, buses).edns_mw, 6)
    26.0
    """
    grid = Grid(units, lines, buses, shed_order)
    if max_order is not None and samples is not None:
        raise InputError("Give max_order to enumerate states or samples to sample them, not both.")
    job, hours, notes = _load_levels(grid, load_mw)

    found: Enumerated | Sampled
    everything = math.prod(int(np.count_nonzero(e.probability)) for e in grid.elements)
    if samples is None and (max_order is not None or everything <= MAX_STATES):
        found = Enumerated(job, max_order, progress)
        notes += found.notes
        notes += _unused(seed=seed, target_relative_error=target_relative_error, executor=executor)
    else:
        found = Sampled(job, samples, seed, target_relative_error, executor, progress)
        notes += found.notes

    frequency = None
    if job.timed:
        frequency = found.lolf_per_year()
    else:
        notes.append(
            "The frequency is left out: it needs the units' repair_hours and a constant load."
        )
    return CompositeLossOfLoad(
        hours=hours,
        states=found.states,
        lolp=found.time_lost(SYSTEM),
        lole_hours=found.time_lost(SYSTEM, hours),
        edns_mw=found.load_lost(SYSTEM),
        eens_mwh=found.load_lost(SYSTEM, hours),
        lolf_per_year=frequency,
        probability_left_out=found.left_out,
        shed_order=tuple(grid.buses[bus] for bus in grid.shed_order),
        buses=_bus_table(grid, found, hours),
        contingencies=_contingency_table(grid, found.worst, hours),
        notes=tuple(notes),
    )


def _load_levels(grid: Grid, load_mw: HourlyMW | None) -> tuple[Sampler, float, list[str]]:
    """The grid with its distinct levels of load, the hours that they stand for, and any notes."""
    peak = grid.peak_mw.sum()
    if load_mw is None:
        load, hours = hourly([peak]), HOURS_PER_YEAR
        notes = ["Annualized: the peak load is held for 8,760 hours."]
    else:
        load = hourly(load_mw)
        hours, notes = len(load), [f"Over {len(load):,} hours of load."]
    if load.mw.any() and not peak:
        raise InputError("Every peak_load_mw is zero, so load_mw cannot be shared among the buses.")
    notes += [*grid.notes, *load.notes]
    if load.renewable_mw.any():
        notes.append("The load table's renewable output is not used, since it has no bus.")
    scales, counts = np.unique(load.mw / (peak or 1), return_counts=True)
    return Sampler(grid, scales, counts / len(load)), hours, notes


def _unused(**sampling: object) -> list[str]:
    given = [name for name, value in sampling.items() if value is not None]
    if not given:
        return []
    return [f"Nothing was sampled, so there was no use for {' or '.join(given)}."]


def _bus_table(grid: Grid, found: Enumerated | Sampled, hours: float) -> pd.DataFrame:
    if not grid.shed_order:
        return pd.DataFrame(columns=["bus"]).set_index("bus")
    rows = []
    for bus in sorted(grid.shed_order):
        column = grid.shed_order.index(bus)
        lolp, energy = found.time_lost(column), found.load_lost(column, hours)
        row = {
            "bus": grid.buses[bus],
            "peak_load_mw": grid.peak_mw[bus],
            "lolp": float(lolp),
            "lole_hours": float(found.time_lost(column, hours)),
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
    return pd.DataFrame(rows).set_index("bus")


def _contingency_table(grid: Grid, worst: Worst, hours: float) -> pd.DataFrame:
    chances = grid.probability(np.array(list(worst), int).reshape(-1, len(grid.elements)))
    rows = [
        (grid.describe(state), p, mw, p * mw * hours)
        for (state, mw), p in zip(worst.items(), chances, strict=True)
    ]
    rows.sort(key=_costliest_first)
    return pd.DataFrame(rows[:KEPT], columns=["out", "probability", "mean_shed_mw", "eens_mwh"])


def _costliest_first(row: tuple[str, float, float, float]) -> tuple[float, str]:
    """States whose energies differ only by rounding go in order of name."""
    out, _, _, eens_mwh = row
    return -without_last_digits(eens_mwh), out
