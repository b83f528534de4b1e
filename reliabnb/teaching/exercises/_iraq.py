"""Exercises on paths, cuts and importance."""

from typing import Any

from reliabnb.component import Component
from reliabnb.systems.blocks import from_paths, parallel
from reliabnb.systems.network import Network
from reliabnb.teaching.exercises.model import RARE_EVENT, Given, Slip, Solved, posed


@posed(
    "iraq-1",
    "probability",
    "By hand: a load has the two minimal paths (G, a) and (G, b). Station G is out with "
    "probability {station}, and each line with {line}. What is the exact probability of no "
    "supply?",
    station=Given(0.1, 0.05, 0.2, 0.005),
    line=Given(0.2, 0.15, 0.3, 0.005),
)
def shared_station(station: float, line: float) -> Solved:
    g = Component("G", failure_probability=station)
    paths = [[g, Component(name, failure_probability=line)] for name in "ab"]
    return Solved(
        from_paths(paths).unavailability(),
        rf"The minimal cuts are (G) and (a, b). Take G out and G in: $U = {station} + (1 - "
        rf"{station}) \times {line}^2$.",
        [
            Slip(station + line**2, RARE_EVENT),
            Slip(
                (1 - (1 - station) * (1 - line)) ** 2,
                "That treats the paths as independent, but both use G.",
            ),
        ],
    )


@posed(
    "iraq-2",
    "probability",
    "In the lesson's bridge, a, b, c and d are each out with probability {arm}, and e with "
    "{link}. What is the exact unavailability of the supply to L?",
    arm=Given(0.2, 0.15, 0.3, 0.005),
    link=Given(0.3, 0.1, 0.4, 0.01),
)
def bridge(arm: float, link: float) -> Solved:
    chances = dict.fromkeys(["SP", "SQ", "PL", "QL"], arm) | {"PQ": link}
    grid = Network(
        [(*ends, Component(ends, failure_probability=q)) for ends, q in chances.items()], ["S"]
    )
    out, working = (1 - (1 - arm) ** 2) ** 2, 1 - (1 - arm**2) ** 2
    return Solved(
        grid.supply_to("L").unavailability(),
        rf"With e out, ac and bd are in parallel: {out:.5g}. With e in, the pair (a, b) is in "
        rf"series with the pair (c, d): {working:.5g}. So $U = {link} \times {out:.5g} + (1 - "
        rf"{link}) \times {working:.5g}$.",
        [Slip(2 * arm**2 + 2 * arm**2 * link, RARE_EVENT)],
    )


@posed(
    "iraq-3",
    "times a year",
    "Two lines in parallel each fail {rate} times a year in service, and each takes {repair} "
    "hours to repair with its own crew. Exactly how often is the supply lost?",
    rate=Given(0.4, 0.3, 0.8, 0.02),
    repair=Given(2000, 1000, 2500, 50),
)
def double_outage(rate: float, repair: float) -> Solved:
    lines = [Component(name, failures_per_year=rate, repair_hours=repair) for name in "ab"]
    system, q = parallel(*lines), lines[0].unavailability()
    return Solved(
        system.failures_per_year(),
        rf"Each line is out with $q = \lambda r / (1 + \lambda r) = {q:.5g}$. Supply is lost "
        rf"when one is out and the other fails: $f = 2\,q\,(1 - q) \times {rate}$.",
        [Slip(system.fussell().failures_per_year, RARE_EVENT)],
    )


@posed(
    "iraq-4",
    "",
    "For the price of one new line you could instead halve the repair time of every existing "
    "line. Which does more for B.G, and what does this model leave out of the choice?",
)
def line_or_repairs() -> Solved:
    from reliabnb.cases import iraq

    grid = iraq.network()

    def gain(lines: list[tuple[Any, ...]]) -> float:
        after = Network(lines, grid.sources).supply_to("B.G").unavailability()
        return 1 - after / grid.supply_to("B.G").unavailability()

    def copy(line: Any, name: str, repair: float) -> Component:
        return Component(
            name, failures_per_hour=line.failures_per_hour, repair_hours=repair * line.repair_hours
        )

    quicker = gain([(a, b, copy(line, f"{a}-{b}", 0.5)) for a, b, line, _ in grid.branches])
    built = gain([*grid.branches, ("Hartha", "B.G", copy(grid.components["23"], "new", 1))])
    return Solved(
        None,
        f"On the traced network, quicker repairs remove {quicker:.1%} of the unavailability and the "
        f"best new line {built:.1%}. To see why they are so close, reason from the cut "
        "sets. Halving repair times divides each cut by about two for every line in it, but "
        "does nothing for the cut made of the four stations, and neither does a new line. That "
        "cut is a floor under both options, and only better stations lower it. The model ignores "
        "ratings, whether one station can carry the load, and failures with a common cause.",
    )
