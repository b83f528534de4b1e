"""Loss of load: the outage table set against the load. Load is lost when capacity < load.

    LOLE = Σ over hours of P(capacity < load)        LOLP = LOLE / hours
    EENS = Σ over hours of E[load - capacity]+       EDNS = EENS / hours
    EIR  = 1 - EENS / energy demanded

LOLE in days sums the same probability over each day's peak hour only; it is not hours / 24.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliabnb import _checks
from reliabnb._checks import Floats, ratio
from reliabnb._result import Result
from reliabnb._text import latex_number
from reliabnb.adequacy import load as loads
from reliabnb.adequacy._units import Unit, fleet
from reliabnb.adequacy.load import StraightLoadCurve
from reliabnb.adequacy.maintenance import Schedule, periods
from reliabnb.adequacy.outage_table import Capacity, capacity_of
from reliabnb.errors import InputError
from reliabnb.working import Working, step, sum_of

# The normal distribution in seven steps of one standard deviation, as the test systems use it.
FORECAST_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


@dataclass(frozen=True, repr=False, eq=False)
class LossOfLoad(Result):
    """Totals over the `hours` of the load given. `hourly_lolp` is each hour's probability."""

    hours: float
    energy_mwh: float
    lole_hours: float
    lole_days: float | None
    eens_mwh: float
    hourly_lolp: Floats | None
    notes: tuple[str, ...] = ()
    _terms: tuple[tuple[float, float, float], ...] = ()  # by state: probability, hours, MWh

    _title = "Loss of load"
    _rows = (
        ("lolp", "Probability (LOLP)", ""),
        ("lole_hours", "Expectation (LOLE)", "h"),
        ("lole_days", "… on daily peaks", "days"),
        ("edns_mw", "Expected demand not supplied (EDNS)", "MW"),
        ("eens_mwh", "Expected energy not supplied (EENS)", "MWh"),
        ("eir", "Energy index of reliability (EIR)", ""),
    )

    @property
    def lolp(self) -> float:
        return self.lole_hours / self.hours

    @property
    def edns_mw(self) -> float:
        return self.eens_mwh / self.hours

    @property
    def eir(self) -> float:
        return 1 - self.eens_mwh / self.energy_mwh if self.energy_mwh else 1.0

    def _footnotes(self) -> Iterable[str]:
        yield f"Over {self.hours:,.0f} hours."
        yield from self.notes

    def working(self) -> Working:
        def added(column: int) -> str:
            terms = [
                rf"{latex_number(t[0], 4)} \times {latex_number(t[column], 4)}" for t in self._terms
            ]
            return sum_of(terms, 3) if terms else ""

        given = {"H": self.lole_hours, "E": self.eens_mwh, "T": self.hours, "W": self.energy_mwh}
        lines = (
            (r"\text{LOLE}", r"\sum p_k t_k", added(1), self.lole_hours, "h"),
            (r"\text{EENS}", r"\sum p_k E_k", added(2), self.eens_mwh, "MWh"),
            (r"\text{LOLP}", r"\frac{\text{LOLE}}{T}", r"\frac{@H}{@T}", self.lolp, ""),
            (r"\text{EDNS}", r"\frac{\text{EENS}}{T}", r"\frac{@E}{@T}", self.edns_mw, "MW"),
            (
                r"\text{EIR}",
                r"1 - \frac{\text{EENS}}{\text{energy demanded}}",
                r"1 - \frac{@E}{@W}" if self.energy_mwh else "",
                self.eir,
                "",
            ),
        )
        return Working(tuple(step(*line, **given) for line in lines))


@dataclass(frozen=True, repr=False)
class LossFrequency(Result):
    """How often load is lost and for how long, counting a series as one year."""

    lolf_per_year: float
    mean_duration_hours: float
    lole_hours: float

    _title = "Frequency and duration of loss of load"
    _rows = (
        ("lolf_per_year", "Frequency (LOLF)", "a year"),
        ("mean_duration_hours", "Mean duration", "h"),
        ("lole_hours", "Expectation (LOLE)", "h a year"),
    )

    def _footnotes(self) -> Iterable[str]:
        if not self.lolf_per_year:
            yield "No shortfall ever begins, so its mean duration has no finite value."


class Study:
    """The tables for a set of units, kept so that many loads can be tried against them."""

    def __init__(
        self,
        members: list[Unit],
        hours: int,
        *,
        load_uncertainty: float = 0,
        maintenance: Schedule | None = None,
        step_mw: float | None = None,
    ) -> None:
        self.forecasts = forecasts(load_uncertainty)
        self.tables = [
            (capacity_of(units, step_mw), when)
            for units, when in periods(members, maintenance, hours)
        ]

    def totals(self, load: Floats, offset: Floats | float = 0.0) -> tuple[Floats, float, float]:
        """Each hour's LOLP, the LOLE in days and the EENS. `offset` is load known for certain."""
        expected, days, energy = np.zeros(len(load)), 0.0, 0.0
        for factor, weight in self.forecasts:
            net, lolp = factor * load + offset, np.empty(len(load))
            for capacity, when in self.tables:
                lolp[when], shortfall = capacity.risk(net[when])
                energy += weight * float(shortfall.sum())
            expected += weight * lolp
            days += weight * float(loads.daily_peaks(lolp).sum())
        return expected, days, energy


