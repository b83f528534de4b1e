"""Workbooks, JSON and DataFrames, as grids of cells."""

import datetime as dt
import io
import json
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import table as ods
from odf.opendocument import OpenDocumentSpreadsheet
from odf.text import P
from pytest import approx

import reliabnb as rn

RECORDS = [
    {"feeder": "A", "dateOff": 1_705_312_800, "dateOn": 1_705_320_000, "customers": {"out": 5}},
    {"feeder": "B", "dateOff": 1_705_312_800, "dateOn": None},
]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps({"made": "today", "result": {"outages": RECORDS}}),
        json.dumps({"features": [{"type": "Feature", "properties": record} for record in RECORDS]}),
        "\n".join(map(json.dumps, RECORDS)),
    ],
)
def test_json(text):
    log = rn.read_outages(text.encode())
    assert log.events[["asset", "duration_hours", "customers"]].to_numpy().tolist() == [["A", 2, 5]]
    assert log.events["start"][0] == pd.Timestamp("2024-01-15 10:00Z")
    assert log.notes[["row", "problem"]].to_numpy().tolist() == [[2, "open outage"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"a": 1}', "not valid JSON"),
        ('{"a": [1, 2]}', "no list of records"),
        ('[{"a": 1}, 7]', "item 2"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_json(text, message):
    with pytest.raises(rn.InputError, match=message):
        rn.read_outages(text.encode())


def test_an_xls_has_errors_percentages_and_merged_cells_too():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Units")
    for x, heading in enumerate(["Bus", "MW", "FOR (%)", "Count"]):
        sheet.write(0, x, heading)
    sheet.write_merge(1, 2, 0, 0, "North")
    for y in (1, 2):
        sheet.write(y, 1, 10)
        sheet.write(y, 2, 0.05, xlwt.easyxf(num_format_str="0.0%"))
    sheet.write(1, 3, 2)
    units = rn.read_table(saved(book), "units")
    assert units[["bus", "forced_outage_rate"]].to_numpy().tolist() == [["North", 0.05]] * 2
    sheet.row(2).set_cell_error(3, "#REF!")
    with pytest.raises(rn.InputError, match="row 3, column 'Count': '#REF!'"):
        rn.read_table(saved(book), "units")


def test_an_ods_has_percentages_and_merged_cells_too():
    def text(words, **more):
        cell = ods.TableCell(valuetype="string", **more)
        cell.addElement(P(text=words))
        return cell

    def figures():
        return [
            ods.TableCell(valuetype="float", value=10),
            ods.TableCell(valuetype="percentage", value=0.05),
        ]

    book, sheet = OpenDocumentSpreadsheet(), ods.Table(name="R&D")
    for cells in (
        [text("Bus"), text("MW"), text("FOR (%)")],
        [text("North", numberrowsspanned=2), *figures()],
        [ods.CoveredTableCell(), *figures()],
    ):
        sheet.addElement(row := ods.TableRow())
        for cell in cells:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    units = rn.read_table(saved(book), "units")
    assert units[["bus", "forced_outage_rate"]].to_numpy().tolist() == [["North", 0.05]] * 2


def test_a_formula_that_was_never_calculated_is_not_a_blank():
    book = openpyxl.Workbook()
    book.active.append(["MW", "FOR", "Count"])
    book.active.append([10, 0.1, "=2+2"])
    with pytest.raises(rn.InputError, match="UNCALCULATED"):
        rn.read_table(saved(book), "units")


def test_a_table_on_a_hidden_sheet_is_pointed_to():
    book = openpyxl.Workbook()
    book.active.append(["About"])
    hidden = book.create_sheet("Data")
    hidden.sheet_state = "hidden"
    hidden.append(["MW", "FOR"])
    hidden.append([10, 0.1])
    with pytest.raises(rn.InputError, match="only if sheet= names one: Data"):
        rn.read_table(saved(book), "units")
    assert len(rn.read_table(saved(book), "units", sheet="Data")) == 1


@pytest.mark.parametrize("from_1904", [False, True])
def test_lengths_of_over_a_day(from_1904):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = dt.datetime(1904, 1, 1)
    book.active.append(["Start", "Duration"])
    for day, hours in enumerate([2, 24, 26, 1000], start=1):
        book.active.append([dt.datetime(2024, 1, day, 10), hours / 24])
        book.active.cell(day + 1, 2).number_format = "h:mm"
    assert rn.read_outages(saved(book)).events["duration_hours"].tolist() == approx(
        [2, 24, 26, 1000]
    )


def test_a_dataframe_of_any_types():
    units = pd.DataFrame(
        {
            "capacity_mw": pd.array([10, 20], "Int64"),
            "forced_outage_rate": np.array([0.5, 0.25], np.float32),
            "repair_hours": pd.to_timedelta(["36h", "30min"]),
            "bus": pd.Categorical([(0, 1), (0, 2)]),
            "derated_mw_3": [5, None],
            "derated_probability_3": [0.25, None],
        },
        ["A", "B"],
    )
    before = units.copy()
    table = rn.read_table(units, "units")
    assert table[["name", "bus", "repair_hours"]].to_numpy().tolist() == [
        ["A", (0, 1), 36],
        ["B", (0, 2), 0.5],
    ]
    assert rn.loss_of_load(units, [26]).lolp == 1 - 0.25 * 0.75
    table.loc[0, "capacity_mw"] = 99
    pd.testing.assert_frame_equal(units, before)


def test_notes_survive_copying_and_pickling():
    log = rn.read_outages(b"Start,End\n2024-01-15 10:00,2024-01-15 12:00\n2024-01-16 10:00,")
    table = rn.basic_indices(log, by="asset")
    for copy in (table.copy()[["outages"]], pickle.loads(pickle.dumps(table))):
        note = copy.attrs["notes"][0]
        assert (note.problem, note.rows.tolist()) == ("open outage", [3])
    assert "open outage" in json.dumps(table.attrs)
