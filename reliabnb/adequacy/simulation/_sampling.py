"""Years simulated by state sampling: every unit's state is drawn afresh for every hour."""

import math

import numpy as np

from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy._units import Unit
from reliabnb.adequacy.outage_table import TOLERANCE_MW
from reliabnb.adequacy.simulation._sequential import peak_hours


class Sampling:
    """Call with a generator and a number of years, for each year's `COLUMNS`."""

    COLUMNS = ("lole_hours", "lole_days", "eens_mwh")

    def __init__(self, units: list[Unit], net_load: Floats, day_starts: Ints) -> None:
        self.models = [unit.model for unit in units if unit.model.probability[0] < 1]
        self.gap = net_load - math.fsum(unit.model.available_mw[0] for unit in units)
        self.peaks = peak_hours(net_load, day_starts)
        self.block_years = max(1, 250_000 // len(net_load))

    def __call__(self, rng: np.random.Generator, years: int) -> Floats:
        gap = np.tile(self.gap, self.block_years)
        for levels, probability, _ in self.models:
            share, lost = min(1.0, sum(probability[1:])), levels[0] - np.array(levels[1:])
            # A unit is seldom down, so draw the geometric waits between the hours when it is.
            pace = -math.log1p(-share) if share < 1 else math.inf
            last = -1.0
            while last < len(gap):
                waits = rng.standard_exponential(int(1.02 * share * (len(gap) - last)) + 16) / pace
                hours = last + (np.floor(waits) + 1).cumsum()
                down = hours[: np.searchsorted(hours, len(gap))].astype(np.intp)
                gap[down] += (
                    lost
                    if len(lost) == 1
                    else rng.choice(lost, len(down), p=np.divide(probability[1:], share))
                )
                last = hours[-1]
        gap = gap.reshape(self.block_years, -1)[:years]
        short = gap > TOLERANCE_MW
        return np.array(
            [short.sum(axis=1), short[:, self.peaks > 0].sum(axis=1), gap.sum(axis=1, where=short)]
        ).T
