import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn


def read(text, kind, **options):
    return rn.read_table(text.encode(), kind, **options)


def test_units_in_other_units():
    table = read(
        "Plant list\nUNIT;Capacity (kW);FOR %;MTTR "
        "(days);Qty\n007;12.500,0;2,5;2;\nG2;20000;4 %;0,5;3\nTotal;32.500,0;;;\nSource: us",
        "units",
    )
    assert table.to_dict("list") == {
        "name": ["007", "G2"],
        "capacity_mw": [12.5, 20],
        "forced_outage_rate": [0.025, 0.04],
        "count": [1, 3],
        "repair_hours": [48, 12],
    }
    assert "'FOR %' as forced_outage_rate (%)" in table.attrs["notes"][0]


@given(
    st.floats(0, 1e9).map(lambda x: round(x, 2)),
    st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]),
)
def test_thousands_separators(value, marks):
    text = f"{value:,.2f}".translate(str.maketrans(",.", marks))
    assert read(f"Capacity\tFOR\n{text}\t0", "units")["capacity_mw"][0] == value


def test_engines_take_files_and_usual_headings(tmp_path):
    (units := tmp_path / "units.csv").write_text("Size (MW),MTTF (h),MTTR (h)\n20,90,10\n")
    (load := tmp_path / "load.csv").write_text("10\n30\n")
    assert rn.loss_of_load(units, load).lole_hours == approx(1.1)
    mixed = pd.DataFrame({"capacity_mw": [20], "forced_outage_rate": [0.1], "Number of units": [2]})
    assert len(rn.copt(mixed)) == 3


def test_a_load_is_put_in_order_and_averaged_to_hours():
    times = pd.date_range("2024-01-20", periods=4, freq="30min")
    table = pd.DataFrame({"Timestamp": times, "Demand (kW)": [1000, 3000, 5000, 5000]})
    assert rn.read_table(table[::-1], "load")["load_mw"].tolist() == [2, 5]
    assert read("Date,Hour,Load\n2024-01-20,23,5\n2024-01-20,24,6\n2024-01-21,1,7", "load")[
        "load_mw"
    ].tolist() == [5, 6, 7]
    assert read("Hour,Load\n1,5\n2,6", "load")["load_mw"].tolist() == [5, 6]
    assert read("Load\n1,5\n2,25", "load")["load_mw"].tolist() == [1.5, 2.25]


def test_a_load_across_a_clock_change():
    text = "Time,MW\n" + "\n".join(f"2024-10-27 0{h}:00,{i}" for i, h in enumerate([0, 1, 1, 2, 3]))
    with pytest.raises(rn.InputError, match="timezone="):
        read(text, "load")
    assert read(text, "load", timezone="Europe/London")["load_mw"].tolist() == [0, 1, 2, 3, 4]


def test_bus_names_match_across_case_and_spaces():
    grid = rn.Network.from_table(
        b"From,To,Failure rate (per hour),MTTR\nBus 1,Bus 2,0.001,10\nbus2,BUS 3,0.001,10",
        b"Bus\nbus 1",
    )
    assert grid.load_points(["bus 3"])["unavailability"]["BUS 3"] == approx(1 - 1.01**-2)


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("Capacity,FOR\n10,5", "units", r"row 2, column 'FOR': '5' is above 1.*%"),
        (
            "Capacity,FOR\n10,0.1\nten,0.1",
            "units",
            "row 3, column 'Capacity': 'ten' is not a number",
        ),
        ("Capacity,FOR\n10,\n10,0.1", "units", "row 2.*missing"),
        ("Capacity,FOR\n10,5,0.1", "units", "more cells"),
        ("Capacity,FOR\n-10,0.1", "units", "negative"),
        ("Feeder,Customers\nA,1\n a,2", "assets", "twice"),
        (
            "Time,Load\n2024-01-20 00:00,1\n2024-01-20 01:00,1\n2024-01-20 02:00,1\n2024-01-20 05:00,1",
            "load",
            "row 5.*3 hours",
        ),
        ("Date,Load\n2024-01-20,1\n2024-01-21,1", "load", "24 hours apart"),
        ("Hour,Load\n1,5\n2,5\n4,5", "load", "row 4"),
        ("a\n1", "generators", "'units'"),
        ("From,To,Failure rate,Repair time\n,,f/km/yr,h\nA,B,0.02,10", "branches", "f/km/yr"),
        ("Feeder,Load\n,(A)\nF1,120", "assets", "cannot be read as load_mw"),
        ("From,To,Failure rate,MTTR\nA,B,1,10\nB,C,1,", "branches", "row 3, column 'MTTR'"),
        ("Month,Load\nJan,5", "load", "every hour"),
        ("Load,Solar\n5,", "load", "row 2.*write 0"),
    ],
)
def test_bad_tables_name_their_cause(text, kind, message):
    with pytest.raises(rn.InputError, match=message):
        read(text, kind)


