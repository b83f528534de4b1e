"""Exercises on indices and block diagrams."""

import math

from reliabnb.component import Component
from reliabnb.indices.basic import basic_indices
from reliabnb.indices.customer import customer_indices
from reliabnb.systems.blocks import parallel, series
from reliabnb.teaching.exercises.model import UNWEIGHTED, Given, Slip, Solved, posed


@posed(
    "ajaokuta-1",
    "failures a year",
    "By hand: a feeder had {outages} outages in a year, lasting {hours} hours in all. What is its "
    "failure rate, for each year in service?",
    outages=Given(40, 20, 90),
    hours=Given(520, 300, 900, 5),
)
def failure_rate(outages: int, hours: float) -> Solved:
    return Solved(
        basic_indices(outages=outages, outage_hours=hours).failures_per_year,
        rf"It could fail only in service: $\lambda = 8760 \times {outages} / (8760 - {hours})$.",
        [Slip(outages, "That is the frequency. The rate divides by the time in service.")],
    )


@posed(
    "ajaokuta-2",
    "hours",
    "A town feeder with {town} customers was out for {town_hours} hours, and a rural one with "
    "{farms} customers for {farm_hours} hours. What is the SAIDI of the two together?",
    town=Given(1200, 800, 2000, 50),
    town_hours=Given(6, 3, 9, 0.5),
    farms=Given(150, 80, 300, 10),
    farm_hours=Given(40, 25, 60),
)
def saidi(town: int, town_hours: float, farms: int, farm_hours: float) -> Solved:
    table = {"outages": 1, "outage_hours": [town_hours, farm_hours], "customers": [town, farms]}
    total = town_hours + farm_hours
    return Solved(
        customer_indices(table).saidi_hours,
        rf"Add the customer-hours and share them among all: $({town} \times {town_hours} + "
        rf"{farms} \times {farm_hours}) / {town + farms}$.",
        [
            Slip(total / 2, UNWEIGHTED),
            Slip(total / (town + farms), f"{UNWEIGHTED} This is the paper's slip."),
            Slip(total, f"{UNWEIGHTED} Do not just add hours."),
        ],
    )


@posed(
    "ajaokuta-3",
    "probability",
    "A breaker that fails {breaker} times a year feeds two transformers in parallel, each failing "
    "{transformer} times a year. With no repair, what is the reliability over {hours} hours?",
    breaker=Given(0.1, 0.05, 0.2, 0.01),
    transformer=Given(0.8, 0.5, 1.2, 0.05),
    hours=Given(4380, 3000, 6000, 20),
)
def mission(breaker: float, transformer: float, hours: float) -> Solved:
    pair = [Component(name, failures_per_year=transformer) for name in "12"]
    r_b, r_t = (math.exp(-rate * hours / 8760) for rate in (breaker, transformer))
    return Solved(
        float(
            series(Component("b", failures_per_year=breaker), parallel(*pair)).reliability(hours)
        ),
        rf"With $t = {hours} / 8760$ years, $e^{{-\lambda t}}$ is {r_b:.5f} for the breaker "
        rf"and {r_t:.5f} for a transformer. Then $R = {r_b:.5f}\,(1 - {1 - r_t:.5f}^2)$.",
        [Slip(r_b * r_t**2, "That puts the transformers in series; either one is enough.")],
    )


@posed(
    "ajaokuta-4",
    "MWh",
    "A feeder carrying {load} MW has {outages} outages a year. Fault indicators would shorten "
    "each by {minutes} minutes. How much energy would they save in a year?",
    outages=Given(80, 50, 110),
    minutes=Given(90, 30, 150, 5),
    load=Given(14, 6, 20),
)
def quicker_repairs(outages: int, minutes: float, load: float) -> Solved:
    saved = load * outages * minutes / 60
    return Solved(
        saved,
        rf"The saving is load times time: ${load} \times {outages} \times {minutes} / 60$.",
        [Slip(60 * saved, "The minutes were used as hours. Divide by 60.")],
    )


@posed(
    "ajaokuta-5",
    "",
    "You can halve the outages of one Ajaokuta feeder. Which would you choose if the regulator "
    "rewards SAIDI, which if the factories pay for their lost production, and what data are "
    "missing?",
)
def choosing_a_target() -> Solved:
    return Solved(
        None,
        "For SAIDI, rank feeders by customers times hours, which points to Anyigba. SAIDI counts "
        "a factory as one customer, so it all but ignores the two industrial feeders. With lost "
        "production priced, Ceramics comes first once its kWh costs about 27 times Anyigba's, the "
        "ratio of their lost energy. You would want true interruption costs, the number of "
        "homes behind each listed customer, the outages' causes, and the price of each remedy.",
    )
