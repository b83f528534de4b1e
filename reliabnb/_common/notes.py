"""The one kind of note that goes from a reader to a result, and from there to the report."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb._common.checks import Ints

# What was done. All but remarks, which only say how a file was read, reach every result.
LEFT_OUT, KEPT, CAUTION, REMARK, USED = "left out", "kept", "caution", "remark", "used"

# What to say of a row: the same for all, a function of its position, or a list to pick from by code.
Detail = str | Callable[[int], str] | list[str]


class Note(str):
    """A sentence about the data that also knows its subject and its rows.

    Parameters
    ----------
    text : str
        The sentence. A note is a `str`, and prints as this.
    problem : str
        A short name for its subject, such as "open outage".
    action : str
        "left out" or "used" for rows that a result lacks or rests on, "kept" for doubtful rows,
        "caution" for a doubt about the whole table, or "remark" for how the table was read.
    rows : sequence of int
        The rows concerned, numbered as a spreadsheet shows them.
    details : sequence of str
        What there is to say about each of those rows.

    Examples
    --------
    >>> log = rn.read_outages(b"Start,End\\n2024-01-05 10:00,2024-01-05 12:00\\n2024-01-09 08:00,")
    >>> note = rn.basic_indices(log).notes[0]
    >>> note.problem, note.action, note.rows.tolist()
    ('open outage', 'left out', [3])
    """

    problem: str
    action: str
    rows: Ints
    details: Sequence[str]

    def __new__(
        cls,
        text: str,
        problem: str = "",
        action: str = CAUTION,
        rows: Sequence[int] | Ints = (),
        details: Sequence[str] = (),
    ) -> "Note":
        note = super().__new__(cls, text)
        note.problem, note.action = problem, action
        note.rows, note.details = np.asarray(rows, int), details
        return note

    def __deepcopy__(self, _: Any) -> "Note":
        return self  # pandas copies a table's attrs at every operation


class Ledger:
    """The notes on a table's rows, and which of the rows can still be used."""

    def __init__(self, what: str, rows: Any, notes: Iterable[Note] = ()) -> None:
        self.what = what
        self.rows = np.asarray(rows)
        self.usable = np.ones(len(self.rows), bool)
        self.notes = list(notes)

    def remark(self, problem: str, text: str) -> None:
        """Say how the table was read."""
        self.notes.append(Note(text, problem, REMARK))

    def caution(self, problem: str, text: str, rows: Sequence[int] = ()) -> None:
        """Raise a doubt about the whole table, or about rows that are not data."""
        self.notes.append(Note(f"{self.what}: {text}", problem, CAUTION, rows))

    def doubt_file(self, problem: str, detail: str, row: int | None = None) -> None:
        """Raise a doubt that belongs with those on single rows, though it is on no row of data."""
        if row is None:
            rows = []
        else:
            rows = [row]
        self.notes.append(Note(f"{self.what}: {detail}", problem, KEPT, rows, [detail]))

    def doubt(self, which: Any, problem: str, detail: Detail, codes: Any = None) -> None:
        """Note the usable rows in a mask, and keep them."""
        self._add(which, problem, detail, codes, KEPT)

    def leave_out(self, which: Any, problem: str, detail: Detail, codes: Any = None) -> None:
        """Note the usable rows in a mask, and use them no more."""
        self.usable[self._add(which, problem, detail, codes, LEFT_OUT)] = False

    def keep(self, positions: Any) -> None:
        """Follow a table that drops or reorders its rows."""
        self.rows, self.usable = self.rows[positions], self.usable[positions]

    def _add(self, which: Any, problem: str, detail: Detail, codes: Any, action: str) -> Ints:
        places = np.flatnonzero(np.asarray(which) & self.usable)
        if len(places):
            if isinstance(detail, str):
                details = [detail] * len(places)
            elif callable(detail):
                details = list(map(detail, places.tolist()))
            else:
                details = [detail[code] for code in codes[places].tolist()]
            rows = self.rows[places]
            if len(set(details)) == 1:
                example = details[0]
            else:
                example = f"Row {rows[0]}: {details[0]}"
            text = f"{self.what}, {row_listing(rows)}, {action} ({problem}). {example}"
            self.notes.append(Note(text, problem, action, rows, details))
        return places


def row_listing(rows: Ints) -> str:
    if len(rows) == 1:
        return f"row {rows[0]}"
    if len(rows) > 8:
        return f"rows {checks.listing(rows[:8])} and {len(rows) - 8:,} more"
    return f"rows {checks.listing(rows)}"


def doubts(*tables: Any) -> tuple[Note, ...]:
    """The notes that a result must show, from the tables or series that it was made from."""
    notes = (note for table in tables for note in getattr(table, "attrs", {}).get("notes", ()))
    return tuple(dict.fromkeys(n for n in notes if isinstance(n, Note) and n.action != REMARK))


class _NotedNumber(float):
    """A float that displays with its notes."""

    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join([str(self), *self.notes])

    def __str__(self) -> str:
        return repr(float(self))


def noted(value: float, notes: Iterable[str]) -> float:
    """A result that is only a number. If there are notes, it has them as `.notes`, and shows them."""
    number = _NotedNumber(value)
    number.notes = tuple(dict.fromkeys(notes))
    if number.notes:
        return number
    return value
