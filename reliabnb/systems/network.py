"""Buses joined by branches, where a bus is supplied while some source can reach it.

Only connection counts: no branch has a rating. `composite_loss_of_load` adds power flow.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.names import name_key
from reliabnb._common.types import File, TableSource
from reliabnb.errors import InputError
from reliabnb.systems._diagrams.sweep_plan import plan_sweep
from reliabnb.systems._network_input import bus_list, graph_branches, graph_buses, read_network
from reliabnb.systems.blocks import ALWAYS_FAILED, NEVER_FAILS, Part
from reliabnb.systems.system import System, known_names

if TYPE_CHECKING:
    import networkx

Sources = Mapping[Any, Part | None] | Iterable[Hashable]


class Branch(NamedTuple):
    from_bus: Hashable
    to_bus: Hashable
    component: Part | None
    one_way: bool


class Network:
    """Buses joined by branches. A bus is supplied while some source can reach it.

    Parameters
    ----------
    branches : list of tuple
        Each is (from, to, component), with None for a branch that cannot fail. A fourth item,
        True or False, says whether that one is one-way. Parallel branches are allowed.
    sources : mapping or list of buses
        From each source bus to the Component or System that feeds it. None, or a place in a list,
        is a perfect source.
    buses : mapping, optional
        From each bus that can fail to its Component or System.
    directed : bool
        Whether branches carry only from their first bus to their second.

    Notes
    -----
    Only connection counts: no branch has a rating. `composite_loss_of_load` adds power flow.

    Examples
    --------
    >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
    >>> rn.Network([("S", "X", a), ("X", "Y", b), ("Y", "S", c)], sources=["S"])
    Network(buses=3, branches=3, sources=1)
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
            sources = dict.fromkeys(bus_list(sources))
        if not sources:
            raise InputError("A network needs at least one source, such as sources={'A': None}.")
        self.sources = {bus: _part(item, f"The source at {bus!r}") for bus, item in sources.items()}
        self.bus_components = {b: _part(item, f"Bus {b!r}") for b, item in (buses or {}).items()}
        ends = [bus for branch in self.branches for bus in (branch.from_bus, branch.to_bus)]
        self.buses = tuple(dict.fromkeys([*(ends or self.sources), *self.bus_components]))
        for bus in self.sources:
            checks.one_of(bus, "The source bus", self.buses)
        parts = [b.component for b in self.branches]
        parts += [*self.sources.values(), *self.bus_components.values()]
        self._everything = System("or", tuple(part for part in parts if part is not None))
        self.components = self._everything.components

    @classmethod
    def from_table(cls, branches: TableSource, sources: Sources | pd.DataFrame | File) -> "Network":
        """A network from a table of branches.

        Parameters
        ----------
        branches : table or file
            `from_bus`, `to_bus` and the keywords of `Component`; perhaps `name`, `one_way`, `in_service`.
        sources : mapping, list of buses, DataFrame or file
            As for `Network`, or a like table with a `bus` column, where a row with no failure data is
            a perfect source.

        Returns
        -------
        Network

        Examples
        --------
        >>> lines = {"from_bus": ["S", "S"], "to_bus": ["X", "X"], "failure_probability": 0.1}
        >>> round(rn.Network.from_table(lines, ["S"]).supply_to("X").unavailability(), 6)
        0.01
        """
        read = read_network(branches, sources)
        network = cls(read.branches, read.sources, buses=read.buses)
        network.notes = read.notes
        return network

    @classmethod
    def from_networkx(cls, graph: "networkx.Graph", sources: Sources) -> "Network":
        """A network from any networkx graph, directed or not, with or without parallel edges.

        Parameters
        ----------
        graph : networkx.Graph
            An edge or node has a `component` attribute, or the keywords of `Component` as attributes.
            A node with neither cannot fail; an edge must have one or the other.
        sources : mapping or list of buses
            As for `Network`.

        Returns
        -------
        Network

        Examples
        --------
        >>> import networkx as nx
        >>> graph = nx.Graph([("S", "X", {"failure_probability": 0.1})])
        >>> rn.Network.from_networkx(graph, ["S"]).supply_to("X").unavailability()
        0.1
        """
        return cls(
            graph_branches(graph), sources, buses=graph_buses(graph), directed=graph.is_directed()
        )

    def supply_to(self, bus: Hashable) -> System:
        """The system that works while a source reaches `bus`.

        Parameters
        ----------
        bus : hashable
            One of the network's `buses`.

        Returns
        -------
        System
            With all the network's components, for exact probabilities, cut sets and importance.

        Examples
        --------
        >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
        >>> ring = rn.Network([("S", "X", a), ("X", "Y", b), ("Y", "S", c)], sources=["S"])
        >>> [sorted(path) for path in ring.supply_to("X").path_sets()]
        [['A'], ['B', 'C']]
        """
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
        """Steady-state indices, bus by bus.

        Parameters
        ----------
        buses : list of buses, optional
            By default, every bus with no source.

        Returns
        -------
        DataFrame
            By bus: the numbers of minimal `paths` and `cut_sets`, `smallest_cut` (the fewest failures
            that cut it off), `unavailability`, `outage_hours_per_year` and, given failure rates,
            `failures_per_year` and `mean_down_hours`.

        Examples
        --------
        >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
        >>> ring = rn.Network([("S", "X", a), ("X", "Y", b), ("Y", "S", c)], sources=["S"])
        >>> ring.load_points()["unavailability"].round(6).to_dict()  # 0.1 × (1 - 0.9²)
        {'X': 0.019, 'Y': 0.019}
        """
        spelling = {name_key(bus): bus for bus in self.buses}
        if buses is None:
            chosen = [bus for bus in self.buses if bus not in self.sources]
        else:
            chosen = [bus for bus in buses if name_key(bus)]
        has_rates = any(c.failure_probability is None for c in self.components.values())
        rows = {}
        for bus in chosen:
            if bus not in self.buses:
                bus = spelling.get(name_key(bus), bus)
            rows[bus] = _load_point(self.supply_to(bus), has_rates)
        if not rows:
            raise InputError("Every bus has a source; name the buses to study.")
        table = pd.DataFrame(rows.values(), pd.Index(list(rows), name="bus", tupleize_cols=False))
        table.attrs["notes"] = list(self.notes)
        if not has_rates:
            table.attrs["notes"].append(
                "Frequency and duration are left out: they need failure rates."
            )
        return table

    def supplied(self, out: Iterable[str] = ()) -> set[Hashable]:
        """The buses that still have supply when the named components are out.

        Parameters
        ----------
        out : list of str
            The names of the components that are out.

        Returns
        -------
        set of buses

        Examples
        --------
        >>> a, b, c = (rn.Component(name, failure_probability=0.1) for name in "ABC")
        >>> ring = rn.Network([("S", "X", a), ("X", "Y", b), ("Y", "S", c)], sources=["S"])
        >>> sorted(ring.supplied(out=["A", "B"]))
        ['S', 'Y']
        """
        names = known_names(out, self.components)

        onward = defaultdict(list)
        for start, end, component, one_way in self.branches:
            if in_service(component, names):
                onward[start].append(end)
                if not one_way:
                    onward[end].append(start)
        live = set()
        queue = [bus for bus, source in self.sources.items() if in_service(source, names)]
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


