"""The IEEE Reliability Test System of 1979: 32 units, 24 buses, a peak of 2,850 MW."""

import math
from itertools import accumulate

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.adequacy.risk import loss_of_load
from reliabnb.cases._data import Recomputed, compare, read


def units(derated: bool = False) -> pd.DataFrame:
    """The units; with `derated`, the 350 and 400 MW ones can also run at half output."""
    table = read("rts79", "units")
    if derated:
        table = table.merge(
            read("rts79", "derated"), on="capacity_mw", how="left", suffixes=("", "_new")
        )
        table["forced_outage_rate"] = table.pop("forced_outage_rate_new").fillna(
            table["forced_outage_rate"]
        )
    return table


def lines() -> pd.DataFrame:
    return read("rts79", "lines")


def buses() -> pd.DataFrame:
    return read("rts79", "buses")


def load(peak_mw: float | None = None) -> Floats:
    """8,736 hours from a Monday: the peak, times the weekly, daily and hourly percentages."""
    peak = (
        buses()["peak_load_mw"].sum()
        if peak_mw is None
        else checks.non_negative(peak_mw, "peak_mw")
    )
    days = read("rts79", "load_weekly").merge(
        read("rts79", "load_daily"), how="cross", suffixes=("_week", "_day")
    )
    hours = days.merge(read("rts79", "load_hourly"), on=["season", "day_type"]).sort_values(
        ["week", "day", "hour_ending"]
    )
    return peak * hours[["percent_week", "percent_day", "percent"]].prod(axis=1).to_numpy() / 100**3


def comparison() -> pd.DataFrame:
    """The published generation indices against this package's."""
    fleet, demand = units(), load()
    risk = loss_of_load(fleet, demand)
    rounded = "To within the rounding of the printed probabilities."
    return compare(
        "rts79",
        {
            "lole_hours": Recomputed(risk.lole_hours),
            "lole_days": Recomputed(risk.lole_days or 0),
            "eens": Recomputed(risk.eens_mwh),
            "derated_days": Recomputed(loss_of_load(units(True), demand).lole_days or 0, rounded),
            "two_days": Recomputed(
                loss_of_load(fleet, demand, load_uncertainty=0.02).lole_days or 0
            ),
            "five_days": Recomputed(
                loss_of_load(fleet, demand, load_uncertainty=0.05).lole_days or 0,
                "Printed as 1.91130, against 1.91129.",
                rounding=1e-5,
            ),
        },
    )


def synthetic_wind(capacity_mw: float, seed: int = 1) -> Floats:
    """A made-up wind farm's output over the same 8,736 hours. It is not a measurement.

    The wind is Rayleigh with a mean of 7.5 m/s and a memory of a day, and knows nothing of the
    load. Output rises with its cube from 3 to 12 m/s, and stops above 25 m/s.
    """
    memory = math.exp(-1 / 24)
    gusts = np.random.default_rng(checks.seed(seed)).standard_normal((52 * 168, 2)) @ [1, 1j]
    vector = list(
        accumulate(gusts.tolist(), lambda old, new: memory * old + math.sqrt(1 - memory**2) * new)
    )
    speed = np.abs(vector) * 7.5 / math.sqrt(math.pi / 2)
    share = np.clip((speed**3 - 3**3) / (12**3 - 3**3), 0, 1) * (speed <= 25)
    return checks.non_negative(capacity_mw, "capacity_mw") * share
