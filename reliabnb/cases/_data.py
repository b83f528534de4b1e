"""Reading `data/`, and setting a paper's figures beside recomputed ones."""

import hashlib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.bundled_files import DATA
from reliabnb.display.sentences import Said, say


def read(folder: str, name: str, **options: Any) -> pd.DataFrame:
    return pd.read_csv(DATA / folder / f"{name}.csv", **options)


class Recomputed(NamedTuple):
    """`cause` explains a difference; `missing` says why the paper's figure cannot be followed."""

    value: float
    cause: str = ""
    missing: str = ""
    rounding: float = 0  # relative error that the paper's rounded inputs account for


def agrees(printed: str, value: float, rounding: float = 0) -> bool:
    """Whether a value is within one unit of the last digit printed."""
    allowed = 0.5  # a whole number must round to what is printed
    if "." in printed:
        last_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        allowed = 1.000001 * last_digit
    return abs(value - float(printed)) <= max(allowed, rounding * abs(value))


def compare(folder: str, recomputed: Mapping[str, Recomputed]) -> pd.DataFrame:
    """A row for each published figure. The verdict comes from the numbers, not from a list."""
    rows = []
    for key, quantity, printed, where in read(folder, "published", dtype=str).itertuples(
        index=False
    ):
        value, cause, missing, rounding = recomputed[key]
        if missing:
            verdict, why = "cannot be reproduced", missing
        elif agrees(printed, value, rounding):
            verdict, why = "reproduced", cause
        else:
            verdict, why = "differs", cause
        rows.append((quantity, where, float(printed), float(value), verdict, why))
    return pd.DataFrame(
        rows, columns=["quantity", "where", "published", "recomputed", "verdict", "why"]
    )


def fingerprint(*folders: str) -> Said:
    """A checksum of bundled data, by which a report, and nbval, can tell that any figure changed.

    Parameters
    ----------
    *folders : str
        Folders of the bundled data, such as "mando".

    Returns
    -------
    Said
        A sentence with eight hexadecimal digits for each folder.

    Examples
    --------
    >>> rn.cases.fingerprint("mando")  # doctest: +ELLIPSIS
    Checksum of the bundled data: mando ...
    """
    sums = []
    for folder in folders:
        checks.one_of(folder, "The data folder", sorted(path.name for path in DATA.iterdir()))
        lines = [
            path.read_text("utf-8").splitlines() for path in sorted((DATA / folder).glob("*.csv"))
        ]
        sums.append(f"{folder} {hashlib.sha256(ascii(lines).encode()).hexdigest()[:8]}")
    return say("Checksum of the bundled data: {sums}.", sums=", ".join(sums))
