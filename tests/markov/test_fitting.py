import pandas as pd
import pytest
from pytest import approx

import reliabnb as rn


def log_of(*outages):
    """Over ten days, which are 240 hours."""
    table = pd.DataFrame(outages, columns=["asset", "kind", "start", "end"])
    return rn.read_outages(table, period_start="2024-01-01 00:00", period_end="2024-01-11 00:00")


LOG = log_of(
    ("T1", "forced", "2024-01-02 08:00", "2024-01-02 12:00"),
    ("T1", "planned", "2024-01-02 10:00", "2024-01-02 20:00"),
    ("T1", "forced", "2024-01-05 08:00", "2024-01-05 09:00"),
    ("T2", "forced", "2024-01-07 01:00", "2024-01-07 08:00"),
)


def test_an_hour_both_forced_and_planned_is_forced():
    up = 240 - 5 - 8
    assert rn.chain_from_log(LOG, "T1").rates == approx(
        {
            ("up", "forced"): 2 / up,
            ("forced", "up"): 2 / 5,
            ("up", "planned"): 1 / up,
            ("planned", "up"): 1 / 8,
        }
    )


def test_one_asset_has_only_its_own_outages():
    chain = rn.chain_from_log(LOG, "T2")
    assert chain.rates == approx({("up", "forced"): 1 / 233, ("forced", "up"): 1 / 7})
    assert any("not of 'T2'" in note for note in chain.notes)


def test_the_average_asset_pools_counts_and_hours():
    rates = rn.chain_from_log(LOG).rates
    assert (rates["up", "forced"], rates["forced", "up"]) == approx((3 / 460, 3 / 12))


def test_a_planned_outage_inside_a_forced_one_is_no_state():
    log = log_of(
        ("T1", "forced", "2024-01-02 08:00", "2024-01-02 12:00"),
        ("T1", "planned", "2024-01-02 09:00", "2024-01-02 10:00"),
    )
    assert rn.chain_from_log(log).states == ("up", "forced")


def test_an_asset_that_was_never_up_has_no_chain():
    with pytest.raises(rn.MissingDataError, match="time in service"):
        rn.chain_from_log(log_of(("T1", "forced", "2024-01-01 00:00", "2024-01-11 00:00")))


def test_monthly_totals_give_two_states():
    totals = {
        "asset": ["T1", "T2"],
        "month": "2024-04",
        "outages": [2, 5],
        "outage_hours": [20, 30],
    }
    chain = rn.chain_from_log(rn.read_outages(pd.DataFrame(totals)), "T1")
    assert chain.rates == approx({("up", "forced"): 2 / 700, ("forced", "up"): 2 / 20})
