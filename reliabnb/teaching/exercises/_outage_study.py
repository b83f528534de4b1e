"""Exercises on reading a log."""

import math

import pandas as pd

from reliabnb.indices.basic import basic_indices
from reliabnb.indices.customer import customer_indices
from reliabnb.indices.rates import rate_interval
from reliabnb.records.log import OutageLog
from reliabnb.records.outages import read_outages
from reliabnb.teaching.exercises.model import UNWEIGHTED, Given, Slip, Solved, posed


def _log(starts: list[float], minutes: list[float], customers: list[int]) -> OutageLog:
    began = pd.Timestamp("2025-06-01") + pd.to_timedelta(starts, "min")
    return read_outages({"start": began, "duration_minutes": minutes, "customers": customers})


@posed(
    "outage-study-1",
    "hours",
    "By hand: a fault cuts off two groups, out of 5,000 customers served. {first} customers are "
    "back after {soon} minutes, and the other {rest} after {late}. Another day, 2,000 customers "
    "lose supply for 4 minutes. What is the SAIDI?",
    first=Given(600, 300, 900, 10),
    soon=Given(45, 20, 90, 5),
    rest=Given(200, 100, 400, 10),
    late=Given(210, 120, 360, 10),
)
def steps(first: int, soon: float, rest: int, late: float) -> Solved:
    saidi = customer_indices(
        _log([0, 0, 3000], [soon, late, 4], [first, rest, 2000]), 5000
    ).saidi_hours
    return Solved(
        saidi,
        rf"The four minutes are momentary. Each step counts for its own customers: $({first} "
        rf"\times {soon} + {rest} \times {late}) / (5000 \times 60)$.",
        [
            Slip(
                saidi + 2000 * 4 / 60 / 5000,
                "Five minutes or less is momentary, and stays out of SAIDI.",
            ),
            Slip((first + rest) * late / 60 / 5000, "Not everybody waited for the last step."),
            Slip((soon + late) / 60 / 5000, UNWEIGHTED),
        ],
    )


@posed(
    "outage-study-2",
    "probability",
    "In a month of 720 hours, a feeder's log has one outage of {first} minutes, and another of "
    "{second} minutes that began {gap} minutes after the first began. What is its unavailability?",
    first=Given(300, 200, 400, 10),
    gap=Given(120, 60, 180, 5),
    second=Given(420, 400, 700, 10),
)
def overlap(first: float, gap: float, second: float) -> Solved:
    return Solved(
        basic_indices(_log([0, gap], [first, second], [1, 1])).unavailability,
        r"The two overlap, so the feeder was out from the first start to the second end: "
        rf"$({gap} + {second}) / (720 \times 60)$.",
        [Slip((first + second) / 43_200, "The overlap was counted twice.")],
    )


@posed(
    "outage-study-3",
    "failures a year",
    "A feeder has had no outage in {months} months. Its failure rate could be as high as the one "
    "for which such a clean run has a probability of 5 %. What rate is that?",
    months=Given(18, 7, 60),
)
def clean_record(months: float) -> Solved:
    _low, high = rate_interval(0, months / 12)
    return Solved(
        high,
        rf"Solve $e^{{-\lambda t}} = 0.05$ with $t = {months} / 12$ years. This is the upper "
        r"end of the 90 % interval.",
        [Slip(-math.log(0.05) / months, "That is per month.")],
    )


@posed(
    "outage-study-4",
    "",
    "A feeder had 12 outages last year and 8 this year, after tree cutting. Did the cutting work? "
    "What would you add to the log so that you could tell next time?",
)
def better_or_luckier() -> Solved:
    return Solved(
        None,
        "Compare `rn.rate_interval(12, 1)` with `rn.rate_interval(8, 1)`: they overlap widely, so "
        "luck explains the fall as well. Feeders chosen for a bad year also tend to improve "
        "untouched. Record a cause for every outage, so that tree faults can be counted alone; "
        "compare with similar feeders that were not cut; and pool several feeders and years.",
    )
