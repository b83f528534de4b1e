"""A power system as independent elements, each a group of like units or like parallel lines."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats, Ints
from reliabnb._common.names import name_key
from reliabnb._common.notes import doubts
from reliabnb._common.types import TableSource
from reliabnb.adequacy._units import Model, fleet, require, units_table
from reliabnb.component import Component
from reliabnb.errors import InputError
from reliabnb.records.table_values import Columns
from reliabnb.records.tables import tidy_table


@dataclass(frozen=True)
class Element:
    """Arrays by state, where state 0 is all in service."""

    labels: list[str]
    probability: Floats
    order: list[int]  # how many components are out
    effect: Floats  # MW available, or lines in service
    mends_to: list[int]
    mends_per_hour: Floats


class Corridor(NamedTuple):
    """Like lines in parallel: the numbers of their buses, and the figures for one of them."""

    start: int
    end: int
    susceptance_pu: float
    rating_mw: float


def _like_group(
    names: list[str], size: float, up: float, down: float, repair_hours: float
) -> Element:
    """State k has k of them out, with a binomial probability."""
    count = len(names)
    probability = np.ones(1)
    for _ in names:
        probability = np.convolve(probability, [up, down])
    out = np.arange(count + 1)
    some = [f"{k} of {'/'.join(names)}" for k in range(1, count)]
    mending = np.zeros(count + 1)
    if repair_hours and up:
        mending = out / repair_hours
    return Element(
        labels=["", *some, ", ".join(names)],
        probability=probability,
        order=out.tolist(),
        effect=size * (count - out.astype(float)),
        mends_to=[0, *range(count)],
        mends_per_hour=mending,
    )


def _derated_unit(name: str, model: Model) -> Element:
    """Each state but the first counts as one component out, and is repaired to full output."""
    partly = [f"{name} at {mw:g} MW" for mw in model.available_mw[1:-1]]
    order = [0] + [1] * (len(model.available_mw) - 1)
    return Element(
        labels=["", *partly, name],
        probability=np.array(model.probability),
        order=order,
        effect=np.array(model.available_mw),
        mends_to=[0] * len(order),
        mends_per_hour=np.divide(order, model.repair_hours),
    )


def _lines_table(lines: TableSource) -> pd.DataFrame:
    if isinstance(lines, pd.DataFrame | list) and len(lines) == 0:
        return pd.DataFrame()
    return tidy_table(lines, "lines")


class Grid:
    """Elements are the unit groups, then the line groups; buses are numbered in table order."""

    def __init__(
        self,
        units: TableSource,
        lines: TableSource,
        buses: TableSource,
        shed_order: Sequence[Any] | None,
    ) -> None:
        table = tidy_table(buses, "buses")
        self.buses = table["bus"].tolist()
        self._number = {name_key(bus): i for i, bus in enumerate(self.buses)}
        if len(self._number) < len(self.buses):
            twice = table["bus"][table["bus"].map(name_key).duplicated()].iloc[0]
            raise InputError(f"buses lists bus {twice} twice; give it one row with its whole load.")
        self.peak_mw = checks.numbers(table["peak_load_mw"], "peak_load_mw")
        self.shed_order = self._shedding(table, shed_order)
        self.elements: list[Element] = []
        units = units_table(units)
        require(units, "bus")
        self.unit_buses = self._add_units(units)
        lines = _lines_table(lines)
        self.corridors = self._add_lines(lines)
        self.notes = doubts(units, lines, table)

    def _bus(self, bus: Any, where: str) -> int:
        if name_key(bus) not in self._number:
            raise InputError(
                f"{where} names bus {bus}, but the buses are {checks.listing(self.buses, 30)}."
            )
        return self._number[name_key(bus)]

    def _shedding(self, table: pd.DataFrame, given: Sequence[Any] | None) -> list[int]:
        loaded = np.flatnonzero(self.peak_mw).tolist()
        if given is None:
            if "cost_per_kwh" not in table:
                return loaded
            costs = checks.numbers(table["cost_per_kwh"].where(self.peak_mw > 0, 0), "cost_per_kwh")
            return sorted(loaded, key=costs.__getitem__)
        order = [self._bus(bus, "shed_order") for bus in given]
        if sorted(bus for bus in order if bus in loaded) != loaded:
            names = checks.listing([self.buses[bus] for bus in loaded], 30)
            raise InputError(f"shed_order must name each bus with load once: {names}.")
        return [bus for bus in order if bus in loaded]

    def _add_units(self, table: Columns) -> list[int]:
        self.timed = "repair_hours" in table
        groups = defaultdict(list)
        for i, unit in enumerate(fleet(table, timed="The frequency" if self.timed else "")):
            apart = None
            if len(unit.model.probability) > 2:  # units with derated states are never merged
                apart = i
            groups[self._bus(unit.bus, f"Unit {unit.name}"), unit.model, apart].append(unit.name)
        for (_, model, apart), names in groups.items():
            if apart is None:
                up, down = model.probability
                element = _like_group(names, model.capacity_mw, up, down, model.repair_hours)
            else:
                element = _derated_unit(names[0], model)
            self.elements.append(element)
        return [bus for bus, _, _ in groups]

    def _add_lines(self, lines: pd.DataFrame) -> list[Corridor]:
        groups: dict[Any, list[str]] = defaultdict(list)
        for number, row in enumerate(lines.to_dict("records"), start=1):
            if not row.get("in_service", True):
                continue
            name = str(row.get("name") or f"L{number}")
            start, end = sorted(self._bus(row[k], f"Line {name}") for k in ("from_bus", "to_bus"))
            if start == end:
                raise InputError(f"Line {name} starts and ends at bus {row['from_bus']}.")
            line = Component(
                name, failures_per_year=row["failures_per_year"], repair_hours=row["repair_hours"]
            )
            reactance = checks.positive(row["reactance_pu"], f"reactance_pu of line {name}")
            rating = row["rating_mw"]
            if rating != math.inf:
                rating = checks.positive(rating, f"rating_mw of line {name}")
            corridor = Corridor(start, end, 1 / reactance, rating)
            up, down = line.availability(), line.unavailability()
            groups[corridor, up, down, line.repair_hours].append(name)
        for (_, up, down, repair_hours), names in groups.items():
            self.elements.append(_like_group(names, 1, up, down, repair_hours))
        return [corridor for corridor, *_ in groups]

    def describe(self, state: Sequence[int]) -> str:
        labels = [element.labels[k] for element, k in zip(self.elements, state, strict=True) if k]
        return ", ".join(labels) or "nothing"

    def probability(self, states: Ints) -> Floats:
        result = np.ones(len(states))
        for element, column in zip(self.elements, states.T, strict=True):
            result *= element.probability[column]
        return result
