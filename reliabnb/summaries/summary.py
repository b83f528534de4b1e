"""What every study's summary has, and how it is shown."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from reliabnb.display.formatting import deserved, html_text
from reliabnb.display.tables import grid

MOST_FINDINGS = 5


class Figure(NamedTuple):
    """A row of `Summary.figures`."""

    name: str
    value: float
    unit: str = ""
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True, repr=False, eq=False)
class Summary:
    """A study's results for a reader in a hurry. It displays as the first page of a report.

    Attributes
    ----------
    subject : str
        The files, and what they cover.
    warnings : tuple of str
        Doubts about the data that are grave enough to change the answer. They are shown first.
    figures : DataFrame
        The headline indices by name: `value`, `unit`, and a range from `low` to `high`, or NaN.
    range_meaning : str
        What that range stands for.
    findings : tuple of str
        Up to five sentences. Each is stated only if the data support it.
    trust : str
        How much of the data was used, and how many doubts there are.
    timelines, rankings : dict of Series
        The figures behind the findings, by the title of their chart: in time order, and largest
        first. A Series' name is its unit.
    notes : tuple of str
        Every note on the data, for an appendix.

    Examples
    --------
    >>> summary = rn.summarise_outages(rn.read_outages(rn.cases.samples.path("trips")))
    >>> summary.warnings, list(summary.rankings)
    ((), ['Time out by asset', 'Time out by cause'])
    """

    subject: str
    warnings: tuple[str, ...]
    figures: pd.DataFrame
    range_meaning: str
    findings: tuple[str, ...]
    trust: str
    timelines: Mapping[str, pd.Series]
    rankings: Mapping[str, pd.Series]
    notes: tuple[str, ...]

    def _rows(self) -> list[list[str]]:
        rows = []
        for name, figure in self.figures.iterrows():
            value, low, high = figure[["value", "low", "high"]]
            span = ""
            if not math.isnan(low + high):
                # Two figures, unless the ends are so close that they would look alike.
                digits = 2
                if high - low < 0.3 * min(high, abs(1 - low) or high):
                    digits = 3
                span = f"{deserved(low, digits)} to {deserved(high, digits)}"
            shown = deserved(value, 3)
            if figure["unit"] == "MW":  # these are compared with one another
                shown = deserved(value, 4)
            if value.is_integer() and not figure["unit"]:  # a count
                shown = f"{value:,.0f}"
            rows.append([str(name), shown, figure["unit"], span])
        return rows

    def _table(self) -> tuple[str, str]:
        headers, left = ["Index", "Value", "", "Range"], [True, False, True, True]
        table = grid(headers, self._rows(), left, "", [self.range_meaning])
        return table.text, table.html

    def __repr__(self) -> str:
        lines = [self.subject, *(f"Warning: {warning}" for warning in self.warnings)]
        lines += [self._table()[0], *(f"- {finding}" for finding in self.findings), self.trust]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        html = f"<p>{html_text(self.subject)}</p>"
        if self.warnings:
            html += (
                '<div role="note" style="border-left:5px solid #D55E00;padding:.1em .9em;'
                'background:#D55E0018"><b>Doubts about the data could change these results.</b>'
                f"{_list(self.warnings)}</div>"
            )
        return (
            f"{html}{self._table()[1]}<h3>Findings</h3>{_list(self.findings)}"
            f"<p><b>Can the data be trusted?</b> {html_text(self.trust)}</p>"
        )


def _list(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{html_text(sentence)}</li>' for sentence in sentences)}</ul>"


def table_of(figures: Iterable[Figure]) -> pd.DataFrame:
    """Those whose value is known."""
    table = pd.DataFrame(list(figures)).set_index("name").astype({"value": float})
    return table[table["value"].notna()]
