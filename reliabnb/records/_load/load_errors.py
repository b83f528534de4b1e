"""Why the readings of a series do not run evenly, and what will mend it."""

from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.errors import InputError, undecided
from reliabnb.records._load.load_stamps import Stamped
from reliabnb.records.cells.moments import DAY, timestamps
from reliabnb.records.cells.names import names
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import distinct


def step_of(sheet: Sheet, stamps: Stamped) -> float:
    """The usual time between readings, in seconds, which must divide an hour."""
    steps, counts = np.unique(np.round(np.diff(np.unique(stamps.local))), return_counts=True)
    step = 3600.0
    if len(steps):
        step = float(steps[counts.argmax()])
    if stamps.period_seconds:
        step = min(step, stamps.period_seconds)
    if step and not 3600 % step:
        return step
    apart = f"{step / 3600:g} hours apart"
    if step == DAY:
        apart = f"daily, {apart}"
        if len(stamps.local) > 20 * (counts.sum() + 1):
            raise InputError(
                f"{sheet.name} has many rows for each date, and no column of hours was found. Name "
                "it with columns={'hour': 'its heading'}."
            )
    raise InputError(
        f"The readings in {sheet.name} are {apart}; give the load for every hour. Daily peaks alone "
        "give LOLE in days, by rn.loss_of_load_days."
    )


def odd_steps(begins: Floats, step: float, zone: Any) -> Any:
    """Where sorted readings are not a step apart. Many weather years simply omit 29 February."""
    steps = np.diff(begins)
    odd = abs(steps - step) > 1
    for i in np.flatnonzero(steps == step + DAY)[:200]:
        odd[i] = f"{timestamps(begins[i : i + 1] + DAY / 2, zone)[0]:%m%d}" != "0229"
    return odd


def uneven(sheet: Sheet, stamps: Stamped, begins: Floats, step: float) -> InputError:
    if np.isinf(begins).any():
        return InputError(
            f"{sheet.place(stamps.field, int(np.isinf(begins).argmax()))} is a time that the clocks "
            f"of {stamps.zone} skipped. If the series keeps standard time all year, leave timezone out."
        )
    repeats = pd.Series(begins).duplicated().to_numpy()
    if repeats.any() and (error := _zones(sheet, begins, int(repeats.sum()))):
        return error
    order = np.argsort(begins, kind="stable")
    steps = np.diff(begins[order])
    odd = np.flatnonzero(odd_steps(begins[order], step, stamps.zone))
    before, i = (int(order[odd[0] + k]) for k in (0, 1))
    more = ""
    if len(odd) > 1:
        more = f" It is the first of {len(odd):,} such places."
    if not steps[odd[0]]:
        problem = f"repeats the time of row {sheet.grid.rows[before]}; keep one of the two."
    else:
        remedy = "make the steps even"
        if steps[odd[0]] > step:
            remedy = "fill the gap"
        problem = (
            f"comes {steps[odd[0]] / 3600:g} hours after row {sheet.grid.rows[before]}, where the "
            f"usual step is {step / 3600:g}; {remedy}."
        )
    when = timestamps(stamps.local[order[odd]], None)
    a_change_night = (when.day_of_week >= 5) & when.month.isin([3, 4, 9, 10, 11]) & (when.hour < 4)
    if stamps.dated and not stamps.zone and a_change_night.any():
        more += " If the clocks change in the series, set timezone= as well."
    more += "".join(f" {note}" for note in sheet.ledger.notes[-3:] if note.problem == "total")
    return InputError(f"{sheet.place(stamps.field, i)} {problem}{more}")


def _zones(sheet: Sheet, begins: Floats, repeats: int) -> InputError | None:
    """If the times repeat because each zone has its own rows, the column that tells them apart."""
    found = []
    for position in [*sheet.unused("text", "numbers"), *sheet.selectors]:
        codes, values = distinct(names(sheet.grid.columns[position]))
        left = pd.DataFrame({"time": begins, "zone": codes}).duplicated().sum()
        if left < repeats and 2 * repeats >= len(begins) / 2 and 2 * len(values) <= len(begins):
            found.append(
                (left, sheet.holds(position) != "text", len(values), position, values.tolist())
            )
    if not found:
        return None
    *_, position, zones = min(found)
    key = sheet.key(position)
    return undecided(
        f"The times in {sheet.name} repeat for each {sheet.label(position)!r}: "
        f"{checks.listing(map(repr, zones), 30)}. They are not added, since one may be the "
        "total; to add some, give each a column of its own.",
        [{"where": {**(sheet.options.where or {}), key: zone}} for zone in zones],
        ", or another of them" if len(zones) > 4 else "",
    )
