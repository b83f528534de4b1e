"""General charts of a Series or a DataFrame."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from reliabnb.display.formatting import cell, number
from reliabnb.errors import InputError
from reliabnb.plots.style import BLUE, COLOURS, GREY, INK, RED, axes, finish, legend, plain

MOST_BARS = 30
_DASHES = ("-", "--", "-.", ":")


def bars(
    values: pd.Series,
    title: str,
    unit: str,
    *,
    low: pd.Series | None = None,
    high: pd.Series | None = None,
    highlight: tuple[object, ...] = (),
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """A labelled bar for each of the first 30 values, with whiskers from `low` to `high`."""
    if len(values) > MOST_BARS:
        title, values = f"{title} (first {MOST_BARS} of {len(values):,})", values.head(MOST_BARS)
    ax = axes(ax, (7.5, 1.2 + 0.27 * len(values)))
    places, lengths = np.arange(len(values)), _finite(values)
    ax.set_xscale("log" if log else "linear")
    ax.barh(
        places, lengths, 0.7, color=[RED if name in highlight else BLUE for name in values.index]
    )
    ends = lengths
    if low is not None and high is not None:
        ends = np.fmax(lengths, _finite(high[values.index]))
        ax.hlines(places, _finite(low[values.index]), ends, color=INK, linewidth=1.2)
    for place, end, value in zip(places, np.nan_to_num(ends), values, strict=True):
        ax.annotate(
            number(float(value), 3),
            (end, place),
            (4, 0),
            textcoords="offset points",
            va="center",
            fontsize=8,
        )
    ax.set_yticks(places, [plain(cell(name), 32) for name in values.index])
    ax.set_ylim(max(1, len(values)) - 0.4, -0.6)
    ax.margins(x=0.13)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: number(x, 4)))
    return finish(ax, title, f"Bar chart. {title}, {unit}. {_extremes(values)}", unit, "")


def columns(
    table: pd.DataFrame | pd.Series, title: str, x: str, y: str, *, ax: Axes | None = None
) -> Axes:
    """A column for each row, stacked when there are several quantities."""
    frame, ax = pd.DataFrame(table), axes(ax)
    places, bottom, handles = np.arange(len(frame)), np.zeros(len(frame)), []
    for i in range(frame.shape[1]):
        heights = np.nan_to_num(_finite(frame.iloc[:, i]))
        handles.append(ax.bar(places, heights, 0.75, bottom, color=COLOURS[i % len(COLOURS)])[:1])
        bottom = bottom + heights
    every = max(1, -(-len(frame) // 14))
    labels = [plain(cell(name), 14) for name in frame.index[::every]]
    slanted = sum(map(len, labels)) > 60
    ax.set_xticks(
        places[::every], labels, rotation=40 * slanted, ha="right" if slanted else "center"
    )
    if len(handles) > 1 and len(frame):
        legend(
            ax,
            [h[0] for h in handles],
            list(frame.columns),
            loc="upper left",
            bbox_to_anchor=(1, 1),
        )
    return finish(
        ax, title, f"Column chart. {title}, {y}. {_extremes(pd.Series(bottom, frame.index))}", x, y
    )


def curves(
    table: pd.DataFrame | pd.Series,
    title: str,
    x: str,
    y: str,
    *,
    log: bool = False,
    level: tuple[float, str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A line for each column against the index. `level` is a value and a label to mark across."""
    frame, ax = pd.DataFrame(table), axes(ax)
    if frame.empty:
        raise InputError("There is nothing to plot: the table is empty.")
    if ax.get_yscale() != (scale := "log" if log else "linear"):
        ax.set_yscale(scale)
    marker, handles, labels = "o" if len(frame) <= 15 else "", [], list(frame.columns)
    for i in range(frame.shape[1]):
        values = _finite(frame.iloc[:, i])
        handles += ax.plot(
            frame.index,
            np.where(values > 0, values, np.nan) if log else values,
            linestyle=_DASHES[i % 4],
            marker=marker,
        )
    if level:
        handles.append(ax.axhline(level[0], color=GREY, linewidth=1))
        labels.append(level[1])
    if len(handles) > 1:
        legend(ax, handles, labels, loc="best")
    moves = [
        f"{f'{name}: ' if frame.shape[1] > 1 else ''}from {cell(float(line.iloc[0]), 3)} to "
        f"{cell(float(line.iloc[-1]), 3)}"
        for name, line in list(frame.items())[:4]
    ]
    return finish(ax, title, f"Line chart. {title}: {y} against {x}; {'; '.join(moves)}.", x, y)


def _finite(values: pd.Series) -> np.ndarray:
    array = values.to_numpy(float)
    return np.where(np.isfinite(array), array, np.nan)


def _extremes(values: pd.Series) -> str:
    values = values.astype(float).dropna()
    if values.empty:
        return "There are no values."
    ranked = values.map(lambda v: float(f"{v:.9g}")).to_numpy()  # ties must not hang on last digits
    high, low = (
        f"{cell(values.index[i])} at {number(values.iloc[i], 3)}"
        for i in (ranked.argmax(), ranked.argmin())
    )
    return f"Highest is {high}; lowest is {low}."
