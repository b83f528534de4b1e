"""A chain fitted to an outage log."""

from dataclasses import replace

from reliabnb import _checks
from reliabnb.errors import MissingDataError
from reliabnb.indices import _logs
from reliabnb.indices.basic import basic_indices
from reliabnb.markov.chain import MarkovChain
from reliabnb.records.log import OutageLog


def chain_from_log(log: OutageLog, asset: str | None = None) -> MarkovChain:
    """Up, forced and planned states for one asset, or for the average asset.

    Overlapping outages are one stay, and an hour that is both forced and planned is forced.
    """
    if asset is not None:
        _checks.one_of(asset, "asset", log.assets.index)
        totals = None if log.summary is None else log.summary[log.summary["asset"] == asset]
        log = replace(
            log,
            events=log.events[log.events["asset"] == asset],
            assets=log.assets.loc[[asset]],
            summary=totals,
        )
    every = basic_indices(log)
    stays = {"forced": (every.outages, every.outage_hours)}
    if log.summary is None:
        events = _logs.outages(log, "A Markov model", include_planned=True)
        forced = basic_indices(log, include_planned=False).outage_hours
        for kind, hours in (("forced", forced), ("planned", every.outage_hours - forced)):
            stays[kind] = len(_logs.merged(log, events[events["kind"] == kind])[0]), hours
    stays = {kind: stay for kind, stay in stays.items() if stay[0] and stay[1] > 1e-9}
    if not stays or not every.availability:
        raise MissingDataError(
            "A Markov model needs both time in service and outages that lasted some time."
        )
    counts = {
        pair: count for kind, (count, _) in stays.items() for pair in (("up", kind), (kind, "up"))
    }
    up = every.period_hours - every.outage_hours
    return MarkovChain.fit(counts, {"up": up} | {kind: hours for kind, (_, hours) in stays.items()})
