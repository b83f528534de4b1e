"""Tables of outage counts and hours: checking them, and giving an index for each group of rows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from reliabnb import _checks
from reliabnb._result import Result
from reliabnb.errors import InputError


def checked(source: Any, required: Iterable[str], period_hours: float | None) -> pd.DataFrame:
    """The table with numbers in its required columns, and the hours observed on every row."""
    required = list(required)
    table = _checks.table(source, "The outage table", required).copy()
    if "period_hours" not in table:
        given = _checks.HOURS_PER_YEAR if period_hours is None else period_hours
        table["period_hours"] = _checks.positive(given, "period_hours")
    elif period_hours is not None:
        raise InputError("period_hours is both a column and an argument; give only one.")
    for column in [*required, "period_hours"]:
        table[column] = _checks.numbers(table[column], column)
    for row, values in enumerate(table.to_dict("records"), start=1):
        try:
            consistent(values.get("outages"), values["outage_hours"], values["period_hours"])
        except InputError as error:
            raise InputError(f"Row {row}: {error}") from None
    return table


def consistent(outages: float | None, outage_hours: float, period_hours: float) -> None:
    if outages is not None and not _checks.whole(outages, "outages") and outage_hours:
        raise InputError(
            f"There are {outage_hours:g} outage hours but no outages; count at least one."
        )
    if outage_hours > _checks.positive(period_hours, "period_hours"):
        raise InputError(
            f"outage_hours is {outage_hours:g}, more than the {period_hours:g} hours observed. "
            "Check whether it is in minutes, or give a longer period_hours."
        )


def grouped(table: pd.DataFrame, by: str | None, compute: Callable[[pd.DataFrame], Result]) -> Any:
    """One result for the whole table, or a DataFrame with a row for each value of column `by`."""
    if by is None:
        return compute(table)
    groups = table.groupby(
        _checks.one_of(by, "by", table.columns), sort=False, dropna=False, observed=True
    )
    return as_rows({key: compute(rows) for key, rows in groups}, by)


def as_rows(results: Mapping[Any, Result], by: str) -> pd.DataFrame:
    rows = [{name: value for name, _, _, value in result._present()} for result in results.values()]
    return pd.DataFrame(rows, pd.Index(list(results), name=by))
