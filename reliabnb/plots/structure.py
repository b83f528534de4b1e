"""A system drawn as a fault tree or as a block diagram."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.path import Path

from reliabnb.component import Component
from reliabnb.display.formatting import number
from reliabnb.errors import InputError, TooLargeError
from reliabnb.plots.style import BLUE, INK, axes, finish, plain
from reliabnb.systems.system import System
from reliabnb.systems.walking import inputs_of, post_order

MOST_BOXES = 80

_CURVE = [Path.CURVE3] * 2
_OR = Path(
    [(-1, -1), (-1, 0.4), (0, 1), (1, 0.4), (1, -1), (0, -0.4), (-1, -1)],
    [Path.MOVETO, *_CURVE * 3],
)
_AND = Path(
    [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (-1, -1)],
    [Path.MOVETO, Path.LINETO, *_CURVE * 2, Path.LINETO, Path.LINETO],
)


class _Sheet:
    """Boxes and wires on a grid of cells, with row 0 at the top, and type sized to fit a cell."""

    def __init__(
        self, ax: Axes | None, width: float, height: float, cell: tuple[float, float]
    ) -> None:
        self.ax = axes(ax, (min(10.5, max(4.5, cell[0] * width)), min(9, 0.5 + cell[1] * height)))
        self.ax.set(xlim=(-0.1, width + 0.1), ylim=(height + 0.05, -0.05))
        points = np.array(self.ax.get_window_extent().size) * 72 / self.ax.figure.dpi
        stretch = 1 if ax else 1.2  # a new figure's layout will widen the axes
        self.cell = stretch * points / (width + 0.2, height + 0.1)
        self.wires: list[Any] = []
        self.boxes: list[Any] = []

    def box(
        self,
        x: float,
        y: float,
        text: str,
        value: str = "",
        *,
        basic: bool = True,
        width: float = 0.88,
    ) -> None:
        """A box centred on (x, y); basic events are rounded and tinted."""
        corner = x - width / 2, y - 0.39
        shape = (
            FancyBboxPatch(corner, width, 0.78, "round,pad=0,rounding_size=0.06")
            if basic
            else Rectangle(corner, width, 0.78)
        )
        shape.set(facecolor="#E3F1FA" if basic else "white", edgecolor=BLUE if basic else INK)
        self.boxes.append(shape)
        room = self.cell * (width, 0.74)
        for size in (9, 8, 7, 6, 5):
            letters = max(3, int(room[0] / (0.58 * size)))
            lines = textwrap.wrap(
                text, letters, break_long_words=size == 5, max_lines=4, placeholder="…"
            )
            lines += [value] * bool(value)
            if max(map(len, lines), default=0) <= letters and 1.12 * size * len(lines) <= room[1]:
                break
        self.ax.text(
            x, y, plain("\n".join(lines), 200), ha="center", va="center", fontsize=size, zorder=4
        )

    def done(self, title: str, alt: str) -> Axes:
        self.ax.add_collection(
            LineCollection(self.wires, colors=INK, linewidths=1, zorder=1), autolim=False
        )
        self.ax.add_collection(
            PatchCollection(self.boxes, match_original=True, zorder=3), autolim=False
        )
        return finish(self.ax, title, alt)


def _drawable(system: System, gates: tuple[str, ...], picture: str) -> None:
    boxes: dict[Any, int] = {}
    for item in post_order(system, inputs_of):
        boxes[item] = 1 + sum(boxes[part] for part in inputs_of(item))
        if isinstance(item, System) and item.gate not in gates:
            remedy = "plots.network" if item.gate == "network" else "plots.fault_tree"
            raise InputError(f"A {picture} cannot show a {item.gate!r} gate; use {remedy}.")
        if boxes[item] > MOST_BOXES:
            raise TooLargeError(
                f"This {picture} has over {MOST_BOXES} boxes; draw one of its inputs."
            )


def fault_tree(system: System, *, hours: float | None = None, ax: Axes | None = None) -> Axes:
    """The gates from the top down, with each event's probability at `hours` if that is given."""
    _drawable(system, ("or", "and", "vote", "not", "xor"), "fault tree")

    def split(gate: System) -> tuple[list[Any], list[Any]]:
        events = [part for part in gate.inputs if isinstance(part, Component)]
        return events, [part for part in gate.inputs if isinstance(part, System)]

    def size(gate: System) -> tuple[int, int]:
        events, gates = split(gate)
        sizes = [(1, len(events))] * bool(events) + [size(part) for part in gates]
        return max(1, sum(w for w, _ in sizes)), 2 + max((h for _, h in sizes), default=0)

    sheet = _Sheet(ax, *size(system), cell=(1.5, 0.62))

    def chance(part: Component | System) -> str:
        return "" if hours is None else number(float(part.unreliability(hours)), 3)

    def draw(gate: System, left: float, top: float) -> float:
        events, gates = split(gate)
        x, rail = left + size(gate)[0] / 2, top + 1.92
        sheet.box(
            x,
            top + 0.5,
            gate.name or ("Top event" if gate is system else "Gate"),
            chance(gate),
            basic=False,
        )
        across = min(0.8 * sheet.cell[1], 0.5 * sheet.cell[0], 32)
        sheet.ax.plot(
            x,
            top + 1.42,
            marker=_AND if gate.gate == "and" else _OR,
            ms=across,
            mfc="white",
            mec=INK,
        )
        word = (
            f"{gate.failures_needed}/{len(gate.inputs)}"
            if gate.gate == "vote"
            else gate.gate.upper()
        )
        sheet.ax.text(x, top + 1.43, word, ha="center", va="center", fontsize=across / 3.6)
        sheet.wires.append([(x, top + 0.5), (x, rail)])
        for row, event in enumerate(events):  # basic events hang in a column from one stem
            y = top + 2.5 + row
            sheet.box(left + 0.54, y, event.name, chance(event), width=0.84)
            sheet.wires.append([(x, rail), (left + 0.05, rail), (left + 0.05, y), (left + 0.5, y)])
        left += bool(events)
        for part in gates:
            middle = draw(part, left, top + 2)
            sheet.wires.append([(x, rail), (middle, rail), (middle, top + 2.5)])
            left += size(part)[0]
        return x

    draw(system, 0, 0)
    title = (
        "Fault tree"
        if hours is None
        else f"Fault tree: probability of each event at {number(hours)} h"
    )
    inputs = ", ".join(part.name or "a gate" for part in system.inputs)
    return sheet.done(
        title,
        f"Fault tree. The top event is the {system.gate.upper()} of: {inputs}. {chance(system)}".strip(),
    )


