"""The capacity outage probability table: how likely each amount of generation is to be out.

Units are added one at a time. With a new unit of capacity C and forced outage rate U,

    P(X out) = (1 - U) P'(X out) + U P'(X - C out),

where P' is the table without it; a derated state adds a term. Identical units come out binomial.
Capacities are never rounded unless `step_mw` asks for it.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb._common.notes import doubts
from reliabnb.adequacy._units import Model, Unit, fleet, units_table
from reliabnb.errors import TooLargeError

TOLERANCE_MW = 1e-9
MAX_LEVELS = 2_000_000


@dataclass(frozen=True)
class Capacity:
    """The distribution of available capacity, from the least up."""

    available_mw: Floats
    probability: Floats
    net_entries_per_hour: Floats | None  # summed up to a level, how often capacity falls that low

    @cached_property
    def _at_most(self) -> Floats:
        return np.minimum(np.concatenate([[0], self.probability.cumsum()]), 1)

    def levels_below(self, load_mw: Floats) -> Any:
        return np.searchsorted(self.available_mw, load_mw - TOLERANCE_MW)

    def risk(self, load_mw: Floats) -> tuple[Floats, Floats]:
        """P(capacity < load) and the expected shortfall, which is the area under that curve."""
        below = self.levels_below(load_mw)
        lolp, last = self._at_most[below], np.maximum(below - 1, 0)
        return lolp, self._area[last] + lolp * np.maximum(load_mw - self.available_mw[last], 0)

    @cached_property
    def _area(self) -> Floats:
        return np.concatenate([[0], (self._at_most[1:-1] * np.diff(self.available_mw)).cumsum()])

    def falls_below_per_hour(self, load_mw: Floats) -> Floats:
        assert self.net_entries_per_hour is not None
        running = np.concatenate([[0], self.net_entries_per_hour.cumsum()[:-1], [0]])
        return np.maximum(running, 0)[self.levels_below(load_mw)]


def capacity_of(
    units: Iterable[Unit], step_mw: float | None = None, *, timed: bool = False
) -> Capacity:
    kinds = Counter(unit.model for unit in units)
    if step_mw is not None:
        step_mw = checks.positive(step_mw, "step_mw")
    states = [(_states(model, timed, step_mw), count) for model, count in kinds.items()]
    states.sort(key=lambda kind: kind[0][0].max())  # small units first keep the table short
    top = sum(levels.max() * count for (levels, _), count in states)
    grid = _common_step({mw for (levels, _), _ in states for mw in levels.tolist()})
    combinations = math.prod(
        math.comb(count + len(levels) - 1, count) for (levels, _), count in states
    )
    if grid and top / grid < min(MAX_LEVELS, 20 * combinations):
        levels, table = _on_grid(states, grid, timed)
    else:
        levels, table = _off_grid(states, top, timed)
    possible = table[0] > 0
    return Capacity(levels[possible], table[0, possible], table[1, possible] if timed else None)


def _states(model: Model, timed: bool, step_mw: float | None) -> tuple[Floats, Floats]:
    """A unit's capacities, and rows of their probabilities and (if timed) net entry rates."""
    levels, weights = np.array(model.available_mw), np.array([model.probability])
    if timed:
        flows = weights[0, 1:] / model.repair_hours * (model.probability[0] > 0)
        weights = np.array([weights[0], [-flows.sum(), *flows]])
    if step_mw:  # each state is shared between the steps on either side, which keeps the mean
        below = np.floor(levels / step_mw + 1e-9)
        share = np.where(levels / step_mw - below > 1e-9, levels / step_mw - below, 0)
        levels = np.concatenate([below, below + 1]) * step_mw
        weights = np.hstack([weights * (1 - share), weights * share])
    return levels[weights[0] > 0], weights[:, weights[0] > 0]


def _common_step(capacities: set[float]) -> Fraction | None:
    """The largest step of which every capacity is a multiple, if there is a plain one."""
    if all(mw.is_integer() for mw in capacities):
        return Fraction(math.gcd(*map(int, capacities)) or 1)
    fractions = [Fraction(mw).limit_denominator(1_000_000) for mw in capacities]
    if any(abs(float(f) - mw) > 1e-15 * mw for f, mw in zip(fractions, capacities, strict=True)):
        return None
    scale = math.lcm(*(f.denominator for f in fractions))
    return (
        Fraction(math.gcd(*(int(f * scale) for f in fractions)) or 1, scale)
        if scale < 1e12
        else None
    )


