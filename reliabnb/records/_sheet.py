"""Any source of a table, opened as cells with its header found and its columns recognised."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import accumulate
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError, TooLargeError
from reliabnb.records import _delimited, _workbooks
from reliabnb.records._clock import MONTHS
from reliabnb.records._delimited import HEAD_ROWS
from reliabnb.records._headers import UNITS, Column, Matcher, Schema, unit_in, words

MAX_BYTES = 200_000_000

_OF = rf"(?:{'|'.join(MONTHS)}|\d+|year(ly)?|annual|month(ly)?|all|outages?|hours|"
_OF += "duration|installed|capacity|load|mw|system|overall|feeders|units|customers)"
TOTAL = re.compile(
    rf"({_OF} )*(grand |sub ?)?(totals?|totais|totale|summe?|gesamt|average|avg|mean|all "
    rf"feeders)( {_OF})*( for .*)?"
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """What every reader takes. Each is worked out from the file when left as None."""

    columns: Mapping[str, Any] | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    timezone: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Options":
        for name in given:
            _checks.one_of(name, "The option", cls.__dataclass_fields__)
        options = cls(**{name: value for name, value in given.items() if value != ""})
        _checks.one_of(options.decimal, "decimal", [None, ".", ","])
        _checks.one_of(options.day_first, "day_first", [None, True, False])
        return options


@dataclass
class Sheet:
    """`cells` holds text and numbers, indexed by the row numbers that a spreadsheet would show."""

    name: str
    cells: pd.DataFrame
    options: Options
    separator: str | None = None
    remarks: list[str] = field(default_factory=list)  # how the file was read
    doubts: list[str] = field(default_factory=list)
    percentages: Callable[[], set[float] | None] = set
    header: list[Any] = field(default_factory=list)
    columns: dict[str, Column] = field(default_factory=dict)

    def raw(self, name: str) -> Any:
        return self.cells.iloc[:, self.columns[name].position].to_numpy(object)

    def place(self, name: str, i: int) -> str:
        """Where a cell is and what it holds, for a message."""
        return (
            f"{self.name}, row {self.cells.index[i]}, column {self.columns[name].heading!r}: "
            f"{self.raw(name)[i]!r:.60}"
        )

    def mapping(self) -> pd.DataFrame:
        """Each heading, and what it was read as."""
        used = {column.position: (name, column.unit or "") for name, column in self.columns.items()}
        rows = [
            (" ".join(str(h).split()), *used.get(i, ("(not used)", "")))
            for i, h in enumerate(self.header)
            if h != ""
        ]
        return pd.DataFrame(rows, columns=["heading", "read_as", "unit"])

    def overflowing(self) -> Any:
        """Rows of a text file with cells beyond the last heading: they have probably slipped."""
        width = max(
            (i + 1 for i, heading in enumerate(self.header) if str(heading).strip()), default=0
        )
        extra = (
            self.cells.iloc[:, width:].to_numpy()
            if self.separator
            else np.empty((len(self.cells), 0))
        )
        return (extra != "").any(axis=1)

    def drop_layout(self, suspects: Any, totals: re.Pattern[str] = TOTAL) -> Any:
        """Remove those of the suspect rows that are blank, totals or repeated headings."""
        keep = np.ones(len(self.cells), bool)
        header = [words(cell) for cell in self.header]
        for i, row in zip(np.flatnonzero(suspects), self.cells[suspects].to_numpy(), strict=True):
            filled = [cell for cell in row if str(cell).strip()]
            total = any(totals.fullmatch(words(cell)) for cell in filled[:2])
            if (
                not filled
                or total
                or (words(row[0]) == header[0] and list(map(words, row)) == header)
            ):
                keep[i] = False
                if filled:
                    self.remarks.append(
                        f"Row {self.cells.index[i]} is "
                        f"{'a total' if total else 'the header again'}, and was skipped."
                    )
        if not keep.all():
            self.cells = self.cells[keep]
        return keep


def content(source: Any, limit: int = MAX_BYTES) -> tuple[bytes, str]:
    """The bytes of a path, an open file or an upload, and a name for messages."""
    name = "the file"
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        try:
            with path.open("rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, path.name, limit)
                return content(file, limit)[0], path.name
        except OSError as error:
            raise InputError(f"{str(source)!r:.200} cannot be opened: {error.strerror}.") from None
    if isinstance(source, Mapping):  # as ipywidgets delivers an upload
        source, name = source["content"], source.get("name", name)
    if hasattr(source, "read"):
        source, name = source.read(limit + 1), Path(str(getattr(source, "name", name))).name
    _check_size(len(source), name, limit)
    return source.encode() if isinstance(source, str) else bytes(source), name


def _check_size(size: int, name: str, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"{name} is over the limit of {limit // 10**6} MB; split it.")


def is_file(source: Any) -> bool:
    if isinstance(source, pd.DataFrame | pd.Series | np.ndarray):
        return False
    upload = isinstance(source, Mapping) and isinstance(source.get("content"), bytes | memoryview)
    return (
        upload
        or hasattr(source, "read")
        or isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)
    )


def pages(source: Any, matcher: Matcher, options: Options) -> Iterator[Sheet]:
    """Each sheet of the source, whole."""
    if not is_file(source):
        try:
            frame = pd.DataFrame(source)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The {matcher.schema.what} must be a file or a table: {error}"
            ) from None
        if frame.index.names != [None] or frame.index.dtype.kind == "M":
            frame = frame.reset_index(
                names="time" if frame.index.names == [None] else None, allow_duplicates=True
            )
        zones = [str(kind.tz) for kind in frame.dtypes if "/" in str(getattr(kind, "tz", ""))]
        if zones and not options.timezone and zones[0] in available_timezones():
            options = replace(options, timezone=zones[0])
        cells = {
            i: [str(name), *map(_workbooks.plain_cell, column.tolist())]
            for i, (name, column) in enumerate(frame.items())
        }
        yield Sheet(f"the {matcher.schema.what} table", pd.DataFrame(cells, dtype=object), options)
        return
    data, name = content(source)
    if _workbooks.is_workbook(data):
        for title, frame in _workbooks.sheets(data, name, options.sheet):
            yield Sheet(
                f"{name} (sheet {title})",
                frame.set_axis(frame.index + 1),
                options,
                percentages=cache(partial(_workbooks.percentages, data)),
            )
        return
    text, guess = _delimited.decoded(data, name, options.encoding)
    frame, separator = _delimited.cells(text, name, options.separator, matcher.score)
    remarks = [f"The text was read as {guess}; set encoding= if names look wrong."] if guess else []
    yield Sheet(name, frame.set_axis(frame.index + 1), options, separator, remarks)


def open_sheet(source: Any, schema: Schema, options: Options) -> Sheet:
    """The first sheet that has the schema's required columns, cut down to its rows of data."""
    matcher, found, problems = Matcher(schema, options.columns), [], []
    for sheet in pages(source, matcher, options):
        try:
            found.append(_headed(sheet, matcher))
        except InputError as error:
            problems.append(
                (max(map(matcher.score, sheet.cells.head(HEAD_ROWS).to_numpy()), default=-1), error)
            )
    if not found:
        raise max(
            problems,
            key=lambda problem: problem[0],
            default=(0, InputError("The workbook is empty.")),
        )[1]
    first, *others = sorted(found, key=lambda sheet: sheet.cells.empty)
    first.doubts += [
        f"{other.name} looks like another such table, and was not read; choose with sheet=."
        for other in others
    ]
    return first


