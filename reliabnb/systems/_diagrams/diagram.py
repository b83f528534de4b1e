"""A binary decision diagram held as arrays, and the probabilities that follow from it.

Each node asks whether one variable has failed, and leads to `high` if so and to `low` if not.
Node 0 means "the system works" and node 1 "it has failed". By Shannon's expansion
P(node) = p P(low) + q P(high), so one pass from the bottom gives the exact probability. P(works)
and P(failed) are carried side by side: nothing is subtracted, and 1e-18 keeps its digits.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reliabnb._common.checks import Floats, Ints

WORKS, FAILED = 0, 1  # the two end nodes, and the two rows of a pair of probabilities


@dataclass(frozen=True)
class Diagram:
    """Levels run from the bottom up; level i holds nodes `starts[i]` to `starts[i + 1] - 1`."""

    variables: list[int]
    starts: list[int]
    low: Ints
    high: Ints
    root: int

    @classmethod
    def constant(cls, value: bool) -> "Diagram":
        return cls([], [2], np.arange(2), np.arange(2), int(value))

    @classmethod
    def chain(cls, gate: str, variables: list[int]) -> "Diagram":
        """The "and" or "or" of different variables."""
        count = len(variables)
        asked_next = list(range(2, count + 1))  # each node's is the one below it
        if gate == "or":
            low = np.array([WORKS, FAILED, WORKS, *asked_next])
            high = np.array([WORKS, FAILED, *[FAILED] * len(variables)])
        else:
            low = np.array([WORKS, FAILED, *[WORKS] * len(variables)])
            high = np.array([WORKS, FAILED, FAILED, *asked_next])
        return cls(variables[::-1], list(range(2, count + 3)), low, high, count + 1)

    def __len__(self) -> int:
        return self.starts[-1]

    def levels(self) -> Iterator[tuple[int, slice]]:
        return zip(self.variables, map(slice, self.starts, self.starts[1:]), strict=True)

    def node_probabilities(self, given: Mapping[int, Floats]) -> Floats:
        """Shape (node, works or failed, case), from each variable's (works or failed, case)."""
        cases = given[self.variables[0]].shape[1] if self.variables else 1
        value = np.empty((len(self), 2, cases))
        value[:2] = np.eye(2)[:, :, None]
        for variable, nodes in self.levels():
            up, down = given[variable]
            low, high = self.low[nodes], self.high[nodes]
            value[nodes] = up * value.take(low, 0) + down * value.take(high, 0)
        return value

    def conditionals(self, given: Mapping[int, Floats]) -> dict[int, tuple[Floats, float]]:
        """For each variable, P(outcome | its state) as [state, outcome], and dQ/dq. One case only.

        A route from the root either meets a node of the variable or jumps its level. The second
        kind adds the same to both conditional probabilities.
        """
        value = self.node_probabilities(given)[:, :, 0]
        depth = len(self.variables)
        level_of = np.repeat(np.arange(depth + 1), np.diff([0, *self.starts]))
        reach = np.zeros(len(self))
        reach[self.root] = 1
        landed = np.zeros((2, depth + 1))  # outcomes of routes so far, by the level they lead to
        result = {}
        for level, (variable, nodes) in reversed(list(enumerate(self.levels(), start=1))):
            here, jumped = reach[nodes], landed[:, :level].sum(axis=1)
            children = self.low[nodes], self.high[nodes]
            low, high = outcomes = value.take(children[0], 0), value.take(children[1], 0)
            # The rise in P(failed) equals the fall in P(works); the smaller pair loses fewer digits.
            rise, fall = high[:, FAILED] - low[:, FAILED], low[:, WORKS] - high[:, WORKS]
            gain = np.where(high[:, FAILED] <= low[:, WORKS], rise, fall)
            result[variable] = np.array([here @ low, here @ high]) + jumped, float(here @ gain)
            for child, outcome, chance in zip(
                children, outcomes, given[variable][:, 0], strict=True
            ):
                flow = here * chance
                np.add.at(reach, child, flow)
                for side in (WORKS, FAILED):
                    np.add.at(landed[side], level_of[child], flow * outcome[:, side])
        return result