def _times(table: Floats, weight: Floats, out: Floats | None = None) -> Floats:
    """The table with one more unit in a given state. Entry rates follow the product rule."""
    entering = table[0] * weight[1] if len(weight) == 2 else None
    part = np.multiply(table, weight[0], out=out)
    if entering is not None:
        part[1] += entering
    return part


def _on_grid(states: list[Any], grid: Fraction, timed: bool) -> tuple[Floats, Floats]:
    table, lowest = np.eye(1 + timed, 1), 0
    for (levels, weights), count in states:
        steps = np.rint(levels / float(grid)).astype(int)
        (least, in_place), *others = sorted(
            zip(steps.tolist(), weights.T, strict=True), key=lambda s: s[0]
        )
        size, reach = table.shape[1], int(steps.max()) - least
        grown = np.zeros((len(table), size + count * reach))
        grown[:, :size] = table
        for _ in range(count):
            old = grown[:, :size]
            parts = [(step - least, _times(old, weight)) for step, weight in others]
            _times(old, in_place, out=old)
            for shift, part in parts:
                grown[:, shift : shift + size] += part
            size, lowest = size + reach, lowest + least
            if grown[0, 0] < 1e-300:  # nothing is left to keep down here, and arithmetic crawls
                gone = int(np.argmax(grown[0, :size] > 1e-280))
                grown, size, lowest = grown[:, gone:], size - gone, lowest + gone
        table = grown
    return np.arange(
        lowest, lowest + table.shape[1], dtype=float
    ) * grid.numerator / grid.denominator, table


def _off_grid(states: list[Any], top: float, timed: bool) -> tuple[Floats, Floats]:
    totals, table, work = np.zeros(1), np.eye(1 + timed, 1), 0
    for (levels, weights), count in states:
        for _ in range(count):
            totals = (levels[:, None] + totals).ravel()
            order = np.argsort(totals, kind="stable")
            totals = totals[order]
            firsts = np.flatnonzero(np.diff(totals, prepend=-1) > TOLERANCE_MW / 10)
            work += len(totals)
            # Once the work is long, judge early by the rows to a MW so far.
            expected = len(firsts) * (top / totals[-1] if work > 10 * MAX_LEVELS else 1)
            if expected > MAX_LEVELS:
                step = 10.0 ** math.ceil(math.log10(top / 100_000))
                raise TooLargeError(
                    f"The exact outage table would pass {MAX_LEVELS:,} rows. Round the "
                    f"capacities to a step, for example step_mw={step:g}."
                )
            table = np.hstack([_times(table, weight) for weight in weights.T])
            totals, table = totals[firsts], np.add.reduceat(table[:, order], firsts, axis=1)
    return totals, table


def copt(units: Any, *, step_mw: float | None = None, frequency: bool = False) -> pd.DataFrame:
    """The table, from nothing out to most out. `cumulative_probability` is of this much or more.

    `units` has `capacity_mw` and `forced_outage_rate`; it may add `count`, and `derated_mw` (the
    capacity left) with `derated_probability`. `frequency=True` needs `repair_hours`, and adds how
    often this much or more is out.
    """
    table = units_table(units)
    members = fleet(table, timed="frequency=True" if frequency else "")
    capacity = capacity_of(members, step_mw, timed=frequency)
    installed = math.fsum(unit.model.available_mw[0] for unit in members)
    columns = {
        "outage_mw": np.round(installed - capacity.available_mw, 9) + 0.0,
        "available_mw": np.round(capacity.available_mw, 9),
        "probability": capacity.probability,
        "cumulative_probability": capacity._at_most[1:],
    }
    if frequency:
        entries = capacity.falls_below_per_hour(capacity.available_mw + 2 * TOLERANCE_MW)
        columns["cumulative_frequency_per_year"] = entries * HOURS_PER_YEAR
    result = pd.DataFrame({name: values[::-1] for name, values in columns.items()})
    result.attrs["notes"] = list(doubts(table))
    return result
