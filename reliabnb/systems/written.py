"""Components written as table rows, and systems written as text."""

import ast
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from reliabnb._common import checks
from reliabnb._common.types import File
from reliabnb.component import Component
from reliabnb.errors import InputError
from reliabnb.records.sources.files import is_file
from reliabnb.records.tables import tidy_table
from reliabnb.systems import blocks
from reliabnb.systems.system import System

FAILURE_DATA = (
    "failures_per_year",
    "failures_per_hour",
    "mttf_hours",
    "failure_probability",
    "weibull_scale_hours",
    "weibull_shape",
    "repair_hours",
)
_BUILDERS = (
    "series",
    "parallel",
    "k_of_n",
    "or_gate",
    "and_gate",
    "vote_gate",
    "not_gate",
    "xor_gate",
)


def component_from(data: Mapping[Any, Any], default_name: str) -> Component | None:
    """The component that a row describes, or None if the row has no failure data."""
    given = {key: data[key] for key in FAILURE_DATA if key in data and not pd.isna(data[key])}
    name = data.get("name")
    if name is None or pd.isna(name) or name == "":
        name = default_name
    if not given:
        return None
    return Component(str(name), **given)


def from_expression(text: str, components: Iterable[Component] | pd.DataFrame | File) -> System:
    """A system from text such as `series(A, parallel(B, "spare line"))`. Nothing in it is run.

    Parameters
    ----------
    text : str
        Nested `series`, `parallel`, `k_of_n`, `or_gate`, `and_gate`, `vote_gate`, `not_gate` and
        `xor_gate`. A name with spaces goes in quotes.
    components : list of Component, DataFrame or file
        What the names stand for. A table has `name` and the keywords of `Component` as columns.

    Returns
    -------
    System

    Examples
    --------
    >>> table = pd.DataFrame({"name": ["A", "B", "C"], "failure_probability": 0.1})
    >>> round(rn.from_expression("series(A, parallel(B, C))", table).availability(), 6)
    0.891
    """
    known = blocks.series(*_listed(components)).components
    source = text.strip()

    def build(node: ast.expr) -> Any:
        written = ast.get_source_segment(source, node)
        if not isinstance(node, ast.Call):
            name = written
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                name = node.value
            return known[checks.one_of(str(name), "A component in the structure", known)]
        builder = checks.one_of(ast.unparse(node.func), "A word in the structure", _BUILDERS)
        counts, inputs = [], node.args
        if builder in ("k_of_n", "vote_gate"):
            counts, inputs = node.args[:1], node.args[1:]
        try:
            first = [ast.literal_eval(k) for k in counts]
            options = {
                str(option.arg): str(ast.literal_eval(option.value)) for option in node.keywords
            }
        except ValueError:
            raise InputError(
                f"In {written:.60}, k must be a number and name must be in quotes."
            ) from None
        try:
            return getattr(blocks, builder)(*first, *map(build, inputs), **options)
        except TypeError:
            raise InputError(f"{written:.60} has the wrong arguments for {builder}.") from None

    try:
        system = build(ast.parse(source, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise InputError(
            f"The structure cannot be read: {getattr(error, 'msg', 'it is nested too deeply')}. "
            "Check its brackets and commas, and put quotes round names with spaces."
        ) from None
    if isinstance(system, Component):
        return blocks.series(system)
    return system


def _listed(components: Any) -> Iterable[Component]:
    """The components as given, or those that a table describes."""
    if not (isinstance(components, pd.DataFrame) or is_file(components)):
        return components
    rows = tidy_table(components, "components").to_dict("records")
    made = [component_from(row, f"row {i}") for i, row in enumerate(rows, start=1)]
    if None in made:
        raise InputError(f"components, row {made.index(None) + 1}, has no failure data.")
    return filter(None, made)
