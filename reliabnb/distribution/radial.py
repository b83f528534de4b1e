"""Load-point and system indices of a radial distribution feeder.

A device sits at the `from` end of its branch. The nearest breaker or fuse upstream clears a fault,
and one that fails passes it on. Then the faulted zone waits for repair, the loads upstream of it
for switching, and those downstream for repair or for a tie. Faults are taken one at a time, so a
load's failure rate is a sum of rates λ, and its hours out a sum of λr.

Two passes over the tree of zones give every load: one up for the faults that spread, and one down
for those that cut the supply.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb._common.names import name_key
from reliabnb._common.notes import doubts
from reliabnb._common.types import TableSource
from reliabnb.distribution import _feeder
from reliabnb.distribution._zones import NO_ZONE, Zone, find_zones
from reliabnb.errors import InputError
from reliabnb.indices.customer import CustomerIndices
from reliabnb.records.tables import tidy_table

Transfers = list[tuple[float, float]]  # hours, and the probability that this tie is the one used


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RadialIndices(CustomerIndices):
    """What `radial_indices` returns: expected values for a year, such as `saifi` and `saidi_hours`.

    Attributes
    ----------
    customers_served : float
        The customers at all the loads, N.
    period_hours : float
        8,760.
    customer_interruptions, customer_hours : float
        Σ λ N and Σ U N over the loads: interruptions and hours a year.
    customers_interrupted, cemi, maifi : None
        These need records, and are not predicted.
    eens_mwh : float or None
        Energy not supplied, Σ U L, in MWh a year; None without each load's `average_mw`, L.
    load_points : DataFrame
        By bus: `customers`, `failures_per_year` (λ), `mean_down_hours` (r), `outage_hours`
        (U, a year) and, with `average_mw`, `eens_mwh`.
    sections, ties : DataFrame
        The feeder as it was understood.
    notes : tuple of str
        What was assumed or left out.

    Examples
    --------
    >>> line = {"from_bus": ["S"], "to_bus": ["A"], "failures_per_year": 0.5, "repair_hours": 4}
    >>> feeder = rn.radial_indices(line, {"bus": ["A"], "customers": 100, "average_mw": 3})
    >>> feeder.saifi, feeder.saidi_hours, feeder.eens_mwh
    (0.5, 2.0, 6.0)
    """

    eens_mwh: float | None
    load_points: pd.DataFrame
    sections: pd.DataFrame
    ties: pd.DataFrame

    _title = "Radial feeder"
    _rows = (*CustomerIndices._rows, ("eens_mwh", "EENS", "MWh"))


def radial_indices(
    branches: TableSource,
    loads: TableSource,
    ties: TableSource | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    replace_transformers: bool = False,
) -> RadialIndices:
    """The load-point and system indices of one or more radial feeders.

    Parameters
    ----------
    branches : table or file
        `from_bus` (upstream), `to_bus`, `repair_hours`, and `failures_per_year` or else `length_km`
        and `failures_per_km_year`. A `device` (breaker, fuse or disconnect) sits at the `from` end,
        with its `switch_hours` and `device_success`. docs/files.md lists the other columns.
    loads : table or file
        `bus`, `customers` and, for EENS, `average_mw`.
    ties : table or file, optional
        Normally open links of unlimited capacity: `from_bus`, `to_bus`, `switch_hours` and perhaps
        `transfer_probability`. An end that is not on the feeders is an outside supply.
    sources : list of buses, optional
        The heads of the feeders. Needed if there are several and one leaves through no breaker.
    replace_transformers : bool
        Whether a transformer takes `transformer_replace_hours`, not `transformer_repair_hours`.

    Returns
    -------
    RadialIndices
        SAIFI, SAIDI, EENS and their kin, with a table of `load_points`.

    Notes
    -----
    Over the faults that interrupt a load, λ = Σ λ_i, U = Σ λ_i r_i and r = U / λ, where r_i is the
    time to repair, switch or transfer (Billinton and Allan). A transfer takes the longer of the
    tie's and the isolating device's switching time, and never longer than the repair.

    Examples
    --------
    A fault on the second section cuts A for the hour that it takes to open the disconnect.

    >>> branches = {"from_bus": ["S", "A"], "to_bus": ["A", "B"], "device": ["breaker", "disconnect"],
    ...             "failures_per_year": 0.5, "repair_hours": 4, "switch_hours": 1}
    >>> feeder = rn.radial_indices(branches, {"bus": ["A", "B"], "customers": 100})
    >>> feeder.load_points["outage_hours"].tolist()
    [2.5, 4.0]
    """
    sections = _feeder.sections(branches, replace_transformers)
    zones, zone_of = find_zones(sections, sources)
    points = tidy_table(loads, "load points")
    if unfed := [bus for bus in points["bus"] if name_key(bus) not in zone_of]:
        raise InputError(
            f"No branch feeds the load at {checks.listing(unfed)}. Check the spelling, or add its branch."
        )
    links = _feeder.tie_table(ties)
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
    eens_mwh = None
    if "average_mw" in points:
        columns["eens_mwh"] = hours * checks.numbers(points["average_mw"], "average_mw")
        eens_mwh = float(columns["eens_mwh"].sum())
    else:
        notes.append("EENS is left out: it needs each load's average_mw.")
    return RadialIndices(
        customers_served=float(customers.sum()),
        period_hours=HOURS_PER_YEAR,
        customer_interruptions=float(customers @ rate),
        customer_hours=float(customers @ hours),
        notes=tuple(notes),
        eens_mwh=eens_mwh,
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
    times = _feeder.column(ties, "switch_hours", np.nan)
    chances = _feeder.column(ties, "transfer_probability", 1, most=1)
    found: dict[int, Transfers] = defaultdict(list)
    unserved = [1.0] * len(zones)  # the probability that every quicker tie has failed
    skip = list(range(len(zones)))

    def next_unserved(z: int) -> int:
        """Equals stepping up from z while quicker ties serve for certain; `skip` keeps short cuts."""
        while skip[z] != z:
            skip[z] = skip[skip[z]]
            z = skip[z]
        return z

    for i in np.argsort(times, kind="stable"):
        start, end = ties["from_bus"].iloc[i], ties["to_bus"].iloc[i]
        a, b = zone_of.get(name_key(start), NO_ZONE), zone_of.get(name_key(end), NO_ZONE)
        if a == b == NO_ZONE:
            raise InputError(f"Neither end of the tie {start} to {end} is on a feeder.")
        if chances[i] == 0:
            continue
        for z, far in ((a, b), (b, a)):
            while z != NO_ZONE:
                z = next_unserved(z)
                above = zones[z].parent
                if above == NO_ZONE or above <= far <= zones[above].last:
                    break
                hours = max(times[i], zones[z].switch_hours)  # the fault must be isolated first
                found[z].append((hours, unserved[z] * chances[i]))
                unserved[z] *= 1 - chances[i]
                if unserved[z] < 1e-17:
                    skip[z] = above
                z = above
    return found


def _interruptions(zones: list[Zone], transfers: dict[int, Transfers]) -> Floats:
    """Interruptions a year and hours a year, for a load in each zone."""
    own = np.array([_faults(zone) for zone in zones])
    from_below, spreading, from_above = np.zeros((3, len(zones), 2))
    # Upwards: a fault that a zone's device does not clear cuts the zone above until it is switched out.
    for z, zone in reversed(list(enumerate(zones))):
        if zone.parent != NO_ZONE and zone.clears < 1:
            until_switched = _faults(zone, [(zone.switch_hours, 1)])
            spreading[z] = (1 - zone.clears) * (until_switched + from_below[z])
            from_below[zone.parent] += spreading[z]
    # Downwards: whatever cuts a zone cuts those below it, though a tie may shorten their wait.
    for z, zone in enumerate(zones):
        above = zone.parent
        if above == NO_ZONE:
            continue
        cut_off = own[above]
        if z in transfers:
            cut_off = _faults(zones[above], transfers[z])
        from_beside = np.maximum(from_below[above] - spreading[z], 0)
        from_above[z] = from_above[above] + cut_off + from_beside
    return own + from_below + from_above


def _faults(zone: Zone, ways: Iterable[tuple[float, float]] = ()) -> Floats:
    """Σλ and Σλr for a zone's faults, where `ways` may end the wait before the repair does."""
    failures_per_year = sum(zone.faults.values())
    outage_hours = sum(rate * repair for repair, rate in zone.faults.items())
    saved_hours = sum(
        rate * chance * max(0, repair - hours)
        for hours, chance in ways
        for repair, rate in zone.faults.items()
    )
    return np.array([failures_per_year, outage_hours - saved_hours])
