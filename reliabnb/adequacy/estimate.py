"""A simulated value, with its standard error."""

import math
from collections.abc import Iterable

from reliabnb._common import checks
from reliabnb.display.formatting import number


class Estimate(float):
    """A simulated value: a float that also knows how uncertain it is.

    Parameters
    ----------
    value : float
        The mean over the trials, in the unit of the index.
    standard_error : float
        The likely size of its chance error, in the same unit.
    upper_bound : float, optional
        For a run that saw no loss, and so has no standard error to speak of: the value that the
        truth is below with 95 % confidence.

    Examples
    --------
    >>> lole = rn.Estimate(8.0, 0.4)
    >>> lole.relative_error, lole * 2
    (0.05, 16.0)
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
        """The mean of independent values, from their sum and their sum of squares.

        Parameters
        ----------
        total : float
            Σx, in the unit of the values.
        squares : float
            Σx², in that unit squared.
        count : int
            How many values there are, n.
        bound_if_none : float
            The `upper_bound` to give if every value is zero.

        Returns
        -------
        Estimate
            The mean and its standard error, which is NaN for a single value.

        Notes
        -----
        The sample variance is s² = (Σx² - mean Σx) / (n - 1), and the standard error is √(s² / n).

        Examples
        --------
        The values 1 and 3:

        >>> mean = rn.Estimate.from_sums(1 + 3, 1 + 9, 2, bound_if_none=0)
        >>> mean.value, mean.standard_error
        (2.0, 1.0)
        """
        if not squares:
            return cls(0.0, math.nan, bound_if_none)
        mean = total / count
        if count == 1:
            return cls(mean, math.nan)
        variance = max(0.0, squares - total * mean) / (count - 1)
        return cls(mean, math.sqrt(variance / count))

    @property
    def value(self) -> float:
        """The estimate as a plain float, in the unit of the index."""
        return float(self)

    @property
    def standard_error(self) -> float:
        """The likely size of the chance error, in the unit of the index."""
        return self._error

    @property
    def upper_bound(self) -> float | None:
        """If nothing was seen, the 95 % upper bound, in the unit of the index; otherwise None."""
        return self._upper_bound

    @property
    def relative_error(self) -> float:
        """The standard error as a fraction of the value; infinite until something has been seen."""
        if self == 0:
            return math.inf
        return self._error / abs(self)

    def __repr__(self) -> str:
        if self._upper_bound is not None:
            return f"none seen; below {number(self._upper_bound, 2)}"
        if not (self and self._error > 0):
            return f"{number(self.value)} ± {number(self._error)}"
        digits = 2 + math.floor(math.log10(abs(self))) - math.floor(math.log10(self._error))
        return f"{number(self.value, min(8, max(2, digits)))} ± {number(self._error, 2)}"


FEWEST_LOSSES = 30  # to stop on: a standard error from fewer is itself too uncertain


def precision_target(value: float | None) -> float | None:
    if value is None:
        return None
    name = "target_relative_error"
    return checks.positive(checks.probability(value, name), name)


def precise_enough(estimates: Iterable[Estimate], losses: int, target: float | None) -> bool:
    """Whether every estimate has reached a relative standard error, if one was asked for."""
    if target is None or losses < FEWEST_LOSSES:
        return False
    return all(estimate.relative_error <= target for estimate in estimates)


def unseen_bound(trials: int) -> float:
    """The probability above which an event would, 19 times in 20, have shown in so many trials."""
    return -math.expm1(math.log(0.05) / trials)  # 1 - 0.05 ** (1 / trials), with its digits kept
