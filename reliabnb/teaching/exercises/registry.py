"""The exercises by name. Each lesson poses its own in a module named `_LESSON.py`."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path

from reliabnb._common import checks
from reliabnb._common.names import natural
from reliabnb.teaching.exercises.model import EXERCISES, Exercise


@cache
def every_exercise() -> dict[str, Exercise]:
    """All of them, in the order of their names."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return {name: EXERCISES[name] for name in sorted(EXERCISES, key=natural)}


def named(name: str) -> Exercise:
    """The exercise of that name, or an error that lists the names."""
    return every_exercise()[checks.one_of(name, "The exercise", every_exercise())]
