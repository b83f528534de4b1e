"""The base of the small frozen result objects: one list of rows gives every way to show them."""

from collections.abc import Iterable
from typing import Any, ClassVar

import pandas as pd

from reliabnb.display import formatting
from reliabnb.display.tables import Shown, grid


class Result:
    """Subclass as `@dataclass(frozen=True, repr=False)`, and set `_title` and `_rows`."""

    _title: ClassVar[str]
    _rows: ClassVar[tuple[tuple[str, str, str], ...]]  # attribute, label, unit

    def _footnotes(self) -> Iterable[str]:
        """The sample size, and the reason for anything undefined or left out."""
        return ()

    def _digits(self, name: str) -> int | None:
        """The figures that an estimate deserves; None for a value that is exact."""
        return None

    def _present(self) -> list[tuple[str, str, str, Any]]:
        rows = [(*row, getattr(self, row[0])) for row in self._rows]
        return [row for row in rows if row[-1] is not None]

    def to_series(self) -> pd.Series:
        """The figures that the result displays.

        Returns
        -------
        Series
            Floats, by attribute name.

        Examples
        --------
        >>> rn.customer_indices({"outages": [2], "outage_hours": [6], "customers": [50]}).to_series()
        saifi           2.000000
        saidi_hours     6.000000
        ...
        """
        return pd.Series({name: float(value) for name, _, _, value in self._present()}, dtype=float)

    def _shown(self) -> Shown:
        rows = [
            [label, _figure(value, self._digits(name)), unit]
            for name, label, unit, value in self._present()
        ]
        return grid(["", "", ""], rows, [True, False, True], self._title, list(self._footnotes()))

    def __repr__(self) -> str:
        return self._shown().text

    def _repr_html_(self) -> str:
        return self._shown().html


def _figure(value: Any, digits: int | None) -> str:
    if digits and isinstance(value, float):
        return formatting.deserved(value, digits)
    if type(value) is float:  # here NaN is "undefined", not a missing cell
        return formatting.number(value)
    return formatting.cell(value)
