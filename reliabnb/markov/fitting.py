"""A chain fitted to an outage log."""

import math
from dataclasses import replace
from typing import NamedTuple

from reliabnb._common import checks
from reliabnb._common.notes import Ledger
from reliabnb.errors import MissingDataError
from reliabnb.indices import down_time, selection
from reliabnb.indices.basic import BasicIndices, basic_indices
from reliabnb.markov.chain import MarkovChain
from reliabnb.records.log import OutageLog


class _Stays(NamedTuple):
    visits: int
    hours: float


def chain_from_log(log: OutageLog, asset: str | None = None) -> MarkovChain:
    """A chain of up, forced and planned states, fitted to an outage log.

    Parameters
    ----------
    log : OutageLog
        From `read_outages`.
    asset : str, optional
        The one asset to fit. By default the chain is of the average asset.

    Returns
    -------
    MarkovChain
        With the state "up", and whichever of "forced" and "planned" the log has.

    Notes
    -----
    Each rate is the transitions counted over the hours in the state that they left. Overlapping
    outages are one stay, and an hour that is both forced and planned is forced.

    Examples
    --------
    >>> outage = {"asset": ["T1"], "start": ["2024-01-02 08:00"], "end": ["2024-01-02 12:00"]}
    >>> log = rn.read_outages(pd.DataFrame(outage), period_start="2024-01-01", period_end="2024-01-31")
    >>> rn.chain_from_log(log).rates["forced", "up"]  # one repair in 4 hours
    0.25
    """
    if asset is not None:
        log = _of_one_asset(log, asset)
    every = basic_indices(log)
    if math.isnan(every.availability):
        raise MissingDataError(
            f"A Markov model needs the time that the asset was down. {every.notes[0]}"
        )
    counts, hours = {}, {"up": every.period_hours - every.outage_hours}
    for kind, stays in _stays_by_kind(log, every).items():
        if stays.visits and stays.hours > 1e-9:
            counts["up", kind] = counts[kind, "up"] = stays.visits
            hours[kind] = stays.hours
    if not counts or not every.availability:
        raise MissingDataError(
            "A Markov model needs both time in service and outages that lasted some time."
        )
    chain = MarkovChain.fit(counts, hours)
    chain.notes = every.notes
    return chain


def _of_one_asset(log: OutageLog, asset: str) -> OutageLog:
    checks.one_of(asset, "asset", log.assets.index)
    own = log.events["asset"] == asset
    notes = log.all_notes
    if not own.all():
        ledger = Ledger("Outage log", log.events["row"])
        ledger.leave_out(~own, "another asset", f"It is not of {asset!r}.")
        notes = (*notes, *ledger.notes)
    summary = log.summary
    if summary is not None:
        summary = summary[summary["asset"] == asset]
    return replace(
        log,
        events=log.events[own],
        assets=log.assets.loc[[asset]],
        summary=summary,
        all_notes=notes,
    )


def _stays_by_kind(log: OutageLog, every: BasicIndices) -> dict[str, _Stays]:
    if log.summary is not None:
        return {"forced": _Stays(every.outages, every.outage_hours)}
    events = selection.whole_outages(log, "A Markov model", include_planned=True).used
    forced = down_time.spells(log, events[events["kind"] == "forced"])
    planned = down_time.spells(log, events[events["kind"] == "planned"])
    return {
        "forced": _Stays(len(forced.asset), forced.hours),
        "planned": _Stays(len(planned.asset), every.outage_hours - forced.hours),
    }
