"""Minimal cut sets and path sets, held as zero-suppressed diagrams so that billions can be counted.

At a node that asks about x, the minimal cuts are those of its low branch, and x joined to each
minimal cut of its high branch that is not one of the low branch (Rauzy's method; for a coherent
system a plain difference of families is enough). Path sets are the cut sets of the dual.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reliabnb._common.checks import Floats
from reliabnb.systems._diagrams import native
from reliabnb.systems._diagrams.diagram import Diagram
from reliabnb.systems._diagrams.solver import Solver


def _minimal(diagram: Diagram, dual: bool, max_nodes: int) -> Diagram:
    depth = len(diagram.variables)
    if (
        len(diagram) == depth + 2
        and ((diagram.low == 0) | (diagram.high == 1)).all()
        and (diagram.low != diagram.high)[2:].all()
    ):
        # A chain of ands and ors already reads as its own minimal sets.
        if not dual:
            return diagram
        flip = np.array([1, 0, *range(2, len(diagram))])  # swaps the two end nodes
        root = int(flip[diagram.root])
        return replace(diagram, low=flip[diagram.high], high=flip[diagram.low], root=root)
    cache_bits = min(20, len(diagram).bit_length() + 5)
    manager = native.new_manager(depth, max_nodes, cache_bits, families=True)
    if dual:
        family = [manager.base(), manager.empty()]
        without, including = diagram.high, diagram.low
    else:
        family = [manager.empty(), manager.base()]
        without, including = diagram.low, diagram.high
    for level, (_, nodes) in enumerate(diagram.levels(), start=1):
        node = manager.singleton(depth - level).make_node
        for low, high in zip(without[nodes].tolist(), including[nodes].tolist(), strict=True):
            family.append(node(family[low].imp_strict(family[high]), family[low]))
    return native.to_arrays(family[diagram.root], diagram.variables[::-1])


class MinimalSets:
    """In these diagrams a route to node 1 is a set: the variables where it went `high`."""

    def __init__(self, solver: Solver, *, paths: bool) -> None:
        self.top = solver.top
        self.leaves = len(solver.components)
        self.families = {
            module: native.guarded(
                partial(_minimal, diagram, paths, solver.max_nodes),
                len(diagram.variables),
                solver.max_nodes,
            )
            for module, diagram in solver.diagrams.items()
        }

    def totals(self, weights: Sequence[Any], dtype: type, mask: int = 0) -> dict[int, Any]:
        """For each node, the sum over its sets of the product of their members' weights."""
        weight, totals = dict(enumerate(weights)), {}
        for module, family in self.families.items():
            total: Any = np.zeros(len(family), dtype)
            total[1] = 1
            for variable, nodes in family.levels():
                total[nodes] = (
                    total[family.low[nodes]] + total[family.high[nodes]] * weight[variable]
                )
                if mask:
                    total[nodes] &= mask
            weight[module], totals[module] = total[family.root], total
        return totals

    def total(self, weights: Sequence[Any], dtype: type, mask: int = 0) -> Any:
        """The sum over all the system's sets of the product of their members' weights."""
        return self.totals(weights, dtype, mask)[self.top][self.families[self.top].root]

    def count(self, max_order: int | None) -> int:
        everything = int(self.total([1] * self.leaves, object))
        if max_order is None or max_order >= self.leaves:
            return everything
        # With a weight of 2**bits on each member, digit j of the total counts the sets of order j.
        # The mask drops the orders past max_order, and the remainder adds up the digits left.
        bits = everything.bit_length() + 1
        mask = (1 << bits * (max_order + 1)) - 1
        packed = self.total([1 << bits] * self.leaves, object, mask)
        return int(packed % ((1 << bits) - 1))

    def sums_containing(self, weights: Floats) -> Floats:
        """For each component, the summed products of weights of the sets that hold it."""
        totals = self.totals(weights.tolist(), float)
        weight = dict(enumerate(weights)) | {m: totals[m][f.root] for m, f in self.families.items()}
        slope = {self.top: 1.0}
        for module, family in reversed(self.families.items()):
            reach = np.zeros(len(family))
            reach[family.root] = slope.get(module, 0.0)
            for variable, nodes in reversed(list(family.levels())):
                here = reach[nodes].copy()
                slope[variable] = float(here @ totals[module][family.high[nodes]])
                np.add.at(reach, family.low[nodes], here)
                np.add.at(reach, family.high[nodes], here * weight[variable])
        return weights * [slope.get(i, 0.0) for i in range(self.leaves)]

    def cheapest_first(
        self, costs: Sequence[float], limit: float = math.inf
    ) -> Iterator[list[int]]:
        """The sets in order of their members' summed cost, up to `limit`.

        Knowing the least cost onward from every node, each entry taken from the heap is followed
        straight to one set, and the turnings not taken are put back.
        """
        cost, tables = dict(enumerate(costs)), {}
        for module, family in self.families.items():
            least = np.zeros(len(family))
            least[0] = math.inf
            for variable, nodes in family.levels():
                least[nodes] = np.minimum(
                    least[family.low[nodes]], least[family.high[nodes]] + cost[variable]
                )
            asked = np.repeat([0, *family.variables], np.diff([0, *family.starts]))
            cost[module] = float(least[family.root])
            tables[module] = [array.tolist() for array in (asked, family.low, family.high, least)]
        tie = itertools.count(step=-1)
        start = (self.top, self.families[self.top].root, None)  # a linked list of work to do
        heap: list[Any] = [(cost[self.top], 0, start, ())]
        while heap:
            bound, _, work, members = heapq.heappop(heap)
            if bound > limit or bound == math.inf:
                return
            while work:
                module, node, work = work
                if node == 1:
                    continue
                asks, lows, highs, onward = tables[module]
                variable, low, high = asks[node], lows[node], highs[node]
                leave = (module, low, work), members
                rest = module, high, work
                if variable in tables:  # a module, for which one of its own sets must be chosen
                    take = (variable, self.families[variable].root, rest), members
                else:
                    take = rest, (*members, variable)
                extra = onward[low] - (onward[high] + cost[variable])
                if extra >= 0:
                    (work, members), other = take, leave
                else:
                    (work, members), other = leave, take
                if low and bound + abs(extra) <= limit:
                    heapq.heappush(heap, (bound + abs(extra), next(tie), *other))
            yield list(members)
