import math

import numpy as np
import pytest
from pytest import approx

import reliabnb as rn


def test_three_ways_to_give_a_rate_agree():
    for data in ({"failures_per_year": 2}, {"failures_per_hour": 2 / 8760}, {"mttf_hours": 4380}):
        line = rn.Component("line", repair_hours=8, **data)
        assert line.unavailability() == approx(8 / 4388)
        assert line.reliability([0, 4380]) == approx([1, 1 / math.e])


def test_tiny_probabilities_keep_their_digits():
    part = rn.Component("a", failures_per_hour=1e-18, repair_hours=1)
    assert part.unavailability() / 1e-18 == approx(1)
    assert part.unreliability(1) / 1e-18 == approx(1)


def test_weibull():
    part = rn.Component("a", weibull_scale_hours=100, weibull_shape=2, repair_hours=5)
    assert part.reliability(50) == approx(math.exp(-0.25))
    assert part.mttf_hours == approx(50 * math.sqrt(math.pi))
    assert part.unavailability() == approx(5 / (5 + part.mttf_hours))


@pytest.mark.parametrize("chance", [0, 1])
def test_whole_number_probabilities_are_accepted(chance):
    assert rn.series(rn.Component("a", failure_probability=chance)).unavailability() == chance


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"failure_probability": 5}, "Did you mean 5 %"),
        ({"failure_probability": 1.5}, "from 0 to 1"),
        ({"failures_per_year": np.nan}, "finite"),
        ({"failures_per_year": -1}, "negative"),
        ({"failures_per_year": "two"}, "'two'"),
        ({"failures_per_year": 1, "mttf_hours": 2}, "exactly one"),
        ({}, "exactly one"),
        ({"weibull_scale_hours": 5}, "together"),
        ({"failure_probability": 0.1, "repair_hours": 2}, "no meaning"),
    ],
)
def test_bad_data_is_named(data, message):
    with pytest.raises(rn.InputError, match=message):
        rn.Component("a", **data)


def test_a_steady_state_needs_repair():
    with pytest.raises(rn.InputError, match="repair_hours"):
        rn.Component("a", failures_per_year=1).unavailability()


def test_a_rate_in_each_of_its_units():
    unit = rn.Component("unit", mttf_hours=876, repair_hours=24)
    assert (unit.failures_per_year, unit.mttf_hours) == approx((10, 876))
    assert unit.availability() == approx(876 / 900)
    assert repr(unit) == "Component('unit', failures_per_year=10, repair_hours=24)"


def test_a_fixed_probability_is_the_same_at_every_time():
    fuse = rn.Component("fuse", failure_probability=0.25)
    assert fuse.reliability([0, 1e9]).tolist() == [0.75, 0.75]
    assert (fuse.unreliability(5), fuse.availability()) == (0.25, 0.75)
    assert (fuse.failures_per_year, fuse.mttf_hours) == (None, None)
    assert fuse.working().steps == ("U &= 0.25",)


def test_what_never_fails_or_is_mended_at_once_is_never_out():
    assert rn.Component("a", failures_per_year=0).unavailability() == 0
    instant = rn.Component("a", mttf_hours=4, repair_hours=0)
    assert instant.unavailability() == 0
    assert instant.working().steps[1].endswith(r"\frac{0.25 \times 0}{1 + 0.25 \times 0} = 0")


def test_the_working_has_the_numbers_in():
    rate, down = rn.Component("a", mttf_hours=8, repair_hours=2).working().steps
    assert "1 / 8 = 0.125" in rate
    assert down.endswith(r"\frac{0.125 \times 2}{1 + 0.125 \times 2} = 0.2")
