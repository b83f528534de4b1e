"""The frame that every calculator shares.

A calculator names its inputs and presets, and gives three things: `solve` (inputs to a result),
`report` (the result as a table and working) and `draw`. The frame adds reset, messages in place,
the CSV download, "copy as Python", and a static picture for readers who have no kernel.
"""

import base64
import html
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import ipywidgets as w
import pandas as pd
from matplotlib.axes import Axes

from reliabnb._common import checks
from reliabnb._common.notes import doubts
from reliabnb._common.types import TableSource
from reliabnb.display.formatting import cell, csv_text, html_text
from reliabnb.display.mathml import mathml
from reliabnb.display.result import Result
from reliabnb.display.tables import Shown, grid
from reliabnb.display.working import Working
from reliabnb.errors import InputError, TooLargeError
from reliabnb.records.export import workbook_bytes
from reliabnb.widgets._canvas import Canvas
from reliabnb.widgets._code import script
from reliabnb.widgets._fields import Field, download_link

_STYLE = """<style>
.rn-calculator .widget-html-content { line-height: 1.4; min-width: 0; overflow-x: auto; }
.rn-calculator table { border-collapse: collapse; }
.rn-calculator td, .rn-calculator th { padding: 1px 14px 1px 0; }
.rn-calculator p { margin: 4px 0; }
.rn-calculator a { color: var(--jp-content-link-color, #0b57d0); text-decoration: underline; }
.rn-calculator math { font-size: 15px; width: max-content; }
.rn-typed textarea { font: 12px monospace; white-space: pre-wrap; }
</style>"""
_COPY = (
    "navigator.clipboard.writeText(this.nextElementSibling.textContent);this.textContent='Copied'"
)
_CUSTOM = "Your numbers"
_WORKING_TAB = 0

# What a calculator's input can be: a number, a choice, several choices, a table or a file.
Input: TypeAlias = float | str | Sequence[str] | TableSource | None


@dataclass(frozen=True)
class Report:
    """What a calculator shows beside its picture. `table` is what the CSV download holds."""

    summary: Result | Shown
    working: Working
    table: pd.DataFrame
    sheets: Mapping[str, Any] | None = None  # for a workbook download as well


def figures(*rows: tuple[str, Any, str], notes: Iterable[str] = ()) -> Shown:
    """A summary from (label, value, unit) rows."""
    cells = [[label, cell(value, 5), unit] for label, value, unit in rows]
    return grid(["", "", ""], cells, [True, False, True], "", list(notes))


def _explained(error: Exception) -> str:
    if type(error) in (InputError, TooLargeError):
        return str(error)
    if type(error) is KeyError:
        return f"A table lacks the column {error}"
    return f"{type(error).__name__}: {error}"


def _alert(message: str | None) -> str:
    if not message:
        return ""
    return (
        '<div role="alert" style="border-left:4px solid #D55E00;padding:8px 12px;'
        f'background:#D55E0022">{html_text(message)}</div>'
    )


