"""A system that moves between named states at constant rates.

With Q the matrix of rates (each diagonal entry is minus the rest of its row), the row of state
probabilities obeys dp/dt = pQ. The steady state solves pQ = 0. A state is entered as often as it is
left, so its frequency is its probability times its rate of leaving, and its mean duration is one
over that rate.
"""

import bisect
import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb.display.formatting import latex_number, latex_text
from reliabnb.display.tables import Shown, show
from reliabnb.display.working import Working, step, sum_of
from reliabnb.errors import InputError, TooLargeError
from reliabnb.indices.rates import rate_interval
from reliabnb.markov import _solve

MAX_SIMULATED_VISITS = 5_000_000

Transition = tuple[Any, Any]


class MarkovChain:
    """`rates` maps (from state, to state) to a rate per hour. States keep their first-seen order."""

    notes: tuple[str, ...] = ()  # on the log that it was fitted to

    def __init__(self, rates: Mapping[Transition, float]) -> None:
        from scipy import sparse

        if not isinstance(rates, Mapping) or not rates:
            raise InputError("A chain needs rates per hour, such as {('up', 'down'): 0.001, ...}.")
        self._rates = {}
        for pair, rate in rates.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"The transition {pair!r} must be a pair of two different states.")
            self._rates[pair] = checks.non_negative(
                rate, f"The rate from {pair[0]!r} to {pair[1]!r}"
            )
        self.states = tuple(dict.fromkeys(state for pair in rates for state in pair))
        self._number = {state: i for i, state in enumerate(self.states)}
        rows, columns = zip(
            *([self._number[state] for state in pair] for pair in rates), strict=True
        )
        size = len(self.states)
        self._matrix = sparse.csr_matrix(
            (list(self._rates.values()), (rows, columns)), (size, size)
        )
        self._matrix.eliminate_zeros()
        self._leaving = np.asarray(self._matrix.sum(axis=1)).ravel()
        self._index = pd.Index(self.states, name="state", tupleize_cols=False)
        self._evidence: tuple[Mapping[Transition, int], Mapping[Any, float]] | None = None

    @classmethod
    def fit(cls, counts: Mapping[Transition, int], hours: Mapping[Any, float]) -> "MarkovChain":
        """Each rate as the transitions counted, over the hours spent in the state they left."""
        rates = {}
        for pair, count in counts.items():
            state = checks.one_of(pair[0], "A state that needs its hours", hours)
            spent = checks.non_negative(hours[state], f"The hours in {state!r}")
            if checks.whole(count, f"The count of {pair!r}") and not spent:
                raise InputError(f"State {state!r} was left {count} times but has no hours in it.")
            rates[pair] = count / spent if count else 0.0
        chain = cls(rates)
        chain._evidence = dict(counts), dict(hours)
        return chain

    @property
    def rates(self) -> dict[Transition, float]:
        """The rates per hour, as given."""
        return dict(self._rates)

    def transitions(self, confidence: float = 0.9) -> pd.DataFrame:
        """The rates as a table; a fitted chain adds its counts and a confidence interval."""
        rows = []
        for pair, rate in self._rates.items():
            row = {"from": pair[0], "to": pair[1], "rate_per_hour": rate}
            if self._evidence:
                count, hours = self._evidence[0][pair], self._evidence[1][pair[0]]
                low, high = rate_interval(count, hours, confidence) if hours else (0.0, math.inf)
                row |= {"count": count, "hours": hours, "low_per_hour": low, "high_per_hour": high}
            rows.append(row)
        table = pd.DataFrame(rows)
        table.attrs["notes"] = list(self.notes)
        return table

    def generator(self) -> pd.DataFrame:
        """The matrix Q of rates per hour, from each row's state to each column's."""
        if len(self.states) > 4096:
            raise TooLargeError(
                "Past 4,096 states the full matrix is too large; use transitions()."
            )
        matrix = self._matrix.toarray() - np.diag(self._leaving)
        return pd.DataFrame(matrix, self._index.rename("from"), self._index.rename("to"))

    def steady_state(self) -> pd.Series:
        """The long-run probability of each state."""
        return pd.Series(self._steady, self._index, name="probability", copy=True)

    def transient(self, hours: ArrayLike, start: Any = None) -> pd.Series | pd.DataFrame:
        """State probabilities after `hours`: a Series for one time, a row each for several.

        `start` is a state (by default the first), or a mapping of states to probabilities.
        """
        times = checks.numbers(hours, "hours")
        rows = _solve.evolve(self._matrix, self._distribution(start), times.ravel())
        if times.ndim == 0:
            return pd.Series(rows[0], self._index, name="probability")
        return pd.DataFrame(rows, pd.Index(times.ravel(), name="hours"), self._index)

    def frequency_duration(self, groups: Mapping[Any, Iterable[Any]] | None = None) -> pd.DataFrame:
        """Probability, visits a year and mean stay, for each state or each named group of states."""
        probability, flow, index = self._steady, self._steady * self._leaving, self._index
        with np.errstate(divide="ignore", invalid="ignore"):
            stay = 1 / self._leaving
            if groups is not None:
                masks = [self._mask(states) for states in groups.values()]
                probability = np.array([self._steady[m].sum() for m in masks])
                flow = np.array([self._steady[m] @ (self._matrix @ ~m)[m] for m in masks])
                stay, index = probability / flow, pd.Index(list(groups), name="group")
        columns = {"probability": probability, "frequency_per_year": flow * HOURS_PER_YEAR}
        return pd.DataFrame(columns | {"mean_duration_hours": stay}, index)

    def mttf_hours(self, start: Hashable, failed: Iterable[Any]) -> float:
        """The mean time from `start` to the first failed state; infinite if it may never come.

        All failed states are merged into one that leads back to the start after an hour on
        average. The steady state of that cycle gives the answer, again with no subtraction.
        """
        from scipy import sparse
        from scipy.sparse import csgraph

        first, down = self._position(start), self._mask(failed)
        if not down.any():
            raise InputError("Name at least one failed state.")
        if down[first]:
            return 0.0
        surviving = sparse.diags(1.0 * ~down) @ self._matrix @ sparse.diags(1.0 * ~down)
        surviving.eliminate_zeros()
        seen = csgraph.breadth_first_order(surviving, first, return_predecessors=False)
        failing = (self._matrix @ down)[seen, None]
        restart = sparse.csr_matrix(np.eye(1, len(seen)))
        cycle = sparse.bmat(
            [[surviving[seen][:, seen], sparse.csr_matrix(failing)], [restart, None]], "csr"
        )
        if csgraph.connected_components(cycle, connection="strong")[0] > 1:
            return math.inf
        weights = _solve.stationary(cycle)
        return checks.ratio(float(weights[:-1].sum()), float(weights[-1]))

    def simulate(self, hours: float, start: Any = None, *, seed: int | None = None) -> pd.DataFrame:
        """One random history: a row for each visit, the last one cut off at `hours`."""
        horizon, rng = checks.positive(hours, "hours"), np.random.default_rng(checks.seed(seed))
        state = int(rng.choice(len(self.states), p=self._distribution(start)))
        visited: list[int] = []
        times = [0.0]
        exits: dict[int, tuple[list[int], list[float]]] = {}
        while times[-1] < horizon:
            if len(visited) == MAX_SIMULATED_VISITS:
                raise TooLargeError(
                    f"The history passed {len(visited):,} visits; give fewer hours."
                )
            visited.append(state)
            if state not in exits:
                row = self._matrix[state]
                exits[state] = row.indices.tolist(), row.data.cumsum().tolist()
            targets, running = exits[state]
            times.append(
                min(horizon, times[-1] + rng.exponential() / running[-1]) if targets else horizon
            )
            if targets:
                state = targets[bisect.bisect_left(running, rng.random() * running[-1])]
        columns = {"state": self._index[visited], "start_hours": times[:-1]}
        return pd.DataFrame(columns | {"duration_hours": np.diff(times)})

    def working(self) -> Working:
        """The balance of flow in and flow out, for up to eight states."""
        steps = []
        inflows = self._matrix.tocsc()
        for i, state in enumerate(self.states[:8]):
            column, symbol = inflows[:, i], f"P({latex_text(state)})"
            terms = [
                rf"{latex_number(self._steady[j], 4)} \times {latex_number(rate, 4)}"
                for j, rate in zip(column.indices, column.data, strict=True)
            ]
            numbers = rf"\frac{{{sum_of(terms, 3)}}}{{{latex_number(self._leaving[i], 4)}}}"
            formula = r"\frac{\text{flow in}}{\text{rate out}}"
            steps.append(
                step(
                    symbol, *((formula, numbers) if self._leaving[i] else ("", "")), self._steady[i]
                )
            )
        return Working(tuple(steps))

    def __repr__(self) -> str:
        return self._shown().text

    def _repr_html_(self) -> str:
        return self._shown().html

    def _shown(self) -> Shown:
        return show(
            self.transitions(), caption=f"Markov chain of {len(self.states):,} states", max_rows=20
        )

    @cached_property
    def _steady(self) -> Floats:
        from scipy.sparse import csgraph

        count, group = csgraph.connected_components(self._matrix, connection="strong")
        rows, columns = self._matrix.nonzero()
        closed = np.setdiff1d(np.arange(count), group[rows[group[rows] != group[columns]]])
        if len(closed) > 1:
            traps = ["{" + checks.listing(self._index[group == g], 3) + "}" for g in closed[:4]]
            raise InputError(
                f"This chain has no unique steady state: it can be trapped in {' or in '.join(traps)}. "
                "Add the missing transitions, or use transient() from a given start."
            )
        kept = np.flatnonzero(group == closed[0])
        probability = np.zeros(len(self.states))
        probability[kept] = _solve.stationary(self._matrix[kept][:, kept])
        return probability

    def _position(self, state: Any) -> int:
        if not isinstance(state, Hashable) or state not in self._number:
            checks.one_of(state, "The state", self.states)
        return self._number[state]

    def _mask(self, states: Any) -> Any:
        single = isinstance(states, str) or not isinstance(states, Iterable)
        single = single or (isinstance(states, tuple) and states in self._number)
        mask = np.zeros(len(self.states), bool)
        mask[[self._position(state) for state in ([states] if single else states)]] = True
        return mask

    def _distribution(self, start: Any) -> Floats:
        if not isinstance(start, Mapping | pd.Series):
            start = {self.states[0] if start is None else self.states[self._position(start)]: 1}
        row = np.zeros(len(self.states))
        for state, chance in start.items():
            row[self._position(state)] = checks.probability(
                chance, f"The start probability of {state!r}"
            )
        if not math.isclose(row.sum(), 1):
            raise InputError(
                f"The start probabilities add up to {row.sum():g}; they must add up to 1."
            )
        return row / row.sum()
