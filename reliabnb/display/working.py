"""A calculation written out: the formula, then the formula with the numbers in, then the value."""

import re
from dataclasses import dataclass

from reliabnb.display.formatting import latex_number, latex_text


def step(
    symbol: str, formula: str, numbers: str, value: float, unit: str = "", /, **given: float
) -> str:
    r"""One line of working. In `numbers`, `@name` stands for the keyword of that name.

    >>> step("r", r"\frac{D}{n}", r"\frac{@D}{@n}", 4, "h", D=8, n=2)
    'r &= \\frac{D}{n} = \\frac{8}{2} = 4\\ \\text{h}'
    """
    filled = re.sub(r"@(\w+)", lambda match: latex_number(given[match[1]]), numbers)
    parts = [part for part in (formula, filled, latex_number(value)) if part]
    return f"{symbol} &= " + " = ".join(parts) + (rf"\ {latex_text(unit)}" if unit else "")


def sum_of(terms: list[str], most: int = 4) -> str:
    """LaTeX terms added up, with the middle of a long sum elided."""
    kept = terms if len(terms) <= most else [*terms[: most - 1], r"\cdots", terms[-1]]
    return " + ".join(kept) or "0"


@dataclass(frozen=True, repr=False)
class Working:
    """Lines of a calculation. It displays as typeset mathematics; `str()` gives the LaTeX."""

    steps: tuple[str, ...]

    @property
    def latex(self) -> str:
        return "\\begin{aligned}\n" + " \\\\[6pt]\n".join(self.steps) + "\n\\end{aligned}"

    def __add__(self, other: "Working") -> "Working":
        return Working(self.steps + other.steps)

    def __repr__(self) -> str:
        return self.latex

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"
