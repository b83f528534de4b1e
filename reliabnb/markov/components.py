"""The chain of several components that depend on each other through crews, standby or weather."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.component import Component
from reliabnb.errors import InputError, TooLargeError
from reliabnb.markov.chain import MarkovChain
from reliabnb.systems.system import System, known_names

MAX_STATES = 2**15

Flags = NDArray[np.bool_]  # a row for each state and a column for each component
Standby = Mapping[Any, str | Component | Iterable[str | Component]]


class _Spell(NamedTuple):
    """One kind of weather."""

    prefix: str  # of its states' names
    failure_factor: float = 1.0
    repairs: bool = True
    ends_per_hour: float = 0.0
    next_prefix: str | None = None


@dataclass(frozen=True, kw_only=True)
class Weather:
    """Normal and adverse spells that take turns, for a `ComponentChain`.

    Parameters
    ----------
    normal_hours, adverse_hours : float
        The mean lengths N and S of the spells, in hours.
    adverse_failure_share : float
        The share F of failures that fall in adverse weather, from 0 to 1.
    repair_in_adverse : bool
        Whether repair goes on in adverse weather. By default it pauses.

    Notes
    -----
    Each component keeps its average rate λ. It fails at λ (1 - F)(N + S) / N in normal weather, and
    at λ F (N + S) / S in adverse (Billinton and Allan's two-state weather model).

    Examples
    --------
    Half the failures in 1 % of the time is 50 times the average rate.

    >>> storms = rn.Weather(normal_hours=198, adverse_hours=2, adverse_failure_share=0.5)
    >>> line = rn.Component("A", failures_per_hour=0.001, repair_hours=10)
    >>> round(rn.ComponentChain([line], weather=storms).rates["adverse: all up", "adverse: A"], 6)
    0.05
    """

    normal_hours: float
    adverse_hours: float
    adverse_failure_share: float
    repair_in_adverse: bool = False

    def __post_init__(self) -> None:
        checks.positive(self.normal_hours, "normal_hours")
        checks.positive(self.adverse_hours, "adverse_hours")
        checks.probability(self.adverse_failure_share, "adverse_failure_share")

    def _spells(self) -> list[_Spell]:
        cycle, share = self.normal_hours + self.adverse_hours, self.adverse_failure_share
        normal = _Spell(
            "normal: ",
            failure_factor=(1 - share) * cycle / self.normal_hours,
            ends_per_hour=1 / self.normal_hours,
            next_prefix="adverse: ",
        )
        adverse = _Spell(
            "adverse: ",
            failure_factor=share * cycle / self.adverse_hours,
            repairs=self.repair_in_adverse,
            ends_per_hour=1 / self.adverse_hours,
            next_prefix="normal: ",
        )
        return [normal, adverse]


class ComponentChain(MarkovChain):
    """A chain with a state for each set of components out: "all up", "A", "A, B" and so on.

    Parameters
    ----------
    components : list of Component
        Each with a constant failure rate and `repair_hours`. At most 15, or 14 with weather.
    crews : int, optional
        How many can be repaired at once, those listed first having priority. By default, all.
    standby : mapping, optional
        From a spare to the component or components that it backs up. It takes over without fail.
    standby_factor : float
        The share of its rate at which a spare fails while it waits: 0 is cold, and 1 is hot.
    weather : Weather, optional
        With it, each state's name begins "normal: " or "adverse: ".

    Examples
    --------
    With one crew, the chances of none, one and both out are as 1 : 0.2 : 0.02.

    >>> a, b = (rn.Component(name, mttf_hours=100, repair_hours=10) for name in "AB")
    >>> round(float(rn.ComponentChain([a, b], crews=1).steady_state()["A, B"]), 4)  # 0.02 / 1.22
    0.0164
    """

    def __init__(
        self,
        components: Iterable[Component],
        *,
        crews: int | None = None,
        standby: Standby | None = None,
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
        spells = [_Spell("")]
        if weather:
            spells = weather._spells()
        if len(spells) * 2 ** len(parts) > MAX_STATES:
            raise TooLargeError(
                f"{len(parts)} components make more than {MAX_STATES:,} states. Model those that "
                "share no crew separately, and combine them as a System."
            )
        # State number s has component j out if bit j of s is set.
        codes = np.arange(2 ** len(parts))
        out = (codes[:, None] >> np.arange(len(parts)) & 1).astype(bool)
        labels = [", ".join(compress(self._names, row)) or "all up" for row in out.tolist()]
        if len(set(labels)) < len(labels):
            raise InputError(
                "These names give two states the same label; avoid commas and 'all up'."
            )

        failing = _failure_rates(parts, out, standby or {}, standby_factor)
        mending = _repair_rates(parts, out, crews)
        rates: dict[tuple[str, str], float] = {}
        for spell in spells:
            change = spell.failure_factor * failing
            if spell.repairs:
                change += mending
            rates.update(_moves([spell.prefix + label for label in labels], change))
            if spell.next_prefix:
                for label in labels:
                    rates[spell.prefix + label, spell.next_prefix + label] = spell.ends_per_hour
        super().__init__(rates)
        code = {spell.prefix + label: i for spell in spells for i, label in enumerate(labels)}
        self._out = out[[code[state] for state in self.states]]

    def failed_states(self, system: System) -> list[str]:
        """The states in which a system built from these components has failed.

        Parameters
        ----------
        system : System
            Built from some or all of the chain's components.

        Returns
        -------
        list of str
            States to give to `mttf_hours` or `frequency_duration`.

        Examples
        --------
        >>> a, b = (rn.Component(name, mttf_hours=100, repair_hours=10) for name in "AB")
        >>> rn.ComponentChain([a, b]).failed_states(rn.series(a, b))
        ['A', 'B', 'A, B']
        """
        known_names(system.components, self._names)

        def state_of(part: Component) -> Floats:
            down = self._out[:, self._names.index(part.name)]
            return np.array([~down, down], float)

        _, down = system._solver.states(state_of)[system._solver.top]
        return list(compress(self.states, np.broadcast_to(down > 0, len(self.states))))


def _failure_rates(
    parts: list[Component], out: Flags, standby: Standby, standby_factor: float
) -> Floats:
    """By state and component: λ while it is in service, and less while it waits as a spare."""
    names = [part.name for part in parts]
    rates = np.where(out, 0.0, np.array([part.failures_per_hour for part in parts]))
    for spare, mains in standby.items():
        (name,) = known_names([spare], names)
        backed = np.isin(names, list(known_names(mains, names) - {name}))
        if not backed.any():
            raise InputError(f"The spare {name!r} must back up some other component.")
        waiting = ~out[:, backed].any(axis=1)
        rates[waiting, names.index(name)] *= checks.probability(standby_factor, "standby_factor")
    return rates


def _repair_rates(parts: list[Component], out: Flags, crews: int | None) -> Floats:
    """By state and component: μ = 1 / r while it is out and a crew is at work on it."""
    attended = out
    if crews is not None:
        place_in_queue = out.cumsum(axis=1)
        attended = out & (place_in_queue <= checks.whole(crews, "crews", 1))
    return np.where(attended, 1 / np.array([part.repair_hours for part in parts]), 0.0)


def _moves(states: list[str], change: Floats) -> dict[tuple[str, str], float]:
    """The transitions in which one component fails or is mended, from its rate in each state."""
    listed = change > 0
    listed[0] = True  # even at a rate of zero, so that "all up" is always the first state
    origin, part = np.nonzero(listed)
    target = origin ^ (1 << part)  # the same state, but for that component's bit
    names = np.array(states, object)
    pairs = zip(names[origin], names[target], strict=True)
    return dict(zip(pairs, change[origin, part].tolist(), strict=True))
