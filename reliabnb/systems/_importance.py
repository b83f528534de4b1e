"""How much each component matters to the probability Q that the system is down.

With Q0 and Q1 the values of Q when a component of unavailability q is surely up and surely down:

    Birnbaum          Q1 - Q0              achievement worth   Q1 / Q
    criticality       (Q1 - Q0) q / Q      reduction worth     Q / Q0
    Fussell-Vesely    P(a minimal cut set that holds the component has failed) / Q
"""

from functools import partial

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.errors import TooLargeError
from reliabnb.systems._diagrams import native
from reliabnb.systems._diagrams.diagram import FAILED, WORKS, Diagram
from reliabnb.systems._diagrams.minimal_sets import MinimalSets
from reliabnb.systems._diagrams.solver import Solver

# The exact Fussell-Vesely measure needs a new diagram for each component. These bound the work.
_MOST_STEPS = 5_000_000
_MOST_NODES = 3_000_000


def importance(solver: Solver, states: dict[int, Floats], cuts: MinimalSets | None) -> pd.DataFrame:
    down = np.array([states[i][FAILED, 0] for i in range(len(solver.components))])
    total = states[solver.top][FAILED, 0]
    given, birnbaum = solver.sensitivities(states)
    given = given.reshape(-1, 2)
    exact = rare = np.full(len(down), np.nan)
    notes = []
    if not total:
        notes.append("The system cannot fail here, so ratios to its risk are undefined.")
    if cuts is None:
        notes.append("Fussell-Vesely is left out: it needs a coherent system, with no NOT or XOR.")
    else:
        rare = cuts.sums_containing(down)
        try:
            exact = _any_cut_containing(solver, cuts, states)
        except TooLargeError:
            notes.append(
                "Too many cut sets for the exact Fussell-Vesely; read the rare-event column."
            )
    with np.errstate(divide="ignore", invalid="ignore"):
        columns = {
            "failure_probability": down,
            "birnbaum": birnbaum,
            "criticality": birnbaum * down / total,
            "fussell_vesely": exact / total,
            "fussell_vesely_rare_event": rare / total,
            "achievement_worth": given[:, FAILED] / total,
            "reduction_worth": total / given[:, WORKS],
        }
    table = pd.DataFrame(columns, pd.Index([c.name for c in solver.components], name="component"))
    # Rounded, so that ties stay in the order of their names.
    rank = [float(f"{value:.10g}") for value in np.nan_to_num(table["criticality"])]
    table = table.iloc[np.argsort(np.negative(rank), kind="stable")]
    table.attrs["notes"] = notes
    return table


def _any_cut_containing(solver: Solver, cuts: MinimalSets, states: dict[int, Floats]) -> Floats:
    """For each component, the probability that some minimal cut set holding it has failed."""
    rest = {solver.top: 1.0}  # the same, given that the variable itself has failed
    for module, family in reversed(cuts.families.items()):
        depth = len(family.variables)
        gate = solver.logic.gates.get(module)
        flat = gate and set(gate.inputs) == set(family.variables)
        if gate and flat and gate.kind == "or":  # each input is a cut set by itself
            local = dict.fromkeys(family.variables, 1.0)
        elif gate and flat and gate.kind == "and":  # the inputs are one cut set together
            conditionals = solver.diagrams[module].conditionals(states)
            local = {variable: slope for variable, (_, slope) in conditionals.items()}
        elif depth * max(len(family), len(solver.diagrams[module])) > _MOST_STEPS:
            raise native.too_large(_MOST_STEPS)
        else:
            local = native.guarded(partial(_partners_failed, family, states), depth, _MOST_NODES)
        rest |= {variable: value * rest.get(module, 0.0) for variable, value in local.items()}
    return np.array(
        [rest.get(i, 0.0) * states[i][FAILED, 0] for i in range(len(solver.components))]
    )


def _partners_failed(family: Diagram, states: dict[int, Floats]) -> dict[int, float]:
    """For each variable, P(all the other members of some set that holds it have failed)."""
    order = family.variables[::-1]
    manager = native.new_manager(len(order), _MOST_NODES, min(20, len(family).bit_length() + 6))
    asks = [manager.false()] * 2
    for level, (_, nodes) in enumerate(family.levels(), start=1):
        asks += [manager.var(len(order) - level)] * (nodes.stop - nodes.start)
    low, high = family.low.tolist(), family.high.tolist()
    any_set = [manager.false(), manager.true()]
    for node in range(2, len(family)):
        any_set.append(any_set[low[node]] | asks[node] & any_set[high[node]])
    result, copied = {}, 0
    for variable, nodes in family.levels():
        holding = [manager.false()] * nodes.start + [any_set[node] for node in high[nodes]]
        for node in range(nodes.stop, len(family)):
            holding.append(holding[low[node]] | asks[node] & holding[high[node]])
        diagram = native.to_arrays(holding[family.root], order)
        if (copied := copied + len(diagram)) > _MOST_NODES:
            raise native.too_large(_MOST_NODES)
        result[variable] = float(diagram.node_probabilities(states)[diagram.root, FAILED, 0])
    return result
