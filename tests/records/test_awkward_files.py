"""Small synthetic files with the habits of real ones. Each gives the right answer or names its fault."""

import math
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import reliabnb as rn

INPUTS = Path(__file__).parent / "inputs"


def log(name, **options):
    return rn.read_outages(INPUTS / name, **options)


def load(name, **options):
    return rn.read_table(INPUTS / name, "load", **options)


def problems(record):
    return list(zip(record.notes["row"], record.notes["problem"], strict=True))


def test_capacity_lost_does_not_hide_an_interruption():
    record = log("capacity_lost.csv")
    assert (rn.basic_indices(record).outages, rn.customer_indices(record, 200).saifi) == (2, 1)


def test_a_partial_outage_still_cuts_its_customers_off():
    assert rn.customer_indices(log("partial_type.csv"), 100).saifi == 0.5


def test_rows_that_differ_in_their_end_dates_are_two():
    basic = rn.basic_indices(log("false_duplicate.csv"))
    assert (basic.outages, basic.outage_hours) == (2, approx(4))


def test_facilities_are_assets():
    record = log("units_lumped.csv")
    assert (len(record.assets), rn.basic_indices(record).mttr_hours) == (3, 480)


def test_counts_are_merged_as_hours_are():
    basic = rn.basic_indices(log("overlap_count.csv"))
    assert (basic.outages, basic.mttr_hours) == (1, 10)
    assert "3 rows make 1." in repr(basic)


@pytest.mark.parametrize("assets", [None, {"asset": ["North"], "customers": [5000]}])
def test_rows_of_one_customer_are_not_the_feeders_down_time(assets):
    record = log("partial_feeder.csv", assets=assets)
    assert rn.customer_indices(record, 5000).asai == approx(0.99983, abs=5e-6)
    basic = rn.basic_indices(record)
    assert math.isnan(basic.availability)
    assert basic.failures_per_year == approx(30 * 8760 / 720)
    assert "not the feeder's down time" in repr(basic)
    for by in ("asset", "month"):
        assert rn.basic_indices(record, by=by)["availability"].isna().all()
    with pytest.raises(rn.MissingDataError, match="few customers"):
        rn.chain_from_log(record)


def test_a_feeder_with_one_customer_has_an_availability():
    record = log("partial_feeder.csv", assets={"asset": ["North"], "customers": [1]})
    assert rn.basic_indices(record).availability == approx(4 / 24)


def test_wind_and_solar_are_not_firm():
    units = rn.read_table(INPUTS / "units_renewables.csv", "units")
    assert units["name"].tolist() == ["A_CT_1", "B_PV_1", "C_WIND_1"]
    for source in (units, INPUTS / "units_renewables.csv"):
        risk = rn.loss_of_load(source, 50)
        assert risk.lole_hours == approx(876)
        assert repr(risk).count("200 MW of wind, solar or storage is not firm") == 1
    assert "not firm" in repr(rn.capacity_needed(units, 50, lole_hours=1))
    assert "not firm" not in repr(counted := rn.loss_of_load(units.assign(firm=True), 50))
    assert counted.lole_hours == 0


def test_zones_are_never_added_unasked():
    with pytest.raises(rn.InputError, match=r"repeat for each 'load_area'.*where="):
        load("load_zones.csv")
    assert load("load_zones.csv", where={"load_area": "WEST"})["load_mw"].tolist() == [200] * 24
    with pytest.raises(rn.InputError, match="repeat for each"):
        load("load_zones.csv", where={"load_area": ["WEST", "EAST"]})


@pytest.mark.parametrize(
    ("name", "options", "hours", "energy"),
    [
        ("load_quarter_hours.csv", {}, 24, 2400),
        ("load_hour_ending_dst.csv", {"timezone": "America/New_York"}, 6, 600),
        ("load_ymd_period.csv", {}, 24, 2400),
        ("load_heading_mw.csv", {}, 24, 2400),
        ("load_regions.csv", {"columns": {"load_mw": ["1", "2"]}}, 24, 24 * 300),
    ],
)
def test_loads(name, options, hours, energy):
    table = load(name, **options)
    assert (len(table), table["load_mw"].sum()) == (hours, energy)


