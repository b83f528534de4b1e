"""`reliabnb inspect`, and the studies on real files."""

import json
import shlex
from pathlib import Path

import pytest
from pytest import approx

import reliabnb as rn
from reliabnb.cli import main

INPUTS = Path(__file__).parents[1] / "records" / "inputs"


def inspect(capsys, *words, status=0):
    assert main(["inspect", *map(str, words)]) == status
    out, err = capsys.readouterr()
    return out + err


def commands(text):
    return [
        shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  reliabnb run")
    ]


def results(folder, name):
    return json.loads((folder / "reports" / f"{name}.json").read_text())["results"]


@pytest.mark.parametrize("path", sorted(INPUTS.glob("*.[cx]*")), ids=lambda path: path.name)
def test_the_kind_is_guessed(capsys, path):
    other = {"units_renewables": "units", "formula_error": "units", "bus_full_stop": "branches"}
    kind = other.get(path.stem, "load" if path.stem.startswith("load_") else "outage log")
    main(["inspect", str(path)])
    assert f"is taken as: {kind}." in capsys.readouterr().out


@pytest.mark.parametrize("name", rn.cases.samples.NAMES)
def test_each_sample_leads_to_its_parameter(capsys, name):
    (words,) = commands(inspect(capsys, rn.cases.samples.path(name)))
    assert words[3] == {"trips": "log", "feeders": "assets"}.get(name, name)


def test_every_doubt_is_shown_and_no_control_character(capsys, tmp_path):
    (path := tmp_path / "a b.csv").write_text(
        "Feeder,Start,End\n\x1b[2J,2024-01-15 10:00,11:00\nB,2024-01-16 10:00,"
    )
    text = inspect(capsys, path)
    assert "row 3, left out (open outage)" in text
    assert "\x1b" not in text
    assert commands(text) == [["run", "outage-study", "-p", "log", str(path)]]
    assert "no parameter 'dayfirst'" in inspect(capsys, path, "-p", "dayfirst", "true", status=2)
    assert "'units'" in inspect(capsys, path, "--kind", "plants", status=2)


def test_the_command_for_a_log_runs(capsys, command, tmp_path):
    (words,) = commands(inspect(capsys, INPUTS / "no_header.csv", status=2))
    command(*words, "-p", "planned", "true")
    assert results(tmp_path, "outage-study")["outage_hours"] == 5


def test_the_command_for_a_load_runs(capsys, command, tmp_path):
    east, west = commands(inspect(capsys, INPUTS / "load_zones.csv", status=2))
    assert "EAST" in east[-1]
    units = INPUTS / "units_renewables.csv"
    assert "write load_ before" in command(
        "run",
        "adequacy-study",
        "-p",
        "units",
        units,
        "-p",
        "load",
        INPUTS / "load_zones.csv",
        status=1,
    )
    command(*(units if word == "YOUR_UNITS_FILE" else word for word in west))
    found = results(tmp_path, "adequacy-study")
    assert (found["installed_mw"], found["eens_mwh"]) == (100, approx(24 * 110))
    assert "is not firm" in (tmp_path / "reports" / "adequacy-study.html").read_text("utf-8")


def test_a_real_log_needs_no_options(third_party, command, tmp_path):
    log = third_party("logs", "aneel_2024_01_acre.csv")
    command("run", "outage-study", "-p", "log", log, "-p", "customers_served", 333_304)
    found = results(tmp_path, "outage-study")
    assert (found["saifi"], 60 * found["saidi_hours"]) == approx((0.647751, 113.7199), rel=1e-6)
    assert found["availability"] is None
    assert "The worst asset is “EPI 01C1”" in (
        tmp_path / "reports" / "outage-study.html"
    ).read_text("utf-8")


def test_the_rts_gmlc_files_as_they_are(third_party):
    folder = third_party("systems", "gmlc")
    thermal = {"Unit Type": ["CT", "CC", "STEAM", "NUCLEAR"]}
    units = rn.read_table(folder / "gen.csv", "units", where=thermal)
    load = rn.read_table(
        folder / "DAY_AHEAD_regional_Load.csv", "load", columns={"load_mw": [1, 2, 3]}
    )
    every_bus = (folder / "renewables_by_bus.csv").read_text().splitlines()[0].split(",")
    output = rn.read_table(folder / "renewables_by_bus.csv", "load", columns={"load_mw": every_bus})
    risk = rn.loss_of_load(
        units, load.eval("load_mw = load_mw * 1.2"), renewable_mw=output["load_mw"]
    )
    assert (risk.years, risk.lole_hours, risk.eens_mwh) == approx((1, 9.49128, 2034.46), rel=2e-6)
    assert rn.copt(folder / "gen.csv")["available_mw"].max() == 8076 + 1000  # and the hydro
