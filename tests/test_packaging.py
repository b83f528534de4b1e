"""An installed copy carries its own data and notebooks."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


@pytest.mark.packaging
def test_the_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(site)}
    where = [sys.executable, "-c", "import reliabnb as rn; print(rn.cases.samples.path('trips'))"]
    assert str(site) in subprocess.check_output(where, cwd=tmp_path, env=environment, text=True)
    subprocess.run(
        [sys.executable, "-m", "reliabnb", "run", "dadin-kowa"],
        cwd=tmp_path,
        env=environment,
        check=True,
    )
    assert json.loads((tmp_path / "reports" / "dadin-kowa.json").read_text())["results"][
        "lolp"
    ] == pytest.approx(0.01979329)


def test_binder_pins_every_dependency_within_its_range():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines[:-1])
    assert lines[-1] == "-e ."
    for need in map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        assert pins[need.name] in need.specifier
