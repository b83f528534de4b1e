import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn
from tests.indices.made_logs import log_of


@given(
    st.lists(
        st.tuples(
            st.sampled_from("AB"),
            st.integers(-100, 1500),
            st.integers(0, 300),
            st.sampled_from(["forced", "planned"]),
        ),
        min_size=1,
        max_size=8,
        unique=True,
    )
)
def test_down_time_against_a_calendar(rows):
    names, begins, lengths, kinds = map(list, zip(*rows, strict=True))
    log = log_of(begins, lengths, assets=list("ABC"), asset=names, kind=kinds)
    out, forced = np.zeros((2, 3, 1416), bool)
    for name, begin, length, kind in rows:
        for calendar in (out, forced)[: 1 + (kind == "forced")]:
            calendar["AB".index(name), max(0, begin) : max(0, begin + length)] = True
    assert rn.basic_indices(log).unavailability == approx(out.mean())
    first_of_a_spell = {
        (name, begin)
        for name, begin, *_ in rows
        if not any(other == name and b < begin <= b + length for other, b, length, _ in rows)
    }
    assert rn.basic_indices(log).outages == sum(0 <= begin < 1416 for _, begin in first_of_a_spell)
    assert rn.basic_indices(log, by="asset")["outage_hours"].tolist() == approx(out.sum(axis=1))
    assert rn.basic_indices(log, by="month")["unavailability"].tolist() == approx(
        [out[:, :744].mean(), out[:, 744:].mean()]
    )
    assert rn.unit_indices(log, by="asset")["forced_hours"].tolist() == approx(forced.sum(axis=1))
    assert rn.unit_indices(log).availability_factor == approx(1 - out.mean())
    if out.any():
        assert rn.chain_from_log(log).steady_state()["up"] == approx(1 - out.mean())


def test_ieee_1366_by_hand():
    # Two steps of one outage; a planned one running out of the period; exactly five minutes.
    log = log_of(
        [0, 0, 1414, 50],
        [1, 3, 4, 5 / 60],
        customers=[600, 400, 100, 500],
        kind=["forced", "forced", "planned", "forced"],
        event=[1, 1, 2, 3],
    )
    everything = rn.customer_indices(log, 2000)
    assert (everything.saifi, everything.saidi_hours, everything.maifi) == approx((0.55, 1.1, 0.25))
    assert everything.caifi is None
    assert "CAIFI, CTAIDI and CEMI are left out" in repr(everything)
    assert rn.customer_indices(log, 2000, include_planned=False).saidi_hours == approx(0.9)
    assert rn.customer_indices(log, 2000, by="month")["saidi_hours"].tolist() == approx([0.9, 0.2])
    assert (rn.basic_indices(log).outages, rn.basic_indices(log).outage_hours) == approx(
        (3, 5 + 5 / 60)
    )
    with pytest.raises(rn.InputError, match="only 500 are served"):
        rn.customer_indices(log, 500)


def test_a_customer_hit_many_times_is_one():
    log = log_of(range(0, 260, 10), 1, customer_id=["a"] * 25 + ["b"])
    result = rn.customer_indices(log, 10, cemi_n=25)
    assert (result.saifi, result.caifi, result.ctaidi_hours, result.cemi) == approx(
        (2.6, 13, 13, 0.1)
    )
    assert rn.customer_indices(log, 10, cemi_n=26).cemi == 0


def test_whole_feeders_come_from_the_assets():
    assets = {
        "asset": ["A", "B"],
        "customers": [300, 700],
        "load_mw": [2, 5],
        "cost_per_kwh": [3, 4],
    }
    log = log_of([0, 20], [1, 2], assets, asset="a", cause=["Tree", "tree "], load_mw=[None, 1])
    assert (rn.customer_indices(log).saifi, rn.customer_indices(log).caifi) == approx((0.6, 2))
    assert rn.customer_indices(log, by="asset")["saidi_hours"].to_dict() == {"A": 3, "B": 0}
    assert rn.energy_indices(log, by="cause")[["eens_mwh", "ecost"]].to_dict("index") == {
        "Tree": {"eens_mwh": 4, "ecost": 12_000}
    }


def test_ieee_762_with_deratings():
    log = log_of(
        [0, 50, 200, 400],
        [100, 100, 100, 416],
        {"asset": ["G"], "capacity_mw": [200]},
        kind=["forced", "forced derating", "planned", "reserve shutdown"],
        capacity_lost_mw=[None, 50, None, None],
    )
    unit = rn.unit_indices(log)
    assert (unit.service_hours, unit.forced_outage_rate) == approx((800, 100 / 900))
    assert (unit.equivalent_forced_outage_rate, unit.derated_factor) == approx(
        (112.5 / 900, 12.5 / 1416)
    )
    assert rn.basic_indices(log).outages == 2
    assert "left out" in repr(rn.unit_indices(log_of([0], [5], kind="derated")))


@pytest.mark.parametrize(
    "function",
    [rn.customer_indices, rn.energy_indices, lambda log: rn.basic_indices(log, by="cause")],
)
def test_what_the_log_cannot_support_says_why(function):
    with pytest.raises(rn.MissingDataError, match="column"):
        function(log_of([0], [1]))


def test_each_step_loses_its_share_of_the_feeders_load():
    log = log_of(
        [0, 0], [1, 4], {"asset": ["F"], "customers": [1000], "load_mw": [2]}, customers=[400, 600]
    )
    assert rn.energy_indices(log).eens_mwh == approx(5.6)


@pytest.mark.parametrize(
    "columns", [{"MW Lost": 20}, {"Derating (%)": 20}, {"Event Type": "D1", "MW Lost": 20}]
)
def test_part_of_a_unit_lost_is_a_derating(columns):
    unit = rn.unit_indices(log_of([0], [100], {"asset": ["G"], "capacity_mw": [100]}, **columns))
    assert (unit.forced_outage_rate, unit.equivalent_forced_outage_rate) == approx((0, 20 / 1416))
