"""Numbers as people read them, and users' text made inert for each kind of output."""

import html
import math
import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.names import natural

_LATEX_WORDS = re.compile(r"([\\{}$&#%_^~<>])")
_LATEX_SYMBOLS = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "<": r"\lt ", ">": r"\gt "}


def number(value: float, digits: int = 6) -> str:
    """`digits` significant figures, never rounded to zero, with separators in large numbers."""
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return str(value).replace("inf", "infinite")
    if 1e4 <= abs(value) < 1e13:
        decimals = max(0, digits - len(str(int(abs(value)))))
        text = f"{value:,.{decimals}f}"
        if decimals:
            return text.rstrip("0").rstrip(".")
        return text
    if 10**digits <= abs(value) < 1e4:
        return f"{value:.0f}"
    text = f"{value + 0.0:.{digits}g}"
    if text == "1" and value < 1 - 1e-10:  # 0.99999996 is not certainty
        return f"{value:.{2 - math.floor(math.log10(1 - value))}f}".rstrip("0")
    return text


def deserved(value: float, digits: int) -> str:
    """Only `digits` figures: even of a large number, and near 1, of the distance from 1.

    >>> deserved(41301.11, 3), deserved(4.04905, 2), deserved(0.9998274, 3)
    ('41,300', '4', '0.999827')
    """
    if 0.9 < value < 1:
        digits -= math.ceil(math.log10(1 - value))
    rounded = float(f"{value:.{min(digits, 15)}g}")
    if 1000 <= abs(rounded) < 1e13 and rounded.is_integer():
        return f"{rounded:,.0f}"
    if 1e-5 <= abs(rounded) < 1000:
        return np.format_float_positional(rounded, trim="-")
    return number(rounded, digits)


def without_last_digits(value: float) -> float:
    """For ranking: a tie must not hang on digits that vary by machine."""
    return float(f"{value:.9g}")


def limit_digits(count: float) -> int:
    """The figures that a confidence limit from `count` events deserves. Its estimate has one more."""
    if count < 100:
        return 2
    if count < 10_000:
        return 3
    return 4


def cell(value: Any, digits: int = 6) -> str:
    """Any table cell as text."""
    if isinstance(value, bool | np.bool_):
        if value:
            return "yes"
        return "no"
    if isinstance(value, int | np.integer):
        if abs(int(value)) >= 10_000:
            return f"{value:,}"
        return str(value)
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(sorted(map(str, value), key=natural)) + "}"
    if pd.isna(value) is True:
        return "–"
    if isinstance(value, float | np.floating):
        own_form = type(value) is not float and not isinstance(value, np.floating)  # value ± error
        if own_form:
            return str(value)
        return number(float(value), digits)
    return str(value)


def latex_number(value: float, digits: int = 6) -> str:
    if math.isnan(value):
        return r"\text{undefined}"
    if math.isinf(value):
        return str(value).replace("inf", r"\infty")
    mantissa, _, exponent = number(value, digits).replace(",", "{,}").partition("e")
    if exponent:
        return rf"{mantissa} \times 10^{{{int(exponent)}}}"
    return mantissa


def latex_text(text: str) -> str:
    """Text for use inside a formula."""
    latex = ""
    for piece in _LATEX_WORDS.split(" ".join(str(text).splitlines())):
        if _LATEX_WORDS.fullmatch(piece):
            latex += _LATEX_SYMBOLS.get(piece, "\\" + piece)
        elif piece:
            latex += rf"\text{{{piece}}}"
    return latex


def html_text(text: Any) -> str:
    """Text for HTML. A dollar sign gets its own element, so MathJax cannot pair it with another."""
    return (
        html.escape(str(text))
        .replace("$", "<span>&#36;</span>")
        .replace("\\", "<span>&#92;</span>")
    )


def markdown_text(text: Any) -> str:
    """Text for one line of Markdown."""

    def entity(match: re.Match[str]) -> str:
        code = f"&#{ord(match[0])};"
        if match[0] in "$\\":
            return f"<span>{code}</span>"
        return code

    return re.sub(r"[\\`*_{}\[\]<>#!|$&~@]|:(?=//)", entity, " ".join(str(text).splitlines()))


def spreadsheet_text(value: Any) -> Any:
    """A CSV cell that no spreadsheet will run as a formula."""
    if isinstance(value, frozenset):
        value = cell(value)
    if isinstance(value, str) and value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value


def with_index(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """The table with its index as its first columns, unless that is only a count of the rows."""
    frame = table
    if isinstance(table, pd.Series):
        frame = table.to_frame(table.name or "value")
    if frame.index.names == [None] and frame.index.dtype.kind == "i":
        return frame
    return frame.reset_index(
        names=[name or "" for name in frame.index.names], allow_duplicates=True
    )


def csv_text(table: pd.DataFrame) -> str:
    """A table as CSV, with every text inert."""
    frame = with_index(table)
    safe = frame.map(spreadsheet_text)
    return str(safe.rename(columns=spreadsheet_text).to_csv(index=False, lineterminator="\n"))
