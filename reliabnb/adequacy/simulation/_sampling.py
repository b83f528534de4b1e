"""Years simulated by state sampling: every unit's state is drawn afresh for every hour."""

import math
from collections.abc import Iterator

import numpy as np

from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy._units import Unit, installed_mw
from reliabnb.adequacy.outage_table import TOLERANCE_MW
from reliabnb.adequacy.simulation._sequential import peak_hours


class Sampling:
    """Call with a generator and a number of years, for each year's `COLUMNS`."""

    COLUMNS = ("lole_hours", "lole_days", "eens_mwh")

    def __init__(self, units: list[Unit], net_load: Floats, day_starts: Ints) -> None:
        self.models = [unit.model for unit in units if unit.model.can_fail]
        self.gap = net_load - installed_mw(units)
        self.peaks = peak_hours(net_load, day_starts)
        self.block_years = max(1, 250_000 // len(net_load))

    def __call__(self, rng: np.random.Generator, years: int) -> Floats:
        gap = np.tile(self.gap, self.block_years)  # load - capacity, for the years end to end
        for levels, probability, _ in self.models:
            share, lost = min(1.0, sum(probability[1:])), levels[0] - np.array(levels[1:])
            for down in _hours_down(rng, share, len(gap)):
                if len(lost) == 1:
                    gap[down] += lost
                else:
                    gap[down] += rng.choice(lost, len(down), p=np.divide(probability[1:], share))
        gap = gap.reshape(self.block_years, -1)[:years]
        short = gap > TOLERANCE_MW
        lole_hours = short.sum(axis=1)
        lole_days = short[:, self.peaks > 0].sum(axis=1)
        eens_mwh = gap.sum(axis=1, where=short)
        return np.array([lole_hours, lole_days, eens_mwh]).T


def _hours_down(rng: np.random.Generator, share: float, hours: int) -> Iterator[Ints]:
    """The hours in which a unit is down, in batches.

    They are distributed as `np.flatnonzero(rng.random(hours) < share)`. A unit is seldom down, so
    it is quicker to draw the geometric waits between those hours.
    """
    pace = math.inf
    if share < 1:
        pace = -math.log1p(-share)
    last = -1.0
    while last < hours:
        waits = rng.standard_exponential(int(1.02 * share * (hours - last)) + 16) / pace
        down = last + (np.floor(waits) + 1).cumsum()
        yield down[: np.searchsorted(down, hours)].astype(np.intp)
        last = down[-1]
