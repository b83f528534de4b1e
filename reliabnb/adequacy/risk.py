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
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import HOURS_PER_YEAR, Floats, ratio
from reliabnb._common.notes import Note, doubts, noted
from reliabnb.adequacy._per_year import OverSeries
from reliabnb.adequacy._series import Hourly, has_times, hourly, years_in
from reliabnb.adequacy._units import Unit, fleet, units_table
from reliabnb.adequacy.load import StraightLoadCurve
from reliabnb.adequacy.maintenance import Schedule, periods
from reliabnb.adequacy.outage_table import Capacity, capacity_of
from reliabnb.display.formatting import latex_number
from reliabnb.display.working import Working, step, sum_of
from reliabnb.errors import InputError

# The normal distribution in seven steps of one standard deviation, as the test systems use it.
FORECAST_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}


@dataclass(frozen=True, repr=False, eq=False)
class LossOfLoad(OverSeries):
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
        ("lole_hours_per_year", "LOLE", "h a year"),
        ("lole_days_per_year", "… on daily peaks", "days a year"),
        ("eens_mwh_per_year", "EENS", "MWh a year"),
    )

    @property
    def years(self) -> float:
        """The length of the load. 52 weeks, 365 days and 366 days are each one year."""
        return years_in(self.hours)

    @property
    def lole_days_per_year(self) -> float | None:
        """The LOLE on daily peaks in an average year, in days."""
        return None if self.lole_days is None else self._yearly(self.lole_days)

    @property
    def eens_mwh_per_year(self) -> float:
        """The EENS in an average year, in MWh."""
        return self._yearly(self.eens_mwh)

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
        yield self._length()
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
class LossFrequency(OverSeries):
    """How often load is lost and for how long. `lole_hours` is the total over the `hours` of load."""

    lolf_per_year: float
    mean_duration_hours: float
    lole_hours: float
    hours: float = HOURS_PER_YEAR
    notes: tuple[str, ...] = ()

    _title = "Frequency and duration of loss of load"
    _rows = (
        ("lolf_per_year", "Frequency (LOLF)", "a year"),
        ("mean_duration_hours", "Mean duration", "h"),
        ("lole_hours", "Expectation (LOLE)", "h a year"),
        ("lole_hours_per_year", "LOLE", "h a year"),
    )

    def _footnotes(self) -> Iterable[str]:
        if not self.lolf_per_year:
            yield "No shortfall ever begins, so its mean duration has no finite value."
        if years_in(self.hours) != 1:
            yield self._length()
        yield from self.notes


class Study:
    """The tables for a set of units, kept so that many loads can be tried against them."""

    def __init__(
        self,
        members: list[Unit],
        load: Hourly,
        *,
        load_uncertainty: float = 0,
        maintenance: Schedule | None = None,
        step_mw: float | None = None,
    ) -> None:
        self.forecasts = forecasts(load_uncertainty)
        self.load = load
        in_service, self.notes = periods(members, maintenance, len(load))
        self.tables = [(capacity_of(units, step_mw), when) for units, when in in_service]

    def totals(
        self, scale: float = 1.0, added_mw: Floats | float = 0.0
    ) -> tuple[Floats, float, float]:
        """Each hour's LOLP, the LOLE in days and the EENS, with the load scaled and then added to."""
        load, certain = scale * self.load.mw, added_mw - self.load.renewable_mw
        expected, days, energy = np.zeros(len(load)), 0.0, 0.0
        for factor, weight in self.forecasts:
            net, lolp = factor * load + certain, np.empty(len(load))
            for capacity, when in self.tables:
                lolp[when], shortfall = capacity.risk(net[when])
                energy += weight * float(shortfall.sum())
            expected += weight * lolp
            days += weight * float(self.load.daily_highest(lolp).sum())
        return expected, days, energy


def forecasts(load_uncertainty: float) -> list[tuple[float, float]]:
    """The factors that the load may turn out to have, with their probabilities."""
    spread = checks.probability(load_uncertainty, "load_uncertainty")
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
    table = units_table(units)
    members, notes = fleet(table), _notes_on(table, step_mw)
    if isinstance(load_mw, StraightLoadCurve):
        if renewable_mw is not None or maintenance is not None:
            raise InputError(
                "Renewables and maintenance need an hourly load, not a duration curve."
            )
        return _on_curve(capacity_of(members, step_mw), load_mw, load_uncertainty, notes)
    load = hourly(load_mw, renewable_mw)
    study = Study(
        members, load, load_uncertainty=load_uncertainty, maintenance=maintenance, step_mw=step_mw
    )
    lolp, days, energy = study.totals()
    lolp.flags.writeable = False
    one_sum = len(study.tables) == len(study.forecasts) == 1
    terms = _worst_states(study.tables[0][0], load.net_mw) if one_sum else ()
    notes += [*load.notes, *study.notes]
    if not load.mw.any():
        notes.append("No energy was demanded, so none was lost and EIR is 1.")
    return LossOfLoad(
        len(load), float(load.mw.sum()), float(lolp.sum()), days, energy, lolp, tuple(notes), terms
    )


def _notes_on(units: Any, step_mw: float | None) -> list[str]:
    rounded = [f"Capacities are rounded to steps of {step_mw} MW."] if step_mw else []
    return [*rounded, *doubts(units)]


def loss_of_load_days(
    units: Any, daily_peak_mw: Any, *, load_uncertainty: float = 0, step_mw: float | None = None
) -> float:
    """LOLE in days, when all that is known of the load is each day's peak."""
    notes: tuple[str, ...] = doubts(daily_peak_mw)
    if isinstance(daily_peak_mw, pd.DataFrame):
        daily_peak_mw = checks.table(daily_peak_mw, "The table", ["daily_peak_mw"])["daily_peak_mw"]
    if has_times(daily_peak_mw):
        days = pd.to_datetime(daily_peak_mw.index.astype(str).str[:10], errors="coerce").dropna()
        if days.has_duplicates:
            raise InputError(
                "daily_peak_mw has several values for one day; give rn.daily_peaks of it, or use "
                "the lole_days of rn.loss_of_load."
            )
    peaks = checks.numbers(daily_peak_mw, "daily_peak_mw")
    if peaks.ndim == 0:
        peaks = np.full(365, peaks)
    risk = loss_of_load(units, peaks, load_uncertainty=load_uncertainty, step_mw=step_mw)
    return noted(risk.lole_hours, [*notes, *(n for n in risk.notes if isinstance(n, Note))])


def loss_of_load_frequency(
    units: Any, load_mw: Any, *, renewable_mw: Any = None, step_mw: float | None = None
) -> LossFrequency:
    """Shortfalls begin when a unit fails or when the load steps up; both are counted.

    The series is taken to repeat. The units need `repair_hours`.
    """
    table, load = units_table(units), hourly(load_mw, renewable_mw)
    capacity = capacity_of(fleet(table, timed="The frequency of loss of load"), step_mw, timed=True)
    lolp = capacity.risk(load.net_mw)[0]
    by_failures = capacity.falls_below_per_hour(load.net_mw).sum()
    by_load = np.maximum(lolp - np.roll(lolp, 1), 0).sum()
    count, hours = float(by_failures + by_load), float(lolp.sum())
    notes = (*_notes_on(table, step_mw), *load.notes)
    return LossFrequency(count / load.years, ratio(hours, count), hours, len(load), notes)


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