def test_a_workbook_keeps_text_as_text_and_overwrites_nothing(tmp_path):
    names = ["=1+1", "<b>x</b>", "$a_{$", "{=A1}", "<r>x</r>", "007"]
    table = pd.DataFrame({"=A1": [float("inf"), None, 1, 2, 3, 4]}, pd.Index(names, name="asset"))
    rn.export_tables({"a/b": table, "A:B": table}, path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(saved := path.read_bytes()))
    assert book.sheetnames == ["a b", "A B 2"]
    assert [cell.value for cell in book.active["A"]][1:] == names
    assert "f" not in {cell.data_type for row in book.active for cell in row}
    with pytest.raises(rn.InputError, match="exists"):
        rn.export_tables({"x": table}, path)
    assert path.read_bytes() == saved


@pytest.mark.parametrize(
    ("value", "form"), [(0.05, "0%"), (0.05, "0.0%"), (5, "General"), (5, '0"%"')]
)
def test_a_cell_formatted_as_a_percentage(tmp_path, value, form):
    book = openpyxl.Workbook()
    book.active.append(["Capacity (MW)", "FOR (%)"])
    book.active.append([100, value])
    book.active["B2"].number_format = form
    book.save(tmp_path / "units.xlsx")
    assert rn.read_table(tmp_path / "units.xlsx", "units")["forced_outage_rate"][0] == approx(0.05)


@pytest.mark.parametrize(
    ("text", "kind", "column", "values"),
    [
        (
            "Unit,MW,FOR\nA,1,0\nB,2,0\nTotal Hydro,3,0\nTotal Gas,7,0\nSystem total,10,0",
            "units",
            "capacity_mw",
            [1, 2, 7],
        ),
        (
            "Feeder,Customers\nF1,100\nF2,200\nTotal customers,300",
            "assets",
            "customers",
            [100, 200],
        ),
        ("MW,Availability (%)\n100,95", "units", "forced_outage_rate", [0.05]),
        ("Bus,FOR\nA,0.05", "sources", "failure_probability", [0.05]),
        ("From,To,Reliability\nA,B,0.99", "branches", "failure_probability", [0.01]),
        (
            "From,To,Length (km),Failure rate (f/km.yr),MTTR\nA,B,50,0.02,1",
            "branches",
            "failures_per_year",
            [1],
        ),
        ("Time,Load\n23:00,1\n23:30,3\n00:00,5\n00:30,7", "load", "load_mw", [2, 6]),
        (
            "Date,Time,Load\n15/01/2024,00:00-01:00,1\n15/01/2024,01:00-02:00,2",
            "load",
            "load_mw",
            [1, 2],
        ),
        ("Hour,Load,Wind MW,Solar MW\n1,5,1,2\nMax,5,1,2", "load", "renewable_mw", [3]),
    ],
)
def test_other_usual_tables(text, kind, column, values):
    assert read(text, kind)[column].tolist() == approx(values)
