"""Outage tables and sequential simulation on the RTS-79."""

import warnings
from functools import partial

import gen_adequacy
import numpy as np
import pandas as pd
import xarray as xr
from assetra.metrics import LossOfLoadHours
from assetra.simulation import ProbabilisticSimulation
from assetra.system import EnergySystemBuilder
from assetra.units import DemandUnit, StochasticUnit

import reliabnb as rn
from benchmarks.timing import agree, best, row

UNITS, LOAD = rn.cases.rts79.units(), rn.cases.rts79.load()
KINDS = UNITS.groupby(["capacity_mw", "forced_outage_rate", "repair_hours"]).size().to_dict()


def peer_system(copies: int, load: np.ndarray) -> gen_adequacy.SingleNodeSystem:
    kinds = [
        gen_adequacy.Generator(mw, 1 - out, repair / out, count * copies)
        for (mw, out, repair), count in KINDS.items()
    ]
    return gen_adequacy.SingleNodeSystem(kinds, load, resolution=1)


def with_assetra(years: int) -> float:
    warnings.filterwarnings("ignore", "Converting non-nanosecond")
    hours = pd.date_range("2001-01-01", periods=len(LOAD), freq="h", unit="ns")

    def series(values: float | np.ndarray) -> xr.DataArray:
        return xr.DataArray(np.full(len(LOAD), values, float), coords={"time": hours})

    builder = EnergySystemBuilder()
    builder.add_unit(DemandUnit(0, series(LOAD)))
    for i, unit in enumerate(UNITS.itertuples(), start=1):
        builder.add_unit(
            StochasticUnit(
                i, unit.capacity_mw, series(unit.capacity_mw), series(unit.forced_outage_rate)
            )
        )
    simulation = ProbabilisticSimulation(hours[0], hours[-1], years)
    simulation.assign_energy_system(builder.build())
    simulation.run()
    return LossOfLoadHours(simulation).evaluate()


def with_gen_adequacy(years: int) -> float:
    system, rng = peer_system(1, LOAD), np.random.default_rng(1)
    return np.mean(
        [np.count_nonzero(system.generation_trace(rng=rng) < LOAD - 1e-9) for _ in range(years)]
    )


def main() -> None:
    for copies, margin, target in ((1, 1, 3), (10, 1.1, 10), (30, 1.12, 10)):
        units, load = pd.concat([UNITS] * copies), LOAD * copies * margin  # a risk worth comparing
        ours, risk = best(partial(rn.loss_of_load, units, load), 20)
        theirs, lole = best(lambda: peer_system(copies, load).lole())
        agree(risk.lole_hours, lole, 1e-6)
        row(f"Outage table and LOLE, {copies} x RTS-79", "gen-adequacy", ours, theirs, target)

    exact = rn.loss_of_load(UNITS, LOAD).lole_hours
    ours, run = best(partial(rn.simulate_loss_of_load, UNITS, LOAD, 20_000, 1), 3)
    agree(run.lole_hours, exact, absolute=4 * run.lole_hours.standard_error)
    spread = run.yearly["lole_hours"].std()
    for peer, simulate, years in (
        ("gen-adequacy", with_gen_adequacy, 2000),
        ("assetra", with_assetra, 300),
    ):
        theirs, lole = best(partial(simulate, years), 3)
        agree(lole, exact, absolute=4 * spread / years**0.5)
        row("1,000 sequential years, RTS-79", peer, ours / 20, 1000 * theirs / years, 10)
