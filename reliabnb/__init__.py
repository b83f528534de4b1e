"""Power-system reliability: indices, systems, Markov chains and adequacy. See docs/api.md."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from reliabnb.adequacy.battery import Battery
from reliabnb.adequacy.capacity_value import capacity_needed, elcc, peak_load_capability
from reliabnb.adequacy.composite import CompositeLossOfLoad, composite_loss_of_load
from reliabnb.adequacy.estimate import Estimate
from reliabnb.adequacy.load import StraightLoadCurve, daily_peaks, load_duration_curve
from reliabnb.adequacy.maintenance import plan_maintenance
from reliabnb.adequacy.outage_table import copt
from reliabnb.adequacy.risk import (
    LossFrequency,
    LossOfLoad,
    loss_of_load,
    loss_of_load_days,
    loss_of_load_frequency,
)
from reliabnb.adequacy.simulation import SimulatedLossOfLoad, simulate_loss_of_load
from reliabnb.component import Component
from reliabnb.course.exercises import check, exercise
from reliabnb.course.record import record
from reliabnb.display import say, show
from reliabnb.errors import InputError, TooLargeError
from reliabnb.indices.basic import BasicIndices, basic_indices
from reliabnb.indices.customer import CustomerIndices, customer_indices
from reliabnb.indices.energy import EnergyIndices, energy_indices
from reliabnb.indices.generating import UnitIndices, unit_indices
from reliabnb.indices.rates import rate_interval
from reliabnb.markov.chain import MarkovChain
from reliabnb.systems.blocks import (
    and_gate,
    from_paths,
    k_of_n,
    not_gate,
    or_gate,
    parallel,
    series,
    vote_gate,
    xor_gate,
)
from reliabnb.systems.fussell import Fussell
from reliabnb.systems.network import Network
from reliabnb.systems.system import System
from reliabnb.systems.written import from_expression
from reliabnb.working import Working

if TYPE_CHECKING:
    from reliabnb import cases as cases
    from reliabnb import plots as plots
    from reliabnb import widgets as widgets

__all__ = [
    "BasicIndices",
    "Battery",
    "Component",
    "CompositeLossOfLoad",
    "CustomerIndices",
    "EnergyIndices",
    "Estimate",
    "Fussell",
    "InputError",
    "LossFrequency",
    "LossOfLoad",
    "MarkovChain",
    "Network",
    "SimulatedLossOfLoad",
    "StraightLoadCurve",
    "System",
    "TooLargeError",
    "UnitIndices",
    "Working",
    "and_gate",
    "basic_indices",
    "capacity_needed",
    "check",
    "composite_loss_of_load",
    "copt",
    "customer_indices",
    "daily_peaks",
    "elcc",
    "energy_indices",
    "exercise",
    "from_expression",
    "from_paths",
    "k_of_n",
    "load_duration_curve",
    "loss_of_load",
    "loss_of_load_days",
    "loss_of_load_frequency",
    "not_gate",
    "or_gate",
    "parallel",
    "peak_load_capability",
    "plan_maintenance",
    "rate_interval",
    "record",
    "say",
    "series",
    "show",
    "simulate_loss_of_load",
    "unit_indices",
    "vote_gate",
    "xor_gate",
]


def __getattr__(name: str) -> ModuleType:
    """`rn.plots` and its like load on first use, so that importing the package stays light."""
    if name in ("cases", "plots", "widgets"):
        return importlib.import_module(f"reliabnb.{name}")
    raise AttributeError(f"module 'reliabnb' has no attribute {name!r}")
