"""How a notebook hands its results to `reliabnb run`."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

from reliabnb.display.formatting import number
from reliabnb.errors import InputError

METADATA_KEY = "reliabnb_results"


@dataclass(frozen=True, repr=False)
class _Recorded:
    results: dict[str, float]

    def __repr__(self) -> str:
        return "\n".join(f"{key} = {number(value)}" for key, value in self.results.items())

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        # Full precision goes in the metadata, where nbval does not compare last digits.
        exact = {key: _for_json(value) for key, value in self.results.items()}
        return {"text/plain": repr(self)}, {METADATA_KEY: exact}


def _for_json(value: float) -> float | None:
    if math.isfinite(value):
        return value
    return None


def record(**results: float) -> None:
    """Show named numbers, and keep them for the NAME.json that `reliabnb run` writes.

    Parameters
    ----------
    **results : float
        Each under the name to save it by, which should hold its unit. One that is not finite is
        saved as null.

    Examples
    --------
    >>> rn.record(outages=5, saidi_hours=1.25)
    outages = 5
    saidi_hours = 1.25
    """
    from IPython.display import display

    plain: dict[str, float] = {}
    for key, value in results.items():
        if isinstance(value, numbers.Integral):
            plain[key] = int(value)
        elif isinstance(value, numbers.Real):
            plain[key] = float(value)
        else:
            raise InputError(f"record() takes numbers, but {key} is {value!r:.60}.")
    display(_Recorded(plain))


def recorded(notebook: Any) -> dict[str, float | None]:
    """Everything that an executed notebook recorded; a later value replaces an earlier one."""
    results: dict[str, float | None] = {}
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            results |= output.get("metadata", {}).get(METADATA_KEY, {})
    return results
