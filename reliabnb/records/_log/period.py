"""The period that a log covers, and doubts about one that had to be assumed."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb._common.notes import Ledger
from reliabnb.errors import InputError
from reliabnb.records.cells.moments import DAY, seconds_of, timestamps


def period(start: Floats, zone: Any, first: Any, last: Any) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The period asked for; by default, the whole months in which outages began."""
    if not (first and last):
        if not len(start):
            raise InputError("The log has no outages, so give period_start and period_end.")
        extremes = timestamps(np.array([start.min(), start.max()]), zone).tz_localize(None)
        first, last = first or f"{extremes[0]:%Y-%m}", last or f"{extremes[1]:%Y-%m}"
    edges = _edge(first, "period_start", zone), _edge(last, "period_end", zone)
    if seconds_of(edges[:1]) >= seconds_of(edges[1:]):
        raise InputError(
            f"The period runs from {edges[0]} to {edges[1]}; its end must come after its start."
        )
    return edges


def _edge(given: Any, name: str, zone: Any) -> pd.Timestamp:
    try:
        edge = pd.to_datetime(str(given), format="ISO8601")
    except ValueError:
        raise InputError(f"{name} is {given!r}; write it like 2024-12-31.") from None
    if name == "period_end" and len(str(given)) <= 10:  # a bare day, month or year runs to its end
        edge = (pd.Period(str(given)) + 1).to_timestamp()
    if zone is None:
        return edge.tz_localize(None)
    if edge.tz is None:
        return edge.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return edge.tz_convert(zone)


def note_quiet_edge(start: Floats, gap_share: float, name: str, ledger: Ledger) -> None:
    """Doubt an assumed edge of the period that is far too quiet for a constant rate."""
    if gap_share > 0.1 and (1 - gap_share) ** len(start) < 1e-6:
        side = "last"
        if name == "period_start":
            side = "first"
        ledger.caution(
            "quiet edge",
            f"No outage begins in the {side} {100 * gap_share:.0f} % of the period. If the log does "
            f"not cover that time, its rates are too low: set {name}.",
        )


def note_stray_dates(start: Floats, ledger: Ledger) -> None:
    """One mistyped year would stretch the period, and so dilute every rate."""
    times = np.sort(start[ledger.usable])
    gaps = np.diff(times)
    if not len(gaps):
        return
    if len(gaps) > 3:
        usual = 20 * float(np.median(gaps))
    else:
        usual = 5 * 365 * DAY
    if gaps.max() > max(240 * DAY, 0.3 * (times[-1] - times[0]), usual):
        earlier = start <= times[gaps.argmax()]
        ledger.doubt(
            earlier if 2 * gaps.argmax() < len(gaps) else ~earlier,
            "far from the rest",
            "Its date stretches the period; check the year, or set the period.",
        )
