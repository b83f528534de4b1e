"""Running a notebook with papermill in this environment's Python, and tidying what it stores."""

import logging
import math
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.engines import NBClientEngine, papermill_engines

KERNELSPEC = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class _Engine(NBClientEngine):
    """Papermill's own engine, except that the notebook comes back even when it fails."""

    @classmethod
    def execute_managed_notebook(
        cls, nb_man: Any, kernel_name: str, *, watch: Any, **options: Any
    ) -> Any:
        watch(nb_man.nb)
        return super().execute_managed_notebook(nb_man, kernel_name, **options)


papermill_engines.register("reliabnb", _Engine)


def execute(
    source: Any,
    parameters: Mapping[str, Any],
    timeout_seconds: float,
    environment: Mapping[str, str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    folder: str | None = None,
) -> tuple[Any, str | None]:
    """The executed notebook, and a few lines on why it failed if it did."""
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
        **(environment or {}),
    }

    sockets = _folder_for_sockets()

    class Kernels(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options)
            if os.name == "posix":  # kernels that start together can pick the same TCP ports
                self.transport, self.ip = "ipc", str(Path(sockets.name, "k"))

        @property
        def kernel_spec(self) -> KernelSpec:  # not whichever "python3" the user has registered
            return KernelSpec(
                argv=command, env={k: v.replace("$", "$$") for k, v in variables.items()}
            )

    notebook = deepcopy(source)
    notebook.metadata["kernelspec"] = KERNELSPEC
    notebook.metadata["papermill"] = {"parameters": {}, "environment_variables": {}}
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
        cell.metadata["papermill"] = {}
    if not folder or not Path(folder).is_dir():
        folder = None
    deadline = time.monotonic() + timeout_seconds
    cell_number = 1  # of the code cell that is running

    def watch(running: Any) -> None:
        nonlocal notebook
        notebook = running

    def seconds_left(cell: Any) -> int:
        nonlocal cell_number
        cells = [c for c in notebook.cells if c.cell_type == "code"]
        cell_number = next((i for i, c in enumerate(cells, start=1) if c is cell), cell_number)
        if progress:
            progress(cell_number - 1, len(cells))
        if time.monotonic() > deadline:
            raise CellTimeoutError
        return math.ceil(deadline - time.monotonic()) or 1

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    failure = None
    try:
        papermill.execute_notebook(
            notebook,
            None,
            dict(parameters),
            engine_name="reliabnb",
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=Kernels,
            timeout_func=seconds_left,
            shutdown_kernel="immediate",
            watch=watch,
            resources={"metadata": {"path": folder}},
        )
    except papermill.PapermillExecutionError as error:
        lines = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}").splitlines()
        first = next(line for line in error.source.splitlines() if line.strip())
        failure = "\n".join(
            [
                f"code cell {cell_number} failed: {first:.90}",
                *(f"  {line:.900}" for line in lines[:4]),
            ]
        )
    except CellTimeoutError:
        failure = (
            f"timed out after {timeout_seconds:g} s, in code cell {cell_number}. Raise --timeout."
        )
    except DeadKernelError:
        failure = f"the kernel died in code cell {cell_number}; it may have run out of memory."
    finally:
        sockets.cleanup()
    return tidy(notebook), failure


def _folder_for_sockets() -> tempfile.TemporaryDirectory[str]:
    if os.name == "posix" and len(tempfile.gettempdir()) >= 70:  # a socket's path is limited
        return tempfile.TemporaryDirectory(dir="/tmp")
    return tempfile.TemporaryDirectory()


def tidy(notebook: Any) -> Any:
    """Remove timestamps and live widgets, which mean nothing without their kernel; add alt text."""
    for key in ("papermill", "widgets"):
        notebook.metadata.pop(key, None)
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            data.pop(_WIDGET_VIEW, None)
            if "image/png" in data and data.get("text/plain", "").startswith("Picture: "):
                alt = data["text/plain"].removeprefix("Picture: ")
                output.metadata.setdefault("image/png", {})["alt"] = alt
    return notebook
