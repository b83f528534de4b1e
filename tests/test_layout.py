"""The package's imports point one way, and the engines stay quiet and light."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import reliabnb as rn

PACKAGE = Path(rn.__file__).parent
ENGINES = ["indices", "systems", "markov", "adequacy"]
HEAVY = {"matplotlib", "ipywidgets", "papermill"}
FORBIDDEN = {
    "records": {*ENGINES, "cases", "plots", "widgets", "course", "cli", *HEAVY},
    **{engine: {"cases", "plots", "widgets", "course", "cli", *HEAVY} for engine in ENGINES},
    "cases": {"plots", "widgets", "course", "cli", *HEAVY},
    "plots": {"cases", "widgets", "course", "cli", "ipywidgets", "papermill"},
    "widgets": {"course", "cli", "papermill"},
    "course": {"cli"},
}


def nodes(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        yield from ast.walk(ast.parse(path.read_text("utf-8")))


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_point_one_way(layer):
    imported = set()
    for node in nodes(layer):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {
                (prefix + a.name).removeprefix("reliabnb.").split(".")[0] for a in node.names
            }
    assert imported
    assert not imported & FORBIDDEN[layer]


@pytest.mark.parametrize("layer", ["records", *ENGINES])
def test_engines_never_print(layer):
    assert "print" not in {node.id for node in nodes(layer) if isinstance(node, ast.Name)}


def test_importing_the_package_is_light():
    code = "import sys, reliabnb; print(*{m.split('.')[0] for m in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "reliabnb" in loaded
    assert not loaded & {*HEAVY, "scipy", "highspy", "IPython"}


def test_every_public_name_is_in_the_manual():
    manual = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")
    names = [*rn.__all__, *rn.plots.__all__, *rn.widgets.__all__, *rn.cases.__all__]
    assert [name for name in names if f"`{name}" not in manual] == []
