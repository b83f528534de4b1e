"""Pieces of the sentences that findings are made of."""

import datetime as dt
from collections.abc import Iterable

import pandas as pd

from reliabnb.display.formatting import cell, deserved, without_last_digits


def counted(count: float, thing: str, things: str = "") -> str:
    """>>> counted(1, "bus", "buses"), counted(1200, "row")
    ('1 bus', '1,200 rows')
    """
    if count == 1:
        return f"1 {thing}"
    return f"{count:,.0f} {things or thing + 's'}"


def percent(share: float) -> str:
    """A share that is never rounded to none or to all.

    >>> percent(0.257), percent(0.001), percent(0.999)
    ('26 %', 'under 1 %', 'over 99 %')
    """
    if 0 < share < 0.01:
        return "under 1 %"
    if 0.99 < share < 1 - 1e-12:
        return "over 99 %"
    return f"{100 * share:.0f} %"


def length(hours: float) -> str:
    if hours < 1.5:
        return f"{deserved(60 * hours, 2)} min"
    if hours < 72:
        return f"{deserved(hours, 2)} h"
    return f"{deserved(hours / 24, 2)} days"


def date(day: dt.date) -> str:
    return f"{day.day} {day:%B %Y}"


def quoted(names: Iterable[object], most: int = 3) -> str:
    """Users' names in a sentence.

    >>> quoted("AB"), quoted("ABCDE")
    ('“A” and “B”', '“A”, “B”, “C” and 2 more')
    """
    texts = [f"“{cell(name):.120}”" for name in names]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    if len(texts) == 1:
        return texts[0]
    return f"{', '.join(texts[:-1])} and {texts[-1]}"


def ranked(values: pd.Series, unit: str) -> pd.Series:
    """Those above zero, largest first. Ties keep their order, whatever their last digits."""
    values = values[values > 0].rename(unit)
    return values.sort_values(
        ascending=False, kind="stable", key=lambda v: v.map(without_last_digits)
    )


def leaders(ranking: pd.Series) -> pd.Index:
    """The first of a ranking, with any that equal it."""
    values = ranking.map(without_last_digits)
    return ranking.index[values == values.iloc[0]]
