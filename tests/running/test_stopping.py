"""Runs that are interrupted, that exit early, or that meet another run."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pandas as pd
import psutil
import pytest
from distributed import LocalCluster
from nbformat.v4 import new_code_cell, new_notebook

from reliabnb import cli
from reliabnb.running.execution import execute

GENEROUS_SECONDS = 15  # a stop takes under 2 s; a held notebook would take 90


@pytest.fixture
def held(tmp_path, monkeypatch):
    """A notebook that, unless n is 0 or the file `go` exists, names its kernel and waits."""
    work = """import os, pathlib, signal, time
if n and not os.path.exists("go"):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pathlib.Path(f"kernel-{os.getpid()}").touch()
    time.sleep(90)"""
    cells = [new_code_cell("n: int = 1", metadata={"tags": ["parameters"]}), new_code_cell(work)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "held.ipynb")
    monkeypatch.chdir(tmp_path)
    return "held.ipynb"


def wait_for(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def kernels(folder):
    started = [int(path.name.removeprefix("kernel-")) for path in folder.glob("kernel-*")]
    return [pid for pid in started if psutil.pid_exists(pid)]


@contextmanager
def under_way(folder, *words):
    with subprocess.Popen(
        [sys.executable, "-m", "reliabnb", *words],
        cwd=folder,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a `&` job ignores it
    ) as process:
        try:
            wait_for(lambda: kernels(folder), 90)
            yield process
        finally:
            process.kill()


def interrupt(process, send):
    send(process.pid, signal.SIGINT)
    told = process.communicate(timeout=GENEROUS_SECONDS)[1]
    assert process.returncode == 130
    assert "Traceback" not in told
    return told


def test_ctrl_c_stops_a_sweep_which_then_resumes(held, tmp_path):
    words = ["sweep", held, "-g", "n", "0", "1", "2", "-j", "1"]
    with under_way(tmp_path, *words) as process:
        assert "1 of 3 runs are kept" in interrupt(process, os.kill)
    assert kernels(tmp_path) == []
    assert len(list(tmp_path.glob("kernel-*"))) == 1
    assert not list(tmp_path.rglob("*.failed.ipynb"))
    (tmp_path / "go").touch()
    assert cli.main(words[:-2]) == 0
    table = pd.read_csv(tmp_path / "sweeps" / "summary.csv")
    assert table["status"].tolist() == ["reused", "done", "done"]


def test_a_second_run_is_refused_until_ctrl_c_stops_the_first(held, tmp_path, capsys):
    with under_way(tmp_path, "run", held) as process:
        assert cli.main(["run", held, "-p", "n", "0"]) == 2
        assert "Another command is writing" in capsys.readouterr().err
        interrupt(process, os.killpg)
    assert kernels(tmp_path) == []
    assert cli.main(["run", held, "-p", "n", "0"]) == 0


def test_ctrl_c_stops_the_work_on_a_cluster(held, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        words = ["sweep", held, "-g", "n", "1", "2", "--scheduler", cluster.scheduler_address]
        with under_way(tmp_path, *words) as process:
            interrupt(process, os.kill)
        wait_for(lambda: not kernels(tmp_path) and not cluster.scheduler.tasks, GENEROUS_SECONDS)
    assert len(list(tmp_path.glob("kernel-*"))) == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import sys; sys.exit()", "code cell 2 called exit"),
        ("%%capture\nraise SystemExit(0)", "code cell 2 called exit"),
        ("exit()", "code cell 2 called exit"),
        ("import os; os._exit(0)", "died in code cell 2"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt"),
    ],
)
def test_a_notebook_that_stops_itself_has_failed(source, message):
    notebook = new_notebook(cells=[new_code_cell("1"), new_code_cell(source)])
    assert message in execute(notebook, {}, 60)[1]


@pytest.mark.parametrize("words", [["list"], ["--help"]])
def test_a_closed_pipe_is_no_error(tmp_path, monkeypatch, words):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with subprocess.Popen(
        [sys.executable, "-m", "reliabnb", *words],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
