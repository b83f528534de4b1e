"""A system drawn as a fault tree."""

from matplotlib.axes import Axes
from matplotlib.path import Path

from reliabnb.component import Component
from reliabnb.display.formatting import number
from reliabnb.plots._sheet import Sheet, Size, check_drawable
from reliabnb.plots.style import INK
from reliabnb.systems.system import System

_CURVE = [Path.CURVE3] * 2
_OR = Path(
    [(-1, -1), (-1, 0.4), (0, 1), (1, 0.4), (1, -1), (0, -0.4), (-1, -1)],
    [Path.MOVETO, *_CURVE * 3],
)
_AND = Path(
    [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (-1, -1)],
    [Path.MOVETO, Path.LINETO, *_CURVE * 2, Path.LINETO, Path.LINETO],
)


def fault_tree(system: System, *, hours: float | None = None, ax: Axes | None = None) -> Axes:
    """A system's gates, from the top event down to the basic events.

    Parameters
    ----------
    system : System
        Gates or blocks, but not a network; at most 80 boxes.
    hours : float, optional
        A mission time in hours. Each box then shows its probability of failure by that time.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> a, b, c = (rn.Component(name, failures_per_year=0.1) for name in "abc")
    >>> rn.plots.fault_tree(rn.or_gate(a, rn.and_gate(b, c))).get_label()
    'Fault tree. The top event is the OR of: a, a gate.'
    """
    check_drawable(system, ("or", "and", "vote", "not", "xor"), "fault tree")
    sheet = Sheet(ax, *_size(system), cell_inches=(1.5, 0.62))
    _draw(sheet, system, hours, left=0, top=0, unnamed="Top event")
    title = "Fault tree"
    if hours is not None:
        title += f": probability of each event at {number(hours)} h"
    inputs = ", ".join(part.name or "a gate" for part in system.inputs)
    alt = f"Fault tree. The top event is the {system.gate.upper()} of: {inputs}."
    return sheet.done(title, f"{alt} {_chance(system, hours)}".strip())


def _split(gate: System) -> tuple[list[Component], list[System]]:
    """Its basic events, and the gates below it."""
    events = [part for part in gate.inputs if isinstance(part, Component)]
    return events, [part for part in gate.inputs if isinstance(part, System)]


def _size(gate: System) -> Size:
    events, gates = _split(gate)
    columns = [_size(part) for part in gates]
    if events:
        columns.append(Size(1, len(events)))
    width = sum(column.width for column in columns)
    height = max((column.height for column in columns), default=0)
    return Size(max(1, width), 2 + height)


def _chance(part: Component | System, hours: float | None) -> str:
    if hours is None:
        return ""
    return number(float(part.unreliability(hours)), 3)


def _draw(
    sheet: Sheet, gate: System, hours: float | None, left: float, top: float, unnamed: str = "Gate"
) -> float:
    """Draw a gate and all that is below it. Return the x of its middle."""
    events, gates = _split(gate)
    x, rail = left + _size(gate).width / 2, top + 1.92
    sheet.box(x, top + 0.5, gate.name or unnamed, _chance(gate, hours), basic=False)
    _draw_symbol(sheet, gate, x, top)
    sheet.wires.append([(x, top + 0.5), (x, rail)])
    for row, event in enumerate(events):  # basic events hang in a column from one stem
        y = top + 2.5 + row
        sheet.box(left + 0.54, y, event.name, _chance(event, hours), width=0.84)
        sheet.wires.append([(x, rail), (left + 0.05, rail), (left + 0.05, y), (left + 0.5, y)])
    if events:
        left += 1
    for part in gates:
        middle = _draw(sheet, part, hours, left, top + 2)
        sheet.wires.append([(x, rail), (middle, rail), (middle, top + 2.5)])
        left += _size(part).width
    return x


def _draw_symbol(sheet: Sheet, gate: System, x: float, top: float) -> None:
    shape, word = _OR, gate.gate.upper()
    if gate.gate == "and":
        shape = _AND
    elif gate.gate == "vote":
        word = f"{gate.failures_needed}/{len(gate.inputs)}"
    across = min(0.8 * sheet.cell_height, 0.5 * sheet.cell_width, 32)
    sheet.ax.plot(x, top + 1.42, marker=shape, ms=across, mfc="white", mec=INK)
    sheet.ax.text(x, top + 1.43, word, ha="center", va="center", fontsize=across / 3.6)
