"""Load-point and system indices of a radial distribution feeder.

A device sits at the `from` end of its branch. The nearest breaker or fuse upstream clears a fault,
and one that fails passes it on. Then the faulted zone waits for repair, the loads upstream of it
for switching, and those downstream for repair or for a tie. Faults are taken one at a time, so a
load's failure rate is a sum of rates λ, and its hours out a sum of λr.

Two passes over the tree of zones give every load: one up for the faults that spread, and one down
for those that cut the supply.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb._common.names import name_key
from reliabnb._common.notes import doubts
from reliabnb.distribution import _feeder
from reliabnb.distribution._feeder import Zone
from reliabnb.errors import InputError
from reliabnb.indices.customer import CustomerIndices
from reliabnb.records.tables import tidy_table

Transfers = list[tuple[float, float]]  # hours, and the probability that this tie is the one used


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RadialIndices(CustomerIndices):
    """Expected values for a year. `sections` and `ties` are the feeder as it was understood."""

    eens_mwh: float | None
    load_points: pd.DataFrame
    sections: pd.DataFrame
    ties: pd.DataFrame

    _title = "Radial feeder"
    _rows = (*CustomerIndices._rows, ("eens_mwh", "EENS", "MWh"))


def radial_indices(
    branches: Any,
    loads: Any,
    ties: Any = None,
    *,
    sources: Iterable[Any] | None = None,
    replace_transformers: bool = False,
) -> RadialIndices:
    """The indices of one or more feeders; docs/files.md lists the tables' columns.

    A tie's end that is not on the feeders is an outside supply. Ties have no limit. With
    `replace_transformers`, a transformer takes `transformer_replace_hours`.
    """
    sections = _feeder.sections(branches, replace_transformers)
    zones, zone_of = _feeder.zones(sections, sources)
    points = tidy_table(loads, "load points")
    if unfed := [bus for bus in points["bus"] if name_key(bus) not in zone_of]:
        raise InputError(
            f"No branch feeds the load at {checks.listing(unfed)}. Check the spelling, or add its branch."
        )
    links = pd.DataFrame(columns=["from_bus", "to_bus", "switch_hours"])
    if ties is not None and not (isinstance(ties, pd.DataFrame | list) and len(ties) == 0):
        links = _feeder.in_service(tidy_table(ties, "ties"))
    outside = {
        bus
        for bus in links[["from_bus", "to_bus"]].to_numpy().ravel()
        if name_key(bus) not in zone_of
    }
    notes: list[str] = list(doubts(sections, points, links))
    if outside:
        notes.append(f"Taken as outside supplies: {checks.listing(sorted(map(str, outside)))}.")

    by_zone = _interruptions(zones, _transfers(zones, zone_of, links))
    rate, hours = by_zone[[zone_of[name_key(bus)] for bus in points["bus"]]].T
    customers = checks.numbers(points["customers"], "customers")
    if not customers.sum():
        raise InputError("The loads have no customers, so the system indices are undefined.")
    with np.errstate(invalid="ignore"):
        columns = {
            "customers": customers,
            "failures_per_year": rate,
            "mean_down_hours": hours / rate,
            "outage_hours": hours,
        }
    if "average_mw" in points:
        columns["eens_mwh"] = hours * checks.numbers(points["average_mw"], "average_mw")
    else:
        notes.append("EENS is left out: it needs each load's average_mw.")
    return RadialIndices(
        float(customers.sum()),
        HOURS_PER_YEAR,
        float(customers @ rate),
        float(customers @ hours),
        notes=tuple(notes),
        eens_mwh=float(columns["eens_mwh"].sum()) if "eens_mwh" in columns else None,
        load_points=pd.DataFrame(columns, pd.Index(points["bus"], name="bus")),
        sections=sections,
        ties=links,
    )


def _transfers(
    zones: list[Zone], zone_of: dict[str, int], ties: pd.DataFrame
) -> dict[int, Transfers]:
    """For each zone, how ties can feed it and all below it while the zone above is faulted.

    A tie serves if its far end is not itself below the fault. The quickest is tried first.
    """
    times, chances = (
        _feeder.column(ties, "switch_hours", np.nan),
        _feeder.column(ties, "transfer_probability", 1, most=1),
    )
    found: dict[int, Transfers] = defaultdict(list)
    unserved = [1.0] * len(zones)
    skip = list(range(len(zones)))  # past zones that quicker ties already serve for certain
    for i in np.argsort(times, kind="stable"):
        ends = [zone_of.get(name_key(ties[end].iloc[i]), -1) for end in ("from_bus", "to_bus")]
        if max(ends) < 0:
            raise InputError(
                f"Neither end of the tie {ties['from_bus'].iloc[i]} to "
                f"{ties['to_bus'].iloc[i]} is on a feeder."
            )
        for z, far in (ends, ends[::-1]) if chances[i] else ():
            while z >= 0:
                while skip[z] != z:
                    skip[z] = skip[skip[z]]
                    z = skip[z]
                above = zones[z].parent
                if above < 0 or above <= far <= zones[above].last:
                    break
                found[z].append((max(times[i], zones[z].switch_hours), unserved[z] * chances[i]))
                unserved[z] *= 1 - chances[i]
                skip[z] = above if unserved[z] < 1e-17 else z
                z = above
    return found


def _interruptions(zones: list[Zone], transfers: dict[int, Transfers]) -> Floats:
    """Interruptions a year and hours a year, for a load in each zone."""

    def faults(zone: Zone, ways: Iterable[tuple[float, float]] = ()) -> Floats:
        """Its faults' rate and hours, where `ways` may end the wait before the repair does."""
        saved = sum(
            rate * chance * max(0, repair - hours)
            for hours, chance in ways
            for repair, rate in zone.faults.items()
        )
        return np.array(
            [
                sum(zone.faults.values()),
                sum(rate * repair for repair, rate in zone.faults.items()) - saved,
            ]
        )

    own = np.array([faults(zone) for zone in zones])
    from_below, spreading, from_above = np.zeros((3, len(zones), 2))
    for z, zone in reversed(list(enumerate(zones))):
        if zone.parent >= 0 and zone.clears < 1:
            spreading[z] = (1 - zone.clears) * (
                faults(zone, [(zone.switch_hours, 1)]) + from_below[z]
            )
            from_below[zone.parent] += spreading[z]
    for z, zone in enumerate(zones):
        if (above := zone.parent) >= 0:
            cut_off = faults(zones[above], transfers[z]) if z in transfers else own[above]
            from_above[z] = (
                from_above[above] + cut_off + np.maximum(from_below[above] - spreading[z], 0)
            )
    return own + from_below + from_above
