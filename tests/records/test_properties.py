"""What holds for any table: one answer in every form, every row accounted for, no silent corruption."""

import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn

DAY_ONE = pd.Timestamp("2024-01-01")
PERIOD = {"period_start": "2024-01-01", "period_end": "2024-02-29"}
ASSETS = {"asset": ["North", "007", "São João"], "customers": 5000, "capacity_mw": 50}
UNIT = {"capacity_mw": [60, 60], "forced_outage_rate": 0.1}
FEWER = settings(max_examples=settings().max_examples // 3)

LOGS = st.lists(
    st.tuples(
        st.sampled_from(ASSETS["asset"]),
        st.integers(-3000, 90_000),
        st.integers(0, 5000),
        st.sampled_from(["Forced", "Planned", "RS", "D1", "Partial", "MB", "NC"]),
        st.sampled_from(["Closed", "Closed", "Closed", "Cancelled"]),
        st.sampled_from([None, 1, 40, 5000]),
        st.sampled_from([None, 0.25, 1.234, 50]),
    ),
    min_size=1,
    max_size=8,
).map(
    lambda rows: pd.DataFrame(
        [
            (
                name,
                DAY_ONE + pd.Timedelta(minutes=at),
                DAY_ONE + pd.Timedelta(minutes=at + length),
                *rest,
            )
            for name, at, length, *rest in rows
        ],
        columns=["Feeder", "Start", "End", "Type", "Status", "Customers", "Load (MW)"],
    )
)
UNITS = st.lists(
    st.tuples(
        st.sampled_from(["Gas", "Hydro", "Wind"]),
        st.sampled_from([5, 12.5, 1.234, 1200]),
        st.sampled_from([0, 2, 7.5]),
        st.integers(1, 3),
        st.booleans(),
    ),
    min_size=1,
    max_size=5,
).map(
    lambda rows: pd.DataFrame(
        rows, columns=["Fuel", "Capacity (MW)", "FOR (%)", "Count", "In service"]
    )
)


@st.composite
def loads(draw):
    each = draw(st.sampled_from([1, 2, 4]))
    values = draw(st.lists(st.integers(0, 130_000), min_size=2, max_size=8))
    start = DAY_ONE + pd.Timedelta(hours=draw(st.integers(0, 9000)))
    times = pd.date_range(start, periods=each * len(values), freq=f"{60 // each}min")
    table = pd.DataFrame({"Time": times, "Demand (kW)": values * each})
    return table.iloc[draw(st.permutations(range(len(table))))]


def forms(table):
    book = io.BytesIO()
    table.to_excel(book, index=False, engine="xlsxwriter")
    return [
        table,
        table.to_csv(index=False).encode(),
        book.getvalue(),
        table.to_json(orient="records", date_format="iso").encode(),
        {"name": "upload.csv", "content": table.to_csv(index=False, sep="\t").encode("utf-16")},
    ]


def results_of(log):
    """Every index that the log supports."""
    calls = {
        "basic": lambda: rn.basic_indices(log),
        "forced": lambda: rn.basic_indices(log, include_planned=False),
        "by month": lambda: rn.basic_indices(log, by="month"),
        "customer": lambda: rn.customer_indices(log),
        "calm": lambda: rn.customer_indices(log, include_major_events=False, major_event_minutes=9),
        "by asset": lambda: rn.customer_indices(log, by="asset", include_planned=False),
        "daily": lambda: rn.daily_saidi_minutes(log),
        "energy": lambda: rn.energy_indices(log),
        "unit": lambda: rn.unit_indices(log),
        "rate": lambda: rn.constant_rate_test(log),
        "chain": lambda: rn.chain_from_log(log, "North").transitions(),
    }
    for name, call in calls.items():
        try:
            yield name, call()
        except rn.MissingDataError:
            continue


def figures(result):
    table = result if isinstance(result, pd.DataFrame | pd.Series) else result.to_series()
    return pd.DataFrame(table).select_dtypes("number").to_numpy(float).ravel().tolist()


def notes_of(result):
    notes = result.attrs["notes"] if hasattr(result, "attrs") else result.notes
    return [note for note in notes if isinstance(note, rn.Note)]


@FEWER
@given(LOGS)
def test_a_log_gives_one_answer_in_every_form(table):
    first, *others = (
        dict(results_of(rn.read_outages(form, assets=ASSETS, **PERIOD))) for form in forms(table)
    )
    for other in others:
        assert other.keys() == first.keys()
        for name in first:
            assert figures(other[name]) == approx(figures(first[name]), nan_ok=True), name


@FEWER
@given(UNITS, loads())
def test_units_and_load_give_one_answer_in_every_form(units, load):
    firm = units[units["In service"] & (units["Fuel"] != "Wind")]
    plain = {
        "capacity_mw": [0, *firm["Capacity (MW)"]],
        "forced_outage_rate": [0, *firm["FOR (%)"] / 100],
        "count": [1, *firm["Count"]],
    }
    hourly = load.set_index("Time")["Demand (kW)"].resample("h").mean() / 1000
    expected = rn.loss_of_load(plain, hourly.to_numpy())
    for pair in zip(forms(units), forms(load), strict=True):
        risk = rn.loss_of_load(*pair)
        assert (risk.lole_hours, risk.eens_mwh) == approx((expected.lole_hours, expected.eens_mwh))


@given(
    LOGS,
    st.sampled_from(
        [
            None,
            {"Type": ["Forced", "Planned", "D1", "Partial", "RS", "MB", "NC"]},
            {"Feeder": "North"},
        ]
    ),
)
def test_every_row_is_used_or_noted_once_in_every_index(table, where):
    table.loc[0, "Feeder"] = "North"
    table.loc[len(table) - 1, "End"] = pd.NaT if len(table) % 3 == 0 else table["End"].iloc[-1]
    log = rn.read_outages(table.to_csv(index=False).encode(), assets=ASSETS, where=where, **PERIOD)
    assert len(log.events) + log.rows_left_out == len(table)
    for name, result in results_of(log):
        rows = [row for n in notes_of(result) if n.action in ("used", "left out") for row in n.rows]
        assert sorted(rows) == list(range(2, len(table) + 2)), name
    people = rn.customer_indices(log)
    (used,) = (note.rows for note in notes_of(people) if note.action == "used")
    kept = table.iloc[used - 2]
    sustained = kept["End"] - kept["Start"] > pd.Timedelta(minutes=5)
    assert (
        people.customer_interruptions
        == kept["Customers"][sustained].astype(float).fillna(5000).sum()
    )


GOOD = {
    "log": """Feeder,Start,End,Type,Status,Customers,Load (MW)
North,2024-01-15 10:00,2024-01-15 12:30,Forced,Closed,4000,2.5
007,2024-01-20 23:10,2024-01-22 01:40,Planned,Closed,3500,0.75
North,2024-02-03 08:00,2024-02-03 09:00,Forced,Cancelled,4500,1
North,2024-02-14 08:00,2024-02-14 18:00,Forced,Closed,5000,3""",
    "logbook": """Feeder,Date,Time Off,Date On,Time On,Planned,Customers
North,15/01/2024,10:00,16/01/2024,12:30,no,4000
007,20/01/2024,23:10,22/01/2024,01:40,yes,3500
North,14/02/2024,08:00,15/02/2024,18:00,no,5000""",
    "lengths": """Unit,Start,Hours,Minutes,Event Type,Available Capacity (MW)
North,2024-01-15 10:00,2,30,U1,0
007,2024-01-20 23:10,30,15,D1,20
North,2024-02-14 08:00,7,45,PO,0""",
    "units": """Unit,Fuel,Capacity (MW),FOR (%),Count,Status
A,Gas,40,5,2,Operating
B,Wind,30,2,1,Operating
C,Coal,20,8,3,Retired
D,Hydro,25,3,2,Operating""",
    "load": """Time,Load (MW),Wind (MW)
2024-01-15 22:00,70,5
2024-01-15 23:00,90,35
2024-01-16 00:00,65,10
2024-01-16 01:00,61,2""",
    "periods": """Year,Month,Day,Period,Load (MW)
2024,1,15,23,70
2024,1,15,24,90
2024,1,16,1,65
2024,1,16,2,61""",
    "branches": """From,To,Failures per year,Repair time (h),One way
Grid,Mill,0.5,8,no
Farm,Mill,0.7,9,yes
Grid,Farm,0.2,5,no""",
}
# No cell here is a valid number, time, type or flag. Any text but a formula's error is a valid name.
CORRUPT = [
    *("", "#REF!", "#N/A", "#DIV/0!", "######", "?", "n/a", "abc", "Total", "1O0", "12..5", "1 2"),
    *("-7", "inf", "nan", "1e999", "5 kg", "2024-02-30 10:00", "2024-13-01", "25:61", "31/02/2024"),
    *("2203-02-14 10:00", "2024-01-15 10:7x", "Jan", "1/2", "=A1", "99999999999999999999:00x"),
]
NAMES = {"Feeder", "Unit", "Fuel", "From", "To"}


def answer(kind, text):
    data = text.encode()
    if kind == "units":
        results = [rn.loss_of_load(data, 70)]
    elif kind in ("load", "periods"):
        results = [rn.loss_of_load(UNIT, data)]
    elif kind == "branches":
        results = [rn.Network.from_table(data, ["Grid"]).load_points()]
    else:
        log = rn.read_outages(data, assets=ASSETS, **PERIOD)
        results = [
            rn.basic_indices(log, by="asset"),
            rn.unit_indices(log),
            rn.customer_indices(log),
        ]
        results += [rn.energy_indices(log)] if "Load" in text else []
    return [
        (figures(result), {n for n in notes_of(result) if n.action != "used"}) for result in results
    ]


def check_corruption(kind, row, column, cell):
    rows = [line.split(",") for line in GOOD[kind].splitlines()]
    if rows[0][column] in NAMES and cell and not cell.startswith("#"):
        return
    rows[row][column] = cell
    try:
        after = answer(kind, "\n".join(map(",".join, rows)))
    except rn.InputError as error:
        assert f"row {row + 1}" in str(error)
        return
    for (old, old_notes), (new, new_notes) in zip(answer(kind, GOOD[kind]), after, strict=True):
        named = any(row + 1 in note.rows for note in new_notes - old_notes)
        assert named or new == approx(old, nan_ok=True), (kind, row, rows[0][column], cell)


@pytest.mark.parametrize("kind", GOOD)
@given(data=st.data())
def test_a_corrupt_cell_changes_nothing_or_is_named(kind, data):
    lines = GOOD[kind].splitlines()
    row = data.draw(st.integers(1, len(lines) - 1))
    column = data.draw(st.integers(0, lines[0].count(",")))
    check_corruption(kind, row, column, data.draw(st.sampled_from(CORRUPT)))
