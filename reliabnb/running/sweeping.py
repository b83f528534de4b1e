"""One notebook run for many sets of parameters, in parallel and resumably.

Each run's folder is named by a digest of its parameters, so reordering or extending a sweep finds
the earlier runs. A run is repeated only if it is missing, or if the notebook, the package or a
file named by a parameter has changed.
"""

import hashlib
import html
import json
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

import reliabnb
from reliabnb._common.bundled_files import DATA
from reliabnb._common.progress import Progress, reporting
from reliabnb.display.formatting import csv_text
from reliabnb.display.tables import show
from reliabnb.errors import InputError
from reliabnb.running import parameters
from reliabnb.running.catalog import Lesson
from reliabnb.running.outputs import Outputs, Owned, file_digest
from reliabnb.running.report import page
from reliabnb.running.runs import perform, store


@dataclass
class _Row:
    """One run's parameters, and what became of it."""

    values: dict[str, Any]
    status: str = "waiting"  # then done, reused or failed
    problem: str = ""

    def fail(self, problem: str) -> None:
        self.status, self.problem = "failed", problem


def sweep(
    lesson: Lesson,
    sets: Sequence[Mapping[str, str]],
    folder: Path,
    timeout_seconds: float,
    pool: Executor,
    progress: Progress = False,
) -> pd.DataFrame:
    """Run what is needed, write the summary and the index page, and return the summary."""
    source = lesson.read()
    declared = parameters.declared(source)
    package = Path(reliabnb.__file__).parent
    own_files = sorted([*package.rglob("*.py"), *DATA.rglob("*.csv")])
    version = _digest([[cell.source for cell in source.cells], list(map(file_digest, own_files))])
    overview = Owned(folder, "sweep")
    overview.remove(["summary.csv", "index.html"])  # an old summary must not outlive its runs

    rows: dict[str, _Row] = {}
    pending = {}
    for given in sets:
        name, row = f"run-{_digest(dict(given))[:10]}", _Row(dict(given))
        try:
            row.values = parameters.converted(declared, given, lesson.name)
            name = f"run-{_digest([lesson.name, row.values])[:10]}"
            outputs = Outputs(folder / name, lesson.name)
            inputs = _digest([version, _files_named(row.values, declared)])
            outputs.check()
            if outputs.is_current(inputs):
                row.status = "reused"
            elif name not in rows:
                outputs.set_aside()
                job = pool.submit(
                    perform, source, row.values, timeout_seconds, None, str(Path.cwd())
                )
                pending[job] = name, outputs, inputs
        except InputError as error:
            row.fail(str(error))
        rows.setdefault(name, row)
    with reporting(progress and bool(pending), len(pending), "runs") as report:
        for done, future in enumerate(as_completed(list(pending)), start=1):
            name, outputs, inputs = pending.pop(future)
            try:
                problem = store(future.result(), outputs, inputs)
            except Exception as error:  # a lost worker or a full disk must not stop the other runs
                problem = f"{type(error).__name__}: {error}"
            if problem:
                rows[name].fail(problem)
            else:
                rows[name].status = "done"
            report(done)
    table = _summary(rows, declared, folder, lesson.name)
    overview.write(
        {
            "summary.csv": csv_text(table).encode("utf-8-sig"),
            "index.html": _index(table, lesson.name).encode(),
        }
    )
    return table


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
            found[value] = file_digest(Path(path))
    return found


def _summary(
    rows: Mapping[str, _Row], declared: Mapping[str, parameters.Parameter], folder: Path, name: str
) -> pd.DataFrame:
    used = [key for key in declared if any(key in row.values for row in rows.values())]
    lines = []
    for run, row in rows.items():
        results = {}
        if row.status != "failed":
            results = json.loads((folder / run / f"{name}.json").read_text("utf-8"))["results"]
        settings = {key: row.values.get(key, declared[key].default) for key in used}
        line = {"run": run, "status": row.status}
        for key, value in [*settings.items(), *results.items()]:
            if key not in line and key != "problem":
                line[key] = value
            elif key in results:  # its name is taken by another column
                line[f"{key} (result)"] = value
            else:
                line[f"{key} (parameter)"] = value
        lines.append(line)
    return pd.DataFrame(lines, dtype=object).assign(problem=[row.problem for row in rows.values()])


def _index(table: pd.DataFrame, name: str) -> str:
    body = show(table, max_rows=None).html
    for run in table.loc[table["status"] != "failed", "run"]:
        body = body.replace(
            f">{run}<", f'><a href="{run}/{html.escape(quote(name))}.html">{run}</a><', 1
        )
    heading = f"Sweep of {name}"
    return page(
        heading,
        f'<h1>{html.escape(heading)}</h1><p><a href="summary.csv">summary.csv</a></p><div '
        f'class="output">{body}</div>',
    )
