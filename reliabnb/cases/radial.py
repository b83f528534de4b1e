"""Two distribution systems: a four-load teaching feeder, and Bus 2 of the RBTS."""

import pandas as pd

from reliabnb._common import checks
from reliabnb.cases._data import Recomputed, compare, read
from reliabnb.distribution.radial import radial_indices

Tables = tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame | None]

CASES = {
    1: "Breaker only",
    2: "Fuses on the laterals",
    3: "Disconnects on the main line",
    4: "Case 3, fuses working 90 %",
    5: "Case 3 with a tie",
    6: "Case 5, the tie working 60 %",
}


def small_feeder(case: int = 1) -> Tables:
    """Branches, loads and ties for one of the `CASES`."""
    checks.one_of(case, "case", CASES)
    branches = read("radial", "small_branches", dtype={"name": str}).astype(
        {"device_success": float}
    )
    laterals = branches["name"].str.isalpha()
    branches.loc[laterals & (case >= 2), "device"] = "fuse"
    branches.loc[(branches["device"] == "none") & (case >= 3), "device"] = "disconnect"
    branches.loc[laterals & (case == 4), "device_success"] = 0.9
    ties = read("radial", "small_ties").assign(transfer_probability=0.6 if case == 6 else 1.0)
    return branches, read("radial", "small_loads"), ties if case >= 5 else None


def rbts_bus2() -> Tables:
    """Branches, loads and ties of the four 11 kV feeders."""
    return (
        read("radial", "rbts2_branches", dtype={"name": str}),
        read("radial", "rbts2_loads"),
        read("radial", "rbts2_ties"),
    )


def comparison() -> pd.DataFrame:
    """The published indices of Bus 2, with transformers replaced, against this package's."""
    result = radial_indices(*rbts_bus2(), replace_transformers=True)
    return compare(
        "radial",
        {key: Recomputed(getattr(result, key)) for key in ("saifi", "saidi_hours", "eens_mwh")},
    )
