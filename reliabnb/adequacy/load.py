"""Load models: an hourly series, its daily peaks, and the load duration curve."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb.adequacy._series import has_times, hourly
from reliabnb.adequacy.outage_table import TOLERANCE_MW
from reliabnb.errors import InputError


@dataclass(frozen=True, kw_only=True)
class StraightLoadCurve:
    """A load duration curve that falls in a straight line from `peak_mw` to `base_mw`."""

    peak_mw: float
    base_mw: float
    hours: float = HOURS_PER_YEAR

    def __post_init__(self) -> None:
        checks.positive(self.hours, "hours")
        if checks.non_negative(self.base_mw, "base_mw") > checks.non_negative(
            self.peak_mw, "peak_mw"
        ):
            raise InputError(
                f"base_mw is {self.base_mw:g}, above peak_mw of {self.peak_mw:g}; lower it."
            )

    @property
    def energy_mwh(self) -> float:
        return (self.peak_mw + self.base_mw) / 2 * self.hours

    def hours_above(self, capacity_mw: ArrayLike) -> Any:
        """How long the load is strictly above a capacity."""
        gap = self.peak_mw - checks.numbers(capacity_mw, "capacity_mw")
        fall = self.peak_mw - self.base_mw
        return self.hours * (gap > TOLERANCE_MW) * (np.clip(gap, 0, fall) / fall if fall else 1)

    def energy_above_mwh(self, capacity_mw: ArrayLike) -> Any:
        """The area between the curve and a capacity: a triangle, or a trapezium below the base."""
        capacity = checks.numbers(capacity_mw, "capacity_mw")
        ends = np.maximum(self.peak_mw - capacity, 0) + np.maximum(self.base_mw - capacity, 0)
        return self.hours_above(capacity) * ends / 2


def daily_peaks(load_mw: Any) -> Floats:
    """The highest value of each day: by the calendar if the load has times, else of each 24 hours."""
    load = hourly(load_mw)
    return load.daily_highest(load.mw)


def load_duration_curve(load_mw: Any) -> pd.Series:
    """The load from highest to lowest, indexed by the hours for which it is at least that high."""
    if isinstance(load_mw, StraightLoadCurve):
        hours, levels = np.array([0, load_mw.hours]), np.array([load_mw.peak_mw, load_mw.base_mw])
    else:
        if has_times(load_mw) and getattr(load_mw.index, "is_normalized", False):
            load_mw = load_mw.to_numpy()  # a curve of daily peaks
        levels = np.sort(hourly(load_mw).mw)[::-1]
        hours = np.arange(1, len(levels) + 1)
    return pd.Series(levels, pd.Index(hours, name="hours"), name="load_mw", dtype=float)
