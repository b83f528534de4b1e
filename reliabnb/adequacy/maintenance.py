"""Planned outages by the week. Week 1 is the first 168 hours of the load series."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np

from reliabnb._common import checks
from reliabnb._common.checks import Floats, Ints
from reliabnb._common.notes import Note
from reliabnb._common.types import HourlyMW, TableSource
from reliabnb.adequacy._series import hourly, years_in
from reliabnb.adequacy._units import Unit, fleet, require, units_table
from reliabnb.errors import InputError

Schedule = Mapping[str, Iterable[int]]

WEEK_HOURS = 168


def plan_maintenance(
    units: TableSource, load_mw: HourlyMW, weeks: int | None = None
) -> dict[str, list[int]]:
    """A schedule that levels the reserve: largest unit first, each where most is spare.

    Parameters
    ----------
    units : table
        The generating units, as for `copt`.
    load_mw : array, Series, table or float
        The load in each hour, in MW. One number is held for a year.
    weeks : int, optional
        The weeks that every unit needs in a year; by default its `maintenance_weeks` column.

    Returns
    -------
    dict
        Each unit's name and its weeks out, for `maintenance=`. Week 1 is the first 168 hours.

    Notes
    -----
    In each year a unit gets one unbroken stretch: the first of those in which the highest weekly
    peak plus the capacity already out is least. A last part of a year repeats the year before it.

    Examples
    --------
    >>> units = {"capacity_mw": [40, 60], "forced_outage_rate": [0.1, 0.1]}
    >>> rn.plan_maintenance(units, np.repeat([90, 10, 20, 80], 168), weeks=1)
    {'G1': [3], 'G2': [2]}
    """
    table, load = units_table(units), hourly(load_mw)
    if weeks is None:
        require(table, "maintenance_weeks")
    members = fleet(table)
    whole_weeks = len(load) // WEEK_HOURS
    peaks = load.net_mw[: whole_weeks * WEEK_HOURS].reshape(-1, WEEK_HOURS).max(axis=1)
    schedule: dict[str, list[int]] = {name: [] for name in _names(members)}
    plan: dict[str, range] = {}
    for year, (first, last) in enumerate(pairwise(_weeks_before_each_year(len(load)))):
        if year == 0 or year + 1 <= load.years:
            plan = _levelled(members, peaks[first:last], weeks)
        for name, stretch in plan.items():
            schedule[name] += [first + week for week in stretch if first + week <= last]
    return schedule


def _weeks_before_each_year(hours: int) -> list[int]:
    """The last item is the number of weeks, counting a part of one."""
    years = years_in(hours)
    starts = [round(year * hours / years / WEEK_HOURS) for year in range(math.ceil(years))]
    return [*starts, math.ceil(hours / WEEK_HOURS)]


def _levelled(members: list[Unit], peaks: Floats, weeks: int | None) -> dict[str, range]:
    """One year's plan. A week's burden is its peak load plus the capacity out in it."""
    burden, plan = peaks.copy(), {}
    for unit in sorted(members, key=lambda unit: -unit.model.capacity_mw):
        need = unit.maintenance_weeks if weeks is None else weeks
        length = checks.whole(need, f"The maintenance weeks of {unit.name}")
        if length > len(peaks):
            raise InputError(f"{unit.name} needs {length} weeks, but the load has {len(peaks)}.")
        if length:
            highest = [burden[k : k + length].max() for k in range(len(burden) - length + 1)]
            first = int(np.argmin(np.round(highest, 6)))
            burden[first : first + length] += unit.model.capacity_mw
            plan[unit.name] = range(first + 1, first + length + 1)
    return plan


def periods(
    members: list[Unit], schedule: Schedule | None, hours: int
) -> tuple[list[tuple[list[Unit], Ints | slice]], list[Note]]:
    """Each different set of units in service, with the hours for which it holds, and any notes."""
    if schedule is None:
        return [(members, slice(None))], []
    away, notes = _units_away(members, schedule, hours), []
    years = _weeks_before_each_year(hours)
    if len(years) > 2 and any(away) and not any(away[years[1] :]):
        for first, last in pairwise(years[1:]):
            shared = min(years[1], last - first)  # a year may have 53 weeks, or be cut short
            away[first : first + shared] = away[:shared]
        notes.append(Note("The maintenance of the first year is repeated in each.", "maintenance"))
    alike = defaultdict(list)
    for week, out in enumerate(away):
        alike[frozenset(out)].append(
            np.arange(week * WEEK_HOURS, min(hours, (week + 1) * WEEK_HOURS))
        )
    return [
        ([unit for unit in members if unit.name not in out], np.concatenate(when))
        for out, when in alike.items()
    ], notes


def _units_away(members: list[Unit], schedule: Schedule, hours: int) -> list[set[str]]:
    """The names that are out in each week."""
    if not isinstance(schedule, Mapping):
        raise InputError("maintenance maps unit names to weeks, such as {'G1': [10, 11]}.")
    names = _names(members)
    away: list[set[str]] = [set() for _ in range(math.ceil(hours / WEEK_HOURS))]
    for name, weeks in schedule.items():
        checks.one_of(str(name), "The unit on maintenance", names)
        if isinstance(weeks, str) or not isinstance(weeks, Iterable):
            weeks = [weeks]
        for week in weeks:
            number = checks.whole(week, f"A maintenance week of {name}", 1)
            if number > len(away):
                raise InputError(
                    f"{name} is out in week {week}, but the load has {len(away)} weeks."
                )
            away[number - 1].add(str(name))
    return away


def _names(members: list[Unit]) -> list[str]:
    names = [unit.name for unit in members]
    if len(set(names)) < len(names):
        raise InputError("Two units have the same name, so a schedule cannot tell them apart.")
    return names
