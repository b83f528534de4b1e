"""One piece of equipment, and the chance that it is out.

With a constant failure rate λ and a mean repair time r, a component has failed by time t with
probability 1 - exp(-λt), and in the long run is down a share λr / (1 + λr) of the time. A Weibull
life has failed by t with probability 1 - exp(-(t/η)^β), and its long-run share is r / (MTTF + r).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats
from reliabnb.display.formatting import number
from reliabnb.display.working import Working, step
from reliabnb.errors import InputError, MissingDataError


@dataclass(frozen=True, init=False, repr=False)
class Component:
    """A named component that fails independently of every other.

    Give exactly one of `failures_per_year`, `failures_per_hour`, `mttf_hours`,
    `failure_probability` (fixed in time), or `weibull_scale_hours` with `weibull_shape`.
    `repair_hours` is needed for steady-state results. Rates are per hour or year in service.
    """

    name: str
    failures_per_hour: float | None
    repair_hours: float | None
    failure_probability: float | None
    weibull_shape: float | None
    weibull_scale_hours: float | None

    def __init__(
        self,
        name: str,
        *,
        failures_per_year: float | None = None,
        failures_per_hour: float | None = None,
        mttf_hours: float | None = None,
        failure_probability: float | None = None,
        weibull_scale_hours: float | None = None,
        weibull_shape: float | None = None,
        repair_hours: float | None = None,
    ) -> None:
        if not isinstance(name, str | int | np.integer) or not str(name).strip():
            raise InputError(f"A component needs a name, such as 'line 1'; got {name!r}.")
        ways = {
            "failures_per_year": failures_per_year,
            "failures_per_hour": failures_per_hour,
            "mttf_hours": mttf_hours,
            "failure_probability": failure_probability,
            "weibull_scale_hours": weibull_scale_hours,
        }
        given = [key for key, value in ways.items() if value is not None]
        if len(given) != 1:
            raise InputError(
                f"Component {name!r} needs exactly one of {', '.join(ways)}; "
                f"got {' and '.join(given) or 'none'}."
            )
        if (weibull_shape is None) != (weibull_scale_hours is None):
            raise InputError(
                f"Component {name!r} needs weibull_shape and weibull_scale_hours together."
            )
        if failure_probability is not None and repair_hours is not None:
            raise InputError(
                f"Component {name!r} has a fixed failure_probability, so repair_hours has no "
                "meaning; give a failure rate instead, or leave repair_hours out."
            )

        def checked(check: Any, value: float | None, key: str) -> float | None:
            return None if value is None else float(check(value, f"{key} of {name!r}"))

        rate = checked(checks.non_negative, failures_per_hour, "failures_per_hour")
        if (yearly := checked(checks.non_negative, failures_per_year, given[0])) is not None:
            rate = yearly / HOURS_PER_YEAR
        if (life := checked(checks.positive, mttf_hours, given[0])) is not None:
            rate = 1 / life
        vars(self).update(
            name=str(name),
            failures_per_hour=rate,
            repair_hours=checked(checks.non_negative, repair_hours, "repair_hours"),
            failure_probability=checked(checks.probability, failure_probability, given[0]),
            weibull_shape=checked(checks.positive, weibull_shape, "weibull_shape"),
            weibull_scale_hours=checked(checks.positive, weibull_scale_hours, given[0]),
        )

    @property
    def failures_per_year(self) -> float | None:
        """The constant failure rate, if there is one."""
        return None if self.failures_per_hour is None else self.failures_per_hour * HOURS_PER_YEAR

    @property
    def mttf_hours(self) -> float | None:
        """The mean time to failure; None for a fixed probability."""
        if self.weibull_shape and self.weibull_scale_hours:
            return self.weibull_scale_hours * math.gamma(1 + 1 / self.weibull_shape)
        return None if self.failures_per_hour is None else checks.ratio(1, self.failures_per_hour)

    def reliability(self, hours: ArrayLike) -> Any:
        """The probability of no failure in `hours`, a number or an array."""
        return self._without_repair(checks.numbers(hours, "hours"))[0][()]

    def unreliability(self, hours: ArrayLike) -> Any:
        """The probability of a failure within `hours`, a number or an array."""
        return self._without_repair(checks.numbers(hours, "hours"))[1][()]

    def availability(self) -> float:
        """The long-run share of time in service."""
        return self._with_repair()[0]

    def unavailability(self) -> float:
        """The long-run share of time out of service."""
        return self._with_repair()[1]

    def working(self) -> Working:
        """The steady-state unavailability, written out."""
        down, r = self.unavailability(), self.repair_hours or 0.0
        if self.failure_probability is not None:
            return Working((step("U", "", "", down),))
        rate = self._long_run_rate()
        formula, numbers = (
            r"\frac{\lambda r}{1 + \lambda r}",
            r"\frac{@x \times @r}{1 + @x \times @r}",
        )
        return Working(
            (
                step(
                    r"\lambda",
                    r"1 / \text{MTTF}",
                    "1 / @m",
                    rate,
                    "per hour",
                    m=self.mttf_hours or 0,
                ),
                step("U", formula, numbers, down, x=rate, r=r),
            )
        )

    def _long_run_rate(self) -> float:
        """Failures per hour in service; zero for a fixed probability."""
        if self.failures_per_hour is not None:
            return self.failures_per_hour
        return 1 / (self.mttf_hours or math.inf)

    def _without_repair(self, hours: Floats) -> tuple[Floats, Floats]:
        """P(up) and P(down) at each time, each computed directly so that tiny values keep digits."""
        if (fixed := self.failure_probability) is not None:
            return np.full(hours.shape, 1 - fixed), np.full(hours.shape, fixed)
        with np.errstate(over="ignore"):
            if self.weibull_shape and self.weibull_scale_hours:
                hazard = (hours / self.weibull_scale_hours) ** self.weibull_shape
            else:
                hazard = hours * self._long_run_rate()
        return np.exp(-hazard), -np.expm1(-hazard)

    def _with_repair(self) -> tuple[float, float]:
        """P(up) and P(down) in the steady state."""
        if (fixed := self.failure_probability) is not None:
            return 1 - fixed, fixed
        rate = self._long_run_rate()
        if self.repair_hours is None and rate > 0:
            raise InputError(
                f"Component {self.name!r} has no repair_hours, so it has no steady state. "
                "Give repair_hours, or ask for reliability(hours) or unreliability(hours)."
            )
        odds = rate * (self.repair_hours or 0.0)
        return 1 / (1 + odds), odds / (1 + odds)

    def __repr__(self) -> str:
        keys = ("failures_per_year", "failure_probability", "weibull_shape", "weibull_scale_hours")
        values = {key: getattr(self, key) for key in (*keys, "repair_hours")}
        shown = [f"{k}={number(v).replace(',', '')}" for k, v in values.items() if v is not None]
        return f"Component({self.name!r}, {', '.join(shown)})"


class Unquantified(Component):
    """An event that a fault tree names but gives no probability. It has a place in cut sets only."""

    def __init__(self, name: str) -> None:
        vars(self).update({field.name: None for field in fields(Component)}, name=name)

    def _long_run_rate(self) -> float:
        raise no_probability([self.name])

    def _without_repair(self, hours: Floats) -> tuple[Floats, Floats]:
        raise no_probability([self.name])

    def _with_repair(self) -> tuple[float, float]:
        raise no_probability([self.name])

    def __repr__(self) -> str:
        return f"Component({self.name!r}, no probability)"


def no_probability(names: Sequence[str]) -> MissingDataError:
    """The error for a result that needs the probabilities of these events."""
    return MissingDataError(
        f"No probability is given for {checks.listing(map(repr, names), 20)}, so only cut sets "
        "and path sets can be found. If another file holds the probabilities, list it too, "
        "as in read_open_psa(['tree.xml', 'data.xml'])."
    )
