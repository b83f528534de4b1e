"""Pictures of capacity against load."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reliabnb._common import checks
from reliabnb.adequacy.load import load_duration_curve
from reliabnb.adequacy.simulation.monte_carlo import SimulatedLossOfLoad
from reliabnb.display.formatting import number
from reliabnb.plots.style import BLUE, COLOURS, GREY, INK, RED, axes, finish, legend, round_up


def load_duration(
    load_mw: Any,
    table: pd.DataFrame | None = None,
    *,
    available_mw: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The load duration curve, with the energy unserved at one capacity shaded.

    That capacity is `available_mw`, or else the state of the outage `table` that adds most to EENS.
    """
    curve, ax = load_duration_curve(load_mw), axes(ax)
    hours, load = np.array([0, *curve.index], float), np.array([curve.iloc[0], *curve], float)
    (line,) = ax.plot(hours, load, color=BLUE, linewidth=2)
    handles: list[Any] = [line]
    labels, alt = ["Load"], f"The load falls from {number(load[0], 4)} to {number(load[-1], 4)} MW."
    chance = ""
    if available_mw is None and table is not None:
        sample = np.interp(np.linspace(0, hours[-1], 400), hours, load)[::-1]
        levels = table["available_mw"].to_numpy()
        above = len(sample) - np.searchsorted(sample, levels)
        energy = np.concatenate([[0], sample[::-1].cumsum()])[above] - above * levels
        worst = int(np.argmax(table["probability"].to_numpy() * energy))
        available_mw, chance = (
            levels[worst],
            f" (probability {number(table['probability'].iloc[worst], 3)})",
        )
    top = load[0]
    if available_mw is not None:
        level = checks.non_negative(available_mw, "available_mw")
        handles.append(ax.axhline(level, color=INK, linestyle="--", linewidth=1))
        handles.append(
            ax.fill_between(
                hours,
                level,
                load,
                where=load > level,
                interpolate=True,
                color=RED,
                alpha=0.55,
                linewidth=0,
            )
        )
        labels += [f"{number(level)} MW available{chance}", "Energy unserved in that state"]
        alt += f" What lies above {number(level)} MW is shaded as unserved."
        top = max(top, level)
    ax.set(
        xlim=(0, hours[-1]),
        ylim=(0, 1.4 * round_up(top / 4) * math.ceil(top / round_up(top / 4)) or 1),
    )
    legend(ax, handles, labels, loc="upper right")
    return finish(
        ax,
        "Load duration curve",
        alt,
        "Hours for which the load is at least this high",
        "Load (MW)",
    )


def outage_table(
    table: pd.DataFrame, *, reserve_mw: float | None = None, ax: Axes | None = None
) -> Axes:
    """The probability that this much or more is out, down to 1e-9, with the reserve marked."""
    ax = axes(ax)
    shown = table[table["cumulative_probability"] >= 1e-9]
    ax.step(
        shown["outage_mw"],
        shown["cumulative_probability"],
        where="pre",
        color=BLUE,
        marker="o" * (len(shown) < 20),
    )
    ax.set_yscale("log")
    if reserve_mw is not None:
        mark = ax.axvline(reserve_mw, color=RED, linestyle="--")
        legend(ax, [mark], [f"Reserve at the peak: {number(reserve_mw)} MW"], loc="upper right")
    end = shown.iloc[-1]
    alt = (
        f"The probability steps down to {number(end['cumulative_probability'], 2)} at "
        f"{number(end['outage_mw'])} MW out."
    )
    return finish(
        ax, "Capacity outage probability", alt, "Capacity out (MW)", "P(this much or more)"
    )


def convergence(
    *runs: SimulatedLossOfLoad, exact: float | None = None, ax: Axes | None = None
) -> Axes:
    """Each run's LOLE so far, in a band of two standard errors, against the exact value."""
    ax = axes(ax)
    handles: list[Any] = []
    for run, colour, dashes in zip(runs, COLOURS, ("-", "--", "-.", ":") * 2, strict=False):
        so_far = run.yearly["lole_hours"].expanding()
        years = np.unique(np.geomspace(min(20, run.years), run.years, 150).astype(int))
        mean, error = so_far.mean()[years], 2 * so_far.std()[years].fillna(0) / np.sqrt(years)
        ax.fill_between(years, mean - error, mean + error, color=colour, alpha=0.2, linewidth=0)
        handles += ax.plot(years, mean, color=colour, linestyle=dashes)
    labels = [f"{run.method.capitalize()}, ± 2 standard errors" for run in runs]
    if exact is not None:
        handles.append(ax.axhline(exact, color=INK, linewidth=1))
        labels.append("Exact")
    ax.set_xscale("log")
    ax.set_ylim(0, 1.2 * ax.get_ylim()[1])
    legend(ax, handles, labels, loc="upper right")
    alt = (
        "The running estimates settle at "
        + "; ".join(f"{r.lole_hours!r} h ({r.method})" for r in runs)
        + "."
    )
    return finish(
        ax, "The estimate settles as years are added", alt, "Years simulated", "LOLE (h a year)"
    )


def yearly_distribution(run: SimulatedLossOfLoad, *, ax: Axes | None = None) -> Axes:
    """The share of simulated years with more than so many hours of lost load."""
    ax, hours = axes(ax), np.sort(run.yearly["lole_hours"].to_numpy())
    edges = np.linspace(0, max(1.0, np.quantile(hours, 0.995)), 150)
    worse = 100 * (1 - np.searchsorted(hours, edges, "right") / len(hours))
    ax.plot(edges, worse, color=BLUE)
    ax.fill_between(edges, worse, color=BLUE, alpha=0.15, linewidth=0)
    mean = ax.axvline(run.lole_hours, color=GREY, linestyle="--")
    ax.set(xlim=(0, edges[-1]), ylim=(0, 100))
    legend(ax, [mean], [f"Mean (LOLE): {run.lole_hours!r} h"], loc="upper right")
    alt = (
        f"{number(worse[0], 3)} % of years lose some load; one in twenty loses over "
        f"{number(np.quantile(hours, 0.95), 3)} hours."
    )
    return finish(
        ax,
        "How bad a year can be",
        alt,
        "Hours of lost load in the year",
        "Years worse than this (%)",
    )
