"""Planned outages by the week. Week 1 is the first 168 hours of the load series."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from reliabnb import _checks
from reliabnb._checks import Ints
from reliabnb.adequacy._units import Unit, fleet, units_table
from reliabnb.adequacy.load import hourly
from reliabnb.errors import InputError

Schedule = Mapping[str, Iterable[int]]

WEEK_HOURS = 168


def plan_maintenance(units: Any, load_mw: Any, weeks: int | None = None) -> dict[str, list[int]]:
    """A schedule that levels the reserve: largest unit first, each where most is spare.

    Every unit gets one unbroken stretch of `weeks`, or of its `maintenance_weeks` column.
    """
    table, load = units_table(units), hourly(load_mw)
    members = fleet(table)
    if weeks is None:
        lengths = _checks.table(table, "units", ["maintenance_weeks"])["maintenance_weeks"]
        needs = np.repeat(lengths.to_numpy(), np.asarray(table.get("count", 1), int)).tolist()
    else:
        needs = [weeks] * len(members)
    whole_weeks = len(load) // WEEK_HOURS
    burden = load[: whole_weeks * WEEK_HOURS].reshape(-1, WEEK_HOURS).max(axis=1)
    schedule: dict[str, list[int]] = {name: [] for name in _names(members)}
    for unit, need in sorted(
        zip(members, needs, strict=True), key=lambda u: -u[0].model.available_mw[0]
    ):
        if (length := _checks.whole(need, f"The maintenance weeks of {unit.name}")) > whole_weeks:
            raise InputError(f"{unit.name} needs {length} weeks, but the load has {whole_weeks}.")
        if length:
            windows = np.lib.stride_tricks.sliding_window_view(burden, length)
            first = int(np.argmin(windows.max(axis=1).round(6)))
            burden[first : first + length] += unit.model.available_mw[0]
            schedule[unit.name] = list(range(first + 1, first + length + 1))
    return schedule


def periods(
    members: list[Unit], schedule: Schedule | None, hours: int
) -> list[tuple[list[Unit], Ints | slice]]:
    """Each different set of units in service, with the hours for which it holds."""
    if schedule is None:
        return [(members, slice(None))]
    if not isinstance(schedule, Mapping):
        raise InputError("maintenance maps unit names to weeks, such as {'G1': [10, 11]}.")
    names = _names(members)
    away: list[set[str]] = [set() for _ in range(math.ceil(hours / WEEK_HOURS))]
    for name, weeks in schedule.items():
        _checks.one_of(str(name), "The unit on maintenance", names)
        for week in (
            weeks if isinstance(weeks, Iterable) and not isinstance(weeks, str) else [weeks]
        ):
            if _checks.whole(week, f"A maintenance week of {name}", 1) > len(away):
                raise InputError(
                    f"{name} is out in week {week}, but the load has {len(away)} weeks."
                )
            away[int(week) - 1].add(str(name))
    alike = defaultdict(list)
    for week, out in enumerate(away):
        alike[frozenset(out)].append(
            np.arange(week * WEEK_HOURS, min(hours, (week + 1) * WEEK_HOURS))
        )
    return [
        ([u for u in members if u.name not in out], np.concatenate(when))
        for out, when in alike.items()
    ]


def _names(members: list[Unit]) -> list[str]:
    names = [unit.name for unit in members]
    if len(set(names)) < len(names):
        raise InputError("Two units have the same name, so a schedule cannot tell them apart.")
    return names
