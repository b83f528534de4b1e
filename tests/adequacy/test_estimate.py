import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliabnb as rn
from reliabnb.adequacy.estimate import precise_enough, unseen_bound


@pytest.mark.parametrize("values", [[1, 3], [0, 0, 0.3], [2, 4, 4, 4, 5, 5, 7, 9]])
def test_the_standard_error_is_that_of_a_sample(values):
    mean = rn.Estimate.from_sums(sum(values), np.square(values).sum(), len(values), 0)
    assert (mean.value, mean.standard_error) == approx((np.mean(values), stats.sem(values)))
    assert mean.relative_error == approx(stats.sem(values) / np.mean(values))
    assert mean.upper_bound is None


def test_one_value_equal_values_and_no_value():
    assert math.isnan(rn.Estimate.from_sums(3, 9, 1, 0).standard_error)
    assert rn.Estimate.from_sums(6, 18, 2, 0).standard_error == 0
    unseen = rn.Estimate.from_sums(0, 0, 5, 0.1234)
    assert (unseen.value, unseen.upper_bound, unseen.relative_error) == (0, 0.1234, math.inf)
    assert repr(unseen) == "none seen; below 0.12"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (9.39418, 0.1234, "9.39 ± 0.12"),
        (9.39418, 0.001234, "9.3942 ± 0.0012"),
        (1.234, 56.78, "1.2 ± 57"),
        (1.2345678912, 1.2e-12, "1.2345679 ± 1.2e-12"),
        (2.5, 0, "2.5 ± 0"),
    ],
)
def test_a_value_is_shown_to_the_second_digit_of_its_error(value, error, text):
    assert repr(rn.Estimate(value, error)) == text


@pytest.mark.parametrize("trials", [1, 20, 10**6])
def test_an_event_at_the_bound_goes_unseen_once_in_twenty(trials):
    assert stats.binom.pmf(0, trials, unseen_bound(trials)) == approx(0.05)


def test_a_run_may_stop_when_every_index_is_precise_after_thirty_losses():
    tenth, quarter = rn.Estimate(10, 1), rn.Estimate(4, 1)
    assert precise_enough([tenth, quarter], 30, 0.25)
    assert not precise_enough([tenth, quarter], 29, 0.25)
    assert not precise_enough([tenth, quarter], 30, 0.2)
    assert not precise_enough([tenth, quarter], 30, None)
