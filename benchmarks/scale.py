"""Grids against a peer, and how radial feeders and chains grow."""

from functools import partial

import pandas as pd
import repyability

import reliabnb as rn
from benchmarks.timing import agree, alone, race, row, shown


def grid(n: int) -> None:
    links = [
        ((i, j), (i + a, j + b))
        for i in range(n)
        for j in range(n)
        for a, b in ((0, 1), (1, 0))
        if max(i + a, j + b) < n
    ]

    def solve() -> float:
        branches = [
            (*ends, rn.Component(i, failure_probability=0.1)) for i, ends in enumerate(links)
        ]
        return rn.Network(branches, [(0, 0)]).supply_to((n - 1, n - 1)).availability()

    def with_repyability() -> float:
        branches = {f"L{i}": (*ends, 0.1) for i, ends in enumerate(links)}
        return float(repyability.Network(branches, (0, 0), (n - 1, n - 1)).sf())

    (ours, answer), (theirs, expected) = race(solve, with_repyability)
    agree(answer, expected)
    row(f"{n} x {n} grid", "repyability", ours, theirs)


def long_feeder(sections: int) -> float:
    """A main line with a disconnect on every section, a fused lateral at every bus, and a tie."""
    n = sections // 2
    main = pd.DataFrame(
        {
            "from_bus": range(n),
            "to_bus": range(1, n + 1),
            "device": ["breaker"] + ["disconnect"] * (n - 1),
        }
    )
    laterals = pd.DataFrame(
        {"from_bus": main["to_bus"], "to_bus": main["to_bus"] + n, "device": "fuse"}
    )
    branches = pd.concat([main, laterals]).assign(
        failures_per_year=0.001, repair_hours=4, switch_hours=1
    )
    loads, tie = (
        {"bus": laterals["to_bus"], "customers": 1},
        {"from_bus": [n], "to_bus": "other", "switch_hours": 1},
    )
    [(seconds, result)] = race(partial(rn.radial_indices, branches, loads, tie), repeats=3)
    agree(result.saidi_hours, 0.001 * (n - 1 + 4 + 4))
    return seconds


def main() -> None:
    for n in (8, 10):
        grid(n)
    for sections in (10_000, 100_000):
        alone(f"Radial feeder, {sections:,} sections", shown(long_feeder(sections)))
    parts = [rn.Component(i, failures_per_year=1 + i, repair_hours=10 + 5 * i) for i in range(14)]
    [(ours, steady)] = race(lambda: rn.ComponentChain(parts).steady_state(), repeats=3)
    expected = rn.parallel(*parts).unavailability()
    agree(steady.min(), expected)
    alone("Building and solving a chain of 16,384 states", shown(ours))
