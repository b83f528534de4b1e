"""Cells that hold two moments, such as "8.00 A.M. - 3.00 P.M."."""

import re
from typing import Any

from reliabnb.records.cells.clock import written_as
from reliabnb.records.sources.grid import Cells, distinct, objects

_BETWEEN = re.compile(
    r"\s+(?:to|and|till|until|bis|às?|a)\s+|\s*[-–—~]\s*|/(?=\d{4}-)", re.IGNORECASE
)
_CLOCK = re.compile(r"(?:^|(?<=\s))(\d\d?)(?:[:.]\d\d)?\s*(?:([ap])\.? ?m\.?)?$", re.IGNORECASE)


def halves(text: str) -> tuple[str, str] | None:
    """The start and the end in a cell, if it is a range."""
    text = re.sub(r"(?i)^(from|between)\s+", "", text)
    for mark in _BETWEEN.finditer(text[:80]):
        first, last = text[: mark.start()].strip(), text[mark.end() :].strip()
        first = _with_half_of_day(first, last)
        kinds = written_as(first), written_as(last)
        if all(kinds) and kinds not in (("dates", "times"), ("times", "dates")):
            return first, last
    return None


def _with_half_of_day(first: str, last: str) -> str:
    """In "1 - 5 pm" the pm is for both ends, and in "9 - 5 pm" it is not."""
    start, end = _CLOCK.search(first), _CLOCK.search(last)
    if not (start and end and end[2]) or start[2] or int(start[1]) > 12:
        return first
    afternoon = end[2].lower() == "p"
    if int(start[1]) % 12 > int(end[1]) % 12:
        afternoon = not afternoon
    return f"{first} {'pm' if afternoon else 'am'}"


def are_ranges(texts: list[Any]) -> bool:
    """Whether some cells of a column of times are mostly ranges.

    "2024-01-05 10:00-05:00" is a moment with an offset, unless its column has many such endings.
    """
    split = {text: halves(text) for text in texts if isinstance(text, str)}
    ranges = {text: pair for text, pair in split.items() if pair}
    if not ranges or 2 * len(ranges) < len(set(texts)):
        return False
    offsets = all(written_as(text) == "moments" for text in ranges)
    endings = {last for _, last in ranges.values()}
    return not offsets or (len(endings) > 6 and not any("T" in text for text in ranges))


def split_ranges(cells: Cells) -> tuple[Cells, Cells]:
    """The starts and the ends. A cell that is no range is all start."""
    codes, values = distinct(cells)
    pairs = [halves(str(value)) or (value, "") for value in values]
    return objects([pair[0] for pair in pairs])[codes], objects([pair[1] for pair in pairs])[codes]
