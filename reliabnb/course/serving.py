"""Opening the course in a browser."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from reliabnb.course.catalog import lessons
from reliabnb.errors import InputError


def copy_course(folder: Path) -> list[Path]:
    """Copy the notebooks that `folder` lacks. Return those already there that differ: they are kept."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give a folder for the notebooks.")
    folder.mkdir(parents=True, exist_ok=True)
    kept = []
    for lesson in lessons().values():
        copy = folder / lesson.path.name
        if not os.path.lexists(copy):
            shutil.copyfile(lesson.path, copy)
        elif not copy.is_file() or copy.read_bytes() != lesson.path.read_bytes():
            kept.append(copy)
    return kept


def lab(folder: Path, options: Sequence[str]) -> int:
    first = next(iter(lessons().values())).path.name
    where = [f"--ServerApp.root_dir={folder.resolve()}", f"--LabApp.default_url=/lab/tree/{first}"]
    return _serve("jupyterlab", [*where, *options])


def _serve(module: str, arguments: Sequence[str]) -> int:
    """Run a server on this environment's kernel until the user stops it."""
    command = [sys.executable, "-m", module, *arguments]
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    if os.name == "posix":
        sys.stdout.flush()
        os.execve(sys.executable, command, environment)  # so that signals reach the server itself
    return subprocess.call(command, env=environment)
