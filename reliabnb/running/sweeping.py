"""One notebook run for many sets of parameters, in parallel and resumably.

Each run's folder is named by a digest of its parameters, so reordering or extending a sweep finds
the earlier runs. A run is repeated only if it is missing, or if the notebook, the package or a
file named by a parameter has changed.
"""

import hashlib
import html
import itertools
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

import reliabnb
from reliabnb._common.bundled_files import DATA
from reliabnb._common.progress import Progress, reporting
from reliabnb.display.formatting import csv_text
from reliabnb.display.tables import show
from reliabnb.errors import InputError, TooLargeError
from reliabnb.records.cells.headings import words
from reliabnb.records.text_rows import text_rows
from reliabnb.running import parameters
from reliabnb.running.catalog import Lesson
from reliabnb.running.outputs import Outputs, Owned, file_digest
from reliabnb.running.report import page
from reliabnb.running.runs import perform, store

MAX_RUNS = 10_000


def parameter_sets(
    fixed: Mapping[str, str],
    grids: Sequence[Sequence[str]],
    table: Path | None,
    declared: Sequence[str],
) -> list[dict[str, str]]:
    """Every row of the table, in every combination of the grids. An empty cell keeps the default."""
    if not grids and table is None:
        raise InputError("Say what to sweep: --grid KEY VALUE VALUE..., or --sets FILE.")
    if short := [grid[0] for grid in grids if len(grid) < 2]:
        raise InputError(f"--grid {short[0]} needs at least one value after it.")
    rows = text_rows(table, "|".join(map(words, declared))) if table else [{}]
    spelling = {words(name): name for name in declared}
    rows = [
        {spelling.get(words(heading), heading): cell for heading, cell in row.items()}
        for row in rows
    ]
    names = [*fixed, *rows[0], *(grid[0] for grid in grids)]
    if len(set(names)) < len(names):
        raise InputError(
            f"{max(names, key=names.count)} is set in two ways; give each parameter once."
        )
    parameters.check_names(names, declared, "This notebook")
    if (count := len(rows) * math.prod(len(grid) - 1 for grid in grids)) > MAX_RUNS:
        raise TooLargeError(f"That is {count:,} runs, and the limit is {MAX_RUNS:,}.")
    choices = [[(name, value) for value in values] for name, *values in grids]
    return [
        {**fixed, **{k: v for k, v in row.items() if v}, **dict(pairs)}
        for row in rows
        for pairs in itertools.product(*choices)
    ]


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[Executor]:
    """Threads are enough here, since each run has its own kernel process."""
    if scheduler is None:
        pool = ThreadPoolExecutor(jobs)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the dask extra: pip install ".[dask]" in the project.'
        ) from None
    try:
        client = Client(scheduler, timeout="10s")
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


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

    rows: dict[str, dict[str, Any]] = {}
    pending = {}
    for given in sets:
        name, row = f"run-{_digest(dict(given))[:10]}", dict[str, Any](values=dict(given))
        try:
            values = row["values"] = parameters.converted(declared, given, lesson.name)
            name = f"run-{_digest([lesson.name, values])[:10]}"
            outputs, inputs = (
                Outputs(folder / name, lesson.name),
                _digest([version, _files_named(values, declared)]),
            )
            outputs.check()
            if outputs.is_current(inputs):
                row["status"] = "reused"
            elif name not in rows:
                outputs.set_aside()
                pending[
                    pool.submit(perform, source, values, timeout_seconds, None, str(Path.cwd()))
                ] = name, outputs, inputs
        except InputError as error:
            row |= {"status": "failed", "problem": str(error)}
        rows.setdefault(name, row)
    with reporting(progress and bool(pending), len(pending), "runs") as report:
        for done, future in enumerate(as_completed(list(pending)), start=1):
            name, outputs, inputs = pending.pop(future)
            try:
                problem = store(future.result(), outputs, inputs)
            except Exception as error:  # a lost worker or a full disk must not stop the other runs
                problem = f"{type(error).__name__}: {error}"
            rows[name] |= (
                {"status": "failed", "problem": problem} if problem else {"status": "done"}
            )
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
    found, queue = (
        {},
        list(({name: p.default for name, p in declared.items()} | dict(values)).values()),
    )
    while queue:
        value = queue.pop()
        if isinstance(value, dict | list):
            queue += value.values() if isinstance(value, dict) else value
        elif isinstance(value, str) and os.path.isfile(path := os.path.expanduser(value)):  # noqa: PTH111, PTH113
            found[value] = file_digest(Path(path))
    return found


def _summary(
    rows: Mapping[str, Mapping[str, Any]], declared: Mapping[str, Any], folder: Path, name: str
) -> pd.DataFrame:
    used = [key for key in declared if any(key in row["values"] for row in rows.values())]
    lines = []
    for run, row in rows.items():
        results = (
            {}
            if row["status"] == "failed"
            else json.loads((folder / run / f"{name}.json").read_text("utf-8"))["results"]
        )
        line = {"run": run, "status": row["status"]}
        for key, value in [
            *((k, row["values"].get(k, declared[k].default)) for k in used),
            *results.items(),
        ]:
            taken = key in line or key == "problem"
            line[f"{key} ({'result' if key in results else 'parameter'})" if taken else key] = value
        lines.append(line)
    return pd.DataFrame(lines, dtype=object).assign(
        problem=[row.get("problem", "") for row in rows.values()]
    )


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
