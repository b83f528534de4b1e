"""An error's advice, followed to the letter, leads to the right answer."""

import ast
import re

import pandas as pd
import pytest
from pytest import approx

import reliabnb as rn


def advised(message, choice):
    """The keywords of the message's nth suggestion, read from its text as a person would."""
    advice = re.split(r"\b[Ss]et (?=\w+=)", message)[-1]
    options = re.findall(r"(\w+)=(True|False|'[^']*'|\{.*?\})(?=$|[ ,.])", advice)
    name, value = options[choice]
    return {name: ast.literal_eval(value)}


def follow(read, choices):
    """Each choice answers one error, and after the last there must be none."""
    options = {}
    for choice in choices:
        with pytest.raises(rn.InputError) as caught:
            read(**options)
        options |= advised(str(caught.value), choice)
    return read(**options)


def hourly(stamps, heading="Time"):
    return f"{heading},Load (MW)\n" + "".join(
        f"{stamp},{i + 1}\n" for i, stamp in enumerate(stamps)
    )


@pytest.mark.parametrize(
    ("text", "choices", "hours"),
    [
        ("Start,End\n01/02/2024 10:00,02/02/2024 10:00", [0], 24),
        ("Start,End\n01/02/2024 10:00,02/02/2024 10:00", [1], 31 * 24),
        ("Start;Duration (h)\n2024-01-15 10:00;1,250", [1], 1.25),
        ("Start,Duration\n2024-01-15 10:00,90", [1], 1.5),
        ("Start,Duration\n01/02/2024 10:00,90", [0, 0], 90),
        ("F1,2024-01-15 10:00,2024-01-15 12:00", [0], 2),
        ("F1;15/01/2024;10:00;13:00", [0], 3),
        ("Start,End,End\n2024-01-15 10:00,2024-01-15 11:00,2024-01-15 12:00", [1], 2),
        ("Start,Restored,Closed\n2024-01-15 10:00,2024-01-15 11:00,2024-01-15 12:00", [0], 1),
    ],
)
def test_a_log(text, choices, hours):
    log = follow(lambda **options: rn.read_outages(text.encode(), **options), choices)
    assert log.events["duration_hours"].tolist() == approx([hours])


@pytest.mark.parametrize(
    ("text", "choices", "load"),
    [
        ("Hour,North,South\n1,10,20\n2,11,21", [0], [30, 32]),
        ("Hour,North,South\n1,10,20\n2,11,21", [2], [20, 21]),
        ("Hour,North,South,System\n1,10,20,30\n2,11,21,32", [0], [30, 32]),
        ("Hour,Zone,Load\n1,A,1\n1,B,5\n2,A,2\n2,B,6", [1], [5, 6]),
        ("2024-01-15 10:00,5\n2024-01-15 11:00,6", [0], [5, 6]),
        ("Time,Load\nearly,5\nlate,6", [0], [5, 6]),
        (hourly(f"2024-03-31 0{h}:00" for h in (0, 1, 3, 4)), [0], [1, 2, 3, 4]),
        (hourly(f"2024-11-03 0{h}:00" for h in (0, 1, 1, 2)), [0], [1, 2, 3, 4]),
        (hourly(f"11/03/2024 0{h}:00" for h in (0, 1, 1, 2)), [1, 0], [1, 2, 3, 4]),
        ("Time,Load\n2024-03-31 01:00,1\n2024-03-31 02:00,\n2024-03-31 03:00,2", [0], [1, 2]),
    ],
)
def test_a_load(text, choices, load):
    table = follow(lambda **options: rn.read_table(text.encode(), "load", **options), choices)
    assert table["load_mw"].tolist() == load


def test_percentages():
    units = follow(
        lambda **options: rn.read_table(b"MW,FOR\n10,5\n20,0.5", "units", **options), [0]
    )
    assert units["forced_outage_rate"].tolist() == [0.05, 0.005]


def test_a_missing_column_is_offered_only_columns_that_could_be_it():
    text = b"Start,Voltage,Seen,Gone\n2024-01-15 10:00,11,2024-01-15 10:05,2024-01-15 12:00"
    with pytest.raises(rn.InputError, match=r"could be end: 'Seen', 'Gone'\..*columns=\{'end': "):
        rn.read_outages(text)
    log = rn.read_outages(text, columns={"end": "Gone"})
    assert log.events["duration_hours"].tolist() == [2]


def test_a_time_zone_is_not_advised_for_a_plain_gap():
    with pytest.raises(rn.InputError, match=r"fill the gap\.$"):
        rn.read_table(hourly(f"2024-01-15 0{h}:00" for h in (0, 1, 2, 4)).encode(), "load")


@pytest.mark.parametrize("heading", ["Customer min", "Duration (MWh)"])
def test_a_column_cannot_be_named_as_what_it_is_not(heading):
    table = pd.DataFrame({"Start": ["2024-01-15 10:00"], heading: 600, "Customers": 10})
    with pytest.raises(rn.InputError, match="cannot be duration"):
        rn.read_outages(table, columns={"duration": heading})


def test_the_advice_in_a_note():
    text = (
        b"Zone,Start,Hours,Why\nA,2024-01-15 10:00,2,Planned works on the ring main\n"
        b"B,2024-01-15 10:00,4,Cable fault by the old mill"
    )
    notes = {note.problem: note for note in rn.basic_indices(rn.read_outages(text)).notes}
    assert "'Zone'" in notes["no asset column"]
    columns = advised(notes["perhaps planned"].partition(";")[0], 0)["columns"] | {"asset": "Zone"}
    forced = rn.basic_indices(
        rn.read_outages(text, columns=columns), by="asset", include_planned=False
    )
    assert forced["outage_hours"].to_dict() == {"A": 0, "B": 4}
