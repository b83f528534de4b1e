"""Reliability against time."""

import math

import numpy as np
from matplotlib.axes import Axes

from reliabnb._common.checks import HOURS_PER_YEAR
from reliabnb.display.formatting import number
from reliabnb.indices.basic import BasicIndices
from reliabnb.plots.style import BLUE, SKY, axes, finish, legend, round_up


def survival(indices: BasicIndices, *, ax: Axes | None = None) -> Axes:
    """The chance of running so long with no outage, and the band that the count of outages allows.

    R(t) = exp(−λt), for the estimated rate λ and for each end of its confidence interval.

    Parameters
    ----------
    indices : BasicIndices
        A result of `basic_indices`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = rn.plots.survival(rn.basic_indices(outages=5, outage_hours=21))
    """
    ax = axes(ax)
    span = indices.period_hours
    if 0 < indices.mttf_hours < math.inf:
        span = round_up(2.5 * indices.mttf_hours)
    hours = np.linspace(0, span, 80)
    rates = indices.failures_per_year, indices.failures_per_year_low, indices.failures_per_year_high
    best, upper, lower = (
        np.exp(-min(rate, 1e12) / HOURS_PER_YEAR * hours) for rate in np.nan_to_num(rates)
    )
    band = ax.fill_between(hours, lower, upper, color=SKY, alpha=0.4, linewidth=0)
    (line,) = ax.plot(hours, best, color=BLUE)
    ax.set(xlim=(0, span), ylim=(0, 1.02))
    legend(
        ax,
        [line, band],
        ["Estimate", f"{100 * indices.confidence:g} % confidence"],
        loc="upper right",
    )
    alt = (
        f"The chance of no outage goes from 1 to {number(best[-1], 2)} in {number(span, 3)} "
        "hours, inside a confidence band."
    )
    return finish(
        ax, "Chance of running with no outage", alt, "Time since restoration (h)", "Reliability"
    )
