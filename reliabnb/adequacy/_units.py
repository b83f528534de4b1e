"""The table of generating units, checked and turned into each unit's capacity states."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliabnb import _checks
from reliabnb.errors import InputError, MissingDataError, TooLargeError
from reliabnb.records.tables import as_table

MAX_UNITS = 100_000


class Model(NamedTuple):
    """What makes two units alike. State 0 is fully up; the last is fully out."""

    available_mw: tuple[float, ...]
    probability: tuple[float, ...]
    repair_hours: float  # the mean stay in any other state; NaN if not given


class Unit(NamedTuple):
    name: str
    bus: Any
    model: Model


def units_table(units: Any) -> pd.DataFrame:
    return as_table(units, "units")


def fleet(units: Any, *, timed: str = "") -> list[Unit]:
    """One entry for each unit. `timed` names what needs `repair_hours`, if anything does."""
    table = units_table(units)
    size = len(table)
    capacity = _checks.numbers(table["capacity_mw"], "capacity_mw")
    out = _checks.numbers(table["forced_outage_rate"], "forced_outage_rate", most=1)
    counts = (
        [_checks.whole(n, f"count, row {i},") for i, n in enumerate(table["count"], 1)]
        if "count" in table
        else [1] * size
    )
    if sum(counts) > MAX_UNITS:
        raise TooLargeError(f"There are {sum(counts):,} units, and the limit is {MAX_UNITS:,}.")
    repair = np.full(size, math.nan)
    if timed:
        if "repair_hours" not in table:
            raise MissingDataError(
                f"{timed} needs each unit's mean repair time: add a repair_hours column."
            )
        repair = np.array(
            [
                _checks.positive(hours, f"repair_hours, row {row},")
                if rate or (not pd.isna(hours) and hours)
                else 1.0
                for row, (hours, rate) in enumerate(
                    zip(table["repair_hours"], out + _derated_share(table), strict=True), 1
                )
            ]
        )
    named = table.get("name")
    if named is None and table.index.dtype.kind != "i":
        named = table.index
    names = [f"G{i}" for i in range(1, size + 1)] if named is None else map(str, named.tolist())
    buses = table["bus"].tolist() if "bus" in table else [None] * size
    derated = [(table[mw].tolist(), table[p].tolist(), mw, p) for mw, p in _derated_columns(table)]
    result = []
    rows = zip(names, buses, capacity.tolist(), out.tolist(), repair.tolist(), counts, strict=True)
    for i, (name, bus, full, rate, hours, count) in enumerate(rows):
        levels, chances = [], []
        for mws, shares, mw_name, share_name in derated:
            if pd.isna(mws[i]) and (pd.isna(shares[i]) or shares[i] == 0):
                continue
            levels.append(_checks.non_negative(mws[i], f"{mw_name}, row {i + 1},"))
            chances.append(_checks.probability(shares[i], f"{share_name}, row {i + 1},"))
            if levels[-1] > full:
                raise InputError(
                    f"{mw_name}, row {i + 1}, is {levels[-1]:g}, above the unit's {full:g} MW."
                )
        if (lost := rate + sum(chances)) > 1 + 1e-12:
            raise InputError(
                f"In row {i + 1} the outage and derated probabilities add up to {lost:g}, above 1."
            )
        model = Model(
            (full, *levels, 0.0), (max(0.0, 1 - lost), *chances, rate), hours if timed else math.nan
        )
        result += [
            Unit(name if count == 1 else f"{name} #{k + 1}", bus, model) for k in range(count)
        ]
    return result


def _derated_columns(table: pd.DataFrame) -> list[tuple[str, str]]:
    """`derated_mw` with `derated_probability`, then the same with `_2`, `_3` and so on."""
    stems = ("derated_mw", "derated_probability")
    suffixes = {
        str(c).removeprefix(stem)
        for c in table.columns
        for stem in stems
        if str(c).startswith(stem)
    }
    pairs = [(stems[0] + suffix, stems[1] + suffix) for suffix in sorted(suffixes)]
    for pair in pairs:
        _checks.table(table, "units", pair)
    return pairs


def _derated_share(table: pd.DataFrame) -> Any:
    return sum(
        pd.to_numeric(table[p], errors="coerce").fillna(0).to_numpy()
        for _, p in _derated_columns(table)
    )
