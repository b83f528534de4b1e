"""Logs for January and February 2025: 744 + 672 = 1,416 hours."""

import pandas as pd

import reliabnb as rn

DAY_ONE = pd.Timestamp("2025-01-01")


def log_of(hours, lengths, assets=None, period_end="2025-02-28", **columns):
    table = {"start": DAY_ONE + pd.to_timedelta(hours, "h"), "duration_hours": lengths, **columns}
    return rn.read_outages(
        pd.DataFrame(table), assets=assets, period_start="2025-01-01", period_end=period_end
    )
