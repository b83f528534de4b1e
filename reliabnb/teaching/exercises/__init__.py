"""Exercises that answer back. Every answer is computed from the question's numbers."""

import importlib
import pkgutil
from dataclasses import dataclass
from functools import cache
from typing import Any

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb._common.names import natural
from reliabnb.display.formatting import number
from reliabnb.display.sentences import Said
from reliabnb.teaching.exercises.model import EXERCISES, Exercise

TOLERANCE = 0.005  # three significant figures always pass


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct` is None when there is no answer yet, or no single right one."""

    correct: bool | None
    message: str

    def __bool__(self) -> bool:
        return bool(self.correct)

    def __repr__(self) -> str:
        return self.message


@cache
def every_exercise() -> dict[str, Exercise]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return {name: EXERCISES[name] for name in sorted(EXERCISES, key=natural)}


def _named(name: str) -> Exercise:
    return every_exercise()[checks.one_of(name, "The exercise", every_exercise())]


def wording(task: Exercise, numbers: dict[str, Any]) -> str:
    unit = {"": "", "probability": " *Answer as a fraction.*", "number": ""}.get(
        task.unit, f" *Unit: {task.unit}.*"
    )
    return f"**Exercise {task.name.rpartition('-')[2]}.** {task.question(numbers)}{unit}"


def worked(task: Exercise, numbers: dict[str, Any]) -> str:
    solved = task.solve(**numbers)
    if solved.answer is None:
        return solved.solution
    unit = "" if task.unit in ("probability", "number") else f" {task.unit}"
    return f"{solved.solution}\n\nAnswer: **{number(solved.answer, 5)}{unit}**."


def exercise(name: str) -> Said:
    """The question, with its worked solution folded away."""
    task = _named(name)
    numbers = task.numbers()
    folded = f"<details><summary>Worked solution</summary>\n\n{worked(task, numbers)}\n\n</details>"
    return Said(f"{wording(task, numbers)}\n\n{folded}")


def check(exercise: str, answer: Any = None) -> Verdict:
    """Say whether `answer` is right, and if it is not, which usual slip would explain it."""
    task = _named(exercise)
    solved = task.solve(**task.numbers())
    if solved.answer is None:
        return Verdict(
            None, "This question is open: compare your reasoning with the worked solution."
        )
    if answer is None or answer is ...:
        return Verdict(None, "Not answered yet: put your number in place of None.")
    got, right = checks.finite(answer, "The answer"), solved.answer
    whole = 1 if task.unit == "probability" else None
    right_message = "Right."
    candidates = [
        (right_message, right, whole),
        *((hint, value, whole) for hint, value in solved.slips.items()),
    ]
    distances = {}
    for hint, value, most in [*candidates, *_usual_slips(task.unit, right)]:
        # Near certainty, it is the distance from 1 that has to be right.
        scale = min(abs(value), abs(most - value)) if most else abs(value)
        distances[hint] = abs(got - value) / max(scale, 1e-12)
    nearest = min(distances, key=distances.__getitem__)
    if distances[nearest] <= TOLERANCE:
        return (
            Verdict(True, nearest)
            if nearest == right_message
            else Verdict(False, f"Not yet. {nearest}")
        )
    if abs(got - right) <= 4 * TOLERANCE * abs(right):
        return Verdict(
            False, "Not yet, but near. Keep more digits, and check for an approximation."
        )
    if distances[nearest] <= 10 * TOLERANCE and nearest != right_message:
        return Verdict(False, f"Not yet. This may be the cause: {nearest}")
    return Verdict(False, "Not yet, and it is none of the usual slips. Check each step's units.")


def _usual_slips(unit: str, right: float) -> list[tuple[str, float, float | None]]:
    if unit == "probability":
        other = "That is the complement: availability for unavailability, or success for failure."
        return [
            ("That is a percentage. Give a fraction: divide by 100.", 100 * right, 100),
            (other, 1 - right, 1),
            (f"{other} It is also a percentage.", 100 * (1 - right), 100),
        ]
    factors = {}
    if unit.startswith("hours"):
        factors["That is in minutes. Give hours."] = 60.0
        factors["That is in years, or a share of the year. Multiply by 8,760."] = 1 / HOURS_PER_YEAR
    elif unit.endswith("a year") and not unit.startswith("MWh"):
        factors["That is per hour. Multiply by 8,760 for per year."] = 1 / HOURS_PER_YEAR
    elif unit.startswith("MW"):
        factors["That is in kilowatts or kilowatt-hours. Divide by 1,000."] = 1000.0
    return [(hint, right * factor, None) for hint, factor in factors.items()]
