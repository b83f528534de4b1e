import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reliabnb as rn
from reliabnb.adequacy._units import fleet
from reliabnb.adequacy.simulation._sequential import TICKS, Sequential
from reliabnb.cases import rbts, rts79

UNITS, LOAD = rts79.units(), rts79.load()
SMALL = pd.DataFrame(
    {
        "capacity_mw": [30, 20.5, 10, 5],
        "forced_outage_rate": [0.2, 0.1, 0, 1],
        "repair_hours": [9, 0.7, None, 4],
    }
)
SHAPE = 40 + 15 * np.cos(np.arange(50) / 3)


def near(estimate, exact):
    return abs(estimate - exact) < 3.5 * estimate.standard_error < 0.25 * exact


@pytest.mark.parametrize("method", ["sequential", "sampling"])
@pytest.mark.parametrize(
    ("units", "load", "years"),
    [(UNITS, LOAD, 3000), (rts79.units(True), LOAD, 4000), (SMALL, SHAPE, 40_000)],
)
def test_simulation_agrees_with_the_exact_value(units, load, years, method):
    run, exact = (
        rn.simulate_loss_of_load(units, load, years, 1, method=method),
        rn.loss_of_load(units, load),
    )
    for index in ("lolp", "lole_hours", "lole_days", "edns_mw", "eens_mwh"):
        assert near(getattr(run, index), getattr(exact, index)), index
    if method == "sequential":
        assert near(run.lolf_per_year, rn.loss_of_load_frequency(units, load).lolf_per_year)
    else:
        assert run.lolf_per_year is None


def test_the_standard_error_is_the_spread_between_seeds():
    runs = [rn.simulate_loss_of_load(SMALL, SHAPE, 300, seed).lole_hours for seed in range(60)]
    assert np.std(runs) == approx(np.mean([run.standard_error for run in runs]), rel=0.25)


@pytest.mark.parametrize("options", [{}, {"method": "sampling"}, {"target_relative_error": 0.12}])
def test_the_split_does_not_change_the_answer(options):
    alone = rn.simulate_loss_of_load(UNITS, LOAD, 1000, 7, **options)
    spawn = multiprocessing.get_context("spawn")
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, spawn)):
        with pool:
            assert rn.simulate_loss_of_load(
                UNITS, LOAD, 1000, 7, executor=pool, **options
            ).yearly.equals(alone.yearly)
    assert rn.simulate_loss_of_load(UNITS, LOAD, 10, 7, **options).yearly.equals(
        alone.yearly.head(10)
    )


def test_stopping_at_a_precision_with_progress():
    seen = []
    run = rn.simulate_loss_of_load(
        UNITS, LOAD, 10**7, 1, target_relative_error=0.05, progress=lambda *a: seen.append(a)
    )
    assert 0.04 < run.eens_mwh.relative_error <= 0.05
    assert seen[-1] == (run.years, 10**7)
    assert "not reached" in repr(
        rn.simulate_loss_of_load(UNITS, LOAD, 50, 1, target_relative_error=0.01)
    )


def test_the_bar_is_shown_only_when_asked_for(capsys):
    rn.simulate_loss_of_load(SMALL, SHAPE, 10, 1)
    assert capsys.readouterr() == ("", "")
    rn.simulate_loss_of_load(SMALL, SHAPE, 10, 1, progress=True)
    assert "10/10" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["sequential", "sampling"])
def test_no_loss_seen_gives_a_bound(method):
    run = rn.simulate_loss_of_load(rbts.units(), rbts.load(90), 20, 1, method=method)
    assert run.lole_hours.upper_bound > rn.loss_of_load(rbts.units(), rbts.load(90)).lole_hours
    assert "none seen; below" in repr(run)
    assert "0 ± 0" not in repr(run)
    assert pickle.loads(pickle.dumps(run.lole_hours)).upper_bound == run.lole_hours.upper_bound


def test_memory_does_not_grow_with_the_years():
    peaks = []
    for years in (500, 5000):
        tracemalloc.start()
        rn.simulate_loss_of_load(UNITS, LOAD, years, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_a_battery_by_hand():
    firm = {"capacity_mw": [10], "forced_outage_rate": [0], "repair_hours": [1]}
    battery = rn.Battery(power_mw=4, energy_mwh=6, efficiency=0.5)
    # It covers 4, then 2 of 4; stores 2; is too weak for 5 and gives its last 2.
    run = rn.simulate_loss_of_load(firm, [14, 14, 0, 15, 10], 3, 1, battery=battery)
    assert run.yearly[["lole_hours", "eens_mwh", "loss_events"]].to_numpy() == approx(
        np.tile([1.5, 5, 2], (3, 1))
    )


def test_a_battery_against_small_time_steps():
    battery, steps, years = rn.Battery(power_mw=12, energy_mwh=30, efficiency=0.8), 400, 6
    job = Sequential(fleet(SMALL, timed="test"), SHAPE, battery, np.arange(0, 50, 24))
    spells = job._capacity(np.random.default_rng(3))
    times = (np.arange(years * 50 * steps) + 0.5) / steps
    gaps = SHAPE[times.astype(int) % 50] - spells.value[np.searchsorted(spells.end, times * TICKS)]
    expected = []
    for year in gaps.reshape(years, -1) / steps:
        stored, lost = 30, 0
        for gap in year:
            given = min(max(gap, 0), 12 / steps, stored)
            lost += max(gap, 0) - given
            stored = min(30, stored - given + 0.8 * min(max(-gap, 0), 12 / steps))
        expected.append(lost)
    assert job(np.random.default_rng(3), years)[:, 2] == approx(expected, abs=0.3)
    assert max(expected) > 30


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": 0}, "years"),
        ({"seed": -1}, "seed"),
        ({"method": "quick"}, "sequential"),
        ({"method": "sampling", "battery": rn.Battery(power_mw=1, energy_mwh=1)}, "sequential"),
        ({"target_relative_error": 5}, "5 %"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(rn.InputError, match=message):
        rn.simulate_loss_of_load(SMALL, SHAPE, **options)
