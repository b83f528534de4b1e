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
