"""Numerical methods for chains, chosen so that a rate of 1e-12 beside a rate of 1 loses no digits.

`rates` is a sparse matrix of transition rates with an empty diagonal. Every method here adds,
multiplies and divides positive numbers only, so no probability can come out negative.
"""

from typing import Any

import numpy as np

from reliabnb._checks import Floats

DENSE_STATES = 1100
_BLOCK = 48


def stationary(rates: Any) -> Floats:
    """The steady state of a chain in which every state can reach every other."""
    return _gth(rates.toarray())


def _gth(rates: Floats) -> Floats:
    """Grassmann, Taksar and Heyman: remove the states one by one, rerouting their traffic."""
    size = len(rates)
    for stop in range(size, 1, -_BLOCK):
        start = max(stop - _BLOCK, 1)
        for k in range(stop - 1, start - 1, -1):
            rates[:k, k] /= rates[k, :k].sum()
            rates[start:k, :k] += np.outer(rates[start:k, k], rates[k, :k])
            rates[:start, start:k] += np.outer(rates[:start, k], rates[k, start:k])
        # What the block's removal does to the states above it, in one product.
        rates[:start, :start] += rates[:start, start:stop] @ rates[start:stop, :start]
    weights = np.ones(size)
    for k in range(1, size):
        weights[k] = weights[:k] @ rates[:k, k]
        if weights[k] > 1e100:
            weights[: k + 1] /= weights[k]
    return weights / weights.sum()


def evolve(rates: Any, start: Floats, hours: Floats) -> Floats:
    """The state probabilities at each time, by uniformisation."""
    leaving = np.asarray(rates.sum(axis=1)).ravel()
    pace = 1.05 * leaving.max()
    if pace == 0:
        return np.tile(start, (len(hours), 1))
    jump = rates.toarray() / pace + np.diag(1 - leaving / pace)
    return _by_squaring(jump, start, pace * hours)


def _by_squaring(jump: Floats, start: Floats, spans: Floats) -> Floats:
    """exp(span (jump - I)): a series for the fraction of each span, and squares for its bits."""
    whole = np.floor(spans)
    result = _series(jump, np.tile(start, (len(spans), 1)), (spans - whole)[:, None])
    power = _series(jump, np.eye(len(jump)), np.ones((1, 1)))
    while whole.any():
        odd = whole % 2 == 1
        result[odd] = result[odd] @ power
        power = power @ power
        power /= power.sum(axis=1, keepdims=True)
        whole //= 2
    return result


def _series(jump: Floats, rows: Floats, span: Floats) -> Floats:
    total = rows.copy()
    for k in range(1, 24 + min(len(jump), 16)):
        rows = rows @ jump * (span / k)
        total += rows
    return total / total.sum(axis=1, keepdims=True)
