"""One notebook run for many sets of parameters, in parallel and resumably.

Each run's folder is named by a digest of its parameters, so reordering or extending a sweep finds
the earlier runs. A run is repeated only if it is missing, or if the notebook, the package, the
kind of report or a file named by a parameter has changed.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import pandas as pd

import reliabnb
from reliabnb._common.bundled_files import DATA
from reliabnb._common.progress import Progress, reporting
from reliabnb.display.formatting import csv_text
from reliabnb.errors import InputError
from reliabnb.running import parameters
from reliabnb.running.catalog import Lesson
from reliabnb.running.outputs import Outputs
from reliabnb.running.ownership import Owned
from reliabnb.running.runs import Run, perform, store
from reliabnb.running.stopping import deferred_interrupt
from reliabnb.running.workers import Pool


@dataclass
class _Row:
    """One run's parameters, and what became of it."""

    values: dict[str, Any]
    status: str = "waiting"  # then done, reused or failed
    problem: str = ""
    inputs: str = ""  # a digest of all else that decides its files; none if a value was refused
    results: Mapping[str, float | None] | None = None

    def fail(self, problem: str) -> None:
        self.status, self.problem = "failed", problem

    def finish(self, status: str, outputs: Outputs) -> None:
        saved = json.loads((outputs.folder / f"{outputs.name}.json").read_text("utf-8"))
        self.status, self.results = status, saved["results"]


def sweep(
    lesson: Lesson,
    sets: Sequence[Mapping[str, str]],
    folder: Path,
    timeout_seconds: float,
    pool: Pool,
    code: bool = False,
    progress: Progress = False,
) -> pd.DataFrame:
    """Run what is needed, write the summary and the index page, and return the summary."""
    source = lesson.read()
    declared = parameters.declared(source)
    package = Path(reliabnb.__file__).parent
    own_files = sorted([*package.rglob("*.py"), *DATA.rglob("*.csv")])
    cells = [cell.source for cell in source.cells]
    version = _digest([cells, list(map(_file_digest, own_files)), code])

    def start(values: Mapping[str, Any]) -> Future[Run]:
        here = str(Path.cwd())
        return pool.executor.submit(
            perform, source, values, timeout_seconds, None, here, code, pool.stop
        )

    overview = Owned(folder, "sweep")
    with overview.locked():
        overview.remove(["summary.csv", "index.html"])  # an old summary must not outlive its runs
        rows = _planned(sets, declared, version, folder, lesson.name)
        try:
            _run_waiting(rows, start, pool, folder, lesson.name, progress)
        except KeyboardInterrupt as interrupt:
            kept = sum(row.status in ("done", "reused") for row in rows.values())
            interrupt.add_note(f"{kept} of {len(rows)} runs are kept; the same command resumes.")
            raise
        table = _summary(rows, declared)
        overview.write(
            {
                "summary.csv": csv_text(table).encode("utf-8-sig"),
                "index.html": _index(table, rows, declared, folder, lesson.name).encode(),
            }
        )
    return table


def _planned(
    sets: Sequence[Mapping[str, str]],
    declared: Mapping[str, parameters.Parameter],
    version: str,
    folder: Path,
    notebook: str,
) -> dict[str, _Row]:
    """A row for each distinct set, by the name of its folder: reused, waiting or already failed."""
    rows: dict[str, _Row] = {}
    for given in sets:
        name, row = f"run-{_digest(dict(given))[:10]}", _Row(dict(given))
        try:
            row.values = parameters.converted(declared, given, notebook)
            name = f"run-{_digest([notebook, row.values])[:10]}"
            row.inputs = _digest([version, _files_named(row.values, declared)])
            outputs = Outputs(folder / name, notebook)
            if outputs.folder.exists():
                with outputs.locked():
                    outputs.check()
                    if outputs.is_current(row.inputs):
                        row.finish("reused", outputs)
                    else:
                        outputs.set_aside()
        except (InputError, OSError) as error:
            row.fail(str(error))
        rows.setdefault(name, row)
    return rows


def _run_waiting(
    rows: Mapping[str, _Row],
    start: Callable[[Mapping[str, Any]], Future[Run]],
    pool: Pool,
    folder: Path,
    notebook: str,
    progress: Progress,
) -> None:
    """Keep each run as it ends. After Ctrl-C, stop the rest and raise KeyboardInterrupt."""
    waiting = [name for name, row in rows.items() if row.status == "waiting"]
    pending: dict[Future[Run], str] = {}
    ended: SimpleQueue[Future[Run]] = SimpleQueue()

    def keep(job: Future[Run]) -> None:
        name = pending.pop(job)
        _keep(job, rows[name], folder / name, notebook)

    with (
        deferred_interrupt() as interrupt,
        reporting(progress and bool(waiting), len(waiting), "runs") as report,
    ):
        try:
            for name in waiting:
                if interrupt.is_set():
                    break
                job = start(rows[name].values)
                pending[job] = name
                job.add_done_callback(ended.put)
            while pending and not interrupt.is_set():
                with suppress(Empty):
                    keep(ended.get(timeout=0.1))
                    report(len(waiting) - len(pending))
        finally:
            if pending:
                pool.halt()
        while not ended.empty():
            keep(ended.get())


def _keep(job: Future[Run], row: _Row, folder: Path, notebook: str) -> None:
    if job.cancelled():
        row.fail("It was cancelled.")
        return
    try:
        outcome, outputs = job.result(), Outputs(folder, notebook)
        with outputs.locked():
            if problem := store(outcome, outputs, row.inputs):
                row.fail(problem)
            else:
                row.finish("done", outputs)
    except Exception as error:  # a lost worker or a full disk must not stop the other runs
        row.fail(f"{type(error).__name__}: {error}")


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _files_named(
    values: Mapping[str, Any], declared: Mapping[str, parameters.Parameter]
) -> dict[str, str]:
    """Digests of the files that parameters name, as text or within a list or a dict."""
    defaults = {name: parameter.default for name, parameter in declared.items()}
    queue = list({**defaults, **values}.values())
    found = {}
    while queue:
        value = queue.pop()
        if isinstance(value, dict):
            queue += value.values()
        elif isinstance(value, list):
            queue += value
        elif isinstance(value, str) and os.path.isfile(path := os.path.expanduser(value)):  # noqa: PTH111, PTH113
            found[value] = _file_digest(Path(path))
    return found


def _summary(
    rows: Mapping[str, _Row], declared: Mapping[str, parameters.Parameter]
) -> pd.DataFrame:
    used = [key for key in declared if any(key in row.values for row in rows.values())]
    lines = []
    for run, row in rows.items():
        results = row.results or {}
        settings = {key: row.values.get(key, declared[key].default) for key in used}
        line: dict[str, Any] = {"run": run, "status": row.status}
        for key, value in [*settings.items(), *results.items()]:
            if key not in line and key != "problem":
                line[key] = value
            elif key in results:  # its name is taken by another column
                line[f"{key} (result)"] = value
            else:
                line[f"{key} (parameter)"] = value
        lines.append(line)
    return pd.DataFrame(lines, dtype=object).assign(problem=[row.problem for row in rows.values()])


def _index(
    table: pd.DataFrame,
    rows: Mapping[str, _Row],
    declared: Mapping[str, parameters.Parameter],
    folder: Path,
    notebook: str,
) -> str:
    from reliabnb.running.sweep_index import index  # matplotlib would delay the first run

    defaults = {key: parameter.default for key, parameter in declared.items()}
    valid = [row for row in rows.values() if row.inputs]
    settings = [defaults | row.values for row in valid]
    return index(notebook, table, settings, [row.results for row in valid], folder)
