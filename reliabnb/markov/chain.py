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
from typing import Any, TypeAlias, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb.display.formatting import latex_number, latex_text
from reliabnb.display.tables import Shown, show
from reliabnb.display.working import Working, step, sum_of
from reliabnb.errors import InputError, TooLargeError
from reliabnb.indices.rates import rate_interval
from reliabnb.markov import _solve

MAX_SIMULATED_VISITS = 5_000_000

Transition = tuple[Any, Any]  # from and to; a state is anything hashable
# A state, or a probability for each state.
Start: TypeAlias = Hashable | Mapping[Any, float] | pd.Series | None


class MarkovChain:
    """A system that moves between named states at constant rates.

    Parameters
    ----------
    rates : mapping
        From each (from state, to state) to its rate per hour. A state is anything hashable.

    Attributes
    ----------
    states : tuple
        The states, in the order first seen.
    notes : tuple of str
        Doubts about the log, for a chain fitted to one.

    Notes
    -----
    With Q the `generator`, the row of state probabilities obeys dp/dt = pQ.

    Examples
    --------
    >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
    >>> chain.states
    ('up', 'down')
    """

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
        rows = [self._number[origin] for origin, _ in rates]
        columns = [self._number[target] for _, target in rates]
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
        """Each rate as the transitions counted, over the hours spent in the state they left.

        Parameters
        ----------
        counts : mapping
            From each (from state, to state) to the number of times that it happened.
        hours : mapping
            From each state to the total hours spent in it.

        Returns
        -------
        MarkovChain
            Its `transitions()` have confidence intervals.

        Examples
        --------
        >>> rn.MarkovChain.fit({("up", "down"): 4, ("down", "up"): 4}, {"up": 800, "down": 40}).rates
        {('up', 'down'): 0.005, ('down', 'up'): 0.1}
        """
        rates = {}
        for pair, count in counts.items():
            state = checks.one_of(pair[0], "A state that needs its hours", hours)
            spent = checks.non_negative(hours[state], f"The hours in {state!r}")
            if checks.whole(count, f"The count of {pair!r}") and not spent:
                raise InputError(f"State {state!r} was left {count} times but has no hours in it.")
            rates[pair] = 0.0
            if count:
                rates[pair] = count / spent
        chain = cls(rates)
        chain._evidence = dict(counts), dict(hours)
        return chain

    @property
    def rates(self) -> dict[Transition, float]:
        """The rates per hour, as given."""
        return dict(self._rates)

    def transitions(self, confidence: float = 0.9) -> pd.DataFrame:
        """The rates as a table; a fitted chain adds its counts and a confidence interval.

        Parameters
        ----------
        confidence : float
            The level of the interval, between 0 and 1.

        Returns
        -------
        DataFrame
            `from`, `to` and `rate_per_hour`; if fitted, also `count`, `hours`, `low_per_hour` and
            `high_per_hour`.

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> chain.transitions()
           from    to  rate_per_hour
        0    up  down           0.01
        1  down    up           0.09
        """
        rows = []
        for pair, rate in self._rates.items():
            origin, target = pair
            row = {"from": origin, "to": target, "rate_per_hour": rate}
            if self._evidence:
                counts, hours_in = self._evidence
                count, hours = counts[pair], hours_in[origin]
                low, high = 0.0, math.inf
                if hours:
                    low, high = rate_interval(count, hours, confidence)
                row |= {"count": count, "hours": hours, "low_per_hour": low, "high_per_hour": high}
            rows.append(row)
        table = pd.DataFrame(rows)
        table.attrs["notes"] = list(self.notes)
        return table

    def generator(self) -> pd.DataFrame:
        """The matrix Q of rates per hour, from each row's state to each column's.

        Returns
        -------
        DataFrame
            Each diagonal entry is minus the rest of its row.

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> chain.generator().loc["up"].tolist()
        [-0.01, 0.01]
        """
        if len(self.states) > 4096:
            raise TooLargeError(
                "Past 4,096 states the full matrix is too large; use transitions()."
            )
        matrix = self._matrix.toarray() - np.diag(self._leaving)
        return pd.DataFrame(matrix, self._index.rename("from"), self._index.rename("to"))

    def steady_state(self) -> pd.Series:
        """The long-run probability of each state.

        Returns
        -------
        Series
            By state, the solution of pQ = 0 that adds up to 1.

        Raises
        ------
        InputError
            If the chain can be trapped in more than one set of states.

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> chain.steady_state().round(6).to_dict()
        {'up': 0.9, 'down': 0.1}
        """
        return pd.Series(self._steady, self._index, name="probability", copy=True)

    @overload
    def transient(self, hours: float, start: Start = None) -> pd.Series: ...
    @overload
    def transient(self, hours: ArrayLike, start: Start = None) -> pd.DataFrame: ...
    def transient(self, hours: ArrayLike, start: Start = None) -> pd.Series | pd.DataFrame:
        """The state probabilities after `hours`.

        Parameters
        ----------
        hours : float or array_like
            The time since the start, in hours.
        start : state or mapping, optional
            A state (by default the first), or a mapping of states to probabilities.

        Returns
        -------
        Series or DataFrame
            A Series by state for one time; a row each for several.

        Notes
        -----
        p(t) = p(0) exp(Qt). With two states, starting up, P(down) = λ (1 - exp(-(λ + μ)t)) / (λ + μ).

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> round(float(chain.transient(10)["down"]), 4)  # 0.1 (1 - 1/e)
        0.0632
        """
        times = checks.numbers(hours, "hours")
        rows = _solve.evolve(self._matrix, self._distribution(start), times.ravel())
        if times.ndim == 0:
            return pd.Series(rows[0], self._index, name="probability")
        return pd.DataFrame(rows, pd.Index(times.ravel(), name="hours"), self._index)

    def frequency_duration(
        self, groups: Mapping[Any, Iterable[Hashable]] | None = None
    ) -> pd.DataFrame:
        """Probability, visits a year and mean stay, for each state or each named group of states.

        Parameters
        ----------
        groups : mapping, optional
            From a name to the states that it covers. Moves inside a group are not visits.

        Returns
        -------
        DataFrame
            `probability`, `frequency_per_year` and `mean_duration_hours`, in the steady state.

        Notes
        -----
        Frequency = probability × rate of leaving, and mean duration = probability / frequency
        (Billinton and Allan).

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> chain.frequency_duration().loc["up"].round(2).tolist()  # 0.9 × 0.01 × 8760 visits
        [0.9, 78.84, 100.0]
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            if groups is None:
                probability, index = self._steady, self._index
                flow = probability * self._leaving
                stay = 1 / self._leaving
            else:
                masks = [self._mask(states) for states in groups.values()]
                probability = np.array([self._steady[inside].sum() for inside in masks])
                flow = np.array([self._flow_out_of(inside) for inside in masks])
                stay, index = probability / flow, pd.Index(list(groups), name="group")
        columns = {"probability": probability, "frequency_per_year": flow * HOURS_PER_YEAR}
        return pd.DataFrame(columns | {"mean_duration_hours": stay}, index)

    def mttf_hours(self, start: Hashable, failed: Iterable[Hashable]) -> float:
        """The mean time from `start` to the first failed state.

        Parameters
        ----------
        start : state
            Where the chain begins.
        failed : list of states
            Those that count as failure.

        Returns
        -------
        float
            Hours; infinite if failure may never come.

        Notes
        -----
        All failed states are merged into one that leads back to the start after an hour on average.
        In the steady state of that cycle, MTTF = P(not failed) / P(failed) hours.

        Examples
        --------
        >>> chain = rn.MarkovChain({("new", "worn"): 0.01, ("worn", "failed"): 0.05})
        >>> round(chain.mttf_hours("new", ["failed"]), 6)  # 100 + 20
        120.0
        """
        from scipy import sparse
        from scipy.sparse import csgraph

        first, down = self._position(start), self._mask(failed)
        if not down.any():
            raise InputError("Name at least one failed state.")
        if down[first]:
            return 0.0
        keep_up = sparse.diags(np.where(down, 0.0, 1.0))
        surviving = keep_up @ self._matrix @ keep_up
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
        share_up, share_failed = weights[:-1].sum(), weights[-1]
        return checks.ratio(float(share_up), float(share_failed))

    def simulate(
        self, hours: float, start: Start = None, *, seed: int | None = None
    ) -> pd.DataFrame:
        """One random history.

        Parameters
        ----------
        hours : float
            Its length, in hours.
        start : state or mapping, optional
            A state (by default the first), or a mapping of states to probabilities.
        seed : int, optional
            The same seed gives the same history.

        Returns
        -------
        DataFrame
            A row for each visit: `state`, `start_hours`, `duration_hours`. The last is cut off at `hours`.

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> history = chain.simulate(8760, seed=1)
        >>> history["state"].tolist()[:3], round(float(history["duration_hours"].sum()))
        (['up', 'down', 'up'], 8760)
        """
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
            if not targets:  # it stays here for good
                times.append(horizon)
                break
            leaving = running[-1]
            times.append(min(horizon, times[-1] + rng.exponential() / leaving))
            state = targets[bisect.bisect_left(running, rng.random() * leaving)]
        columns = {"state": self._index[visited], "start_hours": times[:-1]}
        return pd.DataFrame(columns | {"duration_hours": np.diff(times)})

    def working(self) -> Working:
        """The balance of flow in and flow out, for up to eight states.

        Returns
        -------
        Working
            Each state's steady probability as its flow in over its rate out. A notebook typesets it.

        Examples
        --------
        >>> chain = rn.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
        >>> print(chain.working().steps[0])
        P(...up...) &= ...{0.1 ... 0.09}{0.01} = 0.9
        """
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
            if self._leaving[i]:
                steps.append(step(symbol, formula, numbers, self._steady[i]))
            else:
                steps.append(step(symbol, "", "", self._steady[i]))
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

    def _mask(self, states: Any) -> NDArray[np.bool_]:
        """Which of the chain's states these are. One state will do in place of a list."""
        names_a_state = isinstance(states, tuple) and states in self._number
        if names_a_state or isinstance(states, str) or not isinstance(states, Iterable):
            states = [states]
        mask = np.zeros(len(self.states), bool)
        mask[[self._position(state) for state in states]] = True
        return mask

    def _flow_out_of(self, inside: NDArray[np.bool_]) -> float:
        """Departures an hour from a group: Σ P(i) rate(i, j), for i inside and j outside."""
        rate_out = self._matrix @ ~inside
        return self._steady[inside] @ rate_out[inside]

    def _distribution(self, start: Start) -> Floats:
        if start is None:
            start = {self.states[0]: 1}
        elif not isinstance(start, Mapping | pd.Series):
            start = {self.states[self._position(start)]: 1}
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
