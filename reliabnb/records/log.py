"""An outage log once it has been read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb._common.notes import CAUTION, KEPT, LEFT_OUT, REMARK, Note
from reliabnb.display.tables import Shown, grid
from reliabnb.errors import InputError, MissingDataError
from reliabnb.records.cells.moments import seconds_of
from reliabnb.records.cells.rows import NOT_SELECTED


@dataclass(frozen=True, repr=False, eq=False)
class OutageLog:
    r"""An outage log once it has been read: what `read_outages` returns.

    Attributes
    ----------
    name : str
        The file's name.
    events : DataFrame
        A row for each usable outage, in standard columns and units. `row` is its row in the file.
    assets : DataFrame
        A row for each asset, with or without outages.
    notes : DataFrame
        A line for each row that was left out or doubted: `row`, `problem`, `action`, `detail`.
    mapping : DataFrame
        What each column was read as.
    remarks : tuple of str
        The notes on the file as a whole.
    period_start, period_end : Timestamp
        The time observed. The end itself is outside it.
    summary : DataFrame or None
        For a log made from monthly totals, those totals. It then has no events.
    all_notes : tuple of Note
        Every note on the reading. `notes` and `remarks` are two views of these.

    Examples
    --------
    >>> log = rn.read_outages(b"Start,End\n2024-01-05 10:00,2024-01-05 12:00\n2024-01-09 08:00,")
    >>> log.events["duration_hours"].tolist(), log.rows_left_out, log.period_hours
    ([2.0], 1, 744.0)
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
    all_notes: tuple[Note, ...] = ()

    @property
    def period_hours(self) -> float:
        """The hours observed."""
        if self.summary is not None:
            return float(self.summary.groupby("month")["period_hours"].max().sum())
        return float((self.period_end - self.period_start) / pd.Timedelta(hours=1))

    @property
    def rows_left_out(self) -> int:
        """How many of the file's rows are not used; `notes` says why."""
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
        return self._summary(sorted(self.all_notes, key=lambda note: note.action == REMARK))

    def _summary(self, notes: Iterable[str] = ()) -> Shown:
        period = f"{self.period_hours:,.0f} hours"
        if self.summary is not None:
            count = ["Outages", f"{int(self.summary['outages'].sum()):,}"]
        else:
            count = ["Rows used", f"{len(self.events):,}"]
            period = (
                f"{self.period_start:%Y-%m-%d %H:%M} to {self.period_end:%Y-%m-%d %H:%M} ({period})"
            )
        rows = [
            count,
            ["Assets", f"{len(self.assets):,}"],
            ["Period", period],
            ["Rows left out", f"{self.rows_left_out:,}"],
            ["Other doubts", f"{(self.notes['action'] == KEPT).sum():,}"],
        ]
        return grid(["", ""], rows, [True, True], f"Outage log: {self.name}", list(notes))

    def __repr__(self) -> str:
        return self._shown().text

    def _repr_html_(self) -> str:
        return self._shown().html


def log_of(
    name: str,
    events: pd.DataFrame,
    assets: pd.DataFrame,
    mapping: pd.DataFrame,
    period: tuple[pd.Timestamp, pd.Timestamp],
    notes: Iterable[Note],
    *,
    summary: pd.DataFrame | None = None,
    strict: bool = False,
) -> OutageLog:
    """The log, with its `notes` and `remarks` as two views of the notes gathered."""
    notes = tuple(dict.fromkeys(notes))
    table = notes_table(notes)
    if strict and len(unasked := table[table["problem"] != NOT_SELECTED]):
        raise InputError(
            f"{first_note(name, unasked)} Correct the file, or read it with strict=False."
        )
    remarks = tuple(note for note in notes if note.action in (REMARK, CAUTION))
    return OutageLog(name, events, assets, table, mapping, remarks, *period, summary, notes)


def notes_table(notes: Iterable[Note]) -> pd.DataFrame:
    """A line for each row of each note that left rows out or doubted them."""
    listed = [note for note in notes if note.action in (LEFT_OUT, KEPT)]
    counts = [len(note.details) for note in listed]
    rows = [note.rows if len(note.rows) else [np.nan] for note in listed]
    columns = {
        "row": pd.array(np.concatenate([[], *rows]), "Int64"),
        "problem": np.array([note.problem for note in listed], object).repeat(counts),
        "action": np.array([note.action for note in listed], object).repeat(counts),
        "detail": np.array([detail for note in listed for detail in note.details], object),
    }
    table = pd.DataFrame(columns)
    return table.sort_values("row", kind="stable", na_position="first", ignore_index=True)


def first_note(name: str, table: pd.DataFrame) -> str:
    row, problem, _, detail = table.iloc[0]
    if not pd.isna(row):
        name += f", row {row}"
    if len(table) > 1:
        detail += f" ({len(table) - 1:,} more notes follow.)"
    return f"{name}: {problem}. {detail}"
