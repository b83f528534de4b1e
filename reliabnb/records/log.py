"""An outage log once it has been read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._checks import Floats
from reliabnb.display import Shown, grid
from reliabnb.errors import InputError, MissingDataError
from reliabnb.records._moments import seconds_of

LEFT_OUT, KEPT = "left out", "kept"


@dataclass(frozen=True, repr=False, eq=False)
class OutageLog:
    """Made by `read_outages`.

    `events` has a row for each usable outage, and `assets` one for each asset, with or without
    outages. `notes` lists every row that was left out or doubted; `mapping` and `remarks` say how
    the file was read. A log made from monthly totals has a `summary` and no events.
    """

    name: str
    events: pd.DataFrame
    assets: pd.DataFrame
    notes: pd.DataFrame
    mapping: pd.DataFrame
    remarks: tuple[str, ...]
    period_start: pd.Timestamp
    period_end: pd.Timestamp
    summary: pd.DataFrame | None = None

    @property
    def period_hours(self) -> float:
        if self.summary is not None:
            return float(self.summary.groupby("month")["period_hours"].max().sum())
        return float((self.period_end - self.period_start) / pd.Timedelta(hours=1))

    @property
    def rows_left_out(self) -> int:
        return int(self.notes.loc[self.notes["action"] == LEFT_OUT, "row"].nunique())

    def _timed_events(self, what: str) -> pd.DataFrame:
        if self.summary is not None:
            raise MissingDataError(
                f"{what} needs each outage's own times, and this log has only monthly totals."
            )
        return self.events

    def _hours(self, times: Any) -> Floats:
        """Hours from the start of the period."""
        return (seconds_of(times) - seconds_of([self.period_start])) / 3600

    def _months(self) -> tuple[list[str], Floats]:
        """The months of the period, and the hours at their edges."""
        ends = self.period_start, self.period_end - pd.Timedelta(milliseconds=1)
        months = pd.period_range(*(t.tz_localize(None) for t in ends), freq="M")
        firsts = (
            months[1:]
            .to_timestamp()
            .tz_localize(
                self.period_start.tz,
                ambiguous=np.ones(len(months) - 1, bool),
                nonexistent="shift_forward",
            )
        )
        return list(months.astype(str)), np.array([0, *self._hours(firsts), self.period_hours])

    def _shown(self) -> Shown:
        outages = len(self.events) if self.summary is None else int(self.summary["outages"].sum())
        period = f"{self.period_hours:,.0f} hours"
        if self.summary is None:
            period = (
                f"{self.period_start:%Y-%m-%d %H:%M} to {self.period_end:%Y-%m-%d %H:%M} ({period})"
            )
        rows = [
            ["Outages", f"{outages:,}"],
            ["Assets", f"{len(self.assets):,}"],
            ["Period", period],
            ["Rows left out", f"{self.rows_left_out:,}"],
            ["Other doubts", f"{(self.notes['action'] == KEPT).sum():,}"],
        ]
        return grid(
            ["", ""], rows, [True, True], f"Outage log: {self.name}", list(self.remarks[:12])
        )

    def __repr__(self) -> str:
        return self._shown().text

    def _repr_html_(self) -> str:
        return self._shown().html


class Notes:
    """What was wrong with which rows, gathered while a log is read."""

    def __init__(self, rows: Any) -> None:
        self.rows = np.asarray(rows)
        self.usable = np.ones(len(self.rows), bool)
        self._found: list[tuple[Any, str, str, str]] = []

    def add(
        self, which: Any, problem: str, detail: Any, action: str = KEPT, values: Any = None
    ) -> None:
        """Note the still usable rows in a mask.

        `detail` is text, a function of the row's position, or a template for the row's `values`.
        """
        places = np.flatnonzero(which & self.usable)
        details = map(detail, places.tolist()) if callable(detail) else [detail] * len(places)
        if values is not None:
            details = map(detail.format, values[places].tolist())
        self._found += [
            (row, problem, action, text)
            for row, text in zip(self.rows[places].tolist(), details, strict=True)
        ]
        self.usable[places] = action == KEPT

    def about_the_file(self, problem: str, detail: str, row: int | None = None) -> None:
        self._found.append((row, problem, KEPT, detail))

    def table(self, name: str, strict: bool) -> pd.DataFrame:
        table = pd.DataFrame(self._found, columns=["row", "problem", "action", "detail"]).astype(
            {"row": "Int64"}
        )
        table = table.sort_values("row", kind="stable", na_position="first", ignore_index=True)
        if strict and len(table):
            raise InputError(
                f"{first_note(name, table)} Correct the file, or read it with strict=False."
            )
        return table


def first_note(name: str, table: pd.DataFrame) -> str:
    row, problem, _, detail = table.iloc[0]
    more = f" ({len(table) - 1:,} more notes follow.)" if len(table) > 1 else ""
    return f"{name}{'' if pd.isna(row) else f', row {row}'}: {problem}. {detail}{more}"
