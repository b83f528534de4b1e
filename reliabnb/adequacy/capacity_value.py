"""What capacity is worth: how much load it lets a system carry at the same risk.

Each answer is where the hourly LOLE crosses a target, found by bisection to a millionth of a MW.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb._common.notes import Note, doubts, noted
from reliabnb.adequacy._series import Hourly, hourly, output_beside, with_output
from reliabnb.adequacy._units import Unit, fleet, units_table
from reliabnb.adequacy.maintenance import Schedule
from reliabnb.adequacy.risk import Study
from reliabnb.errors import InputError

_SLACK = 1 + 1e-12  # equal risks must compare equal despite rounding


def elcc(
    units: Any,
    load_mw: Any,
    *,
    added_units: Any = None,
    renewable_mw: Any = None,
    existing_renewable_mw: Any = None,
    load_uncertainty: float = 0,
    maintenance: Schedule | None = None,
    step_mw: float | None = None,
    **misspelt: None,
) -> float:
    """Effective load carrying capability, MW: the flat load that an addition carries at no more risk.

    The addition is a table of units, an hourly `renewable_mw`, or both. `existing_renewable_mw` is
    there before and after; by default it is the load table's column, unless that is the addition.
    """
    model = _model(load_uncertainty, maintenance, step_mw, misspelt)
    if added_units is None and renewable_mw is None:
        raise InputError("Say what is added: added_units, renewable_mw or both.")
    load = hourly(load_mw)
    notes: tuple[Note, ...] = ()
    if existing_renewable_mw is not None:
        existing, notes = output_beside(load, existing_renewable_mw, "existing_renewable_mw")
        load = with_output(load, existing)
    output, more_notes = output_beside(load, 0 if renewable_mw is None else renewable_mw)
    if existing_renewable_mw is None and load.renewable_mw.any():
        load = _without_the_addition(load, output, load_mw, renewable_mw)
    tables = [units_table(table) for table in (units, added_units) if table is not None]
    members = fleet(tables[0])
    added = [unit._replace(name=f"added {unit.name}") for t in tables[1:] for unit in fleet(t)]
    if added_units is not None and not added and not tables[1].get("firm", np.ones(1)).all():
        raise InputError(
            "added_units has only wind, solar or storage, which is not firm. Give the hourly output "
            "as renewable_mw; or, to value it as a unit that is simply in or out, add firm=True."
        )
    before, after = Study(members, load, **model), Study(members + added, load, **model)
    target = before.totals()[0].sum() * _SLACK
    if target >= len(load):
        raise InputError(
            "Load is already lost in every hour, so any extra load keeps the same LOLE."
        )
    top = _installed(members + added) + float((output + load.renewable_mw).max()) + 1
    with_it = _boundary(lambda mw: after.totals(added_mw=mw - output)[0].sum() <= target, top)
    # LOLE rises in steps, so the old system may itself have room for some load at no more risk.
    without = _boundary(lambda mw: before.totals(added_mw=mw)[0].sum() <= target, top)
    carried = max(0.0, round(with_it - without, 6))
    return noted(carried, [*doubts(*tables), *load.notes, *notes, *more_notes, *before.notes])


def _without_the_addition(load: Hourly, output: Floats, table: Any, addition: Any) -> Hourly:
    """The table's renewable output is what exists, less any of it that is being valued."""
    columns = [table[name] for name in table] if isinstance(table, pd.DataFrame | dict) else []
    own = np.array_equal(output, load.renewable_mw) or any(
        np.array_equal(c, addition) for c in columns
    )
    if own and (output <= load.renewable_mw + 1e-9).all():
        return replace(load, renewable_mw=load.renewable_mw - output)
    if not output.any():
        return load
    text = (
        "The load table's renewable output is taken as existing; if not, set existing_renewable_mw."
    )
    return replace(load, notes=(*load.notes, Note(text, "existing renewables")))


