"""Exercises on radial feeders."""

from itertools import combinations

from reliabnb.distribution.radial import RadialIndices, radial_indices
from reliabnb.teaching.exercises.model import MINUTES, UNWEIGHTED, Given, Slip, Solved, posed


def _feeder(
    first: float,
    second: float,
    device: str,
    switch_hours: float,
    customers: list[int],
    tie: float = 0,
) -> RadialIndices:
    branches = {"from_bus": ["S", "A"], "to_bus": ["A", "B"], "device": ["breaker", device]}
    data = {"failures_per_year": [first, second], "repair_hours": 5, "switch_hours": switch_hours}
    ties = {
        "from_bus": ["B"],
        "to_bus": "other",
        "switch_hours": switch_hours,
        "transfer_probability": tie,
    }
    return radial_indices(branches | data, {"bus": ["A", "B"], "customers": customers}, ties)


@posed(
    "radial-1",
    "hours a year",
    "By hand: a breaker feeds a section to load A, which fails {first} times a year. A disconnect "
    "leads on to a section to load B, which fails {second} times. Repairs take 5 hours, and "
    "switching {minutes} minutes. For how long is A out?",
    first=Given(0.3, 0.1, 0.5, 0.02),
    second=Given(0.6, 0.4, 1.2, 0.05),
    minutes=Given(45, 20, 90, 5),
)
def disconnect(first: float, second: float, minutes: float) -> Solved:
    return Solved(
        _feeder(first, second, "disconnect", minutes / 60, [1, 0]).saidi_hours,
        rf"Its own section needs a repair; the other needs only switching: ${first} \times 5 + "
        rf"{second} \times {minutes} / 60$.",
        [
            Slip(first * 5 + second * minutes, MINUTES),
            Slip(first * 5, "A disconnect cannot clear a fault, so A is out until it is opened."),
            Slip((first + second) * 5, "A need not wait for the repair of the far section."),
        ],
    )


@posed(
    "radial-2",
    "interruptions a year",
    "Now the two sections fail 0.2 and 0.8 times a year, and a fuse that works with probability "
    "{success} replaces the disconnect. A has {near} customers and B has {far}. What is the "
    "SAIFI?",
    near=Given(900, 600, 1500, 50),
    far=Given(100, 50, 300, 10),
    success=Given(0.9, 0.7, 0.95, 0.01),
)
def fuse(near: int, far: int, success: float) -> Solved:
    at_a = 0.2 + (1 - success) * 0.8
    return Solved(
        radial_indices(
            {
                "from_bus": ["S", "A"],
                "to_bus": ["A", "B"],
                "device": ["breaker", "fuse"],
                "device_success": [1, success],
            }
            | {"failures_per_year": [0.2, 0.8], "repair_hours": 5, "switch_hours": 1},
            {"bus": ["A", "B"], "customers": [near, far]},
        ).saifi,
        rf"B feels every fault, 1 a year. A feels $0.2 + (1 - {success}) \times 0.8 = "
        rf"{at_a:.4g}$. So SAIFI $= ({near} \times {at_a:.4g} + {far}) / {near + far}$.",
        [
            Slip((at_a + 1) / 2, UNWEIGHTED),
            Slip((0.2 * near + far) / (near + far), "That takes the fuse to be perfect."),
        ],
    )


@posed(
    "radial-3",
    "hours a year",
    "With the disconnect back, the sections fail {first} and {second} times a year. Repairs take "
    "5 hours. A tie at B can feed it within 1 hour, with probability {chance}. For how long is B "
    "out?",
    first=Given(0.7, 0.4, 1.2, 0.05),
    chance=Given(0.6, 0.4, 0.9, 0.05),
    second=Given(0.2, 0.1, 0.4, 0.02),
)
def tie(first: float, chance: float, second: float) -> Solved:
    return Solved(
        _feeder(first, second, "disconnect", 1, [0, 1], chance).saidi_hours,
        rf"The tie helps only with faults in the first section: ${first} \times ({chance} "
        rf"\times 1 + (1 - {chance}) \times 5) + {second} \times 5$.",
        [
            Slip(first + 5 * second, "The tie does not always work."),
            Slip(
                (first + second) * (5 - 4 * chance),
                "A tie cannot help with a fault in B's own zone.",
            ),
        ],
    )


@posed(
    "radial-4",
    "",
    "You can afford three devices on the small feeder, and no tie. Use the calculator to find the "
    "three that give the lowest SAIDI. Would the same three be right for SAIFI? What might stop "
    "you?",
)
def three_devices() -> Solved:
    from reliabnb.cases import radial

    branches, loads, _ = radial.small_feeder(1)
    tried = {
        ", ".join(names): radial_indices(
            branches.assign(device=branches["device"].mask(branches["name"].isin(names), "fuse")),
            loads,
        )
        for names in combinations(branches["name"][1:], 3)
    }
    shortest = min(tried, key=lambda names: round(tried[names].saidi_hours, 9))
    fewest = min(tried, key=lambda names: round(tried[names].saifi, 9))
    return Solved(
        None,
        "A device is worth the faults below it, times the customers that it shields from them, "
        "times the hours saved. So a fuse, which saves the whole outage, beats a disconnect. Fuses "
        f"on {shortest} give the lowest SAIDI, {tried[shortest].saidi_hours:.3g} h; on {fewest}, the "
        f"lowest SAIFI, {tried[fewest].saifi:.3g}. In practice fuses in series must be sized so that "
        "the nearest blows first. And a fuse turns a passing fault into a long outage, so a main "
        "line usually gets a recloser: a breaker that tries again by itself.",
    )
