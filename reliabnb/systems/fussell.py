"""Fussell's hand approximations for a repairable system, beside the exact values.

An event with failure rate λ and mean dead time τ is out with probability q ≈ λτ. A minimal cut
set is out with probability Q = Π q, and occurs at the rate Λ = Σ λ_i Π_(j≠i) q_j. The top event
adds up its cut sets, and its mean time to failure is 1 / Σ Λ. All are good only while q is small.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from reliabnb._common.checks import HOURS_PER_YEAR, ratio
from reliabnb.component import Component
from reliabnb.display.formatting import latex_number
from reliabnb.display.result import Result
from reliabnb.display.working import Working, step, sum_of


@dataclass(frozen=True, repr=False, eq=False)
class Fussell(Result):
    """The top event's figures, with tables of the `events` and `cut_sets` behind them."""

    unavailability: float
    exact_unavailability: float
    failures_per_year: float
    exact_failures_per_year: float
    mean_up_hours: float
    exact_mean_up_hours: float
    events: pd.DataFrame
    cut_sets: pd.DataFrame

    _title = "Fussell's approximations"
    _rows = (
        ("unavailability", "Unavailability, approximate", ""),
        ("exact_unavailability", "Unavailability, exact", ""),
        ("failures_per_year", "Failure frequency, approximate", "a year"),
        ("exact_failures_per_year", "Failure frequency, exact", "a year"),
        ("mean_up_hours", "Mean up time, approximate", "h"),
        ("exact_mean_up_hours", "Mean up time, exact", "h"),
    )

    def _footnotes(self) -> Iterable[str]:
        yield f"From {len(self.cut_sets):,} minimal cut sets, with components under repair."

    def working(self) -> Working:
        def added(column: str) -> str:
            return sum_of([latex_number(value, 4) for value in self.cut_sets[column]])

        return Working(
            (
                step(
                    r"\tilde U",
                    r"\sum_k \prod_{i \in k} \lambda_i r_i",
                    added("unavailability"),
                    self.unavailability,
                ),
                step(
                    r"\tilde f",
                    r"\sum_k f_k",
                    added("failures_per_year"),
                    self.failures_per_year,
                    "a year",
                ),
                step(
                    r"\text{mean up time}",
                    r"8760 / \tilde f",
                    "8760 / @f",
                    self.mean_up_hours,
                    "h",
                    f=self.failures_per_year,
                ),
            )
        )


def approximate(
    components: Mapping[str, Component],
    cut_sets: list[frozenset[str]],
    exact: tuple[float, float, float],
) -> Fussell:
    """`exact` is the system's availability, unavailability and failures a year."""
    rate = {name: c._long_run_rate() for name, c in components.items()}
    true = {name: c.unavailability() for name, c in components.items()}
    rough = {
        name: rate[name] * c.repair_hours if c.repair_hours else true[name]
        for name, c in components.items()
    }
    events = pd.DataFrame(
        {
            "failures_per_hour": rate,
            "repair_hours": {name: c.repair_hours for name, c in components.items()},
            "unavailability": rough,
            "exact_unavailability": true,
        },
        dtype=float,
    ).rename_axis("component")
    rows = [
        (
            cut,
            len(cut),
            math.prod(rough[name] for name in members),
            math.prod(true[name] for name in members),
            HOURS_PER_YEAR
            * sum(rate[i] * math.prod(rough[j] for j in members if j != i) for i in members),
        )
        for cut, members in zip(cut_sets, map(sorted, cut_sets), strict=True)
    ]
    columns = ["cut_set", "order", "unavailability", "exact_unavailability", "failures_per_year"]
    table = pd.DataFrame(rows, columns=columns)
    frequency = float(table["failures_per_year"].sum())
    up, down, exact_frequency = exact
    return Fussell(
        float(table["unavailability"].sum()),
        down,
        frequency,
        exact_frequency,
        ratio(HOURS_PER_YEAR, frequency),
        ratio(HOURS_PER_YEAR * up, exact_frequency),
        events,
        table,
    )
