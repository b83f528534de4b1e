"""A radial feeder's tables, checked and turned into a tree of zones.

A zone is the stretch between one device and the next ones: it can only be isolated as a whole.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.names import name_key
from reliabnb._common.notes import doubts
from reliabnb.errors import InputError
from reliabnb.records.tables import tidy_table

_DEVICES = {
    "none": ("", "none", "-", "nan", "no"),
    "breaker": ("breaker", "circuitbreaker", "cb", "recloser"),
    "fuse": ("fuse",),
    "disconnect": ("disconnect", "disconnector", "isolator", "switch"),
}


@dataclass
class Zone:
    """Zones are numbered depth first, so those below zone z are z + 1 to `last`."""

    parent: int = -1
    last: int = 0
    clears: float = 1.0  # the probability that its device stops a fault below it from spreading
    switch_hours: float = 0.0
    faults: dict[float, float] = field(default_factory=dict)  # repair hours: failures a year


def column(table: pd.DataFrame, name: str, default: float, most: float = math.inf) -> Any:
    """An optional column of numbers. Blanks take the default; with NaN as default they are errors."""
    values = table[name] if name in table else pd.Series(math.nan, table.index)
    return checks.numbers(values.where(values.notna(), default), name, most=most)


def in_service(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["in_service"]] if "in_service" in table else table


def sections(branches: Any, replace_transformers: bool) -> pd.DataFrame:
    """The branches with standard devices, and the rate and repair time of line and transformer."""
    table = in_service(tidy_table(branches, "sections"))
    spelled = {word: device for device, words in _DEVICES.items() for word in words}
    devices = ["" if pd.isna(d) else name_key(d) for d in table.get("device", [""] * len(table))]
    for row, word in enumerate(devices, start=1):
        if word not in spelled:
            checks.one_of(word, f"device, row {row},", _DEVICES)
    blank = pd.Series(math.nan, table.index)
    by_length = table.get("length_km", blank) * table.get("failures_per_km_year", blank)
    table = table.assign(failures_per_year=table.get("failures_per_year", blank).fillna(by_length))
    result = pd.DataFrame(
        {
            "name": table["name"].map(str) if "name" in table else (table.index + 1).astype(str),
            "from_bus": table["from_bus"],
            "to_bus": table["to_bus"],
            "device": [spelled[word] for word in devices],
            "failures_per_year": column(table, "failures_per_year", math.nan),
            "device_success": column(table, "device_success", 1, most=1),
            "transformer_failures_per_year": column(table, "transformer_failures_per_year", 0),
        }
    )
    if len(unsure := result.query("device == 'disconnect' and device_success < 1")):
        raise InputError(
            f"Branch {unsure['name'].iloc[0]} is a disconnect with device_success below 1; "
            "only protection can fail."
        )
    mending = "transformer_replace_hours" if replace_transformers else "transformer_repair_hours"
    switched = (result["device"] == "disconnect") | (
        (result["device"] != "none") & (result["device_success"] < 1)
    )
    for name, source, needed in (
        ("repair_hours", "repair_hours", result["failures_per_year"] > 0),
        ("transformer_hours", mending, result["transformer_failures_per_year"] > 0),
        ("switch_hours", "switch_hours", switched),
    ):
        if (lacking := needed & table.get(source, blank).isna()).any():
            raise InputError(f"Branch {result['name'][lacking].iloc[0]} needs {source}.")
        result[name] = column(table, source, 0)
    result.attrs["notes"] = list(doubts(table))
    return result.reset_index(drop=True)


def zones(table: pd.DataFrame, sources: Iterable[Any] | None) -> tuple[list[Zone], dict[str, int]]:
    """The zones, and the zone of each bus by its `name_key`."""
    rows = list(table.itertuples(index=False))
    onward, spelling = defaultdict(list), {}
    fed_by: dict[str, tuple[str, Any]] = {}
    for row in rows:
        start, end = name_key(row.from_bus), name_key(row.to_bus)
        if end in fed_by:
            raise InputError(
                f"Branches {fed_by[end][1].name} and {row.name} both feed {row.to_bus}, which makes a "
                "loop. Move one to the ties, or check that each branch runs from the source outwards."
            )
        onward[start].append((end, row))
        fed_by[end], spelling[start] = (start, row), row.from_bus
    roots = [bus for bus in onward if bus not in fed_by]
    if sources is not None:
        fed = {name_key(bus) for bus in ([sources] if isinstance(sources, str | int) else sources)}
        if wrong := fed.difference(roots):
            raise InputError(
                f"The source {checks.listing(sorted(wrong))} is not at the head of a feeder."
            )
    else:  # a misspelt bus also looks like a source, but has no breaker
        fed = {
            bus
            for bus in roots
            if len(roots) == 1 or all(row.device == "breaker" for _, row in onward[bus])
        }
    if unfed := [spelling[bus] for bus in roots if bus not in fed]:
        raise InputError(
            f"Nothing feeds {checks.listing(unfed)}. Check the spelling, or name every source in sources=."
        )

    found: list[Zone] = []
    zone_of: dict[str, int] = {}
    waiting: list[tuple[int, str, Any]] = [(-1, bus, None) for bus in roots]
    while waiting:
        parent, bus, head = waiting.pop()
        zone = Zone(parent, len(found))
        if head:
            zone.clears, zone.switch_hours = (
                head.device_success * (head.device != "disconnect"),
                head.switch_hours,
            )
        inside = [(bus, head)]
        for bus, row in inside:
            zone_of[bus] = len(found)
            for rate, hours in (
                (
                    (row.failures_per_year, row.repair_hours),
                    (row.transformer_failures_per_year, row.transformer_hours),
                )
                if row
                else ()
            ):
                zone.faults[hours] = zone.faults.get(hours, 0) + rate
            inside += [(end, branch) for end, branch in onward[bus] if branch.device == "none"]
            waiting += [
                (len(found), end, branch) for end, branch in onward[bus] if branch.device != "none"
            ]
        found.append(zone)
    if stranded := [row.name for bus, (_, row) in fed_by.items() if bus not in zone_of]:
        raise InputError(
            f"Branches {checks.listing(stranded)} are in or beyond a loop that no source feeds."
        )
    for zone in reversed(found):
        if zone.parent >= 0:
            found[zone.parent].last = max(found[zone.parent].last, zone.last)
    return found, zone_of
