"""A calculator's sum as a script: its inputs as literals, then the body of its `solve`."""

import ast
import inspect
import math
import re
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

_IMPORTS = {"np": "import numpy as np", "pd": "import pandas as pd", "rn": "import reliabnb as rn"}


def script(solve: Callable[..., Any], values: Mapping[str, Any]) -> str:
    inputs = "\n".join(f"{name} = {_literal(value)}" for name, value in values.items())
    code = f"{inputs}\n\n{_body(solve)}\nprint(result)\n"
    imports = [line for alias, line in _IMPORTS.items() if re.search(rf"\b{alias}\.", code)]
    return "\n".join(imports) + "\n\n" + code


@cache
def _body(solve: Callable[..., Any]) -> str:
    source = textwrap.dedent(inspect.getsource(solve))
    function = ast.parse(source).body[0]
    assert isinstance(function, ast.FunctionDef)
    first = function.body[0]
    if ast.get_docstring(function):  # the source's, which `python -OO` leaves alone
        first = function.body[1]
    body = textwrap.dedent("\n".join(source.splitlines()[first.lineno - 1 :]))
    return re.sub(r"^return ", "result = ", body, flags=re.MULTILINE)


def _literal(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        lines = [f"    {name!r}: {_literal(value[name].tolist())},\n" for name in value]
        return f"pd.DataFrame({{\n{''.join(lines)}}})"
    if isinstance(value, Path):
        return repr(str(value))
    if isinstance(value, Mapping) and "content" in value:
        return f"{value['name']!r}  # the uploaded file; put it beside this script"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    return repr(value)