def peak_load_capability(
    units: Any,
    load_mw: Any,
    *,
    lole_hours: float | None = None,
    lole_hours_per_year: float | None = None,
    renewable_mw: Any = None,
    load_uncertainty: float = 0,
    maintenance: Schedule | None = None,
    step_mw: float | None = None,
    **misspelt: None,
) -> float:
    """The highest peak, MW, to which the whole load shape can be scaled within a criterion."""
    table, load = units_table(units), hourly(load_mw, renewable_mw)
    members = fleet(table)
    study = Study(members, load, **_model(load_uncertainty, maintenance, step_mw, misspelt))
    target, notes = _criterion(load, lole_hours, lole_hours_per_year)
    if target >= (loaded := (load.mw > 0).sum()):
        raise InputError(f"The criterion allows {target:g} h, but only {loaded:,} hours have load.")

    def holds(peak: float) -> bool:
        return bool(study.totals(scale=peak / load.mw.max())[0].sum() <= target)

    top = _installed(members) + float(load.renewable_mw.max()) + 1
    while holds(top) and top < 1e12:
        top *= 2
    return noted(_boundary(holds, top), [*doubts(table), *load.notes, *study.notes, *notes])


def capacity_needed(
    units: Any,
    load_mw: Any,
    *,
    lole_hours: float | None = None,
    lole_hours_per_year: float | None = None,
    forced_outage_rate: float = 0,
    renewable_mw: Any = None,
    load_uncertainty: float = 0,
    maintenance: Schedule | None = None,
    step_mw: float | None = None,
    **misspelt: None,
) -> float:
    """The smallest single new unit, MW, that brings LOLE down to a criterion; firm by default."""
    table, load = units_table(units), hourly(load_mw, renewable_mw)
    study = Study(fleet(table), load, **_model(load_uncertainty, maintenance, step_mw, misspelt))
    target, notes = _criterion(load, lole_hours, lole_hours_per_year)
    out = checks.probability(forced_outage_rate, "forced_outage_rate")
    now = study.totals()[0].sum()
    if out * now > target:
        raise InputError(
            f"No single unit with a forced outage rate of {out:g} can do it: while it is out the "
            f"old risk returns, which alone is {out * now:.4g} h. Add several smaller units."
        )

    def too_small(mw: float) -> bool:
        return bool(out * now + (1 - out) * study.totals(added_mw=-mw)[0].sum() > target)

    needed = _boundary(too_small, 2 * float(load.mw.max()) + 1) if now > target else 0.0
    return noted(needed, [*doubts(table), *load.notes, *study.notes, *notes])


def _model(
    load_uncertainty: float,
    maintenance: Schedule | None,
    step_mw: float | None,
    misspelt: dict[str, None],
) -> dict[str, Any]:
    model = {"load_uncertainty": load_uncertainty, "maintenance": maintenance, "step_mw": step_mw}
    for name in misspelt:
        checks.one_of(name, "The option", model)
    return model


def _criterion(load: Hourly, in_all: float | None, a_year: float | None) -> tuple[float, list[str]]:
    """The hours of LOLE allowed over the whole series."""
    if (in_all is None) == (a_year is None):
        raise InputError(
            "Give one criterion: lole_hours_per_year, or lole_hours for the whole series."
        )
    if a_year is not None:
        return checks.non_negative(a_year, "lole_hours_per_year") * load.years * _SLACK, []
    notes = []
    if load.years > 1:
        notes.append(
            f"lole_hours is for all {load.years:.3g} years together; for each, give lole_hours_per_year."
        )
    return checks.non_negative(in_all, "lole_hours") * _SLACK, notes


def _installed(members: list[Unit]) -> float:
    return sum(unit.model.available_mw[0] for unit in members)


def _boundary(holds: Callable[[float], Any], top: float) -> float:
    """Where a test that holds at 0 and fails at `top` stops holding."""
    low, high = 0.0, top
    while high - low > max(1e-8, 1e-14 * high):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return round(low, 6)
