"""Exercises of the tour."""

from reliabnb.component import Component
from reliabnb.indices.basic import basic_indices
from reliabnb.systems.blocks import series
from reliabnb.teaching.exercises.model import MINUTES, RARE_EVENT, Given, Slip, Solved, posed


@posed(
    "start-1",
    "hours",
    "By hand: a cable failed {outages} times in a year, and was out for {minutes} minutes in all. "
    "What is its mean time to repair?",
    outages=Given(5, 3, 15),
    minutes=Given(1260, 600, 3000, 10),
)
def repair_time(outages: int, minutes: float) -> Solved:
    answer = basic_indices(outages=outages, outage_hours=minutes / 60).mttr_hours
    return Solved(
        answer,
        f"The time out is $D = {minutes} / 60 = {minutes / 60:.4g}$ h, and $r = D / n$ with $n = {outages}$.",
        [Slip(minutes / 60, "That is the total time out. Divide by the number of outages.")],
    )


@posed(
    "start-2",
    "probability",
    "A line fails {rate} times for each year in service, and a repair takes {minutes} minutes on "
    "average. What is its exact unavailability?",
    rate=Given(6, 4, 12, 0.5),
    minutes=Given(900, 800, 1600, 10),
)
def unavailability(rate: float, minutes: float) -> Solved:
    odds = rate * minutes / 60 / 8760
    return Solved(
        Component("line", failures_per_year=rate, repair_hours=minutes / 60).unavailability(),
        rf"One cycle is $8760 / {rate}$ h up and ${minutes / 60:.4g}$ h down. The share down is "
        rf"$U = \lambda r / (1 + \lambda r)$, with $\lambda r = {odds:.5g}$.",
        [Slip(odds, RARE_EVENT), Slip(60 * odds / (1 + 60 * odds), MINUTES)],
    )


@posed(
    "start-3",
    "probability",
    "A load needs both a line, with unavailability {line}, and a transformer, with {transformer}. "
    "What is the exact unavailability of its supply?",
    line=Given(0.05, 0.04, 0.12, 0.002),
    transformer=Given(0.08, 0.04, 0.12, 0.002),
)
def in_series(line: float, transformer: float) -> Solved:
    parts = (
        Component("a", failure_probability=line),
        Component("b", failure_probability=transformer),
    )
    return Solved(
        series(*parts).unavailability(),
        f"Both must work, so $U = 1 - (1 - {line})(1 - {transformer})$. Simply adding the two "
        "counts twice the time when both are out.",
        [
            Slip(line + transformer, RARE_EVENT),
            Slip(line * transformer, "That is for parts in parallel; here both are needed."),
        ],
    )


@posed(
    "start-4",
    "",
    "The town's second line could share the first one's towers, or take another route at twice "
    "the price. What would you need to know to choose?",
)
def second_line() -> Solved:
    return Solved(
        None,
        "The tour multiplied two unavailabilities, which assumes independence. On shared towers "
        "one storm or collapse takes out both lines, and that can outweigh all the independent "
        "double failures. Find the share of past outages that would have hit both, and how long "
        "they lasted. Price the hours that a separate route saves, and compare them with what "
        "the same money would save on a spare transformer.",
    )
