"""The files of a run, written so that nobody's work is overwritten and nothing old looks new."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from reliabnb.errors import InputError

SUFFIXES = (".ipynb", ".html", ".xlsx", ".json")  # the JSON is last, so it marks a finished run


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _content_digest(name: str, data: bytes) -> str:
    """Jupyter rewrites a notebook that is merely opened, so only its cells' text is compared."""
    if name.endswith(".ipynb"):
        try:
            data = json.dumps(
                ["".join(cell["source"]) for cell in json.loads(data)["cells"]]
            ).encode()
        except (ValueError, KeyError, TypeError):
            return ""
    return hashlib.sha256(data).hexdigest()


class Owned:
    """The files that one command wrote in a folder.

    A hidden ledger, `.NAME.reliabnb`, holds their digests. That is how a later run knows that a
    file is its own, and that nobody has edited it since.
    """

    def __init__(self, folder: Path, name: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file; --out needs a folder.")
        self.folder, self._ledger = folder, folder / f".{name}.reliabnb"
        try:
            stored = json.loads(self._ledger.read_text("utf-8"))
            self.digests, self.inputs = dict(stored["files"]), stored["inputs"]
        except (OSError, ValueError, TypeError, KeyError):
            self.digests, self.inputs = {}, ""

    def check(self, names: Iterable[str]) -> None:
        for name in names:
            if not (path := self.folder / name).exists():
                continue
            if not path.is_file() or _content_digest(
                path.name, path.read_bytes()
            ) != self.digests.get(name):
                raise InputError(
                    f"{path} was edited, or is not from an earlier run, so it will not be "
                    "overwritten. Move it, or choose another --out."
                )

    def remove(self, names: Iterable[str]) -> None:
        self.check(names := list(names))
        for name in names:
            (self.folder / name).unlink(missing_ok=True)

    def write(self, files: Mapping[str, bytes], inputs: str = "") -> None:
        self.check(files)
        self.digests = {n: d for n, d in self.digests.items() if (self.folder / n).exists()}
        self.digests |= {name: _content_digest(name, data) for name, data in files.items()}
        self.folder.mkdir(parents=True, exist_ok=True)
        self._ledger.write_text(
            json.dumps({"format": 1, "inputs": inputs, "files": self.digests}), "utf-8"
        )
        for name, data in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_bytes(data)


class Outputs:
    """NAME.ipynb and its companions in a folder."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.name, self._owned = folder, name, Owned(folder, name)

    def check(self) -> None:
        """Refuse if any file in the way is not an untouched result of an earlier run."""
        self._owned.check([*self._names(""), *self._names(".stale"), f"{self.name}.failed.ipynb"])

    def is_current(self, inputs: str) -> bool:
        """Whether a whole run with these inputs is here."""
        written = set(self._owned.digests).intersection(self._names(""))
        return self._owned.inputs == inputs and all(
            (self.folder / name).exists() for name in written
        )

    def set_aside(self) -> None:
        """Before a run: earlier results become NAME.stale.*, however the run then ends."""
        pairs = zip(self._names(""), self._names(".stale"), strict=True)
        earlier = [(now, stale) for now, stale in pairs if (self.folder / now).exists()]
        outdated = [f"{self.name}.failed.ipynb"]
        if earlier:
            outdated += self._names(".stale")
        self._owned.remove(outdated)
        self._owned.write({stale: (self.folder / now).read_bytes() for now, stale in earlier})
        self._owned.remove(now for now, _ in reversed(earlier))

    def save(self, files: Mapping[str, bytes], inputs: str) -> None:
        """`files` are by suffix."""
        self._owned.write({self.name + s: files[s] for s in SUFFIXES if s in files}, inputs)
        self._owned.remove(self._names(".stale"))

    def save_failed(self, notebook: bytes) -> Path:
        self._owned.write({f"{self.name}.failed.ipynb": notebook})
        return self.folder / f"{self.name}.failed.ipynb"

    def _names(self, tag: str) -> list[str]:
        return [f"{self.name}{tag}{suffix}" for suffix in SUFFIXES]
