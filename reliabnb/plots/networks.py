"""A network, with what is out and what has lost supply lit up."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from reliabnb import _checks
from reliabnb.errors import InputError, TooLargeError
from reliabnb.plots._style import BLUE, GREEN, GREY, INK, RED, axes, finish, plain
from reliabnb.systems.network import Network
from reliabnb.systems.system import System, known_names

MOST_BUSES = 400
_MOST_LABELS = 45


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
        raise InputError(f"positions has no place for {_checks.listing(missing)}.")
    ax, names = axes(ax, (7.5, 4.4)), known_names(out, grid.components)
    places = {bus: np.array(xy, float) for bus, xy in (positions or _layout(grid)).items()}
    live, labelled = grid.supplied(names), len(grid.branches) <= _MOST_LABELS
    spread = np.ptp([places[bus] for bus in grid.buses], axis=0)
    spread = np.maximum(spread, 0.3 * spread.max() or 1)

    def is_out(part: Any) -> bool:
        if isinstance(part, System):
            return not part.works(names.intersection(part.components))
        return part is not None and part.name in names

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
            broken.append(is_out(branch.component))
            if labelled and branch.component is not None:
                style = {"color": RED, "weight": "bold"} if broken[-1] else {"color": INK}
                ax.text(
                    *middle,
                    plain(branch.component.name, 14),
                    ha="center",
                    va="center",
                    fontsize=8,
                    bbox={"fc": "white", "ec": "none", "pad": 1},
                    **style,
                )
            if branch.one_way:
                head = places[branch.to_bus]
                ax.annotate(
                    "",
                    middle + 0.7 * (head - middle),
                    middle + 0.4 * (head - middle),
                    arrowprops={"arrowstyle": "-|>", "color": GREY},
                )
    colours, dashes = [RED if b else GREY for b in broken], ["--" if b else "-" for b in broken]
    ax.add_collection(
        LineCollection(wires, colors=colours, linestyles=dashes or "-", linewidths=1.8, zorder=1)
    )

    marks = defaultdict(list)
    centre = np.mean([places[bus] for bus in grid.buses], axis=0)
    for bus in grid.buses:
        source = grid.sources.get(bus)
        feeding = bus in grid.sources and not is_out(source)
        marks[("X", RED) if bus not in live else ("s", GREEN) if feeding else ("o", BLUE)].append(
            places[bus]
        )
        lines = [plain(bus, 18)]
        if source is not None and source.name and not notes:
            lines.append(
                f"source {plain(source.name, 12)}{'' if feeding else ' out'}".replace(
                    "source source", "source"
                )
            )
        lines += [plain(notes[bus])] if notes and bus in notes else []
        side = 1 if places[bus][1] >= centre[1] else -1
        if len(grid.buses) <= _MOST_LABELS:
            colour = RED if bus not in live or is_out(source) else INK
            ax.annotate(
                "\n".join(lines),
                places[bus],
                (0, 9 * side),
                textcoords="offset points",
                ha="center",
                va="bottom" if side > 0 else "top",
                fontsize=8.5,
                color=colour,
                bbox={"fc": "white", "ec": "none", "pad": 0.5, "alpha": 0.8},
            )
    for (marker, colour), points in marks.items():
        ax.plot(
            *np.transpose(points),
            marker=marker,
            color=colour,
            linestyle="",
            ms=11 if labelled else 6,
        )
    middle = (
        np.min([places[b] for b in grid.buses], axis=0)
        + np.max([places[b] for b in grid.buses], axis=0)
    ) / 2
    low, high = middle - spread * (0.63, 0.72), middle + spread * (0.63, 0.72)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    dark = _checks.listing([bus for bus in grid.buses if bus not in live], 4)
    gone = _checks.listing([name for name in grid.components if name in names], 6)
    state = (
        f"{f'Out: {gone}' if gone else 'All in service'}. "
        f"{f'No supply: {dark}' if dark else 'Every bus is supplied'}"
    )
    return finish(
        ax,
        title or state,
        f"Network of {len(grid.buses)} buses and {len(grid.branches)} branches. {state}.",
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
