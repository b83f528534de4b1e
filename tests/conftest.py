import os
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbformat
import pytest
from hypothesis import settings
from nbformat.v4 import new_code_cell, new_notebook

matplotlib.use("Agg")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("thorough", deadline=None, max_examples=2000, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def third_party():
    """Files that other people publish, which the repository cannot hold. See docs/contributing.md.

    Without their folder a test skips. If the folder is there, it must have every file.
    """
    folder = Path(os.environ.get("RELIABNB_REFERENCE_FILES", Path(__file__).parents[2] / "shared"))

    def find(*parts):
        if not folder.is_dir():
            pytest.skip(f"{'/'.join(parts)} is not here; set RELIABNB_REFERENCE_FILES")
        path = folder.joinpath(*parts)
        if not path.exists():
            pytest.fail(f"{'/'.join(parts)} is missing from the folder of reference files")
        return path

    return find


@pytest.fixture(scope="session")
def program():
    """A program on the PATH. Without it a test skips, except in CI, where it fails."""

    def find(*names):
        if not (found := next(filter(None, map(shutil.which, names)), None)):
            (pytest.fail if os.environ.get("RELIABNB_NO_SKIPS") else pytest.skip)(
                f"{names[0]} is not on the PATH"
            )
        return found

    return find


@pytest.fixture
def command(tmp_path):
    """Run `reliabnb` in an empty folder, as a user would."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "reliabnb", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture
def toy(tmp_path):
    """A small notebook of a user's own."""
    parameters = """x: float = 1  # A number; at least 0
label: str = "a"
flag: bool = False
file: str = ""  # Read, if given; a file
pause: float = 0"""
    work = """import time, pathlib, reliabnb as rn
time.sleep(pause)
rn.record(inverse=1 / x, flag=int(flag), size=len(pathlib.Path(file).read_text()) if file else 0)"""
    cells = [new_code_cell(parameters, metadata={"tags": ["parameters"]}), new_code_cell(work)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "toy.ipynb")
    return "toy.ipynb"
