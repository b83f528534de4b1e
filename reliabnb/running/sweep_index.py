"""A sweep's index.html: its charts, and a table that links to each run's report."""

import base64
import html
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from reliabnb.display.tables import show
from reliabnb.running.report import page
from reliabnb.running.sweep_charts import Chart, charts


def index(
    notebook: str,
    summary: pd.DataFrame,
    settings: Sequence[Mapping[str, Any]],
    results: Sequence[Mapping[str, float | None] | None],
    folder: Path,
) -> str:
    """`settings` and `results` are as `charts` takes them; `folder` is where the page will be."""
    short = _short_paths([value for value in summary.to_numpy().flat if isinstance(value, str)])

    def shortened(value: Any) -> Any:
        if isinstance(value, str):
            return short.get(value, value)
        return value

    drawn, notes = charts([{k: shortened(v) for k, v in s.items()} for s in settings], results)
    table = pd.DataFrame(
        [list(map(shortened, row)) for row in summary.to_numpy()],
        columns=summary.columns,
        dtype=object,
    )
    for prefix in (f"{folder}{os.sep}run-", f"{folder.resolve()}{os.sep}run-"):
        table["problem"] = table["problem"].str.replace(prefix, "run-")
    for path, name in short.items():
        table["problem"] = table["problem"].str.replace(path, name)
    title = f"Sweep of {notebook}"
    parts = [
        f"<h1>{html.escape(title)}</h1>",
        f"<div>{''.join(map(_image, drawn))}</div>",
        *(f"<p>{html.escape(note)}</p>" for note in notes),
        '<p><a href="summary.csv">summary.csv</a></p>',
        f'<div class="output">{_linked(table, notebook)}</div>',
    ]
    return page(title, "\n".join(parts))


def _short_paths(texts: Sequence[str]) -> dict[str, str]:
    """Absolute paths of files without the folders that they share, as the page may be passed on."""
    paths = [text for text in set(texts) if Path(text).is_absolute() and Path(text).suffix]
    try:
        shared = os.path.commonpath([Path(path).parent for path in paths])
    except ValueError:  # there are none, or they are on different drives
        return {}
    return {path: str(Path(path).relative_to(shared)) for path in paths}


def _image(chart: Chart) -> str:
    return (
        f'<img alt="{html.escape(chart.alt)}" style="width:27em;margin:.5em;vertical-align:top" '
        f'src="data:{chart.kind};base64,{base64.b64encode(chart.data).decode()}">'
    )


def _linked(table: pd.DataFrame, notebook: str) -> str:
    body = show(table, max_rows=None).html
    for run in table.loc[table["status"] != "failed", "run"]:
        link = f'<a href="{run}/{html.escape(quote(notebook))}.html">{run}</a>'
        body = body.replace(f">{run}<", f">{link}<", 1)
    return body
