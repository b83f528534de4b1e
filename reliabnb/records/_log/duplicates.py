"""Rows of a log that repeat or replace one another."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.records.cells.headings import words
from reliabnb.records.cells.names import names
from reliabnb.records.cells.numbers import Numbers
from reliabnb.records.cells.sheet import Sheet

_COUNTER = re.compile(r"|no|#|row|index|sn|sl no|s (per )?no?|serial( no| number)?")


def leave_out_superseded(sheet: Sheet, days: Floats) -> None:
    """Of the rows of one event, only those of its latest revision count.

    Numbers of events may start again for each asset and each year, so `days` are their starts.
    """
    if "revision" not in sheet.columns:
        return
    rows = pd.DataFrame({"revision": Numbers(sheet).read("revision").values, "day": days})
    keys = [sheet.names(name) for name in ("event", "asset") if name in sheet.columns]
    latest = rows["revision"].groupby(keys).transform("max")
    its_day = rows["day"].where(rows["revision"] == latest).groupby(keys).transform("min")
    earlier = (rows["revision"] < latest) & ~(abs(rows["day"] - its_day) > 120) & (keys[0] != "")
    sheet.ledger.leave_out(earlier, "superseded", "Its event has a later revision.")
    detail = "Its revision is taken as the latest."
    sheet.ledger.doubt(rows["revision"].isna(), "unreadable value", detail)


def note_stages(sheet: Sheet, values: dict[str, Any], start: Floats, end: Floats) -> None:
    """A row that begins as another of its event ends may count the customers who were still off."""
    if "event" in values and "customers" in sheet.columns:
        begun, ended = (pd.MultiIndex.from_arrays([values["event"], time]) for time in (start, end))
        sheet.ledger.doubt(
            begun.isin(ended[~np.isnan(end)]) & (values["event"] != "") & (end > start),
            "follows on",
            "It begins as another row of its event ends, so SAIFI may count its customers twice. "
            "Give each group of customers one row, from the first start to its own end.",
        )


def note_duplicates(sheet: Sheet, values: dict[str, Any], start: Floats, end: Floats) -> None:
    """A row that repeats another in every column is left out; a near repeat is only doubted."""
    ledger = sheet.ledger
    # Only rows that share their start and their length can be repeats.
    fingerprint = pd.Series(start + np.pi * (end - start))
    suspects = np.flatnonzero(fingerprint.duplicated(keep=False).to_numpy() & ledger.usable)
    if not len(suspects):
        return
    times = [start[suspects], end[suspects]]
    asset = [
        values[name][suspects] for name in ("asset", "customers", "customer_id") if name in values
    ]
    uses = sheet.uses()
    cells = [
        names(sheet.grid.columns[i][suspects])
        for i, heading in enumerate(sheet.header)
        if i in uses or not _COUNTER.fullmatch(words(heading)) or (i and not heading)
    ]
    for columns, note, problem, how in (
        (times + asset + cells, ledger.leave_out, "duplicate", "in every column"),
        (
            times + asset,
            ledger.doubt,
            "possible duplicate",
            "in its asset, times and customers only",
        ),
    ):
        frame = pd.DataFrame(dict(enumerate(columns)))
        group = frame.groupby(list(frame), sort=False, dropna=False).ngroup().to_numpy()
        originals = suspects[np.unique(group, return_index=True)[1]]
        repeats, codes = np.zeros(len(sheet), bool), np.zeros(len(sheet), int)
        repeats[suspects], codes[suspects] = originals[group] != suspects, group
        note(
            repeats,
            problem,
            [f"It repeats row {row} {how}." for row in ledger.rows[originals]],
            codes,
        )
