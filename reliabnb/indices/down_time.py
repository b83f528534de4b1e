"""Each asset's spells out of service. Rows that overlap or touch are one spell."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats, Ints
from reliabnb._common.notes import Note
from reliabnb.indices.selection import Selection, from_assets
from reliabnb.records.log import OutageLog

_FEW = 0.25  # of a feeder's customers, on average over its time out
_SMALLEST_FEEDER = 40  # customers, taken where the feeder's own number is not listed
_MOST_OVERLAPS = 0.1  # of the rows, if a log that names no asset is to be taken for one asset's
_FEWEST_ROWS = 5  # from which to judge that, without the feeder's own number


FEW_CUSTOMERS = Note(
    "Availability is left out where the rows each hit a few customers: the feeder stayed in "
    "service, and these rows are not its down time.",
    "few customers",
)
_MANY_ASSETS = Note(
    "Availability is left out: the rows overlap, and seem to be of many assets. Name their column, "
    "or set columns={'asset': None} if they are all of one.",
    "many assets",
)


class Spells(NamedTuple):
    """By asset and then in time order. Hours are from the start of the period, and lie within it."""

    asset: Ints
    begins: Floats
    ends: Floats
    counted: Any  # False for one that began earlier, or is a further step of the same event
    first_rows: Ints  # the position of the row that began each

    @property
    def hours(self) -> float:
        return float((self.ends - self.begins).sum())


def spells(log: OutageLog, events: pd.DataFrame, apart: bool = False) -> Spells:
    """With `apart`, only the steps of one event are merged, and each event stands for an asset."""
    asset = pd.factorize(events["asset"])[0]
    if apart:
        own = -1 - np.arange(len(events))  # a row with no event number is an event of its own
        if "event" in events:
            own = np.where(events["event"] == "", own, pd.factorize(events["event"])[0])
        asset = pd.factorize(own * (1 + len(events)) + asset)[0]  # a number for each pair
    order = np.lexsort([events["begins"], asset])
    asset, begins = asset[order], events["begins"].to_numpy()[order]
    reach = pd.Series(events["ends"].to_numpy()[order]).groupby(asset).cummax().to_numpy()
    # A row begins a new spell if it begins after every earlier row of its asset has ended.
    new = np.ones(len(asset), bool)
    new[1:] = (asset[1:] != asset[:-1]) | (begins[1:] > reach[:-1] + 1e-9)
    counted = begins >= 0
    if "event" in events:
        steps = events.iloc[order]
        counted &= ~(steps.duplicated(["asset", "event"]) & (steps["event"] != "")).to_numpy()
    last = np.roll(new, -1)  # the row before a new spell is the last of the old one
    begins, ends = begins[new].clip(0, log.period_hours), reach[last].clip(0, log.period_hours)
    return Spells(asset[new], begins, ends, counted[new], order[new])


def outages(chosen: Selection, events: pd.DataFrame) -> tuple[Spells, Note | None]:
    """The separate outages among rows with customer shares, and any reason not to merge them."""
    if hit_few(events):
        return spells(chosen.log, events, apart=True), FEW_CUSTOMERS
    merged = spells(chosen.log, events)
    overlaps = len(events) - len(merged.asset)
    unnamed = any(note.problem == "no asset column" for note in chosen.log.all_notes)
    if unnamed and overlaps > _MOST_OVERLAPS * len(events):
        return spells(chosen.log, events, apart=True), _MANY_ASSETS
    if overlaps:
        chosen.ledger.caution(
            "overlaps",
            "Rows of one asset that overlap or touch are one outage, in count and in hours: "
            f"{len(events):,} rows make {len(merged.asset):,}.",
        )
    return merged, None


def with_customer_shares(chosen: Selection) -> pd.DataFrame:
    """The rows used, with the `share` of its feeder's customers that each is thought to have hit."""
    events = chosen.used
    hit, listed = events["customers"], from_assets(chosen.log, events, "customers")
    unlisted = (hit > 0) & listed.isna()
    if (unlisted | ((hit > 0) & (hit < listed))).any():
        remedy = ""
        if unlisted.any():
            remedy = " List each asset's customers in assets= to tell."
        chosen.ledger.caution(
            "part of a feeder",
            f"Rows that hit only some of a feeder's customers are not the feeder's down time.{remedy} "
            "What customers had is the ASAI of rn.customer_indices.",
        )
    if unlisted.sum() >= _FEWEST_ROWS:
        largest = hit.groupby(events["asset"]).transform("max")
        listed = listed.fillna(largest.clip(lower=_SMALLEST_FEEDER))
    return events.assign(share=(hit / listed).where(hit > 0).fillna(1).clip(upper=1))


def hit_few(events: pd.DataFrame) -> bool:
    """Whether the rows hit so few customers that the feeder itself cannot be said to have been out."""
    hours = events["duration_hours"]
    return bool(hours @ events["share"] < _FEW * hours.sum())
