"""The mean time to failure: the area under the reliability curve."""

import math

import numpy as np

from reliabnb.systems._diagrams.solver import Solver

_TOLERANCE = 1e-10


def mean_life(solver: Solver) -> float:
    """The integral of R(t), by the trapezoid rule in log time, which converges geometrically."""
    ageing = [c for c in solver.components if c._long_run_rate() > 0]
    works_for_ever, _ = solver.over_time(np.array(1e300))
    if works_for_ever > 0:
        return math.inf
    if not ageing:
        return 0.0
    # Before `first` almost nothing has failed; after `last` almost everything has.
    lives = [(c.weibull_scale_hours or c.mttf_hours or 0, c.weibull_shape or 1) for c in ageing]
    first = min(math.log(scale) - math.log(len(ageing)) / shape for scale, shape in lives) - 28
    last = max(math.log(scale) + math.log(100 + 10 / shape) / shape for scale, shape in lives)

    def total(offset: float, spacing: float) -> float:
        hours = np.exp(np.arange(first + offset, min(last + spacing, 700), spacing))
        reliability, _ = solver.over_time(hours)
        return float(reliability @ hours)  # dt = t d(log t)

    spacing = 0.5
    area = spacing * total(0, spacing)
    for _ in range(14):
        previous, area = area, (area + spacing * total(spacing / 2, spacing)) / 2
        spacing /= 2
        if abs(area - previous) <= _TOLERANCE * area:
            break
    return area
