"""Tables of outage counts and hours: checking them, and giving an index for each group of rows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.notes import Note, doubts
from reliabnb.display.result import Result
from reliabnb.errors import InputError
from reliabnb.records.totals import read_totals


def period(period_hours: float | None) -> float:
    """The hours observed: a year, unless they are given."""
    if period_hours is None:
        return float(checks.HOURS_PER_YEAR)
    return checks.positive(period_hours, "period_hours")


def checked(source: Any, required: tuple[str, ...], period_hours: float | None) -> pd.DataFrame:
    """The table, with the hours observed on every row."""
    table = read_totals(source, required)
    if "period_hours" not in table:
        table["period_hours"] = period(period_hours)
    elif period_hours is not None:
        raise InputError("period_hours is both a column and an argument; give only one.")
    for row, values in zip(table.index, table.to_dict("records"), strict=True):
        try:
            consistent(values.get("outages"), values["outage_hours"], values["period_hours"])
        except InputError as error:
            raise InputError(f"Row {row}: {error}") from None
    return table


def consistent(outages: float | None, outage_hours: float, period_hours: float) -> None:
    if outages is not None and not checks.whole(outages, "outages") and outage_hours:
        raise InputError(
            f"There are {outage_hours:g} outage hours but no outages; count at least one."
        )
    if outage_hours > checks.positive(period_hours, "period_hours"):
        raise InputError(
            f"outage_hours is {outage_hours:g}, more than the {period_hours:g} hours observed. "
            "Check whether it is in minutes, or give a longer period_hours."
        )


def notes_on(table: pd.DataFrame | None, include_planned: bool) -> tuple[Note, ...]:
    if include_planned:
        return doubts(table)
    text = "Totals do not say which outages were planned, so include_planned=False has no effect."
    return (*doubts(table), Note(text, "option not used"))


def grouped(
    table: pd.DataFrame,
    by: str | None,
    compute: Callable[[pd.DataFrame], Result],
    notes: Iterable[str],
) -> Any:
    """One result for the whole table, or a DataFrame with a row for each value of column `by`."""
    if by is None:
        return compute(table)
    groups = table.groupby(
        checks.one_of(by, "by", table.columns), sort=False, dropna=False, observed=True
    )
    return as_rows({key: compute(rows) for key, rows in groups}, by, notes)


def as_rows(
    results: Mapping[Any, Result], by: str, notes: Iterable[str], kind: type[Result] | None = None
) -> pd.DataFrame:
    """With no results, as from a log with no outages, the table has the columns of `kind`."""
    rows = [{name: value for name, _, _, value in result._present()} for result in results.values()]
    table = pd.DataFrame(rows, pd.Index(list(results), name=by))
    if kind and not rows:
        table = table.reindex(columns=[name for name, _, _ in kind._rows])
    table.attrs["notes"] = list(notes)
    return table
