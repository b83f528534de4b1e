"""A sweep's results drawn against the parameters that were swept."""

import io
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliabnb import plots
from reliabnb.display.headings import heading
from reliabnb.plots.charts import MOST_BARS
from reliabnb.plots.style import COLOURS, Picture, legend, plain

MOST_CHARTS = 12
MOST_LINES = len(COLOURS)


@dataclass(frozen=True)
class Chart:
    data: bytes
    kind: str  # its media type
    alt: str


def charts(
    settings: Sequence[Mapping[str, Any]], results: Sequence[Mapping[str, float | None] | None]
) -> tuple[list[Chart], list[str]]:
    """A chart for each result that varies, and notes on what is not drawn.

    Both arguments have an entry for each run. A failed run's results are None.
    """
    swept = _differing(settings)
    finished = [_rounded(result) for result in results if result is not None]
    varying = _differing(finished)
    if not swept or not varying:
        return [], ["No result varies between the runs, so there is nothing to draw."]
    across = _across(settings, swept)
    others = [key for key in swept if key != across]
    labels = [_label(setting, others) for setting in settings]
    by = ", ".join(map(_heading, others))
    drawn, notes = [], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of letters that the font lacks, and of crowded labels
        for key in varying[:MOST_CHARTS]:
            try:
                values = pd.Series([(r or {}).get(key) for r in results], labels, dtype=float)
                if across:
                    places = [setting[across] for setting in settings]
                    drawn.append(_lines(values, places, _heading(key), _heading(across), by))
                else:
                    drawn.append(_bars(values, _heading(key), by))
            except (OverflowError, ValueError):
                notes.append(f"{_heading(key)} is too large to draw.")
    if len(varying) > MOST_CHARTS:
        notes.append(
            f"Not drawn: {len(varying) - MOST_CHARTS:,} of the {len(varying):,} results that vary."
        )
    if across and len(set(labels)) > MOST_LINES:
        notes.append(f"Each chart has the first {MOST_LINES} of {len(set(labels)):,} lines.")
    if any(not result or result.get(key) is None for result in results for key in varying):
        notes.append("A gap is a failed run, or a result that is undefined or infinite.")
    return drawn, notes


def _heading(key: str) -> str:
    if heading(key).startswith("…"):  # it leans on the column beside it in a table
        return key
    return heading(key)


def _rounded(result: Mapping[str, float | None]) -> dict[str, Any]:
    """So that a difference in the last digits does not count as varying."""
    return {**result, **{k: f"{v:.12g}" for k, v in result.items() if isinstance(v, float)}}


def _differing(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The keys whose value is not the same in every row."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return [key for key in keys if any(row.get(key) != rows[0].get(key) for row in rows)]


def _across(settings: Sequence[Mapping[str, Any]], swept: Sequence[str]) -> str | None:
    """The numeric parameter with most values, among those along which the others hold still."""
    counts = {}
    for key in swept:
        values = [setting[key] for setting in settings]
        others = [other for other in swept if other != key]
        lines = {_label(setting, others) for setting in settings}
        if all(type(value) in (int, float) for value in values) and len(lines) < len(settings):
            counts[key] = len(set(values))
    return max(counts, key=lambda key: counts[key], default=None)


def _label(setting: Mapping[str, Any], keys: Sequence[str]) -> str:
    words = []
    for key in keys:
        value = setting[key]
        if isinstance(value, float):
            words.append(str(value).removesuffix(".0"))
        else:
            words.append(str(value) or "(empty)")
    return ", ".join(words)


def _lines(
    values: pd.Series, places: Sequence[float], result: str, parameter: str, by: str
) -> Chart:
    """`values` are indexed by the label of their line, and `by` says what the labels are."""
    points = pd.DataFrame({"x": places, "line": values.index, "y": values.to_numpy()})
    table = points.drop_duplicates(["x", "line"]).pivot(index="x", columns="line", values="y")
    table = table[values.index.unique()[:MOST_LINES]]
    several = len(table.columns) > 1
    height = 3.0
    if several:
        height += 0.2 * (1 + len(table.columns))
    figure = Picture(figsize=(4.6, height), layout="constrained")
    ax = plots.curves(table, result, parameter, result, ax=figure.add_subplot())
    for line in ax.lines:
        line.set(marker="o", markersize=4)  # a value between two gaps has no line
    ax.update_datalim([(x, 0) for x in table.index], updatey=False)  # so a gap at an end shows
    ax.autoscale_view()
    ax.locator_params(axis="x", nbins=6, integer=all(x % 1 == 0 for x in places))
    ax.xaxis.set_major_formatter("{x:.10g}")
    ax.yaxis.set_major_formatter("{x:,.10g}")  # a shared power of ten would cover the title
    if several:
        below = {"loc": "upper left", "bbox_to_anchor": (0, -0.22), "alignment": "left"}
        legend(ax, ax.lines, list(table.columns), title=plain(by), **below)
    return _rendered(figure)


def _bars(values: pd.Series, result: str, by: str) -> Chart:
    figure = Picture(figsize=(4.6, 1.3 + 0.27 * min(len(values), MOST_BARS)), layout="constrained")
    ax = plots.bars(values, result, result, ax=figure.add_subplot())
    ax.set_label(f"{ax.get_label()} The bars are by {by}.")
    ax.set_ylabel(plain(by))
    ax.locator_params(axis="x", nbins=4)
    return _rendered(figure)


def _rendered(figure: Picture) -> Chart:
    alt = str(figure.axes[0].get_label())
    if svg := figure._repr_svg_():
        return Chart(svg.encode(), "image/svg+xml", alt)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=130, bbox_inches="tight", metadata={"Software": None})
    return Chart(png.getvalue(), "image/png", alt)
