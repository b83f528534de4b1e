"""Small systems whose every figure can be worked on paper."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reliabnb as rn

ONE = {"capacity_mw": [100], "forced_outage_rate": [0.1], "repair_hours": [10]}
TWO = {"capacity_mw": [50, 50], "forced_outage_rate": [0.1, 0.1]}
FIRM_20 = {"capacity_mw": [20], "forced_outage_rate": [0]}


def timed(values, start="2024-01-01", freq="h"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq))


def test_every_index_of_two_hours():
    risk = rn.loss_of_load(TWO, [40, 80])
    eens = 0.01 * (40 + 80) + 0.18 * 30
    assert risk.hourly_lolp == approx([0.01, 0.19])
    assert (risk.lolp, risk.edns_mw, risk.eir) == approx((0.1, eens / 2, 1 - eens / 120))
    assert risk.lole_days_per_year == approx(0.19 * 8760 / 2)


def test_the_working_lists_the_states_that_lose_load():
    hours, energy, *_, eir = rn.loss_of_load(TWO, [40, 50, 80]).working().steps
    assert r"= 0.18 \times 1 + 0.01 \times 3 =" in hours
    assert r"= 0.18 \times 30 + 0.01 \times 170 =" in energy
    assert r"1 - \frac{7.1}{170}" in eir
    curve = rn.StraightLoadCurve(peak_mw=80, base_mw=40, hours=8)
    hours, energy, *_ = rn.loss_of_load(TWO, curve).working().steps
    assert r"= 0.18 \times 6 + 0.01 \times 8 =" in hours
    assert r"= 0.18 \times 90 + 0.01 \times 480 =" in energy


def test_the_working_of_a_long_sum_shows_its_ends():
    units = {"capacity_mw": [10], "forced_outage_rate": [0.5], "count": [5]}
    energy = rn.loss_of_load(units, [45]).working().steps[1]
    assert r"= 0.1562 \times 5 + 0.3125 \times 15 + \cdots + 0.03125 \times 45 =" in energy


def test_the_working_has_no_terms_when_there_are_several_sums():
    for options in ({"load_uncertainty": 0.1}, {"maintenance": {"G1": [1]}}):
        risk = rn.loss_of_load(TWO, np.full(200, 80), **options)
        assert r"\times" not in risk.working().steps[0]


@pytest.mark.parametrize(
    ("hours", "years", "text"),
    [
        (8735, 8735 / 8760, "or 0.997 years"),
        (8736, 1, "Over 8,736 hours."),
        (8784, 1, "Over 8,784 hours."),
        (8785, 8785 / 8760, "or 1 years"),
        (15_000, 15_000 / 8760, "or 1.71 years"),
        (17_472, 2, "which are 2 years"),
    ],
)
def test_how_long_a_year_is(hours, years, text):
    risk = rn.loss_of_load(ONE, np.full(hours, 50))
    assert risk.years == approx(years)
    assert text in repr(risk)
    assert ("lole_hours_per_year" in risk.to_series()) == (hours > 8784)
    assert ("MWh in all" in repr(risk)) == (years != 1)
    assert (text in repr(rn.loss_of_load_frequency(ONE, np.full(hours, 50)))) == (years != 1)


def test_one_number_is_held_for_a_year():
    assert rn.loss_of_load(ONE, 50).lole_hours == approx(876)
    assert rn.loss_of_load_days(ONE, 50) == approx(36.5)


def test_days_begin_at_midnight():
    assert rn.daily_peaks(timed([7, 3, 4], "2024-01-01 23:00")).tolist() == [7, 4]
    assert rn.daily_peaks(np.arange(49)).tolist() == [23, 47, 48]


def test_load_duration_curves():
    for load in ([40, 90, 60], timed([40, 90, 60]), timed([40, 90, 60], freq="D")):
        assert rn.load_duration_curve(load).to_dict() == {1: 90, 2: 60, 3: 40}
    curve = rn.StraightLoadCurve(peak_mw=100, base_mw=40, hours=10)
    assert rn.load_duration_curve(curve).to_dict() == {0: 100, 10: 40}
    assert curve.energy_mwh == 700
    assert curve.hours_above([20, 70, 100]) == approx([10, 5, 0])
    assert curve.energy_above_mwh([20, 70, 100]) == approx([500, 75, 0])


def test_forecast_uncertainty_on_a_curve():
    # Only the steps to 110, 120 and 130 MW pass the unit.
    flat = rn.StraightLoadCurve(peak_mw=100, base_mw=100, hours=1)
    risk = rn.loss_of_load(ONE, flat, load_uncertainty=0.1)
    assert risk.lolp == approx(0.1 + 0.9 * (0.242 + 0.061 + 0.006))
    assert risk.eens_mwh == approx(10 + 0.9 * (2.42 + 1.22 + 0.18))
    assert rn.loss_of_load(ONE, [30], load_uncertainty=1 / 3).lolp == approx(0.1 * (1 - 0.006))
    with pytest.raises(rn.InputError, match="negative load"):
        rn.loss_of_load(ONE, flat, load_uncertainty=0.34)


@pytest.mark.parametrize("option", [{"renewable_mw": 1}, {"maintenance": {}}])
def test_a_curve_has_no_order_of_hours(option):
    with pytest.raises(rn.InputError, match="hourly load"):
        rn.loss_of_load(ONE, rn.StraightLoadCurve(peak_mw=2, base_mw=1), **option)


def test_a_step_shares_each_state_between_its_neighbours():
    table = rn.copt({"capacity_mw": [13], "forced_outage_rate": [0.1]}, step_mw=10)
    assert table["available_mw"].tolist() == [20, 10, 0]
    assert table["outage_mw"].tolist() == [-7, 3, 13]
    assert table["probability"].tolist() == approx([0.27, 0.63, 0.1])


@pytest.mark.parametrize("size", [10, np.pi])
def test_how_often_each_amount_is_out(size):
    units = {"capacity_mw": [size, 25], "forced_outage_rate": [0.1, 0.2], "repair_hours": [10, 40]}
    table = rn.copt(units, frequency=True)
    # A set of states is entered as often as repairs lead out of it.
    per_hour = [0, 0.08 / 10 + 0.18 / 40, 0.2 / 40, 0.02 * (1 / 10 + 1 / 40)]
    assert table["cumulative_frequency_per_year"].tolist() == approx(np.multiply(per_hour, 8760))


def test_a_table_too_deep_for_floats_keeps_its_top():
    table = rn.copt({"capacity_mw": [2], "forced_outage_rate": [0.01], "count": [400]}).head(50)
    assert table["outage_mw"].tolist() == list(range(0, 100, 2))
    assert table["probability"].to_numpy() == approx(stats.binom.pmf(range(50), 400, 0.01))


def test_a_shortfall_begins_when_the_load_steps_up():
    firm = ONE | {"forced_outage_rate": [0]}
    often = rn.loss_of_load_frequency(firm, [120, 120, 50, 120, 50, 50])
    assert (often.lolf_per_year, often.mean_duration_hours) == approx((2 * 8760 / 6, 1.5))


def test_like_units_are_numbered_from_one():
    units = {"name": ["A", "B"], "capacity_mw": 10, "forced_outage_rate": 0, "count": [2, 1]}
    assert list(rn.plan_maintenance(units, np.ones(168), 0)) == ["A #1", "A #2", "B"]


def test_maintenance_takes_the_stretch_with_the_lowest_peak():
    load = np.repeat([10, 90, 40, 50, 45, 20], 168).astype(float)
    units = TWO | {"capacity_mw": [60, 10], "maintenance_weeks": [2, 1]}
    assert rn.plan_maintenance(units, load) == {"G1": [5, 6], "G2": [1]}
    load[5] = 95  # one hour makes the first week's peak
    assert rn.plan_maintenance(units, load) == {"G1": [5, 6], "G2": [3]}
    assert rn.plan_maintenance(ONE, load, 6) == {"G1": [1, 2, 3, 4, 5, 6]}
    with pytest.raises(rn.InputError, match="needs 7 weeks"):
        rn.plan_maintenance(ONE, load, 7)


def test_each_whole_year_is_planned_and_a_last_part_repeats_the_one_before():
    weekly = np.full(110, 50)
    weekly[[9, 52 + 5, 104 + 1]] = 10
    assert rn.plan_maintenance(ONE, weekly.repeat(168), 1) == {"G1": [10, 58, 110]}
    assert rn.plan_maintenance(ONE, weekly[:109].repeat(168), 1) == {"G1": [10, 58]}
    assert rn.plan_maintenance(ONE, weekly[:104].repeat(168), 1) == {"G1": [10, 58]}


@pytest.mark.parametrize(
    ("years", "weeks", "weeks_out", "repeated"),
    [
        (1, 2, 1, False),
        (2, [2], 2, True),
        (2, [52], 2, True),
        (2, [2, 53], 2, False),
        (2, [], 0, False),
    ],
)
def test_only_a_schedule_for_the_first_year_is_repeated(years, weeks, weeks_out, repeated):
    risk = rn.loss_of_load(FIRM_20, np.full(years * 8736, 5), maintenance={"G1": weeks})
    assert risk.lole_hours == weeks_out * 168
    assert ("repeated" in repr(risk)) == repeated


def test_what_an_addition_is_worth():
    assert rn.elcc(TWO, [40, 80], added_units=FIRM_20) == 20
    assert rn.elcc(TWO, [40, 80], added_units=FIRM_20, renewable_mw=500) == 520
    # The hour of 40 MW gets no help, and passes one unit after 10 MW, as it did before.
    assert rn.elcc(TWO, [40, 80], renewable_mw=[0, 5]) == 0
    # The peak hour had 5 MW of room, and now the other hour's 30 MW are the limit.
    assert rn.elcc(TWO, [20, 95], renewable_mw=[0, 40]) == 25
    with pytest.raises(rn.InputError, match="every hour"):
        rn.elcc(TWO, [140, 180], added_units=FIRM_20)


def test_one_of_a_tables_outputs_is_valued_beside_the_others():
    table = pd.DataFrame({"load_mw": [20, 125], "wind_mw": [0, 30], "solar_mw": [0, 10]})
    # With the wind alone the peak hour has 5 MW of room, and with the sun too it has 15.
    own = rn.elcc(TWO, table, renewable_mw=table["solar_mw"])
    assert (own, "existing" in repr(own)) == (10, False)
    other = rn.elcc(TWO, table, renewable_mw=[0, 7])
    assert (other, "taken as existing" in repr(other)) == (7, True)


def test_the_peak_that_can_be_carried():
    assert rn.peak_load_capability(TWO, [40, 80], lole_hours=0.2) == 100
    assert rn.peak_load_capability(TWO, [40, 80], lole_hours=0.1, renewable_mw=5) == 55
    # The peak hour may be given up, so the other, a tenth of it, sets the limit.
    assert rn.peak_load_capability(TWO, [8, 80], lole_hours=1.1) == 500
    assert rn.peak_load_capability(FIRM_20, [0.25, 0.5], lole_hours=0) == 20
    with pytest.raises(rn.InputError, match="only 1 hours have load"):
        rn.peak_load_capability(TWO, [0, 80], lole_hours=1)


def test_the_capacity_that_is_needed():
    for hours, out, mw in (
        (0.2, 0, 0),
        (0.02, 0, 30),
        (0, 0, 80),
        (0.11, 0.5, 30),
        (0.105, 0.5, 40),
    ):
        assert rn.capacity_needed(TWO, [40, 80], lole_hours=hours, forced_outage_rate=out) == mw
    assert rn.capacity_needed(TWO, [40, 80], lole_hours=0, load_uncertainty=0.3) == 80 * 1.9
    assert not hasattr(rn.capacity_needed(TWO, 80, lole_hours=1), "notes")


def test_an_output_replaces_the_tables_own_with_a_note_only_if_they_differ():
    table = {"load_mw": [40, 80], "renewable_mw": [0, 30]}
    for load, output, differ in ((table, [0, 30], False), (table, 0, True), ([40, 80], 5, False)):
        assert ("in place of" in repr(rn.loss_of_load(TWO, load, renewable_mw=output))) == differ


def test_an_output_with_no_times_goes_with_the_loads_rows():
    newest_first = timed([80, 40, 40])[::-1]
    risk = rn.loss_of_load(TWO, newest_first, renewable_mw=[0, 0, 30])
    assert risk.hourly_lolp == approx([0.01] * 3)
    risk = rn.loss_of_load(TWO, [40, 40, 80], renewable_mw=timed([30, 0, 0])[::-1])
    assert risk.hourly_lolp == approx([0.01] * 3)
    halves = timed([80, 80, 40, 40], freq="30min")
    for output in ([20, 40, 0, 0], [30, 0]):
        assert rn.loss_of_load(TWO, halves, renewable_mw=output).eens_mwh == approx(0.5 + 0.4)


def test_a_longer_output_is_cut_to_the_load_with_a_note():
    for output, cut in (([0, 30], False), ([0, 30, 99], True)):
        risk = rn.loss_of_load(TWO, timed([40, 80]), renewable_mw=timed(output))
        assert (risk.lole_hours, "Only the load's own" in repr(risk)) == (approx(0.02), cut)


def test_a_series_indexed_by_date_and_hour_has_times():
    index = pd.MultiIndex.from_product(
        [["2024-01-01", "2024-01-02"], range(24)], names=["date", "hour"]
    )
    load = pd.Series(np.arange(48), index)
    assert rn.daily_peaks(load.iloc[20:]).tolist() == [23, 47]


def test_a_derated_probability_needs_its_capacity():
    units = TWO | {"derated_mw": [20, None], "derated_probability": [0.1, 0.3]}
    with pytest.raises(rn.InputError, match="derated_mw of G2"):
        rn.copt(units)


def test_capacities_on_a_fractional_step():
    table = rn.copt({"capacity_mw": [1.5, 4.5], "forced_outage_rate": [0.1, 0.2]})
    assert table["available_mw"].tolist() == [6, 4.5, 1.5, 0]
    assert table["probability"].tolist() == approx([0.72, 0.08, 0.18, 0.02])


def test_one_hour_is_one_day():
    assert rn.daily_peaks(timed([7])).tolist() == [7]
