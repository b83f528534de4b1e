"""A battery kept for emergencies: it covers any shortfall it can, and recharges from any surplus."""

import bisect
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb._common.checks import Floats, Ints
from reliabnb.adequacy.outage_table import TOLERANCE_MW


@dataclass(frozen=True, kw_only=True)
class Battery:
    """Storage for a sequential simulation. It starts each year full and never fails.

    Parameters
    ----------
    power_mw : float
        The most that it can give or take, in MW.
    energy_mwh : float
        The most that it holds, in MWh.
    efficiency : float
        That of the round trip, from 0 to 1. The loss is taken on charging.

    Examples
    --------
    Two hours are each 4 MW short, and the battery gives 6 of the 8 MWh:

    >>> unit = {"capacity_mw": [10], "forced_outage_rate": [0], "repair_hours": [1]}
    >>> battery = rn.Battery(power_mw=4, energy_mwh=6)
    >>> rn.simulate_loss_of_load(unit, [14, 14], years=2, seed=1, battery=battery).eens_mwh.value
    2.0
    """

    power_mw: float
    energy_mwh: float
    efficiency: float = 0.85

    def __post_init__(self) -> None:
        checks.non_negative(self.power_mw, "power_mw")
        checks.non_negative(self.energy_mwh, "energy_mwh")
        checks.probability(self.efficiency, "efficiency")


def covered(
    battery: Battery, shortfalls: Any, capacity: Any, load: Floats, ticks: int
) -> tuple[Ints, Ints, Floats]:
    """What is left of the shortfalls (start, end, MWh), given the capacity's (start, end, MW)."""
    power, full, year_ticks = battery.power_mw, battery.energy_mwh, len(load) * ticks
    changes, levels, loads = capacity.end.tolist(), capacity.value.tolist(), load.tolist()
    starts, ends, unserved = [], [], []
    now, stored = 0, full
    for start, end, missing in zip(*(column.tolist() for column in shortfalls), strict=True):
        if start // year_ticks > (now - 1) // year_ticks:
            stored = full
        while now < start and stored < full:
            spell, hour = bisect.bisect_right(changes, now), now // ticks
            until = min(changes[spell], (hour + 1) * ticks, start)
            surplus = max(0.0, levels[spell] - loads[hour % len(loads)])
            stored = min(
                full, stored + battery.efficiency * min(power, surplus) * (until - now) / ticks
            )
            now = until
        hours, now = (end - start) / ticks, end
        given = min(missing, power * hours, stored)
        stored -= given
        if missing - given > TOLERANCE_MW * hours:
            if missing <= (power + TOLERANCE_MW) * hours:  # strong enough, so it held until empty
                start += int((end - start) * given / missing)
            starts.append(start)
            ends.append(end)
            unserved.append(missing - given)
    return np.array(starts, np.int64), np.array(ends, np.int64), np.array(unserved, float)
