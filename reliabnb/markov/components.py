"""The chain of several components that depend on each other through crews, standby or weather."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from reliabnb._common import checks
from reliabnb.component import Component
from reliabnb.errors import InputError, TooLargeError
from reliabnb.markov.chain import MarkovChain
from reliabnb.systems.system import System, known_names

MAX_STATES = 2**15


@dataclass(frozen=True, kw_only=True)
class Weather:
    """Normal and adverse spells, by their mean lengths.

    `adverse_failure_share` of the failures fall in adverse weather; each component keeps its
    average rate. Repair pauses in adverse weather unless `repair_in_adverse`.
    """

    normal_hours: float
    adverse_hours: float
    adverse_failure_share: float
    repair_in_adverse: bool = False

    def __post_init__(self) -> None:
        checks.positive(self.normal_hours, "normal_hours")
        checks.positive(self.adverse_hours, "adverse_hours")
        checks.probability(self.adverse_failure_share, "adverse_failure_share")

    def _spells(self) -> list[tuple[str, float, float, bool]]:
        """Each kind's label, mean hours, factor on failure rates, and whether repair goes on."""
        cycle, share = self.normal_hours + self.adverse_hours, self.adverse_failure_share
        return [
            ("normal: ", self.normal_hours, (1 - share) * cycle / self.normal_hours, True),
            (
                "adverse: ",
                self.adverse_hours,
                share * cycle / self.adverse_hours,
                self.repair_in_adverse,
            ),
        ]


class ComponentChain(MarkovChain):
    """A state for each set of components out: "all up", "A", "A, B" and so on.

    With `crews`, only that many are repaired at once, those listed first having priority.
    `standby` maps a spare to the components that it backs up: while they are all up it fails at
    `standby_factor` times its rate, and it takes over without fail. With `weather`, each state's
    name begins "normal: " or "adverse: ".
    """

    def __init__(
        self,
        components: Iterable[Component],
        *,
        crews: int | None = None,
        standby: Mapping[Any, Any] | None = None,
        standby_factor: float = 0,
        weather: Weather | None = None,
    ) -> None:
        parts = list(components)
        for part in parts:
            if (
                not isinstance(part, Component)
                or part.failures_per_hour is None
                or not part.repair_hours
            ):
                raise InputError(
                    f"{part!r} needs a constant failure rate and repair_hours above zero."
                )
        self._names = [part.name for part in parts]
        if not parts or len(set(self._names)) < len(parts):
            raise InputError("Give at least one component, and each only once.")
        spells = weather._spells() if weather else [("", 0.0, 1.0, True)]
        if len(spells) << len(parts) > MAX_STATES:
            raise TooLargeError(
                f"{len(parts)} components make more than {MAX_STATES:,} states. Model those that "
                "share no crew separately, and combine them as a System."
            )
        codes = np.arange(1 << len(parts))
        out = (codes[:, None] >> np.arange(len(parts)) & 1).astype(bool)
        labels = [", ".join(compress(self._names, row)) or "all up" for row in out.tolist()]
        if len(set(labels)) < len(labels):
            raise InputError(
                "These names give two states the same label; avoid commas and 'all up'."
            )

        failing = ~out * np.array([part.failures_per_hour for part in parts])
        for spare, mains in (standby or {}).items():
            (name,) = known_names([spare], self._names)
            backed = np.isin(self._names, list(known_names(mains, self._names) - {name}))
            if not backed.any():
                raise InputError(f"The spare {name!r} must back up some other component.")
            failing[~out[:, backed].any(axis=1), self._names.index(name)] *= checks.probability(
                standby_factor, "standby_factor"
            )
        attended = out & (
            out.cumsum(axis=1) <= (len(parts) if crews is None else checks.whole(crews, "crews", 1))
        )
        mending = attended / np.array([part.repair_hours for part in parts])

        rates: dict[tuple[str, str], float] = {}
        for i, (spell, hours, factor, repairs) in enumerate(spells):
            named = np.array([spell + label for label in labels], object)
            change = factor * failing + repairs * mending
            state, part_number = np.nonzero((change > 0) | (codes == 0)[:, None])
            rates.update(
                zip(
                    zip(named[state], named[state ^ 1 << part_number], strict=True),
                    change[state, part_number].tolist(),
                    strict=True,
                )
            )
            if weather:
                rates.update(
                    {(spell + label, spells[1 - i][0] + label): 1 / hours for label in labels}
                )
        super().__init__(rates)
        code = {spell[0] + label: i for spell in spells for i, label in enumerate(labels)}
        self._out = out[[code[state] for state in self.states]]

    def failed_states(self, system: System) -> list[str]:
        """The states in which a system built from these components has failed."""
        known_names(system.components, self._names)

        def state_of(part: Component) -> Any:
            down = self._out[:, self._names.index(part.name)]
            return np.array([~down, down], float)

        failed = system._solver.states(state_of)[system._solver.top][1] > 0
        return list(compress(self.states, np.broadcast_to(failed, len(self.states))))
