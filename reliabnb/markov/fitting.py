"""A chain fitted to an outage log."""

import math
from dataclasses import replace

from reliabnb._common import checks
from reliabnb._common.notes import Ledger
from reliabnb.errors import MissingDataError
from reliabnb.indices import down_time, selection
from reliabnb.indices.basic import basic_indices
from reliabnb.markov.chain import MarkovChain
from reliabnb.records.log import OutageLog


def chain_from_log(log: OutageLog, asset: str | None = None) -> MarkovChain:
    """Up, forced and planned states for one asset, or for the average asset.

    Overlapping outages are one stay, and an hour that is both forced and planned is forced.
    """
    others = []
    if asset is not None:
        checks.one_of(asset, "asset", log.assets.index)
        own = log.events["asset"] == asset
        if not own.all():
            ledger = Ledger("Outage log", log.events["row"])
            ledger.leave_out(~own, "another asset", f"It is not of {asset!r}.")
            others = ledger.notes
        log = replace(
            log,
            events=log.events[own],
            assets=log.assets.loc[[asset]],
            summary=None if log.summary is None else log.summary[log.summary["asset"] == asset],
            all_notes=(*log.all_notes, *others),
        )
    every = basic_indices(log)
    if math.isnan(every.availability):
        raise MissingDataError(
            f"A Markov model needs the time that the asset was down. {every.notes[0]}"
        )
    stays = {"forced": (every.outages, every.outage_hours)}
    if log.summary is None:
        events = selection.whole_outages(log, "A Markov model", include_planned=True).used
        forced, planned = (
            down_time.spells(log, events[events["kind"] == k]) for k in ("forced", "planned")
        )
        stays = {
            "forced": (len(forced.asset), forced.hours),
            "planned": (len(planned.asset), every.outage_hours - forced.hours),
        }
    stays = {kind: stay for kind, stay in stays.items() if stay[0] and stay[1] > 1e-9}
    if not stays or not every.availability:
        raise MissingDataError(
            "A Markov model needs both time in service and outages that lasted some time."
        )
    counts = {
        pair: count for kind, (count, _) in stays.items() for pair in (("up", kind), (kind, "up"))
    }
    up = every.period_hours - every.outage_hours
    chain = MarkovChain.fit(
        counts, {"up": up} | {kind: hours for kind, (_, hours) in stays.items()}
    )
    chain.notes = every.notes
    return chain
