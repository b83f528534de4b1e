"""Recognising a column from its heading, and its unit from the heading or a row of units."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from reliabnb import _checks
from reliabnb.errors import InputError

# For each kind of quantity: the words for its units, and what each multiplies a value by.
_PER_YEAR = r"(?:(?:f|1|occ) )?(?:per|a) (?:years?|yr|y|annum)"
UNITS: dict[str, dict[str, tuple[str, float]]] = {
    "hours": {
        "hours": (r"(?:hh?|hrs?) (?:mm|min)(?: ss)?|hours?|hrs?|h|horas?", 1),
        "minutes": (r"minutes?|mins?|minutos?", 1 / 60),
        "seconds": (r"seconds?|secs?|s", 1 / 3600),
        "days": (r"days?|d", 24),
    },
    "mw": {"MW": (r"mw|megawatts?|mva", 1), "kW": (r"kw|kilowatts?|kva", 1e-3), "GW": ("gw", 1e3)},
    "mwh": {"MWh": ("mwh", 1), "kWh": ("kwh", 1e-3), "GWh": ("gwh", 1e3)},
    "share": {"%": (r"%|percent|pct", 0.01), "fraction": (r"pu|p u|per unit|fraction", 1)},
    "rate": {
        "per year": (_PER_YEAR, 1),
        "per hour": (r"(?:(?:f|1|occ) )?(?:per|an) (?:hours?|hr|h)|hr? 1", 8760),
    },
    "price": {"per kWh": (r"(?:per )?kwh", 1), "per MWh": (r"(?:per )?mwh", 1e-3)},
    "km": {"km": ("km", 1), "m": (r"m|metres|meters", 1e-3), "miles": (r"mi|miles", 1.609344)},
    "time": {"": (r"(?:(?:dd?|mm?|yy|yyyy|hh?|ss) ?){2,}|hrs?|24 ?h|local", 1)},
}
_FILLER = re.compile(r"\b(?:of|the|de|da|do)\b")


@dataclass(frozen=True)
class Field:
    """`patterns` are regular expressions for its heading, the likeliest first.

    `kind` is a key of `UNITS`, or "count", "number", "name", "text" or "flag".
    """

    name: str
    kind: str
    patterns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Schema:
    what: str
    fields: tuple[Field, ...]
    required: tuple[tuple[str, ...], ...]  # one field of each group must be present

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)


class Column(NamedTuple):
    position: int
    heading: str
    unit: str | None


def words(heading: Any) -> str:
    """ "DurationMin", "duration_min" and "Duration (min)" all become "duration min"."""
    text = unicodedata.normalize("NFKD", str(heading)[:200].replace("λ", "lambda"))
    text = "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<![a-z])k(?=[WV])", "K", text)).casefold()
    return " ".join(re.findall(r"[^\W_]+|[%#]", text.replace("/", " per ")))


def unit_in(text: str, kind: str) -> tuple[str | None, str]:
    """The unit named in some words, and the words without it."""
    if kind == "time":
        text = text.replace(" per ", " ")
    for unit, (pattern, _) in UNITS.get(kind, {}).items():
        lead = "" if kind == "time" else r"(?:\bin )?"  # "Time In (hrs)" keeps its "in"
        rest, found = re.subn(rf"{lead}(?<!\w)(?:{pattern})(?!\w)", " ", text)
        if found:
            return unit, " ".join(rest.split())
    return None, text


@lru_cache(maxsize=20_000)
def readings(heading: str, schema: Schema) -> list[tuple[int, str, str | None]]:
    """(rank, field, unit) for each field that a heading could be."""
    found, whole = [], words(heading)
    for field in schema.fields if whole else ():
        unit, rest = unit_in(whole, field.kind)
        forms = [" ".join(_FILLER.sub(" ", form).split()) for form in (rest, whole)]
        if words(field.name) in (whole, rest):
            found.append((-1, field.name, unit))
        for rank, pattern in enumerate(field.patterns):
            if any(
                re.fullmatch(pattern, form)
                or re.fullmatch(pattern.replace(" ", ""), form.replace(" ", ""))
                for form in forms
            ):
                found.append((rank, field.name, unit))
                break
    return found


def _same(heading: Any) -> str:
    return "".join(unicodedata.normalize("NFKC", str(heading)).casefold().split())


class Matcher:
    """Finds a schema's columns in a row of headings. `columns` overrides the guesses."""

    def __init__(self, schema: Schema, columns: Mapping[str, Any] | None) -> None:
        self.schema = schema
        self.given: dict[str, tuple[Any, str | None]] = {}  # field: heading or None, and unit
        if columns is not None and not isinstance(columns, Mapping):
            raise InputError("columns maps a field to its heading, such as {'start': 'Time Off'}.")
        names = [field.name for field in schema.fields]
        for key, heading in (columns or {}).items():
            # A key may carry a unit, as "duration_minutes" and "load_kw" do.
            _, name, unit = min(
                readings(str(key), schema), default=(0, key, None), key=lambda r: r[0]
            )
            _checks.one_of(name, "A key of columns", names)
            if isinstance(heading, list | tuple) and len(heading) == 2 and f"{name}_date" in names:
                self.given |= {
                    name: (None, None),
                    f"{name}_date": (heading[0], None),
                    f"{name}_time": (heading[1], None),
                }
            else:
                self.given[name] = heading, unit

    def score(self, row: Sequence[Any]) -> int:
        """How much a row looks like the header."""
        texts = [
            cell for cell in row[:200] if isinstance(cell, str) and re.search(r"[^\W\d]", cell)
        ]
        named = {_same(heading) for heading, _ in self.given.values() if heading is not None}
        fields = {
            min(fits, key=lambda r: r[0])[1]
            for text in texts
            if (fits := readings(text, self.schema))
        }
        return len(fields) + 2 * len(named.intersection(map(_same, row[:2000])))

    def match(self, row: Sequence[Any], where: str) -> dict[str, Column]:
        headings = [" ".join(str(cell).split()) for cell in row]
        found: dict[str, Column] = {}
        for name, (heading, unit) in self.given.items():
            if heading is None:
                continue
            places = [i for i, text in enumerate(headings) if _same(text) == _same(heading)]
            if len(places) != 1:
                raise InputError(
                    f"{where} has {len(places) or 'no'} columns headed {heading!r}; its headings "
                    f"are: {_checks.listing(filter(None, headings), 40)}."
                )
            kind = self.schema.field(name).kind
            stated = unit_in(words(heading), kind)[0]
            if kind == "mw" and re.search(r"(?i)\(a\)|\bamps?\b|\bamperes?\b", str(heading)):
                raise InputError(f"In {where}, {heading!r} is a current; convert it to MW or kW.")
            found[name] = Column(places[0], headings[places[0]], stated or unit)
        guesses = sorted(
            (
                (rank, i, name, unit)
                for i, text in enumerate(headings)
                for rank, name, unit in readings(text, self.schema)
            ),
            key=lambda guess: guess[:2],
        )
        ranks: dict[str, int] = {}
        for rank, i, name, unit in guesses:
            if name in self.given or any(column.position == i for column in found.values()):
                continue
            if ranks.setdefault(name, rank) == rank and name in found and unit == found[name].unit:
                raise InputError(
                    f"In {where}, both {found[name].heading!r} and {headings[i]!r} could be "
                    f"{name}. Choose with columns={{{name!r}: ...}}, renaming one if they are alike."
                )
            found.setdefault(name, Column(i, headings[i], unit))
        return found

    def missing(self, found: Mapping[str, Column]) -> list[tuple[str, ...]]:
        return [group for group in self.schema.required if not found.keys() & set(group)]
