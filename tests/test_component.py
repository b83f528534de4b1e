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