def test_daily_readings_are_named_before_their_blanks():
    with pytest.raises(rn.InputError, match="daily"):
        load("load_daily.csv")


def test_available_capacity():
    unit = rn.unit_indices(log("available_capacity.csv"))
    assert unit.equivalent_availability_factor == approx(1 - (6 + 18 + 6) / 744)


def test_a_cancelled_outage_is_left_out():
    record = log("cancelled.csv")
    assert problems(record) == [(3, "cancelled")]
    assert rn.basic_indices(record).outage_hours == 24
    assert "row 3, left out (cancelled)" in repr(rn.basic_indices(record))


TEN_DAYS = {"period_start": "2024-01-01", "period_end": "2024-01-10"}


def test_event_codes():
    assert rn.unit_indices(log("event_codes.csv", **TEN_DAYS)).forced_outage_rate == approx(1 / 7)


def test_a_derating_counts_during_a_reserve_shutdown():
    assets = {"asset": ["G1"], "capacity_mw": [100]}
    unit = rn.unit_indices(log("derated_in_reserve.csv", assets=assets, **TEN_DAYS))
    assert unit.equivalent_availability_factor == approx(0.5)
    assert unit.equivalent_forced_outage_rate == approx(120 / (48 + 96))


def test_an_impossible_end_date_is_named():
    record = log("bad_end_date.csv")
    assert problems(record) == [(3, "unknown end"), (4, "unknown end")]
    assert "2023-02-30" in record.notes["detail"][0]
    assert "2203" in record.notes["detail"][1]


def test_a_short_row_is_named():
    record = log("short_row.csv")
    assert problems(record) == [(3, "too few cells")]
    assert record.events["duration_hours"].tolist() == [1, 0.5]


def test_a_formulas_error_is_an_error():
    with pytest.raises(rn.InputError, match="row 3, column 'Count': '#REF!'"):
        rn.read_table(INPUTS / "formula_error.xlsx", "units")


def test_serials_count_from_1904_in_such_a_workbook():
    assert log("dates_1904.xlsx").events["start"].iloc[-1] == pd.Timestamp("2024-03-13 01:00")


def test_a_blank_load_is_noted():
    record = log("blank_load.csv")
    assert problems(record) == [(3, "load unknown"), (4, "load unknown")]
    assert "rows 3, 4, left out (load unknown)" in repr(rn.energy_indices(record))


def test_buses_that_look_alike_are_named():
    network = rn.Network.from_table(INPUTS / "bus_full_stop.csv", ["Grid"])
    for shown in (network, rn.show(network.load_points())):
        assert "'Mill.' and 'Mill'" in repr(shown)


def test_merged_cells():
    events = log("merged_cells.xlsx").events
    assert events["asset"].tolist() == ["North"] * 3 + ["South"] * 2
    assert events["kind"].tolist() == ["planned"] * 3 + ["forced"] * 2


def test_the_visible_sheet_is_read():
    assert log("hidden_sheet.xlsx").events["asset"].tolist() == ["New"]
    assert log("hidden_sheet.xlsx", sheet="Log").events["asset"].tolist() == ["Old"]


def test_customer_minutes():
    assert rn.customer_indices(log("customer_minutes.csv"), 1000).saidi_minutes == approx(7.5)


def test_no_heading_row():
    with pytest.raises(rn.InputError, match=r"no heading row.*header=False"):
        log("no_header.csv")
    for columns in (None, {"asset": 1, "start": 2, "end": 3}):
        table = rn.basic_indices(log("no_header.csv", header=False, columns=columns), by="asset")
        assert table["outage_hours"].to_dict() == {"North": 2, "South": 3}


@pytest.mark.parametrize(
    ("name", "options", "hours"),
    [
        ("long_durations.xlsx", {}, 78),
        ("time_range_cell.csv", {}, 10),
        ("feeder_name_and_code.csv", {}, 4),
        ("epoch_ms.csv", {}, 1),
        ("clocks_back.csv", {"timezone": "America/Vancouver"}, 0.5),
    ],
)
def test_hours(name, options, hours):
    assert rn.basic_indices(log(name, **options)).outage_hours == approx(hours)
