"""The files of a run, written so that nobody's work is overwritten and nothing old looks new."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from reliabnb.running.ownership import Owned

# The JSON is the last to come and the first to go, so it marks a whole run.
SUFFIXES = (".ipynb", ".html", ".xlsx", ".json")


class Outputs:
    """NAME.ipynb and its companions in a folder. Change them only while they are `locked`."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.name, self._owned = folder, name, Owned(folder, name)
        self._current = [f"{name}{suffix}" for suffix in reversed(SUFFIXES)]
        self._stale = [f"{name}.stale{suffix}" for suffix in reversed(SUFFIXES)]
        self._failed = f"{name}.failed.ipynb"

    def locked(self) -> AbstractContextManager[None]:
        return self._owned.locked()

    def check_ahead(self) -> None:
        """Refuse if any file in the way is not an untouched result of an earlier run."""
        self._owned.check_ahead([*self._current, *self._stale, self._failed])

    def check(self) -> None:
        """The same, under the lock."""
        self._owned.check([*self._current, *self._stale, self._failed])

    def is_current(self, inputs: str) -> bool:
        """Whether a whole run with these inputs is here."""
        written = set(self._owned.digests).intersection(self._current)
        return self._owned.inputs == inputs and all(map(self._has, written))

    def set_aside(self) -> None:
        """Before a run: earlier results become NAME.stale.*, however the run then ends."""
        self.check()
        self._owned.remove([self._failed])
        if self._has(f"{self.name}.json"):
            self._owned.remove(self._stale)
        elif self._has(f"{self.name}.stale.json") and self._has(f"{self.name}.stale.ipynb"):
            self._owned.remove(self._current)  # part of a run must not displace a whole one
        pairs = zip(self._current, self._stale, strict=True)
        if earlier := {now: stale for now, stale in pairs if self._has(now)}:
            self._owned.rename(earlier)

    def save(self, files: Mapping[str, bytes], inputs: str) -> None:
        """`files` are by suffix."""
        self._owned.write({self.name + s: files[s] for s in SUFFIXES if s in files}, inputs)
        self._owned.remove(self._stale)

    def save_failed(self, notebook: bytes) -> Path:
        self._owned.write({self._failed: notebook})
        return self.folder / self._failed

    def _has(self, name: str) -> bool:
        return (self.folder / name).exists()
