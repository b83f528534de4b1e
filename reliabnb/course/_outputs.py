"""The files of one run, written so that nobody's work is overwritten and nothing old looks new."""

import hashlib
import json
from pathlib import Path
from typing import Any

import nbformat

from reliabnb.errors import InputError

GENERATOR = '<meta name="generator" content="reliabnb">'
SUFFIXES = (".ipynb", ".html", ".xlsx", ".json")  # the JSON is last, so it marks a finished run


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _cells_digest(notebook: Any) -> str:
    return hashlib.sha256(json.dumps([cell.source for cell in notebook.cells]).encode()).hexdigest()


class Outputs:
    """NAME.ipynb and its companions in a folder.

    The notebook's metadata holds digests of its cells and of the other files. That is how a later
    run knows that they are its own, and that nobody has edited them since.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.name = folder, name

    def path(self, suffix: str, tag: str = "") -> Path:
        return self.folder / f"{self.name}{tag}{suffix}"

    def stamp(self, tag: str = "") -> dict[str, str]:
        try:
            notebook = nbformat.reads(self.path(".ipynb", tag).read_text("utf-8"), 4)
            stamp = dict(notebook.metadata["reliabnb_run"])
            return stamp if stamp["cells"] == _cells_digest(notebook) else {}
        except (OSError, ValueError, KeyError, TypeError, AttributeError, nbformat.ValidationError):
            return {}

    def check(self) -> None:
        """Refuse if any file in the way is not an untouched result of an earlier run."""
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError(f"{self.folder} is a file; --out needs a folder.")
        for tag in ("", ".stale", ".failed"):
            stamp = self.stamp(tag)
            for path in self._existing(tag):
                if not stamp or (
                    path.suffix != ".ipynb" and stamp.get(path.suffix) != file_digest(path)
                ):
                    raise InputError(
                        f"{path} was edited, or is not part of an earlier run, so it will not be "
                        "overwritten. Move it, or choose another --out."
                    )

    def set_aside(self) -> None:
        """Before a run: earlier results become NAME.stale.*, however the run then ends."""
        self.folder.mkdir(parents=True, exist_ok=True)
        self._remove(".failed")
        if earlier := self._existing(""):
            self._remove(".stale")
            for path in reversed(earlier):
                path.replace(self.path(path.suffix, ".stale"))

    def save(self, notebook: Any, files: dict[str, bytes], inputs: str) -> None:
        self._write(
            notebook,
            "",
            {s: hashlib.sha256(data).hexdigest() for s, data in files.items()} | {"inputs": inputs},
        )
        for suffix in filter(files.__contains__, SUFFIXES):
            self.path(suffix).write_bytes(files[suffix])
        self._remove(".stale")

    def save_failed(self, notebook: Any) -> Path:
        self._write(notebook, ".failed", {})
        return self.path(".ipynb", ".failed")

    def _write(self, notebook: Any, tag: str, stamp: dict[str, str]) -> None:
        notebook.metadata["reliabnb_run"] = {"cells": _cells_digest(notebook), **stamp}
        self.path(".ipynb", tag).write_text(nbformat.writes(notebook) + "\n", "utf-8")

    def _existing(self, tag: str) -> list[Path]:
        return [path for suffix in SUFFIXES if (path := self.path(suffix, tag)).exists()]

    def _remove(self, tag: str) -> None:
        for path in reversed(self._existing(tag)):
            path.unlink()
