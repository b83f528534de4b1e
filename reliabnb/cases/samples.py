"""Small synthetic files for the three studies. None of it is measured."""

from pathlib import Path

from reliabnb._common import checks
from reliabnb._common.bundled_files import DATA

NAMES = ("trips", "feeders", "branches", "sources", "units", "load")


def path(name: str) -> Path:
    return DATA / "samples" / f"synthetic_{checks.one_of(name, 'The sample', NAMES)}.csv"


def template(name: str) -> str:
    """The sample's headings and first rows, to be filled in."""
    return "".join(path(name).read_text("utf-8").splitlines(keepends=True)[:13])
