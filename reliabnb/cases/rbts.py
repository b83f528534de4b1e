"""The Roy Billinton Test System: 11 units, 6 buses, 9 lines, a peak of 185 MW."""

import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.adequacy.risk import loss_of_load
from reliabnb.cases import rts79
from reliabnb.cases._data import Recomputed, compare, read

# For drawing.
POSITIONS = {
    1: (0.0, 3.0),
    2: (3.0, 3.0),
    3: (0.0, 1.6),
    4: (3.0, 1.6),
    5: (1.5, 0.6),
    6: (4.0, 0.3),
}


def units() -> pd.DataFrame:
    return read("rbts", "units")


def lines() -> pd.DataFrame:
    return read("rbts", "lines")


def buses() -> pd.DataFrame:
    return read("rbts", "buses")


def load(peak_mw: float | None = None) -> Floats:
    """The hourly load, which has the shape of the RTS-79's."""
    return rts79.load(buses()["peak_load_mw"].sum() if peak_mw is None else peak_mw)


def comparison() -> pd.DataFrame:
    """The published generation indices against this package's."""
    risk = loss_of_load(units(), load())
    ties = "By 0.03 %. The cause is not known; the published figure is quoted at second hand."
    return compare(
        "rbts", {"lole_hours": Recomputed(risk.lole_hours, ties), "eens": Recomputed(risk.eens_mwh)}
    )
