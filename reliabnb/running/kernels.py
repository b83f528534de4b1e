"""The kernel of a run: always this environment's Python, and killed if the run is to stop."""

import asyncio
import os
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from reliabnb.running.stopping import Stop


@contextmanager
def kernel_manager(environment: Mapping[str, str], stop: Stop) -> Iterator[type]:
    """A class of kernel manager, for one run of papermill."""
    command = [
        sys.executable,
        "-m",
        "ipykernel_launcher",
        "-f",
        "{connection_file}",
        "--log-level=ERROR",
    ]
    variables = {
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        **environment,
    }
    over = threading.Event()

    class Kernels(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options)
            if os.name == "posix":  # kernels that start together can pick the same TCP ports
                self.transport, self.ip = "ipc", str(Path(sockets, "k"))
            threading.Thread(target=self.kill_on_request, daemon=True).start()

        @property
        def kernel_spec(self) -> KernelSpec:  # not whichever "python3" the user has registered
            return KernelSpec(
                argv=command, env={k: v.replace("$", "$$") for k, v in variables.items()}
            )

        def kill_on_request(self) -> None:
            while not over.wait(0.1):
                if self.provisioner and self.has_kernel and stop.is_set():
                    asyncio.run(self.provisioner.kill())  # with any programs that it started
                    return

    with _folder_for_sockets() as sockets:
        try:
            yield Kernels
        finally:
            over.set()


def _folder_for_sockets() -> tempfile.TemporaryDirectory[str]:
    if os.name == "posix" and len(tempfile.gettempdir()) >= 70:  # a socket's path is limited
        return tempfile.TemporaryDirectory(dir="/tmp")
    return tempfile.TemporaryDirectory()
