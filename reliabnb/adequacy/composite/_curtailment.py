"""The least load that must be shed, by DC power flow, for many states and load levels at once.

The linear programme serves as much load as it can:

    at each bus:    generation - served = flow out        0 <= generation <= available
    on each line:   flow = (angle difference) / x         0 <= served <= load,  |flow| <= rating

No angle is fixed, so an island needs no special care: it simply has to balance. Between states
with the same lines in service only bounds differ, so an optimal basis stays optimal wherever it
stays feasible. Each basis that HiGHS finds is therefore tried on hundreds of other states, and
down the load curve, by one matrix product; HiGHS sees only what no basis so far has covered.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliabnb._common.arrays import distinct_columns
from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy.composite._grid import Grid

_SHED_MW = 1e-6  # less than this is rounding, not curtailment
_FEASIBLE_MW = 1e-7
_PREFERENCE = 1e-6  # the worth of a step in the shedding order: enough only to break ties
_WINDOW = 512

Flags = NDArray[np.bool_]

SYSTEM = -1  # the column of an `Outcome` that is for all buses together

# A quantity that is linear in the state is held as its multiples of: each plant's available MW,
# the load scale, and 1.
_PER_PLANT_MW, _PER_SCALE, _CONSTANT = slice(-2), -2, -1


class Outcome(NamedTuple):
    """By state, then by bus in shedding order, with the whole system in column `SYSTEM`."""

    share_of_time: Floats
    mean_mw: Floats


class Dispatcher:
    """`scales` are the load levels as fractions of the peak, ascending; `weights` their shares of time."""

    def __init__(self, grid: Grid, scales: Floats, weights: Floats) -> None:
        self.grid, self.scales, self.weights = grid, scales, weights
        # Running sums, so that the sum over any range of load levels is one subtraction.
        self.time_below = np.concatenate([[0], weights.cumsum()])
        self.scaled_time_below = np.concatenate([[0], (weights * scales).cumsum()])
        self.plants = sorted(set(grid.unit_buses))
        self.load = grid.peak_mw[grid.shed_order]
        plants, loads = len(self.plants), len(self.load)
        lines, buses = len(grid.corridors), len(grid.buses)
        # Columns: generation, served load, flow on one line of each corridor, angles, row slacks.
        self.served = np.arange(plants, plants + loads)
        self.flows = np.arange(lines) + plants + loads
        self.columns = plants + loads + lines + buses
        self.matrix = np.hstack([np.zeros((buses + lines, self.columns)), -np.eye(buses + lines)])
        self.matrix[self.plants, np.arange(plants)] = 1
        self.matrix[grid.shed_order, self.served] = -1
        for i, (start, end, susceptance, _) in enumerate(grid.corridors):
            angles = self.columns - buses + np.array([start, end])
            self.matrix[[start, end, buses + i], self.flows[i]] = -1, 1, 1
            self.matrix[buses + i, angles] = -susceptance, susceptance
        self.in_service = np.ones(lines)
        self.limit = np.zeros(self.matrix.shape[1])  # of the variables that are bounded either way
        self.limit[self.columns - buses : self.columns] = np.inf
        self.upper = np.zeros((len(self.limit), plants + 2))  # each upper bound, as multiples
        self.upper[np.arange(plants), np.arange(plants)] = 1
        self.upper[self.served, _PER_SCALE] = self.load
        self._start_solver()

    def _start_solver(self) -> None:
        import highspy

        loads = len(self.load)
        self.highs: Any = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("solver", "simplex"),
            ("dual_feasibility_tolerance", 1e-9),
            ("primal_feasibility_tolerance", 1e-9),
        ):
            self.highs.setOptionValue(option, value)
        self.highs.addVars(self.columns, -self.limit[: self.columns], self.limit[: self.columns])
        self.highs.changeColsCost(loads, self.served, -1 - _PREFERENCE * np.arange(loads))
        for row in self.matrix[:, : self.columns]:
            used = np.flatnonzero(row)
            self.highs.addRow(0, 0, len(used), used, row[used])
        self._optimal = highspy.HighsModelStatus.kOptimal

    def __call__(self, states: Ints) -> Outcome:
        """States with the same lines in service and the same MW at each plant are solved once."""
        plants, lines = len(self.plants), len(self.flows)
        if not len(self.load):
            return Outcome(*np.zeros((2, len(states), 1)))
        inputs = np.zeros((lines + plants, len(states)))
        places = [*(lines + self.plants.index(bus) for bus in self.grid.unit_buses), *range(lines)]
        for element, place, column in zip(self.grid.elements, places, states.T, strict=True):
            inputs[place] += element.effect[column]
        inputs, inverse = distinct_columns(inputs)
        order = np.lexsort(inputs[::-1])  # so that equal networks lie together
        inputs, inverse = inputs.T[order], np.argsort(order)[inverse]
        result = Outcome(*np.zeros((2, len(inputs), len(self.load) + 1)))
        breaks = np.flatnonzero((inputs[1:, :lines] != inputs[:-1, :lines]).any(axis=1)) + 1
        for rows in np.split(np.arange(len(inputs)), breaks):
            self._switch(inputs[rows[0], :lines])
            self._solve(inputs[:, lines:], rows, result)
        return Outcome(result.share_of_time[inverse], result.mean_mw[inverse])

    def _switch(self, in_service: Floats) -> None:
        """Set how many lines of each corridor are in. With none, its flow law is dropped."""
        for i in np.flatnonzero((in_service != self.in_service) | (self.limit[self.flows] == 0)):
            start, end, _, rating = self.grid.corridors[i]
            row, flow, count = len(self.grid.buses) + i, self.flows[i], in_service[i]
            slack = self.columns + row
            if count:
                self.limit[flow], self.limit[slack] = rating, 0
            else:
                self.limit[flow], self.limit[slack] = 0, np.inf
            self.highs.changeColBounds(flow, -self.limit[flow], self.limit[flow])
            self.highs.changeRowBounds(row, -self.limit[slack], self.limit[slack])
            for bus, sign in ((start, -1), (end, 1)):
                if self.matrix[bus, flow] != sign * max(count, 1):
                    self.matrix[bus, flow] = sign * max(count, 1)
                    self.highs.changeCoeff(bus, flow, self.matrix[bus, flow])
        self.in_service = in_service
        self.upper[:, _CONSTANT] = np.where(np.isfinite(self.limit), self.limit, 0)

    def _solve(self, available: Floats, rows: Ints, result: Outcome) -> None:
        """Work every state down the load levels until it sheds nothing.

        This equals solving the programme for each state at each level, and summing by `weights`.
        """
        top = np.full(len(rows), len(self.scales) - 1)  # each state's highest level still to do
        while len(rows):
            here, level = rows[:_WINDOW], top[:_WINDOW]
            margins, shed = self._basis(available[here[0]], self.scales[level[0]])
            fits, low = self._reach(margins, available[here], level)
            still_sheds = self._add(result, here[fits], available, shed, low, level[fits])
            level[fits] = np.where(still_sheds, low - 1, -1)
            rows, top = rows[top >= 0], top[top >= 0]

    def _reach(self, margins: Floats, available: Floats, level: Ints) -> tuple[Flags, Ints]:
        """Which states a basis is feasible for, and the lowest level to which it stays so in each."""
        slope = margins[:, _PER_SCALE, None]
        spare = (
            margins[:, _PER_PLANT_MW] @ available.T
            + margins[:, _CONSTANT, None]
            + slope * self.scales[level]
        )
        fits = spare.min(axis=0, initial=0) >= -_FEASIBLE_MW
        fits[0] = True  # the state that it was found for
        rising = margins[:, _PER_SCALE] > 1e-9
        room = ((spare[rising][:, fits] + _FEASIBLE_MW) / slope[rising]).min(axis=0, initial=np.inf)
        high = level[fits]
        return fits, np.minimum(np.searchsorted(self.scales, self.scales[high] - room), high)

    def _add(
        self, result: Outcome, rows: Ints, available: Floats, shed: Floats, low: Ints, high: Ints
    ) -> Flags:
        """Add what is shed at the levels from `low` to `high`. Return which states shed at `low`."""
        base = available[rows] @ shed[:, _PER_PLANT_MW].T + shed[:, _CONSTANT]
        slope = shed[:, _PER_SCALE]  # MW shed = base + slope × scale
        at_low = base + slope * self.scales[low, None] > _SHED_MW
        at_high = base + slope * self.scales[high, None] > _SHED_MW
        time = (self.time_below[high + 1] - self.time_below[low])[:, None]
        scaled_time = (self.scaled_time_below[high + 1] - self.scaled_time_below[low])[:, None]
        # Shedding is linear and never negative here, so it can vanish only at an end.
        idle = np.where(at_low, 0, self.weights[low, None])
        idle += np.where(at_high, 0, self.weights[high, None])
        sheds = at_low | at_high
        result.share_of_time[rows] += np.where(sheds, time - idle, 0)
        result.mean_mw[rows] += np.where(sheds, base * time + slope * scaled_time, 0)
        return at_low[:, SYSTEM]

    def _basis(self, available: Floats, scale: float) -> tuple[Floats, Floats]:
        """Solve one state. Return, as multiples, the margins that must stay non-negative for its
        basis to hold, and the MW shed."""
        bounds = np.concatenate([available, scale * self.load])
        self.highs.changeColsBounds(
            len(bounds), np.arange(len(bounds)), np.zeros(len(bounds)), bounds
        )
        self.highs.run()
        if self.highs.getModelStatus() != self._optimal:
            self.highs.clearSolver()
            self.highs.run()
            if self.highs.getModelStatus() != self._optimal:
                raise RuntimeError(f"HiGHS could not solve a state: {self.highs.getModelStatus()}.")
        solution, basic = self.highs.getSolution(), self.highs.getBasicVariables()[1]
        # HiGHS numbers the slack of row r as -(r + 1).
        basic = np.where(basic < 0, self.columns - 1 - basic, basic)
        at_upper = np.zeros(len(self.limit), bool)
        at_upper[: self.columns] = (np.array(solution.col_value) > 0) | (
            np.array(solution.col_dual) < -1e-9
        )
        lower = np.zeros_like(self.upper)
        lower[:, _CONSTANT] = -self.upper[:, _CONSTANT]
        value = np.where(at_upper[:, None], self.upper, lower)
        value[basic] = 0
        value[basic] = np.linalg.solve(self.matrix[:, basic], -self.matrix @ value)
        bounded = basic[np.isfinite(self.limit[basic])]
        shed = (self.upper - value)[self.served]
        margins = np.vstack([(value - lower)[bounded], (self.upper - value)[bounded]])
        return margins, np.vstack([shed, shed.sum(axis=0)])
