import json

import nbformat
import openpyxl
import pytest

import reliabnb as rn
from reliabnb.running import catalog, serving
from reliabnb.running.parameters import declared


def names(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


def test_list(command):
    listing = command("list")
    assert [line.split(":")[0] for line in listing.splitlines() if line[0] != " "] == list(
        catalog.lessons()
    )
    assert "one of bg, local, any, traced" in listing


def test_values_follow_their_declared_types(command, toy, tmp_path):
    command("run", toy, "-p", "x", "4", "-p", "label", '007 "{x}"\n\\', "-p", "flag", "false")
    saved = json.loads((tmp_path / "reports" / "toy.json").read_text())
    assert saved["parameters"] == {
        "x": 4,
        "label": '007 "{x}"\n\\',
        "flag": False,
        "file": "",
        "pause": 0,
    }
    assert saved["results"] == {"inverse": 0.25, "flag": 0, "size": 0}
    assert names(tmp_path / "reports") == ["toy.html", "toy.ipynb", "toy.json"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mondo"], "Choose from start, ajaokuta, mando"),
        (["mando", "-p", "yaer", "2023"], "no parameter 'yaer'. Choose from year"),
        (["mando", "-p", "year", "2024"], "one of 2022, 2023"),
        (["all", "-p", "mission_hours", "-1e3"], "at least 0"),
        (["ajaokuta", "-p", "mission_hours", "nan"], "a number"),
        (["outage-study", "-p", "columns", "start"], "JSON object"),
        (["outage-study", "-p", "log", "gone.csv"], "no such file"),
        (["start", "--timeout", "0"], "above zero"),
    ],
)
def test_bad_arguments_stop_before_anything_is_written(command, tmp_path, arguments, message):
    assert message in command("run", *arguments, status=2)
    assert names(tmp_path) == []


def test_a_failure_never_leaves_an_old_result_looking_new(command, toy, tmp_path):
    command("run", toy)
    told = command("run", toy, "-p", "x", "0", status=1)
    assert "ZeroDivisionError" in told
    assert len(told.splitlines()) <= 4
    assert "timed out" in command("run", toy, "-p", "pause", "600", "--timeout", "4", status=1)
    assert names(tmp_path / "reports") == [
        "toy.failed.ipynb",
        "toy.stale.html",
        "toy.stale.ipynb",
        "toy.stale.json",
    ]
    command("run", toy)
    assert names(tmp_path / "reports") == ["toy.html", "toy.ipynb", "toy.json"]


def test_nobodys_file_is_overwritten(command, toy, tmp_path):
    assert "itself" in command("run", toy, "--out", ".", status=2)
    command("run", toy)
    notebook = nbformat.read(path := tmp_path / "reports" / "toy.ipynb", 4)
    notebook.cells[-1].source += "\n# my note"
    nbformat.write(notebook, path)
    assert "was edited" in command("run", toy, status=2)
    assert "my note" in path.read_text()
    (mine := tmp_path / "start.json").write_text("mine")
    command("run", "start", "--out", ".", status=2)
    assert mine.read_text() == "mine"


def test_the_users_own_python3_kernel_is_not_used(command, toy, tmp_path, monkeypatch):
    (kernel := tmp_path / "kernels" / "python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        '{"argv": ["no-such-python"], "display_name": "x", "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assert "toy.html" in command("run", toy)


def test_a_changed_notebook_or_template_is_kept(tmp_path):
    assert serving.copy_course(tmp_path) == serving.write_templates(tmp_path) == []
    for kind in ("units", "load", "branches", "sources"):
        assert len(rn.read_table(tmp_path / f"{kind}.csv", kind))
    assert (
        len(
            rn.read_outages(
                tmp_path / "trips.csv", assets=tmp_path / "feeders.csv", strict=True
            ).events
        )
        == 12
    )
    (changed := tmp_path / "00_start.ipynb").write_text("my work")
    assert serving.copy_course(tmp_path) == [changed]
    assert changed.read_text() == "my work"


def test_awkward_names_stay_text_through_a_whole_study(command, tmp_path):
    feeders = ["<b>x</b>", "=1+1", "$a_{$"]
    rows = [f"{name},2024-01-1{i} 10:00,{3 - i},{name},5" for i, name in enumerate(feeders)]
    (tmp_path / "log.csv").write_text("\n".join(["Feeder,Began,Hours,Cause,<b>x</b>", *rows]))
    command(
        "run",
        "outage-study",
        "-p",
        "log",
        "log.csv",
        "-p",
        "customers_served",
        "10",
        "-p",
        "columns",
        '{"customers": "<b>x</b>"}',
        "--out",
        ".",
    )
    report = (tmp_path / "outage-study.html").read_text("utf-8")
    assert "<b>x</b>" not in report
    assert "&lt;b&gt;x&lt;/b&gt;" in report
    sheet = openpyxl.load_workbook(tmp_path / "outage-study.xlsx")["By asset"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (name, "s") for name in feeders
    ]
    assert json.loads((tmp_path / "outage-study.json").read_text())["results"]["saidi_hours"] == 3


@pytest.mark.parametrize(
    ("study", "files", "key", "value"),
    [
        ("outage-study", {"log": "Start,Minutes\n2024-04-05 10:00,432"}, "availability", 0.99),
        (
            "outage-study",
            {"log": "Month,A\nApril,2\nMay,-", "summary_hours": "Month,A\nApril,14.64\nMay,-"},
            "availability",
            0.99,
        ),
        (
            "network-study",
            {"branches": "From,To,Probability\nS,A,0.1\nB,C,0.1", "sources": "Bus\nS"},
            "unavailability: A",
            0.1,
        ),
        (
            "adequacy-study",
            {"units": "MW,FOR\n10,0.1", "load": "Load,Wind\n5,0\n5,6"},
            "lole_hours",
            0.1,
        ),
    ],
)
def test_the_studies_run_on_the_least_that_they_need(command, tmp_path, study, files, key, value):
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    command(
        "run",
        study,
        *(word for name in files for word in ("-p", name, f"{name}.csv")),
        "--out",
        ".",
    )
    assert json.loads((tmp_path / f"{study}.json").read_text())["results"][key] == pytest.approx(
        value
    )


def test_released_parameters_are_still_there():
    released = {
        "start": "outages outage_hours",
        "ajaokuta": "mission_hours",
        "mando": "year",
        "iraq": "top_event mission_hours",
        "dadin-kowa": "period peak_mw base_mw derated_mw",
        "outage-study": "log assets columns sheet day_first timezone decimal strict",
        "network-study": "branches sources loads columns",
        "adequacy-study": "units load criterion_hours columns",
    }
    for name, parameters in released.items():
        assert set(parameters.split()) <= set(declared(catalog.lessons()[name].read()))