def _headed(sheet: Sheet, matcher: Matcher) -> Sheet:
    head = sheet.cells.head(HEAD_ROWS).to_numpy().tolist()
    filled = [sum(bool(str(cell).strip()) for cell in row) for row in head]
    if not any(filled):
        raise InputError(f"{sheet.name} is empty.")
    scores = [matcher.score(row) for row in head]
    at = max(range(len(head)), key=lambda i: (scores[i], filled[i]))
    if (
        matcher.schema.what == "load"
        and max(filled) == 1
        and re.fullmatch(r"[\d.]+", str(head[0][0]))
    ):
        sheet.header, sheet.columns = ["(none)"], {"load_mw": Column(0, "(none)", None)}
        return sheet  # a bare list of numbers
    sheet.header = head[at]
    for top in range(max(0, at - 1), min(at + 1, len(head) - 1)):
        if (joined := _joined(head[top], head[top + 1])) and matcher.score(joined) > matcher.score(
            sheet.header
        ):
            sheet.header, at = joined, top + 1
    below = head[at + 1] if at + 1 < len(head) else []
    sheet.columns = matcher.match(sheet.header, sheet.name)
    if missing := matcher.missing(sheet.columns):
        raise InputError(
            f"{sheet.name} has no column for {' and none for '.join(' or '.join(g) for g in missing)}. "
            f"Its headings are: {_checks.listing([h for h in sheet.header if h != ''], 40)}. "
            f"Name the right one with columns={{{missing[0][0]!r}: 'its heading'}}."
        )
    at += _take_units(sheet, below, matcher.schema)
    sheet.cells = sheet.cells.iloc[at + 1 :]
    return sheet


def _joined(upper: list[Any], lower: list[Any]) -> list[str] | None:
    """One header from two rows, where the upper has cells merged across the lower's."""
    spans = [above == "" and under != "" for above, under in zip(upper, lower, strict=True)]
    if not any(spans[1:]) or sum(cell != "" for cell in upper) < 2 or re.search(r"\d", str(lower)):
        return None
    carried = accumulate(
        zip(upper, spans, strict=True), lambda left, own: (left[0], True) if own[1] else own
    )
    return [f"{above} {under}".strip() for (above, _), under in zip(carried, lower, strict=True)]


def _take_units(sheet: Sheet, row: list[Any], schema: Schema) -> bool:
    """Whether the row under the header holds units and not data; if so, use them."""
    units = {}
    for name, column in sheet.columns.items() if row else ():
        kind, text = schema.field(name).kind, words(row[column.position])
        if kind not in ("name", "text", "flag") and re.search(
            r"\d", re.sub(r"^1 per|\b(24 ?h|hr? 1)\b", "", text)
        ):
            return False
        units[name] = unit_in(text, kind)[0]
    filled = [cell for cell in row if words(cell)]
    plain = all(
        re.fullmatch(r"\(.*\)|\[.*\]|units?|text|no\.?|count|number", str(c).strip().lower())
        for c in filled
    )
    if not row or not (plain or any(unit is not None for unit in units.values())):
        return False
    for name, column in sheet.columns.items():
        kind, text = schema.field(name).kind, words(row[column.position])
        rest = unit_in(text, kind)[1] if kind in UNITS and kind != "time" else ""
        if not re.fullmatch(r"|units?|usd|eur|gbp|ngn|naira" + "|.*km.*" * ("km" in name), rest):
            raise InputError(
                f"In {sheet.name}, {column.heading!r} is in {row[column.position]!r}, which cannot be read "
                f"as {name}. Convert it, or leave it out with columns={{{name!r}: None}}."
            )
        sheet.columns[name] = column._replace(unit=column.unit or units[name])
    return True
