"""Each family of indices against a model that visits every hour, or every customer."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reliabnb as rn
from tests.indices.made_logs import log_of

MONTHS = [slice(0, 744), slice(744, 1416)]


@pytest.mark.parametrize("seed", range(4))
def test_basic_indices(seed):
    rng = np.random.default_rng(seed)
    begins = [744, 0, *rng.choice(np.arange(-40, 1416), 18, replace=False)]
    lengths, assets = rng.integers(41, 90, 20), rng.choice(2, 20)
    log = log_of(begins, lengths, assets=list("ABC"), asset=np.array(["A", "B"])[assets])
    out = np.zeros((3, 1 + 1416), bool)  # with the hour before the period
    for asset, begin, length in zip(assets, begins, lengths, strict=True):
        out[asset, max(0, 1 + begin) : 1 + begin + length] = True
    failed, out = out[:, 1:] & ~out[:, :-1], out[:, 1:]

    def expected(part):
        n, down, hours = failed[part].sum(), out[part].sum(), out[part].size
        return [n, down, 8760 * n / (hours - down), 8760 * n / hours, 1 - down / hours]

    names = ["outages", "outage_hours", "failures_per_year", "frequency_per_year", "availability"]
    assert rn.basic_indices(log).to_series()[names].tolist() == approx(expected(...))
    by_month = np.array([expected(np.s_[:, month]) for month in MONTHS])
    assert rn.basic_indices(log, by="month")[names].to_numpy() == approx(by_month)
    by_asset = np.array([expected(asset) for asset in range(3)])
    assert rn.basic_indices(log, by="asset")[names].to_numpy() == approx(by_asset)


@pytest.mark.parametrize("seed", range(4))
def test_unit_indices(seed):
    rng = np.random.default_rng(seed)
    kinds = ["forced", "planned", "reserve shutdown", "mothballed"] * 2
    kinds += ["forced derating", "planned derating"] * 4
    begins, lengths = rng.choice(1400, 16, replace=False), rng.integers(20, 200, 16)
    lost, units = [None] * 8 + list(rng.integers(10, 90, 8)), rng.choice(2, 16)
    assets = {"asset": ["A", "B"], "capacity_mw": [100, 100]}
    names = np.array(assets["asset"])[units]
    log = log_of(begins, lengths, assets, asset=names, kind=kinds, capacity_lost_mw=lost)

    hours = []
    for unit, hour in np.ndindex(2, 1416):
        now = np.flatnonzero((units == unit) & (begins <= hour) & (hour < begins + lengths))
        states = [kinds[i] for i in now]
        state = next((s for s in ("mothballed", "forced", "planned") if s in states), "available")
        forced = min(1, sum(lost[i] / 100 for i in now if kinds[i] == "forced derating"))
        derated = min(1, sum(lost[i] / 100 for i in now if "derating" in kinds[i]))
        up, reserve = state == "available", "reserve shutdown" in states
        hours.append(
            {
                "unit": unit,
                "month": hour >= 744,
                "PH": state != "mothballed",
                "FOH": state == "forced",
                "AH": up,
                "SH": up and not reserve,
                "EFDH": up * forced,
                "EFDHRS": up * reserve * forced,
                "EDH": up * derated,
            }
        )
    hours = pd.DataFrame(hours).assign(all=0)

    def expected(by):
        h = hours.groupby(by).sum()
        efor = (h.FOH + h.EFDH) / (h.FOH + h.SH + h.EFDHRS)
        return np.array([h.AH / h.PH, h.FOH / (h.FOH + h.SH), (h.AH - h.EDH) / h.PH, efor]).T

    factors = ["availability_factor", "forced_outage_rate"]
    factors += [f"equivalent_{name}" for name in factors]
    assert rn.unit_indices(log).to_series()[factors].to_numpy() == approx(expected("all")[0])
    assert rn.unit_indices(log, by="asset")[factors].to_numpy() == approx(expected("unit"))
    assert rn.unit_indices(log, by="month")[factors].to_numpy() == approx(expected("month"))


@pytest.mark.parametrize("seed", range(4))
def test_customer_indices(seed):
    rng = np.random.default_rng(seed)
    sizes = np.array([3, 5, 8, 4])  # the last feeder never fails
    begins, feeders = 100 * rng.choice(14, 12, replace=False), rng.choice(3, 12)
    minutes = rng.choice([2, 5, 6, 90, 200], 12)
    assets = {"asset": list("ABCD"), "customers": sizes}
    log = log_of(begins, minutes / 60, assets, asset=np.array(list("ABCD"))[feeders])
    felt = (np.repeat(range(4), sizes)[:, None] == feeders) * minutes  # customers by outages

    def expected(felt, period_hours):
        count, hours = (felt > 5).sum(axis=1), (felt * (felt > 5)).sum(axis=1) / 60
        return {
            "saifi": count.mean(),
            "saidi_hours": hours.mean(),
            "asai": 1 - hours.mean() / period_hours,
            "cemi": (count >= 2).mean(),
            "maifi": ((felt > 0) & (felt <= 5)).sum(axis=1).mean(),
        }

    def agree(found, wanted):
        return found[list(wanted)].to_dict() == approx(wanted)

    result = rn.customer_indices(log, cemi_n=2)
    assert agree(result.to_series(), expected(felt, 1416))
    hit = felt[(felt > 5).any(axis=1)]
    assert result.caifi == approx(expected(hit, 1416)["saifi"])
    assert result.ctaidi_hours == approx(expected(hit, 1416)["saidi_hours"])
    assert result.saidi_minutes == approx(rn.daily_saidi_minutes(log).sum())
    months = rn.customer_indices(log, cemi_n=2, by="month")
    assert agree(months.iloc[0], expected(felt[:, begins < 744], 744))
    assert agree(months.iloc[1], expected(felt[:, begins >= 744], 672))
    assert agree(rn.customer_indices(log, cemi_n=2, by="asset").loc["B"], expected(felt[3:8], 1416))
