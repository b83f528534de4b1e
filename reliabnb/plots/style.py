"""What every picture shares: colours, axes, inert labels and a description for screen readers."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
INK, GREY, PALE = "#222222", "#777777", "#E4E4E4"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
TINT = "#E3F1FA"  # a pale blue to write on
DASHES = ("-", "--", "-.", ":")


class Picture(Figure):
    """A figure whose text form is its description, which reports use as the alt text."""

    def __repr__(self) -> str:
        return "Picture: " + " ".join(str(ax.get_label()) for ax in self.axes if ax.get_label())


def axes(ax: Axes | None, size: tuple[float, float] = (7.5, 3.8)) -> Axes:
    """The caller's axes, or new ones on a pyplot figure of `size` inches."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(FigureClass=Picture, figsize=size, layout="constrained").add_subplot()
    ax.set_prop_cycle(color=COLOURS)
    return ax


def plain(text: Any, most: int = 60) -> str:
    """A user's text as a label: never typeset as mathematics, and cut short if very long."""
    text = str(text)
    if len(text) > most:
        text = text[: most - 1] + "…"
    return text.replace("$", r"\$")


def round_up(value: float) -> float:
    """The next 1, 2, 3 or 5 times a power of ten. An axis that ends there holds still under a slider."""
    if not value > 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 3, 5, 10) if step * power >= value * (1 - 1e-9))


def finish(ax: Axes, title: str, alt: str, x: str | None = None, y: str | None = None) -> Axes:
    """Add the title, the description, and the axis labels; with neither label it is a diagram."""
    ax.set_title(plain(title, 110), loc="left", fontsize=11, fontweight="bold", y=1.0)
    ax.set_label(alt)
    if x is None and y is None:
        ax.set_axis_off()
        return ax
    ax.set_axis_on()
    ax.set_xlabel(plain(x or "", 90))
    ax.set_ylabel(plain(y or ""))
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[Any], **options: Any) -> None:
    """A legend whose labels may be users' text. Give `loc`: finding the best place is slow."""
    box = ax.legend(handles, ["x"] * len(handles), **{"frameon": False, "fontsize": 9, **options})
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(plain(label))  # set afterwards, as a label starting with "_" would be dropped
