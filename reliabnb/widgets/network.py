"""Paths and cuts of any small network."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

import reliabnb as rn
from reliabnb.display.formatting import cell
from reliabnb.widgets._base import Calculator, Report, figures
from reliabnb.widgets._fields import Choice, Field, Switches, Table


class NetworkCalculator(Calculator):
    """Switch components out, and see which buses go dark and what risk is left."""

    title = "Network paths and cuts"
    _size = (6.2, 3.9)
    _margins = (0.02, 0.01, 0.02, 0.08)

    def _make_fields(self) -> dict[str, Field]:
        return {
            "branches": Table("Branches (failures a year, repair in hours)", "branches", rows=8),
            "sources": Table("Sources (no failure data: a perfect source)", "sources", rows=5),
            "load": Choice("Bus to supply"),
            "out": Switches("Switch out"),
        }

    def _make_presets(self) -> dict[str, dict[str, Any]]:
        table = rn.cases.iraq.equipment().dropna(subset="repair_hours")
        table["failures_per_year"] = [
            round(c.failures_per_year or 0, 9) for c in rn.cases.iraq.components().values()
        ]
        table, data = table.reset_index(), ["failures_per_year", "repair_hours"]
        lines = table.query("kind == 'line'")[["name", "from_bus", "to_bus", *data]]
        stations = table.query("kind == 'station'").rename(columns={"from_bus": "bus"})[
            ["name", "bus", *data]
        ]
        bridge = pd.DataFrame(
            {"name": list("abcde"), "from_bus": list("SSXYX"), "to_bus": list("XYLLY")}
        )
        bridge = bridge.assign(failures_per_year=2, repair_hours=10)
        return {
            "Southern Iraq 400 kV": {
                "branches": lines,
                "sources": stations,
                "load": "B.G",
                "out": [],
            },
            "A bridge (synthetic)": {"branches": bridge, "sources": "bus\nS", "load": "L"},
        }

    def _offer(self, name: str) -> None:
        field = self._fields[name]
        if isinstance(field, Choice | Switches):
            grid = rn.Network.from_table(
                self._fields["branches"].get(), self._fields["sources"].get()
            )
            field.offer([str(item) for item in (grid.buses if name == "load" else grid.components)])

    @staticmethod
    def solve(
        branches: pd.DataFrame, sources: pd.DataFrame, load: str, out: list[str]
    ) -> dict[str, Any]:
        grid = rn.Network.from_table(branches, sources)
        system = grid.supply_to(load).given(out=out)
        return {
            "network": grid,
            "system": system,
            "unavailability": system.unavailability(),
            "paths": system.count_path_sets(),
            "cuts": system.count_cut_sets(),
            "likeliest_cuts": system.likeliest_cut_sets(200),
        }

    def _report(self, result: Any, values: dict[str, Any]) -> Report:
        cuts = result["likeliest_cuts"]
        weakest = ", ".join(map(cell, cuts["cut_set"].head(3)))
        note = (
            f"Likeliest cuts: {weakest}." if result["paths"] else f"{values['load']} has no supply."
        )
        summary = figures(
            ("Minimal paths left", result["paths"], ""),
            ("Minimal cut sets", result["cuts"], ""),
            ("Unavailability", result["unavailability"], ""),
            ("Time without supply", 8760 * result["unavailability"], "h a year"),
            notes=[note] * bool(len(cuts))
            + ["The download has the 200 likeliest."] * (result["cuts"] > 200),
        )
        return Report(summary, result["system"].working(), cuts)

    def _draw(self, ax: Axes, result: Any, values: dict[str, Any]) -> object:
        grid, sketch = result["network"], rn.cases.iraq.POSITIONS
        return rn.plots.network(
            grid,
            out=values["out"],
            positions=sketch if set(grid.buses) <= set(sketch) else None,
            ax=ax,
        )
