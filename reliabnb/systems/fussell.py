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
    """What `System.fussell` returns: the top event's approximate figures, beside the exact ones.

    Attributes
    ----------
    unavailability, exact_unavailability : float
        The share of time failed: Σ Π λ_i r_i over the cut sets, and the exact U.
    failures_per_year, exact_failures_per_year : float
        The sum of the cut sets' frequencies, and the exact f.
    mean_up_hours, exact_mean_up_hours : float
        8760 over the approximate frequency, and the exact 8760 (1 - U) / f.
    events : DataFrame
        By component: `failures_per_hour`, `repair_hours`, `unavailability`, `exact_unavailability`.
    cut_sets : DataFrame
        `cut_set`, `order`, `unavailability`, `exact_unavailability` and `failures_per_year`.

    Examples
    --------
    >>> a, b = (rn.Component(name, mttf_hours=1000, repair_hours=100) for name in "AB")
    >>> rough = rn.parallel(a, b).fussell()
    >>> round(rough.mean_up_hours), round(rough.exact_mean_up_hours)  # 1 / (2 × 0.001 × 0.1)
    (5000, 6000)
    """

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
        """The approximations, written out.

        Returns
        -------
        Working
            The sums over the cut sets, and the mean up time. A notebook typesets it.

        Examples
        --------
        >>> a, b = (rn.Component(name, mttf_hours=1000, repair_hours=100) for name in "AB")
        >>> print(rn.parallel(a, b).fussell().working().steps[0])
        \\tilde U &= ... = 0.01
        """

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
    *,
    exact_availability: float,
    exact_unavailability: float,
    exact_failures_per_year: float,
) -> Fussell:
    """The approximations from these cut sets, beside the system's exact values."""
    rate = {name: c._long_run_rate() for name, c in components.items()}
    exact_q = {name: c.unavailability() for name, c in components.items()}
    q = {name: _rough_unavailability(c) for name, c in components.items()}
    events = pd.DataFrame(
        {
            "failures_per_hour": rate,
            "repair_hours": {name: c.repair_hours for name, c in components.items()},
            "unavailability": q,
            "exact_unavailability": exact_q,
        },
        dtype=float,
    ).rename_axis("component")
    rows = []
    for cut in cut_sets:
        members = sorted(cut)
        rough = math.prod(q[i] for i in members)
        exact = math.prod(exact_q[i] for i in members)
        per_hour = sum(rate[i] * math.prod(q[j] for j in members if j != i) for i in members)
        rows.append((cut, len(cut), rough, exact, HOURS_PER_YEAR * per_hour))
    columns = ["cut_set", "order", "unavailability", "exact_unavailability", "failures_per_year"]
    table = pd.DataFrame(rows, columns=columns)
    failures_per_year = float(table["failures_per_year"].sum())
    return Fussell(
        unavailability=float(table["unavailability"].sum()),
        exact_unavailability=exact_unavailability,
        failures_per_year=failures_per_year,
        exact_failures_per_year=exact_failures_per_year,
        mean_up_hours=ratio(HOURS_PER_YEAR, failures_per_year),
        exact_mean_up_hours=ratio(HOURS_PER_YEAR * exact_availability, exact_failures_per_year),
        events=events,
        cut_sets=table,
    )


def _rough_unavailability(component: Component) -> float:
    """q ≈ λτ, or the fixed probability."""
    if component.repair_hours:
        return component._long_run_rate() * component.repair_hours
    return component.unavailability()
