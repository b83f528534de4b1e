"""A write that fails, or a program killed at any step, leaves a folder that the next run accepts."""

import hashlib
import itertools
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pandas as pd
import pytest

import reliabnb as rn
from reliabnb import cli
from reliabnb.running import catalog, runs, serving
from reliabnb.running.ownership import Owned
from reliabnb.teaching.assignments import assign
from reliabnb.teaching.roster import Student

resource = pytest.importorskip("resource")


@contextmanager
def files_limited_to(size):
    """As `ulimit -f` does."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    """Everything but the ledger and its lock."""
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and not path.name.endswith((".reliabnb", ".reliabnb.lock"))
    }


def results_of(word):
    notebook = json.dumps({"cells": [{"source": word}]}).encode()
    return {".ipynb": notebook, ".html": word.encode() * 1000, ".json": word.encode()}


@pytest.fixture
def run(toy, tmp_path, monkeypatch):
    """`run`, with files made of a word in place of a kernel's."""

    def write(word, folder):
        monkeypatch.setattr(runs, "perform", lambda *_, **__: runs.Run(None, results_of(word)))
        runs.run(catalog.Lesson("toy", tmp_path / toy), {}, folder, 60)

    return write


def named(word, tag=""):
    return {f"toy{tag}{suffix}": data for suffix, data in results_of(word).items()}


def test_a_run_that_cannot_be_written_does_not_lock_its_folder(run, tmp_path):
    run("old", out := tmp_path / "out")
    with files_limited_to(2000), pytest.raises(OSError, match=r"toy\.html"):
        run("new", out)
    assert contents(out) == named("old", ".stale")
    run("new", out)
    assert contents(out) == named("new")


def test_a_kill_at_any_step_of_a_run(run, tmp_path, monkeypatch):
    """The folder is copied before each change to it: that is what a kill would leave there."""
    run("old", out := tmp_path / "out")
    left, numbers = [], itertools.count()

    def copying_first(change):
        def changed(*arguments, **options):
            left.append(shutil.copytree(out, tmp_path / f"killed-{next(numbers)}"))
            return change(*arguments, **options)

        return changed

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink", "fsync"):
            patch.setattr(os, name, copying_first(getattr(os, name)))
        run("new", out)
    assert any(".partial" in name for folder in left for name in contents(folder))
    for folder in left:
        current = {k: v for k, v in contents(folder).items() if k in named("new")}
        assert current.items() <= named("old").items() or current.items() <= named("new").items()
        assert "toy.json" not in current or len(current) == 3
        with files_limited_to(2000), pytest.raises(OSError, match=r"toy\.html"):
            run("big", folder)
        assert contents(folder) in (named("old", ".stale"), named("new", ".stale"))
        run("next", folder)
        assert contents(folder) == named("next")


def test_a_ledger_of_the_first_release_is_accepted(run, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "toy.json").write_bytes(b"old")
    files = {"toy.json": hashlib.sha256(b"old").hexdigest()}
    (out / ".toy.reliabnb").write_text(json.dumps({"format": 1, "inputs": "", "files": files}))
    run("new", out)
    assert contents(out) == named("new")
    assert json.loads((out / ".toy.reliabnb").read_text())["format"] == 1


def test_a_second_sweep_into_one_folder_is_refused(toy, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with Owned(tmp_path / "sweeps", "sweep").locked():
        assert cli.main(["sweep", toy, "-g", "x", "1"]) == 2
    assert "Another command is writing" in capsys.readouterr().err


def test_an_assignment_that_cannot_be_rewritten_stays_as_it_was(tmp_path):
    lesson, students = catalog.find_one("start"), [Student("a", "Ada"), Student("b", "Bo")]
    assign(lesson, students[:1], None, tmp_path)
    before = contents(tmp_path)
    with files_limited_to(4000), pytest.raises(OSError, match="too large"):
        assign(lesson, students, None, tmp_path)
    assert contents(tmp_path) == before
    assign(lesson, students, None, tmp_path)
    assert contents(tmp_path)["start-seed.txt"] == before["start-seed.txt"]


@pytest.mark.parametrize("write", [serving.copy_course, serving.write_templates])
def test_half_a_copy_is_never_kept_as_the_users_own(tmp_path, write):
    with files_limited_to(100), pytest.raises(OSError, match="too large"):
        write(tmp_path)
    assert contents(tmp_path) == {}
    assert write(tmp_path) == []


def test_a_workbook_is_whole_or_absent(tmp_path):
    tables, path = {"A": pd.DataFrame({"x": [1]})}, tmp_path / "tables.xlsx"
    with files_limited_to(100), pytest.raises(rn.InputError, match="too large"):
        rn.export_tables(tables, path)
    assert contents(tmp_path) == {}
    killed = (
        "import os, sys, pandas as pd, reliabnb as rn; os.fsync = lambda _: os._exit(9);"
        "rn.export_tables({'A': pd.Series([1])}, sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", killed, path]).returncode == 9
    assert not path.exists()
    rn.export_tables(tables, path)
    assert list(contents(tmp_path)) == ["tables.xlsx"]
