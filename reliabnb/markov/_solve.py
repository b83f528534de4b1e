"""Numerical methods for chains, chosen so that a rate of 1e-12 beside a rate of 1 loses no digits.

`rates` is a sparse matrix of transition rates with an empty diagonal. Every method here adds,
multiplies and divides positive numbers only, so no probability can come out negative.
"""

import math
from typing import Any

import numpy as np

from reliabnb._common.checks import Floats
from reliabnb.errors import TooLargeError

_BLOCK = 48
_MOST_ELIMINATION = 6e9  # states x bandwidth squared
_MOST_SQUARED = 600  # states
_MOST_STEP_WORK = 6e9  # steps x transitions
_MOST_SWEEPS = 3000
_FLOOR = 1e-300
_LONGEST_SPAN = 400.0  # jumps; exp(-span) must not underflow


def stationary(rates: Any) -> Floats:
    """The steady state of a chain in which every state can reach every other."""
    direct = _eliminated(rates)
    if direct is None:
        return _by_sweeps(rates)
    return direct


def _by_sweeps(rates: Any) -> Floats:
    sweep = _Sweep(rates)
    probability = np.full(rates.shape[0], 1 / rates.shape[0])
    for count in range(_MOST_SWEEPS):
        before, probability = probability, sweep(probability)
        if (abs(probability - before) <= 1e-13 * probability + 1e10 * _FLOOR).all():
            return probability
        if count > 30:  # the sweeps may be going round in a cycle
            probability = 0.9 * probability + 0.1 * before
    raise TooLargeError(
        f"The steady state of these {rates.shape[0]:,} states did not settle in {_MOST_SWEEPS:,} "
        "sweeps. Merge states that are alike, or model independent parts separately."
    )


def _eliminated(rates: Any) -> Floats | None:
    """GTH within the band that holds every transition, if some order makes that narrow enough."""
    from scipy.sparse import csgraph

    size = rates.shape[0]
    if size <= 4 * _BLOCK:
        return _gth(rates.toarray(), size)
    order = csgraph.reverse_cuthill_mckee((rates + rates.T).tocsr(), symmetric_mode=True)
    entries = rates[order][:, order].tocoo()
    band = int(abs(entries.row - entries.col).max())
    width = min(size, 2 * (band + _BLOCK))
    if size * band**2 > _MOST_ELIMINATION or size * width > 2e7:
        return None
    # This equals _gth on the full matrix, in far less memory: the rows overlap in `store` except
    # near the diagonal, which is the only part ever touched.
    store = np.zeros(size * (width + 1))
    matrix = np.lib.stride_tricks.as_strided(store, (size, size), (8 * width, 8))
    matrix[entries.row, entries.col] = entries.data
    return _gth(matrix, band)[np.argsort(order)]


def _gth(rates: Floats, band: int) -> Floats:
    """Grassmann, Taksar and Heyman: remove the states one by one, rerouting their traffic.

    Removing state k adds rate(i, k) rate(k, j) / (k's rate of leaving) to each rate(i, j). That is
    done a block of states at a time, and only within `band` of the diagonal.
    """
    size = len(rates)
    for stop in range(size, 1, -_BLOCK):
        start = max(stop - _BLOCK, 1)
        top = max(start - band, 0)
        for k in range(stop - 1, start - 1, -1):
            rates[top:k, k] /= max(rates[k, top:k].sum(), _FLOOR)
            rates[start:k, top:k] += np.outer(rates[start:k, k], rates[k, top:k])
            rates[top:start, start:k] += np.outer(rates[top:start, k], rates[k, start:k])
        # What the block's removal does to the states above it, in one product.
        rates[top:start, top:start] += rates[top:start, start:stop] @ rates[start:stop, top:start]
    weights = np.ones(size)
    for k in range(1, size):
        top = max(k - band, 0)
        weights[k] = weights[top:k] @ rates[top:k, k]
        if weights[k] > 1:
            weights[: k + 1] /= weights[k]
    return weights / weights.sum()


class _Sweep:
    """Gauss-Seidel forward and back, then a correction between basins.

    A basin is a set of states whose likeliest moves all lead to the same loop. Sweeps pass
    probability between basins only slowly, so the basins are balanced as a chain of their own.
    """

    def __init__(self, rates: Any) -> None:
        from scipy import sparse
        from scipy.sparse import csgraph, linalg

        size, inflow = rates.shape[0], rates.T.tocsc()
        leaving = sparse.diags(np.asarray(rates.sum(axis=1)).ravel())
        below, above = sparse.tril(inflow, -1), sparse.triu(inflow, 1)
        options = {"permc_spec": "NATURAL", "diag_pivot_thresh": 0}
        self.halves = [
            (linalg.splu((leaving - new).tocsc(), **options), old.tocsr())
            for new, old in ((below, above), (above, below))
        ]
        likeliest = np.asarray(rates.argmax(axis=1)).ravel()
        links = sparse.csr_matrix((np.ones(size), (np.arange(size), likeliest)), (size, size))
        self.count, self.basin = csgraph.connected_components(links, directed=False)
        moves = rates.tocoo()
        between = self.basin[moves.row] != self.basin[moves.col]
        self.origin, self.target, self.rate = (
            moves.row[between],
            moves.col[between],
            moves.data[between],
        )

    def __call__(self, probability: Floats) -> Floats:
        from scipy import sparse

        for solver, rest in self.halves:
            probability = np.maximum(solver.solve(rest @ probability), _FLOOR)
            probability /= probability.sum()
        if self.count == 1:
            return probability
        within = probability / np.bincount(self.basin, probability)[self.basin]
        flows = (
            np.maximum(within[self.origin] * self.rate, _FLOOR),
            (self.basin[self.origin], self.basin[self.target]),
        )
        return within * stationary(sparse.csr_matrix(flows, (self.count, self.count)))[self.basin]


def evolve(rates: Any, start: Floats, hours: Floats) -> Floats:
    """The state probabilities at each time, start @ expm(Q t), by uniformisation."""
    from scipy import sparse

    leaving = np.asarray(rates.sum(axis=1)).ravel()
    pace = 1.05 * leaving.max()
    if pace == 0:
        return np.tile(start, (len(hours), 1))
    jump = rates / pace + sparse.diags(1 - leaving / pace)
    if len(start) <= _MOST_SQUARED:
        return _by_squaring(jump.toarray(), start, pace * hours)
    return _by_steps(jump.T.tocsr(), start, pace * hours)


def _by_steps(jump: Any, row: Floats, spans: Floats) -> Floats:
    """The Poisson-weighted powers of a sparse matrix, a few hundred jumps at a time."""
    result, reached, work = np.empty((len(spans), len(row))), 0.0, 0
    for i in np.argsort(spans):
        while (span := min(_LONGEST_SPAN, spans[i] - reached)) > 0:
            steps = int(span + 9 * span**0.5 + 35)  # far into the Poisson tail
            before, term = row, row * math.exp(-span)
            row = term.copy()
            for k in range(1, steps):
                term = jump @ term * (span / k)
                row += term
            row /= row.sum()
            if span < _LONGEST_SPAN:
                reached = spans[i]
            elif (abs(row - before) <= 1e-13 * row + _FLOOR).all():
                reached = math.inf  # it has settled, so every later time is the same
            else:
                reached += span
            if (work := work + steps * (jump.nnz + 10_000)) > _MOST_STEP_WORK:
                raise TooLargeError(
                    f"With {len(row):,} states and rates this far apart, that time takes too many "
                    "steps. Ask for an earlier time, or for steady_state()."
                )
        result[i] = row
    return result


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
