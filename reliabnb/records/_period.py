"""The period that a log covers, and doubts about one that had to be assumed."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb._checks import Floats
from reliabnb.errors import InputError
from reliabnb.records._moments import seconds_of, timestamps
from reliabnb.records.log import Notes


def period(start: Floats, zone: Any, first: Any, last: Any) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The period asked for; by default, the whole months in which outages began."""
    months = (
        timestamps(np.array([start.min(), start.max()]), zone).tz_localize(None).to_period("M")
        if len(start)
        else None
    )
    edges = []
    for name, given, k in (("period_start", first, 0), ("period_end", last, 1)):
        if given is None or given == "":
            if months is None:
                raise InputError("The log has no outages, so give period_start and period_end.")
            edge = (months[k] + k).to_timestamp()
        else:
            try:
                edge = pd.to_datetime(str(given), format="ISO8601")
            except ValueError:
                raise InputError(f"{name} is {given!r}; write it like 2024-12-31.") from None
            if k and len(str(given)) <= 10:  # a bare day, month or year runs to its end
                edge = (pd.Period(str(given)) + 1).to_timestamp()
        if edge.tz is None:
            edges.append(
                edge.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
                if zone
                else edge
            )
        else:
            edges.append(edge.tz_convert(zone) if zone else edge.tz_localize(None))
    if seconds_of(edges[:1]) >= seconds_of(edges[1:]):
        raise InputError(
            f"The period runs from {edges[0]} to {edges[1]}; its end must come after its start."
        )
    return edges[0], edges[1]


def quiet_edges(start: Floats, low: float, high: float, first: Any, last: Any) -> list[str]:
    """Remarks on an assumed edge of the period that is far too quiet for a constant rate."""
    if not len(start):
        return []
    remarks = []
    for name, given, side, gap in (
        ("period_start", first, "first", start.min() - low),
        ("period_end", last, "last", high - start.max()),
    ):
        share = gap / (high - low)
        if not given and share > 0.1 and (1 - share) ** len(start) < 1e-6:
            remarks.append(
                f"No outage begins in the {side} {100 * share:.0f} % of the period. If the log does "
                f"not cover that time, its rates are too low: set {name}."
            )
    return remarks


def note_stray_dates(start: Floats, notes: Notes) -> None:
    """One mistyped year would stretch the period, and so dilute every rate."""
    times = np.sort(start[notes.usable])
    gaps = np.diff(times)
    if len(gaps) > 3 and gaps.max() > max(
        240 * 86_400, 0.3 * (times[-1] - times[0]), 20 * np.median(gaps)
    ):
        earlier = start <= times[gaps.argmax()]
        stray = earlier if 2 * gaps.argmax() < len(gaps) else ~earlier
        notes.add(
            stray,
            "far from the rest",
            "Its date stretches the period; check the year, or set the period.",
        )
