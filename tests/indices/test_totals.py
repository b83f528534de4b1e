import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import reliabnb as rn

FEEDERS = pd.DataFrame(
    {
        "asset": ["a", "b", "c"],
        "outages": [2, 5, 0],
        "outage_hours": [2, 10, 0],
        "customers": [900, 100, 1000],
        "load_mw": [3, 1, 2],
        "cost_per_kwh": [2, 5, 1],
    }
)


def test_basic_indices_by_hand():
    result = rn.basic_indices(outages=3, outage_hours=12, period_hours=720)
    assert (result.mttf_hours, result.mttr_hours, result.mtbf_hours) == (236, 4, 240)
    assert result.failures_per_hour == approx(3 / 708)
    assert r"\frac{720 - 12}{3} = 236" in result.working().latex


@given(st.integers(1, 500), st.floats(0.5, 0.99))
def test_the_interval_leaves_the_stated_poisson_tails(count, confidence):
    low, high = rn.rate_interval(count, 10, confidence)
    assert stats.poisson.sf(count - 1, 10 * low) == approx((1 - confidence) / 2)
    assert stats.poisson.cdf(count, 10 * high) == approx((1 - confidence) / 2)


def test_no_outage_is_explained():
    result = rn.basic_indices(outages=0, outage_hours=0)
    assert result.mtbf_hours == math.inf
    assert result.failures_per_year_high == approx(-math.log(0.05))
    assert "no outage" in repr(result)
    assert r"\infty" in result.working().latex


def test_customers_are_weighted():
    result = rn.customer_indices(FEEDERS)
    assert (result.saifi, result.saidi_hours, result.caifi) == approx((1.15, 1.4, 2.3))
    assert result.asui == approx(1.4 / 8760)
    assert rn.customer_indices(FEEDERS, by="asset")["saidi_hours"].tolist() == [2, 10, 0]


def test_energy_and_cost():
    result = rn.energy_indices(FEEDERS, customers_served=2000)
    assert (result.eens_mwh, result.ecost, result.aens_kwh) == (16, 62_000, 8)
    assert "needs cost_per_kwh" in repr(rn.energy_indices(FEEDERS.drop(columns="cost_per_kwh")))


def test_unit_indices_by_hand():
    unit = rn.unit_indices(
        period_hours=1000,
        forced_hours=50,
        planned_hours=100,
        reserve_hours=400,
        equivalent_forced_derated_hours=25,
    )
    assert (unit.availability_factor, unit.equivalent_availability_factor) == approx((0.85, 0.825))
    assert (unit.forced_outage_rate, unit.equivalent_forced_outage_rate) == approx((0.1, 0.15))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rn.basic_indices(outages=1, outage_hours=9000), "more than the 8760"),
        (lambda: rn.basic_indices(outages=0, outage_hours=5), "no outages"),
        (lambda: rn.basic_indices(outages=1.5, outage_hours=5), "whole number"),
        (lambda: rn.basic_indices(outages=1, outage_hours=5, confidence=90), "90 %"),
        (lambda: rn.customer_indices(FEEDERS.assign(customers=[1, None, 2])), "customers, row 2"),
        (lambda: rn.customer_indices(FEEDERS, 10), "2000 customers"),
        (lambda: rn.energy_indices(FEEDERS.drop(columns="load_mw")), "load_mw"),
        (lambda: rn.unit_indices(forced_hours=5000, planned_hours=5000), "add up"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rn.InputError, match=message):
        call()
