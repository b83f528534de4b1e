"""Simulations whose answers are certain, or follow from their own table of years."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliabnb as rn

FIRM = {"capacity_mw": [10], "forced_outage_rate": [0], "repair_hours": [1]}
ONE = {"capacity_mw": [10], "forced_outage_rate": [0.1], "repair_hours": [2]}
METHODS = ["sequential", "sampling"]


@pytest.mark.parametrize("method", METHODS)
def test_each_estimate_is_the_mean_of_its_years(method):
    run = rn.simulate_loss_of_load(ONE, np.full(48, 6), 12, 1, method=method)
    assert run.yearly.index.tolist() == list(range(1, 13))
    for name, column, per in (
        ("lole_hours", "lole_hours", 1),
        ("lolp", "lole_hours", 48),
        ("eens_mwh", "eens_mwh", 1),
        ("edns_mw", "eens_mwh", 48),
        ("eens_mwh_per_year", "eens_mwh", 48 / 8760),
    ):
        estimate, years = getattr(run, name), run.yearly[column] / per
        assert (estimate.value, estimate.standard_error) == approx((years.mean(), stats.sem(years)))
    assert "Over 48 hours" in repr(run)
    assert "12 passes through the load" in repr(run)


@pytest.mark.parametrize("method", METHODS)
def test_a_unit_that_never_fails(method):
    load = np.full(48, 10.0)
    load[[3, 4, 9, 30]] = 12, 13, 11, 10.5
    run = rn.simulate_loss_of_load(FIRM, load, 30, 1, method=method)
    assert (run.lole_hours, run.lole_days, run.eens_mwh) == approx((4, 2, 6.5))
    assert "are rough" not in repr(run)
    assert "Only 29 of" in repr(rn.simulate_loss_of_load(FIRM, load, 29, 1, method=method))
    if method == "sequential":
        assert (run.lolf_per_year, run.days_with_loss) == approx((3 * 8760 / 48, 2))


@pytest.mark.parametrize(
    ("load", "power", "events"),
    [
        ([12, 5, 5], 0, 1),
        ([12, 5, 12], 0, 1),
        ([12, 12], 0, 0),
        ([15, 0, 11], 2, 1),
        ([15, 0, 14], 2, 1),
    ],
)
def test_a_shortfall_that_runs_over_the_new_year_begins_once(load, power, events):
    battery = rn.Battery(power_mw=power, energy_mwh=100)
    run = rn.simulate_loss_of_load(FIRM, load, 2, 1, battery=battery)
    assert run.yearly["loss_events"].tolist() == [events] * 2


@pytest.mark.parametrize(("method", "hours", "days"), [("sequential", 1, 1), ("sampling", 48, 2)])
def test_the_bounds_when_no_loss_is_seen(method, hours, days):
    run = rn.simulate_loss_of_load(FIRM, np.linspace(0, 0.5, 48), 5, 1, method=method)
    share = 1 - 0.05 ** (1 / (5 * hours))
    assert run.lolp.upper_bound == approx(share)
    assert run.lole_hours_per_year.upper_bound == approx(8760 * share)
    assert run.eens_mwh.upper_bound == approx(48 * share * 0.5)
    assert run.lole_days.upper_bound == approx(2 * (1 - 0.05 ** (1 / (5 * days))))
    if method == "sequential":
        assert run.days_with_loss.upper_bound == approx(2 * share)
        assert math.exp(-5 * run.lolf_per_year.upper_bound * 48 / 8760) == approx(0.05)


def test_a_battery_is_full_each_year_and_charges_no_faster_than_its_power():
    battery = rn.Battery(power_mw=2, energy_mwh=3, efficiency=1)
    # It gives 2 and 1, takes 2 and then 0.5, and has 2.5 for the last 4.
    run = rn.simulate_loss_of_load(FIRM, [12, 12, 0, 9.5, 12, 12], 3, 1, battery=battery)
    assert run.yearly[["lole_hours", "eens_mwh"]].to_numpy() == approx(np.tile([1.25, 2.5], (3, 1)))
    assert "battery" in repr(run)
    empty = rn.Battery(power_mw=2, energy_mwh=0)
    assert "battery" not in repr(rn.simulate_loss_of_load(FIRM, [12], 2, 1, battery=empty))


@pytest.mark.parametrize("method", METHODS)
def test_derated_states_are_drawn_in_proportion(method):
    unit = ONE | {"derated_mw": [6], "derated_probability": [0.3]}
    run = rn.simulate_loss_of_load(unit, np.full(2000, 8), 50, 1, method=method)
    assert (run.lolp, run.edns_mw) == approx((0.4, 0.1 * 8 + 0.3 * 2), rel=0.03)


def test_a_target_that_is_met_has_no_warning():
    run = rn.simulate_loss_of_load(ONE, np.full(48, 6), 5000, 1, target_relative_error=0.5)
    assert run.years < 5000
    assert "not reached" not in repr(run)


def test_too_many_changes_of_state_are_refused():
    # A cycle of 0.001 hours has two changes, and the unit's first state is one more.
    with pytest.raises(rn.TooLargeError, match="17,520,001 times"):
        rn.simulate_loss_of_load(ONE | {"repair_hours": [1e-4]}, 6, 1, 1)


def test_a_pass_through_one_year_is_called_a_year():
    text = repr(rn.simulate_loss_of_load(FIRM, 12, 2, 1))
    assert "from 2 years (sequential, seed 1)" in text
    assert "Over" not in text
