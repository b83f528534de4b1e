"""Grids against a peer, and how radial feeders and chains grow."""

from functools import partial

import pandas as pd
import repyability

import reliabnb as rn
from benchmarks.timing import agree, best, row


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

    ours, answer = best(solve)
    theirs, expected = best(
        lambda: repyability.Network(
            {f"L{i}": (*ends, 0.1) for i, ends in enumerate(links)}, (0, 0), (n - 1, n - 1)
        ).sf()
    )
    agree(answer, float(expected))
    row(f"{n} x {n} grid", "repyability", ours, theirs, 0.5)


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
    seconds, result = best(partial(rn.radial_indices, branches, loads, tie))
    agree(result.saidi_hours, 0.001 * (n - 1 + 4 + 4))
    return seconds


def main() -> None:
    for n in (8, 10):
        grid(n)
    large = long_feeder(10_000)
    row("Radial feeder, 10,000 sections", "one second", large, 1, 1)
    row("… 100,000 sections", "ten times that", long_feeder(100_000), 10 * large)
    parts = [rn.Component(i, failures_per_year=1 + i, repair_hours=10 + 5 * i) for i in range(14)]
    ours, steady = best(lambda: rn.ComponentChain(parts).steady_state(), 2)
    expected = rn.parallel(*parts).unavailability()
    agree(steady.min(), expected)
    row("Building and solving a chain of 16,384 states", "one second", ours, 1)
