"""Major event days by the 2.5 beta method of IEEE 1366.

Daily SAIDI is close to log-normal. With α and β the mean and sample standard deviation of the logs
of the non-zero days, a day strictly above exp(α + 2.5β) is a major event day.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.notes import doubts
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step
from reliabnb.errors import MissingDataError


@dataclass(frozen=True, repr=False, eq=False)
class MajorEventDays(Result):
    """`days` has the SAIDI of each major event day, in minutes."""

    threshold_minutes: float
    saidi_minutes: float
    saidi_minutes_without: float
    days: pd.Series
    log_mean: float
    log_deviation: float
    days_fitted: int
    notes: tuple[str, ...] = ()

    _title = "Major event days"
    _rows = (
        ("threshold_minutes", "Threshold", "min of SAIDI in a day"),
        ("count", "Days above it", ""),
        ("saidi_minutes", "SAIDI, all days", "min"),
        ("saidi_minutes_without", "SAIDI without them", "min"),
    )

    @property
    def count(self) -> int:
        return len(self.days)

    def _footnotes(self) -> Iterable[str]:
        yield (
            f"The threshold rests on {self.days_fitted:,} days with interruptions; the standard "
            "prefers five earlier years."
        )
        yield from self.notes

    def working(self) -> Working:
        given = {"a": self.log_mean, "b": self.log_deviation}
        return Working(
            (
                step(
                    r"T_\text{MED}",
                    r"e^{\alpha + 2.5\beta}",
                    r"e^{@a + 2.5 \times @b}",
                    self.threshold_minutes,
                    "min",
                    **given,
                ),
            )
        )


def major_event_days(daily_saidi_minutes: Any, history_minutes: Any = None) -> MajorEventDays:
    """The days above the threshold that `history_minutes` sets; by default, that the days set themselves."""
    daily = pd.Series(daily_saidi_minutes)
    daily = pd.Series(
        checks.numbers(daily, "daily_saidi_minutes"), daily.index, name="saidi_minutes"
    )
    history = checks.numbers(
        daily if history_minutes is None else history_minutes, "history_minutes"
    )
    logs = np.log(history[history > 0])
    if len(logs) < 2:
        raise MissingDataError(
            "A major event threshold needs at least two days with interruptions."
        )
    mean, deviation = float(logs.mean()), float(logs.std(ddof=1))
    threshold = math.exp(mean + 2.5 * deviation)
    major = daily > threshold * (1 + 1e-12)
    return MajorEventDays(
        threshold,
        float(daily.sum()),
        float(daily[~major].sum()),
        daily[major],
        mean,
        deviation,
        len(logs),
        doubts(daily_saidi_minutes),
    )
