"""Years simulated event by event, from each unit's exponential up and down times.

Capacity changes a few hundred times a year, not every hour. So the work is done on the spells
between changes, and only a spell in which the load ever passes the capacity is opened into hours.
Each year starts from the steady state, which makes the years independent. Time is continuous, and
is counted in integer ticks so that sorting is quick and touching spells compare equal.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy._units import Unit, installed_mw
from reliabnb.adequacy.outage_table import TOLERANCE_MW
from reliabnb.adequacy.simulation.battery import Battery, covered
from reliabnb.errors import TooLargeError

TICKS = 2**20  # in an hour
_MOST_EVENTS = 5_000_000  # in one year


class Spells(NamedTuple):
    """Stretches of time on a line of years laid end to end, each with a value in MW or MWh."""

    start: Ints
    end: Ints
    value: Floats


class Sequential:
    """Call with a generator and a number of years, for each year's `COLUMNS`."""

    COLUMNS = ("lole_hours", "lole_days", "eens_mwh", "loss_events", "days_with_loss")

    def __init__(
        self, units: list[Unit], net_load: Floats, battery: Battery | None, day_starts: Ints
    ) -> None:
        self.load = net_load
        self.day_starts = day_starts
        self.peaks = peak_hours(net_load, self.day_starts)
        self.battery = None
        if battery and battery.power_mw and battery.energy_mwh:
            self.battery = battery
        self.installed = installed_mw(units)
        models = [unit.model for unit in units if unit.model.can_fail]
        states = max([2, *(len(model.probability) for model in models)]) - 1
        chance, self.lost_mw = np.zeros((2, len(models), states))
        for i, (levels, probability, _) in enumerate(models):
            chance[i, : len(levels) - 1] = probability[1:]
            self.lost_mw[i, : len(levels) - 1] = levels[0] - np.array(levels[1:])
        self.down_share = np.minimum(chance.sum(axis=1), 1)
        self.which_state = (chance / self.down_share[:, None]).cumsum(axis=1)[:, :-1]
        self.down_hours = np.array([model.repair_hours for model in models])
        self.up_hours = self.down_hours * (1 - self.down_share) / self.down_share
        self.down_hours[self.up_hours == 0] = 1e300  # a unit that is never up is never repaired
        events = len(models) + 2 * len(net_load) * (1 / (self.up_hours + self.down_hours)).sum()
        if events > _MOST_EVENTS:
            raise TooLargeError(
                f"These units change state {events:,.0f} times in the series, and the limit is "
                f"{_MOST_EVENTS:,}. Check that repair_hours is in hours, or use method='sampling'."
            )
        self.block_years = max(1, int(min(2e6 / len(net_load), 1e5 / (events + 1), 2000)))

    def __call__(self, rng: np.random.Generator, years: int) -> Floats:
        hours, count = len(self.load), self.block_years
        capacity = self._capacity(rng)
        short = self._shortfalls(capacity)
        if self.battery:
            short = Spells(*covered(self.battery, short, capacity, self.load, TICKS))
        year, hour = np.divmod(short.start // TICKS, hours)
        length = (short.end - short.start) / TICKS
        day = year * hours + np.searchsorted(self.day_starts, hour, "right")
        new_day = np.diff(day, prepend=-1) != 0
        at_peak = length * self.peaks[hour]
        by_shortfall = {
            "lole_hours": length,
            "lole_days": at_peak,
            "eens_mwh": short.value,
            "loss_events": self._beginnings(short, capacity),
            "days_with_loss": new_day,
        }
        if self.battery:  # it can hold through the peak and run out later, so count whole days
            by_shortfall["lole_days"] = new_day
        by_year = [np.bincount(year, by_shortfall[name], count)[:years] for name in self.COLUMNS]
        return np.array(by_year, float).T

    def _beginnings(self, short: Spells, capacity: Spells) -> NDArray[np.bool_]:
        """Which shortfalls are new, and do not just carry on from the one before."""
        begins = short.start != np.concatenate([[-1], short.end[:-1]])
        # A year repeats, so a shortfall at its first instant is new only if the load stepped up.
        first = np.flatnonzero(short.start % (len(self.load) * TICKS) == 0)
        level = capacity.value[np.searchsorted(capacity.start, short.start[first], "right") - 1]
        gap_before = self.load[-1] - level
        if self.battery:
            gap_before -= self.battery.power_mw
        begins[first] = gap_before <= TOLERANCE_MW
        return begins

    def _capacity(self, rng: np.random.Generator) -> Spells:
        """Available MW between one change and the next."""
        times, change = self._changes(rng)
        # MW out is the running sum of the changes. It is summed as integers, in units of 1 / scale
        # MW, so that rounding cannot build up over thousands of them.
        scale = 2.0 ** (61 - math.frexp(2 * self.installed + 1)[1])
        lost = np.rint(self.lost_mw.ravel() * scale).astype(np.int64)
        out = np.concatenate([[0], lost, -lost])[change].cumsum()
        lasting = times[1:] > times[:-1]
        if not self.battery:  # with nothing to recharge, spells that cover the peak do not matter
            reserve_mw = np.clip(self.installed - self.load.max(), -1, self.installed)
            lasting &= out[:-1] >= int(reserve_mw * scale)
        kept = np.flatnonzero(lasting)
        return Spells(times[kept], times[kept + 1], self.installed - out[kept] / scale)

    def _changes(self, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """The tick of each change in order, and its code: 0 for a new year, then one for each entry
        of `lost_mw` as a failure, then one for each as a repair.

        Each is packed as `tick << bits | code`, so one sort of integers sorts the (tick, code) pairs.
        """
        hours, years = len(self.load), self.block_years
        units, states = self.lost_mw.shape
        bits = (2 * units * states + 1).bit_length()
        unit = np.tile(np.arange(units), years)
        origin = np.repeat(np.arange(years) * (hours * TICKS), units)
        starts_up = rng.random(len(unit)) >= self.down_share[unit]
        fails = np.where(starts_up, rng.standard_exponential(len(unit)) * self.up_hours[unit], 0)
        keys = [np.arange(years + 1) * (hours * TICKS) << bits]
        while len(live := np.flatnonzero(fails < hours)):
            unit, origin, fails = unit[live], origin[live], fails[live]
            mended = np.minimum(
                fails + rng.standard_exponential(len(unit)) * self.down_hours[unit], hours
            )
            code = unit * states + 1
            if states > 1:
                code += (rng.random((len(unit), 1)) > self.which_state[unit]).sum(axis=1)
            keys.append((origin + (fails * TICKS).astype(np.int64)) << bits | code)
            keys.append(
                (origin + (mended * TICKS).astype(np.int64)) << bits | code + units * states
            )
            fails = mended + rng.standard_exponential(len(unit)) * self.up_hours[unit]
        events = np.concatenate(keys)
        events.sort()
        return events >> bits, events & ((1 << bits) - 1)

    def _shortfalls(self, capacity: Spells) -> Spells:
        """Each part of an hour in which the load is above the capacity, with the MWh missing."""
        hours = len(self.load)
        exposed = np.flatnonzero(capacity.value < self.load.max() - TOLERANCE_MW)
        start, end, level = capacity.start[exposed], capacity.end[exposed], capacity.value[exposed]
        first, spans = start // TICKS, (end - 1) // TICKS - start // TICKS + 1
        hit = np.flatnonzero(_highest(self.load, first % hours, spans) - level > TOLERANCE_MW)
        # The same as listing (k, hour) for k in hit for hour in range(first[k], first[k] + spans[k]).
        spell = np.repeat(hit, spans[hit])
        hour = np.arange(len(spell)) + np.repeat(
            first[hit] - spans[hit].cumsum() + spans[hit], spans[hit]
        )
        gap = self.load[hour % hours] - level[spell]
        short = gap > TOLERANCE_MW
        spell, hour = spell[short], hour[short]
        start, end = (
            np.maximum(start[spell], hour * TICKS),
            np.minimum(end[spell], (hour + 1) * TICKS),
        )
        return Spells(start, end, gap[short] * (end - start) / TICKS)


def _highest(load: Floats, first: Ints, spans: Ints) -> Floats:
    """The peak of each run of hours: `load[first : first + span].max()`, for all runs at once.

    Row k of a table has the peak of each 2**k hours, and two such stretches cover any run.
    """
    power = np.frexp(spans)[1] - 1
    peaks = [load]
    for k in range(power.max(initial=0)):
        peaks.append(np.maximum(peaks[-1], np.roll(peaks[-1], -(1 << k))))
    table = np.array(peaks)
    return np.maximum(table[power, first], table[power, first + spans - (1 << power)])


def peak_hours(load: Floats, day_starts: Ints) -> Floats:
    """1 at the hour of each day's highest net load, and 0 elsewhere."""
    day = np.searchsorted(day_starts, np.arange(len(load)), "right")
    marks = np.zeros(len(load))
    marks[np.lexsort([-load, day])[day_starts]] = 1
    return marks
