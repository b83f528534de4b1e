"""The indices of a grid as sums over its states: enumerated and exact, or sampled and estimated.

    LOLP = Σ p(state) × share of the time that it sheds        EDNS = Σ p(state) × mean MW shed

Both kinds give an index for a column of an `Outcome`, multiplied by a number of `hours`.
"""

import math
from concurrent.futures import Executor
from contextlib import closing
from itertools import accumulate

import numpy as np

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.progress import Progress, reporting
from reliabnb.adequacy._blocks import chosen_seed, in_blocks
from reliabnb.adequacy.composite._contingencies import (
    Sample,
    Sampler,
    boundary_crossings_per_hour,
    enumerate_states,
    worst,
)
from reliabnb.adequacy.composite._curtailment import SYSTEM, Dispatcher
from reliabnb.adequacy.estimate import Estimate, precise_enough, precision_target, unseen_bound
from reliabnb.display.formatting import number
from reliabnb.errors import InputError

_DEFAULT_SAMPLES = 200_000
_SAMPLED_AT_ONCE = 100_000
_ENUMERATED_AT_ONCE = 25_000


class Enumerated:
    """Every state with at most `max_order` components out, weighted by its probability."""

    def __init__(self, job: Sampler, max_order: int | None, progress: Progress) -> None:
        self.grid = grid = job.grid
        order = math.inf
        if max_order is not None:
            order = checks.whole(max_order, "max_order")
        states, self.left_out = enumerate_states(grid, order)
        if not len(states):
            raise InputError(f"More than max_order={order} components are always out; raise it.")
        self.listed = states = states[np.lexsort(states.T)]  # equal networks together
        self.states, self.chance = len(states), grid.probability(states)
        dispatch = Dispatcher(grid, job.scales, job.weights)
        self.share, self.mw = np.zeros((2, len(grid.shed_order) + 1))
        self.system_share, system_mw = np.zeros((2, len(states)))  # by state
        with reporting(progress, len(states), "states") as report:
            for start in range(0, len(states), _ENUMERATED_AT_ONCE):
                part = slice(start, start + _ENUMERATED_AT_ONCE)
                share, shed = dispatch(states[part])
                self.share += self.chance[part] @ share
                self.mw += self.chance[part] @ shed
                self.system_share[part], system_mw[part] = share[:, SYSTEM], shed[:, SYSTEM]
                report(start + len(share))
        self.worst = worst(states, self.chance, system_mw)
        self.notes = [f"{self.states:,} states were enumerated, like units and lines being merged."]
        if self.left_out:
            self.notes.append(
                f"Probability left out: {number(self.left_out, 3)}. "
                "Each index is therefore a lower bound."
            )

    def time_lost(self, column: int, hours: float = 1) -> float:
        """LOLP × hours."""
        return float(self.share[column] * hours)

    def load_lost(self, column: int, hours: float = 1) -> float:
        """EDNS × hours."""
        return float(self.mw[column] * hours)

    def lolf_per_year(self) -> float:
        rate = boundary_crossings_per_hour(self.grid, self.listed, self.chance, self.system_share)
        return rate * HOURS_PER_YEAR


class Sampled:
    """States drawn at random by their probability, until there are enough for the precision."""

    left_out = 0.0

    def __init__(
        self,
        job: Sampler,
        samples: int | None,
        seed: int | None,
        target_relative_error: float | None,
        executor: Executor | None,
        progress: Progress,
    ) -> None:
        self.grid, seed = job.grid, chosen_seed(seed)
        most = checks.whole(_DEFAULT_SAMPLES if samples is None else samples, "samples", 2)
        target = precision_target(target_relative_error)
        peaks = self.grid.peak_mw[self.grid.shed_order] * job.scales.max()
        self.peak_mw = np.append(peaks, peaks.sum())
        with (
            reporting(progress, most, "states") as report,
            closing(in_blocks(job, most, _SAMPLED_AT_ONCE, seed, executor)) as blocks,
        ):
            for so_far in accumulate(blocks, Sample.plus):
                self.sample = so_far
                report(so_far.states)
                if self._reached(target):
                    break
        self.states, self.worst = self.sample.states, self.sample.worst
        self.notes = [f"Value ± standard error from {self.states:,} sampled states (seed {seed})."]
        if target and not self._reached(target):
            self.notes.append("The target precision was not reached; allow more samples.")

    def time_lost(self, column: int, hours: float = 1) -> Estimate:
        """LOLP × hours."""
        total, squares = self.sample.share_of_time
        return self._estimate(total[column], squares[column], 1, hours)

    def load_lost(self, column: int, hours: float = 1) -> Estimate:
        """EDNS × hours."""
        total, squares = self.sample.mean_mw
        return self._estimate(total[column], squares[column], self.peak_mw[column], hours)

    def lolf_per_year(self) -> Estimate:
        total, squares = self.sample.exits_per_hour
        fastest = sum(element.mends_per_hour.max() for element in self.grid.elements)
        return self._estimate(float(total), float(squares), fastest, HOURS_PER_YEAR)

    def _estimate(self, total: float, squares: float, most: float, hours: float) -> Estimate:
        """`most` is the largest value that a state can have, for the bound if none had any."""
        count = self.sample.states
        bound = unseen_bound(count) * most
        return Estimate.from_sums(total * hours, squares * hours**2, count, bound * hours)

    def _reached(self, target: float | None) -> bool:
        watched = self.time_lost(SYSTEM), self.load_lost(SYSTEM)
        return precise_enough(watched, self.sample.losses, target)
