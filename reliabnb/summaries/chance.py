"""How much of a log's totals, and of its trend, could be chance."""

import math

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats

CONFIDENCE = 0.9


def likely_range(sizes: pd.Series, days: pd.Series, period_days: float) -> tuple[float, float]:
    """Limits on the long-run mean of a period's total, from each outage's size and day.

    This is the gamma interval of Fay and Feuer (Statistics in Medicine 16, 1997) for a weighted
    Poisson sum. When every size is 1 it is the chi-square interval of `rate_interval`. A storm
    brings many outages at once, so the variance is that of the daily totals if that is larger.
    """
    from scipy.special import gammainccinv, gammaincinv

    total = float(sizes.sum())
    if total <= 0:
        return math.nan, math.nan
    variance, largest = float((sizes**2).sum()), float(sizes.max())
    daily = sizes.groupby(days).sum()
    by_day = float((daily**2).sum()) - total**2 / max(period_days, len(daily))
    if by_day > variance:
        variance, largest = by_day, float(daily.max())
    tail = (1 - CONFIDENCE) / 2
    low = gammaincinv(total**2 / variance, tail) * variance / total
    total, variance = total + largest, variance + largest**2  # as if one more had come
    high = gammainccinv(total**2 / variance, tail) * variance / total
    return float(low), float(high)


def trend(counts: Floats, hours: Floats) -> tuple[float, float]:
    """The slope of the rate over three or more steps of time, and its two-sided p-value.

    The slope is that of a straight line fitted by least squares, weighted by the steps' hours.
    Its error is that of Poisson counts, unless the counts scatter more widely about the line.
    """
    from scipy.special import stdtr

    times = np.cumsum(hours) - hours / 2
    times -= np.average(times, weights=hours)
    rate, spread = counts.sum() / hours.sum(), hours @ times**2
    slope = float(counts @ times / spread)
    z = abs(slope) / math.sqrt(rate / spread)
    freedom = len(counts) - 2
    scatter = float(
        ((counts - (rate + slope * times) * hours) ** 2 / (rate * hours)).sum() / freedom
    )
    if scatter <= 1:
        return slope, math.erfc(z / math.sqrt(2))
    return slope, 2 * float(stdtr(freedom, -z / math.sqrt(scatter)))
