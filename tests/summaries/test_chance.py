import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reliabnb as rn
from reliabnb.summaries.chance import likely_range, trend


def test_equal_sizes_give_the_exact_poisson_interval():
    low, high = rn.rate_interval(8, 1)
    assert likely_range(pd.Series([3.0] * 8), pd.Series(range(8)), 365) == approx(
        (3 * low, 3 * high)
    )


@pytest.mark.parametrize("storms", [0, 4])
def test_the_range_holds_the_true_mean_nine_times_in_ten(storms):
    rng, held = np.random.default_rng(0), []
    for _ in range(200):
        days = [*rng.integers(0, 365, rng.poisson(40))]
        days += [*np.repeat(rng.integers(0, 365, rng.poisson(storms)), 15)]
        low, high = likely_range(pd.Series(rng.exponential(2, len(days))), pd.Series(days), 365)
        held.append(low < 2 * (40 + 15 * storms) < high)
    assert 0.86 < np.mean(held) < 0.99


def test_scattered_counts_are_tested_as_a_regression_would_be():
    counts = np.array([5.0, 40, 10, 60, 25, 90, 30, 80])
    line = stats.linregress(np.arange(8), counts)
    assert trend(counts, np.ones(8)) == approx((line.slope, line.pvalue))


def test_a_steady_rate_seldom_shows_a_trend():
    rng, hours = np.random.default_rng(1), 24.0 * np.array([31, 28, 31, 30] * 3)
    alarms = [trend(rng.poisson(hours / 50) * 1.0, hours)[1] < 0.05 for _ in range(1000)]
    assert 0.015 < np.mean(alarms) < 0.06
