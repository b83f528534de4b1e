"""One piece of equipment, and the chance that it is out.

With a constant failure rate λ and a mean repair time r, a component has failed by time t with
probability 1 - exp(-λt), and in the long run is down a share λr / (1 + λr) of the time. A Weibull
life has failed by t with probability 1 - exp(-(t/η)^β), and its long-run share is r / (MTTF + r).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import overload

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

    Say how it fails in exactly one way: a rate, a mean life, a fixed probability or a Weibull life.

    Parameters
    ----------
    name : str
        What results call it. Within a system, one name is one component.
    failures_per_year, failures_per_hour : float, optional
        A constant failure rate λ, per year or per hour in service.
    mttf_hours : float, optional
        The mean time to failure, 1 / λ.
    failure_probability : float, optional
        The chance of being out, from 0 to 1, the same at every time.
    weibull_scale_hours, weibull_shape : float, optional
        The scale η, in hours, and the shape β of a Weibull life. Give both.
    repair_hours : float, optional
        The mean repair time r. Steady-state results need it, unless the probability is fixed.

    Examples
    --------
    >>> line = rn.Component("line", failures_per_year=2, repair_hours=8)
    >>> line.mttf_hours  # 8760 / 2
    4380.0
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

        def checked(
            check: Callable[[float, str], float], value: float | None, key: str
        ) -> float | None:
            if value is None:
                return None
            return check(value, f"{key} of {name!r}")

        rate = checked(checks.non_negative, failures_per_hour, "failures_per_hour")
        if failures_per_year is not None:
            yearly = checks.non_negative(failures_per_year, f"failures_per_year of {name!r}")
            rate = yearly / HOURS_PER_YEAR
        if mttf_hours is not None:
            rate = 1 / checks.positive(mttf_hours, f"mttf_hours of {name!r}")
        vars(self).update(
            name=str(name),
            failures_per_hour=rate,
            repair_hours=checked(checks.non_negative, repair_hours, "repair_hours"),
            failure_probability=checked(
                checks.probability, failure_probability, "failure_probability"
            ),
            weibull_shape=checked(checks.positive, weibull_shape, "weibull_shape"),
            weibull_scale_hours=checked(
                checks.positive, weibull_scale_hours, "weibull_scale_hours"
            ),
        )

    @property
    def failures_per_year(self) -> float | None:
        """The constant failure rate, per year in service; None if there is none."""
        if self.failures_per_hour is None:
            return None
        return self.failures_per_hour * HOURS_PER_YEAR

    @property
    def mttf_hours(self) -> float | None:
        """The mean time to failure, in hours; None for a fixed probability."""
        if self.weibull_shape and self.weibull_scale_hours:
            return self.weibull_scale_hours * math.gamma(1 + 1 / self.weibull_shape)
        if self.failures_per_hour is None:
            return None
        return checks.ratio(1, self.failures_per_hour)

    @overload
    def reliability(self, hours: float) -> float: ...
    @overload
    def reliability(self, hours: ArrayLike) -> Floats: ...
    def reliability(self, hours: ArrayLike) -> float | Floats:
        """The probability of no failure in `hours`.

        Parameters
        ----------
        hours : float or array_like
            The time since new, in hours.

        Returns
        -------
        float or ndarray
            A probability for each time.

        Notes
        -----
        R(t) = exp(-λt), or exp(-(t/η)^β) for a Weibull life.

        Examples
        --------
        >>> round(float(rn.Component("pump", mttf_hours=1000).reliability(1000)), 4)  # 1 / e
        0.3679
        """
        up, _ = self._without_repair(checks.numbers(hours, "hours"))
        return up[()]  # a number for a number

    @overload
    def unreliability(self, hours: float) -> float: ...
    @overload
    def unreliability(self, hours: ArrayLike) -> Floats: ...
    def unreliability(self, hours: ArrayLike) -> float | Floats:
        """The probability of a failure within `hours`.

        Parameters
        ----------
        hours : float or array_like
            The time since new, in hours.

        Returns
        -------
        float or ndarray
            A probability for each time.

        Notes
        -----
        Q(t) = 1 - R(t), computed so that a tiny value keeps its digits.

        Examples
        --------
        >>> rn.Component("pump", mttf_hours=1000).unreliability([0, 1000]).round(4).tolist()
        [0.0, 0.6321]
        """
        _, down = self._without_repair(checks.numbers(hours, "hours"))
        return down[()]  # a number for a number

    def availability(self) -> float:
        """The long-run share of time in service.

        Returns
        -------
        float
            A = MTTF / (MTTF + r), or 1 minus a fixed probability.

        Examples
        --------
        >>> round(rn.Component("unit", mttf_hours=980, repair_hours=20).availability(), 6)
        0.98
        """
        up, _ = self._with_repair()
        return up

    def unavailability(self) -> float:
        """The long-run share of time out of service.

        Returns
        -------
        float
            U = λr / (1 + λr) = r / (MTTF + r), or the fixed probability.

        Examples
        --------
        >>> round(rn.Component("unit", mttf_hours=980, repair_hours=20).unavailability(), 6)
        0.02
        """
        _, down = self._with_repair()
        return down

    def working(self) -> Working:
        """The steady-state unavailability, written out.

        Returns
        -------
        Working
            The formulas for λ and U with the numbers in. A notebook typesets it.

        Examples
        --------
        >>> print(rn.Component("unit", mttf_hours=980, repair_hours=20).working().steps[-1])
        U &= ... = 0.02
        """
        down, r = self.unavailability(), self.repair_hours or 0.0
        if self.failure_probability is not None:
            return Working((step("U", "", "", down),))
        rate = self._long_run_rate()
        life = self.mttf_hours or 0
        formula = r"\frac{\lambda r}{1 + \lambda r}"
        numbers = r"\frac{@x \times @r}{1 + @x \times @r}"
        return Working(
            (
                step(r"\lambda", r"1 / \text{MTTF}", "1 / @m", rate, "per hour", m=life),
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
        odds = rate * (self.repair_hours or 0.0)  # λr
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
