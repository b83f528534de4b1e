"""Every state of the RBTS, against one `linprog` for each. This takes a few minutes."""

import itertools
import math
from collections import Counter

import numpy as np
from scipy.optimize import linprog

import reliabnb as rn
from benchmarks.timing import agree, race, row

UNITS, LINES, BUSES = rn.cases.rbts.units(), rn.cases.rbts.lines(), rn.cases.rbts.buses()


def merged(items: list[tuple[np.ndarray, float]]) -> Counter:
    """The distribution of a sum of vectors, each absent with a probability. Like states merge."""
    states = Counter({(0.0,) * len(items[0][0]): 1.0})
    for vector, out in items:
        grown: Counter = Counter()
        for (state, p), (up, chance) in itertools.product(states.items(), ((1, 1 - out), (0, out))):
            grown[tuple(state + up * vector)] += p * chance
        states = grown
    return states


def state_by_state() -> float:
    bus, load = np.eye(len(BUSES)), BUSES["peak_load_mw"].to_numpy()
    kinds = LINES.groupby(["from_bus", "to_bus", "reactance_pu", "rating_mw"])
    start, end, reactance, rating = np.array(list(kinds.groups)).T
    odds = LINES["failures_per_year"] * LINES["repair_hours"] / 8760
    networks = merged(list(zip(np.eye(len(kinds))[kinds.ngroup()], odds / (1 + odds), strict=True)))
    plants = merged(
        [(bus[u.bus - 1] * u.capacity_mw, u.forced_outage_rate) for u in UNITS.itertuples()]
    )
    incidence = bus[start.astype(int) - 1] - bus[end.astype(int) - 1]
    cost, shed = np.repeat([0, 1, 0], len(bus)), []
    for count, chance in networks.items():
        flows = incidence * (count / reactance)[:, None]
        limits = np.hstack([np.zeros((2 * len(flows), 2 * len(bus))), np.vstack([flows, -flows])])
        balance = np.hstack([bus, bus, -incidence.T @ flows])
        for available, p in plants.items():
            bounds = [(0, mw) for mw in (*available, *load)] + [(None, None)] * len(bus)
            shed.append(
                chance
                * p
                * linprog(cost, limits, np.tile(count * rating, 2), balance, load, bounds).fun
            )
    return 8760 * math.fsum(shed)


def main() -> None:
    (ours, result), (theirs, eens) = race(
        lambda: rn.composite_loss_of_load(UNITS, LINES, BUSES), state_by_state, repeats=1
    )
    agree(result.eens_mwh, eens, 1e-7)
    row("RBTS composite, every state", "`linprog` on 72,576 merged states", ours, theirs)
