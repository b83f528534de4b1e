"""Which states of a grid to look at: all of them, those up to an order, or a random sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliabnb._checks import Floats, Ints
from reliabnb.adequacy._curtailment import Dispatcher, distinct
from reliabnb.adequacy._grid import Grid
from reliabnb.errors import TooLargeError

MAX_STATES = 500_000
KEPT = 50  # contingencies reported

Worst = dict[tuple[int, ...], float]  # state: mean MW shed


def enumerate_states(grid: Grid, max_order: int | None) -> tuple[Ints, float]:
    """The possible states with at most `max_order` components out, and the probability of the rest."""
    states, chance, order = np.zeros((1, 0), np.int16), np.ones(1), np.zeros(1, int)
    left_out = 0.0
    for element in grid.elements:
        chances, orders = np.outer(chance, element.probability), np.add.outer(order, element.order)
        wanted = orders <= (np.inf if max_order is None else max_order)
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


@dataclass(frozen=True)
class Sampler:
    """Call with a generator and a count, for the sums and sums of squares of each index."""

    grid: Grid
    scales: Floats
    weights: Floats

    def __call__(self, rng: np.random.Generator, count: int) -> tuple[Floats, int, Worst]:
        elements = self.grid.elements
        drawn = np.empty((len(elements), count), np.int16)
        for row, element in zip(drawn, elements, strict=True):
            row[:] = np.searchsorted(element.probability.cumsum()[:-1], rng.random(count), "right")
        states, which = distinct(drawn.T)
        share, shed = Dispatcher(self.grid, self.scales, self.weights)(states)
        # Repairs less failures, summed over shedding states, is the flow out of them, provided
        # that no further failure ends a curtailment.
        net_rate = np.zeros(len(states))
        for element, column in zip(elements, states.T, strict=True):
            inflow = np.bincount(
                element.mends_to, element.probability * element.mends_per_hour, len(element.order)
            )
            net_rate += (
                element.mends_per_hour[column] - inflow[column] / element.probability[column]
            )
        values = np.column_stack([share, shed, share[:, -1] * net_rate])
        times = np.bincount(which)
        sums = np.array([np.einsum("s,sv->v", times, power) for power in (values, values**2)])
        return (
            sums,
            int(times[share[:, -1] > 0].sum()),
            worst(states, self.grid.probability(states), shed[:, -1]),
        )
