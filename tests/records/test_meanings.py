"""Columns are judged by what they hold, and mean what their publishers mean."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn

JANUARY = {"period_start": "2024-01-01", "period_end": "2024-01-31"}
ROWS = ["G1,2024-01-10 00:00,2024-01-11 00:00", "G1,2024-01-20 00:00,2024-01-22 00:00"]


def with_column(heading, *cells, **options):
    lines = [f"{row},{cell}" for row, cell in zip(ROWS, cells, strict=True)]
    return rn.read_outages("\n".join([f"Unit,Start,End,{heading}", *lines]).encode(), **options)


@pytest.mark.parametrize("heading", ["Status", "Stan", "x7", ""])
@pytest.mark.parametrize("word", ["Cancelled", "Withdrawn", "Cancelled By Market Participant"])
def test_a_status_is_used_under_any_heading(heading, word):
    assert (
        rn.basic_indices(with_column(f"{heading},Note", "Active,", f"{word},")).outage_hours == 24
    )


@pytest.mark.parametrize(
    ("cells", "named"),
    [
        (("2024-01-12 09:00", "2024-01-23 09:00"), "'x7' (dates or times)"),
        (("300", "120"), "'x7' (numbers)"),
        (("Job cancelled by control", "Tree"), "'x7' speaks of a cancellation"),
        (("Partial", "Full"), "'x7' (partial outages)"),
    ],
)
def test_what_could_change_the_answer_is_named(cells, named):
    assert named in repr(rn.basic_indices(with_column("x7", *cells)))


def test_types_are_used_under_any_heading():
    assert with_column("x7", "Planned", "Forced").events["kind"].tolist() == ["planned", "forced"]
    assert set(with_column("x7", "D1", "D2").events["derated"]) == {False}  # these may be names


def test_where_and_planned():
    log = with_column("Status", "Active", "Cancelled", where={"status": "cancelled"}, strict=True)
    assert (log.events["duration_hours"].tolist(), log.rows_left_out) == ([48], 1)
    with pytest.raises(rn.InputError, match="which holds: 'Active', 'Done'"):
        with_column("Status", "Active", "Done", where={"Status": "Closed"})
    assert "No row has 66" in repr(with_column("kV", 11, 33, where={"kV": [11.0, 66]}))
    assert set(with_column("kV", 11, 33, planned=True).events["kind"]) == {"planned"}
    mixed = with_column("Type", "", "Forced", planned=True)
    assert (mixed.events["kind"].tolist(), "despite planned=True" in repr(mixed)) == (
        ["planned", "forced"],
        True,
    )


def test_where_follows_dittos_and_keeps_dates_from_above():
    text = (
        b"Feeder,Date,Time Off,Time On\nA,14/01/2024,10:00,11:00\n"
        b"B,15/01/2024,10:00,11:00\nA,,12:00,13:00\n-do-,,14:00,15:00"
    )
    log = rn.read_outages(text, where={"Feeder": "A"})
    assert (log.events["start"].dt.day.tolist(), log.assets.index.tolist()) == ([14, 15, 15], ["A"])


@pytest.mark.parametrize(
    ("codes", "forced", "planned", "reserve", "inactive", "derated"),
    [
        ("U1 U2 U3 SF", 24, 0, 0, 0, 0),
        ("PO PE MO ME SE", 0, 24, 0, 0, 0),
        ("D1 D2 D3 PD DP D4 DM DE", 0, 0, 0, 0, 6),
        ("RS", 0, 0, 24, 0, 0),
        ("IR MB RU", 0, 0, 0, 24, 0),
        ("NC PU CO", 0, 0, 0, 0, 0),
    ],
)
def test_every_gads_type(codes, forced, planned, reserve, inactive, derated):
    for code in codes.split():
        text = f"Unit,Start,End,Event Type,Net Available Capacity\n{ROWS[0]},{code},{75 if derated else 0}"
        log = rn.read_outages(
            text.encode(), assets={"asset": ["G1"], "capacity_mw": [100]}, strict=True
        )
        unit, period = rn.unit_indices(log), 744 - inactive
        assert (unit.period_hours, unit.forced_hours, unit.planned_hours) == (
            period,
            forced,
            planned,
        )
        assert unit.service_hours == period - forced - planned - reserve
        assert unit.derated_factor * period == approx(derated)
        assert unit.equivalent_forced_derated_hours == (6 if code in ("D1", "D2", "D3") else 0)


@given(
    st.lists(
        st.tuples(
            st.integers(0, 40),
            st.integers(1, 30),
            st.sampled_from(["U1", "PO", "RS", "MB", "D1", "D4"]),
            st.sampled_from([20, 70]),
        ),
        min_size=1,
        max_size=6,
        unique=True,
    ),
    st.sampled_from(["Derating (MW)", "Available Capacity (MW)"]),
)
def test_unit_indices_against_an_hour_by_hour_count(rows, heading):
    first, levels = pd.Timestamp("2024-01-01"), "Available" in heading
    table = pd.DataFrame(
        [
            (
                first + pd.Timedelta(hours=at),
                length,
                code,
                (100 - mw if levels else mw) if code[0] == "D" else None,
            )
            for at, length, code, mw in rows
        ],
        columns=["Start", "Hours", "Event Type", heading],
    ).drop_duplicates()
    period = forced = service = equivalent = efdh = in_reserve = 0
    for hour in range(744):
        now = [(code, mw) for at, length, code, mw in rows if at <= hour < at + length]
        codes, combine = {code for code, _ in now}, max if levels else sum
        period += "MB" not in codes
        forced += "U1" in codes and "MB" not in codes
        if not codes & {"MB", "U1", "PO"}:
            lost = min(100, combine([0, *(mw for code, mw in now if code == "D1")])) / 100
            equivalent += (
                1 - min(100, combine([0, *(mw for code, mw in now if code[0] == "D")])) / 100
            )
            service, efdh = service + ("RS" not in codes), efdh + lost
            in_reserve += lost * ("RS" in codes)
    unit = rn.unit_indices(
        rn.read_outages(table, assets={"asset": ["G"], "capacity_mw": [100]}, **JANUARY)
    )
    assert unit.equivalent_availability_factor == approx(equivalent / period)
    assert unit.equivalent_forced_outage_rate == approx(
        (forced + efdh) / (forced + service + in_reserve)
    )


def test_only_the_last_revision_counts():
    assert with_column("mRID,Version", "a,2", "a,1").events["duration_hours"].tolist() == [24]
    assert "versions of a record" in repr(with_column("Version", 2, 1))


def test_customer_minutes_beside_clock_times():
    steps = with_column("Customers,CMI", "100,72000", "10,28800")
    assert rn.customer_indices(steps, 100).saidi_minutes == approx(720 + 288)
    assert "SAIDI uses 'CMI'" in repr(rn.customer_indices(steps, 100))
    for cells in (
        ("100,1.44", "10,0.288"),
        ("100,999999", "10,28800"),
    ):  # for each customer; impossible
        people = rn.customer_indices(with_column("Customers,CML", *cells), 100)
        assert (people.saidi_minutes, "'CML'" in repr(people)) == (approx(1440 + 288), True)


def test_a_days_outages_do_not_overlap_if_only_dates_are_given():
    log = rn.read_outages(b"Feeder,Date,Minutes\nA,2024-01-15,60\nA,2024-01-15,30")
    assert (rn.basic_indices(log).outages, rn.basic_indices(log).outage_hours) == (2, approx(1.5))


@pytest.mark.parametrize(
    ("text", "start", "hours"),
    [
        ("Date,Time\n15.01.2024,1 - 5 pm", "13:00", 4),
        ("Date,Time\n15.01.2024,9.30 - 5.00 P.M.", "09:30", 7.5),
        ("Date,Duration\n15.01.2024,22:00-02:00", "22:00", 4),
        ("Date,When\n15.01.2024,0900 to 1300", "09:00", 4),
        ("Period\n15.01.2024 08:00 - 16.01.2024 09:00 (CET)", "08:00", 25),
        ("Start\n2024-01-15 10:00-12:00", "10:00", 2),
        ("Start,Hours\n2024-01-15 10:00-05:00,3", "10:00", 3),
        ("Year,Month,Day,Time Off,Time On\n2024,Jan,15,10:00,12:00", "10:00", 2),
        ("Alkoi,Loppui\n2024-01-15 10:00,2024-01-15 12:00", "10:00", 2),
        ("From,To,Date Off,Time Off,Time On\nAlba,Brae,2024-01-15,10:00,12:00", "10:00", 2),
        ("Start,End\n2024-01-15 10:00 EST,2024-01-15 10:00 CST", "10:00", 1),
        ("Start,End\n202401151000,20240115120000", "10:00", 2),
    ],
)
def test_ways_to_write_a_start_and_an_end(text, start, hours):
    options = {"timezone": "America/New_York"} if "-05:00" in text else {}
    event = rn.read_outages(text.encode(), **options).events.iloc[0]
    assert event["duration_hours"] == hours
    assert "CST" in text or f"{event['start']:%Y-%m-%d %H:%M}" == f"2024-01-15 {start}"


def test_a_timestamp_is_not_the_start_beside_one_that_is():
    rows = [f"2024-02-01 00:00,2024-01-{day} 10:00,2024-01-{day} 12:00" for day in (14, 15)]
    log = rn.read_outages("\n".join(["Timestamp,Start Time,End Time", *rows]).encode())
    assert log.events["duration_hours"].tolist() == [2, 2]


def wall(times):
    return times.tz_localize(None)


STAMPS = {
    "beginning": lambda t, step: {"Datetime": wall(t)},
    "ending by the clock before it": lambda t, step: {"Datetime": wall(t) + step},
    "ending as an instant": lambda t, step: {"Interval ending": wall(t + step)},
    "offsets": lambda t, step: {"Datetime": t.astype(str)},
    "UTC": lambda t, step: {"Time (UTC)": wall(t.tz_convert("UTC"))},
    "epoch": lambda t, step: {"Timestamp": t.as_unit("s").asi8},
    "intervals": lambda t, step: {
        "MTU": wall(t).strftime("%d.%m.%Y %H:%M - ") + (wall(t) + step).strftime("%d.%m.%Y %H:%M")
    },
    "periods by the clock": lambda t, step: {
        "Date": t.date,
        "Period": (wall(t) - wall(t).normalize()) // step + 1,
    },
    "periods counted": lambda t, step: {
        "Year": t.year,
        "Month": t.month,
        "Day": t.day,
        "Period": (t - t.normalize()) // step + 1,
    },
}


@pytest.mark.parametrize("style", STAMPS)
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("America/New_York", "2024-03-09"),
        ("America/New_York", "2024-11-02"),
        ("Europe/Berlin", "2024-10-26"),
    ],
)
def test_a_load_across_a_clock_change_however_it_is_stamped(style, minutes, zone, day):
    step, first = pd.Timedelta(minutes=minutes), pd.Timestamp(day)
    times = pd.date_range(first, first + pd.Timedelta(days=3), freq=step, tz=zone, inclusive="left")
    load = pd.Series(range(len(times)), times)
    text = pd.DataFrame(STAMPS[style](times, step) | {"Load": load.to_numpy()}).to_csv(index=False)
    table = rn.read_table(text.encode(), "load", timezone=zone, day_first=True)
    assert table.set_index("time")["load_mw"].to_dict() == load.resample("h").mean().to_dict()


@pytest.mark.parametrize(
    ("text", "load", "named"),
    [
        ("Time,Load (kWh)\n2024-01-15 10:00,500\n2024-01-15 10:30,1500", [2], ""),
        (
            "Time,Load\n2024-01-15 10:30,9\n2024-01-15 11:00,1\n2024-01-15 11:30,3",
            [2],
            "part of an hour",
        ),
        ("Zone,Load\nA,1\nA,2\nB,3", [1, 2, 3], "'Zone'"),
        ("Hour,Load,Embedded wind\n1,5,2\n2,6,3", [5, 6], "'Embedded wind'"),
        ("Hour,Load forecast (MW),Actual load (MW) - NL\n1,9,5\n2,9,6", [5, 6], "forecast"),
    ],
)
def test_other_loads(text, load, named):
    assert rn.read_table(text.encode(), "load")["load_mw"].tolist() == load
    assert named in repr(
        rn.loss_of_load({"capacity_mw": [9], "forced_outage_rate": 0}, text.encode())
    )


def test_renewables_are_not_added_to_their_own_total():
    table = rn.read_table(b"Hour,Load,Renewables,Wind,Solar\n1,9,4,1,2", "load")
    assert table["renewable_mw"].tolist() == [4]


@pytest.mark.parametrize(
    ("text", "installed"),
    [
        ("Name,MW,FOR\nWindsor,10,0\nHill wind farm,20,0\nWind River hydro,40,0", 50),
        ("Name,Fuel,MW,FOR\nSolar Titan,Gas,10,0\nB,Solar PV,20,\nC,Battery,40,0", 10),
        ("Name,x7,MW,FOR\nA,Operating,10,0\nB,Retired,20,0\nC,Operating,40,0", 50),
        ("Name,Type,MW,FOR\nA,Wind,10,0.7\nB,Pumped storage,20,0", 30),
        ("Name,MW,Failures per year,MTTR\nA,10,4,50", 10),
    ],
)
def test_which_units_count(text, installed):
    assert rn.copt(text.encode())["available_mw"].max() == installed