class Calculator(ABC):
    """Display one to use it. Keywords set its inputs; `preset` names the numbers to start from.

    `values` holds the inputs, `result` the answer (None while `error` says what is wrong),
    and `update(**values)` changes inputs from code.
    """

    title: ClassVar[str]
    solve: ClassVar[Callable[..., Any]]  # a static method that uses only rn, pd and np
    _size: ClassVar[tuple[float, float]] = (6.2, 3.4)  # inches, at 100 dots each
    _margins: ClassVar[tuple[float, float, float, float]] = (0.13, 0.15, 0.05, 0.1)  # l, b, r, t

    @abstractmethod
    def _make_fields(self) -> dict[str, Field]:
        """The inputs, under the names of the arguments of `solve`."""

    @abstractmethod
    def _make_presets(self) -> dict[str, dict[str, Any]]:
        """Named sets of inputs. The first is the default, and fills in what the others omit."""

    @abstractmethod
    def _report(self, result: Any, values: dict[str, Any]) -> Report: ...

    @abstractmethod
    def _draw(self, ax: Axes, result: Any, values: dict[str, Any]) -> object:
        """Draw on axes that are reused: set every scale and tick that ever changes."""

    def _offer(self, name: str) -> None:  # noqa: B027
        """Called before field `name` is read or set, to fill its options from earlier fields."""

    def __init__(self, *, preset: str | None = None, **values: Input) -> None:
        self._fields = self._make_fields()
        self._presets = self._make_presets()
        self._canvas = Canvas(self._size, self._margins)
        self._busy = False
        self.result: Any = None
        self.error: str | None = None
        self._start = checks.one_of(preset or self.presets[0], "preset", self.presets)
        if values:
            self._presets[_CUSTOM] = self._presets[self._start] | self._known(values)
            self._start = _CUSTOM
        self.widget = self._lay_out()
        for field in self._fields.values():
            field.watch(self._refresh)
        self.reset()

    @property
    def presets(self) -> list[str]:
        """The names of the sets of inputs that `load` takes; the first is the default."""
        return list(self._presets)

    @property
    def values(self) -> dict[str, Any]:
        """The inputs as they stand, by name."""
        values = {}
        for name, field in self._fields.items():
            self._offer(name)
            values[name] = field.get()
        return values

    def update(self, **values: Input) -> None:
        """Change some inputs, and recompute once.

        A bad value raises nothing: `error` says what is wrong, and `result` becomes None.

        Parameters
        ----------
        **values
            Inputs by name, in the units that the calculator's own help lists.

        Examples
        --------
        >>> calculator = rn.widgets.FeederCalculator(outages=10, outage_hours=50)
        >>> calculator.update(outages=25)
        >>> float(calculator.result["basic"].mttr_hours)
        2.0
        """
        self._known(values)
        self._refresh(values)

    def load(self, preset: str) -> None:
        """Take every input from a preset.

        Parameters
        ----------
        preset : str
            One of `presets`.

        Examples
        --------
        >>> calculator = rn.widgets.OutageTableCalculator()
        >>> calculator.load("Dadin Kowa, load falling to 40 %")
        >>> calculator.values["base_percent"]
        40.0
        """
        checks.one_of(preset, "preset", self.presets)
        with self._quietly():
            self._menu.value = preset
        self._refresh(self._presets[self.presets[0]] | self._presets[preset])

    def reset(self) -> None:
        """Return to the numbers that the calculator opened with.

        Examples
        --------
        >>> calculator = rn.widgets.FeederCalculator(outages=10, outage_hours=50)
        >>> calculator.update(outages=25)
        >>> calculator.reset()
        >>> calculator.values["outages"]
        10
        """
        self.load(self._start)

    def python(self) -> str:
        """A script that computes the same `result`.

        Returns
        -------
        str
            The imports, the inputs as literals, and the body of `solve`.

        Examples
        --------
        >>> "outages = 10" in rn.widgets.FeederCalculator(outages=10).python().splitlines()
        True
        """
        return script(type(self).solve, self.values)

    def csv(self) -> str:
        """The table that the download link holds.

        Returns
        -------
        str
            CSV text. While there is an `error`, that is raised as an `InputError` instead.

        Examples
        --------
        >>> rn.widgets.FeederCalculator().csv().splitlines()[0]
        'index,value'
        """
        if self.error:
            raise InputError(self.error)
        return csv_text(self._latest.table)

    def _known(self, values: dict[str, Any]) -> dict[str, Any]:
        for name in values:
            checks.one_of(name, "The input", self._fields)
        return values

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        before, self._busy = self._busy, True
        try:
            yield
        finally:
            self._busy = before

    def _lay_out(self) -> w.VBox:
        self._menu = w.Dropdown(options=self.presets, tooltip="Preset", layout={"width": "300px"})
        self._menu.observe(self._preset_chosen, "value")
        reset = w.Button(description="Reset", layout={"width": "80px"})
        reset.on_click(lambda _: self.reset())
        # The picture is HTML too: an Image widget has no alt text, and Voila fails to restore it.
        self._message, self._outputs, self._working, self._python = (
            w.HTML().add_class(f"rn-{part}") for part in ("message", "outputs", "working", "python")
        )
        self._details = w.Tab([self._working, self._python], titles=["Working", "Copy as Python"])
        self._details.observe(self._fill_open_tab, "selected_index")
        heading = w.HTML(f"{_STYLE}<b>{html_text(self.title)}</b>", layout={"flex": "1 1 auto"})
        inputs = w.VBox(
            [field.box.add_class(f"rn-field-{name}") for name, field in self._fields.items()],
            layout={"flex": "1 1 280px", "min_width": "0", "margin": "0 14px 0 2px"},
        )
        right = w.VBox(
            [self._message, self._outputs], layout={"flex": "2 1 440px", "min_width": "0"}
        )
        wrap = {"flex_flow": "row wrap"}
        top = w.HBox([heading, self._menu, reset], layout={**wrap, "align_items": "center"})
        return w.VBox(
            [top, w.HBox([inputs, right], layout={**wrap, "margin": "8px 0"}), self._details],
            layout={"border": "1px solid #999", "padding": "8px", "max_width": "1080px"},
        ).add_class("rn-calculator")

    def _preset_chosen(self, change: Any) -> None:
        if not self._busy:
            self.load(change.new)

    def _refresh(self, changes: Mapping[str, Any] | None = None) -> None:
        if self._busy:
            return
        try:
            with self._quietly():
                self._apply(changes or {})
                self._compute(self.values)
            self.error = None
        except Exception as error:  # an exception in a callback would never reach the page
            self.result, self.error = None, _explained(error)
        self._message.value = _alert(self.error)
        for part in (self._outputs, self._details):
            if self.error:
                part.layout.display = "none"  # an old answer must not pass for a new one
            else:
                part.layout.display = None

    def _apply(self, changes: Mapping[str, Any]) -> None:
        """Set every field that can be set, then raise the first problem met."""
        problems = []
        for name in filter(changes.__contains__, self._fields):
            try:
                self._offer(name)
                self._fields[name].set(changes[name])
            except InputError as error:
                problems.append(error)
        if problems:
            raise problems[0]

    def _compute(self, values: dict[str, Any]) -> None:
        result = type(self).solve(**values)
        report = self._report(result, values)
        png = self._canvas.render(lambda ax: self._draw(ax, result, values))
        self._png, self._alt = base64.b64encode(png).decode(), str(self._canvas.ax.get_label())
        width, height = (round(100 * inches) for inches in self._size)
        self.result, self._latest = result, report
        summary = report.summary._repr_html_()
        if unsaid := [note for note in doubts(*values.values()) if html_text(note) not in summary]:
            summary += figures(notes=unsaid).html
        self._outputs.value = (
            f'<img alt="{html.escape(self._alt)}" width="{width}" height="{height}" '
            f'style="max-width:100%;height:auto" src="data:image/png;base64,{self._png}">'
            f'<div class="rn-summary">{summary}</div>{self._links()}'
        )
        time.sleep(0.001)  # lets the kernel's other thread send the picture now
        self._fill_open_tab()

    def _fill_open_tab(self, _: Any = None) -> None:
        if self._details.selected_index == _WORKING_TAB:
            self._working.value = mathml(self._latest.working.latex, block=True)
        else:
            self._python.value = (
                f'<button onclick="{_COPY}" class="jupyter-button">Copy</button>'
                f'<pre style="max-height:320px;overflow:auto">{html.escape(self.python())}</pre>'
            )

    def _links(self) -> str:
        data = csv_text(self._latest.table).encode("utf-8-sig")
        links = [download_link("Download CSV", "results.csv", data)]
        if self._latest.sheets:
            links.append(
                download_link(
                    "Download workbook", "results.xlsx", workbook_bytes(self._latest.sheets)
                )
            )
        return " · ".join(links)

    def __repr__(self) -> str:
        return f"{self.title}\n{self.error or self._latest.summary!s}"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        bundle = {**self.widget._repr_mimebundle_(**options), "text/plain": repr(self)}
        if self.error:
            return bundle, {}
        bundle["image/png"] = self._png
        return bundle, {"image/png": {"alt": self._alt}}
