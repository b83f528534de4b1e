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
    line = f"{symbol} &= " + " = ".join(parts)
    if unit:
        line += rf"\ {latex_text(unit)}"
    return line


def sum_of(terms: list[str], most: int = 4) -> str:
    """LaTeX terms added up, with the middle of a long sum elided."""
    if len(terms) > most:
        terms = [*terms[: most - 1], r"\cdots", terms[-1]]
    return " + ".join(terms) or "0"


@dataclass(frozen=True, repr=False)
class Working:
    r"""A calculation written out, as a result's `working()` gives it.

    It displays as typeset mathematics, `str()` gives the LaTeX, and `+` joins two.

    Parameters
    ----------
    steps : tuple of str
        A line of LaTeX for each step, with `&` where the lines align.

    Examples
    --------
    >>> print(rn.Working((r"r &= 8 / 2 = 4",)))
    \begin{aligned}
    r &= 8 / 2 = 4
    \end{aligned}
    """

    steps: tuple[str, ...]

    @property
    def latex(self) -> str:
        """The steps as one `aligned` environment."""
        return "\\begin{aligned}\n" + " \\\\[6pt]\n".join(self.steps) + "\n\\end{aligned}"

    def __add__(self, other: "Working") -> "Working":
        return Working(self.steps + other.steps)

    def __repr__(self) -> str:
        return self.latex

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"
