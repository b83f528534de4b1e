"""What the notebooks record, against figures worked out separately from the printed tables."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from reliabnb.cli import main

EXPECTED = pd.read_csv(Path(__file__).with_name("recorded_values.csv"), keep_default_na=False)


@pytest.mark.parametrize(
    ("name", "parameters"), EXPECTED.groupby(["notebook", "parameters"]).groups
)
def test_recorded_values(tmp_path, name, parameters):
    given = ["-p", *parameters.split("=")] if parameters else []
    assert main(["run", name, *given, "--out", str(tmp_path)]) == 0
    results = json.loads((tmp_path / f"{name}.json").read_text())["results"]
    rows = EXPECTED.query("notebook == @name and parameters == @parameters")
    assert [results[key] for key in rows["key"]] == approx(rows["value"].tolist(), rel=2e-6)
