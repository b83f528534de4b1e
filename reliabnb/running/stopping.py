"""Ctrl-C as a request to stop, which running notebooks heed at once and file writes do not see."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol


class Stop(Protocol):
    """An event of `threading`, or of Dask."""

    def is_set(self) -> bool: ...

    def set(self) -> None: ...


class StoppedError(Exception):
    """A notebook was stopped on request, so it has neither finished nor failed."""


@contextmanager
def deferred_interrupt() -> Iterator[Stop]:
    """Within this block Ctrl-C only sets the event; KeyboardInterrupt follows when the block ends.

    A second Ctrl-C does not wait.
    """
    pressed = threading.Event()
    usual = signal.getsignal(signal.SIGINT)
    if usual == signal.SIG_IGN or threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def note(*_: Any) -> None:
        signal.signal(signal.SIGINT, usual)
        pressed.set()

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    except StoppedError:
        pressed.set()
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed.is_set():
        raise KeyboardInterrupt
