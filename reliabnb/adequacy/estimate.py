"""A simulated value, with its standard error."""

import math

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.display.formatting import number


class Estimate(float):
    """A float that also has `value`, `standard_error` and, if nothing was seen, `upper_bound`.

    A run that saw no loss has no standard error to speak of. It gives instead the value that
    the truth is below with 95 % confidence.
    """

    __slots__ = ("_error", "_upper_bound")
    _error: float
    _upper_bound: float | None

    def __new__(
        cls, value: float, standard_error: float = math.nan, upper_bound: float | None = None
    ) -> "Estimate":
        self = super().__new__(cls, value)
        self._error, self._upper_bound = float(standard_error), upper_bound
        return self

    @classmethod
    def from_sums(
        cls, total: float, squares: float, count: int, bound_if_none: float
    ) -> "Estimate":
        """The mean of `count` independent values, from their sum and their sum of squares."""
        if not squares:
            return cls(0.0, math.nan, bound_if_none)
        mean = total / count
        variance = max(0.0, squares - total * mean) / (count - 1) if count > 1 else math.nan
        return cls(mean, math.sqrt(variance / count))

    @property
    def value(self) -> float:
        return float(self)

    @property
    def standard_error(self) -> float:
        return self._error

    @property
    def upper_bound(self) -> float | None:
        return self._upper_bound

    @property
    def relative_error(self) -> float:
        """The standard error over the value; infinite until something has been seen."""
        return self._error / abs(self) if self else math.inf

    def __repr__(self) -> str:
        if self._upper_bound is not None:
            return f"none seen; below {number(self._upper_bound, 2)}"
        if not (self and self._error > 0):
            return f"{number(self.value)} ± {number(self._error)}"
        digits = 2 + math.floor(math.log10(abs(self))) - math.floor(math.log10(self._error))
        return f"{number(self.value, min(8, max(2, digits)))} ± {number(self._error, 2)}"


FEWEST_LOSSES = 30  # to stop on: a standard error from fewer is itself too uncertain


def precision_target(value: float | None) -> float | None:
    name = "target_relative_error"
    return None if value is None else checks.positive(checks.probability(value, name), name)


def precise_enough(sums: Floats, count: int, losses: int, target: float | None) -> bool:
    """Whether every column of (sum, sum of squares) has reached a relative standard error."""
    errors = [
        Estimate.from_sums(total, squares, count, 0).relative_error for total, squares in sums.T
    ]
    return bool(target and losses >= FEWEST_LOSSES and max(errors) <= target)


def unseen_bound(trials: int) -> float:
    """The probability above which an event would, 19 times in 20, have shown in so many trials."""
    return -math.expm1(math.log(0.05) / trials)