def _load_point(supply: System, has_rates: bool) -> dict[str, float]:
    down = supply.unavailability()
    frequency = smallest_cut = math.nan
    if has_rates:
        frequency = supply.failures_per_year()
    cuts = supply._cuts.cheapest_first([1] * len(supply.components))
    if (smallest := next(cuts, None)) is not None:
        smallest_cut = len(smallest)
    return {
        "paths": supply.count_path_sets(),
        "cut_sets": supply.count_cut_sets(),
        "smallest_cut": smallest_cut,
        "unavailability": down,
        "outage_hours_per_year": HOURS_PER_YEAR * down,
        "failures_per_year": frequency,
        "mean_down_hours": checks.ratio(HOURS_PER_YEAR * down, frequency),
    }


def in_service(part: Part | None, out: set[str]) -> bool:
    if isinstance(part, System):
        return part.works(out.intersection(part.components))
    return part is None or part.name not in out


def _branch(row: tuple[Any, ...], number: int, directed: bool) -> Branch:
    if not isinstance(row, tuple | list) or len(row) not in (3, 4):
        raise InputError(f"Branch {number} is {row!r}; write (from, to, component).")
    if len(row) == 3:
        row = (*row, directed)
    start, end, component, one_way = row
    return Branch(start, end, _part(component, f"Branch {number}"), bool(one_way))


def _part(item: Any, where: str) -> Part | None:
    if item is not None and not isinstance(item, Part):
        raise InputError(
            f"{where} has {item!r}; give a Component, a System, or None if it cannot fail."
        )
    return item
