"""Two tests of the assumption, made everywhere else, that forced outages come at a constant rate.

Laplace's test asks whether they bunch early or late in the period: with n outages at times t in T
hours, U = (mean(t) - T/2) / (T / sqrt(12 n)) is standard normal if the rate is steady.

The Weibull test asks whether the time since the last repair matters. A shape above 1 is wear, and
below 1 is outages coming in clusters; the exponential is a shape of 1. Each asset keeps its own
scale, since mixing good and bad assets would itself look like a shape below 1.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliabnb._common.checks import Floats
from reliabnb.display.result import Result
from reliabnb.errors import MissingDataError
from reliabnb.indices import _totals, down_time, selection
from reliabnb.records.log import OutageLog

FEWEST = 5
_LEVEL = 0.05


@dataclass(frozen=True, repr=False)
class ConstantRateTest(Result):
    """A small p-value is evidence against a constant rate. None means too few outages to tell."""

    outages: int
    laplace_u: float | None
    trend_p: float | None
    weibull_shape: float | None
    weibull_p: float | None
    notes: tuple[str, ...] = field(default=(), compare=False)

    _title = "Is the failure rate constant?"
    _rows = (
        ("outages", "Separate forced outages", ""),
        ("laplace_u", "Laplace trend statistic", "above 0: getting worse"),
        ("trend_p", "… p-value", ""),
        ("weibull_shape", "Weibull shape of the up times", "1: exponential"),
        ("weibull_p", "… p-value", ""),
    )

    @property
    def verdict(self) -> str:
        if self.laplace_u is None or self.trend_p is None:
            return f"Too few outages to test: {FEWEST} are needed."
        findings = []
        if self.trend_p < _LEVEL:
            findings.append(
                f"Outages became {'more' if self.laplace_u > 0 else 'less'} frequent, or follow the seasons."
            )
        if self.weibull_shape is None or self.weibull_p is None:
            findings.append(
                f"{'' if findings else 'No trend shows. '}Too few up times to fit a Weibull shape."
            )
        elif self.weibull_p < _LEVEL:
            findings.append(
                "The risk grows with time since repair."
                if self.weibull_shape > 1
                else "Outages come in clusters."
            )
        return " ".join(findings) or "There is no evidence against a constant rate."

    def _footnotes(self) -> Iterable[str]:
        yield self.verdict
        yield from self.notes


def constant_rate_test(log: OutageLog, *, by: str | None = None) -> Any:
    """`ConstantRateTest` for the whole log, or with `by="asset"` a DataFrame. Overlaps count once."""
    chosen = selection.whole_outages(log, "Testing the failure rate", include_planned=False)
    events = down_time.with_customer_shares(chosen)
    apart = bool(down_time.outages(chosen, events)[1])
    if by is None:
        return replace(_test(log, events, apart), notes=chosen.notes())
    if by == "month":
        raise MissingDataError("A trend cannot be tested within each month; use by='asset'.")
    results = {
        name: _test(log, rows, apart) for name, rows in selection.groups(log, events, by).items()
    }
    return _totals.as_rows(results, by, chosen.notes()).assign(
        verdict=[result.verdict for result in results.values()]
    )


def _test(log: OutageLog, events: pd.DataFrame, apart: bool) -> ConstantRateTest:
    asset, begins, ends, counted, _ = down_time.spells(log, events, apart)
    times, span = begins[counted], log.period_hours
    if len(times) < FEWEST:
        return ConstantRateTest(len(times), None, None, None, None)
    u = float((times.mean() - span / 2) / (span / math.sqrt(12 * len(times))))
    failed = np.append(
        asset[1:] == asset[:-1], False
    )  # each asset's last up time is cut off by the period
    up = np.where(failed, np.roll(begins, -1), span) - ends
    usable = (np.bincount(asset, failed) >= FEWEST)[asset] & (up > 0) & (not apart)
    shape, p = (
        _weibull(pd.factorize(asset[usable])[0], up[usable], failed[usable])
        if usable.any()
        else (None, None)
    )
    return ConstantRateTest(len(times), u, math.erfc(abs(u) / math.sqrt(2)), shape, p)


def _weibull(asset: Any, hours: Floats, failed: Any) -> tuple[float, float]:
    """The likeliest shape, and the likelihood-ratio p-value against a shape of 1."""
    from scipy.optimize import minimize_scalar

    logs = np.log(hours)
    logs -= pd.Series(logs).groupby(asset).transform("max").to_numpy()
    counts = np.bincount(asset, failed)

    def misfit(log_shape: float) -> float:  # minus the log-likelihood, with each scale at its best
        shape = math.exp(log_shape)
        exposure = np.bincount(asset, np.exp(shape * logs))
        return float(
            counts @ np.log(exposure) - counts.sum() * log_shape - shape * logs[failed].sum()
        )

    best = minimize_scalar(misfit, bounds=(-4, 5), method="bounded", options={"xatol": 1e-9})
    return math.exp(best.x), math.erfc(math.sqrt(max(0.0, misfit(0) - best.fun)))
