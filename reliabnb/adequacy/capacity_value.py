"""What capacity is worth: how much load it lets a system carry at the same risk.

Each answer is where the hourly LOLE crosses a target, found by bisection to a millionth of a MW.
"""

from collections.abc import Callable
from typing import Any

from reliabnb import _checks
from reliabnb.adequacy import load as loads
from reliabnb.adequacy._units import Unit, fleet
from reliabnb.adequacy.risk import Study
from reliabnb.errors import InputError

_SLACK = 1 + 1e-12  # equal risks must compare equal despite rounding


def elcc(
    units: Any, load_mw: Any, *, added_units: Any = None, renewable_mw: Any = None, **options: Any
) -> float:
    """Effective load carrying capability, MW: the flat load that an addition carries at no more risk.

    The addition is a table of units, an hourly renewable output, or both. `options` are
    `load_uncertainty`, `maintenance` and `step_mw`, as for `loss_of_load`.
    """
    if added_units is None and renewable_mw is None:
        raise InputError("Say what is added: added_units, renewable_mw or both.")
    load, members = loads.hourly(load_mw), fleet(units)
    output = loads.renewable_output(renewable_mw, len(load))
    added = (
        []
        if added_units is None
        else [u._replace(name=f"added {u.name}") for u in fleet(added_units)]
    )
    before, after = (
        Study(members, len(load), **options),
        Study(members + added, len(load), **options),
    )
    target = before.totals(load)[0].sum() * _SLACK
    if target >= len(load):
        raise InputError(
            "Load is already lost in every hour, so any extra load keeps the same LOLE."
        )
    top = _installed(members + added) + float(output.max()) + 1
    # LOLE rises in steps, so the old system may itself have room for some load at no more risk.
    with_it = _boundary(lambda mw: after.totals(load, mw - output)[0].sum() <= target, top)
    return max(
        0.0,
        round(with_it - _boundary(lambda mw: before.totals(load, mw)[0].sum() <= target, top), 6),
    )


def peak_load_capability(
    units: Any, load_mw: Any, *, lole_hours: float, renewable_mw: Any = None, **options: Any
) -> float:
    """The highest peak, MW, to which the whole load shape can be scaled within `lole_hours`."""
    load, members = loads.hourly(load_mw), fleet(units)
    output = loads.renewable_output(renewable_mw, len(load))
    target = _checks.non_negative(lole_hours, "lole_hours") * _SLACK
    if target >= (load > 0).sum():
        raise InputError(
            f"lole_hours is {lole_hours:g}, but only {(load > 0).sum():,} hours have load."
        )
    study, shape = Study(members, len(load), **options), load / load.max()

    def holds(peak: float) -> bool:
        return bool(study.totals(peak * shape, -output)[0].sum() <= target)

    top = _installed(members) + float(output.max()) + 1
    while holds(top) and top < 1e12:
        top *= 2
    return _boundary(holds, top)


def capacity_needed(
    units: Any,
    load_mw: Any,
    *,
    lole_hours: float,
    forced_outage_rate: float = 0,
    renewable_mw: Any = None,
    **options: Any,
) -> float:
    """The smallest single new unit, MW, that brings LOLE down to `lole_hours`; firm by default."""
    load = loads.hourly(load_mw)
    output = loads.renewable_output(renewable_mw, len(load))
    target = _checks.non_negative(lole_hours, "lole_hours") * _SLACK
    out = _checks.probability(forced_outage_rate, "forced_outage_rate")
    study = Study(fleet(units), len(load), **options)
    now = study.totals(load, -output)[0].sum()
    if now <= target:
        return 0.0
    if out * now > target:
        raise InputError(
            f"No single unit with a forced outage rate of {out:g} can do it: while it is out the "
            f"old risk returns, which alone is {out * now:.4g} h. Add several smaller units."
        )
    return _boundary(
        lambda mw: out * now + (1 - out) * study.totals(load, -output - mw)[0].sum() > target,
        2 * float(load.max()) + 1,
    )


def _installed(members: list[Unit]) -> float:
    return sum(unit.model.available_mw[0] for unit in members)


def _boundary(holds: Callable[[float], Any], top: float) -> float:
    """Where a test that holds at 0 and fails at `top` stops holding."""
    low, high = 0.0, top
    while high - low > max(1e-8, 1e-14 * high):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return round(low, 6)
