"""Exercises on load points."""

from reliabnb.component import Component
from reliabnb.systems.network import Network
from reliabnb.systems.system import System
from reliabnb.teaching.exercises.model import RARE_EVENT, Given, Slip, Solved, posed


def _ring(chance: float) -> System:
    """The supply to A on a ring of four lines: one from the source directly, and three the long way."""
    lines = [
        (*ends, Component(ends, failure_probability=chance)) for ends in ("SA", "AB", "BC", "CS")
    ]
    return Network(lines, ["S"]).supply_to("A")


@posed(
    "network-study-1",
    "probability",
    "By hand: four lines make a ring through a perfect source S and buses A, B and C in turn. "
    "Each is out with probability {q}. What is the exact unavailability at A?",
    q=Given(0.05, 0.03, 0.15, 0.001),
)
def ring(q: float) -> Solved:
    return Solved(
        _ring(q).unavailability(),
        r"The direct line must be out, and so must at least one of the other three: $U = "
        rf"{q}\,(1 - (1 - {q})^3)$.",
        [Slip(3 * q**2, RARE_EVENT)],
    )


@posed(
    "network-study-2",
    "number",
    "On the same ring with each line out with probability {q}, line BC is taken out for work. By "
    "what factor does the unavailability at A rise? This is BC's achievement worth.",
    q=Given(0.02, 0.01, 0.09, 0.001),
)
def maintenance(q: float) -> Solved:
    system = _ring(q)
    return Solved(
        system.importance().loc["BC", "achievement_worth"],
        f"A now hangs on its direct line, so its unavailability is {q}. Divide by the usual "
        f"{system.unavailability():.5g}.",
        [Slip(1 / (3 * q), RARE_EVENT)],
    )


@posed(
    "network-study-3",
    "hours",
    "A load is fed by two parallel branches with repair times of {first} and {second} hours, and "
    "a crew for each. Once both are out, how long does the interruption last on average?",
    first=Given(8, 4, 14),
    second=Given(24, 16, 48),
)
def overlap_time(first: float, second: float) -> Solved:
    lines = [
        ("S", "L", Component(n, failures_per_year=1, repair_hours=r))
        for n, r in (("a", first), ("b", second))
    ]
    return Solved(
        Network(lines, ["S"]).supply_to("L").mean_down_hours(),
        f"Either repair ends it, so the repair rates add: $1 / (1/{first} + 1/{second})$.",
        [Slip(first, "Either repair may finish first, so it is shorter than both.")],
    )


@posed(
    "network-study-4",
    "",
    "You may add one branch to the sample network. Where would you put it for the village, where "
    "for the hospital, and how would you choose between the two?",
)
def one_branch() -> Solved:
    return Solved(
        None,
        "The village has a cut of order one, so any second branch removes nearly all of its nine "
        "hours a year. The hospital's likeliest cut is the two sources together, which no branch "
        "between existing buses can mend: it needs a source of its own. Hours favour the village "
        "by far; whether cost does depends on the load and the harm of a lost kWh at each.",
    )
