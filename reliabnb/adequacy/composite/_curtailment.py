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

from reliabnb._common.arrays import distinct_columns
from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy.composite._grid import Grid

_SHED_MW = 1e-6  # less than this is rounding, not curtailment
_FEASIBLE_MW = 1e-7
_PREFERENCE = 1e-6  # the worth of a step in the shedding order: enough only to break ties
_WINDOW = 512


class Outcome(NamedTuple):
    """By state, then by bus in shedding order, with the whole system in the last column."""

    share_of_time: Floats
    mean_mw: Floats


class Dispatcher:
    """`scales` are the load levels as fractions of the peak, ascending; `weights` their shares of time."""

    def __init__(self, grid: Grid, scales: Floats, weights: Floats) -> None:
        import highspy

        self.grid, self.scales, self.weights = grid, scales, weights
        self.running = np.pad([weights.cumsum(), (weights * scales).cumsum()], ((0, 0), (1, 0)))
        self.plants = sorted(set(grid.unit_buses))
        self.load = grid.peak_mw[grid.shed_order]
        plants, loads, lines, buses = (
            len(self.plants),
            len(self.load),
            len(grid.corridors),
            len(grid.buses),
        )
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
        # Upper bounds as multiples of (each plant's available MW, load scale, 1).
        self.upper = np.zeros((len(self.limit), plants + 2))
        self.upper[np.arange(plants), np.arange(plants)] = 1
        self.upper[self.served, plants] = self.load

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
        plants, lines = len(self.plants), len(self.flows)
        inputs = np.zeros((lines + plants, len(states)))
        places = [*(lines + self.plants.index(bus) for bus in self.grid.unit_buses), *range(lines)]
        for element, place, column in zip(self.grid.elements, places, states.T, strict=True):
            inputs[place] += element.effect[column]
        inputs, inverse = distinct_columns(inputs)
        order = np.lexsort(inputs[::-1])  # so that equal networks lie together
        inputs, inverse = inputs.T[order], np.argsort(order)[inverse]
        result = Outcome(*np.zeros((2, len(inputs), len(self.load) + 1)))
        breaks = np.flatnonzero((inputs[1:, :lines] != inputs[:-1, :lines]).any(axis=1)) + 1
        for rows in np.split(np.arange(len(inputs)), breaks) if len(self.load) else ():
            self._switch(inputs[rows[0], :lines])
            self._solve(inputs[:, lines:], rows, result)
        return Outcome(result.share_of_time[inverse], result.mean_mw[inverse])

    def _switch(self, in_service: Floats) -> None:
        """Set how many lines of each corridor are in. With none, its flow law is dropped."""
        for i in np.flatnonzero((in_service != self.in_service) | (self.limit[self.flows] == 0)):
            start, end, _, rating = self.grid.corridors[i]
            row, flow, count = len(self.grid.buses) + i, self.flows[i], in_service[i]
            self.limit[[flow, self.columns + row]] = (rating, 0) if count else (0, np.inf)
            self.highs.changeColBounds(flow, -self.limit[flow], self.limit[flow])
            self.highs.changeRowBounds(
                row, -self.limit[self.columns + row], self.limit[self.columns + row]
            )
            for bus, sign in ((start, -1), (end, 1)):
                if self.matrix[bus, flow] != sign * max(count, 1):
                    self.matrix[bus, flow] = sign * max(count, 1)
                    self.highs.changeCoeff(bus, flow, self.matrix[bus, flow])
        self.in_service = in_service
        self.upper[:, -1] = np.where(np.isfinite(self.limit), self.limit, 0)

    def _solve(self, available: Floats, rows: Ints, result: Outcome) -> None:
        """Work every state down the load levels until it sheds nothing."""
        top = np.full(len(rows), len(self.scales) - 1)  # each state's highest level still to do
        while len(rows):
            here, level = rows[:_WINDOW], top[:_WINDOW]
            margins, shed = self._basis(available[here[0]], self.scales[level[0]])
            slope = margins[:, -2:-1]
            spare = (
                margins[:, :-2] @ available[here].T + margins[:, -1:] + slope * self.scales[level]
            )
            fits = (spare >= -_FEASIBLE_MW).all(axis=0)
            fits[0] = True
            rising = slope[:, 0] > 1e-9
            room = ((spare[rising][:, fits] + _FEASIBLE_MW) / slope[rising]).min(
                axis=0, initial=np.inf
            )
            high = level[fits]
            low = np.minimum(np.searchsorted(self.scales, self.scales[high] - room), high)
            base = available[here[fits]] @ shed[:, :-2].T + shed[:, -1]
            at_low, at_high = (
                base + shed[:, -2] * self.scales[k, None] > _SHED_MW for k in (low, high)
            )
            time, scaled = (self.running[:, high + 1] - self.running[:, low])[:, :, None]
            # Shedding is linear and never negative here, so it can vanish only at an end.
            idle = ~at_low * self.weights[low, None] + ~at_high * self.weights[high, None]
            result.share_of_time[here[fits]] += (at_low | at_high) * (time - idle)
            result.mean_mw[here[fits]] += (at_low | at_high) * (base * time + shed[:, -2] * scaled)
            level[fits] = np.where(at_low[:, -1], low - 1, -1)
            rows, top = rows[top >= 0], top[top >= 0]

    def _basis(self, available: Floats, scale: float) -> tuple[Floats, Floats]:
        """Solve one state. Return what must stay non-negative for its basis to hold, and the MW
        shed, both as multiples of (each plant's available MW, load scale, 1)."""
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
        basic = np.where(basic < 0, self.columns - 1 - basic, basic)
        at_upper = np.zeros(len(self.limit), bool)
        at_upper[: self.columns] = (np.array(solution.col_value) > 0) | (
            np.array(solution.col_dual) < -1e-9
        )
        lower = np.zeros_like(self.upper)
        lower[:, -1] = -self.upper[:, -1]
        value = np.where(at_upper[:, None], self.upper, lower)
        value[basic] = 0
        value[basic] = np.linalg.solve(self.matrix[:, basic], -self.matrix @ value)
        bounded = basic[np.isfinite(self.limit[basic])]
        shed = (self.upper - value)[self.served]
        return np.vstack([(value - lower)[bounded], (self.upper - value)[bounded]]), np.vstack(
            [shed, shed.sum(axis=0)]
        )