def forecasts(load_uncertainty: float) -> list[tuple[float, float]]:
    """The factors that the load may turn out to have, with their probabilities."""
    spread = _checks.probability(load_uncertainty, "load_uncertainty")
    if spread > 1 / 3:
        raise InputError(
            f"load_uncertainty is {spread:g}; above 1/3 its lowest step is a negative load."
        )
    return (
        [(1 + k * spread, weight) for k, weight in FORECAST_STEPS.items()] if spread else [(1, 1)]
    )


def loss_of_load(
    units: Any,
    load_mw: Any,
    *,
    renewable_mw: Any = None,
    load_uncertainty: float = 0,
    maintenance: Schedule | None = None,
    step_mw: float | None = None,
) -> LossOfLoad:
    """The exact risk for an hourly load, a `StraightLoadCurve`, or one number held for a year.

    `renewable_mw` is an hourly output taken off the load. `load_uncertainty` is the forecast's
    standard deviation as a fraction. `maintenance` maps unit names to the weeks they are out.
    """
    members = fleet(units)
    notes = [f"Capacities are rounded to steps of {step_mw} MW."] if step_mw else []
    if isinstance(load_mw, StraightLoadCurve):
        if renewable_mw is not None or maintenance is not None:
            raise InputError(
                "Renewables and maintenance need an hourly load, not a duration curve."
            )
        return _on_curve(capacity_of(members, step_mw), load_mw, load_uncertainty, notes)
    load = loads.hourly(load_mw)
    output = loads.renewable_output(renewable_mw, len(load))
    study = Study(
        members,
        len(load),
        load_uncertainty=load_uncertainty,
        maintenance=maintenance,
        step_mw=step_mw,
    )
    lolp, days, energy = study.totals(load, -output)
    lolp.flags.writeable = False
    terms = (
        _worst_states(study.tables[0][0], load - output)
        if len(study.tables) == len(study.forecasts) == 1
        else ()
    )
    notes += [] if load.any() else ["No energy was demanded, so none was lost and EIR is 1."]
    return LossOfLoad(
        len(load), float(load.sum()), float(lolp.sum()), days, energy, lolp, tuple(notes), terms
    )


def loss_of_load_days(
    units: Any, daily_peak_mw: Any, *, load_uncertainty: float = 0, step_mw: float | None = None
) -> float:
    """LOLE in days, when all that is known of the load is each day's peak."""
    peaks = loads.hourly(
        np.full(365, daily_peak_mw) if np.ndim(daily_peak_mw) == 0 else daily_peak_mw,
        "daily_peak_mw",
    )
    return loss_of_load(units, peaks, load_uncertainty=load_uncertainty, step_mw=step_mw).lole_hours


def loss_of_load_frequency(
    units: Any, load_mw: Any, *, renewable_mw: Any = None, step_mw: float | None = None
) -> LossFrequency:
    """Shortfalls begin when a unit fails or when the load steps up; both are counted.

    The series is taken as one year that repeats. The units need `repair_hours`.
    """
    capacity = capacity_of(fleet(units, timed="The frequency of loss of load"), step_mw, timed=True)
    load = loads.hourly(load_mw)
    net = load - loads.renewable_output(renewable_mw, len(load))
    lolp = capacity.risk(net)[0]
    count = float(
        capacity.falls_below_per_hour(net).sum() + np.maximum(lolp - np.roll(lolp, 1), 0).sum()
    )
    return LossFrequency(count, ratio(float(lolp.sum()), count), float(lolp.sum()))


def _on_curve(
    capacity: Capacity, curve: StraightLoadCurve, uncertainty: float, notes: list[str]
) -> LossOfLoad:
    hours = energy = np.zeros(len(capacity.probability))
    for factor, weight in forecasts(uncertainty):
        scaled = StraightLoadCurve(
            peak_mw=factor * curve.peak_mw, base_mw=factor * curve.base_mw, hours=curve.hours
        )
        hours = hours + weight * scaled.hours_above(capacity.available_mw)
        energy = energy + weight * scaled.energy_above_mwh(capacity.available_mw)
    p = capacity.probability
    shown = _ends(np.flatnonzero(hours))
    terms = tuple(zip(p[shown], hours[shown], energy[shown], strict=True))
    return LossOfLoad(
        curve.hours,
        curve.energy_mwh,
        float(p @ hours),
        None,
        float(p @ energy),
        None,
        tuple(notes),
        terms,
    )


def _worst_states(capacity: Capacity, net: Floats) -> tuple[tuple[float, float, float], ...]:
    """The first and last terms of the sum over capacity states, for the working."""
    terms = []
    for k in _ends(np.arange(capacity.levels_below(net.max()))):
        short = net[net - capacity.available_mw[k] > 1e-9] - capacity.available_mw[k]
        terms.append((float(capacity.probability[k]), float(len(short)), float(short.sum())))
    return tuple(terms)


def _ends(states: Any) -> list[int]:
    return [*states[:0:-1][:3], *states[:1]]
