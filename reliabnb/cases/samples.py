"""Small synthetic files for the three studies. None of it is measured."""

from pathlib import Path

from reliabnb._common import checks
from reliabnb._common.bundled_files import DATA

NAMES = ("trips", "feeders", "branches", "sources", "units", "load")


def path(name: str) -> Path:
    """Where a sample file is.

    Parameters
    ----------
    name : {"trips", "feeders", "branches", "sources", "units", "load"}
        Which sample.

    Returns
    -------
    Path
        A CSV file inside the package.

    Examples
    --------
    >>> rn.cases.samples.path("units").name
    'synthetic_units.csv'
    """
    return DATA / "samples" / f"synthetic_{checks.one_of(name, 'The sample', NAMES)}.csv"


def template(name: str) -> str:
    """The sample's headings and first rows, to be filled in.

    Parameters
    ----------
    name : {"trips", "feeders", "branches", "sources", "units", "load"}
        Which sample.

    Returns
    -------
    str
        CSV text, with at most twelve rows.

    Examples
    --------
    >>> rn.cases.samples.template("sources").splitlines()[0]
    'Name,Bus,Failures per year,Repair time (h)'
    """
    return "".join(path(name).read_text("utf-8").splitlines(keepends=True)[:13])
