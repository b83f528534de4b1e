"""Running a notebook with papermill in this environment's Python, and tidying what it stores."""

import logging
import math
import re
import threading
import time
from collections.abc import Callable, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.engines import NBClientEngine, papermill_engines

from reliabnb.running.kernels import kernel_manager
from reliabnb.running.parameters import INJECTED_TAG, carried
from reliabnb.running.stopping import Stop, StoppedError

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


class _ExitError(Exception):
    """A cell asked Python to exit, which papermill takes for success."""


def _refuse_exit(cell: Any, execute_reply: Any, **_: Any) -> None:
    reply = execute_reply["content"]
    raised = [part.get("ename") for part in (reply, *cell.outputs)]
    asked = [part.get("source") for part in reply.get("payload", ())]  # IPython's exit() and quit()
    if "SystemExit" in raised or "ask_exit" in asked:
        raise _ExitError


def execute(
    source: Any,
    parameters: Mapping[str, Any],
    timeout_seconds: float,
    environment: Mapping[str, str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    folder: str | None = None,
    stop: Stop | None = None,
) -> tuple[Any, str | None]:
    """The executed notebook, and a few lines on why it failed if it did.

    Once `stop` is set, the kernel is killed and StoppedError is raised.
    """
    stop = stop or threading.Event()
    if stop.is_set():
        raise StoppedError
    notebook = _prepared(source)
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
        with kernel_manager(environment or {}, stop) as manager:
            papermill.execute_notebook(
                notebook,
                None,
                {**carried(source), **parameters},
                engine_name="reliabnb",
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=manager,
                timeout_func=seconds_left,
                on_cell_executed=_refuse_exit,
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
    except _ExitError:
        failure = f"code cell {cell_number} called exit, so the notebook did not run to its end."
    except DeadKernelError:
        failure = (
            f"the kernel died in code cell {cell_number}; it may have run out of memory, "
            "or been told to exit."
        )
    except RuntimeError as error:  # as when the kernel dies before it has started
        failure = f"the kernel failed: {error}"
    if failure and stop.is_set():
        raise StoppedError
    return tidy(notebook), failure


def _prepared(source: Any) -> Any:
    """A copy for papermill, which puts one new cell of values straight after the defaults."""
    notebook = deepcopy(source)
    notebook.metadata["kernelspec"] = KERNELSPEC
    notebook.metadata["papermill"] = {"parameters": {}, "environment_variables": {}}
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
        cell.metadata["papermill"] = {}
    notebook.cells = [cell for cell in notebook.cells if INJECTED_TAG not in cell.metadata["tags"]]
    return notebook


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
