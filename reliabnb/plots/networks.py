"""A network, with what is out and what has lost supply lit up."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from reliabnb._common import checks
from reliabnb.errors import InputError, TooLargeError
from reliabnb.plots.style import BLUE, GREEN, GREY, INK, RED, axes, finish, plain
from reliabnb.systems.network import Network, in_service
from reliabnb.systems.system import known_names

MOST_BUSES = 400
_MOST_LABELS = 45
_LABEL: dict[str, Any] = {
    "fontsize": 8.5,
    "bbox": {"fc": "white", "ec": "none", "pad": 1},
}


def network(
    grid: Network,
    *,
    out: Iterable[str] = (),
    positions: Mapping[Any, tuple[float, float]] | None = None,
    notes: Mapping[Any, str] | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Components in `out` are dashed and red, and buses they cut off are crossed.

    Sources are squares. `notes` adds a line under a bus's name. Without `positions` the buses
    are placed so that distance follows the number of branches between them.
    """
    if len(grid.buses) > MOST_BUSES:
        raise TooLargeError(
            f"A picture of {len(grid.buses):,} buses is unreadable; the limit is {MOST_BUSES}."
        )
    if positions and (missing := [bus for bus in grid.buses if bus not in positions]):
        raise InputError(f"positions has no place for {checks.listing(missing)}.")
    ax, names = axes(ax, (7.5, 4.4)), known_names(out, grid.components)
    places = {bus: np.array(xy, float) for bus, xy in (positions or _layout(grid)).items()}
    points = np.array([places[bus] for bus in grid.buses])
    spread = np.maximum(np.ptp(points, axis=0), 0.3 * np.ptp(points, axis=0).max() or 1)
    live = grid.supplied(names)
    _draw_branches(ax, grid, names, places, spread)
    _draw_buses(ax, grid, names, places, live, notes or {})
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    low, high = middle - spread * (0.68, 0.72), middle + spread * (0.68, 0.72)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    dark = checks.listing([bus for bus in grid.buses if bus not in live], 4)
    gone = checks.listing([name for name in grid.components if name in names], 6)
    state = f"Out: {gone}. " if gone else "All in service. "
    state += f"No supply: {dark}" if dark else "Every bus is supplied"
    return finish(
        ax,
        title or state,
        f"Network of {len(grid.buses)} buses and {len(grid.branches)} branches. {state}.",
    )


def _draw_branches(
    ax: Axes, grid: Network, out: set[str], places: Mapping[Any, Any], spread: Any
) -> None:
    """Parallel branches bow apart."""
    bundles = defaultdict(list)
    for branch in grid.branches:
        bundles[tuple(sorted(branch[:2], key=grid.buses.index))].append(branch)
    wires, broken = [], []
    for (first, second), bundle in bundles.items():
        a, b = places[first], places[second]
        along = (b - a) / spread
        sideways = np.array([-along[1], along[0]]) / (np.hypot(*along) or 1) * spread
        for i, branch in enumerate(bundle):
            middle = (a + b) / 2 + sideways * 0.1 * (i - (len(bundle) - 1) / 2)
            wires.append([a, middle, b])
            broken.append(not in_service(branch.component, out))
            if branch.component is not None and len(grid.branches) <= _MOST_LABELS:
                colour, weight = (RED, "bold") if broken[-1] else (INK, "normal")
                ax.annotate(
                    plain(branch.component.name, 14),
                    middle,
                    ha="center",
                    va="center",
                    color=colour,
                    weight=weight,
                    **_LABEL,
                )
            if branch.one_way:
                tail, head = (
                    middle + share * (places[branch.to_bus] - middle) for share in (0.4, 0.7)
                )
                ax.annotate(
                    "",
                    head,
                    tail,
                    arrowprops={"arrowstyle": "-|>", "color": GREY, "mutation_scale": 16},
                )
    colours, dashes = [RED if b else GREY for b in broken], ["--" if b else "-" for b in broken]
    ax.add_collection(
        LineCollection(wires, colors=colours, linestyles=dashes or "-", linewidths=1.8, zorder=1)
    )


def _draw_buses(
    ax: Axes,
    grid: Network,
    out: set[str],
    places: Mapping[Any, Any],
    live: set[Any],
    notes: Mapping[Any, str],
) -> None:
    marks, few = defaultdict(list), len(grid.buses) <= _MOST_LABELS
    pull = dict.fromkeys(grid.buses, np.zeros(2))  # a label goes on the side away from the branches
    for start, end, *_ in grid.branches:
        along = (places[end] - places[start]) / (np.hypot(*places[end] - places[start]) or 1)
        pull[start], pull[end] = pull[start] + along, pull[end] - along
    sides = {
        bus: (-np.sign(x), 0) if abs(x) > 1.2 * abs(y) else (0, -np.sign(y) or 1)
        for bus, (x, y) in pull.items()
    }
    for bus in grid.buses:
        source = grid.sources.get(bus)
        feeding = bus in grid.sources and in_service(source, out)
        marks[("X", RED) if bus not in live else ("s", GREEN) if feeding else ("o", BLUE)].append(
            places[bus]
        )
        lines = [plain(bus, 18)]
        if bus in notes:
            lines.append(plain(notes[bus]))
        elif source is not None and source.name:
            lines.append(
                f"source {plain(source.name.removeprefix('source '), 12)}{'' if feeding else ' out'}"
            )
        x, y = map(int, sides[bus])
        colour = INK if bus in live and in_service(source, out) else RED
        if few:
            ax.annotate(
                "\n".join(lines),
                places[bus],
                (10 * x, 9 * y),
                textcoords="offset points",
                ha=("right", "center", "left")[x + 1],
                va=("top", "center", "bottom")[y + 1],
                color=colour,
                **_LABEL,
            )
    for (marker, colour), points in marks.items():
        ax.plot(
            *np.transpose(points), marker=marker, color=colour, linestyle="", ms=11 if few else 6
        )


def _layout(grid: Network) -> dict[Any, Any]:
    """Classical scaling of the hop distances, refined by stress majorisation."""
    count, number = len(grid.buses), {bus: i for i, bus in enumerate(grid.buses)}
    hops = np.full((count, count), np.inf)
    for start, end, *_ in grid.branches:
        hops[number[start], number[end]] = hops[number[end], number[start]] = 1
    np.fill_diagonal(hops, 0)
    for k in range(count):
        hops = np.minimum(hops, hops[:, k, None] + hops[k])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centring = np.eye(count) - 1 / count
    sizes, directions = np.linalg.eigh(-0.5 * centring @ hops**2 @ centring)
    points = 0.05 * np.random.default_rng(0).standard_normal((count, 2))  # parts equal buses
    points[:, :count] += (directions * np.sqrt(np.abs(sizes)))[:, :-3:-1]
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    for _ in range(60 if count > 2 else 0):
        gaps = points[:, None] - points
        wanted = points + gaps * (hops / np.maximum(np.linalg.norm(gaps, axis=2), 1e-9))[:, :, None]
        points = (
            points + np.einsum("ij,ijk->ik", weight, wanted) / weight.sum(axis=1)[:, None]
        ) / 2
    return dict(zip(grid.buses, points * np.where(points[0] > 0, -1, 1), strict=True))
