"""Buses joined by branches, where a bus is supplied while some source can reach it.

Only connection counts: no branch has a rating. `composite_loss_of_load` adds power flow.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.names import name_key
from reliabnb._common.notes import doubts
from reliabnb.errors import InputError
from reliabnb.records.sources.files import is_file
from reliabnb.records.tables import tidy_table
from reliabnb.systems._diagrams.sweep_plan import plan_sweep
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part
from reliabnb.systems.system import System, known_names
from reliabnb.systems.written import FAILURE_DATA, component_from

Sources = Mapping[Any, Part | None] | Iterable[Hashable]


class Branch(NamedTuple):
    from_bus: Hashable
    to_bus: Hashable
    component: Part | None
    one_way: bool


class Network:
    """Branches `(from, to, component)`, with None for one that cannot fail.

    `sources` maps buses to what feeds them (None for a perfect source), and `buses` maps those
    that can fail to their components. Branches carry both ways unless `directed`; a fourth item,
    True or False, decides that for one branch. Parallel branches are allowed.
    """

    notes: tuple[str, ...] = ()  # on the tables that it was read from

    def __init__(
        self,
        branches: Iterable[tuple[Any, ...]],
        sources: Sources,
        *,
        buses: Mapping[Any, Part | None] | None = None,
        directed: bool = False,
    ) -> None:
        self.branches = tuple(_branch(row, i, directed) for i, row in enumerate(branches, start=1))
        if not isinstance(sources, Mapping):
            sources = dict.fromkeys([sources] if isinstance(sources, str | int) else sources)
        if not sources:
            raise InputError("A network needs at least one source, such as sources={'A': None}.")
        self.sources = {bus: _part(item, f"The source at {bus!r}") for bus, item in sources.items()}
        self.bus_components = {b: _part(item, f"Bus {b!r}") for b, item in (buses or {}).items()}
        ends = [bus for branch in self.branches for bus in branch[:2]]
        self.buses = tuple(dict.fromkeys([*(ends or self.sources), *self.bus_components]))
        for bus in self.sources:
            checks.one_of(bus, "The source bus", self.buses)
        parts = [b.component for b in self.branches]
        parts += [*self.sources.values(), *self.bus_components.values()]
        self._everything = System("or", tuple(part for part in parts if part is not None))
        self.components = self._everything.components

    @classmethod
    def from_table(cls, branches: Any, sources: Any) -> "Network":
        """From a table of `from_bus`, `to_bus` and the keywords of `Component`.

        `name` and `one_way` are optional. `sources` may be a like table with a `bus` column,
        where a row with no failure data is a perfect source.
        """
        table = tidy_table(branches, "branches")
        spelling = {
            name_key(bus): bus
            for bus in table[["from_bus", "to_bus"]].to_numpy(object).ravel()[::-1]
        }
        edges = []
        ends: dict[Any, None] = {}
        for number, row in enumerate(table.to_dict("records"), start=1):
            start, end = (spelling[name_key(row[name])] for name in ("from_bus", "to_bus"))
            ends |= dict.fromkeys([start, end])
            if not row.get("in_service", True):
                continue
            component = component_from(row, f"{start}-{end} (row {number})")
            if component is None:
                raise InputError(
                    f"branches, row {number}, has no failure data. Give failures_per_year and "
                    "repair_hours, or failure_probability; write 0 if it cannot fail."
                )
            edges.append((start, end, component, row.get("one_way", False)))
        feeds: dict[Any, list[Any]] = defaultdict(list)
        notes = doubts(table)
        if isinstance(sources, pd.DataFrame) or is_file(sources):
            listed = tidy_table(sources, "sources")
            notes += doubts(listed)
            for number, row in enumerate(listed.to_dict("records"), start=1):
                if row.get("in_service", True):
                    bus = spelling.get(name_key(row["bus"]), row["bus"])
                    feeds[bus].append(component_from(row, f"source {number} at {row['bus']}"))
            sources = {bus: _any_of(units) for bus, units in feeds.items()}
        elif isinstance(sources, Mapping):
            sources = {spelling.get(name_key(bus), bus): part for bus, part in sources.items()}
        else:
            given = [sources] if isinstance(sources, str | int) else sources
            sources = [spelling.get(name_key(bus), bus) for bus in given]
        names = pd.Series([c.name for c in [*(e[2] for e in edges), *chain(*feeds.values())] if c])
        if names.duplicated().any():
            raise InputError(
                f"Two rows are named {names[names.duplicated()].iloc[0]!r}; rename one."
            )
        cut_off = ends if len(edges) < len(table) else None  # a bus outlasts its branches
        network = cls(edges, sources, buses=cut_off)
        network.notes = notes
        return network

    @classmethod
    def from_networkx(cls, graph: Any, sources: Sources) -> "Network":
        """From any networkx graph, directed or not, with or without parallel edges.

        An edge or node has a `component` attribute, or the keywords of `Component` as
        attributes. A node with neither cannot fail; an edge must have one or the other.
        """
        edges = []
        for start, end, *key, data in graph.edges(
            data=True, **({"keys": True} if graph.is_multigraph() else {})
        ):
            name = "-".join(map(str, [start, end, *key]))
            component = data.get("component") or component_from(data, name)
            if component is None and "component" not in data:
                raise InputError(
                    f"Edge {name} has no failure data. Give it a `component` attribute (None if "
                    f"it cannot fail), or attributes from: {', '.join(FAILURE_DATA)}."
                )
            edges.append((start, end, component))
        buses = {
            bus: data.get("component") or component_from(data, f"bus {bus}")
            for bus, data in graph.nodes(data=True)
        }
        return cls(edges, sources, buses=buses, directed=graph.is_directed())

    def supply_to(self, bus: Hashable) -> System:
        """The system that works while a source reaches `bus`."""
        checks.one_of(bus, "The bus", self.buses)
        name = f"supply to {bus}"
        if self._everything.is_coherent:
            if bus not in self.supplied():
                return System("or", (ALWAYS_FAILED, self._everything), name)
            if bus in self.supplied(self.components):
                return System("and", (NEVER_FAILS, self._everything), name)
        plan, inputs = plan_sweep(self.branches, self.sources, self.bus_components, bus)
        used = set(inputs)  # the rest cannot matter, but remain the system's components
        inputs += [part for part in dict.fromkeys(self._everything.inputs) if part not in used]
        return System("network", tuple(inputs), name, plan)

    def load_points(self, buses: Iterable[Hashable] | None = None) -> pd.DataFrame:
        """Steady-state indices for each of `buses`; by default, for every bus with no source.

        `smallest_cut` is the fewest failures that cut the bus off.
        """
        spelling = {name_key(bus): bus for bus in self.buses}
        chosen = (
            [b for b in self.buses if b not in self.sources]
            if buses is None
            else [b for b in buses if name_key(b)]
        )
        rates = any(c.failure_probability is None for c in self.components.values())
        rows = {}
        for bus in (b if b in self.buses else spelling.get(name_key(b), b) for b in chosen):
            system = self.supply_to(bus)
            down, frequency = (
                system.unavailability(),
                system.failures_per_year() if rates else math.nan,
            )
            smallest = next(system._cuts.cheapest_first([1] * len(system.components)), None)
            rows[bus] = {
                "paths": system.count_path_sets(),
                "cut_sets": system.count_cut_sets(),
                "smallest_cut": math.nan if smallest is None else len(smallest),
                "unavailability": down,
                "outage_hours_per_year": HOURS_PER_YEAR * down,
                "failures_per_year": frequency,
                "mean_down_hours": checks.ratio(HOURS_PER_YEAR * down, frequency),
            }
        if not rows:
            raise InputError("Every bus has a source; name the buses to study.")
        table = pd.DataFrame(rows.values(), pd.Index(list(rows), name="bus", tupleize_cols=False))
        table.attrs["notes"] = list(self.notes)
        if not rates:
            table.attrs["notes"].append(
                "Frequency and duration are left out: they need failure rates."
            )
        return table

    def supplied(self, out: Iterable[str] = ()) -> set[Hashable]:
        """The buses that still have supply when the named components are out."""
        names = known_names(out, self.components)

        onward = defaultdict(list)
        for start, end, component, one_way in self.branches:
            if in_service(component, names):
                onward[start].append(end)
                onward[end].extend([] if one_way else [start])
        live, queue = (
            set(),
            [bus for bus, source in self.sources.items() if in_service(source, names)],
        )
        while queue:
            bus = queue.pop()
            if bus not in live and in_service(self.bus_components.get(bus), names):
                live.add(bus)
                queue += onward[bus]
        return live

    def __repr__(self) -> str:
        counts = len(self.buses), len(self.branches), len(self.sources)
        return "\n".join(
            ["Network(buses={}, branches={}, sources={})".format(*counts), *self.notes]
        )


def _any_of(units: list[Any]) -> Part | None:
    """The sources at one bus, which is fed while any of them works."""
    if None in units:
        return None
    return units[0] if len(units) == 1 else System("and", tuple(units))


def in_service(part: Part | None, out: set[str]) -> bool:
    if isinstance(part, System):
        return part.works(out.intersection(part.components))
    return part is None or part.name not in out


def _branch(row: tuple[Any, ...], number: int, directed: bool) -> Branch:
    if not isinstance(row, tuple | list) or len(row) not in (3, 4):
        raise InputError(f"Branch {number} is {row!r}; write (from, to, component).")
    return Branch(row[0], row[1], _part(row[2], f"Branch {number}"), bool([*row, directed][3]))


def _part(item: Any, where: str) -> Part | None:
    if item is not None and not isinstance(item, Part):
        raise InputError(
            f"{where} has {item!r}; give a Component, a System, or None if it cannot fail."
        )
    return item
