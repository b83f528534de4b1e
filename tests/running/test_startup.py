"""What the command does before it runs a notebook."""

import json
import subprocess
import sys

from reliabnb.running import catalog, parameters


def test_help_is_the_same_without_docstrings(command):
    shown = subprocess.check_output([sys.executable, "-OO", "-m", "reliabnb", "--help"], text=True)
    assert "Show the notebooks" in shown
    assert shown == command("--help")


def test_quick_commands_and_bad_arguments_do_not_import_nbformat(tmp_path):
    good = ["--help", "run --help", "list", "templates"]
    bad = [
        "list --all",
        "run mondo",
        "run mando -p year 2024",
        "run start --timeout 0",
        "sweep mando",
        "sweep mando -g yaer 2022",
        "sweep mando -g year 2022 --jobs 0",
        "assign mando --students gone.csv",
    ]
    code = """
import json, sys
from reliabnb.cli import main

def outcome(line):
    try:
        status = main(line.split())
    except SystemExit as stop:
        status = stop.code
    return status, "nbformat" in sys.modules

print(json.dumps({line: outcome(line) for line in sys.argv[1:]}))
"""
    shown = subprocess.check_output([sys.executable, "-c", code, *good, *bad], cwd=tmp_path)
    expected = {line: [0, False] for line in good} | {line: [2, False] for line in bad}
    assert json.loads(shown.splitlines()[-1]) == expected


def test_an_outline_says_what_the_validated_notebook_does():
    assert catalog.lessons()
    for lesson in catalog.lessons().values():
        outline, notebook = lesson.outline(), lesson.read()
        assert catalog.title(outline) == catalog.title(notebook)
        assert parameters.declared(outline) == parameters.declared(notebook)


def test_a_users_notebook_is_validated(command, tmp_path):
    notebook = {"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [], "extra": 1}
    (tmp_path / "odd.ipynb").write_text(json.dumps(notebook))
    assert "cannot be read as a notebook" in command("run", "odd.ipynb", status=2)
    assert not (tmp_path / "reports").exists()