def block_diagram(system: System, *, hours: float | None = None, ax: Axes | None = None) -> Axes:
    """Blocks in series and parallel, with each one's reliability at `hours` if that is given."""
    _drawable(system, ("or", "and", "vote"), "block diagram")

    def size(part: Component | System) -> tuple[float, float]:
        if isinstance(part, Component) or not part.inputs:
            return 1, 1
        widths, heights = zip(*map(size, part.inputs), strict=True)
        if part.gate == "or":
            return sum(widths), max(heights)
        return max(widths) + 0.24, sum(heights) + 0.6 * (part.gate == "vote")

    width, height = size(system)
    margin = max(0.0, 3 - height) / 2 if ax else 0  # so that a single row is not stretched tall
    sheet = _Sheet(ax, width, height + 2 * margin, cell=(1.3, 0.75))

    def draw(part: Component | System, left: float, y: float) -> str:
        width, height = size(part)
        if isinstance(part, Component) or not part.inputs:
            name = part.name or ("always works" if part.reliability(0) else "out")
            sheet.box(
                left + 0.5,
                y,
                name,
                "" if hours is None else number(float(part.reliability(hours)), 4),
            )
            sheet.wires.append([(left, y), (left + 1, y)])
            return name
        names = []
        if part.gate == "or":
            for block in part.inputs:
                names.append(draw(block, left, y))
                left += size(block)[0]
            return ", then ".join(names)
        top, needed = y - height / 2, len(part.inputs) - (part.failures_needed or 0) + 1
        if part.gate == "vote":
            sheet.ax.text(
                left + width / 2,
                top + 0.25,
                f"{needed} of {len(part.inputs)} needed",
                ha="center",
                va="top",
                fontsize=8,
            )
            top += 0.6
        for block in part.inputs:
            w, h = size(block)
            row, start = top + h / 2, left + (width - w) / 2
            names.append(draw(block, start, row))
            for side, end in ((left + 0.09, start), (left + width - 0.09, start + w)):
                sheet.wires.append([(side, y), (side, row), (end, row)])
            top += h
        sheet.wires += [
            [(left, y), (left + 0.09, y)],
            [(left + width - 0.09, y), (left + width, y)],
        ]
        return f"({needed} needed of: {'; '.join(names)})"

    middle = margin + height / 2
    described = draw(system, 0, middle)
    sheet.wires += [[(-0.1, middle), (0, middle)], [(width, middle), (width + 0.1, middle)]]
    title = (
        "Block diagram"
        if hours is None
        else f"Block diagram: reliability of each block at {number(hours)} h"
    )
    return sheet.done(title, f"Block diagram: {described}.")
