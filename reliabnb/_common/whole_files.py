"""Writing a file so that it appears whole or not at all, wherever the program is stopped."""

import glob
import os
import secrets
from pathlib import Path


def write_draft(draft: Path, data: bytes, destination: Path) -> None:
    """Put on the disk what will be renamed to `destination`, which an error names."""
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(destination)) from None


def create(path: Path, data: bytes) -> bool:
    """Write a new file and return True, or leave whatever has that name and return False."""
    prefix = f".{path.name:.50}."
    draft = path.with_name(f"{prefix}{secrets.token_hex(4)}.partial")
    try:
        if os.path.lexists(path):
            return False
        write_draft(draft, data, path)
        return _take_name(draft, path)
    finally:
        if draft.exists():
            draft.unlink(missing_ok=True)
        if path.exists():  # so no other draft of it is needed: a killed program may have left one
            for other in path.parent.glob(f"{glob.escape(prefix)}????????.partial"):
                other.unlink(missing_ok=True)


def _take_name(draft: Path, path: Path) -> bool:
    try:
        path.hardlink_to(draft)  # unlike renaming, this fails if the name has just been taken
    except OSError:
        if os.path.lexists(path):
            return False
        draft.rename(path)  # a memory stick, say, has no links
    return True
