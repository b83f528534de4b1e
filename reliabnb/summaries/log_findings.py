"""Sentences about an outage log. Each is made from the very figures that its chart shows."""

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.display.formatting import deserved
from reliabnb.summaries import chance
from reliabnb.summaries.wording import counted, date, leaders, length, percent, quoted

_NO_NAME = ("(unnamed)", "(not given)", "unknown", "other", "others", "n/a")
_FEWEST_FOR_A_TREND = 8
_LEVEL = 0.05


def worst(ranking: pd.Series, what: str, measure: str, rows: pd.DataFrame | None) -> str:
    """Who leads a ranking of assets or of causes. `rows` has each outage's `size` and `day`."""
    first = leaders(ranking)
    share = percent(ranking.iloc[0] / ranking.sum())
    nameless = str(first[0]).casefold() in _NO_NAME
    if len(ranking) == 1 and nameless:
        return f"No outage that lost any time names its {what}."
    if len(ranking) == 1:
        return f"One {what}, {quoted(first)}, accounts for all the {measure}."
    if len(first) > 1:
        return f"No one {what} is worst: {quoted(first)} each have {share} of the {measure}."
    if nameless:
        return (
            f"The largest share of the {measure}, {share}, has no stated {what}. Next is "
            f"{quoted(ranking.index[1:2])}, with {percent(ranking.iloc[1] / ranking.sum())}."
        )
    sentence = f"The worst {what} is {quoted(first)}, with {share} of the {measure}"
    if rows is not None:
        own = rows[rows[what] == first[0]].groupby("day")["size"].sum()
        if own.max() > ranking.iloc[0] / 2:
            sentence += f", mostly from {date(own.idxmax())}"
    return f"{sentence}."


def direction(counts: pd.Series, hours: Floats) -> str:
    """Whether the chart of outages by month, or by day, rises or falls."""
    values, step = counts.to_numpy(float), str(counts.index.name).lower()
    if values.sum() < _FEWEST_FOR_A_TREND:
        return f"With {counted(values.sum(), 'outage')}, there are too few to show a trend."
    if len(values) < 4:
        return "The period is too short to show a trend."

    def change(steps: int) -> tuple[float, float]:
        """The mean count in a step of usual length, at the start and at the end of the period."""
        usual = hours.mean()
        early, late = slice(steps), slice(-steps, None)
        return tuple(usual * values[part].sum() / hours[part].sum() for part in (early, late))

    slope, p = chance.trend(values, hours)
    early, late = change(len(values) // 2)
    first_quarter, last_quarter = change(len(values) // 4)
    halves = (
        f"{deserved(early, 2)} a {step} in the first half, and {deserved(late, 2)} in the second"
    )
    agree = np.sign(slope) == np.sign(late - early) == np.sign(last_quarter - first_quarter)
    if p >= _LEVEL or not agree:
        return f"No steady rise or fall in outages can be told from chance: {halves}."
    if slope > 0:
        sentence = f"Outages became more frequent: {halves}."
    else:
        sentence = f"Outages became less frequent: {halves}."
    if step == "day":
        return f"{sentence} In so short a time, that may be the weather."
    if hours.sum() < 2 * 8760:
        return f"{sentence} In under two years, that may be the seasons."
    return f"{sentence} The most, {values.max():,.0f}, began in {counts.idxmax()}."


def direction_where_logged(counts: pd.Series, hours: Floats) -> str:
    """For a log that may not cover its whole period: without the empty steps at either end."""
    first, last = np.flatnonzero(counts)[[0, -1]]
    sentence = direction(counts.iloc[first : last + 1], hours[first : last + 1])
    if counts.sum() < _FEWEST_FOR_A_TREND or last - first < 3:
        return sentence
    return (
        f"From {counts.index[first]} to {counts.index[last]}: {sentence[0].lower()}{sentence[1:]}"
    )


def worst_day(rows: pd.DataFrame, measure: str, period_days: float) -> list[str]:
    """Only if one day stands far out from the others."""
    daily = rows.groupby("day")["size"].sum()
    if len(daily) < 10 or daily.max() < max(0.1, 5 / period_days) * daily.sum():
        return []
    return [
        f"Outages that began on one day, {date(daily.idxmax())}, brought "
        f"{percent(daily.max() / daily.sum())} of the {measure}."
    ]


def planned_work(rows: pd.DataFrame, measure: str) -> list[str]:
    planned = rows.loc[rows["kind"] == "planned", "size"].sum()
    if not planned:
        return []
    return [f"Planned work accounts for {percent(planned / rows['size'].sum())} of the {measure}."]


def lengths(outages: pd.DataFrame) -> str:
    longest = outages.loc[outages["hours"].idxmax()]
    when = f"{length(longest['hours'])}, from {date(longest['day'])}"
    if longest["cut_short"]:
        when = (
            f"{length(longest['hours'])} within the period, having begun on {date(longest['day'])}"
        )
    if len(outages) == 1:
        return f"The one outage lasted {when}."
    return (
        f"The median outage lasted {length(outages['hours'].median())}; the longest lasted {when}."
    )
