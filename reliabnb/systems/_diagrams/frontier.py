"""The decision diagram of "no source reaches the target", by the frontier method.

The network is swept one branch at a time. All that matters about the branches already decided is
how they join the frontier: the buses that still have branches to come. Histories that leave the
frontier alike are one node of the diagram, so no path is ever listed.

A state is a column with a word for each frontier slot: 0 for a failed bus or an empty slot, FED if
a source reaches it, FEEDS if it reaches the target, and otherwise the bits of the slots it reaches.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliabnb._common.arrays import distinct_columns
from reliabnb._common.checks import Ints
from reliabnb.errors import TooLargeError
from reliabnb.systems._diagrams.diagram import Diagram
from reliabnb.systems._diagrams.native import too_large
from reliabnb.systems._diagrams.sweep_plan import Plan, Step

FED, FEEDS, FIRST_SLOT = 1, 2, 4
_SUPPLIED, _CUT_OFF = np.int32(-2), np.int32(-1)  # adding 2 gives the diagram's end nodes
Flags = NDArray[np.bool_]


def network_diagram(plan: Plan, variables: Sequence[int], max_nodes: int) -> Diagram:
    if plan.width > 62:
        raise TooLargeError(
            f"This network is too densely meshed to solve exactly: a cut across it meets "
            f"{plan.width} buses, and the limit is 62. Solve its areas separately."
        )
    states = np.zeros((plan.width, 1), np.min_scalar_type((FIRST_SLOT << plan.width) - 1))
    supplied = np.zeros(1, bool)
    feeds_to_come = sum(step.action == "feed" for step in plan.steps)
    target_met = False
    outcomes: list[Ints] = []  # where the root leads, then each level's low and high edges
    sizes: list[int] = []
    for step in plan.steps:
        if not step.can_fail:
            _take(step, states, supplied)
        else:
            hopeless = np.zeros_like(supplied)
            if not feeds_to_come:
                hopeless |= ~(states == FED).any(axis=0)
            if target_met:
                hopeless |= ~(states == FEEDS).any(axis=0)
            undecided = np.flatnonzero(~(supplied | hopeless))
            if not len(undecided):
                break
            states, codes = distinct_columns(states.take(undecided, axis=1))
            outcomes.append(np.where(supplied, _SUPPLIED, _CUT_OFF))
            outcomes[-1][undecided] = codes
            sizes.append(count := states.shape[1])
            if sum(sizes) > max_nodes or count > max_nodes // 8 + 8:  # a level's states are bulky
                raise too_large(max_nodes)
            states, supplied = np.concatenate([states, states], axis=1), np.zeros(2 * count, bool)
            _take(step, states[:, :count], supplied[:count])
        if step.action == "feed":
            feeds_to_come -= 1
        elif step.action == "target":
            target_met = True
    outcomes.append(np.where(supplied, _SUPPLIED, _CUT_OFF))
    if not sizes:
        return Diagram.constant(not supplied[0])
    starts = np.cumsum([2, *sizes[::-1]]).tolist()
    edges = [np.array([[0, 1], [0, 1]], np.int32)]
    for below, outcome in zip([0, *starts], outcomes[:0:-1], strict=False):
        edges.append(np.where(outcome < 0, outcome + 2, outcome + below).reshape(2, -1))
    low, high = np.concatenate(edges, axis=1)
    return Diagram(list(variables[: len(sizes)])[::-1], starts, low, high, starts[-1] - 1)


def _take(step: Step, states: Any, supplied: Flags) -> None:
    """Change the states in place for a step whose component, if it has one, works."""
    word = states.dtype.type
    if step.action == "target":
        states[step.slot] = FEEDS
    elif step.action == "enter":
        states[step.slot] = FIRST_SLOT << step.slot
    elif step.action == "leave":
        states[step.slot] = 0
        states &= ~word(FIRST_SLOT << step.slot)
    elif step.action == "feed":
        _feed(states, supplied, states[step.slot].copy())
    else:
        # If a is fed, so is all that b reaches; and whatever reaches a now reaches that too.
        # Multiplying words by flags equals np.where(flags, words, 0), and is quicker.
        a, b = states[step.slot].copy(), states[step.other].copy()
        fed, gains = b * (a == FED), _reaching(states, step.slot) * (b & ~word(FED))
        if step.action == "link":
            fed |= a * (b == FED)
            gains |= _reaching(states, step.other) * (a & ~word(FED))
        states |= gains
        feeds = states & word(FEEDS)
        states *= feeds == 0  # what else such a slot reaches no longer matters
        states |= feeds
        _feed(states, supplied, fed)


def _reaching(states: Any, slot: int) -> Flags:
    return states & states.dtype.type(FIRST_SLOT << slot) != 0


def _feed(states: Any, supplied: Flags, reached: Any) -> None:
    """A source now reaches the slots whose bits are in `reached`."""
    word = states.dtype.type
    supplied |= reached == FEEDS
    reached = reached & ~word(FED | FEEDS)
    bits = word(FIRST_SLOT) << np.arange(len(states), dtype=word)[:, None]
    states &= ~reached  # a fed slot reaches only fed slots, so this empties its word
    states |= bits & reached != 0
