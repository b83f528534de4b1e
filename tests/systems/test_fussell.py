"""Fussell's approximations against hand calculation."""

import math

from pytest import approx

import reliabnb as rn

A = rn.Component("a", failures_per_hour=0.001, repair_hours=100)
B = rn.Component("b", failures_per_hour=0.002, repair_hours=250)
C = rn.Component("c", failures_per_hour=0.004, repair_hours=5)


def test_the_exact_up_time_of_a_series_is_one_over_the_sum_of_its_rates():
    rough = rn.series(A, B).fussell()
    assert rough.exact_mean_up_hours == approx(1 / 0.003)
    assert rough.exact_failures_per_year == approx(8760 * 0.003 / (1.1 * 1.5))


def test_each_event_and_cut_set():
    rough = rn.series(C, rn.parallel(A, B)).fussell()
    assert rough.events["unavailability"].tolist() == approx([0.1, 0.5, 0.02])
    assert rough.events["exact_unavailability"].tolist() == approx([1 / 11, 1 / 3, 1 / 51])
    single, pair = rough.cut_sets.drop(columns="cut_set").to_numpy().tolist()
    assert single == approx([1, 0.02, 1 / 51, 8760 * 0.004])
    assert pair == approx([2, 0.05, 1 / 33, 8760 * (0.001 * 0.5 + 0.002 * 0.1)])
    assert (rough.unavailability, rough.mean_up_hours) == approx((0.07, 1 / 0.0047))
    assert rough.working().steps[0].endswith("0.02 + 0.05 = 0.07")


def test_a_fixed_probability_enables_a_failure_but_starts_none():
    stuck = rn.Component("stuck", failure_probability=0.2)
    rough = rn.parallel(A, stuck).fussell()
    assert (rough.unavailability, rough.failures_per_year) == approx((0.02, 8.76 * 0.2))
    assert rough.exact_failures_per_year == approx(8.76 / 1.1 * 0.2)
    alone = rn.series(stuck).fussell()
    assert (alone.exact_failures_per_year, alone.exact_mean_up_hours) == (0, math.inf)
