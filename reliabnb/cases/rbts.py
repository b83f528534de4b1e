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
    """The 11 generating units.

    Returns
    -------
    DataFrame
        `name`, `bus`, `technology`, `capacity_mw`, `forced_outage_rate` (a fraction),
        `repair_hours`, `failures_per_year` and `maintenance_weeks`.

    Examples
    --------
    >>> int(rn.cases.rbts.units()["capacity_mw"].sum())
    240
    """
    return read("rbts", "units")


def lines() -> pd.DataFrame:
    """The transmission lines.

    Returns
    -------
    DataFrame
        `name`, `from_bus`, `to_bus`, `reactance_pu` (on 100 MVA), `rating_mw`,
        `failures_per_year` and `repair_hours`.

    Examples
    --------
    >>> len(rn.cases.rbts.lines())
    9
    """
    return read("rbts", "lines")


def buses() -> pd.DataFrame:
    """The six buses and their loads.

    Returns
    -------
    DataFrame
        `bus`, `peak_load_mw`, and `cost_per_kwh` in US dollars.

    Examples
    --------
    >>> int(rn.cases.rbts.buses()["peak_load_mw"].sum())
    185
    """
    return read("rbts", "buses")


def load(peak_mw: float | None = None) -> Floats:
    """The hourly load, which has the shape of the RTS-79's.

    Parameters
    ----------
    peak_mw : float, optional
        The year's peak in MW; by default 185.

    Returns
    -------
    ndarray
        MW in each of 8,736 hours.

    Examples
    --------
    >>> round(float(rn.cases.rbts.load().max()), 1)
    185.0
    """
    if peak_mw is None:
        peak_mw = buses()["peak_load_mw"].sum()
    return rts79.load(peak_mw)


def comparison() -> pd.DataFrame:
    """The published generation indices against this package's.

    Returns
    -------
    DataFrame
        A row for each published figure: `quantity`, `where`, `published`, `recomputed`, `verdict`
        and `why`.

    Examples
    --------
    >>> table = rn.cases.rbts.comparison()
    >>> int((table["verdict"] == "reproduced").sum()), len(table)
    (1, 2)
    """
    risk = loss_of_load(units(), load())
    ties = "By 0.03 %. The cause is not known; the published figure is quoted at second hand."
    return compare(
        "rbts", {"lole_hours": Recomputed(risk.lole_hours, ties), "eens": Recomputed(risk.eens_mwh)}
    )
