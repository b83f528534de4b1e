"""The files that a command wrote in a folder, and so may replace.

A hidden ledger, `.NAME.reliabnb`, holds their digests. That is how a later run knows that a file is
its own, and that nobody has edited it since. A file gets its name only by renaming, and only after
the ledger lists it, so the two agree wherever the command is stopped.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from reliabnb._common.whole_files import write_draft
from reliabnb.errors import InputError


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
    """One ledger and its files. Change them only inside `with owned.locked():`."""

    def __init__(self, folder: Path, name: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file; --out needs a folder.")
        self.folder, self._name = folder, name
        self._ledger = folder / f".{name}.reliabnb"
        self._lock = folder / f".{name}.reliabnb.lock"
        self._drafts = folder / f".{name}.reliabnb.partial"
        self._read_ledger()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other commands out. The system frees the lock when this one ends, even if killed."""
        from filelock import FileLock, Timeout

        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._lock)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"Another command is writing the files of {self._name} in {self.folder}. "
                "Wait for it to end, or choose another --out."
            ) from None
        try:
            self._read_ledger()
            shutil.rmtree(self._drafts, ignore_errors=True)
            yield
        finally:
            shutil.rmtree(self._drafts, ignore_errors=True)
            lock.release()

    def check_ahead(self, names: Iterable[str]) -> None:
        """`check` from outside the lock. It leaves no trace in a folder that is new to us."""
        if self._lock.exists():
            with self.locked():
                self.check(names)
        else:
            self.check(names)

    def check(self, names: Iterable[str]) -> None:
        for name in names:
            if not os.path.lexists(path := self.folder / name):
                continue
            digest = self.digests.get(name)
            if not path.is_file() or _content_digest(name, path.read_bytes()) != digest:
                raise InputError(
                    f"{path} was edited, or is not from an earlier run, so it will not be "
                    "overwritten. Move it, or choose another --out."
                )

    def remove(self, names: Iterable[str]) -> None:
        self.check(names := list(names))
        for name in names:
            (self.folder / name).unlink(missing_ok=True)

    def rename(self, new_names: Mapping[str, str]) -> None:
        """Rename in the order given. This needs no room on the disk but the ledger's."""
        self.check(new_names)
        self.remove(new_names.values())
        self._write_ledger({new: self.digests[old] for old, new in new_names.items()}, "")
        for old, new in new_names.items():
            (self.folder / old).replace(self.folder / new)

    def write(self, files: Mapping[str, bytes], inputs: str = "") -> None:
        """Write in the order given. If one cannot be written, the folder stays as it was."""
        self._drafts.mkdir(exist_ok=True)
        drafts = {name: self._drafts / str(number) for number, name in enumerate(files)}
        for name, data in files.items():
            write_draft(drafts[name], data, self.folder / name)
        self.check(files)
        digests = {name: _content_digest(name, data) for name, data in files.items()}
        # What is out of date goes first, so that old and new files never stand side by side.
        self.remove(name for name in reversed(digests) if digests[name] != self.digests.get(name))
        self._write_ledger(digests, inputs)
        for name, draft in drafts.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            draft.replace(self.folder / name)

    def _read_ledger(self) -> None:
        try:
            stored = json.loads(self._ledger.read_text("utf-8"))
            self.digests, self.inputs = dict(stored["files"]), stored["inputs"]
        except (OSError, ValueError, TypeError, KeyError):
            self.digests, self.inputs = {}, ""

    def _write_ledger(self, coming: Mapping[str, str], inputs: str) -> None:
        here = {name: d for name, d in self.digests.items() if (self.folder / name).exists()}
        text = json.dumps({"format": 1, "inputs": inputs, "files": {**here, **coming}})
        self._drafts.mkdir(exist_ok=True)
        write_draft(draft := self._drafts / "ledger", text.encode(), self._ledger)
        draft.replace(self._ledger)
        self._read_ledger()
