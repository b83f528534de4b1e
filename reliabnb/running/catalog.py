"""The notebooks of the course, by name."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from reliabnb._common.bundled_files import NOTEBOOKS
from reliabnb.errors import InputError

APP = NOTEBOOKS / "app" / "calculators.ipynb"


@dataclass(frozen=True)
class Lesson:
    name: str
    path: Path

    def read(self) -> Any:
        import nbformat

        try:
            notebook = nbformat.read(self.path, as_version=4)
            nbformat.validate(notebook)
        except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
            raise InputError(f"{self.path} cannot be read as a notebook: {error!s:.200}") from None
        return notebook


def title(notebook: Any) -> str:
    """The first heading."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return found[1] if (found := re.search(r"^# (.+)", prose, re.MULTILINE)) else "Report"


@cache
def lessons() -> dict[str, Lesson]:
    """In teaching order. A notebook's name is `reliabnb.name` in its metadata."""
    paths = sorted(NOTEBOOKS.glob("*.ipynb"))
    names = [
        Lesson("", path).read().metadata.get("reliabnb", {}).get("name", path.stem)
        for path in paths
    ]
    return {name: Lesson(name, path) for name, path in zip(names, paths, strict=True)}


def find(name: str) -> list[Lesson]:
    """The notebooks meant by a name, by `all`, or by the path of a notebook file."""
    if name.lower().endswith(".ipynb"):
        if not Path(name).is_file():
            raise InputError(f"There is no file {name}.")
        return [Lesson(Path(name).stem, Path(name))]
    if name == "all":
        return list(lessons().values())
    if name not in lessons():
        raise InputError(
            f"No notebook is called {name!r}. Choose from {', '.join(lessons())}, all, or a path."
        )
    return [lessons()[name]]


def find_one(name: str) -> Lesson:
    if name == "all":
        raise InputError(f"This command takes one notebook. Choose from {', '.join(lessons())}.")
    return find(name)[0]
