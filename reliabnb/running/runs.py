"""One notebook, run with parameters, to an executed copy, an HTML report and a JSON of results."""

import json
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from reliabnb._common.environment import WORKBOOK_VARIABLE
from reliabnb.running.catalog import Lesson
from reliabnb.running.execution import execute
from reliabnb.running.outputs import Outputs
from reliabnb.running.parameters import carried, declared
from reliabnb.running.record import recorded
from reliabnb.running.report import report
from reliabnb.running.stopping import Stop, deferred_interrupt


@dataclass(frozen=True)
class Run:
    """What came of executing a notebook. It holds no paths, so it can cross between machines."""

    failure: str | None
    files: dict[str, bytes]  # by suffix


def perform(
    source: Any,
    parameters: Mapping[str, Any],
    timeout_seconds: float,
    progress: Callable[[int, int], None] | None = None,
    folder: str | None = None,
    code: bool = False,
    stop: Stop | None = None,
) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        workbook = Path(scratch, "tables.xlsx")
        notebook, failure = execute(
            source,
            parameters,
            timeout_seconds,
            {WORKBOOK_VARIABLE: str(workbook)},
            progress,
            folder,
            stop,
        )
        files = {".ipynb": f"{nbformat.writes(notebook)}\n".encode()}
        if failure:
            return Run(failure, files)
        if workbook.exists():
            files[".xlsx"] = workbook.read_bytes()
    used = {name: parameter.default for name, parameter in declared(source).items()}
    used.update({**carried(source), **parameters})
    results = json.dumps({"parameters": used, "results": recorded(notebook)}, indent=2)
    return Run(
        None,
        files | {".html": report(notebook, code=code).encode(), ".json": f"{results}\n".encode()},
    )


def store(outcome: Run, outputs: Outputs, inputs: str = "") -> str | None:
    """Write a run's files, and return what to tell the user if it failed."""
    if outcome.failure:
        return f"{outcome.failure}\n  The notebook so far is {outputs.save_failed(outcome.files['.ipynb'])}"
    outputs.save(outcome.files, inputs)
    return None


def run(
    lesson: Lesson,
    parameters: Mapping[str, Any],
    folder: Path,
    timeout_seconds: float,
    progress: Callable[[int, int], None] | None = None,
    code: bool = False,
) -> str | None:
    outputs, source = Outputs(folder, lesson.name), lesson.read()
    with outputs.locked(), deferred_interrupt() as stop:
        outputs.set_aside()
        outcome = perform(source, parameters, timeout_seconds, progress, code=code, stop=stop)
        return store(outcome, outputs)
