"""Judging an answer, and finding the slip that explains a wrong one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import NamedTuple

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb.teaching.exercises.model import Slip
from reliabnb.teaching.exercises.registry import named

TOLERANCE = 0.005  # three significant figures always pass
_NEAR_THE_ANSWER = 4 * TOLERANCE
_NEAR_A_SLIP = 10 * TOLERANCE


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct` is None when there is no answer yet, or no single right one."""

    correct: bool | None
    message: str

    def __bool__(self) -> bool:
        return bool(self.correct)

    def __repr__(self) -> str:
        return self.message


class _Match(NamedTuple):
    """How far an answer is from one that was foreseen. The right answer has no hint."""

    distance: float
    hint: str | None


def check(exercise: str, answer: float | EllipsisType | None = None) -> Verdict:
    """Say whether an answer is right, and if it is not, which usual slip would explain it.

    An answer within 0.5 % is right. For a probability above one half, that is 0.5 % of its
    distance from 1.

    Parameters
    ----------
    exercise : str
        The lesson and the exercise's number, such as "mando-1".
    answer : float, optional
        In the unit that the question asks for; a probability is a fraction. None or `...` means
        not answered yet.

    Returns
    -------
    Verdict
        It displays its `message`. Its `correct` is True, False, or None for no answer or an open
        question.

    Examples
    --------
    >>> rn.check("start-1", 4.2)
    Right.
    >>> rn.check("start-1", 252)
    Not yet. That is in minutes. Give hours.
    """
    task = named(exercise)
    solved = task.solve(**task.numbers())
    if solved.answer is None:
        return Verdict(
            None, "This question is open: compare your reasoning with the worked solution."
        )
    if answer is None or answer is ...:
        return Verdict(None, "Not answered yet: put your number in place of None.")
    got, right = checks.finite(answer, "The answer"), solved.answer
    if task.unit == "probability":
        matches = _probability_matches(got, right, solved.slips)
    else:
        matches = _quantity_matches(got, right, [*solved.slips, *_unit_slips(task.unit, right)])
    nearest = min(matches, key=lambda match: match.distance)
    if nearest.distance <= TOLERANCE:
        if nearest.hint is None:
            return Verdict(True, "Right.")
        return Verdict(False, f"Not yet. {nearest.hint}")
    if abs(got - right) <= _NEAR_THE_ANSWER * abs(right):
        return Verdict(
            False, "Not yet, but near. Keep more digits, and check for an approximation."
        )
    if nearest.distance <= _NEAR_A_SLIP and nearest.hint is not None:
        return Verdict(False, f"Not yet. This may be the cause: {nearest.hint}")
    return Verdict(False, "Not yet, and it is none of the usual slips. Check each step's units.")


def _distance(got: float, value: float, certainty: float = math.inf) -> float:
    """The relative error. Near `certainty`, it is the distance from that which has to be right."""
    scale = min(abs(value), abs(certainty - value))
    return abs(got - value) / max(scale, 1e-12)


def _quantity_matches(got: float, right: float, slips: Sequence[Slip]) -> list[_Match]:
    return [
        _Match(_distance(got, right), None),
        *(_Match(_distance(got, slip.value), slip.hint) for slip in slips),
    ]


def _probability_matches(got: float, right: float, slips: Sequence[Slip]) -> list[_Match]:
    """Any probability may also be given as a percentage, as its complement, or as both."""
    percentage = "That is a percentage. Give a fraction: divide by 100."
    complement = "That is the complement: availability for unavailability, or success for failure."
    both = f"{complement} It is also a percentage."
    return [
        _Match(_distance(got, right, certainty=1), None),
        *(_Match(_distance(got, slip.value, certainty=1), slip.hint) for slip in slips),
        _Match(_distance(got, 100 * right, certainty=100), percentage),
        _Match(_distance(got, 1 - right, certainty=1), complement),
        _Match(_distance(got, 100 * (1 - right), certainty=100), both),
    ]


def _unit_slips(unit: str, right: float) -> list[Slip]:
    """The right answer in a wrong unit."""
    if unit.startswith("hours"):
        return [
            Slip(60 * right, "That is in minutes. Give hours."),
            Slip(
                right / HOURS_PER_YEAR,
                "That is in years, or a share of the year. Multiply by 8,760.",
            ),
        ]
    if unit.endswith("a year") and not unit.startswith("MWh"):
        return [Slip(right / HOURS_PER_YEAR, "That is per hour. Multiply by 8,760 for per year.")]
    if unit.startswith("MW"):
        return [Slip(1000 * right, "That is in kilowatts or kilowatt-hours. Divide by 1,000.")]
    return []
