"""Everything about each row of a log but its times and its type: asset, customers, load, capacity."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common import checks
from reliabnb._common.checks import Floats
from reliabnb.errors import InputError
from reliabnb.records.cells.headings import words
from reliabnb.records.cells.names import is_blank, is_error, look_alikes, names, without_dittos
from reliabnb.records.cells.numbers import Numbers
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import distinct

UNNAMED = "(unnamed)"

_AMOUNTS = (
    "customers",
    "load_mw",
    "energy_mwh",
    "capacity_lost_mw",
    "capacity_lost_share",
    "operations",
    "available_mw",
    "capacity_mw",
    "customer_hours",
)


def asset_names(sheet: Sheet, listed: pd.Index) -> Any:
    """Ditto marks are followed, and a name that is used at several sites gains its site's."""
    if "asset" not in sheet.columns:
        if len(listed) > 1:
            raise InputError(
                f"{sheet.name} has no column for asset. Name it with columns={{'asset': 'its heading'}}."
            )
        sheet.ledger.remark("assets", "No column names the asset, so the whole log counts as one.")
        return np.array([next(iter(listed), "(all)")], object).repeat(len(sheet))
    assets = without_dittos(sheet.names("asset", listed))
    if "site" in sheet.columns:
        sites = without_dittos(sheet.names("site"))
        named = pd.Series(sites, dtype=object).where(sites != "")
        shared = (named.groupby(assets).transform("nunique").to_numpy() > 1) & (assets != "")
        if shared.any():
            assets[shared] = sites[shared] + " " + assets[shared]
            assets = names(assets, listed)
    return assets


def check_assets(sheet: Sheet, assets: Any, listed: pd.Index) -> None:
    codes, values = distinct(assets)
    unnamed = np.array([is_blank(value) or is_error(value) for value in values], bool)
    unnamed &= ~pd.Index(values).isin(listed)
    sheet.ledger.doubt(unnamed[codes], "no asset", "It is counted under (unnamed).")
    assets[unnamed[codes]] = UNNAMED
    if len(listed):
        said = [
            f"{value!r} is not among the assets; it is counted as one more." for value in values
        ]
        sheet.ledger.doubt(~pd.Index(values).isin(listed)[codes], "unlisted asset", said, codes)
    if pairs := look_alikes([*listed, *values[~unnamed]]):
        sheet.ledger.caution(
            "names look alike",
            f"These look like one asset, and are counted apart: {checks.listing(pairs, 5)}.",
        )


def amounts(sheet: Sheet) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The numbers, which are NaN where unknown, and the cells that could not be read."""
    numbers, found, unreadable = Numbers(sheet), {"customers": np.full(len(sheet), np.nan)}, {}
    for name in filter(sheet.columns.__contains__, _AMOUNTS):
        found[name], unreadable[name], _ = numbers.read(name)
        unreadable[name] |= found[name] < 0
        found[name][unreadable[name]] = np.nan
    return found, unreadable


def check_amounts(sheet: Sheet, found: dict[str, Floats], unreadable: dict[str, Any]) -> None:
    ledger = sheet.ledger
    for name, rows in unreadable.items():
        if rows.any():
            codes, values = distinct(sheet.cells(name))
            said = [f"{v!r:.40} is no value for {name}, which is taken as unknown." for v in values]
            ledger.doubt(rows, "unreadable value", said, codes)

    def blanks(name: str) -> Any:
        if name in unreadable:
            return np.isnan(found[name]) & ~unreadable[name]
        return False

    ledger.doubt(
        blanks("customers"),
        "customers unknown",
        "The asset's customers are used if they are listed; otherwise the customer indices leave it out.",
    )
    ledger.doubt(found["customers"] % 1 > 0, "part of a customer", "The count is not whole.")
    if sizes := [found[name] for name in ("load_mw", "energy_mwh") if name in found]:
        ledger.doubt(
            (blanks("load_mw") | blanks("energy_mwh")) & np.isnan(sizes).all(axis=0),
            "load unknown",
            "The asset's load is used if it is listed; otherwise the energy indices leave it out.",
        )
    if "capacity_lost_mw" not in found:
        ledger.doubt(blanks("available_mw"), "capacity unknown", "None is taken to be available.")


def partial_capacity(sheet: Sheet, found: dict[str, Floats]) -> Any:
    """The rows whose figures show that part of the capacity was left.

    Under Derating, 0 means a whole outage. Under Unavailable it means that there was none.
    """
    partial = np.zeros(len(sheet), bool)
    if "capacity_lost_mw" in found:
        lost, heading = found["capacity_lost_mw"], words(sheet.columns["capacity_lost_mw"].heading)
        if "derat" in heading:
            partial |= lost > 0
        if re.search(r"derat|lost|loss|reduction", heading):
            if (lost == 0).any():
                text = f"Rows with 0 under {sheet.columns['capacity_lost_mw'].heading!r} are whole outages."
                sheet.ledger.caution("nothing lost", text)
        else:
            nothing = (lost == 0) & ~(found["customers"] > 0)
            sheet.ledger.leave_out(nothing, "nothing lost", "It takes no capacity out.")
    if "available_mw" in found:
        partial |= found["available_mw"] > 0
    return partial


def check_customer_hours(sheet: Sheet, found: dict[str, Floats], hours: Floats) -> None:
    """Stated customer-hours are used, since supply may have come back in steps, if they are possible."""
    stated, most = found["customer_hours"], found["customers"] * hours
    known = (most > 0) & (stated >= 0) & sheet.ledger.usable
    heading = sheet.columns["customer_hours"].heading
    if known.any() and np.median(stated[known] / most[known]) < 0.02:
        sheet.ledger.caution(
            "column not used",
            f"{heading!r} is far below customers times duration, as if it were for each customer "
            "served, so it was not used.",
        )
        del found["customer_hours"], sheet.columns["customer_hours"]
        return
    slack = 0.01 * most + found["customers"] / 60
    sheet.ledger.doubt(
        stated > most + slack,
        "customer time disagrees",
        f"{heading!r} is more than customers times duration, which was used in its place.",
    )
    sheet.ledger.doubt(
        np.isnan(stated), "customer time unknown", "Customers times duration was used."
    )
    if (stated < most - slack).any():
        sheet.ledger.caution(
            "restored in steps",
            f"SAIDI uses {heading!r}, which is less than customers times duration in "
            f"{(stated < most - slack).sum():,} rows.",
        )
    stated[stated > most + slack] = np.nan


def labels(sheet: Sheet) -> dict[str, Any]:
    found: dict[str, Any] = {
        n: sheet.names(n) for n in ("cause", "event", "customer_id") if n in sheet.columns
    }
    for name, values in found.items():
        codes, texts = distinct(values)
        errors = np.array([is_error(text) for text in texts], bool)[codes]
        sheet.ledger.doubt(errors, "unreadable value", f"Its {name} is a formula's error.")
        values[errors] = ""
    if "cause" in found:
        found["cause"][found["cause"] == ""] = "(not given)"
    return found
