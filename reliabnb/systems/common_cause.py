"""Failures that take out several components at once, by the beta-factor model.

A share β of each member's failures comes from a cause that fails the whole group. So each member
becomes two events in series: its own, with 1 - β of the total, and the group's, with β.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.component import Component
from reliabnb.errors import InputError
from reliabnb.systems.blocks import or_gate
from reliabnb.systems.system import System


def common_cause(
    components: Iterable[Component], *, beta: float, name: str = "common cause"
) -> list[System]:
    """Stand-ins for like components that can also all fail at once, by the beta-factor model.

    Parameters
    ----------
    components : list of Component
        Two or more, with the same failure and repair data.
    beta : float
        The share β of each one's failures that fails them all, from 0 to 1.
    name : str
        The name of the common event.

    Returns
    -------
    list of System
        One for each component, to build a system with in its place.

    Notes
    -----
    Each fails alone at (1 - β) λ, and all together at β λ. What is split is the failure rate (or
    Weibull hazard), or else the fixed probability. The common event takes the same `repair_hours`.

    Examples
    --------
    >>> a, b = (rn.Component(name, failure_probability=0.1) for name in "AB")
    >>> pair = rn.parallel(*rn.common_cause([a, b], beta=0.2))
    >>> round(pair.unavailability(), 6)  # 0.02 + 0.98 × 0.08²
    0.026272
    """
    members, share = list(components), checks.probability(beta, "beta")
    if len(members) < 2 or not all(isinstance(member, Component) for member in members):
        raise InputError("common_cause needs at least two components.")
    if len({tuple(_data(member, 1).items()) for member in members}) > 1:
        raise InputError(
            f"The beta-factor model needs members with the same data; got {checks.listing(members, 3)}."
        )
    shared = Component(name, **_data(members[0], share))
    return [
        or_gate(Component(m.name, **_data(m, 1 - share)), shared, name=f"{m.name} fails")
        for m in members
    ]


def _data(part: Component, share: float) -> dict[str, float | None]:
    if part.failure_probability is not None:
        return {"failure_probability": share * part.failure_probability}
    if part.weibull_shape and part.weibull_scale_hours and share:
        scale = part.weibull_scale_hours / share ** (1 / part.weibull_shape)
        return {
            "weibull_scale_hours": scale,
            "weibull_shape": part.weibull_shape,
            "repair_hours": part.repair_hours,
        }
    return {"failures_per_hour": share * part._long_run_rate(), "repair_hours": part.repair_hours}


@dataclass(frozen=True, init=False, repr=False)
class ShareOf(Component):
    """An event with a fixed share of another's probability at every time, as Open-PSA splits a group.

    It is not a lifetime, since its probability never reaches 1, and so it has no steady state.
    """

    whole: Component
    share: float
    members: tuple[str, ...]  # of the group, on its common event alone

    def __init__(
        self, name: str, whole: Component, share: float, members: tuple[str, ...] = ()
    ) -> None:
        vars(self).update(
            vars(whole), name=name, repair_hours=None, whole=whole, share=share, members=members
        )

    def _without_repair(self, hours: Floats) -> tuple[Floats, Floats]:
        up, down = self.whole._without_repair(hours)
        return up + (1 - self.share) * down, self.share * down
