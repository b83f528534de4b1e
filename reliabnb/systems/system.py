"""One exact model for block diagrams, fault trees, path lists and networks.

Whatever built it, a `System` is a logical function of its components that is true when the system
has failed. It is solved on a decision diagram, so a component that appears twice is counted once,
and a probability never needs a list of cut sets.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb._common.names import natural
from reliabnb.component import Component, Unquantified, no_probability
from reliabnb.display.formatting import latex_number, latex_text
from reliabnb.display.working import Working, step, sum_of
from reliabnb.errors import InputError, MissingDataError, TooLargeError
from reliabnb.systems._diagrams.minimal_sets import MinimalSets
from reliabnb.systems._diagrams.native import MAX_NODES
from reliabnb.systems._diagrams.solver import Solver
from reliabnb.systems._importance import importance
from reliabnb.systems._lifetime import mean_life
from reliabnb.systems.fussell import Fussell, approximate
from reliabnb.systems.walking import components_of, inputs_of, post_order

MAX_LISTED = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class System:
    """Made by `series`, `or_gate`, `from_paths`, `Network.supply_to` and their kin.

    `gate` ("or", "and", "vote", "not", "xor" or "network") says, in failure logic, how it
    depends on its `inputs`: a series of blocks is an "or" gate.
    """

    gate: str
    inputs: "tuple[Component | System, ...]"
    name: str = ""
    _detail: Any = None
    _max_nodes: int = field(default=MAX_NODES, kw_only=True)

    @property
    def failures_needed(self) -> int | None:
        """How many inputs must fail for an "or", "and" or "vote" gate to fail."""
        return {"or": 1, "and": len(self.inputs), "vote": self._detail}.get(self.gate)

    @property
    def components(self) -> dict[str, Component]:
        """The components by name, in natural order."""
        return dict(self._components)

    @property
    def is_coherent(self) -> bool:
        """True if there is no NOT or XOR gate, so that no failure can ever help."""
        return self._solver.coherent

    def with_max_nodes(self, max_nodes: int) -> "System":
        """The same system with another budget for the size of its decision diagram."""
        return replace(self, _max_nodes=min(checks.whole(max_nodes, "max_nodes", 1), 2**30))

    def given(self, out: Iterable[str] = (), perfect: Iterable[str] = ()) -> "System":
        """The system that is left with some components out for good, and others unable to fail."""
        fixed = dict.fromkeys(known_names(perfect, self._components), System("or", ()))
        if both := fixed.keys() & (gone := known_names(out, self._components)):
            raise InputError(f"{checks.listing(sorted(both))} cannot be both out and perfect.")
        fixed |= dict.fromkeys(gone, System("and", ()))
        made: dict[Any, Any] = {}
        for item in post_order(self, inputs_of):
            if isinstance(item, Component):
                made[item] = fixed.get(item.name, item)
            else:
                made[item] = replace(item, inputs=tuple(made[part] for part in item.inputs))
        return made[self]

    def works(self, out: Iterable[str] = ()) -> bool:
        """Whether the system works when just the named components are out."""
        names = known_names(out, self._components)
        states = self._solver.states(lambda c: (0.0, 1.0) if c.name in names else (1.0, 0.0))
        return bool(states[self._solver.top][0, 0])

    def reliability(self, hours: ArrayLike) -> Any:
        """P(working at `hours`) when nothing is repaired; `hours` is a number or an array."""
        self._need_probabilities()
        return self._solver.over_time(checks.numbers(hours, "hours"))[0]

    def unreliability(self, hours: ArrayLike) -> Any:
        """P(failed at `hours`) when nothing is repaired: a fault tree's top probability."""
        self._need_probabilities()
        return self._solver.over_time(checks.numbers(hours, "hours"))[1]

    def availability(self) -> float:
        """The long-run share of time working, each component having its own repair crew."""
        return min(1.0, float(self._steady[self._solver.top][0, 0]))

    def unavailability(self) -> float:
        """The long-run share of time failed. Fixed probabilities are taken as given."""
        return min(1.0, float(self._steady[self._solver.top][1, 0]))

    def failures_per_year(self) -> float:
        """The long-run frequency: each component's, times the chance that it is critical."""
        self._need_coherent("The failure frequency")
        self._need_probabilities()
        components = self._solver.components
        if components and all(c.failure_probability is not None for c in components):
            raise MissingDataError(
                "A failure frequency needs failure rates; these are fixed probabilities."
            )
        each = [c._long_run_rate() * c.availability() for c in components]
        return float(HOURS_PER_YEAR * self._solver.sensitivities(self._steady)[1] @ each)

    def mean_down_hours(self) -> float:
        """The mean length of a system outage."""
        return checks.ratio(HOURS_PER_YEAR * self.unavailability(), self.failures_per_year())

    def mttf_hours(self) -> float:
        """The mean time to failure from new, with no repair; infinite if it may never fail."""
        self._need_coherent("The mean time to failure")
        self._need_probabilities()
        return mean_life(self._solver)

    def path_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The minimal sets of components that keep the system working, smallest first."""
        return self._listed(self._paths, max_order, "path")

    def cut_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The minimal sets of components whose failure fails the system, smallest first."""
        return self._listed(self._cuts, max_order, "cut")

    def count_path_sets(self, max_order: int | None = None) -> int:
        """The number of minimal path sets, without listing them."""
        return self._paths.count(_order(max_order))

    def count_cut_sets(self, max_order: int | None = None) -> int:
        """The number of minimal cut sets, without listing them."""
        return self._cuts.count(_order(max_order))

    def shortest_paths(self, count: int = 10) -> list[frozenset[str]]:
        """Some of the smallest minimal path sets, for a system with too many to list."""
        names = list(self._components)
        found = itertools.islice(self._paths.cheapest_first([1] * len(names)), _how_many(count))
        return self._named(found)

    def likeliest_cut_sets(self, count: int = 10, *, hours: float | None = None) -> pd.DataFrame:
        """The most probable minimal cut sets: in the steady state, or at `hours` with no repair."""
        states, names = self._states(hours), list(self._components)
        down = [float(states[i][1, 0]) for i in range(len(names))]
        found = self._cuts.cheapest_first([-math.log(q) if q else 1e6 for q in down])
        rows = [
            (frozenset(names[i] for i in cut), len(cut), math.prod(sorted(down[i] for i in cut)))
            for cut in itertools.islice(found, _how_many(count))
        ]
        rows.sort(key=lambda row: (-row[2], row[1], sorted(map(natural, row[0]))))
        return pd.DataFrame(rows, columns=["cut_set", "order", "probability"])

    def incidence_matrix(self) -> pd.DataFrame:
        """A row for each minimal path and a column for each component: 1 where the path uses it."""
        rows = [[int(name in path) for name in self._components] for path in self.path_sets()]
        return pd.DataFrame(
            rows, pd.RangeIndex(1, len(rows) + 1, name="path"), list(self._components)
        )

    def importance(self, hours: float | None = None) -> pd.DataFrame:
        """Importance measures, most critical first: in the steady state, or at `hours` unrepaired."""
        return importance(
            self._solver, self._states(hours), self._cuts if self.is_coherent else None
        )

    def fussell(self, max_order: int | None = None) -> Fussell:
        """Fussell's approximations for events, cut sets and the top event, beside exact values."""
        timed = any(c.failure_probability is None for c in self._solver.components)
        exact = (
            self.availability(),
            self.unavailability(),
            self.failures_per_year() if timed else 0.0,
        )
        return approximate(self._components, self.cut_sets(max_order), exact)

    def working(self, hours: float | None = None) -> Working:
        """The exact probability of failure by conditioning on the most critical component."""
        states, solver = self._states(hours), self._solver
        symbol, total = "U" if hours is None else "Q", float(states[solver.top][1, 0])
        if not solver.components:
            return Working((step(symbol, "", "", total),))
        given, slope = solver.sensitivities(states)
        down = np.array([states[i][1, 0] for i in range(len(slope))])
        key = int(np.argmax(np.round(abs(slope * down) / (total or 1), 10)))
        name = latex_text(solver.components[key].name)
        steps = [
            step("q", rf"P({name}\text{{ is out}})", "", down[key]),
            step(
                symbol,
                rf"q\,{symbol}_\text{{out}} + (1 - q)\,{symbol}_\text{{in}}",
                r"@q \times @a + (1 - @q) \times @b",
                total,
                q=down[key],
                a=given[key, 1],
                b=given[key, 0],
            ),
        ]
        if self.is_coherent:
            terms = self.likeliest_cut_sets(4, hours=hours)["probability"]
            shown = [latex_number(p, 4) for p in terms[:3]] + [r"\cdots"] * (len(terms) > 3)
            rare = self._cuts.totals(down.tolist(), float)[solver.top][
                self._cuts.families[solver.top].root
            ]
            steps.append(
                step(r"\text{rare-event sum}", r"\sum_\text{cuts} \prod q_i", sum_of(shown), rare)
            )
        return Working(tuple(steps))

    def __repr__(self) -> str:
        label = f"{self.name!r}, " if self.name else ""
        lacking = f", {len(self._unquantified):,} with no probability" if self._unquantified else ""
        return f"System({label}{len(self._components):,} components{lacking})"

    @cached_property
    def _components(self) -> dict[str, Component]:
        return dict(sorted(components_of(self).items(), key=lambda item: natural(item[0])))

    @cached_property
    def _unquantified(self) -> list[str]:
        return [name for name, part in self._components.items() if isinstance(part, Unquantified)]

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self, list(self._components.values()), self._max_nodes)

    @cached_property
    def _steady(self) -> dict[int, Floats]:
        self._need_probabilities()
        return self._solver.states(lambda component: component._with_repair())

    @cached_property
    def _cuts(self) -> MinimalSets:
        self._need_coherent("Finding minimal cut sets")
        return MinimalSets(self._solver, paths=False)

    @cached_property
    def _paths(self) -> MinimalSets:
        self._need_coherent("Finding minimal path sets")
        return MinimalSets(self._solver, paths=True)

    def _states(self, hours: float | None) -> dict[int, Floats]:
        if hours is None:
            return self._steady
        self._need_probabilities()
        time = np.array(checks.non_negative(hours, "hours"))
        return self._solver.states(lambda component: component._without_repair(time))

    def _need_probabilities(self) -> None:
        if self._unquantified:
            raise no_probability(self._unquantified)

    def _need_coherent(self, what: str) -> None:
        if not self.is_coherent:
            raise InputError(
                f"{what} needs a coherent system, and this one is not: it has a NOT or XOR gate. "
                "Its probability is still exact: use unavailability() or unreliability(hours)."
            )

    def _listed(self, sets: MinimalSets, max_order: int | None, kind: str) -> list[frozenset[str]]:
        if (count := sets.count(_order(max_order))) > MAX_LISTED:
            raise TooLargeError(
                f"There are {count:,} minimal {kind} sets, and at most {MAX_LISTED:,} are listed. "
                f"Give a lower max_order, or use count_{kind}_sets() or likeliest_cut_sets()."
            )
        limit = math.inf if max_order is None else max_order
        return self._named(sets.cheapest_first([1] * len(self._components), limit))

    def _named(self, found: Iterable[list[int]]) -> list[frozenset[str]]:
        names = list(self._components)
        ordered = sorted(map(sorted, found), key=lambda members: (len(members), members))
        return [frozenset(names[i] for i in members) for members in ordered]


def _how_many(count: int) -> int:
    if checks.whole(count, "count") > MAX_LISTED:
        raise TooLargeError(f"count is {count:,}; at most {MAX_LISTED:,} sets can be listed.")
    return int(count)


def _order(max_order: int | None) -> int | None:
    return None if max_order is None else checks.whole(max_order, "max_order")


def known_names(chosen: Iterable[Any] | str, components: Iterable[str]) -> set[str]:
    """The names of the chosen components, all of which must exist."""
    items = [chosen] if isinstance(chosen, str | Component) else chosen
    names = {item.name if isinstance(item, Component) else str(item) for item in items}
    if unknown := names.difference(components):
        raise InputError(
            f"No component is named {checks.listing(map(repr, sorted(unknown)))}; "
            f"the names are {checks.listing(components, 20)}."
        )
    return names
