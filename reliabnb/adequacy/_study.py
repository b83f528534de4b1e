"""Outage tables set against a load, hour by hour, with maintenance and forecast uncertainty."""

from typing import NamedTuple

import numpy as np

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.adequacy._series import Hourly
from reliabnb.adequacy._units import Unit
from reliabnb.adequacy.maintenance import Schedule, periods
from reliabnb.adequacy.outage_table import capacity_of
from reliabnb.errors import InputError

# The normal distribution in seven steps of one standard deviation, as the test systems use it.
FORECAST_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


class Totals(NamedTuple):
    hourly_lolp: Floats
    lole_days: float
    eens_mwh: float

    @property
    def lole_hours(self) -> float:
        return float(self.hourly_lolp.sum())


class Study:
    """The tables for a set of units, kept so that many loads can be tried against them."""

    def __init__(
        self,
        members: list[Unit],
        load: Hourly,
        *,
        load_uncertainty: float = 0,
        maintenance: Schedule | None = None,
        step_mw: float | None = None,
    ) -> None:
        self.forecasts = forecasts(load_uncertainty)
        self.load = load
        in_service, self.notes = periods(members, maintenance, len(load))
        self.tables = [(capacity_of(units, step_mw), when) for units, when in in_service]

    def totals(self, scale: float = 1.0, added_mw: Floats | float = 0.0) -> Totals:
        """The risk with the load scaled and then added to, averaged over the forecasts."""
        load, certain = scale * self.load.mw, added_mw - self.load.renewable_mw
        expected, days, energy = np.zeros(len(load)), 0.0, 0.0
        for factor, weight in self.forecasts:
            net, lolp = factor * load + certain, np.empty(len(load))
            for capacity, when in self.tables:
                lolp[when], shortfall = capacity.risk(net[when])
                energy += weight * float(shortfall.sum())
            expected += weight * lolp
            days += weight * float(self.load.daily_highest(lolp).sum())
        return Totals(expected, days, energy)


def forecasts(load_uncertainty: float) -> list[tuple[float, float]]:
    """The factors that the load may turn out to have, with their probabilities."""
    spread = checks.probability(load_uncertainty, "load_uncertainty")
    if spread > 1 / 3:
        raise InputError(
            f"load_uncertainty is {spread:g}; above 1/3 its lowest step is a negative load."
        )
    if spread == 0:
        return [(1, 1)]
    return [(1 + k * spread, weight) for k, weight in FORECAST_STEPS.items()]
