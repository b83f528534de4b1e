"""Which states of a grid to look at: all of them, those up to an order, or a random sample."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliabnb._common.arrays import distinct_columns
from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy.composite._curtailment import SYSTEM, Dispatcher
from reliabnb.adequacy.composite._grid import Grid
from reliabnb.errors import TooLargeError

MAX_STATES = 500_000
KEPT = 50  # contingencies reported

Worst = dict[tuple[int, ...], float]  # state: mean MW shed


def enumerate_states(grid: Grid, max_order: float = math.inf) -> tuple[Ints, float]:
    """The possible states with at most `max_order` components out, and the probability of the rest."""
    states, chance, order = np.zeros((1, 0), np.int16), np.ones(1), np.zeros(1, int)
    left_out = 0.0
    for element in grid.elements:
        chances, orders = np.outer(chance, element.probability), np.add.outer(order, element.order)
        wanted = orders <= max_order
        left_out += float(chances[~wanted].sum())
        old, new = np.nonzero(wanted & (element.probability > 0))
        if len(old) > MAX_STATES:
            raise TooLargeError(
                f"There are more than {MAX_STATES:,} states to enumerate. Give a lower max_order, "
                "or sample them with samples=200_000."
            )
        states = np.column_stack([states[old], new.astype(np.int16)])
        chance, order = chances[old, new], orders[old, new]
    return states, left_out


def boundary_crossings_per_hour(grid: Grid, states: Ints, chance: Floats, failed: Floats) -> float:
    """How often curtailment begins: the traffic between listed neighbours of which just one sheds.

    Each pair differs by one repair, and traffic along it is the same both ways.
    """
    # A state's key is a random linear hash, so that its neighbours' keys follow by subtraction.
    factors = np.random.default_rng(0).integers(2**63, size=len(grid.elements))
    keys = pd.Index(states @ factors)
    total = 0.0
    for element, column, factor in zip(grid.elements, states.T, factors, strict=True):
        rows = np.flatnonzero(column)
        drop = column[rows] - np.take(element.mends_to, column[rows])
        mended = keys.get_indexer(keys.to_numpy()[rows] - drop * factor)
        crosses = (mended >= 0) & (abs(failed[mended] - failed[rows]) > 0.5)
        total += float((chance[rows] * element.mends_per_hour[column[rows]]) @ crosses)
    return total


def worst(states: Ints, chance: Floats, shed_mw: Floats) -> Worst:
    top = np.argsort(-chance * shed_mw, kind="stable")[: 4 * KEPT]
    return {tuple(states[i].tolist()): float(shed_mw[i]) for i in top if shed_mw[i] > 0}


class Sums(NamedTuple):
    """Σx and Σx² over sampled states."""

    total: Floats
    squares: Floats

    def plus(self, other: "Sums") -> "Sums":
        return Sums(self.total + other.total, self.squares + other.squares)


class Sample(NamedTuple):
    """What some sampled states came to. The first two have the columns of an `Outcome`."""

    share_of_time: Sums
    mean_mw: Sums
    exits_per_hour: Sums
    states: int
    losses: int
    worst: Worst

    def plus(self, other: "Sample") -> "Sample":
        return Sample(
            self.share_of_time.plus(other.share_of_time),
            self.mean_mw.plus(other.mean_mw),
            self.exits_per_hour.plus(other.exits_per_hour),
            self.states + other.states,
            self.losses + other.losses,
            self.worst | other.worst,
        )


@dataclass(frozen=True)
class Sampler:
    """Call with a generator and a count of states. The load levels are as for `Dispatcher`."""

    grid: Grid
    scales: Floats
    weights: Floats

    @property
    def timed(self) -> bool:
        """Whether there is a frequency, which needs repair times and a constant load."""
        return self.grid.timed and len(self.scales) == 1

    def __call__(self, rng: np.random.Generator, count: int) -> Sample:
        elements = self.grid.elements
        drawn = np.empty((len(elements), count), np.int16)
        for row, element in zip(drawn, elements, strict=True):
            row[:] = np.searchsorted(element.probability.cumsum()[:-1], rng.random(count), "right")
        different, which = distinct_columns(drawn)
        states = different.T
        dispatch = Dispatcher(self.grid, self.scales, self.weights)
        share, shed = dispatch(states)
        times, sheds = np.bincount(which), share[:, SYSTEM] > 0
        exits = np.zeros(0)
        if self.timed and sheds.any():
            exits = self._exits(rng, states[which[sheds[which]]], dispatch)
        return Sample(
            share_of_time=_sums(times, share),
            mean_mw=_sums(times, shed),
            exits_per_hour=Sums(exits.sum(), exits @ exits),
            states=count,
            losses=int(times[sheds].sum()),
            worst=worst(states, self.grid.probability(states), shed[:, SYSTEM]),
        )

    def _exits(self, rng: np.random.Generator, shedding: Ints, dispatch: Dispatcher) -> Floats:
        """For each sample that sheds, an estimate of the rate per hour at which repairs end that.

        One repair is tried, drawn by its rate. If it ends the curtailment it stands for them all.
        The mean over all samples is the frequency, provided that no failure ends a curtailment.
        """
        elements = self.grid.elements
        total = sum(
            e.mends_per_hour[column] for e, column in zip(elements, shedding.T, strict=True)
        )
        left, mended = total * rng.random(len(shedding)), shedding.copy()
        for element, column in zip(elements, mended.T, strict=True):
            rate = element.mends_per_hour[column]
            chosen = (left >= 0) & (left < rate)
            column[chosen] = np.take(element.mends_to, column[chosen])
            left -= rate
        return np.where(dispatch(mended).share_of_time[:, SYSTEM] == 0, total, 0.0)


def _sums(times: Ints, values: Floats) -> Sums:
    """`times @ values` and `times @ values**2`, added in an order that no thread count changes."""
    return Sums(np.einsum("s,sv->v", times, values), np.einsum("s,sv->v", times, values**2))
