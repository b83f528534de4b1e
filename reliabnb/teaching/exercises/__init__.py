"""Exercises that answer back. Every answer is computed from the question's numbers."""

from reliabnb.teaching.exercises.checking import check
from reliabnb.teaching.exercises.questions import exercise
from reliabnb.teaching.exercises.registry import every_exercise

__all__ = ["check", "every_exercise", "exercise"]
